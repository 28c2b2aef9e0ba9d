"""When a train can drive a way: between the trains that are given, and beside another move."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from shuntbench.checking.holds import WHOLE_TRACK
from shuntbench.checking.occupancy import Stand
from shuntbench.model.clock import FOREVER
from shuntbench.model.plan import Step
from shuntbench.model.timing import Build, Pace, build_of
from shuntbench.planning.fewest.kinds import Row
from shuntbench.planning.fewest.puzzle import Puzzle
from shuntbench.planning.fewest.ways import Way
from shuntbench.search.traffic import Traffic
from shuntbench.search.windows import Windows, union, window
from shuntbench.search.yard import Claim, Yard

_KEPT = 20_000


class Visit(NamedTuple):
    """The seconds into a move at which it comes onto a track and has left it."""

    track: int
    enter: int
    leave: int


@dataclass(frozen=True, eq=False)
class Drive:
    """Times run the puzzle's way, except in `steps` and `claims`.

    `visits` begins with the origin and ends with the destination.
    """

    steps: tuple[Step, ...]
    duration: int
    claims: tuple[tuple[str, float, int, int], ...]
    holds: dict[str, list[tuple[int, int]]]
    visits: tuple[Visit, ...]


class Drives:
    def __init__(self, puzzle: Puzzle) -> None:
        self._puzzle, self._project = puzzle, puzzle.project
        stands: dict[str, list[Stand]] = defaultdict(list)
        for stand in sorted(puzzle.stands, key=lambda stand: stand.start):
            stands[stand.track].append(stand)
        claims: dict[str, list[Claim]] = defaultdict(list)
        for closure in self._project.timetable.closures:
            claims[closure.element].append(Claim(closure.element, closure.start, closure.end, "", exclusive=True))
        self._traffic = Traffic(Yard(self._project, puzzle.holds, dict(stands), dict(claims), ()))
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
        steps = Pace.shunting(project.rules, build).steps(project.station, route, 0)
        duration, turns = steps[-1].leave, project.station.reversals(route)
        whole = project.rules.hold_whole_route
        claims = []
        holds: dict[str, list[tuple[int, int]]] = defaultdict(list)
        visits = []
        for i, (element, enter, leave) in enumerate(steps):
            if whole:
                enter, leave = 0, duration if i else 1
            own = (duration - leave, duration - enter) if backwards else (enter, leave)
            if i or not whole:
                room = 0 if i in (0, len(steps) - 1) else build.length if i in turns else WHOLE_TRACK
                claims.append((element, room, enter, leave))
                holds[element].append(own)
            if element in puzzle.numbers:
                visits.append(Visit(puzzle.numbers[element], *own))
        # The busiest element is the likeliest to end a check early.
        claims.sort(key=lambda claim: -len(puzzle.holds.by_element.get(claim[0], ())))
        return Drive(steps, duration, tuple(claims), dict(holds), tuple(visits[::-1] if backwards else visits))

    def starts(self, drive: Drive, first: int, last: int) -> Windows:
        """When it may start between the trains that are given."""
        if (found := self._starts.get(key := (drive, first, last))) is not None:
            return found
        scope, backwards, lasts = self._puzzle.scope, self._puzzle.backwards, drive.duration
        first, last = (-last - lasts, -first - lasts) if backwards else (first, last)
        found = window(max(first, scope.start), min(last, min(scope.end, FOREVER // 2) - lasts))
        for claim in drive.claims:
            if not (found := self._traffic.allowed(found, *claim)):
                break
        if len(self._starts) > _KEPT:
            self._starts.clear()
        self._starts[key] = tuple((-b - lasts, -a - lasts) for a, b in reversed(found)) if backwards else found
        return self._starts[key]

    def clash(self, drive: Drive, other: Drive) -> Windows:
        """The seconds after the start of `other` at which `drive` may not start."""
        if (found := self._clashes.get((drive, other))) is None:
            headway = self._project.rules.headway
            found = self._clashes[drive, other] = union(
                (since - leave - headway + 1, until + headway - enter - 1)
                for element in drive.holds.keys() & other.holds.keys()
                for enter, leave in drive.holds[element]
                for since, until in other.holds[element]
            )
        return found
