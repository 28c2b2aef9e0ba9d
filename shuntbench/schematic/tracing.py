"""Turns the places of vertices and stretches into the lines of elements."""

from itertools import pairwise

from shuntbench.model.station import BUFFER, ENDS, Side
from shuntbench.schematic.columns import Block
from shuntbench.schematic.shapes import DrawnEnd, Point, Schematic
from shuntbench.schematic.skeleton import Skeleton, Stretch, Vertex, track_columns

_Line = tuple[Point, ...]
_MARGIN = 0.3
_STRETCHING = 1.7
"""How much longer than usual a track may be drawn to fill its stretch."""


def trace(skeleton: Skeleton, xs: list[float], levels: dict[Block, float]) -> Schematic:
    def place(vertex: Vertex) -> Point:
        return xs[vertex.column], levels[vertex]

    lines: dict[str, _Line] = {name: (place(vertex),) for name, vertex in skeleton.junctions.items()}
    pieces: dict[tuple[str, str], list[_Line]] = {}
    ends = []
    for stretch in skeleton.stretches:
        tail, head, level = stretch.tail, stretch.head, levels[stretch]
        course: _Line = (place(tail), place(head))
        if head.column - tail.column > 1:
            first = xs[tail.column + (levels[tail] != level)]
            course = (course[0], (first, level), (xs[head.column - (levels[head] != level)], level), course[1])
        before, parts = _share(stretch, course)
        for element, part in zip(stretch.elements, parts, strict=True):
            lines[element.name] = part if skeleton.left_side[element.name] is Side.A else part[::-1]
        for names, line in before:
            pieces.setdefault(names, []).append(line)
        for vertex, direction in ((tail, -1), (head, 1)):
            if vertex.end:
                ends.append(DrawnEnd(place(vertex), direction, vertex.end == BUFFER))
    height = max(y for line in lines.values() for _, y in line)
    return Schematic(lines, _joints(pieces), tuple(ends), xs[-1], max(height, *levels.values()))


def _share(stretch: Stretch, course: _Line) -> tuple[list[tuple[tuple[str, str], _Line]], list[_Line]]:
    """The rail that belongs to no element, by the neighbours that it joins, and each element's part of the course."""
    elements = stretch.elements
    if not elements:
        return [(stretch.joins or ("", ""), course)], []
    left, right = course[0][0], course[-1][0]
    if not stretch.tracks:
        cuts = [left + (right - left) * i / len(elements) for i in range(len(elements) + 1)]
        return [], [_between(course, a, b) for a, b in pairwise(cuts)]
    first = course[1][0] + (0 if stretch.tail.end else _MARGIN + (course[1][0] == left) * 0.5)
    last = course[2][0] - (0 if stretch.head.end else _MARGIN + (course[2][0] == right) * 0.5)
    usual = sum(map(track_columns, stretch.tracks))
    scale = min((last - first) / usual, _STRETCHING)
    slack = last - first - scale * usual
    x = first + (0 if stretch.tail.end else slack if stretch.head.end else slack / 2)
    spans: list[tuple[float, float]] = []
    start = x
    for element in elements:
        spans.append((x, x := x + (scale * track_columns(element) if element.is_track else 0)))
    loose = []
    for i, vertex, (a, b) in ((0, stretch.tail, (left, start)), (-1, stretch.head, (x, right))):
        if not elements[i].is_track:
            spans[i] = a, b
        elif b - a > 1e-9:
            other = vertex.element.name if vertex.element else _beyond(stretch, i)
            loose.append(((other, elements[i].name) if i == 0 else (elements[i].name, other), _between(course, a, b)))
    return loose, [_between(course, a, b) for a, b in spans]


def _beyond(stretch: Stretch, i: int) -> str:
    """The neighbour of a stretch's first or last element on the far side of a bend or end."""
    element = stretch.elements[i]
    inner = (
        stretch.elements[1 if i == 0 else -2]
        if len(stretch.elements) > 1
        else (stretch.head if i == 0 else stretch.tail).element
    )
    return next(
        (name for name in element.a_side + element.b_side if name not in ENDS and (not inner or name != inner.name)),
        BUFFER,
    )


def _between(course: _Line, left: float, right: float) -> _Line:
    def at(x: float) -> Point:
        for (x1, y1), (x2, y2) in pairwise(course):
            if x <= x2 + 1e-9 and x2 > x1:
                return x, y1 + (y2 - y1) * min(1, (x - x1) / (x2 - x1))
        return course[-1]

    return (at(left), *dict.fromkeys(point for point in course if left + 1e-9 < point[0] < right - 1e-9), at(right))


def _joints(pieces: dict[tuple[str, str], list[_Line]]) -> dict[frozenset[str], tuple[_Line, ...]]:
    joints: dict[frozenset[str], tuple[_Line, ...]] = {}
    for names, lines in pieces.items():
        joints[frozenset(names)] = (*joints.get(frozenset(names), ()), *lines)
    return joints
