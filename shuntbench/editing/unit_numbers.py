"""What follows when units get other numbers.

A plan is for the unit in some place of some train, whatever it is called. A departure that names a unit asks for that
number, whichever train brings it.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from shuntbench.model.calendar import Calendar
from shuntbench.model.timetable import Timetable
from shuntbench.model.trains import Arrival, Stock

Source = Arrival | Stock


def renamed_units(pairs: Iterable[tuple[Source, Source]], before: Timetable, after: Timetable) -> dict[str, str]:
    """The new number of each unit that has one. A pair is one train before and after."""
    names = {}
    for old, new in pairs:
        is_alike = [unit.subtype for unit in old.units] == [unit.subtype for unit in new.units]
        is_same = is_alike and (old.train == new.train or replace(old, train=new.train, units=new.units) == new)
        for one, other in zip(old.units, new.units, strict=False):
            # Where more has changed than numbers, one that stays in use may well have taken its unit along.
            if one.id != other.id and (is_same or (one.id not in after.units and other.id not in before.units)):
                names[one.id] = other.id
    return names


def with_demands_following(before: Timetable, after: Timetable, names: Mapping[str, str]) -> Timetable:
    """Only a number that is gone is replaced in a departure, and only by one that nothing else has had or asks for."""
    taken = {*before.units, *after.fixed_units}
    names = {old: new for old, new in names.items() if old not in after.units and new not in taken}
    departures = (replace(d, fixed=tuple(unit and names.get(unit, unit) for unit in d.fixed)) for d in after.departures)
    return replace(after, departures=tuple(departures)) if names else after


def demand_text(calendar: Calendar, unit: str, source: Source | None) -> str:
    if source is None:
        return f"unit {unit}, which no train brings,"
    where = calendar.show(source.time) if isinstance(source, Arrival) else f"on {source.track}"
    place = f", place {_place(unit, source) + 1}" * (len(source.units) > 1)
    return f"unit {unit} of {source.train} ({where}{place})"


def _place(unit: str, source: Source) -> int:
    return [one.id for one in source.units].index(unit)


def changed_demands(before: Timetable, after: Timetable, renumbered: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    """Each departure that named a unit, and now gets another or gets it from elsewhere, with what has changed."""

    def is_same(old: str, new: str) -> bool:
        was, now = before.source_of.get(old), after.source_of.get(new)
        if not was or not now:
            return old == new and not was
        is_in_place = renumbered.get(was.train, was.train) == now.train and _place(old, was) == _place(new, now)
        return is_in_place and (old == new or old == f"{was.train}.{_place(old, was) + 1}")

    for old in before.departures:
        if not (new := after.departure.get(renumbered.get(old.train, old.train))):
            continue
        named, given = list(filter(None, old.fixed)), list(filter(None, new.fixed))
        # The units that run on are the train's own, whatever they are called.
        others = [unit for unit in named if unit not in before.units or before.source_of[unit].train != old.train]
        if lost := [unit for unit in others if not any(is_same(unit, other) for other in given)]:
            found = [unit for unit in given if not any(is_same(other, unit) for other in named)]
            was = " and ".join(
                demand_text(before.calendar, unit, before.source_of.get(unit)) for unit in lost
            ).removesuffix(",")
            now = (
                " and ".join(demand_text(after.calendar, unit, after.source_of.get(unit)) for unit in found)
                or "any unit"
            )
            yield new.train, f"{new.train} now leaves with {now} instead of {was}"
