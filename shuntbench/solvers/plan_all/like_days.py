"""Gives like days one plan."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from shuntbench.checking.roster import Duty, roster_of
from shuntbench.editing.days.copying import pieces_of, units_of_day, with_pieces
from shuntbench.editing.days.counterparts import Counterparts
from shuntbench.editing.days.like_days import like_days
from shuntbench.model.clock import FOREVER
from shuntbench.model.plan import Plan
from shuntbench.model.project import Project
from shuntbench.model.timetable import Timetable
from shuntbench.solvers.plan_all.writing import with_called_in


class Pattern(NamedTuple):
    """The plan of one `day` is to serve its `copies` too.

    If all of them begin and end with an empty yard they are `closed`, and the copies need no search of their own.
    If they also have the same closures and shifts they are `uniform`, and the copies will fit.
    """

    day: int
    copies: tuple[int, ...]
    closed: bool
    uniform: bool


def patterns_of(project: Project) -> list[Pattern]:
    """The day that is planned has the closures and shifts that most of its like days have."""
    timetable, found = project.timetable, []
    empty = set(empty_mornings(timetable))
    for group in {id(group): group for group in like_days(timetable) if len(group) > 1}.values():
        closed = empty.issuperset([*group, *(day + 1 for day in group)])
        kinds = {day: _circumstances(project, day) for day in group}
        usual = Counter(kinds.values()).most_common(1)[0][0]
        days = [day for day in group if kinds[day] == usual]
        # Where units stay over, the first day has the stock instead of the day before.
        day = days[0 if closed else len(days) // 2]
        found.append(Pattern(day, tuple(other for other in group if other != day), closed, closed and days == group))
    return found


def empty_mornings(timetable: Timetable) -> Iterator[int]:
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
    held, copies, duties = plan.partners(plan.pinned), list[Plan](), list[Duty]()
    for pattern in patterns:
        pieces = pieces_of(plan, units_of_day(project, pattern.day))
        for day in pattern.copies:
            counterparts = Counterparts(timetable, timetable, day - pattern.day)
            moved = (counterparts.whole(replace(piece, pinned=(), wishes=(), bookings=())) for piece in pieces)
            copies += (piece for piece in moved if piece and held.isdisjoint(piece.units))
            duties += () if project.crew else _called_in_again(project, pieces, counterparts)
    copies = list(_without_rivals(project, copies))
    replaced = {unit for pattern in patterns for day in pattern.copies for unit in units_of_day(project, day)}
    places = {(match.departure, match.place) for piece in copies for match in piece.matches}
    replaced.update(match.unit for match in plan.matches if (match.departure, match.place) in places)
    replaced = plan.partners(replaced.union(*(piece.units for piece in copies)) - held)
    base = project.with_plan(plan.cut(replaced, -FOREVER).unmatched(replaced))
    if project.crew:
        return with_pieces(base, copies)
    copied = with_pieces(base, [replace(piece, assignments=()) for piece in copies])
    kept, tasks = [duty for duty in roster_of(base).duties if duty.tasks], set(copied.plan.activities)
    duties = [Duty(person, own) for person, all_ in duties if (own := tuple(task for task in all_ if task in tasks))]
    return replace(copied, plan=with_called_in(copied.plan, kept + duties))


def _without_rivals(project: Project, copies: list[Plan]) -> Iterator[Plan]:
    """Where units stay over, the copies for two days may ask for the same unit or for the same place."""
    plan, timetable = project.plan, project.timetable
    held = plan.partners(plan.pinned)
    taken: set[object] = {(match.departure, match.place) for match in plan.matches if match.unit in held}
    for piece in copies:
        wanted = {*piece.units, *((match.departure, match.place) for match in piece.matches)}
        places = ((timetable.fixed_places[match.departure], match.place) for match in piece.matches)
        are_open = all(place < len(fixed) and not fixed[place] for fixed, place in places)
        are_free = timetable.fixed_units.keys().isdisjoint((*piece.kept, *(match.unit for match in piece.matches)))
        if are_open and are_free and taken.isdisjoint(wanted):
            taken |= wanted
            yield piece


def _called_in_again(project: Project, pieces: list[Plan], counterparts: Counterparts) -> Iterator[Duty]:
    """The duties for these pieces of the plan on another day."""
    own = {activity for piece in pieces for activity in piece.activities}
    for person, tasks in roster_of(project).duties:
        moved = counterparts.whole(Plan().with_activities(task for task in tasks if task in own))
        if moved and moved.activities:
            yield Duty(counterparts.shift(person), moved.activities)
