"""Bars in rows against time, laid out for paper: no tooltip helps there, so every bar gets room for its name."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtGui import QColor

from shuntbench.gui.io.printing.page import SMALL, letters

GAP = 2
LEAST_WIDTH = 1.5


class PrintedWork(NamedTuple):
    """Work during a bar. It is hatched if it has a `name`, and a dark stroke if not."""

    start: int
    end: int
    name: str = ""


class PrintedBar(NamedTuple):
    """A bar on paper.

    Of `names` the first that fits is written, or else the last beside the bar. So are `before` and `after`, at its
    ends, if there is room. A bar is `minor` if it is no work of the planner's, and `open` if it is not settled.
    """

    start: int
    end: int
    names: tuple[str, ...]
    fill: QColor | None = None
    before: tuple[str, ...] = ()
    after: tuple[str, ...] = ()
    marks: tuple[PrintedWork, ...] = ()
    minor: bool = False
    open: bool = False


class TimelineRow(NamedTuple):
    """A named row of bars.

    Of `bars` that are there together, the earlier in this order lies above. `conflicts` are times.
    """

    name: str
    note: str
    bars: Sequence[PrintedBar]
    conflicts: Sequence[int] = ()


class Axis(NamedTuple):
    """A span of time, and its place across the page."""

    start: int
    end: int
    left: float
    right: float

    def x(self, time: float) -> float:
        share = (min(max(time, self.start), self.end) - self.start) / (self.end - self.start)
        return self.left + share * (self.right - self.left)


class BarLabel(NamedTuple):
    left: float
    text: str
    bold: bool = False

    @property
    def right(self) -> float:
        return self.left + letters(SMALL, bold=self.bold).width(self.text)


class Placed(NamedTuple):
    """A bar with its place on the page, and its labels."""

    bar: PrintedBar
    left: float
    right: float
    labels: tuple[BarLabel, ...]

    @property
    def reach(self) -> tuple[float, float]:
        """A name beside its bar keeps further from any other bar."""
        lefts = [label.left - 2 * GAP for label in self.labels if label.left < self.left]
        rights = [label.right + 2 * GAP for label in self.labels if label.right > self.right]
        return min([self.left, *lefts]), max([self.right, *rights])


def lanes_of(row: TimelineRow, axis: Axis) -> list[list[Placed]]:
    """At least one. Nothing overlaps within a lane."""
    lanes: list[list[Placed]] = [[]]
    for bar in (bar for bar in row.bars if bar.start < axis.end and bar.end >= axis.start + (bar.end > bar.start)):
        together = (n for n, lane in enumerate(lanes) for p in lane if p.bar.start < bar.end and bar.start < p.bar.end)
        highest = max(together, default=-1) + 1
        choices = [(_free_lane(lanes, highest, placed), placed) for placed in _placings(bar, axis)]
        n, placed = min(choices, key=lambda choice: choice[0])
        lanes += [[] for _ in range(n + 1 - len(lanes))]
        lanes[n].append(placed)
    return lanes


def _free_lane(lanes: list[list[Placed]], n: int, placed: Placed) -> int:
    left, right = placed.reach
    while n < len(lanes) and any(p.reach[0] < right - 0.01 and left < p.reach[1] - 0.01 for p in lanes[n]):
        n += 1
    return n


def _placings(bar: PrintedBar, axis: Axis) -> list[Placed]:
    """With its name inside, or else on either side of it."""
    left = min(axis.x(bar.start), axis.right - LEAST_WIDTH)
    right, type_ = max(axis.x(bar.end), left + LEAST_WIDTH), letters(SMALL, bold=not bar.minor)
    free = _between_marks(bar, axis, left, right)

    def widest() -> list[float]:
        return max(free, key=lambda stretch: stretch[1] - stretch[0])

    name = type_.shortened(bar.names[-1], (axis.right - axis.left) / 4)
    labels, needed = [], type_.width(name) + 2 * GAP
    inside = widest()[1] - widest()[0] >= needed
    ends = ((bar.before if bar.start >= axis.start else (), 0), (bar.after if bar.end <= axis.end else (), -1))
    for texts, end in ends:
        stretch = free[end]
        room = stretch[1] - stretch[0] - 2 * GAP - (needed + 2 * GAP) * (inside and stretch is widest())
        if text := next((text for text in texts if letters(SMALL).width(text) <= room), None):
            taken = letters(SMALL).width(text) + GAP
            labels.append(BarLabel(stretch[1] - taken if end else stretch[0] + GAP, text))
            stretch[end] += -taken - GAP if end else taken + GAP
    if inside:
        one, two = widest()
        name = next((text for text in bar.names if type_.width(text) + 4 * GAP <= two - one), name)
        places = [(one + two - type_.width(name)) / 2]
    else:
        places = [right + GAP / 2] * (right + needed <= axis.right)
        places += [left - GAP / 2 - type_.width(name)] * (left - needed >= axis.left)
    if not places:
        # Work hides all of a bar that spans the page, so the name goes over it.
        return [Placed(bar._replace(marks=()), left, right, (BarLabel(left + GAP, name, not bar.minor),))]
    return [Placed(bar, left, right, (*labels, BarLabel(place, name, not bar.minor))) for place in places]


def _between_marks(bar: PrintedBar, axis: Axis, left: float, right: float) -> list[list[float]]:
    free = [[left, right]]
    for mark in sorted(bar.marks):
        one, two = axis.x(mark.start), axis.x(mark.end)
        if two > one:
            free[-1][1] = max(one, free[-1][0])
            free.append([min(max(two, free[-1][1]), right), right])
    return free
