"""A sheet to draw on, which can be panned and zoomed. Nothing but the planner moves it."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from shuntbench.gui.canvas import ZOOM_STEP
from shuntbench.gui.projection import Projection
from shuntbench.model.station import Point

_COLUMN, _LEVEL = 28.0, 40.0
"""Pixels at the usual zoom, at which a small yard has room around it to grow."""
_ZOOMS = (0.02, 3.0)
_FARTHEST = 20_000


class Sheet(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._framed: Sequence[Point] = ()
        self._corner, self._scale = QPointF(-2, -4), QPointF(_COLUMN, _LEVEL)

    def projection(self) -> Projection:
        size = max(self.width(), 1) / self._scale.x(), max(self.height(), 1) / self._scale.y()
        return Projection(QRectF(self._corner.x(), self._corner.y(), *size), QRectF(self.rect()))

    def hold_still(self) -> None:
        """Stop fitting what was last framed to the widget's size."""
        self._framed = ()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._framed:
            self.frame(self._framed)

    def pan(self, pixels: QPointF) -> None:
        self.hold_still()
        x, y = self._corner.x() + pixels.x() / self._scale.x(), self._corner.y() + pixels.y() / self._scale.y()
        self._corner = QPointF(*(min(max(value, -_FARTHEST), _FARTHEST) for value in (x, y)))
        self.update()

    def _hold(self, point: QPointF, pixel: QPointF) -> None:
        self.pan(self.projection().point((point.x(), point.y())) - pixel)

    def zoom(self, factor: float, centre: QPointF | None = None) -> None:
        centre = QPointF(self.rect().center()) if centre is None else centre
        held, now = self.projection().to_world(centre), self._scale.x() / _COLUMN
        self._scale *= min(max(now * factor, _ZOOMS[0]), _ZOOMS[1]) / now
        self._hold(held, centre)

    def frame(self, points: Sequence[Point]) -> None:
        if not points:
            self.hold_still()
            self._corner, self._scale = QPointF(-2, -4), QPointF(_COLUMN, _LEVEL)
            self.update()
            return
        xs, ys = zip(*points, strict=True)
        kx = min(max((self.width() - 70) / (max(xs) - min(xs) + 0.1), _COLUMN * _ZOOMS[0]), _COLUMN)
        ky = min(max(self.height() - 50, 1) / (max(ys) - min(ys) + 1), _LEVEL, 2.4 * kx)
        self._scale = QPointF(kx, ky)
        self._hold(QPointF(min(xs) + max(xs), min(ys) + max(ys)) / 2, QPointF(self.rect().center()))
        self._framed = points

    def reveal(self, point: Point) -> None:
        """Pan no more than it takes to see this place."""
        pixel, inner = self.projection().point(point), QRectF(self.rect()).adjusted(40, 40, -40, -40)
        inside = QPointF(
            min(max(pixel.x(), inner.left()), inner.right()), min(max(pixel.y(), inner.top()), inner.bottom())
        )
        self.pan(pixel - inside)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(ZOOM_STEP ** (event.angleDelta().y() / 120), event.position())
