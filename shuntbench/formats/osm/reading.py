"""Tells a map file by its content, and reads it."""

import bz2
import gzip
import json
import re
import zlib
from io import BytesIO
from pathlib import Path

from shuntbench.formats.files import at, parse_json, read_bytes
from shuntbench.formats.limits import UNPACKED_SIZE
from shuntbench.formats.osm.extract import Extract
from shuntbench.formats.osm.from_json import read_json
from shuntbench.formats.osm.from_xml import read_xml
from shuntbench.model.errors import InputError

MAP_ENDINGS = ("osm", "pbf", "json", "geojson", "xml", "gz", "bz2")
_HEAD = 65_536
_XML = re.compile(r"<(?:!DOCTYPE\s+)?osm[\s>/\[]")
_JSON = re.compile(r'"(?:elements|features|osm3s|geometry)"\s*:|"Feature(?:Collection)?"')
_OTHER_JSON = re.compile(r'"trackParts"\s*:|"shuntbench-project"')
_DECLARATION = re.compile(r"\A\s*<\?xml[^>]*>")
_PACKED = re.compile(rb"\x1f\x8b\x08|BZh[1-9]1AY")


def is_map(path: Path) -> bool:
    """Whether a file starts like OpenStreetMap data. What cannot be read is left for another reader to refuse."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            # bzip2 gives nothing until it has a whole block.
            return _format(_unpacked(file.read(16 * _HEAD), _HEAD)) is not None
    except OSError:
        return False
    except InputError:
        # Only maps come packed like this, so their reader has the best message.
        return True


def read_extract(path: Path) -> Extract:
    """Raises InputError with the file, the place and the cause."""
    data, extract = read_bytes(path), Extract()
    with at(path):
        data = _unpacked(data, UNPACKED_SIZE.most + 1)
        UNPACKED_SIZE.require(len(data))
        match _format(data):
            case "pbf":
                # Loading osmium would slow down every start.
                from shuntbench.formats.osm.from_pbf import read_pbf

                read_pbf(data, extract)
            case "xml":
                # An editor that saves as UTF-16 leaves the declared encoding as it was.
                wide = not json.detect_encoding(data).startswith("utf-8")
                read_xml(_DECLARATION.sub("", _text(data)).encode() if wide else data.lstrip(), extract)
            case "json":
                read_json(parse_json(_text(data)), extract)
            case _:
                raise InputError("is not OpenStreetMap data: XML, PBF, Overpass JSON or GeoJSON")
        extract.finish()
    return extract


def _format(data: bytes) -> str | None:
    if data[4:15] == b"\x0a\x09OSMHeader":
        return "pbf"
    head = data[:_HEAD].decode(json.detect_encoding(data), "replace").lstrip()
    if head.startswith("<") and _XML.search(head):
        return "xml"
    return "json" if head.startswith("{") and _JSON.search(head) and not _OTHER_JSON.search(head) else None


def _unpacked(data: bytes, most: int) -> bytes:
    if not _PACKED.match(data):
        return data
    try:
        with bz2.BZ2File(BytesIO(data)) if data.startswith(b"BZ") else gzip.GzipFile(fileobj=BytesIO(data)) as file:
            return file.read(most)
    except (OSError, EOFError, zlib.error):
        raise InputError("is packed, but damaged or cut short") from None


def _text(data: bytes) -> str:
    encoding = json.detect_encoding(data)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line} is not {encoding.removesuffix('-sig').upper()} text") from None
