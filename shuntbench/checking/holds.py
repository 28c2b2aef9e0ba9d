"""Which train holds which element when, while it drives."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from operator import itemgetter
from typing import NamedTuple

from shuntbench.model.plan import Move, Units
from shuntbench.model.project import Project
from shuntbench.model.runs import Run, Runs
from shuntbench.model.timetable import Arrival
from shuntbench.model.timing import Pace

WHOLE_TRACK = math.inf
_START = itemgetter(0)


class Hold(NamedTuple):
    """`room` is the metres that must be free of standing trains: none where the drive starts or ends."""

    start: int
    end: int
    by: Move | Run
    room: float


def holder_units(project: Project, by: Move | Run) -> Units:
    return by.units if isinstance(by, Move) else by.units(project)


def holder_name(project: Project, by: Move | Run) -> str:
    return project.train_name(by.units) if isinstance(by, Move) else by.event.train


def holds_of(project: Project, move: Move) -> Iterator[tuple[str, Hold]]:
    turns, last = project.station.reversals(move.route), len(move.steps) - 1
    for i, (element, enter, leave) in enumerate(move.steps):
        room = 0 if i in (0, last) else project.length(move.units) if i in turns else WHOLE_TRACK
        if project.rules.hold_ahead and not project.rules.hold_whole_route:
            yield element, Hold(_held_from(project, move, i), leave, move, room and WHOLE_TRACK)
        elif not project.rules.hold_whole_route:
            yield element, Hold(enter, leave, move, room)
        elif i:
            yield element, Hold(move.start, move.end, move, room)


def _held_from(project: Project, move: Move, step: int) -> int:
    if step:
        before = project.station[move.route[step - 1]]
        return move.steps[step].enter - Pace.shunting(project.rules, project.build(move.units)).lead(before)
    source = project.timetable.source_of[move.units[0]]
    appears = isinstance(source, Arrival) and source.line is None and project.plan.of_units(move.units)[:1] == [move]
    return min(move.start, project.timetable.time_of(source)) if appears else move.start


class Holds:
    """Holds by element, in order of time."""

    def __init__(self, by_element: dict[str, list[Hold]], index: dict[str, tuple[list[int], int]]) -> None:
        self.by_element = by_element
        # For each element: when its holds start, and how long the longest lasts.
        self._index = index

    def plus(self, holds: Iterable[tuple[str, Hold]]) -> Holds:
        added: dict[str, list[Hold]] = defaultdict(list)
        for element, hold in holds:
            added[element].append(hold)
        return self._merged(added)

    def without(self, moves: Collection[Move]) -> Holds:
        gone, elements = set(map(id, moves)), {name for move in moves for name in move.route}
        rest = {name: [h for h in self.by_element.get(name, ()) if id(h.by) not in gone] for name in elements}
        index = {name: (list(map(_START, row)), self._index.get(name, ([], 0))[1]) for name, row in rest.items()}
        return Holds(self.by_element | rest, self._index | index)

    def _merged(self, added: dict[str, list[Hold]]) -> Holds:
        by_element, index = dict(self.by_element), dict(self._index)
        for element, new in added.items():
            starts, longest = index.get(element, ([], 0))
            by_element[element] = sorted(by_element.get(element, []) + new, key=_START)
            index[element] = sorted(starts + list(map(_START, new))), max(longest, *[h[1] - h[0] for h in new])
        return Holds(by_element, index)

    def between(self, element: str, start: int, end: int) -> list[Hold]:
        """Those that begin before `end` and last beyond `start`."""
        index = self._index.get(element)
        if index is None:
            return []
        starts, longest = index
        first = bisect_left(starts, start - longest)
        if first == len(starts) or starts[first] >= end:
            return []
        return [hold for hold in self.by_element[element][first : bisect_left(starts, end, first)] if hold[1] > start]


def timetabled_holds(runs: Runs) -> Holds:
    """A departure holds its route whether or not it has units yet, since it will run."""
    holds: dict[str, list[Hold]] = defaultdict(list)
    for run in runs.all():
        track = run.event.track
        if not run.steps and run.side:
            holds[track].append(Hold(run.event.time, run.event.time, run, 0))
        for element, enter, leave in run.steps:
            holds[element].append(Hold(enter, leave, run, 0 if element == track else WHOLE_TRACK))
    return Holds({}, {})._merged(holds)
