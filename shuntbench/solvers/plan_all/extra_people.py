"""Who else would have to be on duty for the tasks that the crew list leaves without a person."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from shuntbench.checking.checker import check
from shuntbench.checking.crew import faults_of
from shuntbench.checking.roster import Duty, roster_of
from shuntbench.model.assignments import Task, assigning, role_for
from shuntbench.model.crew import Person
from shuntbench.model.project import Project
from shuntbench.solvers.plan_all.reliefs import ExtraPerson

_LONGEST_IDLE = 3600
"""After so many seconds without a task, another person is named, so that the hours show when people are short."""


class ExtraDuty(NamedTuple):
    """The project is `planned` with the `relief`, and with its person on these `tasks`."""

    relief: ExtraPerson
    tasks: tuple[Task, ...]
    planned: Project


def extra_duties(project: Project, free: frozenset[str] | None) -> Iterator[ExtraDuty]:
    """In order of time, for the tasks of the `free` units or of all. No two have a task in common."""
    unstaffed = roster_of(project).unstaffed if project.crew else ()
    waiting = [task for task in unstaffed if free is None or not free.isdisjoint(task.units)]
    while waiting:
        tasks = _for_one_person(project, waiting)
        waiting = [task for task in waiting if task not in tasks]
        relief = ExtraPerson.around(tasks)
        eased = relief.applied(project)
        planned = replace(eased, plan=assigning(eased.plan, dict.fromkeys(tasks, eased.crew[-1].name)))
        before, after = check(project), check(planned)
        if len(after.crew_tasks) == len(before.crew_tasks) - len(tasks) and not after.crew_added_since(before):
            yield ExtraDuty(relief, tasks, planned)


def _for_one_person(project: Project, waiting: list[Task]) -> tuple[Task, ...]:
    """The first task, and those that can follow it without the need for a break."""
    first, rules = waiting[0], project.rules
    until = first.start + min(rules.longest_stretch, rules.longest_shift)
    duty = Duty(Person("Extra", (role_for(first),), first.start, max(until, first.end)), (first,))
    for task in waiting[1:]:
        if task.start > duty.tasks[-1].end + _LONGEST_IDLE:
            break
        if not any(faults_of(project, longer := duty.adding(task))):
            duty = longer
    return duty.tasks
