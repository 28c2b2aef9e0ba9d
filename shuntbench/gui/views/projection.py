"""From a view's own coordinates to pixels and back."""

import math
from collections.abc import Iterator

from PySide6.QtCore import QPointF, QRectF

from shuntbench.model.calendar import WEEK, Calendar
from shuntbench.model.clock import DAY

_MINUTE, _HOUR = 60, 3600
_MOST_HOURS = 3000
"""On a longer ruler, a change of the clocks cannot be seen."""
_TICKS = (*(n * _MINUTE for n in (1, 2, 5, 10, 15, 30)), *(n * _HOUR for n in (1, 2, 3, 6, 12)), DAY, 7 * DAY, 70 * DAY)


def tick_step(scale: float, room: float, *, seconds: bool = False) -> int:
    """The time between the ticks of a ruler with `scale` pixels to a second, so that each has `room` for its label."""
    steps = (5, 10, 30) * seconds + _TICKS
    return next((step for step in steps if step * scale >= room), steps[-1])


def ticks(calendar: Calendar, first: float, last: float, step: int) -> Iterator[tuple[int, str]]:
    """The round times on the clock in a span, with their labels. Midnight has the date."""
    grain = min(step, _HOUR) if calendar.zone and last - first < _MOST_HOURS * _HOUR else step
    for time in range(math.ceil(first / grain) * grain, int(last) + 1, grain):
        if (clock := calendar.on_the_clock(time)) % step == 0 or grain == step:
            yield time, calendar.date_name(clock // DAY) if calendar and clock % DAY == 0 else calendar.show(time)


def ruler_step(calendar: Calendar, scale: float, room: float) -> int:
    """`room` is for a label without a date."""
    return tick_step(scale, room * (1.2 if calendar.days <= WEEK else 1.7) if calendar else room)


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
