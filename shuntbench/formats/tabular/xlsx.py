"""Excel workbooks. Reading the XML here keeps what libraries drop: error cells, and the zeros that a format shows."""

import posixpath
import re
from collections.abc import Callable
from datetime import datetime
from functools import partial

from shuntbench.formats.limits import COLUMNS
from shuntbench.formats.tabular.archive import Archive, whole
from shuntbench.formats.tabular.cell_values import EPOCH, NOT_CALCULATED, UNREADABLE, number_cell, time_cell
from shuntbench.formats.tabular.grid import Filling, Grid, tidy
from shuntbench.model.errors import InputError

WORKBOOK = "xl/workbook.xml"
Show = Callable[[str], str]

_BUILT_IN = {
    "2": "0.00",
    **dict.fromkeys(map(str, range(14, 18)), "d"),
    **dict.fromkeys(map(str, (*range(18, 23), 45, 46, 47)), "h"),
}
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general')
_PLACE = re.compile(r"([A-Z]{1,3})([0-9]{1,9})")
_ESCAPE = re.compile(r"_x(00[0-9A-F]{2})_")


def read_xlsx(archive: Archive) -> list[Grid]:
    links = archive.elements("xl/_rels/workbook.xml.rels", "Relationship")
    parts = {
        link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target", ""))).lstrip("/") for link in links
    }
    by_kind = {link.get("Type", "").rpartition("/")[2]: parts[link.get("Id")] for link in links}
    from_1904 = any(book.get("date1904") in ("1", "true") for book in archive.elements(WORKBOOK, "workbookPr"))
    texts = _shared_texts(archive, by_kind["sharedStrings"]) if "sharedStrings" in by_kind else []
    epoch = datetime(1904, 1, 1) if from_1904 else EPOCH
    styles = _styles(archive, by_kind["styles"], epoch) if "styles" in by_kind else {}
    grids, filling = [], Filling()
    for entry in archive.elements(WORKBOOK, "sheet"):
        grid = Grid(tidy(entry.get("name", "")), hidden=entry.get("state", "visible") != "visible")
        sheet = _Sheet(grid, filling, texts, styles)
        archive.walk(parts.get(entry.get("id"), grid.name), sheet.start, sheet.end, sheet.text)
        filling.merge(grid, sheet.spans)
        grids.append(grid)
    return grids


class _Text:
    """Gathers the text of a cell, which may come in several runs, without its phonetic guide."""

    def __init__(self) -> None:
        self._parts: list[str] = []
        self._open = self._phonetic = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._phonetic |= tag == "rPh"
        self._open = tag in ("v", "t") and not self._phonetic

    def end(self, tag: str) -> None:
        self._open = False
        self._phonetic &= tag != "rPh"

    def text(self, part: str) -> None:
        if self._open:
            self._parts.append(part)

    def take(self) -> str:
        text, self._parts = "".join(self._parts), []
        return tidy(_ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text)


def _shared_texts(archive: Archive, part: str) -> list[str]:
    texts, gathered = [], _Text()

    def end(tag: str) -> None:
        gathered.end(tag)
        if tag == "si":
            texts.append(gathered.take())

    archive.walk(part, gathered.start, end, gathered.text)
    return texts


def _styles(archive: Archive, part: str, epoch: datetime) -> dict[str, Show]:
    """How each style shows a number."""
    codes, group = dict(_BUILT_IN), ""
    used: list[str] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal group
        if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
            group = tag
        elif (group, tag) == ("numFmts", "numFmt"):
            codes[attributes.get("numFmtId", "")] = attributes.get("formatCode", "")[:255]
        elif (group, tag) == ("cellXfs", "xf"):
            used.append(attributes.get("numFmtId", ""))

    archive.walk(part, start)
    shows = {key: _show(codes.get(key, ""), epoch) for key in set(used)}
    return {str(style): shows[key] for style, key in enumerate(used)}


def _show(code: str, epoch: datetime) -> Show:
    code = _LITERALS.sub("", code.lower()).partition(";")[0]
    if re.search("[hsdmy]", code):
        return partial(_time, with_clock=bool(re.search("[hs]", code)), epoch=epoch)
    zeros = re.fullmatch(r"(0+)(?:\.(0+))?", code.replace(":", ""))
    return partial(number_cell, digits=len(zeros[1]), decimals=len(zeros[2] or "")) if zeros else number_cell


def _time(text: str, *, with_clock: bool, epoch: datetime) -> str:
    plain = number_cell(text)
    return plain if plain == UNREADABLE else time_cell(float(plain), with_clock=with_clock, epoch=epoch)


def _place(reference: str) -> tuple[int, int]:
    """The row, counted from 1, and the column, counted from 0."""
    if not (match := _PLACE.fullmatch(reference)):
        raise InputError(f"is damaged: '{reference[:20]}' is not the place of a cell")
    column = 0
    for letter in match[1]:
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(match[2]), column - 1


class _Sheet(_Text):
    def __init__(self, grid: Grid, filling: Filling, texts: list[str], styles: dict[str, Show]) -> None:
        super().__init__()
        self._grid, self._filling, self._texts, self._styles = grid, filling, texts, styles
        self._line, self._column, self._formula = 0, -1, False
        self._cells: list[str] = []
        self._cell: dict[str, str] = {}
        self.spans: list[tuple[int, int, int]] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "c":
            self._column = _place(attributes["r"])[1] if "r" in attributes else self._column + 1
            self._cell, self._formula = attributes, False
        elif tag == "row":
            self._line, self._column = whole(attributes["r"]) if "r" in attributes else self._line + 1, -1
        elif tag == "f":
            self._formula = True
        elif tag == "mergeCell":
            first, _, last = attributes.get("ref", "").partition(":")
            top, column = _place(first)
            self.spans.append((top, _place(last or first)[0], column))
        else:
            super().start(tag, attributes)

    def end(self, tag: str) -> None:
        if tag == "c":
            if value := self._value(self.take()):
                COLUMNS.require(self._column + 1)
                self._cells += [""] * (self._column + 1 - len(self._cells))
                self._cells[self._column] = value
        elif tag == "row":
            self._filling.add(self._grid, self._line, self._cells)
            self._cells = []
        else:
            super().end(tag)

    def _value(self, text: str) -> str:
        kind = self._cell.get("t", "n")
        if not text:
            return NOT_CALCULATED if self._formula and kind != "str" else ""
        if kind == "s":
            return self._texts[index] if (index := whole(text)) < len(self._texts) else UNREADABLE
        if kind == "n":
            return self._styles.get(self._cell.get("s", "0"), number_cell)(text)
        return ("FALSE" if text == "0" else "TRUE") if kind == "b" else text
