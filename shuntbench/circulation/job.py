"""The job that finds circulations. It imports the solver late, so that only the worker's process has to load it."""

from collections.abc import Sequence

from shuntbench.circulation.answers import Answer
from shuntbench.model.circulation import Goal
from shuntbench.model.line import Line
from shuntbench.planning.control import Control


def answer_goals(line: Line, goals: Sequence[Goal], control: Control) -> tuple[Answer, ...]:
    """If it is stopped, the last goals may lack an answer."""
    from shuntbench.circulation.solving import circulate_each

    return circulate_each(line, goals, control)
