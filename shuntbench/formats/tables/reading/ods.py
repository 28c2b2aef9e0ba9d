"""OpenDocument spreadsheets."""

import re

from shuntbench.formats.limits import COLUMNS
from shuntbench.formats.tables.reading.archive import Archive, unprefixed, whole
from shuntbench.formats.tables.reading.cell_values import (
    NOT_CALCULATED,
    UNREADABLE,
    iso_days,
    number_cell,
    shown_as,
    time_cell,
    with_day_mark,
)
from shuntbench.formats.tables.reading.grid import Filling, Grid, MergedCells, Strike, tidy
from shuntbench.formats.tables.reading.ods_styles import Styles
from shuntbench.formats.tables.reading.runs import Run, text_of
from shuntbench.model.errors import InputError

CONTENT = "content.xml"
_MANIFEST, _STYLES = "META-INF/manifest.xml", "styles.xml"
_COVERED = "covered-table-cell"
_FAMILIES = {"p": "paragraph", "span": "text"}
_NUMBER = re.compile(r"(\D*)([0-9]+)((?:[., '’][0-9]{3})*?)(?:[.,]([0-9]+))?(\D*)")
# Too narrow a column, a percentage, an exponent or a fraction shows other digits than the value has.
_NOT_THE_VALUE = re.compile(r"^#+$|%|[0-9]E[-+][0-9]|[0-9]/[0-9]")
_LONGEST_NUMBER = 300


def read_ods(archive: Archive) -> list[Grid]:
    if _MANIFEST in archive and b"encryption-data" in archive.read(_MANIFEST):
        raise InputError("has a password; save a copy without one")
    styles = Styles()
    if _STYLES in archive:
        archive.walk(_STYLES, lambda tag, attributes: styles.start(tag, unprefixed(attributes)))
    content = _Content(styles)
    archive.walk(CONTENT, content.start, content.end, content.text)
    return content.grids


def _is_hidden(own: dict[str, str]) -> bool:
    return own.get("visibility") in ("collapse", "filter")


class _Content:
    def __init__(self, styles: Styles) -> None:
        self.grids: list[Grid] = []
        self._styles, self._filling, self._grid = styles, Filling(), Grid()
        self._spans: list[MergedCells] = []
        self._column_styles: list[str] = []
        self._line, self._times, self._column = 1, 1, 0
        self._row: dict[str, str] = {}
        self._cells: list[str] = []
        self._strikes: dict[int, Strike] = {}
        self._cell: dict[str, str] = {}
        self._runs: list[Run] = []
        # The tags that are open inside a cell, each with whether its text is struck through.
        self._inside: list[tuple[str, bool | None]] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        own = unprefixed(attributes) if attributes else {}
        if self._inside:
            struck = self._styles.is_struck(_FAMILIES.get(tag, ""), own["style-name"]) if "style-name" in own else None
            self._inside.append((tag, self._inside[-1][1] if struck is None else struck))
            if tag in ("p", "tab", "line-break", "s"):
                self.text(" " * min(whole(own.get("c", "1")), 100))
        elif tag in ("table-cell", _COVERED):
            self._cell, self._runs, self._inside = own, [], [(tag, None)]
        elif tag == "table-row":
            self._row, self._times, self._column = own, whole(own.get("number-rows-repeated", "1")), 0
        elif tag == "table-column":
            self._add_columns(own)
        elif tag == "table":
            self._grid = Grid(tidy(own.get("name", "")), hidden=own.get("style-name") in self._styles.hidden_sheets)
            self._line, self._spans, self._column_styles = 1, [], []
        else:
            self._styles.start(tag, own)

    def _add_columns(self, own: dict[str, str]) -> None:
        first = len(self._column_styles)
        columns = range(first, min(first + whole(own.get("number-columns-repeated", "1")), COLUMNS.most))
        self._column_styles += [own.get("default-cell-style-name", "")] * len(columns)
        if columns and _is_hidden(own):
            self._grid.hidden_columns.append(columns)

    def text(self, part: str) -> None:
        # Only the cell's own paragraphs count, not those of a comment or a drawing.
        if len(self._inside) > 1 and self._inside[1][0] == "p":
            self._runs.append((part, self._inside[-1][1]))

    def end(self, tag: str) -> None:
        if self._inside:
            self._inside.pop()
            if not self._inside:
                self._end_cell(is_covered=tag == _COVERED)
        elif tag == "table-row":
            hidden = _is_hidden(self._row)
            self._filling.add(self._grid, self._line, self._cells, self._times, hidden=hidden, strikes=self._strikes)
            self._line, self._cells, self._strikes = self._line + self._times, [], {}
        elif tag == "table":
            self._filling.merge(self._grid, self._spans)
            self.grids.append(self._grid)

    def _end_cell(self, *, is_covered: bool) -> None:
        columns = range(self._column, self._column + whole(self._cell.get("number-columns-repeated", "1")))
        self._column = columns.stop
        if is_covered or not (ordinary := self._read(is_struck=False))[0]:
            return
        COLUMNS.require(columns.stop)
        self._cells += [""] * (columns.start - len(self._cells))
        # A repeated cell can take another style from each of its columns.
        struck = [column for column in columns if self._is_struck(column)] if self._styles.has_struck else []
        readings = dict.fromkeys(struck, self._read(is_struck=True)) if struck else {}
        for column in columns:
            value, strike = readings.get(column, ordinary)
            self._cells.append(value)
            if strike:
                self._strikes[column] = strike
        if (rows := whole(self._cell.get("number-rows-spanned", "1"))) > 1:
            self._spans.append(MergedCells(self._line, self._line + rows - 1, columns.start, columns.start))

    def _is_struck(self, column: int) -> bool:
        of_column = self._column_styles[column] if column < len(self._column_styles) else ""
        name = self._cell.get("style-name") or self._row.get("default-cell-style-name") or of_column
        return bool(self._styles.is_struck("table-cell", name))

    def _read(self, *, is_struck: bool) -> tuple[str, Strike | None]:
        shown, strike = text_of(self._runs, cell_is_struck=is_struck)
        strike = Strike.WHOLE if is_struck and not shown else strike
        return _value(self._cell, shown, has_paragraph=bool(self._runs)), strike


def _value(cell: dict[str, str], shown: str, *, has_paragraph: bool) -> str:
    kind = cell.get("value-type")
    if kind in ("float", "percentage", "currency"):
        return _number(cell.get("value", ""), shown)
    if kind in ("time", "date"):
        if (days := iso_days(value := cell.get(f"{kind}-value", ""))) is None:
            return UNREADABLE
        return with_day_mark(time_cell(days, with_clock=kind == "time" or ":" in shown + value), shown)
    if kind == "boolean":
        return cell.get("boolean-value", "").upper()
    if kind == "error":
        return shown if shown.startswith("#") else UNREADABLE
    # A formula whose result is an empty text has no type either, but it has a paragraph.
    if "formula" in cell and not kind and not has_paragraph:
        return NOT_CALCULATED
    return shown_as(shown, value) if (value := tidy(cell.get("string-value", ""))) else shown


def _number(text: str, shown: str) -> str:
    """With the zeros and the text that the cell shows, but neither rounded nor in the spreadsheet's language."""
    plain = number_cell(text)
    if plain == UNREADABLE or len(shown) > _LONGEST_NUMBER or not re.search(r"\w", shown):
        return plain
    if plain.startswith("-") or _NOT_THE_VALUE.search(shown):
        return plain
    if match := _NUMBER.fullmatch(shown):
        before, first, groups, decimals, after = match.groups("")
        digits = first + re.sub(r"\D", "", groups)
        if len(decimals) == 3 and abs(float(digits + decimals) - float(plain)) <= 0.5:
            digits, decimals = digits + decimals, ""
        if abs(float(f"{digits}.{decimals}") - float(plain)) < 10 ** -len(decimals):
            value = number_cell(text, len(digits) if digits.startswith("0") else 1, len(decimals))
            return shown_as(before + value + after, value)
    return shown_as(shown, plain)
