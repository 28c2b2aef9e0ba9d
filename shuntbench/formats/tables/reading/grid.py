"""The cells of one sheet, as text, before anything is known about their meaning."""

import re
import unicodedata
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from shuntbench.formats.limits import CELLS, COLUMNS, ROWS, UNPACKED_SIZE

_INVISIBLE = re.compile("[\0\xad\u200b\u200e\u200f\u2060\ufeff]")
_ODD_SPACE = re.compile(r"(?<! ) *+[^\S ]\s*")


class ExactNumber(str):
    """The value of a number cell. Its point is a decimal point, whatever the language of the spreadsheet."""

    __slots__ = ()


class Shown(str):
    """A cell to which its format adds text, as in `2b` or `250 m`. `value` is the cell without that."""

    value: str


def value_of(text: str) -> str:
    return text.value if isinstance(text, Shown) else text


class Strike(Enum):
    """How much of a cell is struck through."""

    WHOLE = auto()
    PART = auto()


class MergedCells(NamedTuple):
    """Cells that are merged into one: the first and last row's number, and the first and last column."""

    top: int
    bottom: int
    left: int
    right: int


@dataclass
class Grid:
    """`rows` are those that hold something, each with its number. `name` is empty for a text file.

    `strikes` are by row number and column.
    """

    name: str = ""
    rows: list[tuple[int, list[str]]] = field(default_factory=list)
    hidden: bool = False
    separator: str = ""
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)
    strikes: dict[int, dict[int, Strike]] = field(default_factory=dict)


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

    def add(
        self,
        grid: Grid,
        line: int,
        cells: list[str],
        times: int = 1,
        *,
        hidden: bool = False,
        strikes: dict[int, Strike] | None = None,
    ) -> None:
        if any(cells):
            while not cells[-1]:
                cells.pop()
            COLUMNS.require(len(cells))
            ROWS.require(len(grid.rows) + times)
            self.count(times * len(cells), times * sum(map(len, cells)))
            lines = range(line, line + times)
            grid.rows += [(number, cells.copy()) for number in lines]
            if hidden:
                grid.hidden_rows.update(lines)
            if strikes:
                grid.strikes.update((number, strikes.copy()) for number in lines)

    def merge(self, grid: Grid, spans: list[MergedCells]) -> None:
        """A merged cell shows only its first value, which holds for each of its rows. What it covers is dropped."""
        if not spans:
            return
        rows = dict(grid.rows)
        numbers = sorted(rows)
        covering = [(s, range(bisect_left(numbers, s.top), bisect_right(numbers, s.bottom))) for s in spans]
        for span, places in covering:
            self.count(len(places))
            for line in (numbers[place] for place in places):
                columns = range(span.left + (line == span.top), min(span.right + 1, len(rows[line])))
                self.count(len(columns))
                for column in columns:
                    rows[line][column] = ""
                    grid.strikes.get(line, {}).pop(column, None)
        grid.rows = [(line, cells) for line, cells in grid.rows if any(cells)]
        for (top, _, column, _), places in covering:
            if len(first := rows.get(top, ())) > column and first[column]:
                self.count(len(places[1:]) * (column + 1), len(places[1:]) * len(first[column]))
                for line in (numbers[place] for place in places[1:]):
                    rows[line] += [""] * (column + 1 - len(rows[line]))
                    rows[line][column] = first[column]
                    if strike := grid.strikes.get(top, {}).get(column):
                        grid.strikes.setdefault(line, {})[column] = strike
        for _, cells in grid.rows:
            while cells and not cells[-1]:
                cells.pop()
