"""Keeps the duties as they were, as far as a repair allows."""

from shuntbench.model.assignments import key_of
from shuntbench.model.plan import Plan
from shuntbench.routing.windows import window
from shuntbench.solvers.plan_all.records import Operation, Shift
from shuntbench.solvers.plan_all.schedule import Schedule
from shuntbench.solvers.plan_all.staffing import errand_of


def leave_unstaffed(schedule: Schedule, old: Plan) -> None:
    """A task that had no person before is not the repair's business."""
    staffed = {assignment.key for assignment in old.assignments}
    for task in [task for task in schedule.unstaffed if task.activity and key_of(task.activity) not in staffed]:
        del schedule.unstaffed[task]
        task.role = ""


def give_back(schedule: Schedule) -> None:
    """Each task returns to the person who had it, if they are still free. The search passes tasks on freely."""
    names = {task: _former_person(schedule, task) for task in schedule.actions if task.role}
    away = [task for task, name in names.items() if name and name != _name(task.shift)]
    # One task's return may make another person free.
    while returned := [task for task in away if _give(schedule, task, names[task])]:
        away = [task for task in away if task not in returned]


def _name(shift: Shift | None) -> str | None:
    return shift.person.name if shift and shift.person else None


def _former_person(schedule: Schedule, task: Operation) -> str | None:
    likeness = schedule.costs.likeness
    former = likeness.counterpart(task)
    return likeness.person_of(former) if former else None


def _give(schedule: Schedule, task: Operation, name: str | None) -> bool:
    people, mark, present = schedule.people, schedule.mark(), task.shift
    for shift, _, _ in list(people.openings(errand := errand_of(task), window(task.start, task.start))):
        if _name(shift) == name and people.may_take(shift, errand, task.start):
            schedule.assign(task, shift)
            if not present or people.first_fault(present, present.tasks) is None:
                return True
            schedule.undo(mark)
    return False
