"""A page with its heading and footer, and the type that is set on it."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from PySide6.QtCore import QLineF, QMarginsF, QRectF, QSizeF, Qt
from PySide6.QtGui import QFont, QPainter

from shuntbench.formats.export.print_order import Paper
from shuntbench.gui.widgets.brushes import LEFT, Lettering, pen
from shuntbench.gui.widgets.theme import PAPER, colour, on_paper

RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip
SMALL, TEXT, LARGE = 7, 9, 14
_EDGE, _HEADING, _FOOTER = 28, 34, 16
MARGINS = QMarginsF(_EDGE, _EDGE + _HEADING, _EDGE, _EDGE + _FOOTER)
_LANDSCAPE = {Paper.A4: QSizeF(842, 595), Paper.A3: QSizeF(1191, 842)}


class Page(NamedTuple):
    """`paint` fills the `body`, with its top left corner at the origin."""

    title: str
    subtitle: str
    body: QSizeF
    paint: Callable[[QPainter], None]
    legend: str = ""

    @property
    def size(self) -> QSizeF:
        return self.body.grownBy(MARGINS)


def body_of(paper: Paper) -> QSizeF:
    return _LANDSCAPE[paper].shrunkBy(MARGINS)


@cache
def letters(size: int, *, bold: bool = False) -> Lettering:
    font = QFont()
    # Hinted widths hold for one resolution only, and a page is drawn at many.
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return Lettering(font, size, bold=bold)


def write(
    painter: QPainter, area: QRectF, text: str, type_: Lettering, align: int = LEFT, ink: str = PAPER.text
) -> None:
    painter.setFont(type_.font)
    painter.setPen(colour(ink))
    painter.drawText(area, align, text)


def rule(painter: QPainter, line: QLineF, width: float = 0.4, ink: str = PAPER.text) -> None:
    painter.setPen(pen(ink, width))
    painter.drawLine(line)


def paint_page(painter: QPainter, page: Page, source: str, number: str) -> None:
    """`source` names the project, and says so if its plan is not valid."""
    width, small, large = page.body.width(), letters(SMALL), letters(LARGE, bold=True)
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.translate(MARGINS.left(), MARGINS.top())
    top, below = QRectF(0, -_HEADING, width, 16), QRectF(0, 17 - _HEADING, width, 12)
    source = letters(TEXT).shortened(source, width / 2)
    write(painter, top, source, letters(TEXT), RIGHT)
    write(painter, top, large.shortened(page.title, width - letters(TEXT).width(source) - 12), large)
    write(painter, below, letters(TEXT).shortened(page.subtitle, width), letters(TEXT))
    footer = QRectF(0, page.body.height() + 5, width, _FOOTER - 5)
    write(painter, footer, small.shortened(page.legend, width - small.width(number) - 12), small, ink=PAPER.faint)
    write(painter, footer, number, small, RIGHT)
    with on_paper():
        page.paint(painter)
    painter.restore()
