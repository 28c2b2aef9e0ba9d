"""Which train holds which element when, while it drives."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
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
        by_element, index = dict(self.by_element), dict(self._index)
        for move in moves:
            times = [time for _, enter, leave in move.steps for time in (enter, leave)]
            since, until = min(times), max(times)
            for element in index.keys() & set(move.route):
                (starts, longest), row = index[element], by_element[element]
                # No hold starts after its move has ended, or longer before it than any hold lasts.
                first, last = bisect_left(starts, since - longest), bisect_right(starts, until)
                rest = [hold for hold in row[first:last] if hold.by is not move]
                by_element[element] = row[:first] + rest + row[last:]
                index[element] = starts[:first] + list(map(_START, rest)) + starts[last:], longest
        return Holds(by_element, index)

    def _merged(self, added: dict[str, list[Hold]]) -> Holds:
        by_element, index = dict(self.by_element), dict(self._index)
        for element, new in added.items():
            starts, longest = index.get(element, ([], 0))
            row, starts = list(by_element.get(element, ())), list(starts)
            by_element[element] = row
            for hold in sorted(new, key=_START):
                row.insert(place := bisect_right(starts, hold.start), hold)
                starts.insert(place, hold.start)
            index[element] = starts, max(longest, *[hold.end - hold.start for hold in new])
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
