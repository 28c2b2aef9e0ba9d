"""The marks that look the same in the diagram and the chart."""

from functools import lru_cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontMetricsF, QPainter, QPen, QPolygonF

from shuntbench.gui.widgets.theme import LIGHT, colour, theme

CENTRED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip


@lru_cache(256)
def _pen(rgba: int, width: float, style: Qt.PenStyle) -> QPen:
    return QPen(QColor.fromRgba(rgba), width, style, Qt.PenCapStyle.FlatCap, Qt.PenJoinStyle.RoundJoin)


def pen(name: str | QColor, width: float = 1, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    """Shared between callers, since making a pen costs more than drawing with it. Copy it to change it."""
    return _pen((colour(name) if isinstance(name, str) else name).rgba(), width, style)


class Lettering:
    """A font of a size in pixels, which remembers how wide its texts are."""

    def __init__(self, base: QFont, pixels: float, *, bold: bool = False) -> None:
        self.font = QFont(base)
        self.font.setPixelSize(round(pixels))
        self.font.setBold(bold)
        self.height = round(pixels)
        self._metrics = QFontMetricsF(self.font)
        self._widths: dict[str, float] = {}

    def width(self, text: str) -> float:
        if text not in self._widths:
            self._widths[text] = self._metrics.horizontalAdvance(text)
        return self._widths[text]

    def shortened(self, text: str, width: float) -> str:
        return text if self.width(text) <= width else self._metrics.elidedText(text, Qt.TextElideMode.ElideRight, width)


@lru_cache(32)
def _lettering(font: str, pixels: int, bold: bool) -> Lettering:
    base = QFont()
    base.fromString(font)
    return Lettering(base, pixels, bold=bold)


def lettering(painter: QPainter, pixels: float, *, bold: bool = False) -> Lettering:
    return _lettering(painter.font().toString(), round(pixels), bold)


def paint_train(painter: QPainter, area: QRectF, fill: QColor, *, undecided: bool, marked: bool) -> None:
    """A train still to be planned is pale with a broken outline; a selected one has a heavy outline."""
    shade = QColor(fill)
    shade.setAlpha(110 if undecided else 255)
    painter.fillRect(area, shade)
    if marked or min(area.width(), area.height()) > 3:
        edge = theme().accent if marked else theme().text if undecided else fill.darker(150)
        painter.setPen(pen(edge, 2 if marked else 1, Qt.PenStyle.DotLine if undecided else Qt.PenStyle.SolidLine))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(area)


def paint_booking(painter: QPainter, area: QRectF, fill: QColor, *, service: bool, marked: bool) -> None:
    """Hollow, with a broken edge in the train's colour. A service is hatched, as a real one is."""
    edge = fill.darker(135) if theme() is LIGHT else fill
    painter.fillRect(area, colour(theme().paper))
    painter.fillRect(area, colour(fill.name(), 50))
    if service:
        painter.fillRect(area, QBrush(edge, Qt.BrushStyle.BDiagPattern))
    painter.setPen(pen(theme().accent if marked else edge, 2 if marked else 1, Qt.PenStyle.DashLine))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRect(area)


def paint_conflict(painter: QPainter, centre: QPointF, *, chosen: bool, size: float = 7) -> None:
    """A warning triangle, so that it is not told by its colour alone."""
    size += 3 * chosen
    corners = (QPointF(0, -size), QPointF(size, size * 0.8), QPointF(-size, size * 0.8))
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(pen(theme().paper))
    painter.setBrush(colour(theme().conflict))
    painter.drawPolygon(QPolygonF([centre + corner for corner in corners]))
    painter.setPen(pen(theme().paper, 1.6))
    painter.drawLine(centre + QPointF(0, -size * 0.4), centre + QPointF(0, size * 0.25))
    painter.drawLine(centre + QPointF(0, size * 0.4), centre + QPointF(0, size * 0.62))
    painter.restore()


def paint_badge(painter: QPainter, area: QRectF, text: str, fill: str | QColor, ink: str) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(fill))
    painter.drawRoundedRect(area, 3, 3)
    painter.setPen(colour(ink))
    painter.drawText(area, CENTRED, text)


def paint_pin(painter: QPainter, point: QPointF, ink: str) -> None:
    """A push pin, ten pixels high, with its tip at `point`."""
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(pen(ink, 1.2))
    painter.drawLine(point, point + QPointF(0, -5))
    painter.fillRect(QRectF(point.x() - 3.5, point.y() - 5.5, 7, 1.6), colour(ink))
    painter.fillRect(QRectF(point.x() - 2, point.y() - 10, 4, 5), colour(ink))
    painter.restore()


def paint_tick(painter: QPainter, centre: QPointF, size: float = 4) -> None:
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(pen(theme().accent, 1.8))
    corners = (QPointF(-size, 0), QPointF(-size / 3, size * 0.7), QPointF(size, -size * 0.8))
    painter.drawPolyline(QPolygonF([centre + corner for corner in corners]))
    painter.restore()


def paint_attribution(painter: QPainter, area: QRectF, text: str) -> None:
    """In the bottom right corner, as on a map."""
    if text:
        letters = lettering(painter, 10)
        text = letters.shortened(text, area.width() - 8)
        corner = QRectF(0, 0, letters.width(text) + 8, letters.height + 4)
        corner.moveBottomRight(area.bottomRight())
        painter.fillRect(corner, colour(theme().paper, 200))
        painter.setFont(letters.font)
        painter.setPen(colour(theme().faint))
        painter.drawText(corner, CENTRED, text)
