"""From a view's own coordinates to pixels and back."""

from PySide6.QtCore import QPointF, QRectF

from shuntbench.model.clock import DAY

_MINUTE, _HOUR = 60, 3600
_TICKS = (*(n * _MINUTE for n in (1, 2, 5, 10, 15, 30)), *(n * _HOUR for n in (1, 2, 3, 6, 12)), DAY, 7 * DAY, 70 * DAY)


def tick_step(scale: float, room: float, *, seconds: bool = False) -> int:
    """The time between the ticks of a ruler with `scale` pixels to a second, so that each has `room` for its label."""
    steps = (5, 10, 30) * seconds + _TICKS
    return next((step for step in steps if step * scale >= room), steps[-1])


class Projection:
    def __init__(self, world: QRectF, area: QRectF) -> None:
        self.world, self.area = world, area
        self.kx, self.ky = max(area.width(), 1) / world.width(), max(area.height(), 1) / world.height()
        self._x0, self._y0 = area.left() - world.left() * self.kx, area.top() - world.top() * self.ky

    def x(self, x: float) -> float:
        return self._x0 + x * self.kx

    def y(self, y: float) -> float:
        return self._y0 + y * self.ky

    def point(self, point: tuple[float, float]) -> QPointF:
        return QPointF(self._x0 + point[0] * self.kx, self._y0 + point[1] * self.ky)

    def to_world(self, pixel: QPointF) -> QPointF:
        return QPointF((pixel.x() - self._x0) / self.kx, (pixel.y() - self._y0) / self.ky)

    def to_distance(self, pixels: QPointF) -> QPointF:
        return QPointF(pixels.x() / self.kx, pixels.y() / self.ky)
