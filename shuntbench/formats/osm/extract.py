"""What a map file says about railways, whatever its format."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from shuntbench.formats.limits import MAP_NODES
from shuntbench.model.errors import InputError

NodeId = Hashable
"""A node's number or, in a format without numbers, its coordinates."""
Tags = Mapping[str, str]
KEYS = ("railway", "public_transport")
"""Only objects with one of these keys are of interest."""
USE_GEOMETRY = "in Overpass, end the query with 'out geom;'"


class MapPoint(NamedTuple):
    lon: float
    lat: float


class MapWay(NamedTuple):
    """An OpenStreetMap way.

    It may name nodes that the file lacks. After Overpass's `out center`, it `has_centre` instead of their places.
    """

    nodes: tuple[NodeId, ...]
    tags: Tags
    has_centre: bool = False


@dataclass
class Extract:
    spots: dict[NodeId, MapPoint] = field(default_factory=dict)
    node_tags: dict[NodeId, Tags] = field(default_factory=dict)
    ways: list[MapWay] = field(default_factory=list)
    _outlines: dict[int, tuple[NodeId, ...]] = field(default_factory=dict)
    _areas: list[tuple[list[int], Tags]] = field(default_factory=list)
    _way_nodes: int = 0

    def add_node(self, node: NodeId, spot: MapPoint, tags: Tags | None = None) -> None:
        """Overpass lists a node again without its tags, which must not erase them."""
        self.spots[node] = spot
        MAP_NODES.require(len(self.spots))
        if tags and is_wanted(tags):
            self.node_tags[node] = {**self.node_tags.get(node, {}), **tags}

    def add_way(
        self, nodes: Iterable[NodeId], tags: Tags, number: int | None = None, *, has_centre: bool = False
    ) -> None:
        way = MapWay(tuple(nodes), tags, has_centre)
        self._way_nodes += len(way.nodes)
        MAP_NODES.require(self._way_nodes / 2)
        if number is not None:
            self._outlines[number] = way.nodes
        if is_wanted(tags):
            self.ways.append(way)

    def add_area(self, members: list[int], tags: Tags) -> None:
        """A relation, such as a platform round a stairwell, whose outline is made of other ways."""
        if is_area(tags):
            self._areas.append((members, tags))

    def finish(self) -> None:
        """Once everything is read, since a file may list its objects in any order."""
        for members, tags in self._areas:
            for member in members:
                self.add_way(self._outlines.get(member, ()), {**tags, "area": "yes"})
        self._areas, self._outlines = [], {}
        self._join_by_place()
        used = {node for way in self.ways for node in way.nodes} | self.node_tags.keys()
        self.spots = {node: spot for node, spot in self.spots.items() if node in used}

    def _join_by_place(self) -> None:
        """After Overpass's `out tags geom`, ways have only places, while switches and stops have numbers."""
        on_ways = {node for way in self.ways for node in way.nodes}
        if not any(isinstance(node, MapPoint) for node in on_ways):
            return
        same = {node: spot for node, spot in self.spots.items() if spot in on_ways and node != spot}
        self.ways = [way._replace(nodes=tuple(same.get(node, node) for node in way.nodes)) for way in self.ways]
        for node, spot in same.items():
            if tags := self.node_tags.pop(node, None):
                self.node_tags[spot] = {**self.node_tags.get(spot, {}), **tags}


def is_wanted(tags: Tags) -> bool:
    return any(key in tags for key in KEYS)


def is_area(relation_tags: Tags) -> bool:
    return relation_tags.get("type") == "multipolygon" and is_wanted(relation_tags)


def spot_of(lon: object, lat: object) -> MapPoint:
    """Rounded as OpenStreetMap stores it, so that equal places compare equal in every format."""
    if lon is None and lat is None:
        raise InputError(f"has no longitude and latitude; {USE_GEOMETRY}")
    try:
        spot = MapPoint(round(float(str(lon)), 7), round(float(str(lat)), 7))
    except ValueError:
        raise InputError("has no longitude and latitude that are numbers") from None
    if not (abs(spot.lon) <= 180 and abs(spot.lat) <= 90):
        raise InputError(f"lies at {spot.lon:.10g}, {spot.lat:.10g}, which is no longitude and latitude in degrees")
    return spot


def number_of(value: object, what: str) -> int:
    try:
        return int(str(value))
    except ValueError:
        cause = "has no id" if value is None else f"has the id '{str(value)[:30]}', which is not a whole number"
        raise InputError(f"{what} {cause}") from None
