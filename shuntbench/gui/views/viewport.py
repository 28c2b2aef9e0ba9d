"""The part of a drawing that a view shows, and how the planner pans and zooms it."""

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from shuntbench.gui.views.projection import Projection

ZOOM_STEP = 1.35
ARROWS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, -1), Qt.Key.Key_Down: (0, 1)}
ARROW_STEP = 60
"""The pixels by which an arrow key pans."""


def wheel_factor(event: QWheelEvent) -> float:
    return float(ZOOM_STEP ** (event.angleDelta().y() / 120))


class Viewport(pg.ViewBox):
    """Several views may share one, and then move together. `sigRangeChanged` tells of each change.

    While it `follows_size`, its view fits the drawing anew when either changes. The planner's first pan or zoom ends
    that. `widths` bounds the zoom.
    """

    def __init__(self, widths: tuple[float, float] = (0, float("inf"))) -> None:
        super().__init__(invertY=True, enableMenu=False, defaultPadding=0)
        self.disableAutoRange()
        self.follows_size, self._widths = True, widths
        self._size: QSizeF | None = None
        self.sigRangeChangedManually.connect(self.hold_still)

    @property
    def world(self) -> QRectF:
        (left, right), (top, bottom) = self.viewRange()
        return QRectF(left, top, right - left, bottom - top)

    def hold_still(self, *_: object) -> None:
        self.follows_size = False

    def show_range(self, world: QRectF) -> None:
        self.setRange(world, padding=0)

    def fit(self, world: QRectF) -> None:
        self.follows_size = True
        self.show_range(world)

    def zoom(self, x: float, y: float, about: QPointF | None = None) -> None:
        """By a factor in each direction. The place `about`, or else the middle, stays where it is."""
        self.hold_still()
        width = self.world.width()
        allowed = width / min(max(width / x, min(self._widths[0], width)), max(self._widths[1], width))
        self.scaleBy((1 / allowed, 1 / (allowed if x == y else y)), about)

    def pan(self, by: QPointF) -> None:
        self.hold_still()
        self.translateBy((by.x(), by.y()))

    def bring_into_view(self, x: float | None, y: float | None) -> None:
        """Pan, if this place is out of sight."""
        world = self.world
        dx = x - world.center().x() if x is not None and not world.left() <= x <= world.right() else 0
        dy = y - world.center().y() if y is not None and not world.top() <= y <= world.bottom() else 0
        if dx or dy:
            self.pan(QPointF(dx, dy))

    def show_at_scale(self, middle: QPointF, scale: QPointF, area: QRectF) -> None:
        """With so many pixels for a unit in each direction. `steady_projection` keeps that scale."""
        self._size = size = area.size().expandedTo(QSizeF(1, 1))
        world = QRectF(0, 0, size.width() / scale.x(), size.height() / scale.y())
        world.moveCenter(middle)
        self.show_range(world)

    def steady_projection(self, area: QRectF) -> Projection:
        """For a view that shows more of its drawing when it grows, rather than a larger picture."""
        before, size, world = self._size, area.size().expandedTo(QSizeF(1, 1)), self.world
        self._size = size
        if before is not None and before != size:
            world.setWidth(world.width() * size.width() / before.width())
            world.setHeight(world.height() * size.height() / before.height())
            self.show_range(world)
        return Projection(self.world, area)


class ScaledView(QWidget):
    """A view of a drawing that keeps its proportions. The wheel zooms it about the pointer."""

    def __init__(self, widths: tuple[float, float]) -> None:
        super().__init__()
        self.port = Viewport(widths)
        self.port.sigRangeChanged.connect(self._repaint)

    def fit(self) -> None:
        """Show again what was last framed."""
        raise NotImplementedError

    def _repaint(self, *_: object) -> None:
        self.update()

    def projection(self) -> Projection:
        return self.port.steady_projection(QRectF(self.rect()))

    def pan(self, pixels: QPointF) -> None:
        self.port.pan(self.projection().to_distance(pixels))

    def zoom(self, factor: float, centre: QPointF | None = None) -> None:
        self.port.zoom(factor, factor, self.projection().to_world(centre or QRectF(self.rect()).center()))

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self.port.follows_size:
            self.fit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(wheel_factor(event), event.position())
