"""Gives like days one plan."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from shuntbench.editing.days.copying import pieces_of, units_of_day, with_pieces
from shuntbench.editing.days.counterparts import Counterparts
from shuntbench.editing.days.like_days import like_days
from shuntbench.model.clock import FOREVER
from shuntbench.model.plan import Plan
from shuntbench.model.project import Project
from shuntbench.model.timetable import Timetable


class Pattern(NamedTuple):
    """The plan of one `day` is to serve its `copies` too.

    If all of them begin and end with an empty yard they are `closed`, and the copies need no search of their own.
    """

    day: int
    copies: tuple[int, ...]
    closed: bool


def patterns_of(project: Project) -> list[Pattern]:
    """The day that is planned has the closures and shifts that most of its like days have."""
    timetable, found = project.timetable, []
    empty = set(_empty_mornings(timetable))
    for group in {id(group): group for group in like_days(timetable) if len(group) > 1}.values():
        closed = empty.issuperset([*group, *(day + 1 for day in group)])
        kinds = {day: _circumstances(project, day) for day in group}
        usual = Counter(kinds.values()).most_common(1)[0][0]
        days = [day for day in group if kinds[day] == usual]
        # Where units stay over, the first day has the stock instead of the day before.
        day = days[0 if closed else len(days) // 2]
        found.append(Pattern(day, tuple(other for other in group if other != day), closed))
    return found


def _empty_mornings(timetable: Timetable) -> Iterator[int]:
    """The days before which as many units of each subtype have left as have come."""
    change: dict[int, Counter[str]] = {day: Counter() for day in range(timetable.calendar.days + 1)}
    for source in timetable.sources:
        change.setdefault(timetable.day_of(source), Counter()).update(unit.subtype for unit in source.units)
    for departure in timetable.departures:
        change.setdefault(timetable.day_of(departure), Counter()).subtract(departure.subtypes)
    stock = Counter[str]()
    for day in range(timetable.calendar.days + 1):
        if not any(stock.values()) and (day or not timetable.stock):
            yield day
        stock.update(change[day])


def _circumstances(project: Project, day: int) -> frozenset[object]:
    (start, end), timetable = project.timetable.span_of(day), project.timetable
    closures = (
        (c.element, c.start - start, c.end - start) for c in timetable.closures if c.start < end and start < c.end
    )
    shifts = ((p.name, p.start - start, p.end - start) for p in project.crew if start <= p.start < end)
    return frozenset((*closures, *shifts))


def left_to_copies(project: Project, patterns: list[Pattern]) -> tuple[frozenset[str], frozenset[str]]:
    """The units and the departures of the days that are only copied."""
    timetable, days = project.timetable, {day for pattern in patterns if pattern.closed for day in pattern.copies}
    units = frozenset(unit for day in days for unit in units_of_day(project, day))
    return units, frozenset(d.train for d in timetable.departures if timetable.day_of(d) in days)


def with_copies(project: Project, patterns: list[Pattern]) -> Project:
    """The copies are not checked. Trains that are pinned keep their own plans."""
    timetable, plan = project.timetable, project.plan
    held, copies = plan.partners(plan.pinned), list[Plan]()
    for pattern in patterns:
        pieces = pieces_of(plan, units_of_day(project, pattern.day))
        for day in pattern.copies:
            counterparts = Counterparts(timetable, timetable, day - pattern.day)
            moved = (counterparts.whole(replace(piece, pinned=(), wishes=(), bookings=())) for piece in pieces)
            copies += (piece for piece in moved if piece and held.isdisjoint(piece.units))
    replaced = {unit for pattern in patterns for day in pattern.copies for unit in units_of_day(project, day)} - held
    places = {(match.departure, match.place) for piece in copies for match in piece.matches}
    replaced.update(m.unit for m in plan.matches if (m.departure, m.place) in places and m.unit not in held)
    replaced = plan.partners(replaced)
    base = project.with_plan(plan.cut(replaced, -FOREVER).unmatched(replaced))
    return with_pieces(base, copies)
