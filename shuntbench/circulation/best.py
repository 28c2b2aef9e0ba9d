"""The best circulation so far, and what is known about better ones."""

import math
from collections.abc import Callable
from dataclasses import replace

from shuntbench.circulation.duties import with_units
from shuntbench.circulation.program import UnnamedSolution
from shuntbench.circulation.replay import replay
from shuntbench.model.circulation.circulation import Circulation, Goal, Objective
from shuntbench.model.circulation.line import Line

_SLACK = 1e-4
"""Values are whole thousandths."""


def tie_weights(line: Line) -> dict[Objective, float]:
    """Decides between circulations of equal value. A movement weighs as one carriage on three trips."""
    usual_km = sum(map(line.km, line.running)) / len(line.running) or 1
    return {Objective.CARRIAGES: 30, Objective.SHUNTING: 3, Objective.CARRIAGE_KM: 1 / usual_km}


class Best:
    """`value` is the replay's, never the solver's. An infinite `bound` says that there is no circulation."""

    def __init__(self, line: Line, goal: Goal, offer: Callable[[Circulation], None]) -> None:
        self.line, self.goal, self._offer = line, goal, offer
        self.draft: UnnamedSolution | None = None
        self.value, self.bound = math.inf, 0.0
        self._found: Circulation | None = None
        self._tie = math.inf

    @property
    def is_settled(self) -> bool:
        return self.bound >= self.value - _SLACK

    @property
    def circulation(self) -> Circulation | None:
        bound = round(min(self.bound, self.value), 3)
        return self._found and replace(self._found, bound=bound, proved=self.is_settled)

    def consider(self, draft: UnnamedSolution) -> None:
        found = replace(with_units(self.line, self.goal, draft), fleet_limit=self.goal.fleet_limit)
        seen = replay(self.line, found)
        if seen.faults:
            raise RuntimeError(f"the solver's circulation fails its replay: {seen.faults[0].message}")
        value = seen.figures[self.goal.objective]
        tie = sum(weight * seen.figures[objective] for objective, weight in tie_weights(self.line).items())
        if (value, tie) < (self.value, self._tie):
            self.draft, self._found, self.value, self._tie = draft, found, value, tie
            self._tell()

    def raise_bound(self, bound: float, step: float) -> None:
        """`bound` must come from a solve that has finished. It is rounded up to the next possible value."""
        if math.isfinite(bound):
            bound = step * math.ceil((bound - 1e-7 * abs(bound)) / step - 1e-3)
        self.bound = max(self.bound, bound)
        self._tell()

    def _tell(self) -> None:
        if circulation := self.circulation:
            self._offer(circulation)
