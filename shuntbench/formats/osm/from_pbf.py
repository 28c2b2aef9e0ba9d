"""OpenStreetMap PBF. osmium's filters pick out the railway, so that the rest of a town never reaches Python."""

from collections.abc import Iterator
from typing import Any

import osmium
from osmium.filter import IdFilter, KeyFilter
from osmium.osm import NODE, RELATION, WAY

from shuntbench.formats.osm.extract import KEYS, Extract, is_area, spot_of
from shuntbench.formats.osm.pbf_blocks import require_sound_blocks
from shuntbench.model.errors import InputError

_DENSE_IDS = 2**36
"""osmium's set of ids takes memory in proportion to the largest."""


def read_pbf(data: bytes, extract: Extract) -> None:
    require_sound_blocks(data)
    try:
        _read(data, extract)
    except InputError:
        raise
    except (RuntimeError, ValueError, IndexError, OverflowError) as error:
        raise InputError(f"broken PBF: {str(error).removeprefix('PBF error: ')}") from None


def _read(data: bytes, extract: Extract) -> None:
    def objects(kind: Any, *filters: Any) -> Iterator[Any]:
        # From memory, since osmium would take some file names for addresses to download.
        processor: Any = osmium.FileProcessor(osmium.io.FileBuffer(data, "pbf"), kind)
        for one in filters:
            processor.with_filter(one)
        return (found for found in processor if found.visible)

    def numbered(kind: Any, ids: set[Any]) -> Iterator[Any]:
        filters = [IdFilter(ids)] if all(0 <= number < _DENSE_IDS for number in ids) else []
        return (found for found in (objects(kind, *filters) if ids else ()) if found.id in ids)

    outlines: set[int] = set()
    for relation in objects(RELATION, KeyFilter(*KEYS)):
        if is_area(tags := dict(relation.tags)):
            outer = [member.ref for member in relation.members if member.type == "w" and member.role != "inner"]
            extract.add_area(outer, tags)
            outlines.update(outer)
    for way in numbered(WAY, outlines):
        extract.add_way((node.ref for node in way.nodes), {}, way.id)
    for way in objects(WAY, KeyFilter(*KEYS)):
        extract.add_way((node.ref for node in way.nodes), dict(way.tags))
        for node in way.nodes:
            if node.location.valid():
                extract.add_node(node.ref, spot_of(node.lon, node.lat))
    extract.finish()
    for node in objects(NODE, KeyFilter(*KEYS)):
        _add(node, dict(node.tags), extract)
    for node in numbered(NODE, {node for way in extract.ways for node in way.nodes} - extract.spots.keys()):
        _add(node, {}, extract)


def _add(node: Any, tags: dict[str, str], extract: Extract) -> None:
    if not node.location.valid():
        raise InputError(f"node {node.id}: has no longitude and latitude")
    extract.add_node(node.id, spot_of(node.lon, node.lat), tags)
