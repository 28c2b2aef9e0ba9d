"""OpenStreetMap XML, as the website, JOSM and Overpass write it."""

from io import BytesIO

from shuntbench.formats.osm.extract import Extract, NodeId, number_of, spot_of
from shuntbench.formats.plain_xml import walk_xml
from shuntbench.model.errors import InputError

_OBJECTS = ("node", "way", "relation")


def read_xml(data: bytes, extract: Extract) -> None:
    reader = _MapReader(extract)
    walk_xml(BytesIO(data), reader.start, reader.end)


class _MapReader:
    def __init__(self, extract: Extract) -> None:
        self._extract = extract
        self._own: dict[str, str] = {}
        self._has_centre = False
        self._tags: dict[str, str] = {}
        self._points: list[dict[str, str]] = []
        self._members: list[tuple[dict[str, str], list[dict[str, str]]]] = []

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if name in _OBJECTS:
            self._own, self._tags, self._points, self._members = attributes, {}, [], []
            self._has_centre = False
        elif name == "center":
            self._has_centre = True
        elif name == "tag":
            self._tags[attributes.get("k", "")] = attributes.get("v", "")
        elif name == "nd":
            self._points.append(attributes)
        elif name == "member":
            self._points = []
            self._members.append((attributes, self._points))
        elif name == "remark":
            raise InputError("has a remark in which Overpass says that the query failed; download it again")

    def end(self, name: str) -> None:
        own = self._own
        # JOSM keeps what was deleted in the file.
        if name not in _OBJECTS or own.get("action") == "delete" or own.get("visible") == "false":
            return
        number = number_of(own.get("id"), f"a {name}")
        try:
            if name == "node":
                self._extract.add_node(number, spot_of(own.get("lon"), own.get("lat")), self._tags)
            elif name == "way":
                self._extract.add_way(map(self._node, self._points), self._tags, number, has_centre=self._has_centre)
            else:
                self._relation()
        except InputError as error:
            raise InputError(f"{name} {number}: {error}") from None

    def _relation(self) -> None:
        outer = []
        for member, points in self._members:
            if member.get("type") == "way" and member.get("role") != "inner":
                outer.append(number_of(member.get("ref"), "a member"))
                if points:
                    self._extract.add_way(map(self._node, points), {}, outer[-1])
        self._extract.add_area(outer, self._tags)

    def _node(self, point: dict[str, str]) -> NodeId:
        """After Overpass's `out geom`, a way carries its nodes' places itself, and they may have no ids."""
        spot = spot_of(point.get("lon"), point.get("lat")) if "lat" in point else None
        node = number_of(point["ref"], "one of its nodes") if "ref" in point else spot
        if spot:
            self._extract.add_node(node, spot)
        return node
