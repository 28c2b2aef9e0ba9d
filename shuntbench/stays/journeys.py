"""The track-interval search: the best sequences of berths that take one train to its goal.

A best-first search by moves, then distance. Berths are the nodes. An edge is first queued at the cost that it has
on the empty station, and only gets a real timed route once it has come to the front.
"""

from __future__ import annotations

import heapq
import math
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import count

from shuntbench.checking.occupancy import LooseTrain, Stand
from shuntbench.model.clock import FOREVER
from shuntbench.model.intentions import PARKING_TIME
from shuntbench.model.memo import by_identity
from shuntbench.model.plan import Activity, Move
from shuntbench.model.station import Element, Side, Station, Use
from shuntbench.model.timing import turn_time
from shuntbench.routing.availability import Availability
from shuntbench.routing.berths import Berth, Opening, berth_of
from shuntbench.routing.router import Router
from shuntbench.routing.traffic import Traffic
from shuntbench.routing.ways import LONGEST_MOVE, Gate, Way
from shuntbench.routing.windows import Windows, clip, nearest, window
from shuntbench.stays.activities import after_move, exits_of, may_wait, served, stand_of
from shuntbench.stays.effort import Effort
from shuntbench.stays.goals import Meet, Park

_WAIT = 3600
"""A route is sought for an hour at a time: the first hour nearly always has one, and short windows are cheap."""
_SAME_TIME = 600
"""A berth is not reached again by a worse journey merely to be there less than this many seconds sooner."""


@dataclass(frozen=True)
class Journey:
    """What a train does up to the berth where it now stands. `stands` are those that it has left."""

    train: LooseTrain
    berth: Berth
    tracks: tuple[str, ...]
    activities: tuple[Activity, ...] = ()
    stands: tuple[Stand, ...] = ()
    distance: float = 0
    served_here: bool = False

    @property
    def moves(self) -> int:
        return len(self.tracks) - 1


@by_identity(2)
def _stopping_places(station: Station) -> list[Element]:
    return [t for t in station.tracks if t.use in (Use.PLATFORM, Use.SIDING) or station.services_on(t.name)]


class JourneySearch:
    def __init__(
        self,
        availability: Availability,
        train: LooseTrain,
        goal: Park | Meet,
        effort: Effort,
        departure: str | None = None,
    ) -> None:
        self.availability = availability = availability.releasing(train.units)
        self.project = project = availability.project
        self.goal, self._effort = goal, effort
        self.profile, self._avoided_tracks = project.profile(train.units), effort.avoids(train.units)
        self.router = Router(project, self.profile, effort.blocked, Traffic(availability, train.units, departure))
        berth = berth_of(availability, train, given=True)
        if not project.plan.may_stand(train.units, train.track, for_service=self._offers(train.track, train)):
            berth = berth._replace(deadline=min(berth.deadline, train.ready + PARKING_TIME))
        self.start = Journey(train, berth, (train.track,))
        self._queue: list[tuple[int, float, int, Journey | Callable[[], None]]] = []
        self._order = count(0, -1)
        self._reached: dict[object, list[Journey]] = {}
        self._failures: Counter[object] = Counter()
        self._found: set[tuple[str, ...]] = set()
        self._wanted = self._most_moves = 0
        self._detours: dict[tuple[str, str], tuple[int, float]] = {}

    @cached_property
    def gates(self) -> dict[Side, Gate]:
        assert isinstance(self.goal, Meet)
        goal, train = self.goal, self.start.train
        welcome = self.project.plan.may_stand(train.units, goal.track)
        return goal.gates(
            self.availability, self.profile, max(train.ready, -FOREVER if welcome else goal.until - PARKING_TIME)
        )

    def _offers(self, track: str, train: LooseTrain) -> bool:
        return not set(train.services_due).isdisjoint(self.project.station.services_on(track))

    @cached_property
    def _opens(self) -> int:
        """The earliest moment at which the last move could start."""
        if isinstance(self.goal, Park):
            return self.goal.until
        firsts = (max(gate.entries[0][0], gate.ends[0]) for gate in self.gates.values() if gate.entries)
        return min(firsts, default=FOREVER + LONGEST_MOVE) - LONGEST_MOVE // 3

    @cached_property
    def places(self) -> list[str]:
        """The tracks on which this train could stand between moves."""
        project, barred, train = self.project, self.router.reach.barred, self.start.train
        return [
            track.name
            for track in _stopping_places(project.station)
            if track.holds(self.profile.length)
            and track.name not in barred
            and project.plan.may_stand(train.units, track.name, for_service=self._offers(track.name, train))
        ]

    def least_moves(self) -> int:
        """The moves that no journey is expected to beat."""
        train = self.start.train
        start = self._served(self.start)[-1]
        if self._has_arrived(start):
            return 0
        moves, _ = self._ahead(train.track, start.train.services_due, start.berth)
        away_and_back = isinstance(self.goal, Meet) and self.goal.track == train.track
        return max(moves, 1 + away_and_back)

    def journeys(self, wanted: int, most_moves: int | None = None) -> Iterator[Journey]:
        """The best journey over each sequence of tracks, from the best on."""
        self._wanted = wanted
        self._most_moves = self.least_moves() + self._effort.limits.spare_moves if most_moves is None else most_moves
        if self.start.berth.deadline >= self.start.train.since:
            self._reach(self.start)
        effort = self._effort
        while self._queue and len(self._found) < wanted:
            item = heapq.heappop(self._queue)[-1]
            if not isinstance(item, Journey):
                if effort.within(self.router.labels, effort.limits.journey) and effort.may_go_on():
                    effort.spent += 1
                    item()
            elif item.tracks not in self._found:
                self._found.add(item.tracks)
                yield item

    def _push(self, moves: int, distance: float, item: Journey | Callable[[], None]) -> None:
        if moves <= self._most_moves and distance < math.inf:
            heapq.heappush(self._queue, (moves, round(distance, 3), next(self._order), item))

    def _to_goal(self, track: str) -> float:
        target = self.goal.track if isinstance(self.goal, Meet) else self.goal.towards
        return 0.0 if target is None else self.router.reach.distance(track, target)

    def _ahead(self, track: str, due: tuple[str, ...], berth: Berth | None) -> tuple[int, float]:
        """Least moves and distance from a track to the goal, with the services still `due`."""
        if due:
            if (track, due[0]) not in self._detours:
                self._detours[track, due[0]] = self._detour(track, due[0])
            return self._detours[track, due[0]]
        on_to_goal = int(isinstance(self.goal, Meet) and track != self.goal.track)
        return on_to_goal + (berth is not None and not self._lasts(berth)), self._to_goal(track)

    def _detour(self, track: str, service: str) -> tuple[int, float]:
        facilities, reach = self.project.station.facilities, self.router.reach
        hosts = [name for f in facilities if service in f.services for name in f.tracks if name in self.places]
        via = min((reach.distance(track, name) + self._to_goal(name) for name in hosts), default=math.inf)
        return 1 + int(isinstance(self.goal, Meet) and self.goal.track not in hosts), via

    def _lasts(self, berth: Berth) -> bool:
        """Whether the train could go straight to its goal from this berth, or stay in it."""
        goal = self.goal
        if berth.deadline < self._opens or isinstance(goal, Park) or berth.track == goal.track:
            return berth.deadline >= self._opens
        sides = (side for side in Side if self.router.reach.way_out(berth.track, side))
        return any(clip(berth.exits(side), self._opens, goal.by) for side in sides)

    def _serves(self, berth: Berth, train: LooseTrain, ready: int) -> bool:
        """Whether some service that is due fits into this berth."""
        there = Journey(replace(train, track=berth.track, ready=ready), berth, ())
        return len(self._served(there)) > 1

    def _has_arrived(self, journey: Journey) -> bool:
        project, goal, train = self.project, self.goal, journey.train
        if train.services_due:
            return False
        if isinstance(goal, Park):
            suits = project.station[train.track].use is not Use.PLATFORM or not journey.moves
            lasts = journey.berth.deadline >= max(goal.until, train.ready + goal.spare)
            return suits and lasts and project.allows_standing(train.track)
        if train.track != goal.track or project.composition(train.units) != goal.subtypes or train.ready > goal.by:
            return False
        first, last = goal.ends(project, train.entry)
        waits = journey.served_here or train.entry.side is None
        if not (train.entry.shunted or goal.shunted):
            if project.timetable.fixed_units.keys() >= set(train.units):
                waits = True
            else:
                last = min(last, goal.until - turn_time(project.rules, goal.profile, train.entry, goal.side))
        in_time = train.entry.time <= last and (first <= train.entry.time or waits)
        return in_time and goal.admits(journey.berth)

    def _served(self, journey: Journey) -> list[Journey]:
        """The journey as it is, and after each service that it can get where it stands."""
        results = [journey]
        for name in journey.train.services_due:
            if done := served(self.availability, results[-1].train, name, journey.berth.deadline):
                activities = (*results[-1].activities, done[0])
                results.append(replace(journey, train=done[1], activities=activities, served_here=True))
        return results

    def _reach(self, arrived: Journey) -> None:
        for journey in self._served(arrived):
            if journey.moves and not self.project.plan.may_stand(journey.train.units, journey.train.track):
                # It is here for a service only.
                deadline = min(journey.berth.deadline, journey.train.ready + PARKING_TIME)
                journey = replace(journey, berth=journey.berth._replace(deadline=deadline))
            train, moves, distance = journey.train, journey.moves, journey.distance
            if self._has_arrived(journey):
                self._push(moves, distance + self._to_goal(train.track), journey)
                if moves:
                    continue
            if isinstance(self.goal, Meet) and not train.services_due and self._lasts(journey.berth):
                self._push(moves + 1, distance + self._to_goal(train.track), partial(self._finish, journey))
            more, further = self._ahead(train.track, train.services_due, None)
            if not train.services_due:
                more = 1 + isinstance(self.goal, Meet)
            self._push(moves + more, distance + further, partial(self._look_around, journey))

    def exits(self, journey: Journey) -> dict[Side, Windows]:
        project, train = self.project, journey.train
        goal, waits = self.goal, may_wait(project, train, served=journey.served_here)
        last = goal.by if isinstance(goal, Meet) else max(project.timetable.end, train.ready) + 3 * LONGEST_MOVE
        exits = exits_of(project, train, journey.berth, last, waits=waits)
        return {side: times for side, times in exits.items() if self.router.reach.way_out(train.track, side)}

    def _look_around(self, journey: Journey) -> None:
        train, goal, exits = journey.train, self.goal, self.exits(journey)
        all_due = train.services_due
        for track in self.places if exits else ():
            offered = self.project.station.services_on(track)
            due = train.due_after(offered) if offered else all_due
            serves = due != all_due
            wanted_last = isinstance(goal, Meet) and track == goal.track
            parks = self.project.is_for_parking(track) and not wanted_last and track not in self._avoided_tracks
            if track != train.track and (serves or (parks and not self._is_short_stop(track))):
                more, further = self._ahead(track, due, None)
                distance = journey.distance + self.router.reach.distance(track, train.track)
                self._push(
                    journey.moves + 1 + more,
                    distance + further,
                    partial(self._look_at, journey, exits, track, due, distance),
                )

    def _is_short_stop(self, track: str) -> bool:
        """Going from platform to platform is no way round the longest stand."""
        return (
            self.project.local_rules[track].longest_stand < FOREVER and self.project.station[track].use is Use.PLATFORM
        )

    def _look_at(
        self, journey: Journey, exits: dict[Side, Windows], track: str, due: tuple[str, ...], distance: float
    ) -> None:
        first, last = min(times[0][0] for times in exits.values()), max(times[-1][1] for times in exits.values())
        # A platform is only worth the trouble if the train can stay there longer than where it is.
        plain_platform = self.project.station[track].use is Use.PLATFORM and due == journey.train.services_due
        outlast = min(last + 1, self._opens) if plain_platform else first
        for side in Side:
            if self.router.reach.network.way_out(track, side):
                for opening in self._effort.openings(
                    self.availability, track, side, self.profile, first, last + LONGEST_MOVE // 3
                ):
                    if opening.berth.deadline < outlast:
                        continue
                    serves = due != journey.train.services_due and self._serves(
                        opening.berth, journey.train, opening.first
                    )
                    if serves or self.project.is_for_parking(track):
                        more, further = self._ahead(track, due if serves else journey.train.services_due, opening.berth)
                        self._push(
                            journey.moves + 1 + more,
                            distance + further,
                            partial(self._move, journey, exits, opening, due),
                        )

    def _move(self, journey: Journey, exits: dict[Side, Windows], opening: Opening, due: tuple[str, ...]) -> None:
        track, side, train = opening.berth.track, opening.side, journey.train
        tracks = (*journey.tracks, track)
        soon = min(
            (t[0][0] for times in exits.values() if (t := clip(times, opening.first - _SAME_TIME, opening.last))),
            default=None,
        )
        if soon is None:
            return
        first = max(opening.first, soon)
        place = track, side, opening.berth.deadline, tuple(map(id, opening.berth.others)), due, train.units
        rivals = [other for other in self._reached.setdefault(place, []) if other.train.since <= first + _SAME_TIME]
        if len(rivals) >= self._wanted or any(other.tracks == tracks for other in rivals):
            return
        # After many failures from one berth, or to one, the next attempt will hardly succeed.
        patience, failures = self._effort.limits.patience, self._failures
        if not (
            self._effort.within(failures[id(journey)], 3 * patience) and self._effort.within(failures[place], patience)
        ):
            return
        gate = Gate(window(opening.first, min(opening.last, first + _WAIT)), (-FOREVER, opening.berth.deadline))
        if not (way := self._way(train.track, exits, track, {side: gate}, None)):
            failures.update((id(journey), place))
            if (later := opening._replace(first=first + _WAIT + 1)).first <= min(
                opening.last, max(t[-1][1] for t in exits.values())
            ):
                more, further = self._ahead(track, due, opening.berth)
                distance = journey.distance + self.router.reach.distance(track, train.track) + further
                self._push(journey.moves + 1 + more, distance + 1, partial(self._move, journey, exits, later, due))
        else:
            moved = self._after(journey, way, way.starts[0][0])
            self._reached[place].append(moved)
            self._reach(moved)
            # The best route may run so late that a worse one, sooner, leads further.
            sooner = {side: clip(times, -FOREVER, way.starts[0][0] - _SAME_TIME) for side, times in exits.items()}
            if any(sooner.values()):
                more, further = self._ahead(track, due, opening.berth)
                retry = partial(
                    self._move, journey, {side: times for side, times in sooner.items() if times}, opening, due
                )
                self._push(moved.moves + more, moved.distance + further + 1, retry)

    def _finish(self, journey: Journey) -> None:
        goal, train = self.goal, journey.train
        assert isinstance(goal, Meet)
        given = self.project.composition(train.units)
        if (*journey.tracks, goal.track) in self._found or goal.track in self.router.reach.barred:
            return
        exits = {side: clip(times, self._opens - LONGEST_MOVE, FOREVER) for side, times in self.exits(journey).items()}
        turned = None if given == given[::-1] else given != goal.subtypes
        if way := self._way(train.track, exits, goal.track, self.gates, turned):
            done = self._after(journey, way, nearest(way.starts, goal.prefer - way.entry))
            if self._has_arrived(done):
                self._push(done.moves, done.distance, done)

    def _way(
        self, origin: str, exits: dict[Side, Windows], track: str, gates: dict[Side, Gate], turned: bool | None
    ) -> Way | None:
        opens = min((gate.entries[0][0] for gate in gates.values() if gate.entries), default=FOREVER)
        closes = max((gate.entries[-1][1] for gate in gates.values() if gate.entries), default=-FOREVER)
        exits = {side: clip(times, opens - LONGEST_MOVE, closes) for side, times in exits.items()}
        return self._effort.route(self.router, origin, exits, track, gates, turned)

    def _after(self, journey: Journey, way: Way, start: int) -> Journey:
        station, train, route = self.project.station, journey.train, way.route
        move = Move(train.units, self.router.steps(way, start))
        moved = after_move(self.project, move, train.needs)
        return Journey(
            moved,
            berth_of(self.availability, moved),
            (*journey.tracks, route[-1]),
            (*journey.activities, move),
            (*journey.stands, stand_of(self.availability, train, start, station.side(route[0], route[1]))),
            journey.distance + way.distance,
        )
