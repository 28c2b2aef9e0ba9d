"""The marks that look the same in the diagram and the chart."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QPolygonF

from shuntbench.gui.theme import colour, theme

CENTRED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip


def pen(name: str | QColor, width: float = 1, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    return QPen(QColor(name), width, style, Qt.PenCapStyle.FlatCap, Qt.PenJoinStyle.RoundJoin)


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


def paint_train(
    painter: QPainter, area: QRectF, fill: QColor, *, undecided: bool, marked: bool, dimmed: bool = False
) -> None:
    """A train still to be planned is pale with a broken outline; a selected one has a heavy outline."""
    shade = QColor(fill)
    shade.setAlpha(70 if dimmed else 110 if undecided else 255)
    painter.fillRect(area, shade)
    if marked or (not dimmed and area.width() > 3 and area.height() > 3):
        edge = theme().accent if marked else theme().text if undecided else fill.darker(150)
        painter.setPen(pen(edge, 2 if marked else 1, Qt.PenStyle.DotLine if undecided else Qt.PenStyle.SolidLine))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(area)


def paint_conflict(painter: QPainter, centre: QPointF, *, chosen: bool) -> None:
    """A warning triangle, so that it is not told by its colour alone."""
    size = 10 if chosen else 7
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
