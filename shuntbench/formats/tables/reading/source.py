"""A file with tables, and the planner's choices on how to read one of them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from shuntbench.formats.decoding import decode_table
from shuntbench.formats.files import is_json, read_bytes
from shuntbench.formats.tables.reading.archive import Archive
from shuntbench.formats.tables.reading.delimited import read_delimited
from shuntbench.formats.tables.reading.grid import Grid
from shuntbench.formats.tables.reading.ods import CONTENT, read_ods
from shuntbench.formats.tables.reading.xlsx import read_xlsx, workbook_part
from shuntbench.model.errors import InputError

_NO_TABLES = {
    b"\xd0\xcf\x11\xe0": "is an old .xls workbook, or one with a password; save it as .xlsx, without a password",
    b"%PDF-": "is a PDF; import the spreadsheet that it was made from",
}


class Content(NamedTuple):
    """JSON has no `grids`. `notes` says what was assumed."""

    grids: list[Grid]
    notes: tuple[str, ...] = ()
    is_json: bool = False


@dataclass(frozen=True)
class Source:
    """`columns` gives the heading for a column's key, or "" to leave that column unread.

    The file is read once, also for the copies that `dataclasses.replace` makes for other sheets.
    """

    path: Path
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    encoding: str | None = None
    _read: dict[tuple[Path, str | None], Content | str] = field(default_factory=dict, compare=False, repr=False)

    def __str__(self) -> str:
        return str(self.path)

    @property
    def content(self) -> Content:
        if (key := (self.path, self.encoding)) not in self._read:
            data = read_bytes(self.path)
            try:
                self._read[key] = _content(data, self.encoding)
            except InputError as error:
                self._read[key] = f"{self.path}{',' if str(error).startswith('row ') else ':'} {error}"
        if isinstance(content := self._read[key], str):
            raise InputError(content)
        return content

    def place(self, grid: Grid) -> str:
        return f"{self.path}, sheet '{grid.name}'" if grid.name else str(self.path)


def as_source(file: str | Path | Source) -> Source:
    return file if isinstance(file, Source) else Source(Path(file))


def _content(data: bytes, encoding: str | None) -> Content:
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        archive = Archive(data)
        if not (workbook := workbook_part(archive)) and CONTENT not in archive:
            raise InputError("is an archive, but no .xlsx or .ods workbook; unpack it, or save it as one")
        if not (grids := read_xlsx(archive, workbook) if workbook else read_ods(archive)):
            raise InputError("has no sheets")
        return Content(grids)
    for start, cause in _NO_TABLES.items():
        if data.startswith(start):
            raise InputError(cause)
    notes: list[str] = []
    text = decode_table(data, encoding, notes)
    if is_json(text):
        return Content([], is_json=True)
    if re.match(r"\s*<(\?xml|!doctype|html|table|osm)", text, re.I):
        raise InputError("is XML or a web page, not a table; open it in a spreadsheet and save it as .xlsx or CSV")
    return Content([read_delimited(text)], tuple(notes))
