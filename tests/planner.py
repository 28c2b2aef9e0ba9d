"""A planner who takes the open tasks in order and always picks the same card."""

from shuntbench.checking.checker import check
from shuntbench.stays.search import find_stays
from shuntbench.stays.subject import StayRequest


def request_for(task):
    return StayRequest(departure=task.train) if task.is_departure else StayRequest(train=task.train)


def plan_step_by_step(project, choose=lambda stays: stays[0], watch=lambda project, task, found: None):
    """Goes on until every task is done or has no alternative."""
    stuck = set()
    while task := next((t for t in check(project).open_tasks if (t.train, t.units) not in stuck), None):
        found = find_stays(project, request_for(task))
        watch(project, task, found)
        if found.alternatives:
            project = project.with_plan(choose(found.alternatives).plan)
        stuck.add((task.train, task.units))
    return project
