"""Rows that repeat by days, and the trains, closures and shifts of each day that they stand for."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from shuntbench.model.calendar import Calendar
from shuntbench.model.clock import DAY
from shuntbench.model.crew import Person
from shuntbench.model.days import Days
from shuntbench.model.fleet import Unit
from shuntbench.model.memo import by_identity
from shuntbench.model.timetable import Closure, Timetable
from shuntbench.model.trains import Arrival, Call, Departure, Passing, Train, number_of, unit_ids

T = TypeVar("T", Arrival, Departure, Passing)
Row = TypeVar("Row", Call, Closure, Person)
Part = TypeVar("Part", bound=Hashable)
Span = TypeVar("Span", Closure, Person)


def call_on(calendar: Calendar, call: Call, day: int) -> Call:
    """The trains of a repeating row on one day. A unit of another train keeps its bare name."""
    suffix, midnight = f" {calendar.day_name(day)}", day * DAY

    def dated(train: T) -> T:
        time = calendar.time_of(midnight + train.time)
        return replace(train, train=train.train + suffix, number=train.train, day=day, time=time)

    arrival, departure, own = call.arrival and dated(call.arrival), call.departure and dated(call.departure), set[str]()
    if arrival:
        own = {unit.id for unit in arrival.units}
        usual = unit_ids(arrival.number, len(arrival.units))
        units = (replace(u, id=u.id + suffix, number="" if u.id in usual else u.id) for u in arrival.units)
        arrival = replace(arrival, units=tuple(units))
    if departure:
        fixed = tuple(unit and unit + suffix * (unit in own) for unit in departure.fixed)
        departure = replace(departure, fixed=fixed, came_as=departure.came_as and departure.came_as + suffix)
    if arrival and departure and call.arrival and call.departure and departure.time < arrival.time:
        # It arrives in the hour that the clocks skip, and still makes its stop.
        departure = replace(departure, time=arrival.time + call.departure.time - call.arrival.time)
    return Call(arrival, departure, call.passing and dated(call.passing))


def as_repeating(calendar: Calendar, call: Call, day: int) -> Call:
    """The row that gives these trains on this day alone."""
    suffix = f" {calendar.day_name(day)}"

    def bare(train: T) -> T:
        time = calendar.on_the_clock(train.time) - day * DAY
        return replace(train, train=number_of(train), number="", day=None, time=time)

    arrival, departure, names = call.arrival and bare(call.arrival), call.departure and bare(call.departure), {}
    if arrival:
        names = {unit.id: unit.number or unit.id.removesuffix(suffix) for unit in arrival.units}
        arrival = replace(arrival, units=tuple(Unit(names[u.id], u.subtype, u.needs) for u in arrival.units))
    if departure:
        fixed = tuple(unit and names.get(unit, unit) for unit in departure.fixed)
        departure = replace(departure, fixed=fixed, came_as=departure.came_as.removesuffix(suffix))
    return Call(arrival, departure, call.passing and bare(call.passing), Days(dates=(calendar.date_of(day),)))


def calls_on_their_days(calendar: Calendar, rows: Iterable[Call]) -> list[dict[int, Call]]:
    """For each repeating row, its trains by day. A unit that a departure names is the last to have come before it."""
    every = [{day: call_on(calendar, row, day) for day in row.days.within(calendar)} for row in rows if row.days]
    visits: dict[str, list[tuple[int, str]]] = defaultdict(list)
    for day, arrival in ((day, call.arrival) for calls in every for day, call in calls.items() if call.arrival):
        for unit in arrival.units:
            visits[unit.id.removesuffix(f" {calendar.day_name(day)}")].append((arrival.time, unit.id))
    named = [(call.departure, day, calls) for calls in every for day, call in calls.items() if call.departure]
    taken: set[str | None] = set()
    for d, day, calls in sorted(named, key=lambda entry: entry[0].time):
        fixed = tuple([name and last_visit(visits[name], d.time, name) if name in visits else name for name in d.fixed])
        if fixed != d.fixed or not taken.isdisjoint(fixed):
            calls[day] = replace(calls[day], departure=_without(replace(d, fixed=fixed), taken))
        taken.update(filter(None, fixed))
    return every


def _without(departure: Departure, taken: Collection[str | None]) -> Departure:
    """A unit leaves once for each time that it comes, so any will do in the place of one that has left."""
    fixed = tuple(None if unit in taken else unit for unit in departure.fixed)
    return departure if fixed == departure.fixed else replace(departure, fixed=fixed * any(fixed))


def last_visit(visits: Iterable[tuple[int, str]], time: int, otherwise: str) -> str:
    """Of the times and ids with which a unit comes, the id of the last by this time."""
    return max((visit for visit in visits if visit[0] <= time), default=(0, otherwise))[1]


def span_on(calendar: Calendar, row: Span, day: int) -> Span | None:
    """A repeating closure or shift on one day; None if the clocks skip all of it."""
    start, end = (calendar.first_from(day * DAY + clock) for clock in (row.start, row.end))
    if end <= start:
        return None
    if isinstance(row, Closure):
        return replace(row, start=start, end=end, days=None)
    breaks, free = [], start
    for since, until in row.breaks:
        # A break keeps its length when the clocks change.
        begins = max(free, calendar.time_of(day * DAY + since))
        if (free := min(end, begins + until - since)) > begins:
            breaks.append((begins, free))
    return replace(row, start=start, end=end, breaks=tuple(breaks), days=None)


def spans_on_their_days(calendar: Calendar, row: Span) -> dict[int, Span]:
    days = row.days.within(calendar) if row.days else ()
    return {day: span for day in days if (span := span_on(calendar, row, day))}


def spans_of(calendar: Calendar, rows: Iterable[Span]) -> tuple[Span, ...]:
    """The closures or shifts that these rows stand for."""
    return tuple(span for row in rows for span in (spans_on_their_days(calendar, row).values() if row.days else [row]))


def span_rows(calendar: Calendar, spans: Sequence[Span], repeating: Sequence[Span]) -> list[Span]:
    """The closures or shifts as their table has them, in the order of the `spans`."""
    if not repeating:
        return list(spans)
    unlisted: Counter[Hashable] = Counter(spans)
    places = {span: place for place, span in reversed(list(enumerate(spans)))}
    placed: list[tuple[int, Span]] = []
    place = 0
    for row in repeating:
        by_day = spans_on_their_days(calendar, row)
        place = max(place, min((places[span] for span in by_day.values() if span in places), default=place))
        if present := _as_present(calendar, row, by_day, unlisted):
            placed.append((place, present))
    placed += [(places[span], span) for span in _still_in(spans, unlisted)]
    return [row for _, row in sorted(placed, key=lambda pair: pair[0])]


def _as_present(calendar: Calendar, row: Row, by_day: Mapping[int, Row], unlisted: Counter[Hashable]) -> Row | None:
    """A repeating row, with an exception for each day that has been changed alone. Its parts are no longer unlisted."""
    changed = []
    for day, one in by_day.items():
        parts: Sequence[Hashable] = one.trains if isinstance(one, Call) else (one,)
        if all(unlisted[part] for part in parts):
            unlisted.subtract(parts)
        else:
            changed.append(calendar.date_of(day))
    if not (changed and row.days):
        return row
    return replace(row, days=days) if (days := row.days.without(changed)) else None


def _still_in(parts: Iterable[Part], unlisted: Counter[Hashable]) -> Iterator[Part]:
    for part in parts:
        if unlisted[part]:
            unlisted[part] -= 1
            yield part


@by_identity(4)
def _known_calls(calendar: Calendar, rows: tuple[Call, ...]) -> list[dict[int, Call]]:
    return calls_on_their_days(calendar, rows)


@by_identity(2)
def call_rows(timetable: Timetable) -> tuple[list[Call], list[Train]]:
    """The rows with days, and the trains that have none."""
    calendar, repeating = timetable.calendar, timetable.repeating_calls
    if not calendar:
        return [], list(timetable.trains)
    unlisted, on_days = Counter[Hashable](timetable.trains), _known_calls(calendar, repeating)
    rows = [row for pair in zip(repeating, on_days, strict=True) if (row := _as_present(calendar, *pair, unlisted))]
    rest = list(_still_in(timetable.trains, unlisted))
    alone = calls_of(train for train in rest if train.day is not None)
    rows += [as_repeating(calendar, call, call.first.day or 0) for call in alone]
    return rows, [train for train in rest if train.day is None]


def calls_of(trains: Iterable[Train]) -> list[Call]:
    """An arrival shares its row with the departure that it runs on as."""
    listed = list(trains)
    onward = {d.came_as: d for d in listed if isinstance(d, Departure) and d.came_as}
    departures = {d.train: d for d in listed if isinstance(d, Departure)}
    calls = []
    for arrival in (train for train in listed if isinstance(train, Arrival)):
        departure = onward.get(arrival.train) or departures.get(arrival.train)
        together = departure and runs_on_as(arrival, departure) and departure.train in departures
        calls.append(Call(arrival, departures.pop(departure.train) if departure and together else None))
    calls += [Call(departure=departure) for departure in departures.values()]
    return calls + [Call(passing=train) for train in listed if isinstance(train, Passing)]


def runs_on_as(arrival: Arrival, departure: Departure) -> bool:
    same = departure.came_as == arrival.train or (
        not departure.came_as and (arrival.train, arrival.track) == (departure.train, departure.track)
    )
    return same and departure.time >= arrival.time


def with_calls(timetable: Timetable, rows: Sequence[Call]) -> Timetable:
    """With the trains of these rows instead of its own."""
    repeating = tuple(row for row in rows if row.days)
    calls = [*_day_by_day(_known_calls(timetable.calendar, repeating)), *(row for row in rows if not row.days)]
    named = {unit for row in rows if row.departure and not row.days for unit in row.departure.fixed}
    return replace(
        timetable,
        arrivals=tuple(call.arrival for call in calls if call.arrival),
        departures=tuple(d if d.day is None else _without(d, named) for call in calls if (d := call.departure)),
        passing=tuple(call.passing for call in calls if call.passing),
        repeating_calls=repeating,
    )


def _day_by_day(on_days: Sequence[dict[int, Call]]) -> Iterator[Call]:
    for day in sorted({day for by_day in on_days for day in by_day}):
        yield from (by_day[day] for by_day in on_days if day in by_day)


def with_each_train(
    timetable: Timetable,
    arrival: Callable[[Arrival], Arrival],
    departure: Callable[[Departure], Departure],
    passing: Callable[[Passing], Passing],
) -> Timetable:
    """With the same change to the trains of all days and to the rows that they come from."""
    rows = (
        Call(
            c.arrival and arrival(c.arrival),
            c.departure and departure(c.departure),
            c.passing and passing(c.passing),
            c.days,
        )
        for c in timetable.repeating_calls
    )
    return replace(
        timetable,
        arrivals=tuple(map(arrival, timetable.arrivals)),
        departures=tuple(map(departure, timetable.departures)),
        passing=tuple(map(passing, timetable.passing)),
        repeating_calls=tuple(rows),
    )


def with_closures(timetable: Timetable, rows: Sequence[Closure]) -> Timetable:
    """With the closures of these rows instead of its own."""
    repeating = tuple(row for row in rows if row.days)
    return replace(timetable, closures=spans_of(timetable.calendar, rows), repeating_closures=repeating)


def closure_rows(timetable: Timetable) -> list[Closure]:
    return span_rows(timetable.calendar, timetable.closures, timetable.repeating_closures)
