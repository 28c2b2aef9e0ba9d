"""Checks each person's duty: role, shift, breaks, and the time from one task to the next."""

from collections.abc import Iterator
from typing import NamedTuple

from shuntbench.checking.findings import Conflict, ConflictKind, OpenTask, parties_of
from shuntbench.checking.roster import Duty, roster_of, task_name
from shuntbench.model.assignments import Task, ends_on, role_for
from shuntbench.model.clock import show_duration
from shuntbench.model.crew import Person, one_who_is
from shuntbench.model.plan import Service
from shuntbench.model.project import Project
from shuntbench.model.walking import walks_of


class DutyFault(NamedTuple):
    """A rule that a duty breaks. It shows at the first of its `tasks`. The `text` follows the person's name."""

    kind: ConflictKind
    tasks: tuple[Task, ...]
    text: str


def crew_conflicts(project: Project) -> Iterator[Conflict]:
    for duty in roster_of(project).duties:
        for kind, tasks, text in faults_of(project, duty):
            trains = tuple(dict.fromkeys(project.train_name(task.units) for task in tasks))
            units = tuple(dict.fromkeys(unit for task in tasks for unit in task.units))
            task, name = tasks[0], duty.person.name
            yield Conflict(
                kind, trains, units, task.track, task.start, task.end, f"{name} {text}", name, parties_of(units)
            )


def crew_tasks(project: Project) -> tuple[OpenTask, ...]:
    """Only a crew list makes a task without a person an open one. People who are called in are an estimate."""
    return tuple(
        OpenTask(
            project.train_name(task.units),
            task.units,
            task.track,
            task.start,
            project.composition(task.units),
            _lack(project, task),
        )
        for task in (roster_of(project).unstaffed if project.crew else ())
    )


def _lack(project: Project, task: Task) -> str:
    role, when = role_for(task), project.show_time(task.start)
    text = f"needs a {'person' if isinstance(task, Service) else role} at {when} for {task_name(project, task)}"
    shifts = [p for p in project.crew if role in p.roles and p.start < task.end and task.start < p.end]
    return text if shifts else f"{text}, and no {one_who_is(role)} is on duty then"


def faults_of(project: Project, duty: Duty) -> Iterator[DutyFault]:
    latest: Task | None = None
    for task in duty.tasks:
        yield from _alone(project, duty.person, task)
        if latest is not None:
            yield from _in_turn(project, duty.person, latest, task)
        # One long task may cover several short ones.
        latest = task if latest is None or task.end >= latest.end else latest
    if not project.crew:
        yield from _working_time(project, duty)


def _at(project: Project, task: Task) -> str:
    return f"{task_name(project, task)} at {project.show_time(task.start)}"


def _alone(project: Project, person: Person, task: Task) -> Iterator[DutyFault]:
    if (role := role_for(task)) not in person.roles:
        yield DutyFault(ConflictKind.CREW_ROLE, (task,), f"is not a {one_who_is(role)}, but has {_at(project, task)}")
    if task.start < person.start or task.end > person.end:
        shift = project.calendar.show_span((person.start, person.end))
        yield DutyFault(ConflictKind.CREW_SHIFT, (task,), f"has {_at(project, task)}, outside the shift {shift}")
    for start, end in person.breaks:
        if task.start < end and start < task.end:
            text = f"misses the break {project.calendar.show_span((start, end))} for {_at(project, task)}"
            yield DutyFault(ConflictKind.CREW_BREAK, (task,), text)


def _in_turn(project: Project, person: Person, one: Task, two: Task) -> Iterator[DutyFault]:
    gap, needed = two.start - one.end, walks_of(project.station, project.rules).changeover(one, two)
    rest = sum(max(0, min(end, two.start) - max(start, one.end)) for start, end in person.breaks)
    if gap < 0:
        text = f"has {_at(project, two)}, during {task_name(project, one)}"
        yield DutyFault(ConflictKind.CREW_OVERLAP, (two, one), text)
    elif gap - rest < needed:
        way = "change trains on" if ends_on(one) == two.track else f"get from {ends_on(one)} to"
        way += f" {two.track} for {_at(project, two)}"
        if gap < needed:
            text = f"has {show_duration(gap)} to {way}; that takes {_duration_over(needed, gap)}"
            yield DutyFault(ConflictKind.CREW_WALK, (two, one), text)
        else:
            yield DutyFault(ConflictKind.CREW_BREAK, (two, one), f"must cut a break short to {way}")


def _duration_over(needed: int, given: int) -> str:
    return show_duration(needed) if show_duration(needed) != show_duration(given) else f"{needed - given} s more"


def _working_time(project: Project, duty: Duty) -> Iterator[DutyFault]:
    """A crew list states its own shifts and breaks. Those of people who are called in must keep the rules."""
    rules, tasks = project.rules, duty.tasks
    if late := next((task for task in tasks if task.end - tasks[0].start > rules.longest_shift), None):
        text = f"works more than {show_duration(rules.longest_shift)} with {_at(project, late)}"
        yield DutyFault(ConflictKind.CREW_SHIFT, (late,), text)
    rested = [end for start, end in duty.person.breaks if end - start >= rules.break_time]
    stretches: dict[int, list[Task]] = {}
    for task in tasks:
        stretches.setdefault(sum(end <= task.start for end in rested), []).append(task)
    for stretch in stretches.values():
        if late := next((task for task in stretch if task.end - stretch[0].start > rules.longest_stretch), None):
            text = f"works more than {show_duration(rules.longest_stretch)} without a break with {_at(project, late)}"
            yield DutyFault(ConflictKind.CREW_BREAK, (late,), text)
