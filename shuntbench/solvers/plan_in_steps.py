"""Planning a day in steps, each of which the planner can run, look at and change."""

from collections.abc import Callable
from dataclasses import replace
from enum import StrEnum

from shuntbench.jobs.control import Control
from shuntbench.model.plan import Units
from shuntbench.model.project import Project
from shuntbench.solvers.joint_routing.scope import RoutingScope
from shuntbench.solvers.joint_routing.settings import RoutingSettings
from shuntbench.solvers.outcome import Outcome, Table
from shuntbench.solvers.route_together import route_together

StepFunction = Callable[[Project, Units, Control], Outcome]


class PlanningStep(StrEnum):
    MATCH = "match"
    ESTIMATE = "estimate"
    PARK = "park"
    SERVICE = "service"
    ROUTE = "route"
    CREW = "crew"


_TIME_SHARES = dict(zip(PlanningStep, (0.25, 0.3, 0.5, 0.3, 0.85, 1), strict=True))
"""The most that each step may use of the time that is left."""


def _function_of(step: PlanningStep) -> StepFunction:
    """Imported when needed, so that the window starts without the solver."""
    from shuntbench.solvers.crew.step import assign_crew
    from shuntbench.solvers.steps.estimate import estimate
    from shuntbench.solvers.steps.matching import match
    from shuntbench.solvers.steps.parking.step import park
    from shuntbench.solvers.steps.routing.step import route
    from shuntbench.solvers.steps.service import service

    return dict(zip(PlanningStep, (match, estimate, park, service, route, assign_crew), strict=True))[step]


def steps_for(project: Project) -> tuple[PlanningStep, ...]:
    """A list of movements names its own tracks and services, so it only needs routes and people."""
    return (PlanningStep.ROUTE, PlanningStep.CREW) if project.movements.rows else tuple(PlanningStep)


def run_step(project: Project, step: PlanningStep, units: Units, control: Control) -> Outcome:
    """Without `units`, for all trains. Otherwise only these, and what is tied to them, change."""
    if step not in steps_for(project):
        return Outcome(project, notes=("A list of movements names its own tracks and services.",))
    if step is PlanningStep.ROUTE and PlanningStep.PARK not in steps_for(project):
        return route_together(project, RoutingScope(units), RoutingSettings(), control)
    return _function_of(step)(project, units, control)


def plan_in_steps(project: Project, control: Control) -> Outcome:
    """All steps for all trains. Each step gives a table of its figures, and keys such as `park.gap`."""
    whole = Outcome(project)
    for number, step in enumerate(PlanningStep):
        if control.is_over():
            note = f"{'It was stopped' if control.stop() else 'The time ran out'} before the {step.title()} step."
            return replace(whole, notes=(*whole.notes, note))
        outcome = run_step(whole.project, step, (), _control_of(control, whole, step, number))
        control.offer(whole := _joined(whole, step, outcome))
    return whole


def _control_of(control: Control, before: Outcome, step: PlanningStep, number: int) -> Control:
    return replace(
        control.share(_TIME_SHARES[step]),
        progress=lambda text, share: control.progress(text, (number + share) / len(PlanningStep)),
        offer=lambda outcome: control.offer(_joined(before, step, outcome)),
    )


def _joined(whole: Outcome, step: PlanningStep, outcome: Outcome) -> Outcome:
    figures = tuple(replace(figure, key=f"{step}.{figure.key}") for figure in outcome.figures)
    table = Table(step.title(), ("Figure", "Value"), tuple((figure.title, figure.text) for figure in figures))
    # Route tells again of every block that Park or Service left out, unless it has found a way after all.
    earlier = [note for note in whole.notes if step is not PlanningStep.ROUTE or not _is_overtaken(note)]
    return Outcome(outcome.project, whole.figures + figures, (*earlier, *outcome.notes), (*whole.tables, table))


def _is_overtaken(note: str) -> bool:
    return " is not parked: " in note or " is not served: " in note
