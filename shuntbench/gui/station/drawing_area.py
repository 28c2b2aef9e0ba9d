"""An area to draw on, which can be panned and zoomed. Nothing but the planner moves it."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF

from shuntbench.gui.views.viewport import ScaledView
from shuntbench.model.station import Point

_COLUMN, _LEVEL = 28.0, 40.0
"""Pixels at the usual zoom, at which a small yard has room around it to grow."""
_LEAST_ZOOM = 0.02
_WIDTHS = (12, 2000)
"""The fewest and the most columns in view."""
_FARTHEST = 20_000


class DrawingArea(ScaledView):
    def __init__(self) -> None:
        super().__init__(_WIDTHS)
        self._framed: Sequence[Point] = ()
        self.port.setLimits(xMin=-_FARTHEST, xMax=_FARTHEST, yMin=-_FARTHEST, yMax=_FARTHEST)
        self.frame(())

    def hold_still(self) -> None:
        self.port.hold_still()

    def fit(self) -> None:
        self.frame(self._framed)

    def frame(self, points: Sequence[Point]) -> None:
        self._framed, area = points, QRectF(self.rect())
        if points:
            xs, ys = zip(*points, strict=True)
            kx = min(max((self.width() - 70) / (max(xs) - min(xs) + 0.1), _COLUMN * _LEAST_ZOOM), _COLUMN)
            scale = QPointF(kx, min(max(self.height() - 50, 1) / (max(ys) - min(ys) + 1), _LEVEL, 2.4 * kx))
            middle = QPointF(min(xs) + max(xs), min(ys) + max(ys)) / 2
        else:
            scale = QPointF(_COLUMN, _LEVEL)
            middle = QPointF(-2 + max(area.width(), 1) / _COLUMN / 2, -4 + max(area.height(), 1) / _LEVEL / 2)
        self.port.follows_size = bool(points)
        self.port.show_at_scale(middle, scale, area)

    def reveal(self, point: Point) -> None:
        """Pan no more than it takes to see this place."""
        pixel, inner = self.projection().point(point), QRectF(self.rect()).adjusted(40, 40, -40, -40)
        inside = QPointF(
            min(max(pixel.x(), inner.left()), inner.right()), min(max(pixel.y(), inner.top()), inner.bottom())
        )
        self.pan(pixel - inside)
