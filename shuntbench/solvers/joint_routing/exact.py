"""Solves the exact model in two stages: the fewest unplanned moves first, then the least weight."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from shuntbench.jobs.control import Control
from shuntbench.solvers.cbc import Verdict
from shuntbench.solvers.joint_routing.exact_model import ExactModel, OutOfTime
from shuntbench.solvers.joint_routing.expansion import Expansion
from shuntbench.solvers.joint_routing.linear import at_most
from shuntbench.solvers.joint_routing.placing import lightest
from shuntbench.solvers.joint_routing.problem import RoutingProblem, RoutingResult, Schedule
from shuntbench.solvers.joint_routing.reservation_table import FreeTime, ReservationTable
from shuntbench.solvers.joint_routing.settings import RoutingSettings
from shuntbench.solvers.joint_routing.ways import Graph, TaskWays

_BYTES_PER_ARC, _BYTES_PER_ENTRY = 4000, 120
_BRANCHING_PER_ARC, _BRANCHING = 80_000, 500_000_000
"""What CBC was measured to take on top of the model once it branches, for an arc and at most."""
_COARSE = 30
"""Seconds between the times that the model tries, where the rules count in single seconds."""


def is_complete(problem: RoutingProblem) -> bool:
    """Whether the network holds every schedule that the rules allow, so that a proof for it holds for them."""
    rules = problem.project.rules
    timed = rules.point_trains and rules.hold_ahead and not rules.hold_whole_route
    apart = all(0 < problem.project.headways.longest <= task.profile.reversal_time for task in problem.tasks)
    return problem.is_list and timed and apart and not problem.project.headways.differ


class ExactSolver:
    """Plans the `chosen` tasks around those in the table, which it leaves as it is. `warm` has placements for them."""

    def __init__(
        self, table: ReservationTable, ways: TaskWays, chosen: Sequence[int], warm: Schedule, settings: RoutingSettings
    ) -> None:
        self._table, self._problem, self._ways, self._settings = table, table.problem, ways, settings
        self._best, self._chosen = warm, chosen
        seconds = settings.grid or (self._problem.tick if is_complete(self._problem) else _COARSE)
        self.grid = max(1, seconds // self._problem.tick)
        self._free = {i: FreeTime(table, i) for i in chosen}
        self._graphs: dict[int, Graph] = {}
        self._least: dict[int, float] = {}
        self._refusal: str | None = None

    def _score(self, schedule: Schedule) -> tuple[int, float]:
        loss = sum(self._problem.loss(i, schedule.get(i)) for i in self._chosen)
        return loss, round(sum(placed.weight for placed in schedule.values()), 3)

    def solve(self, control: Control, better: Callable[[Schedule], None]) -> RoutingResult:
        """What it says is proved holds for this model: its routes, its grid, and the table as it is.

        The result has a remark if a model was too large to be built.
        """
        for i in sorted(self._chosen):
            if control.is_over():
                return RoutingResult(self._best)
            ready = all(j in self._least or j in self._table.schedule for j in self._problem.tasks[i].after)
            self._graphs[i] = self._ways.graph(self._problem.tasks[i], fixed=self._settings.fixed_routes)
            if ready and (alone := lightest(self._free[i], self._graphs[i])):
                self._least[i] = alone.weight
        floor = sum(self._problem.loss(i, None) for i in self._chosen if i not in self._least)
        fewest = self._score(self._best)[0] <= floor or self._stage(control, better, weighing=False)
        if not fewest:
            return RoutingResult(self._best, remark=self._refusal)
        lightest_possible = sum(sorted(self._least.values())[: len(self._best)])
        is_light = self._score(self._best)[1] <= lightest_possible + 1e-3 and self._counts_only()
        optimal = is_light or self._stage(control, better, weighing=True)
        return RoutingResult(self._best, True, optimal, self._refusal)

    def _counts_only(self) -> bool:
        """Whether every schedule with the best loss plans as many moves as the best one."""
        return len(self._best) == len(self._least) or all(self._problem.loss(i, None) == 1 for i in self._chosen)

    def _budget(self, i: int) -> float:
        others = sorted(weight for j, weight in self._least.items() if j != i)
        return self._score(self._best)[1] - self._counts_only() * sum(others[: max(0, len(self._best) - 1)])

    def _stage(self, control: Control, better: Callable[[Schedule], None], *, weighing: bool) -> bool:
        expansions = {}
        for i in self._least:
            if control.is_over():
                return False
            budget = self._budget(i) if weighing else math.inf
            expansions[i] = Expansion(self._free[i], self._graphs[i], self.grid, budget)
        self._refusal = self._too_large([expansion.size() for expansion in expansions.values()])
        if self._refusal:
            return False
        control.progress("Solving for the least weight" if weighing else "Solving for the fewest unplanned", 0.5)
        try:
            exact = ExactModel(self._table, self._ways, expansions, self._best, control)
        except OutOfTime:
            return False
        if weighing:
            at_most(exact.model, exact.loss, sum(self._problem.loss(i, self._best.get(i)) for i in self._least))
        # CBC gets a warm start or preprocessing, never both. The proof of the least weight gains more from the second.
        verdict, found = exact.solve(exact.weight if weighing else exact.loss, control.left, warm=not weighing)
        trial = ReservationTable(self._problem, self._table.schedule)
        sound = trial.offer(found)
        found = {i: placed for i, placed in found.items() if i in trial.schedule}
        agrees = self._score(found)[: 1 + weighing] <= self._score(self._best)[: 1 + weighing]
        if self._score(found) < self._score(self._best):
            self._best = found
            better(found)
        return verdict is Verdict.PROVED and sound and agrees

    def _too_large(self, sizes: list[tuple[int, int]]) -> str | None:
        arcs, entries = sum(size[0] for size in sizes), sum(size[1] for size in sizes)
        model = arcs * _BYTES_PER_ARC + entries * _BYTES_PER_ENTRY
        if (needed := (model + min(arcs * _BRANCHING_PER_ARC, _BRANCHING)) / 1e6) <= self._settings.memory:
            return None
        return (
            f"the exact model would have {arcs:,} arcs and need about {needed:,.0f} MB, but {self._settings.memory:,} "
            "MB are allowed; use the default method, shorter windows, smaller groups or a coarser grid"
        )
