"""Each person's tasks in order of time, and the tasks that nobody has."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from shuntbench.model.assignments import Task, key_of, role_for
from shuntbench.model.crew import Person, Role
from shuntbench.model.memo import by_identity
from shuntbench.model.plan import Move, Service, Split
from shuntbench.model.project import Project


class Duty(NamedTuple):
    """The tasks of one shift."""

    person: Person
    tasks: tuple[Task, ...]

    def adding(self, task: Task) -> "Duty":
        return Duty(self.person, tuple(sorted((*self.tasks, task), key=lambda task: (task.start, task.end))))


@dataclass(frozen=True)
class Roster:
    """Both are empty in a project that has no people."""

    duties: tuple[Duty, ...] = ()
    unstaffed: tuple[Task, ...] = ()

    def person_of(self, task: object) -> Person | None:
        return next((duty.person for duty in self.duties if task in duty.tasks), None)

    def working_as(self, role: str) -> int:
        """The number of people, however many shifts each has."""
        return len({duty.person.name for duty in self.duties if any(role_for(task) == role for task in duty.tasks)})


@by_identity(8)
def roster_of(project: Project) -> Roster:
    if not project.people:
        return Roster()
    names = {assignment.key: assignment.person for assignment in project.plan.assignments}
    duties: list[tuple[Person, list[Task]]] = [(shift, []) for shift in project.people]
    by_name: dict[str, list[tuple[Person, list[Task]]]] = {}
    for duty in duties:
        by_name.setdefault(duty[0].name, []).append(duty)
    unstaffed: list[Task] = []
    for task in project.tasks:
        own = by_name.get(names.get(key_of(task), ""))
        # A task belongs to the shift that it lies in, or else to the nearest.
        nearest = own and min(own, key=lambda duty: max(duty[0].start - task.start, task.end - duty[0].end))
        (nearest[1] if nearest else unstaffed).append(task)
    return Roster(tuple(Duty(shift, tuple(tasks)) for shift, tasks in duties), tuple(unstaffed))


def most_at_once(moves: Iterable[Move]) -> int:
    changes = sorted(change for move in moves for change in ((move.start, 1), (move.end, -1)))
    return max(accumulate(change for _, change in changes), default=0)


class Drivers(NamedTuple):
    """While some move has no driver, the number is only `at_least` what the plan takes."""

    number: int
    at_least: bool

    def __str__(self) -> str:
        return "≥ " * self.at_least + str(self.number)


def drivers_of(project: Project) -> Drivers:
    roster, moves = roster_of(project), project.plan.moves
    if roster.duties and not any(isinstance(task, Move) for task in roster.unstaffed):
        return Drivers(roster.working_as(Role.DRIVER), False)
    return Drivers(max(roster.working_as(Role.DRIVER), most_at_once(moves)), bool(moves))


def task_name(project: Project, task: Task) -> str:
    name = project.train_name(task.units)
    if isinstance(task, Move):
        return f"the move of {name} to {task.destination}"
    if isinstance(task, Service):
        return f"the '{task.service}' of {name}"
    return f"the {'split' if isinstance(task, Split) else 'coupling'} of {name}"
