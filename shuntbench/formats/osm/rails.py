"""The map's ways as rails that run from one junction or end to the next."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from shuntbench.formats.limits import MAP_JUNCTIONS, MAP_RAILS
from shuntbench.formats.osm.area import MapArea
from shuntbench.formats.osm.extract import USE_GEOMETRY, Extract, MapPoint, MapWay, NodeId, Tags
from shuntbench.formats.osm.ground import Ground, Polyline, ground_of, turn
from shuntbench.formats.osm.tags import RAILWAYS, length_of
from shuntbench.model.errors import InputError

SHARPEST = 80
"""Degrees. No train turns more than this at one node, however roughly the map is drawn."""
_SAME_PLACE = 0.5
"""Metres. Nodes this near give no direction, and ends this near were meant to meet."""
_STRETCH = "tagged length for each drawn metre"
_BREAKS = ("buffer_stop", "turntable", "traverser")


@dataclass(eq=False)
class MapNode:
    """An OpenStreetMap node on a rail.

    `cut` says that the rail goes on outside the file or the area; `lost` has the ways that it does so on.
    """

    place: complex
    tags: Tags
    cut: bool = False
    lost: tuple[Tags, ...] = ()

    @property
    def stops_trains(self) -> bool:
        return self.tags.get("railway") in _BREAKS


@dataclass(eq=False)
class MapRail:
    """The rail between two junctions or ends. `ways` has the tags between each node and the next."""

    nodes: list[MapNode]
    ways: list[Tags]

    def __post_init__(self) -> None:
        self.course = Polyline([node.place for node in self.nodes])
        self.length = self.course.length

    def metres(self, start: float, end: float) -> float:
        """Between two marks, by the lengths that ways are tagged with, and otherwise as drawn."""
        return sum(drawn * float(tags.get(_STRETCH, 1)) for tags, drawn in self.tags_between(start, end))

    def tags_between(self, start: float, end: float) -> Iterator[tuple[Tags, float]]:
        """Each with the metres for which they hold."""
        marks = self.course.marks
        for i in range(self.course.piece_at(start), self.course.piece_at(end) + 1):
            if (metres := min(marks[i + 1], end) - max(marks[i], start)) > 0:
                yield self.ways[i], metres


class RailEnd(NamedTuple):
    """A rail as seen from its first (0) or last (1) node."""

    rail: MapRail
    end: int

    @property
    def node(self) -> MapNode:
        return self.rail.nodes[-self.end]

    @property
    def far(self) -> RailEnd:
        return RailEnd(self.rail, 1 - self.end)

    def at(self, metres: float) -> complex:
        return self.rail.course.at(self.rail.length - metres if self.end else metres)

    def heading(self, metres: float = 3) -> complex:
        return self.at(min(metres, self.rail.length * 0.9)) - self.node.place


def railway_of(extract: Extract) -> list[MapWay]:
    """The ways that trains run on."""
    for kind in RAILWAYS:
        if ways := [way for way in extract.ways if way.tags.get("railway") == kind and way.tags.get("area") != "yes"]:
            if _lack_their_nodes(ways, extract):
                raise InputError(f"has tracks, but not their nodes; {USE_GEOMETRY}")
            return ways
    if any(tags.get("railway") in RAILWAYS for tags in extract.node_tags.values()):
        raise InputError(f"has only a point for each track; {USE_GEOMETRY}")
    raise InputError("has no tracks: nothing in it is tagged railway=rail")


def _lack_their_nodes(ways: list[MapWay], extract: Extract) -> bool:
    """Whether the query has left them out. A map that is cut at its edge lacks some too, and can be read."""
    if not any(a in extract.spots and b in extract.spots for way in ways for a, b in pairwise(way.nodes)):
        return True
    lacking = [way for way in ways if not way.nodes or any(node not in extract.spots for node in way.nodes)]
    if any(way.has_centre or not way.nodes for way in lacking):
        return True
    # `out;` and `out bb;` give only the nodes that the query has found by their own tags.
    return bool(lacking) and all(
        node in extract.node_tags for way in ways for node in way.nodes if node in extract.spots
    )


_Neighbours = dict[MapNode, dict[MapNode, Tags]]


def rails_of(extract: Extract, area: MapArea | None) -> tuple[list[MapRail], Ground]:
    """In an order that depends only on where they lie, so that every format gives the same station."""
    pieces, cuts = _pieces(extract, area)
    ground = ground_of(end[1] for piece in pieces for end in piece[:2])
    MAP_RAILS.require(sum(abs(ground.place(a[1]) - ground.place(b[1])) for a, b, _ in pieces) / 1000)
    nodes: dict[NodeId, MapNode] = {}
    neighbours: _Neighbours = defaultdict(dict)
    for *ends, tags in pieces:
        for key, spot in ends:
            if key not in nodes:
                nodes[key] = MapNode(ground.place(spot), extract.node_tags.get(key, {}), key in cuts, cuts.get(key, ()))
        one, other = (nodes[key] for key, _ in ends)
        _link(neighbours, one, other, tags)
    _merge_near_nodes(neighbours)
    MAP_JUNCTIONS.require(sum(max(len(others) - 2, 0) for others in neighbours.values()))
    return list(_walk(neighbours)), ground


_End = tuple[NodeId, MapPoint]


def _pieces(
    extract: Extract, area: MapArea | None
) -> tuple[list[tuple[_End, _End, Tags]], dict[NodeId, tuple[Tags, ...]]]:
    pieces: list[tuple[_End, _End, Tags]] = []
    cuts: dict[NodeId, tuple[Tags, ...]] = {}
    spots, ways = extract.spots, railway_of(extract)
    for way in (_measured(way, spots) for way in ways):
        for one, other in pairwise(way.nodes):
            if one not in spots or other not in spots:
                cuts |= {node: (*cuts.get(node, ()), way.tags) for node in (one, other) if node in spots}
            elif one != other:
                whole = spots[one], spots[other]
                if inside := area.clip(*whole) if area else whole:
                    first, last = ((n if spots[n] == s else s, s) for n, s in zip((one, other), inside, strict=True))
                    pieces.append((first, last, way.tags))
                cuts |= {spot: () for spot in inside or () if spot not in whole}
    if not pieces:
        known = [spots[node] for way in ways for node in way.nodes if node in spots]
        lons, lats = zip(*known, strict=True)
        around = MapArea(min(lons), min(lats), max(lons), max(lats))
        where = f" in the area {area}; they lie within {around} (west,south,east,north)" if area else " of any length"
        raise InputError(f"has no tracks{where}")
    return pieces, cuts


def _measured(way: MapWay, spots: dict[NodeId, MapPoint]) -> MapWay:
    """A way that was split keeps the length of the whole, so a tag counts only if it is near the drawn length."""
    tags = {key: value for key, value in way.tags.items() if key != _STRETCH}
    if (tagged := length_of(tags)) and way.nodes and all(node in spots for node in way.nodes):
        ground = Ground(spots[way.nodes[0]])
        drawn = Polyline([ground.place(spots[node]) for node in way.nodes]).length
        if 0.8 * drawn < tagged < 1.25 * drawn:
            tags[_STRETCH] = str(tagged / drawn)
    return MapWay(way.nodes, tags)


def _position(node: MapNode) -> tuple[float, float]:
    return node.place.real, node.place.imag


def _link(neighbours: _Neighbours, one: MapNode, other: MapNode, tags: Tags) -> None:
    """Two ways on top of each other are one, with the tags of both."""
    known = neighbours[one].get(other)
    neighbours[one][other] = neighbours[other][one] = {**tags, **known} if known else tags


def _merge_near_nodes(neighbours: _Neighbours) -> None:
    def merge(gone: MapNode, kept: MapNode) -> None:
        kept.tags, kept.cut = {**gone.tags, **kept.tags}, gone.cut or kept.cut
        for other, tags in neighbours.pop(gone).items():
            del neighbours[other][gone]
            if other is not kept:
                _link(neighbours, kept, other, tags)

    def too_near(node: MapNode) -> MapNode | None:
        return next((n for n in neighbours.get(node, ()) if abs(n.place - node.place) < _SAME_PLACE), None)

    ends: dict[tuple[int, int], MapNode] = {}
    for node in sorted(neighbours, key=_position):
        if len(neighbours[node]) == 1 and not node.stops_trains and not node.cut:
            x, y = round(node.place.real), round(node.place.imag)
            around = (ends.get((x + i, y + j)) for i in (-1, 0, 1) for j in (-1, 0, 1))
            if near := next((end for end in around if end and abs(end.place - node.place) < _SAME_PLACE), None):
                merge(node, near)
            else:
                ends[x, y] = node
    for node in sorted(neighbours, key=lambda node: (-len(neighbours[node]), _position(node))):
        while near := too_near(node):
            merge(near, node)


def _walk(neighbours: _Neighbours) -> Iterator[MapRail]:
    def is_plain(node: MapNode) -> bool:
        if len(neighbours[node]) != 2 or node.stops_trains:
            return False
        before, after = neighbours[node]
        return abs(turn(node.place - before.place, after.place - node.place)) <= SHARPEST

    plain = set(filter(is_plain, neighbours))
    walked: set[tuple[MapNode, MapNode]] = set()
    # What is left when the plain nodes come is a circle without a junction.
    for start in sorted(neighbours, key=lambda node: (node in plain, _position(node))):
        for second in sorted(neighbours[start], key=_position):
            if (start, second) not in walked:
                nodes = [start, second]
                while nodes[-1] in plain and nodes[-1] is not start:
                    nodes.append(next(node for node in neighbours[nodes[-1]] if node is not nodes[-2]))
                walked.update(pairwise(nodes), pairwise(nodes[::-1]))
                yield MapRail(nodes, [neighbours[one][other] for one, other in pairwise(nodes)])
