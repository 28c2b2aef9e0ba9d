"""Checks a PBF file's blocks for what osmium does not: their size together, and text that would crash it."""

import zlib
from collections.abc import Iterator

from shuntbench.formats.limits import UNPACKED_SIZE
from shuntbench.model.errors import InputError

# The numbers of fields in the format's messages.
_TYPE, _DATA_SIZE = 1, 3
_RAW, _RAW_SIZE, _ZLIB = 1, 2, 3
_TEXTS = 1
_NUMBER, _BYTES = 0, 2


def require_sound_blocks(data: bytes) -> None:
    """Each block tells its unpacked size, so too large a file is refused before anything is unpacked."""
    start = unpacked = 0
    blocks = []
    try:
        while start < len(data):
            body = start + 4 + int.from_bytes(data[start : start + 4])
            sizes, parts = _message(data[start + 4 : body])
            if not body < (end := body + sizes[_DATA_SIZE]) <= len(data):
                raise IndexError
            size = _message(data[body:end])[0].get(_RAW_SIZE, end - body)
            UNPACKED_SIZE.require(unpacked := unpacked + size)
            blocks += [(start, body, end, size)] * (parts[_TYPE] == b"OSMData")
            start = end
        for start, body, end, size in blocks:  # noqa: B007
            _require_sound_texts(_unpacked(data[body:end], size))
    except (LookupError, zlib.error):
        raise InputError(f"broken PBF: the block at byte {start:,} is damaged or cut short") from None


def _unpacked(blob: bytes, size: int) -> bytes:
    parts = _message(blob)[1]
    if parts.keys() - {_RAW, _ZLIB}:
        raise InputError("is damaged, or packed otherwise than with zlib, as PBF files usually are")
    return parts[_RAW] if _RAW in parts else zlib.decompressobj().decompress(parts[_ZLIB], size + 1)


def _require_sound_texts(block: bytes) -> None:
    """osmium ends each text at a zero byte, and loses its place among the tags if one is inside."""
    tables = (table for number, table in _fields(block) if number == _TEXTS and isinstance(table, bytes))
    # The first text is empty, so its length is a zero. Most tables have no other.
    for table in (table for table in tables if b"\0" in table.removeprefix(b"\x0a\0")):
        if any(b"\0" in text for _, text in _fields(table) if isinstance(text, bytes)):
            raise IndexError


def _message(data: bytes) -> tuple[dict[int, int], dict[int, bytes]]:
    fields = list(_fields(data))
    return {k: v for k, v in fields if isinstance(v, int)}, {k: v for k, v in fields if isinstance(v, bytes)}


def _fields(message: bytes) -> Iterator[tuple[int, int | bytes]]:
    """Those of a protocol buffer. Raises IndexError if it is damaged."""
    place = 0

    def varint() -> int:
        nonlocal place
        value = 0
        for shift in range(0, 70, 7):
            byte, place = message[place], place + 1
            value |= (byte & 0x7F) << shift
            if byte < 0x80:
                return value
        raise IndexError

    while place < len(message):
        number, kind = divmod(varint(), 8)
        value = varint()
        if kind == _NUMBER:
            yield number, value
        elif kind == _BYTES and place + value <= len(message):
            yield number, message[place : place + value]
            place += value
        else:
            raise IndexError
