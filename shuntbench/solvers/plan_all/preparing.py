"""Things that are done to loose trains at random, before their departures are chosen.

An insertion only looks at the units of its own departure. So it would never couple two trains for a shared move, or
take one out of another's way, and this is how such plans come about.
"""

from __future__ import annotations

from collections.abc import Container
from itertools import pairwise

from shuntbench.model.clock import DAY
from shuntbench.solvers.plan_all.costs import HOUR
from shuntbench.solvers.plan_all.dispatching import Dispatcher
from shuntbench.solvers.plan_all.journeys import MOVE_TIME, JourneySearch
from shuntbench.solvers.plan_all.moving import Moving, TrackGoal
from shuntbench.solvers.plan_all.records import YardTrain


class Preparing:
    """The `bound` units have no choice of their departure."""

    def __init__(self, dispatcher: Dispatcher, moving: Moving, journeys: JourneySearch, bound: Container[str]) -> None:
        self._dispatcher, self._moving, self._journeys, self._bound = dispatcher, moving, journeys, bound
        self._schedule, self._rng = dispatcher.schedule, dispatcher.rng

    def couple_arrivals(self) -> None:
        """Two trains that stand on one platform may leave it as one."""
        loose = (train for train in self._schedule.loose if not (train.track.is_siding or train.made_by))
        waiting = [train for train in loose if not any(unit in self._bound for unit in train.units)]
        for one, two in pairwise(sorted(waiting, key=lambda train: (train.track.name, train.ready))):
            can_wait = one.track.may_stand and two.ready - one.came < one.track.local.longest_stand
            if one.track is two.track and one.next is None and can_wait and self._rng.random() < 0.7:
                self._couple(one, two)

    def _couple(self, one: YardTrain, two: YardTrain) -> YardTrain | None:
        row = sorted((one, two), key=lambda train: train.places[0].rank or (0, 0))
        return self._dispatcher.couple(row, max(one.ready, two.ready) + HOUR)

    def shunt_at_random(self, moves: int) -> None:
        """Each move is of a train or a part of one, which may first be coupled to a neighbour."""
        rng, loose = self._rng, self._schedule.loose
        for _ in range(moves if loose else 0):
            train = min(rng.choices(list(loose), k=2), key=lambda train: train.ready)
            neighbours = [other for other in loose if other.track is train.track and other is not train]
            if len(train.units) > 1 and rng.random() < 0.6:
                size = rng.randrange(1, len(train.units))
                parts = self._dispatcher.split(train, (size, len(train.units) - size), train.ready + HOUR)
                train = rng.choice(parts or (train,))
            if neighbours and rng.random() < 0.5:
                train = self._couple(train, rng.choice(neighbours)) or train
            self._move(train)

    def _move(self, train: YardTrain) -> None:
        rng, length = self._rng, train.consist.profile.length
        reachable = self._journeys.estimates(train.track, train.consist)
        taken = [other.track for other in self._schedule.loose if other.track in reachable]
        tracks = [t for t in (*reachable, *taken) if t.may_stand and self._dispatcher.may_park(train.units, t)]
        if tracks:
            # It goes at once, or else after some other train has come or gone.
            times = [t.departure.time for t in self._schedule.open] + [other.ready for other in self._schedule.loose]
            since = max(train.ready, rng.choice(times)) if rng.random() < 0.5 else train.ready
            goal = TrackGoal(rng.choice(tracks), length, since, since + DAY // 4, since + DAY // 4)
            goal.entries = dict.fromkeys(goal.track.sides, ())
            side = rng.choice(goal.track.sides)
            goal.entries[side] = goal.track.entries(side, length, since, since + 3 * MOVE_TIME, None)
            self._moving.move(train, self._dispatcher.stay(train, goal.done_by), goal)
