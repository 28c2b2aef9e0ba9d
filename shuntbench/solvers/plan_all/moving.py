"""Chooses the route, the time and the driver of one move."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from shuntbench.model.clock import DAY, FOREVER
from shuntbench.model.crew import Role
from shuntbench.model.plan import Move
from shuntbench.model.reservations import staff_of
from shuntbench.model.station import Side
from shuntbench.model.timing import Entry, least_stay
from shuntbench.model.track_row import Rank, entered_at, entered_by
from shuntbench.routing.availability import free_starts
from shuntbench.routing.windows import Windows, clip, nearest, without
from shuntbench.solvers.plan_all.building import absorbed
from shuntbench.solvers.plan_all.costs import HOUR, busy_hours
from shuntbench.solvers.plan_all.dispatching import Dispatcher
from shuntbench.solvers.plan_all.people import Errand
from shuntbench.solvers.plan_all.records import Consist, Shift, TimedRoute, YardTrain
from shuntbench.solvers.plan_all.routes import RouteOption
from shuntbench.solvers.plan_all.tracks import StandWindow, TrackState

_PROBES, _PATIENT_PROBES = 4, 10
"""For one move."""
_MISSES = 8
"""So many routes may take too long or too short for the two tracks before the move is given up."""
_SPAN, _PATIENT_SPAN = 3 * HOUR, 2 * DAY
"""How far from its preferred end the time for a move is looked for."""
_LONG_MOVE = 1800
_LEARNING = 0.25
_PLACES = 40
"""By how many places at most a route is put back if it has always been blocked lately."""
_WINDOWS = 3
"""So many free spells are compared for their margins."""
_PER_HOUR = 0.03
"""What it counts to move an hour later or earlier than one might."""


@dataclass(slots=True)
class TrackGoal:
    """A train is to come to `track` between `since` and `done_by`, and to find so many metres there until it `leaves`.

    It leaves by `exit` if that is known, and then by a move unless it `departs`. It must stand nearer side B than the
    rank `after`, and nearer side A than `before`. It comes as `late` as it can, or else as early.
    """

    track: TrackState
    length: float
    since: int
    done_by: int
    leaves: int
    exit: Side | None = None
    departs: bool = False
    late: bool = False
    after: Rank | None = None
    before: Rank | None = None
    entries: dict[Side, Windows] = field(default_factory=dict)

    def admits(self, train: YardTrain) -> bool:
        low, high = train.places[0].rank, train.places[-1].rank
        return not ((self.after and low and low < self.after) or (self.before and high and high > self.before))


class Mover(NamedTuple):
    """What a move depends on of its train, which may not have been put together yet. It is `late` from `ready` on."""

    origin: TrackState
    consist: Consist
    members: frozenset[str]
    exits: Callable[[Side], Windows]
    came: int
    late: float = 0
    is_served: bool = False


class Slot(NamedTuple):
    cost: float
    route: TimedRoute
    start: int
    shift: Shift | None


class Moving:
    """`blocked` has, by origin and destination, the share of the latest moves that have found no free route."""

    def __init__(self, dispatcher: Dispatcher) -> None:
        self._dispatcher, self._schedule, self._rng = dispatcher, dispatcher.schedule, dispatcher.rng
        self._instance, self._rules = self._schedule.instance, dispatcher.project.rules
        self._driver = Role.DRIVER.value * (Role.DRIVER in dispatcher.builder.roles)
        self._given: dict[int, TimedRoute] = {}
        self.blocked: dict[TrackState, dict[TrackState, float]] = defaultdict(dict)

    def move(
        self, train: YardTrain, stay: StandWindow, goal: TrackGoal, turns: bool | None = None, hint: Slot | None = None
    ) -> YardTrain | None:
        """`turns` says whether the train must be turned round, if that matters. The `hint` is tried first."""
        dispatcher, schedule, track = self._dispatcher, self._schedule, goal.track
        exits = {side: dispatcher.exits(train, stay, side) for side in train.track.sides}
        is_served = any(one.need.service in track.facilities for one in train.due)
        mover = Mover(train.track, train.consist, train.members, exits.__getitem__, train.came, train.late, is_served)
        mark, slot = schedule.mark(), None
        if hint and (starts := clip(exits[hint.route.exit], hint.start, hint.start)):
            slot = self._slot(mover, goal, hint.route, starts)
        if slot := slot or (self.best(mover, goal, turns) if any(exits.values()) else None):
            action = dispatcher.builder.move(train, slot.route, slot.start, track)
            moved = action.after[0]
            since, length = moved.places[0].since, moved.consist.profile.length
            if dispatcher.stay_on(track, moved.places, length, since, moved.ready).deadline >= moved.ready - 1:
                schedule.add(action, slot.shift)
                return moved
        schedule.undo(mark)
        return None

    def entries(self, goal: TrackGoal, side: Side) -> Windows:
        """When a train can join the row."""
        if (known := goal.entries.get(side)) is None:
            until = goal.leaves - goal.departs
            first = max(goal.since, until - goal.track.local.longest_stand - HOUR)
            known = goal.track.entries(side, goal.length, first, until, goal.exit)
            for rank, outer in ((goal.after, Side.B), (goal.before, Side.A)):
                if rank and known:
                    time = entered_at(rank) if entered_by(rank) is side else None
                    since = -FOREVER if time is None else time
                    known = clip(known, since + 1, FOREVER) if side is outer else clip(known, -FOREVER, since - 1)
            goal.entries[side] = known
        return known

    def best(self, mover: Mover, goal: TrackGoal, turns: bool | None = None) -> Slot | None:
        params, best, misses, is_tried = self._dispatcher.params, None, 0, False
        probes, most, wanted = params.probes, _PATIENT_PROBES if params.patient else _PROBES, params.routes
        short_of_a_driver: tuple[TimedRoute, Windows] | None = None
        for route, option in self._routes(mover, goal, turns):
            if not (starts := self._starts(mover, goal, route)):
                if (misses := misses + 1) > _MISSES:
                    break
                continue
            starts, is_tried = self._free(mover, route, starts), True
            if option:
                option.blocked += _LEARNING * ((not starts) - option.blocked)
            if starts and (slot := self._timed(mover, goal, route, starts)):
                best, wanted = slot if best is None or slot.cost < best.cost else best, wanted - 1
            elif starts:
                short_of_a_driver = short_of_a_driver or (route, starts)
            if not wanted or params.probes <= probes - most:
                break
        params.probes -= params.probes == probes
        if is_tried:
            blocked = self.blocked[mover.origin]
            blocked[goal.track] = (1 - _LEARNING) * blocked.get(goal.track, 0) + _LEARNING * (best is None)
        if best is None and short_of_a_driver and params.patient:
            route, starts = short_of_a_driver
            wanted = starts[-1][1] if goal.late else starts[0][0]
            if found := self._dispatcher.staffing.by_handing_over(self._errand(mover, route), starts, wanted):
                return Slot(found.cost, route, found.start, found.shift)
        return best

    def _routes(
        self, mover: Mover, goal: TrackGoal, turns: bool | None
    ) -> Iterator[tuple[TimedRoute, RouteOption | None]]:
        """The cheap ones first, and those that have lately been free."""
        consist, routes, is_open = mover.consist, self._instance.routes, dict[tuple[Side, Side], bool]()
        for move in self._like(mover) if self._schedule.costs.change else ():
            if move.destination == goal.track.name and turns in (None, self.given(move, consist).turns_round):
                yield self.given(move, consist), None
        for entry in goal.track.sides:
            for side in mover.origin.sides:
                is_open[side, entry] = self._may_join(mover.exits(side), goal, entry)
        if not any(is_open.values()):
            if self._dispatcher.params.blockers is not None:
                self._blame(goal.track, max(mover.came, min(goal.leaves, goal.done_by) - HOUR), goal.leaves)
        else:
            options = routes.options(mover.origin.name, goal.track.name, consist)
            options = [o for o in options if is_open[o.exit, o.entry] and turns in (None, o.turns_round)]
            random, noise = self._rng.random, 1 + 8 * self._dispatcher.params.noise
            learnt = _PLACES * random()
            options.sort(key=lambda option: option.place + learnt * option.blocked + noise * random())
            for option in options:
                yield option.timed or routes.at_full_speed(option, consist), option

    def _may_join(self, exits: Windows, goal: TrackGoal, side: Side) -> bool:
        entries = self.entries(goal, side) if exits else ()
        return any(a <= last + _LONG_MOVE and first <= b for first, last in exits for a, b in entries)

    def _like(self, mover: Mover) -> list[Move]:
        activities = self._schedule.costs.likeness.activities(mover.members, mover.origin.name)
        return [activity for activity in activities if isinstance(activity, Move)]

    def given(self, move: Move, consist: Consist) -> TimedRoute:
        """Of a move that was planned elsewhere, which may wait on its way."""
        if id(move) not in self._given:
            self._given[id(move)] = self._instance.routes.as_given(move, consist)
        return self._given[id(move)]

    def _slot(self, mover: Mover, goal: TrackGoal, route: TimedRoute, within: Windows) -> Slot | None:
        starts = self._starts(mover, goal, route, within)
        starts = starts and self._free(mover, route, starts)
        found = starts and self._dispatcher.appoint(self._errand(mover, route), starts, starts[0][0])
        return Slot(0, route, found.start, found.shift) if found else None

    def _last_end(self, mover: Mover, goal: TrackGoal, side: Side) -> int:
        wait = least_stay(self._rules, mover.consist.profile, Entry(side, 0, True), goal.exit, not goal.departs)
        return min(goal.done_by, goal.leaves - wait) if goal.exit else goal.done_by

    def _starts(self, mover: Mover, goal: TrackGoal, route: TimedRoute, exits: Windows = ()) -> Windows:
        """As far as the two tracks allow."""
        if not (exits := exits or mover.exits(route.exit)) or route.duration > self._instance.project.longest_move:
            return ()
        track, last = goal.track, self._last_end(mover, goal, route.entry)
        first = goal.leaves - track.local.longest_stand
        if goal.exit and not (track.may_stand or mover.is_served):
            first = last if last < goal.done_by or last == goal.leaves else FOREVER
        first, last, joins = first - route.duration, last - route.duration, route.joins
        starts = [
            (since, until)
            for a, b in self.entries(goal, route.entry)
            for c, d in exits
            if (since := max(a - joins, c, first)) <= (until := min(b - joins, d, last))
        ]
        span = _PATIENT_SPAN if self._dispatcher.params.patient else _SPAN
        if starts and starts[-1][1] - starts[0][0] > span and not self._schedule.costs.change:
            edge = starts[-1][1] - span if goal.late else starts[0][0]
            if self._rng.random() < self._dispatcher.params.wandering:
                edge = self._rng.randint(starts[0][0], min(starts[-1][1] - span, starts[0][0] + DAY))
            return clip(tuple(starts), edge, edge + span)
        return clip(tuple(starts), starts[0][0], starts[0][0] + 7 * DAY) if starts else ()

    def _free(self, mover: Mover, route: TimedRoute, starts: Windows) -> Windows:
        """As far as the trains that stand on the way, the closures and the traffic allow."""
        first, last, cuts = starts[0][0], starts[-1][1], list(route.closed)
        for track, room, start, end in route.passages:
            for since, until in track.without_room(room, first + start, last + end):
                cuts.append((since - end + 1, until - start - 1))
        params, traffic = self._dispatcher.params, self._instance.traffic
        if cuts and not (starts := without(starts, sorted(cuts))):
            for track, _, start, end in route.passages if params.blockers is not None else ():
                self._blame(track, first + start, last + end)
            return ()
        params.probes -= 1
        starts = traffic.free_starts(route.footprint, mover.members, starts)
        if not starts and params.blockers is not None:
            near, mask = traffic.near(first, last + route.duration), route.footprint.mask
            params.blockers += [min(drive.units) for drive in near if drive.is_move and mask & drive.footprint.mask]
        if starts and self._rules.simultaneous_moves:
            moves = (drive for drive in traffic.near(first, last + route.duration) if drive.is_move)
            taken = [(drive.start, drive.start + drive.footprint.length) for drive in moves]
            starts = free_starts(staff_of(self._rules, Role.DRIVER), taken, starts, route.duration)
        return starts

    def _blame(self, track: TrackState, since: int, until: int) -> None:
        """Notes the trains that stand on a track meanwhile as being in the way."""
        units = [place.unit for place in track.planned if place.closed and place.since < until and since < place.until]
        if units and (blockers := self._dispatcher.params.blockers) is not None:
            blockers += units
            track.hindering += _LEARNING / 8 * (1 - track.hindering)

    def _errand(self, mover: Mover, route: TimedRoute) -> Errand:
        return Errand(self._driver, route.route[0], route.route[-1], mover.members, route.duration)

    def _timed(self, mover: Mover, goal: TrackGoal, route: TimedRoute, starts: Windows) -> Slot | None:
        """The best of these times, with a driver."""
        costs, params, name = self._schedule.costs, self._dispatcher.params, None
        like = [move for move in self._like(mover) if move.destination == route.route[-1]] if costs.change else None
        if like:
            wanted, name = nearest(starts, like[0].start), costs.likeness.person_of(like[0])
            cost = costs.change * (min(abs(wanted - like[0].start), 1) + (like[0].route != route.route)) / 2
        elif params.wandering and self._rng.random() < params.wandering:
            first, last = self._rng.choice(starts)
            cost, wanted = 0, self._rng.choice((first, last, self._rng.randint(first, last)))
        else:
            cost, wanted = min(self._weighed(mover, goal, route, starts))
        if not (found := self._dispatcher.appoint(self._errand(mover, route), starts, wanted, name)):
            return None
        return Slot(cost + found.cost + costs.of_route(route), route, found.start, found.shift)

    def _weighed(
        self, mover: Mover, goal: TrackGoal, route: TimedRoute, starts: Windows
    ) -> Iterator[tuple[float, int]]:
        """A time in each of the first few free spells, with what it would cost."""
        costs, margin = self._schedule.costs, self._dispatcher.params.margin
        edge, direction = (starts[-1][1], -1) if goal.late else (starts[0][0], 1)
        if not (margin or costs.counts_delays):
            yield abs(edge - goal.leaves * goal.late) * _PER_HOUR / HOUR, edge
            return
        ready, last_start = mover.exits(route.exit)[0][0], self._last_end(mover, goal, route.entry) - route.duration
        for first, last in starts[::direction][:_WINDOWS]:
            # No train comes before the first second, or after the last, so the whole spell may serve as margin.
            is_open = (first == ready and not mover.late and not goal.late) or (last == last_start and goal.departs)
            kept = min(margin, int((last - first) * (0.7 if is_open else 0.5)))
            start = last - kept if goal.late else first + kept
            catch, pass_on, nearness = self._instance.traffic.exposure(route.footprint, mover.members, start)
            cost = costs.nearness * nearness + abs(start - goal.leaves * goal.late) * _PER_HOUR / HOUR
            if goal.departs:
                pass_on += absorbed(1, slack := last_start - start)
                cost += costs.short_margin * max(0, 1 - slack / costs.margin) if costs.margin else 0
            if goal.track.is_platform:
                cost += costs.platform * busy_hours(goal.track, start + route.duration, goal.leaves)
            if mover.origin.is_platform:
                cost += costs.platform * busy_hours(mover.origin, mover.came, start)
            yield cost + costs.lateness * (absorbed(mover.late, start - ready) + catch) * pass_on, start
