"""The ZIP archive around a workbook. Nothing is unpacked beyond the limits, and nothing to disk."""

import io
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from shuntbench.formats.files import at
from shuntbench.formats.limits import CELLS, PACKED_FILES, ROWS, UNPACKED_SIZE
from shuntbench.formats.plain_xml import walk_xml
from shuntbench.model.errors import InputError

# A cell takes up to two tags, each opened and closed.
_BRACKETS_IN_A_CELL = 4


@contextmanager
def _damage() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, struct.error, OSError, EOFError, ValueError, RuntimeError, OverflowError):
        raise InputError("is a damaged workbook or archive; open it in a spreadsheet and save it again") from None


class Archive:
    def __init__(self, data: bytes) -> None:
        # Counted before the directory is read, which takes long if it is huge.
        PACKED_FILES.require(data.count(b"PK\x01\x02"))
        with _damage():
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._parts = {part.filename.replace("\\", "/").lower(): part for part in self._zip.infolist()}
        UNPACKED_SIZE.require(sum(part.file_size for part in self._zip.infolist()))
        self._unpacked = self._brackets = 0

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._parts

    def read(self, name: str) -> bytes:
        if name not in self:
            raise InputError(f"is a damaged workbook: it lacks its part '{name}'")
        part = self._parts[name.lower()]
        # Only these two can be unpacked up to a given size, and workbooks use no others.
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) or part.flag_bits & 1:
            raise InputError("is an archive with a password or an unusual compression; save it from a spreadsheet")
        # Many sheets can name the same part.
        self._unpacked += part.file_size
        UNPACKED_SIZE.require(self._unpacked)
        with _damage(), self._zip.open(part) as file:
            return file.read(part.file_size + 1)

    def walk(
        self,
        name: str,
        start: Callable[[str, dict[str, str]], object],
        end: Callable[[str], object] = lambda _: None,
        text: Callable[[str], object] | None = None,
    ) -> None:
        data = self.read(name)
        self._brackets += data.count(b"<")
        CELLS.require(self._brackets / _BRACKETS_IN_A_CELL)
        ROWS.require(data.count(b"</row>") + data.count(b"</table:table-row>"))
        with at(f"part '{name}'"):
            walk_xml(io.BytesIO(data), start, end, text)

    def elements(self, name: str, tag: str) -> list[dict[str, str]]:
        """The attributes of each element with this tag, without their prefixes."""
        found: list[dict[str, str]] = []
        self.walk(name, lambda other, attributes: found.append(unprefixed(attributes)) if other == tag else None)
        return found


def unprefixed(attributes: dict[str, str]) -> dict[str, str]:
    return {key.rpartition(":")[2]: value for key, value in attributes.items()}


def whole(text: str) -> int:
    if not (text.isascii() and text.isdecimal() and len(text) < 19):
        raise InputError(f"is damaged: '{text[:20]}' is not a count")
    return int(text)
