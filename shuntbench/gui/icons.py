"""The views' marks as icons for lists and menus."""

from collections.abc import Callable

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap

from shuntbench.gui.brushes import paint_conflict, paint_tick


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
