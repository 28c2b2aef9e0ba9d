"""The ways to plan a whole day at once, by their names on the command line."""

from collections.abc import Callable

from shuntbench.model.errors import InputError, unknown
from shuntbench.model.project import Project
from shuntbench.planning.control import Control, Outcome
from shuntbench.planning.steps import plan_in_steps
from shuntbench.search.proposals import Stop, never

Method = Callable[[Project, Control], Outcome]
METHODS: dict[str, Method] = {"four-step": plan_in_steps}
DEFAULT_METHOD = "four-step"
TIME_LIMIT = 60


def method_named(name: str) -> Method:
    """`auto` is the default method."""
    if name not in ("auto", *METHODS):
        raise InputError(f"{unknown('method', name, METHODS)}; choose from auto, {', '.join(METHODS)}")
    return METHODS[DEFAULT_METHOD if name == "auto" else name]


def plan_day(
    project: Project, method: str = "auto", *, time_limit: float = TIME_LIMIT, seed: int = 0, stop: Stop = never
) -> Outcome:
    """Plan all that is still open, in this process."""
    return method_named(method)(project, Control(time_limit, seed, stop))
