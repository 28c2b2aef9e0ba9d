"""Excel workbooks. Reading the XML here keeps what libraries drop: error cells, and what a cell's format shows."""

import posixpath
import re
from datetime import datetime
from typing import NamedTuple
from urllib.parse import unquote

from shuntbench.formats.limits import COLUMNS
from shuntbench.formats.tables.reading.archive import Archive, whole
from shuntbench.formats.tables.reading.cell_formats import CellFormat
from shuntbench.formats.tables.reading.cell_values import EPOCH, NOT_CALCULATED, UNREADABLE, iso_days
from shuntbench.formats.tables.reading.grid import Filling, Grid, MergedCells, Strike, tidy
from shuntbench.formats.tables.reading.runs import Run, text_of
from shuntbench.formats.tables.reading.xlsx_styles import Style, is_on, read_styles
from shuntbench.model.errors import InputError

_USUAL_WORKBOOK = "xl/workbook.xml"
_PLACE = re.compile(r"([A-Z]{1,3})([0-9]{1,9})")
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_EPOCH_1904 = datetime(1904, 1, 1)
_MARCH_1900 = 61
"""Excel counts a 29 February 1900, so before this day its day 0 is 31 December 1899."""

_Cell = tuple[str, Strike | None]
_SharedText = str | tuple[_Cell, _Cell]
"""Text in several fonts is read both ways: for an ordinary cell, and for one that is struck through."""


class _Link(NamedTuple):
    kind: str
    part: str


class _Book(NamedTuple):
    """What the sheets share."""

    texts: list[_SharedText]
    styles: dict[str, Style]
    epoch: datetime
    has_leap_day_1900: bool


def workbook_part(archive: Archive) -> str | None:
    """None if the archive is no Excel workbook."""
    links = _links(archive, "").values() if "_rels/.rels" in archive else ()
    named = [link.part for link in links if link.kind == "officeDocument"]
    part = next((part for part in (*named, _USUAL_WORKBOOK) if part in archive), None)
    if part and part.lower().endswith(".bin"):
        raise InputError("is a binary .xlsb workbook; save it as .xlsx")
    # Documents and presentations are packed in the same way.
    return part if part and archive.elements(part, "workbook") else None


def _links(archive: Archive, part: str) -> dict[str, _Link]:
    """The parts that this one refers to, by their ids."""
    folder, name = posixpath.split(part)
    links = {}
    for link in archive.elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship"):
        target = posixpath.normpath(posixpath.join("/", folder, link.get("Target", "").replace("\\", "/"))).lstrip("/")
        kind = link.get("Type", "").rpartition("/")[2]
        links[link.get("Id", "")] = _Link(kind, target if target in archive else unquote(target))
    return links


def read_xlsx(archive: Archive, workbook: str) -> list[Grid]:
    links = _links(archive, workbook)
    by_kind = dict(links.values())
    options = {key: value for found in archive.elements(workbook, "workbookPr") for key, value in found.items()}
    epoch = _EPOCH_1904 if is_on(options.get("date1904")) else EPOCH
    texts = _shared_texts(archive, by_kind["sharedStrings"]) if "sharedStrings" in by_kind else []
    styles = read_styles(archive, by_kind["styles"], epoch) if "styles" in by_kind else {}
    book = _Book(texts, styles, epoch, epoch == EPOCH and is_on(options.get("dateCompatibility", "1")))
    grids, filling = [], Filling()
    for entry in archive.elements(workbook, "sheet"):
        grid = Grid(tidy(_unescaped(entry.get("name", ""))), hidden=entry.get("state", "visible") != "visible")
        sheet, link = _Sheet(grid, filling, book), links.get(entry.get("id", ""))
        archive.walk(link.part if link else grid.name, sheet.start, sheet.end, sheet.text)
        filling.merge(grid, sheet.spans)
        grids.append(grid)
    return grids


def _unescaped(text: str) -> str:
    """`_x000D_` is a UTF-16 code unit, and two of them may make one character."""
    if "_x" not in text:
        return text
    units = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    return units.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace")


class _Text:
    """Gathers a cell's value and the runs of its text, without its phonetic guide."""

    def __init__(self) -> None:
        self._value: list[str] = []
        self._run: list[str] = []
        self._runs: list[Run] = []
        self._open: list[str] | None = None
        self._phonetic = False
        self._struck: bool | None = None

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "v":
            self._open = self._value
        elif tag == "t" and not self._phonetic:
            self._open = self._run
        elif tag == "rPh":
            self._phonetic = True
        elif tag == "rPr":
            # A run with a font of its own takes nothing from the cell's.
            self._struck = False
        elif tag == "strike":
            self._struck = is_on(attributes.get("val", "1"))

    def end(self, tag: str) -> None:
        if self._open is self._run:
            self._runs.append((_unescaped("".join(self._run)), self._struck))
            self._run = []
        elif tag in ("r", "rPh"):
            self._struck, self._phonetic = None, False
        self._open = None

    def text(self, part: str) -> None:
        if self._open is not None:
            self._open.append(part)

    def take(self) -> tuple[str, list[Run]]:
        taken = tidy(_unescaped("".join(self._value))), self._runs
        self._value, self._runs = [], []
        return taken


def _shared_texts(archive: Archive, part: str) -> list[_SharedText]:
    texts, gathered = list[_SharedText](), _Text()

    def end(tag: str) -> None:
        gathered.end(tag)
        if tag == "si":
            runs = gathered.take()[1]
            ordinary = text_of(runs, cell_is_struck=False)
            has_fonts = any(struck is not None for _, struck in runs)
            texts.append((ordinary, text_of(runs, cell_is_struck=True)) if has_fonts else ordinary[0])

    archive.walk(part, gathered.start, end, gathered.text)
    return texts


def _place(reference: str) -> tuple[int, int]:
    """The row, counted from 1, and the column, counted from 0."""
    if not (match := _PLACE.fullmatch(reference)):
        raise InputError(f"is damaged: '{reference[:20]}' is not the place of a cell")
    column = 0
    for letter in match[1]:
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(match[2]), column - 1


def _is_hidden(attributes: dict[str, str], size: str) -> bool:
    return is_on(attributes.get("hidden")) or attributes.get(size) in ("0", "0.0")


class _Sheet(_Text):
    def __init__(self, grid: Grid, filling: Filling, book: _Book) -> None:
        super().__init__()
        self._grid, self._filling, self._book = grid, filling, book
        self._unstyled = Style(CellFormat("", book.epoch))
        self._line, self._column, self._formula, self._hidden = 0, -1, False, False
        self._cells: list[str] = []
        self._strikes: dict[int, Strike] = {}
        self._cell: dict[str, str] = {}
        self.spans: list[MergedCells] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "c":
            self._column = _place(attributes["r"])[1] if "r" in attributes else self._column + 1
            self._cell, self._formula = attributes, False
        elif tag == "row":
            self._line, self._column = whole(attributes["r"]) if "r" in attributes else self._line + 1, -1
            self._hidden = _is_hidden(attributes, "ht")
        elif tag == "f":
            self._formula = True
        elif tag == "col" and _is_hidden(attributes, "width"):
            first = attributes.get("min", "1")
            self._grid.hidden_columns.append(range(whole(first) - 1, whole(attributes.get("max", first))))
        elif tag == "mergeCell":
            first, _, last = attributes.get("ref", "").partition(":")
            lines, columns = zip(_place(first), _place(last or first), strict=True)
            self.spans.append(MergedCells(min(lines), max(lines), min(columns), max(columns)))
        else:
            super().start(tag, attributes)

    def end(self, tag: str) -> None:
        if tag == "c":
            value, strike = self._read(*self.take())
            if value:
                COLUMNS.require(self._column + 1)
                self._cells += [""] * (self._column + 1 - len(self._cells))
                self._cells[self._column] = value
                if strike:
                    self._strikes[self._column] = strike
        elif tag == "row":
            self._filling.add(self._grid, self._line, self._cells, hidden=self._hidden, strikes=self._strikes)
            self._cells, self._strikes = [], {}
        else:
            super().end(tag)

    def _read(self, value: str, runs: list[Run]) -> _Cell:
        kind, style = self._cell.get("t", "n"), self._book.styles.get(self._cell.get("s", "0"), self._unstyled)
        strike = Strike.WHOLE if style.is_struck else None
        # Some programs write an inline text as the cell's value too.
        if runs and (kind == "inlineStr" or not value):
            text, strike = text_of(runs, cell_is_struck=style.is_struck)
        elif not value:
            return NOT_CALCULATED if self._formula and kind != "str" else "", strike
        elif kind == "s":
            if (index := whole(value)) >= len(self._book.texts):
                return UNREADABLE, strike
            shared = self._book.texts[index]
            text, strike = (shared, strike) if isinstance(shared, str) else shared[style.is_struck]
        elif kind in ("str", "inlineStr"):
            text = value
        else:
            return self._typed(kind, value, style.format), strike
        return style.format.text(text), strike

    def _typed(self, kind: str, value: str, cell_format: CellFormat) -> str:
        if kind == "n":
            return cell_format.number(value)
        if kind == "b":
            return "FALSE" if value in ("0", "false") else "TRUE"
        if kind != "d":
            return value
        if (days := iso_days(value, self._book.epoch)) is None:
            return UNREADABLE
        if self._book.has_leap_day_1900 and "-" in value[:5] and 1 <= days < _MARCH_1900:
            days -= 1
        return cell_format.time(days, with_clock=":" in value or value.startswith("P"))
