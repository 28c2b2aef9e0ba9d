"""When a train can drive a way: between the trains that are given, and beside another move."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from shuntbench.model.clock import FOREVER
from shuntbench.model.crew import Role
from shuntbench.model.plan import Step
from shuntbench.model.reservations import Reservation, clashing_offsets, route_reservations, staff_of
from shuntbench.model.timing import Build, Pace, build_of
from shuntbench.planning.fewest.kinds import Row
from shuntbench.planning.fewest.puzzle import Puzzle
from shuntbench.planning.fewest.ways import Way
from shuntbench.search.traffic import Traffic
from shuntbench.search.windows import Windows, union, window
from shuntbench.search.yard import Yard, free_starts

_KEPT = 20_000


class Visit(NamedTuple):
    """The seconds into a move at which it comes onto a track and has left it."""

    track: int
    enter: int
    leave: int


@dataclass(frozen=True, eq=False)
class Drive:
    """Times run the puzzle's way, except in `steps` and `reserved`; `own` is the latter in those times.

    `visits` begins with the origin and ends with the destination.
    """

    steps: tuple[Step, ...]
    duration: int
    reserved: list[Reservation]
    own: list[Reservation]
    visits: tuple[Visit, ...]


class Drives:
    def __init__(self, puzzle: Puzzle) -> None:
        self._puzzle, self._project = puzzle, puzzle.project
        self._traffic = Traffic(Yard.of(self._project, puzzle.holds, puzzle.stands))
        self._builds: dict[Row, Build] = {}
        self._known: dict[tuple[Way, Build], Drive] = {}
        self._starts: dict[tuple[Drive, int, int], Windows] = {}
        self._clashes: dict[tuple[Drive, Drive], Windows] = {}

    def build(self, train: Row) -> Build:
        if train not in self._builds:
            self._builds[train] = build_of(self._project.rules, [self._puzzle.kinds.all[k].subtype for k in train])
        return self._builds[train]

    def of(self, way: Way, train: Row) -> Drive:
        if (key := (way, self.build(train))) not in self._known:
            if len(self._known) > _KEPT // 4:
                self._known.clear()
                self._clashes.clear()
            self._known[key] = self._timed(*key)
        return self._known[key]

    def _timed(self, way: Way, build: Build) -> Drive:
        puzzle, project, backwards = self._puzzle, self._project, self._puzzle.backwards
        route = way.route[::-1] if backwards else way.route
        pace = Pace.shunting(project.rules, build)
        steps = pace.steps(project.station, route, 0)
        duration, reserved = steps[-1].leave, route_reservations(project.station, pace, steps)

        def own(one: Reservation) -> Reservation:
            return one._replace(start=duration - one.end, end=duration - one.start) if backwards else one

        # A move that does not hold its origin still leaves the row there.
        on_the_way = [Reservation(route[0], 0, 0, 1)] * (len(reserved) < len(steps)) + reserved
        visits = [Visit(puzzle.numbers[r.element], *own(r)[2:]) for r in on_the_way if r.element in puzzle.numbers]
        # The busiest element is the likeliest to end a check early.
        reserved.sort(key=lambda one: -len(puzzle.holds.by_element.get(one.element, ())))
        return Drive(steps, duration, reserved, list(map(own, reserved)), tuple(visits[::-1] if backwards else visits))

    def starts(self, drive: Drive, first: int, last: int) -> Windows:
        """When it may start between the trains that are given."""
        if (found := self._starts.get(key := (drive, first, last))) is not None:
            return found
        scope, backwards, lasts = self._puzzle.scope, self._puzzle.backwards, drive.duration
        first, last = (-last - lasts, -first - lasts) if backwards else (first, last)
        found = window(max(first, scope.start), min(last, min(scope.end, FOREVER // 2) - lasts))
        for reservation in drive.reserved:
            if not (found := self._traffic.allowed(found, *reservation)):
                break
        if len(self._starts) > _KEPT:
            self._starts.clear()
        self._starts[key] = tuple((-b - lasts, -a - lasts) for a, b in reversed(found)) if backwards else found
        return self._starts[key]

    def with_a_driver(self, starts: Windows, drive: Drive, others: Iterable[tuple[int, int]]) -> Windows:
        """Those of the start times at which a driver is free beside the given moves, and the `others`."""
        drivers = staff_of(self._project.rules, Role.DRIVER)
        if drivers.capacity is None:
            return starts
        given = (self._puzzle.in_own_time(*span) for span in self._traffic.yard.taken(drivers))
        return free_starts(drivers, [*given, *others], starts, drive.duration)

    def clash(self, drive: Drive, other: Drive) -> Windows:
        """The seconds after the start of `other` at which `drive` may not start."""
        if (found := self._clashes.get((drive, other))) is None:
            found = self._clashes[drive, other] = union(clashing_offsets(self._project.rules, drive.own, other.own))
        return found
