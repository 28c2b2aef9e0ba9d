"""A table over as many pages as it needs. Long cells wrap, so that nothing is cut off."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import accumulate, zip_longest

from PySide6.QtCore import QLineF, QRectF, QSizeF
from PySide6.QtGui import QPainter

from shuntbench.gui.io.printing.page import TEXT, Page, letters, rule, write
from shuntbench.gui.widgets.brushes import Lettering
from shuntbench.gui.widgets.theme import PAPER

_PAD, _LINE = 4, 1.3
_Lines = list[tuple[str, ...]]
"""A row after wrapping: each line has a text for every column."""


def table_pages(
    title: str, subtitle: str, table: Sequence[Sequence[str]], body: QSizeF, *, size: int = TEXT, legend: str = ""
) -> list[Page]:
    """The first row is the header. An endless `body` gives one page of the height that it takes."""
    plain, bold = letters(size), letters(size, bold=True)
    widths = _widths(table, plain, bold, body.width())
    header, *rows = (_wrap(row, widths, plain if n else bold) for n, row in enumerate(table))
    room, used = body.height() - _height(header, size), 0.0
    most = max(1, int(min(room - _PAD, 1e9) / (size * _LINE)))
    pages: list[list[_Lines]] = [[]]
    for lines in (row[at : at + most] for row in rows for at in range(0, len(row), most)):
        if pages[-1] and used + _height(lines, size) > room:
            pages.append([])
            used = 0
        pages[-1].append(lines)
        used += _height(lines, size)
    if body.height() == float("inf"):
        body = QSizeF(body.width(), _height(header, size) + used)
    return [
        Page(title, subtitle + " (continued)" * bool(n), body, partial(_paint, [header, *on], widths, size), legend)
        for n, on in enumerate(pages)
    ]


def _height(lines: _Lines, size: int) -> float:
    return len(lines) * size * _LINE + _PAD


def _widths(table: Sequence[Sequence[str]], plain: Lettering, bold: Lettering, room: float) -> list[float]:
    """Narrow columns get all they want, and the wide ones share the rest."""
    wanted = [
        max([bold.width(top), *map(plain.width, cells)]) + 2 * _PAD + 1 for top, *cells in zip(*table, strict=True)
    ]
    spare = (room - sum(wanted)) / len(wanted)
    if spare >= 0:
        return [width + spare for width in wanted]
    widths = wanted.copy()
    for done, column in enumerate(sorted(range(len(wanted)), key=wanted.__getitem__)):
        widths[column] = min(wanted[column], room / (len(wanted) - done))
        room -= widths[column]
    return widths


def _wrap(row: Sequence[str], widths: list[float], type_: Lettering) -> _Lines:
    cells = (_lines(text, width - 2 * _PAD, type_) for text, width in zip(row, widths, strict=True))
    return list(zip_longest(*cells, fillvalue=""))


def _lines(text: str, room: float, type_: Lettering) -> Iterator[str]:
    text = " ".join(text.split())
    while len(text) > 1 and type_.width(text) > room:
        fit = next(n for n in range(1, len(text)) if type_.width(text[: n + 1]) > room)
        cut = max(text.rfind(" ", 0, fit + 1), text.rfind("+", 0, fit)) + 1 or fit
        yield text[:cut].rstrip()
        text = text[cut:]
    yield text


def _paint(rows: list[_Lines], widths: list[float], size: int, painter: QPainter) -> None:
    top, lefts = 0.0, list(accumulate(widths, initial=0.0))
    for n, lines in enumerate(rows):
        for k, line in enumerate(lines):
            for left, width, text in zip(lefts, widths, line, strict=False):
                area = QRectF(left + _PAD, top + _PAD / 2 + k * size * _LINE, width - 2 * _PAD, size * _LINE)
                write(painter, area, text, letters(size, bold=not n))
        top += _height(lines, size)
        rule(painter, QLineF(0, top, lefts[-1], top), 0.3 if n else 1, PAPER.rail if n else PAPER.text)
