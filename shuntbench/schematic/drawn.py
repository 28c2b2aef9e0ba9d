"""The schematic of a station that has a drawing."""

from shuntbench.model.station import BUFFER, ENDS, Side, Station
from shuntbench.schematic.shapes import DrawnEnd, Point, Schematic

_Line = tuple[Point, ...]


def as_drawn(station: Station) -> Schematic:
    """Shifted so that its top left corner is the origin, as in an automatic layout."""
    xs, ys = zip(*(p for shape in station.drawing for line in (shape.line, *shape.legs) for p in line), strict=True)
    left, top = min(xs), min(ys)

    def shifted(line: _Line) -> _Line:
        return tuple((x - left, y - top) for x, y in line)

    lines = {shape.name: shifted(shape.line) for shape in station.drawing}
    joints: dict[frozenset[str], tuple[_Line, ...]] = {}
    halves: dict[tuple[str, str], _Line] = {}
    ends = []
    for shape in station.drawing:
        name = shape.name
        neighbours = [(side, other) for side in Side for other in station[name].neighbours(side)]
        for (side, other), leg in zip(neighbours, shape.legs, strict=True):
            course = (lines[name][0 if side is Side.A else -1], *shifted(leg))
            if other in ENDS:
                ends.append(DrawnEnd(course[-1], -1 if side is shape.left else 1, other == BUFFER))
            elif (other, name) in halves:
                course += halves[other, name][::-1]
            else:
                halves[name, other] = course
                continue
            if len(set(course)) > 1:
                pair = frozenset((name, other))
                joints[pair] = (*joints.get(pair, ()), course)
    return Schematic(lines, joints, tuple(ends), max(xs) - left, max(ys) - top)
