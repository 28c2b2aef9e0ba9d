"""What follows the search: stays for the trains that it has left open, and people for the moves."""

from dataclasses import replace

from shuntbench.checking.checker import Report, check
from shuntbench.jobs.control import Control
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project
from shuntbench.solvers.plan_in_steps import PlanningStep, run_step
from shuntbench.stays.search import find_stays
from shuntbench.stays.subject import StayRequest


def with_stays(report: Report, control: Control) -> Report:
    """The best stay for each open task in turn. That search knows more routes, and every free moment."""
    tried: set[object] = set()
    while task := next((task for task in report.open_tasks if (task.train, task.units) not in tried), None):
        if control.is_over():
            break
        tried.add((task.train, task.units))
        project, asked = report.project, StayRequest(train=task.train, count=1)
        try:
            found = find_stays(
                project,
                StayRequest(departure=task.train, count=1) if task.is_departure else asked,
                control.share(0.3).is_over,
            )
        except InputError:
            continue
        for stay in found.alternatives:
            after = check(project.with_plan(stay.plan))
            if len(after.open_tasks) <= len(report.open_tasks) and not project.plan.pins_broken_by(stay.plan):
                report = after
    return report


def needs_people(project: Project) -> bool:
    return bool(project.crew or project.plan.assignments)


def with_people(project: Project, control: Control) -> Project:
    silent = replace(Control(control.seconds, control.seed, control.stop), began=control.began)
    return run_step(project, PlanningStep.CREW, (), silent).project
