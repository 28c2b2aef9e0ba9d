"""The best routes from a track to a track."""

from __future__ import annotations

import time
from dataclasses import dataclass
from itertools import islice

from shuntbench.checking.checker import check
from shuntbench.checking.findings import Conflict
from shuntbench.checking.occupancy import LooseTrain
from shuntbench.model.errors import InputError
from shuntbench.model.loops import meets_own_tail
from shuntbench.model.plan import Move, Plan, Step, Units
from shuntbench.model.project import Project
from shuntbench.model.station import MAX_LENGTH, Side
from shuntbench.model.timing import TrainProfile, profile_of_length
from shuntbench.model.wording import metres
from shuntbench.routing import obstacles
from shuntbench.routing.berths import berth_at, openings
from shuntbench.routing.proposals import Proposals, Stop, never
from shuntbench.routing.router import Router
from shuntbench.routing.traffic import Traffic
from shuntbench.routing.ways import ANY_EXIT, ANY_GATE, LONGEST_MOVE, Gate, Way
from shuntbench.routing.windows import Windows, clip, union, window
from shuntbench.stays.activities import exits_of, ready_to_leave
from shuntbench.stays.reopening import last_place, reopened
from shuntbench.stays.reserving import availability_of

_LIKE_ROUTES = 200
"""How many routes over the same tracks in another order are passed over before the search gives up."""


@dataclass(frozen=True, kw_only=True)
class RouteRequest:
    """Give either a `train`, which must stand on the origin, or a `length` in metres.

    The move starts at `at`, or as early as it can from `at` to `until`. Without `at` the station is empty.
    `distinct` routes differ in the tracks they pass; the others may differ by a crossover only.
    """

    origin: str
    destination: str
    length: float | None = None
    electric: bool = True
    train: str | None = None
    at: int | None = None
    until: int | None = None
    blocked: frozenset[str] = frozenset()
    count: int = 5
    distinct: bool = True


@dataclass(frozen=True)
class Route:
    """`plan` is the project's plan with this move in it, if the request named a train and a time.

    `dropped` counts the train's later activities that no longer fit, and `conflicts` are those that the plan adds.
    """

    steps: tuple[Step, ...]
    tracks: tuple[str, ...]
    reverses_on: tuple[str, ...]
    distance: float
    units: Units = ()
    plan: Plan | None = None
    dropped: int = 0
    conflicts: tuple[Conflict, ...] = ()

    @property
    def elements(self) -> tuple[str, ...]:
        return tuple(step.element for step in self.steps)

    @property
    def reversals(self) -> int:
        return len(self.reverses_on)


def find_routes(project: Project, request: RouteRequest, stop: Stop = never) -> Proposals[Route]:
    """The best routes by reversals, then distance. Raises InputError for a request that makes no sense."""
    began = time.perf_counter()
    query = _Query(project, request)
    ways: dict[object, Way] = {}
    if not query.unfit_ends():
        found = query.router.ranked(request.origin, query.exits, request.destination, query.gates, request.distinct)
        for way in islice(found, request.count + _LIKE_ROUTES):
            ways.setdefault(query.tell_apart(way), way)
            if len(ways) == request.count or stop():
                break
    routes = tuple(map(query.route, ways.values()))
    reason = None
    if len(routes) < request.count:
        reason = "the search was stopped" if stop() else query.reason(list(ways.values()))
    return Proposals(routes, reason, time.perf_counter() - began)


def _validate(project: Project, request: RouteRequest) -> None:
    for name in (request.origin, request.destination):
        project.station.track(name)
    for name in request.blocked:
        project.station.element(name)
    if request.origin == request.destination:
        raise InputError(f"a route needs two different tracks, but both are '{request.origin}'")
    if (request.train is None) == (request.length is None):
        raise InputError("a route needs either a train or a length")
    if request.length is not None and not 0 < request.length <= MAX_LENGTH:
        raise InputError(f"a train cannot be {request.length:g} m long")
    if request.until is not None and (request.at is None or request.until < request.at):
        raise InputError("a time window needs a start that lies before its end")
    if request.count < 1:
        raise InputError("ask for at least one alternative")


class _Query:
    def __init__(self, project: Project, request: RouteRequest) -> None:
        _validate(project, request)
        self.project, self.request, self.base = project, request, project
        self.train: LooseTrain | None = None
        self._cut = 0
        self.units = project.units_named(request.train) if request.train is not None else ()
        if self.units and request.at is not None:
            self._find_train(request.at)
        self.profile = self._profile()
        self.exits: dict[Side, Windows] = ANY_EXIT
        self.gates: dict[Side, Gate] = ANY_GATE
        traffic = None if request.at is None else self._traffic(request.at, request.until or request.at)
        self.router = Router(project, self.profile, request.blocked, traffic)

    def _profile(self) -> TrainProfile:
        project, request = self.project, self.request
        if request.length is None:
            return project.profile(self.units)
        return profile_of_length(project.rules, project.fleet, request.length, request.electric)

    def _find_train(self, at: int) -> None:
        project, origin = self.project, self.request.origin
        # A move that leaves the origin before `at` is to be put off, so the plan is cut where that stand ends.
        stands = check(project).occupancy.stands.get(origin, ())
        ends = [stand.end for stand in stands if stand.start <= at and set(self.units) <= set(stand.units)]
        self._cut = min(at, max(ends, default=at))
        self.base = project.with_plan(project.plan.cut(self.units, self._cut))
        project.require_pins_kept(self.base.plan)
        self.train = last_place(check(self.base), self.units)
        if self.train is None or self.train.track != origin:
            raise InputError(f"{project.train_name(self.units)} does not stand on {origin} at {project.show_time(at)}")
        self.units = self.train.units

    def _traffic(self, first: int, last: int) -> Traffic:
        request, train = self.request, self.train
        departure = self.project.departure_of.get(self.units[0]) if self.units else None
        report = reopened(check(self.base), train) if train else check(self.base)
        self.availability = availability = availability_of(report, False).releasing(self.units, departure)
        self.exits = dict.fromkeys(Side, window(first, last))
        if train:
            self.berth = berth_at(availability, train.track, train.ranks[0], self.profile, train.since, given=True)
            exits = exits_of(self.project, train, self.berth, last, waits=True)
            self.exits = {side: clip(exits.get(side, ()), first, last) for side in Side}
        self.gates = {}
        for side in Side:
            ways_in = openings(availability, request.destination, side, self.profile, first, last + LONGEST_MOVE)
            self.gates[side] = Gate(union((opening.first, opening.last) for opening in ways_in))
        return Traffic(availability, self.units, departure)

    def tell_apart(self, way: Way) -> object:
        station = self.project.station
        return frozenset(name for name in way.route if station[name].is_track) if self.request.distinct else way.route

    def route(self, way: Way) -> Route:
        project, station = self.project, self.project.station
        steps = self.router.steps(way, 0 if self.request.at is None else way.starts[0][0])
        tracks = tuple(name for name in way.route if station[name].is_track)
        shape = steps, tracks, tuple(way.route[i] for i in station.reversals(way.route)), way.distance, self.units
        if self.train is None:
            return Route(*shape)
        move, now = Move(self.units, steps), check(project)
        later = [a for a in project.plan.activities if a.start >= self._cut and a.units == self.units]
        if later and isinstance(later[0], Move) and later[0].destination == move.destination:
            # The train was going there anyway, so the rest of its plan may still fit.
            plan = project.plan.with_activities(move if a is later[0] else a for a in project.plan.activities)
            if not check(project.with_plan(plan)).added_since(now):
                return Route(*shape, plan)
        plan, dropped = self.base.plan.adding([move]), len(project.plan.activities) - len(self.base.plan.activities)
        return Route(*shape, plan, dropped, check(project.with_plan(plan)).added_since(now))

    def unfit_ends(self) -> list[str]:
        ends = self.request.origin, self.request.destination
        return [reason for track in ends if (reason := obstacles.unfit(self.project, self.profile, track))]

    def reason(self, found: list[Way]) -> str:
        project, request, profile = self.project, self.request, self.profile
        none = (
            None
            if found
            else obstacles.no_route(project, profile, request.blocked, request.origin, request.destination)
        )
        if faults := [*filter(None, [none]), *self.unfit_ends()]:
            return "; ".join(faults)
        if request.at is not None and (way := self._other(found, profile, request.blocked)):
            return self._busy(way, request.at)
        if request.blocked and self._other(found, profile, frozenset()):
            return "other routes pass tracks that you have blocked"
        if self._other(found, profile._replace(types=frozenset()), frozenset()):
            return "other routes pass tracks that are barred for its type"
        if profile.electric and self._other(found, profile._replace(electric=False), frozenset()):
            return "other routes lack catenary"
        if way := self._other(found, TrainProfile(0, False, 0), frozenset()):
            if met := meets_own_tail(project.station, way.route, profile.length):
                return f"on the next best route a train of {metres(profile.length)} would meet its own tail on {met}"
            return f"no other reversing track holds {metres(profile.length)}"
        plain = Router(project, profile, request.blocked).ranked(
            request.origin, ANY_EXIT, request.destination, ANY_GATE, False
        )
        if request.distinct and any(way.route not in [w.route for w in found] for way in islice(plain, len(found) + 1)):
            return "the other routes pass the same tracks, and differ by a crossover only"
        return "no other route exists"

    def _other(self, found: list[Way], profile: TrainProfile, blocked: frozenset[str]) -> Way | None:
        """The best route on the empty station, for such a train, that is not among those found."""
        request, known = self.request, set(map(self.tell_apart, found))
        router = Router(self.project, profile, blocked)
        ways = router.ranked(request.origin, ANY_EXIT, request.destination, ANY_GATE, request.distinct)
        return next((way for way in islice(ways, 2 * len(found) + 1) if self.tell_apart(way) not in known), None)

    def _busy(self, way: Way, at: int) -> str:
        project, request, train = self.project, self.request, self.train
        side = project.station.side(request.origin, way.route[1])
        if train and not self.exits[side]:
            name = project.train_name(train.units)
            if not project.lets_leave(train.track, train.entry, side):
                return f"{name} may not reverse on {train.track}"
            if blockers := [stand for stand in self.berth.beside(side) if stand.start <= at <= stand.end]:
                return obstacles.blocked_by(project, request.origin, blockers)
            if self.berth.deadline < at and self.berth.cause:
                return f"{name} must have left earlier: {obstacles.describe(project, request.origin, self.berth.cause)}"
            ready = ready_to_leave(project, train, side)
            return f"{name} is not ready to leave {request.origin} {obstacles.until(project, ready)}"
        start = self.exits[side][0][0]
        entry, side = start + way.entry, project.station.side(request.destination, way.route[-2])
        berth = next(openings(self.availability, request.destination, side, self.profile, entry, entry)).berth
        if berth.deadline < entry and berth.cause:
            return obstacles.describe(project, request.destination, berth.cause)
        return obstacles.first_obstacle(self.router, way, start) or "no other route is free at that time"
