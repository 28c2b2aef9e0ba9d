"""The search for a whole plan: a first one, and then rounds in which two lanes improve it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from random import Random

from shuntbench.model.project import Project
from shuntbench.planning.auto.annealing import Leg, Walk
from shuntbench.planning.auto.beginning import first_plans, settled
from shuntbench.planning.auto.brief import Brief
from shuntbench.planning.auto.gallery import Gallery
from shuntbench.planning.auto.grafting import grafts_between, merged
from shuntbench.planning.auto.horizon import Span, cropped, span_to_improve, within
from shuntbench.planning.auto.lanes import LANES, Lanes
from shuntbench.planning.auto.ties import ties_of
from shuntbench.planning.auto.variations import variations
from shuntbench.planning.control import Control

_LEG = 30
"""The most iterations of a lane in one round."""
_PATIENCE = 40
"""For each train: the iterations without a gain in faults or moves, after which the search has stalled."""
_POLISH = 3
"""The same once the bound is reached, when only the lesser aims can gain."""


class Optimiser:
    """It makes at `most` so many iterations. Nothing in its course depends on the clock but where it ends."""

    def __init__(self, project: Project, brief: Brief, bound: int, most: int | None, control: Control) -> None:
        self._project, self._brief, self._bound, self._control = project, brief, bound, control
        self._most, self._rng = most, Random(control.seed)
        self._tried: Counter[object] = Counter()
        self.gallery = Gallery(brief.free)
        self.gallery.offer(project)
        self.iterations = self._gained_at = 0

    def rounds(self, lanes: Lanes) -> Iterator[None]:
        """Pauses after each round, for the caller to look at the `gallery`."""
        control = self._control
        for project, savings in first_plans(self._project, self._brief, self._rng, control.is_over):
            self._brief = replace(self._brief, savings=savings)
            self._note(project)
            yield
        if self._brief.doubtful:
            self._settle()
            yield
        if control.is_over():
            return
        self._project = self.gallery.projects[0]
        trains = len({self._project.timetable.source_of[unit].train for unit in self._movable()})
        while not (control.is_over() or self._has_stalled(trains)) and (legs := self._legs()):
            walks = lanes.run(legs)
            self._merge([(part, walk) for (part, _), walk in zip(legs, walks, strict=False)])
            yield
        self._settle()
        for project in variations(self.gallery.projects[0], self._brief, self._rng, control.is_over):
            self._note(project)
        yield

    def _settle(self) -> None:
        """Only where nothing better is in sight, since it passes a train's trouble on to others."""
        if not self._control.is_over():
            self._note(settled(self.gallery.projects[0], self._brief, self._rng, self._control.is_over))

    def _movable(self) -> Iterator[str]:
        project = self._project
        loose = (tuple(unit for unit in project.timetable.units if unit not in project.departure_of),)
        groups = ties_of(project, filter(None, loose))
        return (u for group in groups for u in group if u in self._brief.free)

    def _has_stalled(self, trains: int) -> bool:
        score = self.gallery.score
        patience = _POLISH if not score.faults and score.moves <= self._bound else _PATIENCE
        return self.iterations - self._gained_at >= patience * trains

    def _legs(self) -> list[tuple[Project, Leg]]:
        most = self._most
        left = LANES * _LEG if most is None else min(LANES * _LEG, most - self.iterations)
        legs: list[tuple[Project, Leg]] = []
        span, brief = None, self._brief
        for lane in range(min(LANES, left)):
            span = span_to_improve(self._project, brief.free, self._rng, span)
            part = cropped(self._project, span)
            free = brief.free if span == Span() else brief.free & within(part, span, self._project.timetable.end)
            legs.append(
                (
                    part,
                    Leg(
                        replace(brief, free=free),
                        self._tried,
                        self._rng.getrandbits(64),
                        (left + LANES - 1 - lane) // LANES,
                    ),
                )
            )
        return legs

    def _merge(self, walks: list[tuple[Project, Walk]]) -> None:
        self._tried = sum((walk.tried for _, walk in walks), self._tried)
        self.iterations = self._tried.total()
        walks.sort(key=lambda pair: pair[1].change)
        for part, walk in walks:
            if walk.best is not None:
                self._note(merged(self._project, [(grafts_between(part.plan, walk.best), 0)]))
        # The better lane may go uphill, as it did on its own; the other only adds what does no harm.
        leeways = max(walks[0][1].change, 0), 0.1
        results = [(grafts_between(p.plan, w.last), most) for (p, w), most in zip(walks, leeways, strict=False)]
        self._note(merged(self._project, results), go_on=True)

    def _note(self, project: Project, *, go_on: bool = False) -> None:
        before = self.gallery.score
        self.gallery.offer(project)
        if self.gallery.score[:2] < before[:2]:
            self._gained_at = self.iterations
        if go_on:
            self._project = project
