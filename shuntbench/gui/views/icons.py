"""The views' marks as icons for lists and menus."""

from collections.abc import Callable

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap

from shuntbench.gui.widgets.brushes import paint_conflict, paint_tick, pen
from shuntbench.gui.widgets.theme import colour, theme


def _icon(paint: Callable[[QPainter], None]) -> QIcon:
    picture = QPixmap(32, 32)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        painter.scale(2, 2)
        paint(painter)
    return QIcon(picture)


def conflict_icon() -> QIcon:
    return _icon(lambda painter: paint_conflict(painter, QPointF(8, 8.5), chosen=False))


def tick_icon() -> QIcon:
    return _icon(lambda painter: paint_tick(painter, QPointF(8, 8), 5))


def ring_icon(share: float = 0) -> QIcon:
    """Empty for what is still to do, and filling while it runs."""

    def paint(painter: QPainter) -> None:
        area = QRectF(3, 3, 10, 10)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(pen(theme().accent if share else theme().rail, 1.4))
        painter.drawEllipse(area)
        if share:
            painter.setBrush(colour(theme().accent))
            painter.drawPie(area, 90 * 16, -round(360 * 16 * min(share, 1)))

    return _icon(paint)
