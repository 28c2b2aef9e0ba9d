"""Parts of a station that no rail joins are laid out apart, and then stacked as they lie on the map."""

import math
from collections.abc import Iterator
from itertools import pairwise

import networkx as nx

from shuntbench.model.station import ENDS, Point, Station, Use
from shuntbench.schematic.shapes import DrawnEnd, Schematic

_APART = 1.5
"""Levels between two parts."""


def parts_of(station: Station) -> list[Station]:
    """The largest first."""
    graph: nx.Graph[str] = nx.Graph()
    graph.add_nodes_from(station.by_name)
    graph.add_edges_from((e.name, n) for e in station.elements for n in e.a_side + e.b_side if n not in ENDS)
    groups = sorted(nx.connected_components(graph), key=len, reverse=True)
    if len(groups) == 1:
        return [station]
    return [Station(tuple(element for element in station.elements if element.name in group)) for group in groups]


def stacked(station: Station, parts: list[Schematic]) -> Schematic:
    whole = parts[0]
    for part in parts[1:]:
        right, above = _as_on_map(station, whole, part)
        sign = -1 if above else 1
        near, far = _outline(whole, 0, sign), _outline(part, right, -sign)
        gaps = (near[x] + far[x] + _APART for x in far if x in near)
        part = _shifted(part, right, sign * max(gaps, default=0))
        whole = Schematic(whole.lines | part.lines, whole.joints | part.joints, whole.ends + part.ends, 0, 0)
        xs, ys = zip(*(point for line in _rails(whole) for point in line), strict=True)
        whole = Schematic(whole.lines, whole.joints, whole.ends, max(xs) - min(xs), max(ys) - min(ys))
        whole = _shifted(whole, -min(xs), -min(ys))
    return whole


def _as_on_map(station: Station, whole: Schematic, part: Schematic) -> tuple[int, bool]:
    """How far to the right a part belongs, and whether above. Its middle goes beside what is nearest to it."""
    own, placed = (
        {name: complex(*spot) for name in drawn.lines if (spot := station[name].position)} for drawn in (part, whole)
    )
    if not own or not placed:
        return 0, False
    # Lines run far out, and would pull the middle with them.
    worked = [spot for name, spot in own.items() if station[name].use in (Use.PLATFORM, Use.SIDING)] or [*own.values()]
    middle = sum(worked) / len(worked)
    mine = min(own, key=lambda name: abs(own[name] - middle))
    nearest = sorted(placed, key=lambda name: abs(placed[name] - own[mine]))[:40]
    centre = sum(placed[name] for name in nearest) / len(nearest)
    x = sum(whole.lines[name][0][0] for name in nearest) / len(nearest)
    rightwards = sum((placed[name] - centre) * (whole.lines[name][0][0] - x) for name in nearest)
    return round(x - part.lines[mine][0][0]), ((own[mine] - centre) * rightwards.conjugate()).imag > 0


def _rails(drawn: Schematic) -> Iterator[tuple[Point, ...]]:
    yield from drawn.lines.values()
    yield from (line for joint in drawn.joints.values() for line in joint)


def _outline(drawn: Schematic, right: float, sign: int) -> dict[int, float]:
    """For each column, how far the drawing reaches downwards (`sign` 1) or upwards."""
    reach: dict[int, float] = {}
    for line in _rails(drawn):
        for (x1, y1), (x2, y2) in pairwise(line):
            for x in range(math.floor(min(x1, x2) + right) - 1, math.ceil(max(x1, x2) + right) + 2):
                reach[x] = max(sign * y1, sign * y2, reach.get(x, -math.inf))
    return reach


def _shifted(drawn: Schematic, right: float, down: float) -> Schematic:
    def moved(line: tuple[Point, ...]) -> tuple[Point, ...]:
        return tuple((x + right, y + down) for x, y in line)

    return Schematic(
        {name: moved(line) for name, line in drawn.lines.items()},
        {pair: tuple(map(moved, lines)) for pair, lines in drawn.joints.items()},
        tuple(DrawnEnd(moved((end.point,))[0], end.direction, end.buffer) for end in drawn.ends),
        drawn.width,
        drawn.height,
    )
