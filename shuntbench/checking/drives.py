"""All that is checked of moves on their way. Most of it carries over from one plan to the next, and is kept."""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from shuntbench.checking import driving
from shuntbench.checking.findings import Conflict, ConflictKind
from shuntbench.checking.holds import Hold, Holds, holder_units, holds_of, timetabled_holds
from shuntbench.checking.log import Log
from shuntbench.checking.occupancy import Stand
from shuntbench.model.headways import Headways
from shuntbench.model.memo import by_identity
from shuntbench.model.plan import Move
from shuntbench.model.project import Project
from shuntbench.model.runs import Runs

_Clash = tuple[str, Hold, Hold]


class _Drive(NamedTuple):
    move: Move
    faults: list[Conflict]
    holds: list[tuple[str, Hold]]
    span: tuple[int, int]
    near_timetabled: list[_Clash]
    halts: tuple[Stand, ...]


class _Traffic(NamedTuple):
    drives: dict[int, _Drive]
    holds: Holds
    clashes: list[_Clash]


class Drives:
    """Serves every plan of one station, timetable and set of rules."""

    def __init__(self, runs: Runs) -> None:
        self.timetabled = timetabled_holds(runs)
        self._known: dict[int, _Drive] = {}
        self._recent: deque[_Traffic] = deque(maxlen=8)

    def _drive(self, project: Project, move: Move) -> _Drive:
        if id(move) not in self._known:
            if len(self._known) > 2 * len(project.plan.moves) + 200:
                self._known = {id(m): self._known[id(m)] for m in project.plan.moves if id(m) in self._known}
            log, holds, headways = Log(project), list(holds_of(project, move)), project.headways
            halts = driving.check_move(log, move)
            near = [
                (element, hold, other)
                for element, hold in holds
                for other in self.timetabled.between(
                    element, hold.start - headways.longest, hold.end + headways.longest
                )
                if _too_close(headways, element, hold, other)
            ]
            span = min(hold.start for _, hold in holds), max(hold.end for _, hold in holds)
            self._known[id(move)] = _Drive(move, log.conflicts, holds, span, _first_of_each_pair(near), halts)
        return self._known[id(move)]

    def check(self, log: Log) -> tuple[Holds, tuple[Stand, ...]]:
        """Log the moves' own faults and their headway clashes. Returns who holds what, and the waits on the way."""
        project = log.project
        drives = [self._drive(project, move) for move in project.plan.moves]
        log.conflicts += [fault for drive in drives for fault in drive.faults]
        clashes = [clash for drive in drives for clash in drive.near_timetabled]
        present = {id(drive.move): drive for drive in drives}
        known = self._nearest(present)
        new = [drive for key, drive in present.items() if key not in known.drives]
        between = _between_moves(new, list(known.drives.values()), project.headways)
        holds = known.holds.plus(hold for drive in new for hold in drive.holds)
        self._recent.append(traffic := _Traffic(present, holds, known.clashes + _first_of_each_pair(list(between))))
        _report(log, clashes + traffic.clashes, warning=False)
        return holds, tuple([halt for drive in drives for halt in drive.halts])

    def _nearest(self, present: dict[int, _Drive]) -> _Traffic:
        """A plan is mostly an earlier one with a few moves changed: what is left of the traffic that differs least."""
        options = (*self._recent, _Traffic({}, self.timetabled, []))
        known = min(options, key=lambda traffic: len(traffic.drives.keys() ^ present.keys()))
        if not (gone := known.drives.keys() - present.keys()):
            return known
        return _Traffic(
            {key: drive for key, drive in known.drives.items() if key not in gone},
            known.holds.without([known.drives[key].move for key in gone]),
            [clash for clash in known.clashes if id(clash[1].by) not in gone and id(clash[2].by) not in gone],
        )

    def check_timetabled(self, log: Log) -> None:
        clashes, headways = [], log.project.headways
        for element, row in self.timetabled.by_element.items():
            for i, hold in enumerate(row, 1):
                while i < len(row) and row[i].start < hold.end + headways.longest:
                    clashes += [(element, hold, row[i])] * _too_close(headways, element, hold, row[i])
                    i += 1
        _report(log, _first_of_each_pair(clashes), warning=True)


@by_identity(4)
def drives_of(runs: Runs) -> Drives:
    return Drives(runs)


def _too_close(headways: Headways, element: str, one: Hold, other: Hold) -> bool:
    headway = headways.between(element, one.heading, other.heading)
    return other.start < one.end + headway and one.start < other.end + headway


def _between_moves(new: list[_Drive], old: list[_Drive], headways: Headways) -> Iterator[_Clash]:
    for i, one in enumerate(new):
        start, end, elements = one.span[0] - headways.longest, one.span[1] + headways.longest, set(one.move.route)
        for two in (drive for drive in (*old, *new[:i]) if drive.span[0] < end and start < drive.span[1]):
            for element, other in two.holds:
                for name, hold in one.holds if element in elements else ():
                    if name == element and _too_close(headways, element, hold, other):
                        yield element, hold, other


def _first_of_each_pair(clashes: list[_Clash]) -> list[_Clash]:
    """Two drives that come too close mostly do so on many elements in a row; one finding says it all."""
    first: dict[frozenset[int], _Clash] = {}
    for clash in sorted(clashes, key=lambda clash: (max(clash[1].start, clash[2].start), clash[0])):
        first.setdefault(frozenset((id(clash[1].by), id(clash[2].by))), clash)
    return list(first.values())


def _report(log: Log, clashes: list[_Clash], *, warning: bool) -> None:
    project = log.project
    for element, one, two in clashes:
        if set(holder_units(project, one.by)).isdisjoint(holder_units(project, two.by)):
            early, late = (one, two) if one[:2] <= two[:2] else (two, one)
            first, gap = log.name(early.by), late.start - early.end
            needed = f"{project.headways.between(element, one.heading, two.heading)} s are needed"
            if project.headways.differ and one.heading and two.heading:
                needed += " to follow it" if one.heading == two.heading else " to cross it"
            how = f"while {first} is on it" if gap < 0 else f"{gap} s after {first}; {needed}"
            message = f"{log.name(late.by)} enters {element} at {project.show_time(late.start)}, {how}"
            span = early.start, max(early.end, late.end)
            log.add(ConflictKind.HEADWAY, [late.by, early.by], element, span, message, warning=warning)
