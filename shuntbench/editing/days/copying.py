"""Copying the plan of some trains to their counterparts, as far as it fits there."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from shuntbench.checking.checker import check
from shuntbench.checking.findings import Conflict
from shuntbench.editing.days.counterparts import Counterparts
from shuntbench.editing.edit import Edit
from shuntbench.model.assignments import key_of
from shuntbench.model.clock import FOREVER
from shuntbench.model.errors import InputError
from shuntbench.model.plan import Plan
from shuntbench.model.project import Project
from shuntbench.model.validation import overlapping_shifts
from shuntbench.model.wording import count, listing, some


class Copied(NamedTuple):
    """`opened` are the units, as they are called in `project`, whose plan could not be copied."""

    project: Project
    opened: tuple[str, ...]


def units_of_day(project: Project, day: int) -> list[str]:
    timetable = project.timetable
    return [unit.id for source in timetable.sources if timetable.day_of(source) == day for unit in source.units]


def pieces_of(plan: Plan, units: Iterable[str]) -> list[Plan]:
    """The plan of these units, in pieces that share no unit and no departure."""
    wanted = set(units)
    activities, matches = plan.of_units(wanted), [match for match in plan.matches if match.unit in wanted]
    leaving: dict[str, list[str]] = {}
    for match in matches:
        leaving.setdefault(match.departure, []).append(match.unit)
    group = {unit: {unit} for unit in plan.units if unit in wanted}
    for tied in (*(activity.units for activity in activities), *leaving.values()):
        joined = set(tied).union(*(group.get(unit, ()) for unit in tied))
        group |= dict.fromkeys(joined, joined)
    pieces = []
    for own in {id(own): own for own in group.values()}.values():
        steps = [activity for activity in activities if activity.units[0] in own]
        keys = set(map(key_of, steps))
        piece = Plan(
            matches=tuple(match for match in matches if match.unit in own),
            kept=tuple(unit for unit in plan.kept if unit in own),
            pinned=tuple(unit for unit in plan.pinned if unit in own),
            wishes=tuple(wish for wish in plan.wishes if wish.unit in own),
            bookings=tuple(booking for booking in plan.bookings if own.issuperset(booking.units)),
            assignments=tuple(assignment for assignment in plan.assignments if assignment.key in keys),
        )
        pieces.append(piece.with_activities(steps))
    return pieces


def copied(source: Project, units: Sequence[str], target: Project, counterparts: Counterparts) -> Copied:
    """`target`, in which the counterparts of these units have their plan instead of their own. Pins stay."""
    held = target.plan.partners(target.plan.pinned)
    cleared = set(filter(None, map(counterparts.unit, units))) - held
    plan = target.plan.cut(cleared, -FOREVER).unmatched(cleared)
    base = target.with_plan(replace(plan, wishes=tuple(wish for wish in plan.wishes if wish.unit not in cleared)))
    pieces, opened = [], list[str]()
    for piece in pieces_of(source.plan, units):
        if (moved := counterparts.whole(piece)) and held.isdisjoint(moved.units) and _has_its_places(base, moved):
            pieces.append(moved)
        else:
            opened += (other for unit in piece.units if (other := counterparts.unit(unit)) and other not in held)
    fitting = _fitting(base, pieces)
    opened += (unit for piece in pieces if piece not in fitting for unit in piece.units)
    return Copied(_staffed(base, with_pieces(base, fitting), source, counterparts), tuple(opened))


def _has_its_places(project: Project, piece: Plan) -> bool:
    decided = {*project.departure_of, *project.plan.kept}
    places = ((project.matching[match.departure], match.place) for match in piece.matches)
    is_free = all(place < len(units) and units[place] is None for units, place in places)
    return is_free and decided.isdisjoint((*piece.kept, *(match.unit for match in piece.matches)))


def with_pieces(project: Project, pieces: Sequence[Plan]) -> Project:
    plan = project.plan.adding(
        (activity for piece in pieces for activity in piece.activities),
        (match for piece in pieces for match in piece.matches),
        tuple(unit for piece in pieces for unit in piece.kept),
    )
    wishes = {wish.unit: wish for piece in (plan, *pieces) for wish in piece.wishes}
    plan = replace(
        plan.pinning(unit for piece in pieces for unit in piece.pinned),
        wishes=tuple(wishes.values()),
        bookings=tuple(booking for piece in (plan, *pieces) for booking in piece.bookings),
        assignments=tuple(assignment for piece in (plan, *pieces) for assignment in piece.assignments),
    )
    return replace(project, plan=plan)


def _fitting(base: Project, pieces: Sequence[Plan]) -> list[Plan]:
    """All are tried at once, and one is dropped for each conflict. Those then get a second try, one by one."""
    before, kept, dropped = check(base), list(pieces), list[Plan]()

    def objections(chosen: Sequence[Plan]) -> tuple[Conflict, ...]:
        return check(with_pieces(base, chosen)).objections_since(before)

    while kept and (conflicts := objections(kept)):
        culprits: list[Plan] = []
        for conflict in conflicts:
            involved = [piece for piece in kept if not piece.units.keys().isdisjoint(conflict.units)]
            if involved and not any(piece in culprits for piece in involved):
                culprits.append(involved[-1])
        culprits = culprits or [min(kept, key=lambda piece: _gap(piece, conflicts[0].start))]
        kept, dropped = [piece for piece in kept if piece not in culprits], dropped + culprits
    for piece in dropped if len(dropped) > 1 else ():
        kept += [piece] * (not objections([*kept, piece]))
    return kept


def _gap(piece: Plan, time: int) -> int:
    return min((abs(activity.start - time) for activity in piece.activities), default=FOREVER)


def _staffed(base: Project, project: Project, source: Project, counterparts: Counterparts) -> Project:
    """A copied task keeps its person if they can do it on that day. Those who are called in are called in again."""
    plan, earlier = project.plan, set(base.plan.assignments)
    fresh = [assignment for assignment in plan.assignments if assignment not in earlier]
    for shift in map(counterparts.shift, () if project.crew else source.plan.called_in):
        works = any(a.person == shift.name and shift.start <= a.start <= shift.end for a in fresh)
        if works and not any(overlapping_shifts((*plan.called_in, shift))):
            plan = replace(plan, called_in=(*plan.called_in, shift))
    project, names = replace(project, plan=plan), {person.name for person in project.crew or plan.called_in}
    unable = {a for a in fresh if a.person not in names}
    while True:
        assignments = sorted((a for a in project.plan.assignments if a not in unable), key=lambda a: (a.start, a.key))
        project = replace(project, plan=replace(project.plan, assignments=tuple(assignments)))
        faults = check(project).crew_added_since(check(base)) if fresh else ()
        spoilt = (a for a in fresh for c in faults if a.person == c.person and set(a.units) <= set(c.units))
        if not (unable := set(spoilt).intersection(assignments)):
            return project


def copy_day(project: Project, day: int, targets: Iterable[int]) -> Edit:
    """What fits is kept, and the other trains of those days become open tasks."""
    calendar, units, after, opened = project.calendar, units_of_day(project, day), project, list[str]()
    if project.plan.units.keys().isdisjoint(units):
        raise InputError(f"nothing is planned on {calendar.day_name(day)}")
    if not (days := sorted(set(targets) - {day})):
        raise InputError("choose the days to copy it to")
    for target in days:
        after, left = copied(project, units, after, Counterparts(project.timetable, project.timetable, target - day))
        opened += left
    title = f"Copy {calendar.day_name(day)} to {listing(map(calendar.day_name, days))}"
    return Edit(title, (), check(after), (), opened_note(after, opened) or "all of it fits")


def opened_note(project: Project, units: Iterable[str]) -> str:
    trains = list(dict.fromkeys(project.timetable.source_of[unit].train for unit in units))
    return f"{count(len(trains), 'train')} left open, since the plan does not fit: {some(trains)}" * bool(trains)
