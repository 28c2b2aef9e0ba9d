"""Brings a piece of a train to its goal, depth first: by way of its services, and perhaps of a track to wait on."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from math import inf
from operator import attrgetter
from typing import NamedTuple

from shuntbench.model.clock import FOREVER
from shuntbench.model.fleet import Need, left_after
from shuntbench.model.plan import Units
from shuntbench.solvers.plan_all.costs import HOUR
from shuntbench.solvers.plan_all.dispatching import Dispatcher
from shuntbench.solvers.plan_all.moving import Moving, TrackGoal
from shuntbench.solvers.plan_all.records import Consist, Due, YardTrain
from shuntbench.solvers.plan_all.tracks import Span, StandWindow, TrackState

_STOPS, _PATIENT_STOPS = 3, 6
"""The tracks that are tried for a service, and for a wait."""
_MAKING_WAY = 0.2
_WAITING_FIRST = 0.6
_DEFERRING, _DEFERRAL = 0.5, 10 * HOUR
"""The chance that a train which waits for its services puts them off, and by how long at most."""
_ORDER = attrgetter("order")
_CLASS = 60
"""Trains within so many metres of each other share their estimates."""
MOVE_TIME = 600
"""About the seconds that a move takes, with the least stand after it."""


class PieceJourney(NamedTuple):
    """The `units` are to reach the goal as a train of these `subtypes`.

    The rest of their train is split off at once, or else is `carried` along. With `all_served` it gets its services
    on the way too. No more is tried once the plan costs `limit`.
    """

    units: Units
    subtypes: tuple[str, ...]
    goal: TrackGoal
    carried: bool
    all_served: bool
    limit: float


class _Stop(NamedTuple):
    """Where to go next, whether the train must be turned on the way, and whether it only waits there."""

    goal: TrackGoal
    turns: bool | None = None
    waits: int = 0
    served_from: int = -FOREVER


class JourneySearch:
    def __init__(self, dispatcher: Dispatcher, moving: Moving) -> None:
        self._dispatcher, self._moving, self._schedule = dispatcher, moving, dispatcher.schedule
        self._instance, self._rng = self._schedule.instance, dispatcher.rng
        self._estimates: dict[tuple[TrackState, Consist, tuple[str, ...]], dict[TrackState, float]] = {}
        self._service_tracks = [track for track in self._instance.tracks.values() if track.facilities]

    def forget(self) -> None:
        """After the aims have changed."""
        self._estimates.clear()

    def estimates(
        self, origin: TrackState, consist: Consist, services: tuple[str, ...] = ()
    ) -> dict[TrackState, float]:
        """The cost of the moves to each track on the empty station, by way of these services in any order."""
        if (known := self._estimates.get(key := (origin, consist, services))) is None:
            length, tracks = consist.profile.length, self._instance.tracks
            if left := tuple(name for name in services if name not in origin.facilities):
                known = {}
                for stop, first in self.estimates(origin, consist).items():
                    if any(name in stop.facilities for name in left):
                        rest = tuple(name for name in left if name not in stop.facilities)
                        for track, more in self.estimates(stop, consist, rest).items():
                            known[track] = min(known.get(track, inf), first + more)
            else:
                table, costs = consist.tables[0], self._schedule.costs
                near = table.nearness(origin.name, table.length_class(length // _CLASS * _CLASS))
                known = {t: costs.of_driving(*near[n]) for n, t in tracks.items() if n in near and length <= t.room}
                known[origin] = 0
            self._estimates[key] = known
        return known

    def owed(self, train: YardTrain, units: Units) -> list[Due]:
        optional = self._dispatcher.params.optional
        return [one for one in train.due if one.unit in units and (optional or not one.optional)]

    def services(self, train: YardTrain, units: Units) -> tuple[str, ...]:
        return tuple(sorted({one.need.service for one in self.owed(train, units)})) if train.due else ()

    def least_cost(self, train: YardTrain, units: Units, track: TrackState) -> float:
        """Of at least one more move, and of all that these units need to be served and to reach a track."""
        if change := self._schedule.costs.change:
            return 1 - change / 2
        consist = self._instance.routes.consist(train.subtypes_of(units))
        return max(self.estimates(train.track, consist, self.services(train, units)).get(track, 1), 1)

    def bring(
        self,
        train: YardTrain,
        journey: PieceJourney,
        waits: int,
        seen: tuple[TrackState, ...] = (),
        for_service: bool = False,
        since: int = -FOREVER,
    ) -> YardTrain | None:
        """The piece as a train of its own on the goal's track. It may wait on so many other tracks on the way.

        A train that has come `for_service` and cannot get it goes no further. It is not served before `since`.
        """
        schedule, goal = self._schedule, journey.goal
        mark, is_there = schedule.mark(), train.track is goal.track
        makes_way = is_there and not seen and waits and self._rng.random() < _MAKING_WAY
        if (
            is_there
            and not makes_way
            and (there := self._parted_and_served(train, journey))
            and self._is_done(there, journey)
        ):
            return there
        schedule.undo(mark)
        if schedule.cost + self.least_cost(train, journey.units, goal.track) > journey.limit:
            return None
        if is_there and seen and not (train.due or waits):
            return None
        parts_here = not journey.carried or (bool(seen) and self._rng.random() < 0.3)
        ready = self._parted_and_served(train, journey) if parts_here else self._served(train, journey)
        if ready and not (for_service and len(ready.due) == len(train.due)):
            stay, before = self._dispatcher.stay(ready, goal.done_by), schedule.mark()
            for stop, turns, waited, then in self._stops(ready, stay, journey, waits, seen, since):
                if (
                    not schedule.costs.change
                    and self._by_way_of(ready, stop.track, journey) > journey.limit - before.cost
                ):
                    continue
                moved, passed = self._moving.move(ready, stay, stop, turns), (*seen, ready.track)
                if moved and (there := self.bring(moved, journey, waits - waited, passed, not waited, then)):
                    return there
                schedule.undo(before)
                if self._dispatcher.params.probes <= 0:
                    break
        schedule.undo(mark)
        return None

    def _by_way_of(self, train: YardTrain, stop: TrackState, journey: PieceJourney) -> float:
        onward = self.estimates(
            stop, self._instance.routes.consist(journey.subtypes), self.services(train, journey.units)
        )
        return self.estimates(train.track, train.consist).get(stop, 1) + onward.get(journey.goal.track, 1)

    def _is_done(self, train: YardTrain, journey: PieceJourney) -> bool:
        goal = journey.goal
        if train.subtypes != journey.subtypes or not goal.admits(train) or self.owed(train, train.units):
            return False
        return self._dispatcher.stay(train, goal.leaves).deadline >= goal.leaves - goal.departs

    def _served(self, train: YardTrain, journey: PieceJourney) -> YardTrain:
        """With all that it can get here."""
        for name in self._dispatcher.services_here(train) if train.due and train.track.facilities else ():
            if not (served := self._dispatcher.serve(train, name, journey.goal.done_by)):
                break
            train = served
        return train

    def _parted_and_served(self, train: YardTrain, journey: PieceJourney) -> YardTrain | None:
        size = len(journey.units)
        if len(train.units) == size:
            return self._served(train, journey)
        is_due = any(one.need.service in train.track.facilities for one in self.owed(train, journey.units))
        if is_due and not (self._dispatcher.project.rules.services_in_turn and self._rng.random() < 0.7):
            train = self._served(train, journey)
        first = min(train.units.index(journey.units[0]), train.units.index(journey.units[-1]))
        sizes = [n for n in (first, size, len(train.units) - first - size) if n]
        parts = self._dispatcher.split(train, sizes, journey.goal.done_by)
        return self._served(parts[first > 0], journey) if parts else None

    def _stops(
        self,
        train: YardTrain,
        stay: StandWindow,
        journey: PieceJourney,
        waits: int,
        seen: tuple[TrackState, ...],
        since: int,
    ) -> Iterator[_Stop]:
        """Sometimes a train waits though it could go on, since only that leaves the way free for another."""
        goal, owed = journey.goal, self.owed(train, train.units if journey.all_served else journey.units)
        needs = [one.need for one in owed]
        waiting = self._waiting_stops(train, stay, goal, needs, seen) if waits else iter(())
        if self._rng.random() < (_WAITING_FIRST if needs and not train.track.is_siding else _MAKING_WAY):
            yield from waiting
        is_there = train.track is goal.track
        may_come = goal.departs or self._dispatcher.may_park(train.units, goal.track, for_service=True)
        if may_come and not (needs and left_after(needs, goal.track.facilities)) and (waits or not is_there):
            yield _Stop(self._approach(train, stay, goal, owed, since), self._must_turn(train, journey), is_there)
        if needs:
            yield from self._service_stops(train, stay, goal, needs, waits, since)
        yield from waiting

    def services_ahead(self, train: YardTrain, needs: list[Need], since: int, until: int) -> dict[TrackState, Span]:
        """The other tracks on which a train can get some of these services, and when at the earliest."""
        near, since, found = self.estimates(train.track, train.consist), max(since, train.ready + MOVE_TIME // 2), {}
        for track in self._service_tracks:
            is_useful = track is not train.track and track in near
            if is_useful and len(left_after(needs, track.facilities)) < len(needs):
                name = min((need for need in needs if need.service in track.facilities), key=_ORDER).service
                may_come = self._dispatcher.may_park(train.units, track, for_service=True)
                if may_come and (span := self._dispatcher.first_service(train, track, name, since, until)):
                    found[track] = span
        return found

    def _service_stops(
        self, train: YardTrain, stay: StandWindow, goal: TrackGoal, needs: list[Need], waits: int, since: int
    ) -> Iterator[_Stop]:
        ahead, length = self.services_ahead(train, needs, since, goal.done_by), train.consist.profile.length
        useful = [track for track in ahead if track is not goal.track or left_after(needs, track.facilities)]
        for track in self._ranked(train, useful, self.estimates(goal.track, train.consist), goal):
            (start, end), is_last = ahead[track], not left_after(needs, {*track.facilities, *goal.track.facilities})
            until = max(end + MOVE_TIME // 2, self._opens(goal) if is_last and not waits else 0)
            first = _setting_out(train, stay, start)
            if can_enter(track, length, first, stay.deadline + MOVE_TIME, until):
                yield _Stop(TrackGoal(track, length, first, goal.done_by - (end - start), until))

    def _waiting_stops(
        self, train: YardTrain, stay: StandWindow, goal: TrackGoal, needs: list[Need], seen: tuple[TrackState, ...]
    ) -> Iterator[_Stop]:
        near, params = self.estimates(train.track, train.consist), self._dispatcher.params
        onward = self.estimates(goal.track, train.consist, tuple(sorted({need.service for need in needs})))
        # A train may also wait only for a while, on a track that is taken later.
        is_brief = needs or (params.patient and self._rng.random() < 0.3)
        until, since = max(train.ready + MOVE_TIME // 2, 0 if is_brief else self._opens(goal)), -FOREVER
        if needs:
            # Drivers and cleaners who are short in the evening may be idle at night.
            spare = min(goal.done_by - train.ready - 2 * sum(need.duration + MOVE_TIME for need in needs), _DEFERRAL)
            since = until + MOVE_TIME + round(max(spare, 0) * self._rng.random() * (self._rng.random() < _DEFERRING))
            if starts := [start for start, _ in self.services_ahead(train, needs, since, goal.done_by).values()]:
                until = min(starts) - MOVE_TIME
        parking = [
            track
            for track in self._instance.parking
            if track in near and track in onward and track is not train.track and (track is not goal.track or needs)
            if (track not in seen or params.patient) and self._dispatcher.may_park(train.units, track)
        ]
        for track in self._ranked(train, parking, onward, goal, until, min(stay.deadline, goal.done_by) + MOVE_TIME):
            yield _Stop(
                TrackGoal(track, train.consist.profile.length, train.ready, goal.done_by, until), None, 1, since
            )

    def _approach(self, train: YardTrain, stay: StandWindow, goal: TrackGoal, owed: list[Due], since: int) -> TrackGoal:
        """The goal, with time for what is still to be done there."""
        length, work = train.consist.profile.length, max((one.need.duration for one in owed), default=0)
        is_carrying = length > goal.length
        if not (work or is_carrying):
            return goal
        work += train.consist.split_time * is_carrying
        whole = replace(goal, done_by=goal.done_by - work, late=goal.late and not owed, entries={})
        whole.since = max(goal.since, _setting_out(train, stay, since))
        # What is left over needs its room too, unless it goes on soon.
        if is_carrying and self._rng.random() < 0.8:
            whole.length = length
        return whole

    @staticmethod
    def _must_turn(train: YardTrain, journey: PieceJourney) -> bool | None:
        if journey.subtypes == journey.subtypes[::-1]:
            return None
        return train.units.index(journey.units[0]) > train.units.index(journey.units[-1])

    def _opens(self, goal: TrackGoal) -> int:
        """About when a train can first set out for the goal."""
        times = [entries[0][0] for side in goal.track.sides if (entries := self._moving.entries(goal, side))]
        first = min(times, default=FOREVER)
        return (max(first, goal.done_by - MOVE_TIME) if goal.late and goal.leaves < FOREVER else first) - MOVE_TIME // 2

    def _ranked(
        self,
        train: YardTrain,
        tracks: list[TrackState],
        onward: dict[TrackState, float],
        goal: TrackGoal,
        until: int = 0,
        last: int = FOREVER,
    ) -> Iterator[TrackState]:
        """The few cheapest, of those that the train can enter by `last` and stay on `until` then."""
        params, costs, random = self._dispatcher.params, self._schedule.costs, self._rng.random
        length, since, left = train.consist.profile.length, train.ready, _PATIENT_STOPS if params.patient else _STOPS

        blocked, near = self._moving.blocked, self.estimates(train.track, train.consist)

        def cost(track: TrackState) -> float:
            standing = costs.of_standing(track, since, max(until, min(goal.done_by, since + HOUR)))
            like = costs.change and costs.change * costs.likeness.of_track(train.units[0], track.name)
            like += params.cost_of_parking(track, since, until) if until else 0
            like += blocked[train.track].get(track, 0) + blocked[track].get(goal.track, 0) + track.hindering
            return near[track] + onward.get(track, 2) + standing + like + (params.noise + 0.02) * random()

        for track in sorted(tracks, key=cost):
            if not until or can_enter(track, length, since, last, until):
                yield track
                if not (left := left - 1):
                    return


def _setting_out(train: YardTrain, stay: StandWindow, start: int) -> int:
    """From when a train may come for a service. It leaves a siding just in time, and any other track at once."""
    return max(train.ready, min(start, stay.deadline) - 2 * MOVE_TIME) if train.track.is_siding else train.ready


def can_enter(track: TrackState, length: float, first: int, last: int, until: int) -> bool:
    """Whether a train can come in between two times and stay until a third, as far as the track itself tells."""
    if until - last > track.local.longest_stand:
        return False
    way_out = track.sides[0] if len(track.sides) == 1 and until < FOREVER else None
    for side in track.sides:
        if (entries := track.entries(side, length, first, until, way_out)) and entries[0][0] <= last:
            return True
    return False
