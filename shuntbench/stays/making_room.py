"""Stays for a train that fits nowhere, found by planning one other train anew."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice

from shuntbench.checking.checker import check
from shuntbench.model.clock import FOREVER
from shuntbench.model.plan import Units
from shuntbench.model.project import Project
from shuntbench.routing.proposals import Stop
from shuntbench.stays.stay import Stay
from shuntbench.stays.subject import StayRequest, Subject

Search = Callable[[Project, StayRequest], tuple[Stay, ...]]
_CANDIDATES = 16
_ENOUGH = 2


def stays_by_making_room(
    project: Project, request: StayRequest, subject: Subject, search: Search, stop: Stop
) -> tuple[Stay, ...]:
    """Take out another train, plan this one, and put the other back wherever it then fits."""
    before = check(project)
    stays: list[Stay] = []
    for group in islice(_groups(project, subject), _CANDIDATES):
        if stop() or len(stays) == min(_ENOUGH, request.count):
            break
        freed = project.with_plan(project.plan.cut(group, -FOREVER).unmatched(group))
        if project.plan.pins_broken_by(freed.plan):
            continue
        for stay in search(freed, request):
            result = _put_back(freed.with_plan(stay.plan), group, request, search)
            if result is None or check(result).objections_since(before):
                continue
            if len(check(result).departed) >= len(subject.report.departed) + bool(stay.departure):
                sources = project.timetable.source_of
                stays.append(
                    replace(stay, plan=result.plan, replans=tuple(dict.fromkeys(sources[u].train for u in group)))
                )
    return tuple(sorted(stays, key=Stay.rank))


def _put_back(project: Project, group: Units, request: StayRequest, search: Search) -> Project | None:
    for _ in group:
        task = check(project).task_of(group)
        if task is None:
            return project
        stays = search(project, StayRequest(train=task.train, blocked=request.blocked, leave_room=request.leave_room))
        if not stays:
            return None
        project = project.with_plan(stays[0].plan)
    return project


def _groups(project: Project, subject: Subject) -> Iterator[Units]:
    """Planned units that are split from or coupled to each other, those most likely to be in the way first."""
    timetable, groups = project.timetable, {unit: {unit} for unit in project.plan.kept}
    groups |= {match.unit: {match.unit} for match in project.plan.matches}
    for activity in project.plan.activities:
        joined = set(activity.units).union(*(groups.get(unit, ()) for unit in activity.units))
        groups.update(dict.fromkeys(joined, joined))
    if subject.by_departure and subject.departure:
        departure = timetable.departure[subject.departure]
        own, subtypes, due, time = set(), set(departure.subtypes), set(), departure.time
    else:
        train = subject.trains[0]
        own, subtypes, due, time = (
            set(train.units),
            set(project.composition(train.units)),
            set(train.services_due),
            train.ready,
        )

    def remoteness(group: Units) -> float:
        gap = min(abs(timetable.time_of(timetable.source_of[unit]) - time) for unit in group)
        alike = not subtypes.isdisjoint(project.composition(group))
        rival = any(need.service in due for unit in group for need in timetable.units[unit].needs)
        return gap * len(group) / (1 + 2 * alike + 2 * rival)

    distinct = {tuple(sorted(group)) for group in groups.values() if own.isdisjoint(group)}
    useful = [g for g in distinct if not subject.by_departure or not subtypes.isdisjoint(project.composition(g))]
    return iter(sorted(useful, key=lambda group: (remoteness(group), group)))
