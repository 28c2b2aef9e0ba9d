"""The ways to plan a whole day at once, by their names on the command line."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from shuntbench.jobs.control import Control
from shuntbench.model.aims import Preset
from shuntbench.model.errors import InputError, unknown
from shuntbench.model.project import Project
from shuntbench.routing.proposals import Stop, never
from shuntbench.solvers.fewest_movements.methods import plan_fewest, plan_greedy
from shuntbench.solvers.fewest_movements.settings import FewestSettings
from shuntbench.solvers.outcome import Outcome
from shuntbench.solvers.plan_all.whole import plan_whole
from shuntbench.solvers.plan_in_steps import plan_in_steps

TIME_LIMIT = 60
DEFAULT_METHOD = "auto"
_A_YEAR = 365 * 86_400


class PlanningMethod(NamedTuple):
    """One way to plan.

    `title` and `explanation` are for the window's menu. `seconds` is the time limit unless another is given.
    """

    title: str
    explanation: str
    run: Callable[..., Outcome]
    seconds: int = TIME_LIMIT

    def with_settings(self, settings: FewestSettings) -> "PlanningMethod":
        """Only the greedy and the exact method have any."""
        for run in (plan_greedy, plan_fewest):
            if run is self.run:
                return self._replace(run=partial(run, settings=settings))
        return self


METHODS = {
    "auto": PlanningMethod("Plan all", "Search matching, parking, services and routes together", plan_whole, 25),
    "four-step": PlanningMethod(
        "Plan in four steps", "Match, park, service and route, one after another", plan_in_steps
    ),
    "greedy": PlanningMethod(
        "Greedy", "Scan the events backwards, so that each departure stands ready as a whole", plan_greedy
    ),
    "fewest-moves": PlanningMethod(
        "Fewest movements", "Search the yard's states; on a small yard, with proof", plan_fewest
    ),
}


def method_named(name: str, iterations: int | None = None) -> PlanningMethod:
    """With a number of `iterations`, the clock plays no part unless a time limit is given as well."""
    if name not in METHODS:
        raise InputError(f"{unknown('method', name, METHODS)}; choose from {', '.join(METHODS)}")
    if iterations is None:
        return METHODS[name]
    if name != DEFAULT_METHOD:
        raise InputError(f"method {name} counts no iterations; only {DEFAULT_METHOD} does")
    if iterations < 0:
        raise InputError(f"the iterations must be 0 or more, not {iterations}")
    return METHODS[name]._replace(run=partial(plan_whole, iterations=iterations), seconds=_A_YEAR)


def with_preset(project: Project, name: str | None, method: str) -> Project:
    """With these aims, if any are named. A method that would not heed them is refused."""
    if name is None:
        return project
    if name not in (names := [preset.value for preset in Preset]):
        raise InputError(f"{unknown('preset of aims', name, names)}; choose from {', '.join(names)}")
    if method != DEFAULT_METHOD:
        raise InputError(f"method {method} follows no aims; only {DEFAULT_METHOD} does")
    return replace(project, aims=project.aims.for_preset(Preset(name)))


def plan_day(
    project: Project,
    method: str = DEFAULT_METHOD,
    *,
    time_limit: float | None = None,
    seed: int = 0,
    iterations: int | None = None,
    aims: str | None = None,
    stop: Stop = never,
) -> Outcome:
    """Plan all that is still open, in this process. `aims` names a preset to use instead of the project's aims."""
    chosen, project = method_named(method, iterations), with_preset(project, aims, method)
    return chosen.run(project, Control(chosen.seconds if time_limit is None else time_limit, seed, stop))
