"""The search for a whole plan: a first one, and then rounds in which two lanes improve it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from random import Random

from shuntbench.jobs.control import Control
from shuntbench.model.project import Project
from shuntbench.solvers.plan_all.annealing import AnnealingResult, AnnealingTask
from shuntbench.solvers.plan_all.beginning import first_plans, settled
from shuntbench.solvers.plan_all.elite_pool import ElitePool
from shuntbench.solvers.plan_all.horizon import Span, cropped, span_to_improve, within
from shuntbench.solvers.plan_all.lanes import LANES, Lanes
from shuntbench.solvers.plan_all.merging import merged, patches_between
from shuntbench.solvers.plan_all.search_scope import SearchScope
from shuntbench.solvers.plan_all.ties import ties_of
from shuntbench.solvers.plan_all.variations import variations

_LEG = 30
"""The most iterations of a lane in one round."""
_PATIENCE = 40
"""For each train: the iterations without a gain in faults or moves, after which the search has stalled."""
_POLISH = 3
"""The same once the bound is reached, when only the lesser aims can gain."""


class Optimiser:
    """It makes at `most` so many iterations. Nothing in its course depends on the clock but where it ends."""

    def __init__(self, project: Project, scope: SearchScope, bound: int, most: int | None, control: Control) -> None:
        self._project, self._scope, self._bound, self._control = project, scope, bound, control
        self._most, self._rng = most, Random(control.seed)
        self._tried: Counter[object] = Counter()
        self.elite = ElitePool(scope.free)
        self.elite.offer(project)
        self.iterations = self._gained_at = 0

    def rounds(self, lanes: Lanes) -> Iterator[None]:
        """Pauses after each round, for the caller to look at the `elite`."""
        control = self._control
        for project, savings in first_plans(self._project, self._scope, self._rng, control.is_over):
            self._scope = replace(self._scope, savings=savings)
            self._note(project)
            yield
        if self._scope.doubtful:
            self._settle()
            yield
        if control.is_over():
            return
        self._project = self.elite.projects[0]
        trains = len({self._project.timetable.source_of[unit].train for unit in self._movable()})
        while not (control.is_over() or self._has_stalled(trains)) and (legs := self._legs()):
            walks = lanes.run(legs)
            self._merge([(part, walk) for (part, _), walk in zip(legs, walks, strict=False)])
            yield
        self._settle()
        for project in variations(self.elite.projects[0], self._scope, self._rng, control.is_over):
            self._note(project)
        yield

    def _settle(self) -> None:
        """Only where nothing better is in sight, since it passes a train's trouble on to others."""
        if not self._control.is_over():
            self._note(settled(self.elite.projects[0], self._scope, self._rng, self._control.is_over))

    def _movable(self) -> Iterator[str]:
        project = self._project
        loose = (tuple(unit for unit in project.timetable.units if unit not in project.departure_of),)
        groups = ties_of(project, filter(None, loose))
        return (u for group in groups for u in group if u in self._scope.free)

    def _has_stalled(self, trains: int) -> bool:
        score = self.elite.score
        patience = _POLISH if not score.faults and score.moves <= self._bound else _PATIENCE
        return self.iterations - self._gained_at >= patience * trains

    def _legs(self) -> list[tuple[Project, AnnealingTask]]:
        most = self._most
        left = LANES * _LEG if most is None else min(LANES * _LEG, most - self.iterations)
        legs: list[tuple[Project, AnnealingTask]] = []
        span, scope = None, self._scope
        for lane in range(min(LANES, left)):
            span = span_to_improve(self._project, scope.free, self._rng, span)
            part = cropped(self._project, span)
            free = scope.free if span == Span() else scope.free & within(part, span, self._project.timetable.end)
            legs.append(
                (
                    part,
                    AnnealingTask(
                        replace(scope, free=free),
                        self._tried,
                        self._rng.getrandbits(64),
                        (left + LANES - 1 - lane) // LANES,
                    ),
                )
            )
        return legs

    def _merge(self, walks: list[tuple[Project, AnnealingResult]]) -> None:
        self._tried = sum((walk.tried for _, walk in walks), self._tried)
        self.iterations = self._tried.total()
        walks.sort(key=lambda pair: pair[1].change)
        for part, walk in walks:
            if walk.best is not None:
                self._note(merged(self._project, [(patches_between(part.plan, walk.best), 0)]))
        # The better lane may go uphill, as it did on its own; the other only adds what does no harm.
        thresholds = max(walks[0][1].change, 0), 0.1
        results = [(patches_between(p.plan, w.last), most) for (p, w), most in zip(walks, thresholds, strict=False)]
        self._note(merged(self._project, results), go_on=True)

    def _note(self, project: Project, *, go_on: bool = False) -> None:
        before = self.elite.score
        self.elite.offer(project)
        if self.elite.score[:2] < before[:2]:
            self._gained_at = self.iterations
        if go_on:
            self._project = project
