"""When a train can drive a way: between the trains that are given, and beside another move."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from shuntbench.model.clock import FOREVER
from shuntbench.model.crew import Role
from shuntbench.model.plan import Step
from shuntbench.model.reservations import Reservation, clashing_offsets, route_reservations, staff_of
from shuntbench.model.timing import Pace, TrainProfile, profile_of
from shuntbench.routing.availability import Availability, free_starts
from shuntbench.routing.traffic import Traffic
from shuntbench.routing.windows import Windows, union, window
from shuntbench.solvers.fewest_movements.kinds import Row
from shuntbench.solvers.fewest_movements.state_space import StateSpace
from shuntbench.solvers.fewest_movements.ways import CostedWay

_KEPT = 20_000


class TrackPassage(NamedTuple):
    """The seconds into a move at which it comes onto a track and has left it."""

    track: int
    enter: int
    leave: int


@dataclass(frozen=True, eq=False)
class TimedWay:
    """A way as one train drives it.

    Times run backwards in a backward search, except in `steps` and `reserved`; `own` is the latter in those times.
    `visits` begins with the origin and ends with the destination.
    """

    steps: tuple[Step, ...]
    duration: int
    reserved: list[Reservation]
    own: list[Reservation]
    visits: tuple[TrackPassage, ...]


class DriveTimes:
    def __init__(self, space: StateSpace) -> None:
        self._space, self._project = space, space.project
        self._traffic = Traffic(Availability.of(self._project, space.holds, space.stands))
        self._profiles: dict[Row, TrainProfile] = {}
        self._known: dict[tuple[CostedWay, TrainProfile], TimedWay] = {}
        self._starts: dict[tuple[TimedWay, int, int], Windows] = {}
        self._clashes: dict[tuple[TimedWay, TimedWay], Windows] = {}

    def profile(self, train: Row) -> TrainProfile:
        if train not in self._profiles:
            self._profiles[train] = profile_of(self._project.rules, [self._space.kinds.all[k].subtype for k in train])
        return self._profiles[train]

    def of(self, way: CostedWay, train: Row) -> TimedWay:
        if (key := (way, self.profile(train))) not in self._known:
            if len(self._known) > _KEPT // 4:
                self._known.clear()
                self._clashes.clear()
            self._known[key] = self._timed(*key)
        return self._known[key]

    def _timed(self, way: CostedWay, profile: TrainProfile) -> TimedWay:
        space, project, backwards = self._space, self._project, self._space.backwards
        route = way.route[::-1] if backwards else way.route
        pace = Pace.shunting(project.rules, profile)
        steps = pace.steps(project.station, route, 0)
        duration, reserved = steps[-1].leave, route_reservations(project.station, pace, steps)

        def own(one: Reservation) -> Reservation:
            return one._replace(start=duration - one.end, end=duration - one.start) if backwards else one

        # A move that does not hold its origin still leaves the row there.
        on_the_way = [Reservation(route[0], 0, 0, 1)] * (len(reserved) < len(steps)) + reserved
        visits = [
            TrackPassage(space.numbers[r.element], *own(r)[2:4]) for r in on_the_way if r.element in space.numbers
        ]
        # The busiest element is the likeliest to end a check early.
        reserved.sort(key=lambda one: -len(space.holds.by_element.get(one.element, ())))
        return TimedWay(
            steps, duration, reserved, list(map(own, reserved)), tuple(visits[::-1] if backwards else visits)
        )

    def starts(self, drive: TimedWay, first: int, last: int) -> Windows:
        """When it may start between the trains that are given."""
        if (found := self._starts.get(key := (drive, first, last))) is not None:
            return found
        scope, backwards, lasts = self._space.scope, self._space.backwards, drive.duration
        first, last = (-last - lasts, -first - lasts) if backwards else (first, last)
        found = window(max(first, scope.start), min(last, min(scope.end, FOREVER // 2) - lasts))
        for reservation in drive.reserved:
            if not (found := self._traffic.allowed(found, *reservation)):
                break
        if len(self._starts) > _KEPT:
            self._starts.clear()
        self._starts[key] = tuple((-b - lasts, -a - lasts) for a, b in reversed(found)) if backwards else found
        return self._starts[key]

    def with_a_driver(self, starts: Windows, drive: TimedWay, others: Iterable[tuple[int, int]]) -> Windows:
        """Those of the start times at which a driver is free beside the given moves, and the `others`."""
        drivers = staff_of(self._project.rules, Role.DRIVER)
        if drivers.capacity is None:
            return starts
        given = (self._space.in_own_time(*span) for span in self._traffic.availability.taken(drivers))
        return free_starts(drivers, [*given, *others], starts, drive.duration)

    def clash(self, drive: TimedWay, other: TimedWay) -> Windows:
        """The seconds after the start of `other` at which `drive` may not start."""
        if (found := self._clashes.get((drive, other))) is None:
            found = self._clashes[drive, other] = union(clashing_offsets(self._project.headways, drive.own, other.own))
        return found
