"""One lane's run of taking a few trains out and putting them back."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from random import Random
from typing import NamedTuple

from shuntbench.checking.checker import check
from shuntbench.jobs.control import Control
from shuntbench.model.plan import Plan
from shuntbench.model.project import Project
from shuntbench.model.station import Use
from shuntbench.routing.proposals import Stop, without_collecting
from shuntbench.solvers.plan_all.blockers import clashes_of_ideal
from shuntbench.solvers.plan_all.choosing import InsertionParams
from shuntbench.solvers.plan_all.neighbours import Neighbourhood, Neighbours, RemovalReason
from shuntbench.solvers.plan_all.placing import Placing
from shuntbench.solvers.plan_all.score import FAULT, score_of
from shuntbench.solvers.plan_all.search_scope import SearchScope
from shuntbench.solvers.plan_all.ties import taken_out
from shuntbench.stays.effort import PATIENT, Limits

_HEAT = 0.15
"""In moves. A plan with one move more is taken about once in 800 times, one with a few more reversals often."""
_REPAIR_HEAT = 1.0
"""While something is unplanned, it matters more to get about than to keep the moves down."""
_LESSER_AIMS = 0.3
"""What a few trains may gain on reversals and distance, in moves."""
_WORK = 25_000
"""A leg ends after so many of the router's labels, or their like, so that both lanes end at about the same time."""
_LAST_RESORT = Limits(route=450, journey=4_000, search=8_000, patience=4)
_HOUR = 3600


@dataclass(frozen=True)
class AnnealingTask:
    """`tried` counts how often each choice has been drawn, so that hopeless ones are drawn less and less."""

    scope: SearchScope
    tried: Counter[object]
    seed: int
    iterations: int


class AnnealingResult(NamedTuple):
    """`change` is in energy, up to the `last` plan. `best` is None unless a plan on the way beat both ends."""

    last: Plan
    best: Plan | None
    change: float
    tried: Counter[object]


@without_collecting()
def walk(project: Project, leg: AnnealingTask, control: Control) -> AnnealingResult:
    walker, best = _Walker(project, leg, control.is_over), project
    in_trouble = walker.neighbours.has_troubles
    while walker.tried.total() < leg.iterations and walker.work < _WORK and not control.is_over():
        walker.step()
        best = min(best, walker.project, key=score_of)
        if in_trouble and not walker.neighbours.has_troubles:
            break
    last, is_new = walker.project, best is not project and best is not walker.project
    change = score_of(last).energy - score_of(project).energy
    return AnnealingResult(last.plan, best.plan if is_new else None, change, walker.tried)


class _Walker:
    def __init__(self, project: Project, leg: AnnealingTask, stop: Stop) -> None:
        self._leg, self._stop, self._rng = leg, stop, Random(leg.seed)
        self.project, self.work = project, 0
        self.tried: Counter[object] = Counter()
        self.neighbours = Neighbours(project, leg.scope)
        self._checking = 50 + len(project.timetable.arrivals) // 2 + 2 * len(project.plan.moves)

    def step(self) -> None:
        choice = self.neighbours.draw(self._rng, self._leg.tried + self.tried)
        self.tried[choice and choice.key] += 1
        if choice and choice.probes:
            choice = self._with_blockers(choice)
        if choice and (changed := self._attempt(choice)):
            self.project, self.neighbours = changed, Neighbours(changed, self._leg.scope)

    def _placed(
        self,
        choice: Neighbourhood,
        rest: Project,
        freed: frozenset[str],
        params: InsertionParams,
        acceptance_threshold: float,
    ) -> Project | None:
        """`rest` is a plan without the `freed` units."""
        project, report = self.project, check(self.project)
        moves = sum(not freed.isdisjoint(move.units) for move in project.plan.moves)
        moves -= sum(not freed.isdisjoint(move.units) for move in rest.plan.moves)
        waiting = sum(not freed.isdisjoint(task.units) for task in report.open_tasks)
        credit = FAULT * (max(waiting, 1) + 0.2 if choice.why is RemovalReason.TROUBLE else waiting)
        undone = (d for d in project.departures_of(freed) if d.train in report.departed - check(rest).departed)
        departures = {d.train for d in undone if d.leaves and not (d.fixed and all(d.fixed))}
        placing = Placing(rest, freed, self._leg.scope.savings, params, self._rng, self._stop, choice.aim)
        placed = placing.placed(moves + credit + acceptance_threshold, departures)
        self.work += placing.work + self._checking * (2 if placed else 1)
        return placed

    def _with_blockers(self, choice: Neighbourhood) -> Neighbourhood | None:
        """With the trains that would have to make way. None if it would gain nothing even so."""
        held = self._leg.scope.held
        plan, freed = taken_out(self.project, choice.units, held, choice.tails)
        params = replace(self._params(choice), leave_room=False, settles=False)
        acceptance_threshold = 0 if choice.why is RemovalReason.TROUBLE else -1
        clashes = clashes_of_ideal(
            self.project.with_plan(plan),
            freed,
            held,
            lambda bare: self._placed(choice, bare, freed, params, acceptance_threshold),
        )
        self.work += self._checking
        return None if clashes is None else self.neighbours.including(self._rng, choice, clashes)

    def _attempt(self, choice: Neighbourhood) -> Project | None:
        """The plan with these trains placed anew, if it is good enough to go on from."""
        project = self.project
        plan, freed = taken_out(project, choice.units, self._leg.scope.held, choice.tails)
        acceptance_threshold = -(_HEAT + _REPAIR_HEAT * choice.retry_weight) * math.log(1 - self._rng.random())
        changed = self._placed(
            choice, project.with_plan(plan), freed, self._params(choice), acceptance_threshold + _LESSER_AIMS
        )
        if changed is None or self._stop() or check(changed).objections_since(check(project)):
            return None
        return changed if score_of(changed).energy <= score_of(project).energy + acceptance_threshold else None

    def _params(self, choice: Neighbourhood) -> InsertionParams:
        rng, station, repairs = self._rng, self.project.station, choice.why is RemovalReason.TROUBLE
        avoided_tracks: set[str] = set()
        if rng.random() < 0.5:
            avoided_tracks.update(track for facility in station.facilities for track in facility.tracks)
        if rng.random() < 0.3:
            used = [move.destination for move in self.project.plan.moves if move.units[0] in choice.units]
            avoided_tracks.update(track for track in used if station[track].use is Use.SIDING and rng.random() < 0.5)
        route = 100 if repairs else rng.choice((60, 120, 120, 400))
        limits = Limits(route, max(1_500, 8 * route), max(3_000, 12 * route), 3, spare_moves=2 if repairs else 1)
        last_resort = PATIENT if rng.random() > 0.2 + choice.retry_weight > 0.25 else _LAST_RESORT
        return InsertionParams(
            limits,
            last_resort if repairs else None,
            noise=rng.choice((0.35, 0.9, 2)),
            disorder=rng.choice((0, 4 * _HOUR, 100 * _HOUR)),
            leave_room=rng.random() < 0.8,
            sharing=0.3 if repairs else 0.8,
            settles=repairs and rng.random() > choice.retry_weight,
            avoided_tracks=frozenset(avoided_tracks),
        )
