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


class Visit(NamedTuple):
    """The seconds into a move at which it comes onto a track and has left it."""

    track: int
    enter: int
    leave: int


@dataclass(frozen=True, eq=False)
class Drive:
    """Times run the puzzle's way, except in `steps`. `visits` begins with the origin and ends with the destination."""

    steps: tuple[Step, ...]
    duration: int
    starts: Windows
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
        self._clashes: dict[tuple[Drive, Drive], Windows] = {}

    def build(self, train: Row) -> Build:
        if train not in self._builds:
            self._builds[train] = build_of(self._project.rules, [self._puzzle.kinds.all[k].subtype for k in train])
        return self._builds[train]

    def of(self, way: Way, train: Row) -> Drive:
        if (key := (way, self.build(train))) not in self._known:
            self._known[key] = self._timed(*key)
        return self._known[key]

    def _timed(self, way: Way, build: Build) -> Drive:
        puzzle, project, backwards = self._puzzle, self._project, self._puzzle.backwards
        route = way.route[::-1] if backwards else way.route
        steps = Pace.shunting(project.rules, build).steps(project.station, route, 0)
        duration, turns = steps[-1].leave, project.station.reversals(route)
        whole = project.rules.hold_whole_route
        starts = window(puzzle.scope.start, min(puzzle.scope.end, FOREVER // 2) - duration)
        holds: dict[str, list[tuple[int, int]]] = defaultdict(list)
        visits = []
        for i, (element, enter, leave) in enumerate(steps):
            if whole:
                enter, leave = 0, duration if i else 1
            own = (duration - leave, duration - enter) if backwards else (enter, leave)
            if i or not whole:
                room = 0 if i in (0, len(steps) - 1) else build.length if i in turns else WHOLE_TRACK
                starts = self._traffic.allowed(starts, element, room, enter, leave)
                holds[element].append(own)
            if element in puzzle.numbers:
                visits.append(Visit(puzzle.numbers[element], *own))
        if backwards:
            starts = tuple((-last - duration, -first - duration) for first, last in reversed(starts))
        return Drive(steps, duration, starts, dict(holds), tuple(visits[::-1] if backwards else visits))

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
