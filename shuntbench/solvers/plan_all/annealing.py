"""One lane of the search: a first plan, a run that cools down, and short runs for the other plans to offer."""

from __future__ import annotations

import gc
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from random import Random
from typing import NamedTuple

from shuntbench.jobs.control import Control
from shuntbench.model.aims import Aims
from shuntbench.model.plan import Plan
from shuntbench.model.project import Project
from shuntbench.routing.proposals import without_collecting
from shuntbench.solvers.plan_all.costs import Costs
from shuntbench.solvers.plan_all.likeness import Likeness
from shuntbench.solvers.plan_all.loading import SearchScope, load
from shuntbench.solvers.plan_all.search import RuinAndRecreate, Score
from shuntbench.solvers.plan_all.writing import plan_of

_HOT, _COLD = 0.2, 0.015
"""In moves. At first a plan with one move more is taken about once in 150 times."""
_ENOUGH = 60, 12
"""A run cools down within a·n + b·n² iterations for n trains, if the time and the iterations allow that many."""
_LEAST = 1000
_RUNS = 4
_AT_THE_BOUND = 0.15
"""The share of the run that is left once no move can be saved any more."""
_BATCH = 0.03
"""Seconds between two looks at the rest of the program."""
_FULL_COLLECTION = 60
_VARIANT_SHARE = 0.06
_SHUNNING = 30


class LaneTask(NamedTuple):
    """The lane makes at most so many `iterations`, and then a plan for each of its `variants` of the aims.

    A plan with `bound` moves has the fewest. A lane that is `cool` only mends and polishes. One that is
    `persistent` runs a few more times while something is undone and most of its time is left.
    """

    scope: SearchScope
    seed: int
    iterations: int | None
    variants: tuple[Aims, ...] = ()
    bound: int = 0
    cool: bool = False
    persistent: bool = False


class Found(NamedTuple):
    """A plan with its score under the planner's aims."""

    plan: Plan
    score: Score


class LaneResult(NamedTuple):
    """The best plan comes first."""

    plans: tuple[Found, ...]
    iterations: int


class Lane:
    """With a number of iterations and time enough, the clock has no part in its course."""

    def __init__(self, project: Project, task: LaneTask, control: Control) -> None:
        self._project, self._task, self._control = project, task, control
        self._loaded, self._collected = load(project, task.scope, Random(task.seed)), time.monotonic()
        self.search, self._costs = RuinAndRecreate(self._loaded), self._loaded.schedule.costs
        self._best, self._score, self._others = self.search.best, self.search.best_score, list[Found]()
        self._written: Found | None = None

    @property
    def score(self) -> Score:
        return self._score

    @property
    def moves(self) -> int:
        return sum(bool(action.route) for action, _ in self._best)

    def result(self) -> LaneResult:
        if self._written is None:
            self._written = Found(plan_of(self._loaded, self._task.scope, self._best), self._score)
        return LaneResult((self._written, *self._others), self.search.iterations)

    def steps(self) -> Iterator[None]:
        """Pauses often, for the caller to look at the result."""
        task, search, control = self._task, self.search, self._control
        search.construct(control.is_over)
        self._keep_best()
        yield
        if not (trains := len(self._loaded.sources)):
            return
        enough = max(_ENOUGH[0] * trains + _ENOUGH[1] * trains**2, min(_LEAST, _LEAST * trains // 2)) // (
            8 if task.cool else 1
        )
        share = 1 - _VARIANT_SHARE * len(task.variants)
        most = enough if task.iterations is None else min(enough, round(task.iterations * share))
        for _ in range(_RUNS if task.persistent and task.iterations is None else 1):
            yield from self._cool_down(most, share, _COLD * 3 if task.cool else _HOT, self._keep_best)
            if not any(self._score[:2]) or control.left < control.seconds / 2:
                break
        if self._score.unplanned and (search.iterations or not control.is_over()):
            search.settle()
            self._keep_best()
            yield
        searched = search.iterations
        for done, aims in enumerate(task.variants):
            left = len(task.variants) - done
            if task.iterations is None:
                most = max(round(searched * _VARIANT_SHARE), _LEAST // 10)
            else:
                most = (task.iterations - search.iterations) // left
            if not control.is_over() and not self._score.unplanned:
                yield from self._vary(aims, min(most, enough // 8), 1 / left)

    def _keep_best(self) -> None:
        if self.search.best is not self._best:
            self._best, self._score, self._written = self.search.best, self.search.best_score, None

    def _cool_down(self, most: int, share: float, hot: float, after_batch: Callable[[], None]) -> Iterator[None]:
        """For so many iterations at most, and this share of the time that is left."""
        search, control = self.search, self._control.share(share)
        first, has_gone_back, skipped = search.iterations, False, 0.0
        pause = time.monotonic() + _BATCH
        while (done := search.iterations - first) < most and not control.is_over():
            now = time.monotonic()
            if not done % 50 and not skipped and self._is_at_the_bound():
                skipped = max(1 - _AT_THE_BOUND - done / most, 0)
            progress = done / most + skipped
            if self._task.iterations is None:
                progress = max(progress, (now - control.began) / control.seconds)
            if progress >= 1:
                break
            if progress > 0.85 and not has_gone_back:
                has_gone_back = True
                search.go_back()
            search.iterate(hot * (_COLD / hot) ** (progress**2))
            if now > pause:
                self._collect(now)
                after_batch()
                yield
                pause = time.monotonic() + _BATCH
        after_batch()
        yield

    def _collect(self, now: float) -> None:
        """The caller turns the cycle collector off. It would spend a fifth of the time on the caches."""
        is_due = now > self._collected + _FULL_COLLECTION
        self._collected = now if is_due else self._collected
        gc.collect(2 if is_due else 0)

    def _is_at_the_bound(self) -> bool:
        search, moves = self.search, sum(bool(action.route) for action, _ in self.search.best)
        return not any(search.best_score[:2]) and moves <= self._task.bound

    def _vary(self, aims: Aims, most: int, share: float) -> Iterator[None]:
        """Other aims may lead to the same plan, so the tracks of the plans so far are shunned a little as well."""
        search, plans = self.search, [found.plan for found in self.result().plans]
        search.go_back(self._best)
        likeness = Likeness(Plan().adding(a for plan in plans for a in plan.activities), shunned=True)
        shunning = _SHUNNING if len(self._loaded.sources) < 10 else _SHUNNING // 10
        search.aim_at(Costs(self._project, replace(aims, likeness=shunning), likeness))
        yield from self._cool_down(most, share, _COLD * 4, lambda: None)
        search.go_back()
        search.aim_at(self._costs)
        self._others.append(Found(plan_of(self._loaded, self._task.scope, search.best), search.best_score))
        yield


@without_collecting()
def run_lane(project: Project, task: LaneTask, control: Control) -> LaneResult:
    """As a job, which offers its best plan now and then."""
    lane, offered, quiet_until = Lane(project, task, control), None, 0.0
    for _ in lane.steps():
        is_urgent = offered is None or lane.score[:2] < offered[:2]
        if lane.score != offered and (is_urgent or time.monotonic() > quiet_until):
            control.offer(lane.result())
            offered, quiet_until = lane.score, time.monotonic() + 2
    return lane.result()
