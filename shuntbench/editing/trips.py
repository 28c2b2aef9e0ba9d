"""Gives one move a route and a time: free ones if there are any, and else the shortest, for the checker to flag."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from shuntbench.checking.occupancy import LooseTrain
from shuntbench.model.clock import FOREVER
from shuntbench.model.errors import InputError
from shuntbench.model.plan import Move, Units
from shuntbench.model.station import Side
from shuntbench.model.timing import Entry, TrainProfile, least_stay
from shuntbench.routing.availability import Availability
from shuntbench.routing.berths import Berth, berth_of, openings
from shuntbench.routing.obstacles import no_route
from shuntbench.routing.router import Router
from shuntbench.routing.traffic import Traffic
from shuntbench.routing.ways import ANY_EXIT, ANY_GATE, LONGEST_MOVE, Gate, Way
from shuntbench.routing.windows import Windows, clip, nearest, union, window
from shuntbench.stays.activities import exits_of, ready_to_leave

_SLACKS = (15 * 60, 2 * 3600)
"""A time near the one asked for is worth a longer route, so the near times are searched first."""
_LABELS = 120
"""For each search, so that a drag gets its answer within a frame."""


class TimeChoice(Enum):
    """How a move's time may differ from the one asked for."""

    NEAR = auto()
    EXACT = auto()
    LATER = auto()
    EARLIER = auto()
    JUST_IN_TIME = auto()


@dataclass(frozen=True)
class UnroutedMove:
    """A move that is still to be routed, from wherever its train is by then. It may replace the move `like`."""

    units: Units
    destination: str
    start: int
    timing: TimeChoice = TimeChoice.NEAR
    like: Move | None = None

    @classmethod
    def instead_of(cls, move: Move, timing: TimeChoice = TimeChoice.NEAR) -> UnroutedMove:
        return cls(move.units, move.destination, move.start, timing, move)


class Onward(NamedTuple):
    """What follows a trip: `work` seconds of work, and leaving by `side` at `until`, `shunted` or as a departure.

    The train should come in as `subtypes`. It `couples` if its place in the row decides the order of a coupled train.
    """

    until: int = FOREVER
    side: Side | None = None
    shunted: bool = True
    work: int = 0
    subtypes: tuple[str, ...] | None = None
    couples: bool = False


class MoveSearch:
    """Finds the route and time of one move."""

    def __init__(
        self, availability: Availability, train: LooseTrain, trip: UnroutedMove, onward: Onward, *, may_wait: bool
    ) -> None:
        self._availability, self._train, self._trip, self._onward, self._may_wait = (
            availability,
            train,
            trip,
            onward,
            may_wait,
        )
        self._project = project = availability.project
        self._profile = project.profile(train.units)
        traffic = Traffic(availability, train.units, project.departure_of.get(train.units[0]))
        self._router = Router(project, self._profile, frozenset(), traffic)
        leaving = (departure for departure in project.departures_of(train.units) if departure.track == train.track)
        self._taken_by = min(leaving, key=lambda departure: departure.time, default=None)
        given, wanted = project.composition(train.units), onward.subtypes
        can_turn = self._router.reach.network.can_turn_trains and given != given[::-1]
        self._turned = given != wanted if can_turn and wanted in (given, given[::-1]) else None

    def move(self) -> Move:
        plain, trip = self._plain_way(), self._trip
        station = self._project.station
        ready = ready_to_leave(self._project, self._train, station.side(plain.route[0], plain.route[1]))
        first, last = (end - plain.duration for end in self._ends(station.side(trip.destination, plain.route[-2])))
        start = last if trip.timing is TimeChoice.JUST_IN_TIME else max(first, min(trip.start, last))
        start = trip.start if trip.timing is TimeChoice.EXACT else max(start, ready) if self._may_wait else ready
        for slack in (0,) if trip.timing is TimeChoice.EXACT else _SLACKS:
            first = start + 1 if trip.timing is TimeChoice.LATER else start - slack
            last = start - 1 if trip.timing is TimeChoice.EARLIER else start + slack
            if way := self._free_way(first, min(last, self._taken_by.time - 1) if self._taken_by else last):
                return Move(self._train.units, self._router.steps(way, _on_the_minute(way.starts, start)))
        if self._taken_by and start >= self._taken_by.time:
            name, leaves = self._project.train_name(trip.units), self._taken_by
            raise InputError(
                f"{name} leaves as {leaves.train} at {self._project.show_time(leaves.time)}, before it could be moved"
            )
        return Move(self._train.units, self._router.steps(plain, start))

    def _old_route(self) -> tuple[str, ...] | None:
        like = self._trip.like
        return like.route if like and (like.track, like.destination) == self._ends_of_route() else None

    def _ends_of_route(self) -> tuple[str, str]:
        return self._train.track, self._trip.destination

    def _plain_way(self) -> Way:
        """On the empty station. A train that is too long to reverse, or lacks catenary, gets a route all the same."""
        project, (origin, destination) = self._project, self._ends_of_route()
        empty = Router(project, self._profile, frozenset())
        if (old := self._old_route()) and (way := empty.along(old, ANY_EXIT, ANY_GATE)):
            return way
        for turned in dict.fromkeys((self._turned, None)):
            if way := empty.best(origin, ANY_EXIT, destination, ANY_GATE, turned):
                return way
        if way := Router(project, TrainProfile(0, False, 0), frozenset()).best(origin, ANY_EXIT, destination, ANY_GATE):
            return way._replace(duration=self._router.steps(way, 0)[-1].leave)
        raise InputError(no_route(project, self._profile, frozenset(), origin, destination) or "")

    def _free_way(self, first: int, last: int) -> Way | None:
        exits, gates, router = self._exits(first, last), self._gates(first, last + LONGEST_MOVE // 3), self._router
        if (old := self._old_route()) and (way := router.along(old, exits, gates)):
            return way
        return router.best(self._train.track, exits, self._trip.destination, gates, self._turned, _LABELS)

    def _exits(self, first: int, last: int) -> dict[Side, Windows]:
        train = self._train
        sides = [side for side in Side if self._router.reach.way_out(train.track, side)]
        berth = berth_of(self._availability, train, given=True)
        free = exits_of(self._project, train, berth, FOREVER, waits=self._may_wait)
        free = {side: free[side] for side in sides if side in free}
        soonest = {side: ready_to_leave(self._project, train, side) for side in sides}
        ready = {side: window(time, FOREVER if self._may_wait else time) for side, time in soonest.items()}
        # A train that can never get out has a conflict anyway, and a free route at least adds no second one.
        usable = free or ready
        return {side: clip(times, first, last) for side, times in usable.items()}

    def _ends(self, side: Side) -> tuple[int, int]:
        """The span in which the train must be wholly in, if it comes by this side."""
        project, onward = self._project, self._onward
        leaves = onward.side or (side if onward.shunted else None)
        wait = least_stay(project.rules, self._profile, Entry(side, 0, True), leaves, onward.shunted)
        local, departs = project.local_rules[self._trip.destination], onward.side and not onward.shunted
        last = onward.until - max(wait, onward.work + (local.preparation_time if departs else 0))
        exactly = not (project.allows_standing(self._trip.destination) or onward.work or onward.until == FOREVER)
        first = onward.until - local.longest_stand if local.limits_stands and onward.until < FOREVER else -FOREVER
        return last if exactly else min(first, last), last

    def _lasts(self, berth: Berth) -> bool:
        onward, network = self._onward, self._router.reach.network
        if onward.until == FOREVER or not (onward.shunted or onward.side):
            return berth.deadline >= FOREVER
        sides = [onward.side] if onward.side else [side for side in Side if network.way_out(berth.track, side)]
        return any(clip(berth.exits(side), onward.until - 1, onward.until - 1) for side in sides)

    def _gates(self, first: int, last: int) -> dict[Side, Gate]:
        track, like, station = self._trip.destination, self._trip.like, self._project.station
        sides = [side for side in Side if self._router.reach.network.way_out(track, side)]
        if like and self._onward.couples and (side := station.side(like.destination, like.route[-2])) in sides:
            # Coming in by the other side would change the order of the parts.
            sides = [side]
        ways_in = [o for side in sides for o in openings(self._availability, track, side, self._profile, first, last)]
        possible = [opening for opening in ways_in if opening.first <= opening.last]
        chosen = [opening for opening in possible if self._lasts(opening.berth)]
        # Near the time asked for only a berth that lasts will do, since a later one may.
        if not chosen and last - first < sum(_SLACKS) and self._trip.timing is not TimeChoice.EXACT:
            return {}
        entries = {side: union((o.first, o.last) for o in chosen or possible if o.side is side) for side in sides}
        return {side: Gate(entries[side] if possible else window(first, last), self._ends(side)) for side in sides}


def _on_the_minute(starts: Windows, wanted: int) -> int:
    start = nearest(starts, wanted)
    minutes = (minute for minute in (start // 60 * 60, start // 60 * 60 + 60) if clip(starts, minute, minute))
    return start if start == wanted and not start % 60 else min(minutes, key=lambda m: abs(m - wanted), default=start)
