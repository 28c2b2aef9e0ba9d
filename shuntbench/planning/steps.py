"""Planning a day in steps, each of which the planner can run, look at and change."""

from collections.abc import Callable
from dataclasses import replace
from enum import StrEnum

from shuntbench.model.plan import Units
from shuntbench.model.project import Project
from shuntbench.planning.control import Control, Outcome, Table

StepFunction = Callable[[Project, Units, Control], Outcome]


class PlanningStep(StrEnum):
    MATCH = "match"
    ESTIMATE = "estimate"
    PARK = "park"
    SERVICE = "service"
    ROUTE = "route"
    CREW = "crew"


def _function_of(step: PlanningStep) -> StepFunction:
    """Imported when needed, so that the window starts without the solver."""
    if step is PlanningStep.MATCH:
        from shuntbench.planning.matching import match

        return match
    if step is PlanningStep.CREW:
        from shuntbench.planning.crew.step import assign_crew

        return assign_crew
    return lambda project, units, control: Outcome(project, notes=(f"{step.title()} is not available.",))


def run_step(project: Project, step: PlanningStep, units: Units, control: Control) -> Outcome:
    """Without `units`, for all trains. Otherwise only these, and what is tied to them, change."""
    return _function_of(step)(project, units, control)


def plan_in_steps(project: Project, control: Control) -> Outcome:
    """All steps for all trains. Each step gives a table of its figures, and keys such as `park.gap`."""
    whole = Outcome(project)
    for step in PlanningStep:
        if control.stop():
            break
        whole = _joined(whole, step, run_step(whole.project, step, (), control))
        control.offer(whole)
    return whole


def _joined(whole: Outcome, step: PlanningStep, outcome: Outcome) -> Outcome:
    figures = tuple(replace(figure, key=f"{step}.{figure.key}") for figure in outcome.figures)
    table = Table(step.title(), ("Figure", "Value"), tuple((figure.title, figure.text) for figure in figures))
    return Outcome(outcome.project, whole.figures + figures, whole.notes + outcome.notes, (*whole.tables, table))
