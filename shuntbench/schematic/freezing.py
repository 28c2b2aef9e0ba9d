"""Turns the automatic layout into a drawing, so that an edit leaves the rest of the station where it was."""

import math
from dataclasses import replace

from shuntbench.model.memo import by_identity
from shuntbench.model.station import BUFFER, ENDS, OPEN, Shape, Side, Station
from shuntbench.schematic.layout import lay_out
from shuntbench.schematic.shapes import Point
from shuntbench.schematic.skeleton import orient

_Line = tuple[Point, ...]


@by_identity(2)
def with_drawing(station: Station) -> Station:
    if station.drawing or not station.elements:
        return station
    schematic, left = lay_out(station), orient(station)
    unused = {pair: list(lines) for pair, lines in schematic.joints.items()}
    shapes = []
    for element in station.elements:
        name, line = element.name, schematic.lines[element.name]
        legs = []
        for side in Side:
            start, direction = line[0 if side is Side.A else -1], -1 if side is left[name] else 1
            for other in element.neighbours(side):
                if other in ENDS:
                    found = (unused.get(frozenset((name, end)), []) for end in (BUFFER, OPEN))
                    legs.append(next(filter(None, (_take(pieces, start, direction) for pieces in found)), ()))
                else:
                    # The first of two neighbours takes all the rail between them.
                    legs.append(_chain(unused.pop(frozenset((name, other)), []), start))
        shapes.append(Shape(name, _rounded(line), left[name], tuple(map(_rounded, legs))))
    return replace(station, drawing=tuple(shapes))


def _take(pieces: list[_Line], start: Point, direction: int = 0) -> _Line:
    """Remove a piece that begins or ends at `start`, and return its further points."""
    for piece in pieces:
        for line in (piece, piece[::-1]):
            if math.dist(line[0], start) < 1e-6 and direction * (line[-1][0] - start[0]) >= 0:
                pieces.remove(piece)
                return line[1:]
    return ()


def _chain(pieces: list[_Line], start: Point) -> _Line:
    course: _Line = (start,)
    while further := _take(pieces, course[-1]):
        course += further
    return course[1:]


def _rounded(line: _Line) -> _Line:
    return tuple((round(x, 3), round(y, 3)) for x, y in line)
