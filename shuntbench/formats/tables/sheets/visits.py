"""A unit that comes again, and a train whose number comes again, in rows without days."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

from shuntbench.model.calendar import Calendar
from shuntbench.model.clock import DAY
from shuntbench.model.fleet import Unit
from shuntbench.model.repeating import as_repeating, call_on, last_visit
from shuntbench.model.trains import Arrival, Call, Departure, Stock, number_of

S = TypeVar("S", Arrival, Stock)


class Visits:
    """Gives a unit another id for each further visit, provided that a departure could have taken it away meanwhile."""

    def __init__(self, sources: Iterable[Arrival | Stock], departures: Sequence[Departure]) -> None:
        self._departures = departures
        self._visits: dict[str, list[tuple[int, str]]] = defaultdict(list)
        for source in sources:
            self._note(source)

    def _note(self, source: Arrival | Stock) -> None:
        for unit in source.units:
            self._visits[unit.number or unit.id].append((_time_of(source), unit.id))

    def source(self, source: S) -> S:
        source = replace(source, units=tuple(self._own(unit, source) for unit in source.units))
        self._note(source)
        return source

    def _own(self, unit: Unit, source: Arrival | Stock) -> Unit:
        times, time = [time for time, id_ in self._visits.get(unit.id, ()) if id_ == unit.id], _time_of(source)
        if times and any(
            min(times[0], time) <= d.time < max(times[0], time) and unit.subtype in d.subtypes for d in self._departures
        ):
            return replace(unit, id=f"{unit.id} in {source.train}", number=unit.id)
        return unit

    def arriving(self, call: Call) -> Call:
        if not call.arrival:
            return call
        arrival, departure = self.source(call.arrival), call.departure
        if arrival == call.arrival:
            return call
        ids = {old.id: new.id for old, new in zip(call.arrival.units, arrival.units, strict=True)}
        departure = departure and replace(departure, fixed=tuple(u and ids.get(u, u) for u in departure.fixed))
        return replace(call, arrival=arrival, departure=departure)

    def leaving(self, call: Call) -> Call:
        """A departure that names a number asks for the last visit before it."""
        if not (d := call.departure) or not any(len(self._visits.get(unit or "", ())) > 1 for unit in d.fixed):
            return call
        fixed = tuple(unit and last_visit(self._visits.get(unit, ()), d.time, unit) for unit in d.fixed)
        return replace(call, departure=replace(d, fixed=fixed))


def _time_of(source: Arrival | Stock) -> int:
    return source.time if isinstance(source, Arrival) else -1


def repeated_numbers(calls: Iterable[Call]) -> set[str]:
    """Those that arrive, depart or pass more than once, or that have days."""
    uses = Counter[tuple[type, str]]()
    for call in calls:
        for train in call.trains:
            uses[type(train), number_of(train)] += 2 if call.days or train.number else 1
    return {number for (_, number), times in uses.items() if times > 1}


def with_its_date(calendar: Calendar, call: Call) -> Call:
    """With its date as its days, which tells it from the other trains of its number."""
    day = min(calendar.on_the_clock(call.first.time) // DAY, calendar.days - 1)
    row = as_repeating(calendar, call, day)
    # Days cannot tell of the second of the two hours on the night that the clocks go back.
    is_same = [train.time for train in call_on(calendar, row, day).trains] == [train.time for train in call.trains]
    return row if is_same else call
