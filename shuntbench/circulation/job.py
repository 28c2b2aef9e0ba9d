"""The job that finds circulations. It imports the solver late, so that only the worker's process has to load it."""

from collections.abc import Sequence

from shuntbench.circulation.answers import Answer
from shuntbench.jobs.control import Control
from shuntbench.model.circulation.circulation import Goal
from shuntbench.model.circulation.line import Line


def answer_goals(line: Line, goals: Sequence[Goal], control: Control) -> tuple[Answer, ...]:
    """If it is stopped, the last goals may lack an answer."""
    from shuntbench.circulation.solving import circulate_each

    return circulate_each(line, goals, control)
