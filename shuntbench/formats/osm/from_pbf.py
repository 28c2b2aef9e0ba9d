"""OpenStreetMap PBF. osmium's filters pick out the railway, so that the rest of a town never reaches Python."""

from collections.abc import Iterator
from typing import Any

import osmium
from osmium.filter import IdFilter, KeyFilter
from osmium.osm import NODE, RELATION, WAY

from shuntbench.formats.limits import UNPACKED_SIZE
from shuntbench.formats.osm.extract import KEYS, Extract, is_area, spot_of
from shuntbench.model.errors import InputError

_DATA_SIZE, _RAW_SIZE = 3, 2
"""The numbers of fields in a block's header, and in its body."""
_DENSE_IDS = 2**36
"""osmium's set of ids takes memory in proportion to the largest."""


def read_pbf(data: bytes, extract: Extract) -> None:
    _require_whole_blocks(memoryview(data))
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


def _require_whole_blocks(data: memoryview) -> None:
    """Each block tells its unpacked size, so too large a file is refused before anything is unpacked."""
    start = unpacked = 0
    while start < len(data):
        body = start + 4 + int.from_bytes(data[start : start + 4])
        end = body + _field(data[start + 4 : body], _DATA_SIZE)
        if not body < end <= len(data):
            raise InputError(f"broken PBF: the block at byte {start:,} is damaged or cut short")
        unpacked += _field(data[body:end], _RAW_SIZE) or end - body
        UNPACKED_SIZE.require(unpacked)
        start = end


def _field(message: memoryview, wanted: int) -> int:
    """A whole number among the few fields of a protocol buffer; 0 if it is not there."""
    place = 0

    def varint() -> int:
        nonlocal place
        value = 0
        for shift, byte in enumerate(message[place : place + 10]):
            value, place = value | (byte & 0x7F) << 7 * shift, place + 1
            if byte < 0x80:
                break
        return value

    for _ in range(8):
        key, value = varint(), varint()
        if key == wanted << 3:
            return value
        place += value if key & 7 == 2 else 0
    return 0
