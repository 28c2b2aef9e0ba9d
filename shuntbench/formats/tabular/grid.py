"""The cells of one sheet, as text, before anything is known about their meaning."""

import re
import unicodedata
from dataclasses import dataclass, field

from shuntbench.formats.limits import CELLS, COLUMNS, ROWS, UNPACKED_SIZE

_INVISIBLE = re.compile("[\0\xad\u200b\u200e\u200f\u2060\ufeff]")
_ODD_SPACE = re.compile(r"(?<! ) *+[^\S ]\s*")


class Exact(str):
    """The value of a number cell. Its point is a decimal point, whatever the language of the spreadsheet."""

    __slots__ = ()


@dataclass
class Grid:
    """`rows` are those that hold something, each with its number. `name` is empty for a text file."""

    name: str = ""
    rows: list[tuple[int, list[str]]] = field(default_factory=list)
    hidden: bool = False
    separator: str = ""


def tidy(text: str) -> str:
    """Without what cannot be seen, and with one form for each accent and space."""
    if text.isascii() and text.isprintable():
        return text.strip()
    return unicodedata.normalize("NFC", _ODD_SPACE.sub(" ", _INVISIBLE.sub("", text))).strip()


class Filling:
    """Counts the cells of all sheets of a file, since a few bytes can stand for millions of them."""

    def __init__(self) -> None:
        self._cells = self._letters = 0

    def count(self, cells: int, letters: int = 0) -> None:
        self._cells, self._letters = self._cells + cells, self._letters + letters
        CELLS.require(self._cells)
        UNPACKED_SIZE.require(self._letters)

    def add(self, grid: Grid, line: int, cells: list[str], times: int = 1) -> None:
        if any(cells):
            while not cells[-1]:
                cells.pop()
            COLUMNS.require(len(cells))
            ROWS.require(len(grid.rows) + times)
            self.count(times * len(cells), times * sum(map(len, cells)))
            grid.rows += [(line + i, cells.copy()) for i in range(times)]

    def merge(self, grid: Grid, spans: list[tuple[int, int, int]]) -> None:
        """A cell that is merged downwards holds for each of its rows. A span is the top, the bottom and the column."""
        rows = dict(grid.rows) if spans else {}
        for top, bottom, column in spans:
            if len(first := rows.get(top, ())) > column and first[column]:
                lines = range(top + 1, min(bottom, grid.rows[-1][0]) + 1)
                self.count(len(lines) * (column + 1), len(lines) * len(first[column]))
                for cells in filter(None, map(rows.get, lines)):
                    cells += [""] * (column + 1 - len(cells))
                    cells[column] = cells[column] or first[column]
