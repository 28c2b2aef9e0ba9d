"""Small views that zoom and pan together."""

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QHelpEvent, QMouseEvent, QPainter, QPaintEvent, QTransform, QWheelEvent
from PySide6.QtWidgets import QToolTip, QWidget

from shuntbench.gui.views.projection import Projection
from shuntbench.gui.views.viewport import Viewport, wheel_factor
from shuntbench.gui.widgets.fields import tip

WHOLE = QRectF(0, 0, 1, 1)


class Pane(QWidget):
    """`tips` are the places that were painted, with what to say of each; later ones lie on top.

    The viewport has the whole subject as the unit square, so panes with different subjects can share it. A `flat` pane
    only pans and zooms sideways.
    """

    flat = False

    pressed = Signal()

    def __init__(self, port: Viewport) -> None:
        super().__init__()
        self.port = port
        self.tips: list[tuple[QRectF, str]] = []
        self._held: QPointF | None = None
        port.sigRangeChanged.connect(self._repaint)

    def whole(self) -> QRectF:
        """What is shown before any zooming."""
        raise NotImplementedError

    def paint(self, painter: QPainter, view: Projection) -> None:
        raise NotImplementedError

    def plot_area(self) -> QRectF:
        return QRectF(self.rect())

    def projection(self) -> Projection:
        whole = self.whole()
        part = QTransform(whole.width(), 0, 0, whole.height(), whole.x(), whole.y()).mapRect(self.port.world)
        return Projection(part, self.plot_area())

    def _repaint(self, *_: object) -> None:
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        self.tips = []
        with QPainter(self) as painter:
            self.paint(painter, self.projection())

    def wheelEvent(self, event: QWheelEvent) -> None:
        factor, about = wheel_factor(event), Projection(self.port.world, self.plot_area()).to_world(event.position())
        self.port.zoom(factor, 1 if self.flat else factor, about)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._held = event.position() if event.button() == Qt.MouseButton.LeftButton else None
        self.pressed.emit()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._held is not None:
            by = Projection(self.port.world, self.plot_area()).to_distance(self._held - event.position())
            self.port.pan(QPointF(by.x(), 0) if self.flat else by)
            self._held = event.position()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            near = (text for area, text in reversed(self.tips) if area.adjusted(-2, -2, 2, 2).contains(event.pos()))
            QToolTip.showText(event.globalPos(), tip(next(near, "")), self)
            return True
        return super().event(event)
