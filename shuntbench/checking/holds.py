"""Which train holds which element when, while it drives."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from operator import itemgetter
from typing import NamedTuple

from shuntbench.model.headways import Heading
from shuntbench.model.plan import Move, Units
from shuntbench.model.project import Project
from shuntbench.model.reservations import WHOLE_TRACK, reservations_of
from shuntbench.model.runs import Run, Runs
from shuntbench.model.trains import Passing

_START = itemgetter(0)


class Hold(NamedTuple):
    """A reservation of one element, with the move or timetabled train that has it."""

    start: int
    end: int
    by: Move | Run
    room: float
    heading: Heading = None


def holder_units(project: Project, by: Move | Run) -> Units:
    return by.units if isinstance(by, Move) else by.units(project)


def holder_name(project: Project, by: Move | Run) -> str:
    return project.train_name(by.units) if isinstance(by, Move) else by.event.train


def holds_of(project: Project, move: Move) -> Iterator[tuple[str, Hold]]:
    for element, room, start, end, heading in reservations_of(project, move).elements:
        yield element, Hold(start, end, move, room, heading)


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
        track, time, room = run.event.track, run.event.time, WHOLE_TRACK if run.needs_empty_track else 0
        if not run.steps and run.side:
            # The track must be empty before the train itself appears.
            holds[track].append(Hold(time - run.needs_empty_track, time, run, room))
        stops_on = None if isinstance(run.event, Passing) else track
        for (element, enter, leave), heading in zip(run.steps, run.headings, strict=True):
            holds[element].append(Hold(enter, leave, run, room if element == stops_on else WHOLE_TRACK, heading))
    return Holds({}, {})._merged(holds)
