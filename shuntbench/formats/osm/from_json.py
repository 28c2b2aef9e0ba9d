"""Overpass JSON and GeoJSON."""

import re
from typing import Any

from shuntbench.formats.files import at
from shuntbench.formats.osm.extract import Extract, MapPoint, NodeId, Tags, is_wanted, number_of, spot_of
from shuntbench.model.errors import InputError

_OTHER_TAG = re.compile(r'"([^"]{1,255})"=>"([^"]{0,255})"')


def read_json(top: dict[str, Any], extract: Extract) -> None:
    if "elements" in top:
        if "error" in str(top.get("remark", "")):
            raise InputError(f"is incomplete, since Overpass says: {str(top['remark'])[:200]}")
        for place, element in enumerate(_list(top["elements"], "'elements'"), 1):
            with at(f"element {place}"):
                _element(_object(element, "it"), extract)
    else:
        features = [top] if top.get("type") == "Feature" else _list(top.get("features"), "'features'")
        for place, feature in enumerate(features, 1):
            with at(f"feature {place}"):
                if is_wanted(tags := _properties(_object(feature, "it"))) and feature.get("geometry"):
                    _geometry(feature["geometry"], tags, extract)


def _list(value: Any, what: str) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"{what} must be a list")
    return value


def _object(value: Any, what: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f"{what} must be an object")
    return value


def _tags(values: Any, what: str) -> dict[str, str]:
    """A GIS writes null for a tag that an object lacks, and may turn a track's ref into a number."""
    return {
        key: str(v) for key, v in _object(values or {}, what).items() if isinstance(v, str | int | float) and v != ""
    }


def _element(element: dict[str, Any], extract: Extract) -> None:
    kind, tags = element.get("type"), _tags(element.get("tags"), "'tags'")
    if kind == "node":
        extract.add_node(
            number_of(element.get("id"), "the node"), spot_of(element.get("lon"), element.get("lat")), tags
        )
    elif kind == "way":
        number = number_of(element.get("id"), "the way")
        extract.add_way(_nodes(element, extract), tags, number, has_centre="center" in element)
    elif kind == "relation":
        outer = []
        for member in _list(element.get("members", []), "'members'"):
            if _object(member, "a member").get("type") == "way" and member.get("role") != "inner":
                outer.append(number_of(member.get("ref"), "a member"))
                if "geometry" in member:
                    extract.add_way(_nodes(member, extract), {}, outer[-1])
        extract.add_area(outer, tags)


def _nodes(way: dict[str, Any], extract: Extract) -> list[NodeId]:
    """After `out geom`, a way carries its nodes' places itself, with null for those outside the box."""
    nodes: list[NodeId] = [number_of(node, "one of its nodes") for node in _list(way.get("nodes", []), "'nodes'")]
    points = [point and _object(point, "a point") for point in _list(way.get("geometry", []), "'geometry'")]
    spots = [spot_of(point.get("lon"), point.get("lat")) if point else None for point in points]
    nodes = nodes or list(spots)
    if spots and len(spots) != len(nodes):
        raise InputError(f"the way has {len(nodes)} nodes but {len(spots)} points")
    for node, spot in zip(nodes, spots, strict=False):
        if spot:
            extract.add_node(node, spot)
    return nodes


def _properties(feature: dict[str, Any]) -> Tags:
    """Converters put the tags among the properties, under `tags`, or as GDAL does in the text `other_tags`."""
    properties = _object(feature.get("properties") or {}, "'properties'")
    tags = _tags(properties, "'properties'")
    if isinstance(properties.get("tags"), dict):
        tags |= _tags(properties["tags"], "'tags'")
    return tags | dict(_OTHER_TAG.findall(tags.get("other_tags", "")))


def _geometry(geometry: Any, tags: Tags, extract: Extract) -> None:
    kind = _object(geometry, "'geometry'").get("type")
    if kind == "GeometryCollection":
        for part in _list(geometry.get("geometries"), "'geometries'"):
            _geometry(part, tags, extract)
        return
    coordinates = _list(geometry.get("coordinates"), "'coordinates'")
    for part in coordinates if str(kind).startswith("Multi") else [coordinates]:
        if kind in ("Point", "MultiPoint"):
            extract.add_node(spot := _position(part), spot, tags)
        elif kind in ("LineString", "MultiLineString"):
            _line(part, tags, extract)
        elif kind in ("Polygon", "MultiPolygon"):
            for outer in _list(part, "a polygon")[:1]:
                _line(outer, tags, extract)
        else:
            raise InputError(f"'{str(kind)[:30]}' is not a type of geometry")


def _position(position: Any) -> MapPoint:
    if len(_list(position, "a position")) < 2:
        raise InputError("a position needs a longitude and a latitude")
    return spot_of(*position[:2])


def _line(positions: Any, tags: Tags, extract: Extract) -> None:
    spots = [_position(position) for position in _list(positions, "a line")]
    for spot in spots:
        extract.add_node(spot, spot)
    extract.add_way(spots, tags)
