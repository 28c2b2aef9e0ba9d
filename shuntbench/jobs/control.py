"""How a long computation is limited, stopped and watched."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from shuntbench.model.project import Project
from shuntbench.routing.proposals import Stop, never

_CHECK_PER_ARRIVAL = 5e-5
"""About the seconds that checking a plan takes, for each arrival in its timetable."""


def _ignore(*_: object) -> None:
    pass


@dataclass(frozen=True)
class Control:
    """`progress` gets a line and the share that is done. `offer` gets each better result as soon as there is one.

    A solver cannot be interrupted, so Stop may end the whole process, and then the last offer is the result.
    What is worth knowing before the end goes to `tell`: a sentence, or a small value for the job's own view.
    """

    seconds: float = 60
    seed: int = 0
    stop: Stop = never
    progress: Callable[[str, float], None] = _ignore
    offer: Callable[[Any], None] = _ignore
    began: float = field(default_factory=lambda: time.monotonic())
    tell: Callable[[object], None] = _ignore

    @property
    def left(self) -> float:
        return max(0.0, self.began + self.seconds - time.monotonic())

    def is_over(self) -> bool:
        return not self.left or self.stop()

    def share(self, part: float) -> Control:
        """For a piece of the work, with this part of the time that is left."""
        return replace(self, seconds=self.left * part, began=time.monotonic())

    def before_closing(self, seconds: float, project: Project, *, checks: int) -> Control:
        """Ends so many `seconds` sooner. On a long timetable it keeps more, for so many `checks` of the whole plan."""
        checking = checks * _CHECK_PER_ARRIVAL * len(project.timetable.arrivals)
        return replace(self, seconds=self.seconds - max(seconds, min(checking, self.seconds / 2)))
