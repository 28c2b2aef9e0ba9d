"""OpenDocument spreadsheets."""

import re
from datetime import datetime, timedelta

from shuntbench.formats.limits import COLUMNS
from shuntbench.formats.tabular.archive import Archive, unprefixed, whole
from shuntbench.formats.tabular.cell_values import EPOCH, NOT_CALCULATED, UNREADABLE, number_cell, time_cell
from shuntbench.formats.tabular.grid import Filling, Grid, tidy
from shuntbench.model.clock import DAY
from shuntbench.model.errors import InputError

CONTENT = "content.xml"
_MANIFEST = "META-INF/manifest.xml"
_CELLS = ("table-cell", "covered-table-cell")
_DURATION = re.compile(r"P(?:(\d{1,6})D)?T?(?:(\d{1,9})H)?(?:(\d{1,9})M)?(?:(\d{1,9}(?:\.\d+)?)S)?")


def read_ods(archive: Archive) -> list[Grid]:
    if _MANIFEST in archive and b"encryption-data" in archive.read(_MANIFEST):
        raise InputError("has a password; save a copy without one")
    content = _Content()
    archive.walk(CONTENT, content.start, content.end, content.text)
    return content.grids


class _Content:
    def __init__(self) -> None:
        self.grids: list[Grid] = []
        self._filling, self._grid = Filling(), Grid()
        self._spans: list[tuple[int, int, int]] = []
        self._hidden_styles: set[str] = set()
        self._style = ""
        self._line, self._times, self._column = 1, 1, 0
        self._cells: list[str] = []
        self._cell: dict[str, str] = {}
        self._parts: list[str] = []
        # The tags that are open inside a cell. Only its own paragraphs count, not those of a comment or a drawing.
        self._inside: list[str] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if self._inside:
            self._inside.append(tag)
            if tag in ("p", "tab", "line-break", "s"):
                self.text(" " * min(whole(unprefixed(attributes).get("c", "1")), 100))
            return
        own = unprefixed(attributes) if attributes else {}
        if tag in _CELLS:
            self._cell, self._parts, self._inside = own, [], [tag]
        elif tag == "table-row":
            self._times, self._column = whole(own.get("number-rows-repeated", "1")), 0
        elif tag == "table":
            self._grid = Grid(tidy(own.get("name", "")), hidden=own.get("style-name") in self._hidden_styles)
            self._line, self._spans = 1, []
        elif tag == "style":
            self._style = own.get("name", "")
        elif tag == "table-properties" and own.get("display") == "false":
            self._hidden_styles.add(self._style)

    def text(self, part: str) -> None:
        if self._inside[1:2] == ["p"]:
            self._parts.append(part)

    def end(self, tag: str) -> None:
        if self._inside:
            self._inside.pop()
            if not self._inside:
                self._end_cell()
        elif tag == "table-row":
            self._filling.add(self._grid, self._line, self._cells, self._times)
            self._line, self._cells = self._line + self._times, []
        elif tag == "table":
            self._filling.merge(self._grid, self._spans)
            self.grids.append(self._grid)

    def _end_cell(self) -> None:
        times = whole(self._cell.get("number-columns-repeated", "1"))
        if value := _value(self._cell, "".join(self._parts)):
            COLUMNS.require(self._column + times)
            self._cells += [""] * (self._column - len(self._cells)) + [value] * times
            if (rows := whole(self._cell.get("number-rows-spanned", "1"))) > 1:
                self._spans.append((self._line, self._line + rows - 1, self._column))
        self._column += times


def _value(cell: dict[str, str], paragraphs: str) -> str:
    kind, shown = cell.get("value-type"), tidy(paragraphs)
    if kind in ("float", "percentage", "currency"):
        zeros = re.fullmatch(r"([0-9]+)(?:[.,]([0-9]{2}))?", shown)
        digits = len(zeros[1]) if zeros and shown.startswith("0") else 1
        return number_cell(cell.get("value", ""), digits, len(zeros[2] or "") if zeros else 0)
    if kind == "time":
        if not (match := _DURATION.fullmatch(cell.get("time-value", ""))):
            return UNREADABLE
        return time_cell(sum(float(n or 0) * s for n, s in zip(match.groups(), (DAY, 3600, 60, 1), strict=True)) / DAY)
    if kind == "date":
        try:
            moment = datetime.fromisoformat(cell.get("date-value", "")).replace(tzinfo=None)
        except ValueError:
            return UNREADABLE
        return time_cell((moment - EPOCH) / timedelta(days=1), with_clock=":" in shown + cell["date-value"])
    if kind == "boolean":
        return cell.get("boolean-value", "").upper()
    if kind == "error":
        return shown if shown.startswith("#") else UNREADABLE
    # A formula whose result is an empty text has no type either, but it has a paragraph.
    if "formula" in cell and not kind and not paragraphs:
        return NOT_CALCULATED
    return shown or tidy(cell.get("string-value", ""))
