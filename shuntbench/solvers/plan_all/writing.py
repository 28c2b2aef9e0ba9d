"""Makes a plan of what the search has found."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from shuntbench.checking.crew import faults_of
from shuntbench.checking.roster import Duty
from shuntbench.model.assignments import assigning, key_of
from shuntbench.model.crew import Person, Role
from shuntbench.model.plan import Activity, Coupling, Match, Move, Plan, Service, Split
from shuntbench.model.project import Project
from shuntbench.model.validation import overlapping_shifts
from shuntbench.solvers.crew.duties import TaskTable
from shuntbench.solvers.crew.shifts import person_for
from shuntbench.solvers.plan_all.loading import Loaded, SearchScope
from shuntbench.solvers.plan_all.records import Operation, OperationKind, Shift
from shuntbench.solvers.plan_all.schedule import Snapshot

_NEW = "?"


def plan_of(loaded: Loaded, scope: SearchScope, snapshot: Snapshot) -> Plan:
    project, old = loaded.dispatcher.project, loaded.dispatcher.project.plan
    own = {unit for train in loaded.sources for unit in train.units}
    own -= {match.unit for match in scope.held.matches}.union(scope.held.kept)
    matches = [match for match in old.matches if match.unit not in own]
    kept, duties = [unit for unit in old.kept if unit not in own], defaultdict[Shift, list[Activity]](list)
    activities = list(loaded.aside)
    for action, shift in snapshot:
        if action.after:
            activities.append(activity := _activity(project, action))
            if shift:
                duties[shift].append(activity)
        elif action.target:
            matches += (match for match in _matches(action) if match.unit in own)
        else:
            kept += (unit for unit in action.units if unit in own)
    place = {match: i for i, match in enumerate(old.matches)}
    times = project.timetable.departure
    matches.sort(
        key=lambda match: (place.get(match, len(place)), times[match.departure].time, match.departure, match.place)
    )
    plan = replace(old, matches=tuple(matches), kept=old.kept if set(kept) == set(old.kept) else tuple(sorted(kept)))
    plan = old if set(activities) == set(old.activities) and plan == old else plan
    if set(activities) != set(old.activities):
        plan = plan.with_activities(sorted(activities, key=lambda activity: (activity.start, activity.units)))
    return _staffed(project, plan, duties) if scope.people else plan


def with_found(project: Project, plan: Plan, scope: SearchScope) -> Project:
    """`with_plan` alone would give an unchanged task its former person back, though they may now have another."""
    found, staffed = project.with_plan(plan), {assignment.key for assignment in plan.assignments}
    unstaffed = [task for task in found.tasks if key_of(task) not in staffed] if scope.people else []
    own = assigning(found.plan, dict.fromkeys(unstaffed)) if unstaffed else found.plan
    return found if own is found.plan else replace(found, plan=own)


def _activity(project: Project, action: Operation) -> Activity:
    if action.activity is None:
        times, train = (action.start, action.end), action.before[0]
        if route := action.route:
            steps = route.steps or train.consist.pace.steps(project.station, route.route, 0)
            action.activity = Move(action.units, steps).put_off(action.start)
        elif action.kind is OperationKind.SPLIT:
            action.activity = Split(action.origin, *times, tuple(part.units for part in action.after))
        elif action.kind is OperationKind.COUPLING:
            action.activity = Coupling(action.origin, *times, tuple(part.units for part in action.before))
        else:
            action.activity = Service(action.service, action.origin, *times, action.units)
    return action.activity


def _matches(action: Operation) -> Iterator[Match]:
    """A unit that is bound to a place keeps it, though a like unit may stand there."""
    assert action.target
    target, train = action.target, action.before[0]
    units = [pair for pair in zip(train.subtypes, train.units, strict=True) if pair[1] not in target.bound]
    for place, (subtype, bound) in enumerate(zip(target.departure.subtypes, target.bound, strict=True)):
        if pair := None if bound else next((pair for pair in units if pair[0] == subtype), None):
            units.remove(pair)
            yield Match(pair[1], target.departure.train, place)


def _staffed(project: Project, plan: Plan, tasks: dict[Shift, list[Activity]]) -> Plan:
    if project.crew:
        people = {task: shift.person.name for shift, own in tasks.items() if shift.person for task in own}
        return assigning(replace(plan, assignments=()), people)
    duties = []
    for shift, own in tasks.items():
        own.sort(key=lambda task: (task.start, task.end))
        if not (person := shift.person) or any(faults_of(project, Duty(person, tuple(own)))):
            name, role = person.name if person else _NEW, Role(shift.roles[0])
            person = person_for(TaskTable(project, own), tuple(range(len(own))), name, role)
        duties.append(Duty(person, tuple(own)))
    return with_called_in(plan, duties)


def with_called_in(plan: Plan, duties: list[Duty]) -> Plan:
    """With just these duties. Someone who is new, or who would have two shifts at once, gets a name that is free."""
    taken, shifts, people = {person.name for person, _ in duties}, list[Person](), dict[Activity, str | None]()
    for person, tasks in sorted(duties, key=lambda duty: (duty.person.roles, duty.tasks[0].start, duty.tasks[0].units)):
        if person.name == _NEW or any(overlapping_shifts([*(s for s in shifts if s.name == person.name), person])):
            name = next(name for n in count(1) if (name := f"{person.roles[0].title()} {n}") not in taken)
            person = replace(person, name=name)
            taken.add(name)
        shifts.append(person)
        people |= dict.fromkeys(tasks, person.name)
    called_in = plan.called_in if set(shifts) == set(plan.called_in) else tuple(shifts)
    return assigning(replace(plan, assignments=(), called_in=called_in), people)
