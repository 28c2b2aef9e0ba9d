"""Small views that zoom and pan together."""

from PySide6.QtCore import QEvent, QObject, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QHelpEvent, QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QToolTip, QWidget

from shuntbench.gui.canvas import ZOOM_STEP
from shuntbench.gui.projection import Projection
from shuntbench.gui.widgets import tip

_WHOLE = QRectF(0, 0, 1, 1)


class Lens(QObject):
    """The `part` of their subject that some panes show, with the whole subject as the unit square."""

    moved = Signal()

    def __init__(self, *, flat: bool, widest: float, closest: float) -> None:
        """A `flat` lens only works sideways. `widest` and `closest` bound the width of the part."""
        super().__init__()
        self._flat, self._widest, self._closest = flat, widest, closest
        self.part = _WHOLE

    def reset(self) -> None:
        self._show(_WHOLE)

    def zoom(self, factor: float, x: float = 0.5, y: float = 0.5) -> None:
        """The place at these shares of a pane's width and height stays where it is."""
        part = self.part
        width = min(max(part.width() / factor, self._closest), self._widest)
        height = 1 if self._flat else width
        left, top = part.left() + x * (part.width() - width), part.top() + y * (part.height() - height)
        self._show(QRectF(left, top, width, height))

    def pan(self, x: float, y: float) -> None:
        self._show(self.part.translated(x * self.part.width(), 0 if self._flat else y * self.part.height()))

    def _show(self, part: QRectF) -> None:
        self.part = part
        self.moved.emit()

    def over(self, whole: QRectF) -> QRectF:
        part, width, height = self.part, whole.width(), whole.height()
        return QRectF(
            whole.x() + part.x() * width, whole.y() + part.y() * height, part.width() * width, part.height() * height
        )


class Pane(QWidget):
    """`tips` are the places that were painted, with what to say of each; later ones lie on top."""

    pressed = Signal()

    def __init__(self, lens: Lens) -> None:
        super().__init__()
        self.lens = lens
        self.tips: list[tuple[QRectF, str]] = []
        self._held: QPointF | None = None
        lens.moved.connect(self.update)

    def whole(self) -> QRectF:
        """What is shown before any zooming."""
        raise NotImplementedError

    def paint(self, painter: QPainter, view: Projection) -> None:
        raise NotImplementedError

    def plot_area(self) -> QRectF:
        return QRectF(self.rect())

    def projection(self) -> Projection:
        return Projection(self.lens.over(self.whole()), self.plot_area())

    def paintEvent(self, event: QPaintEvent) -> None:
        self.tips = []
        with QPainter(self) as painter:
            self.paint(painter, self.projection())

    def _shares(self, distance: QPointF) -> tuple[float, float]:
        area = self.plot_area()
        return distance.x() / max(area.width(), 1), distance.y() / max(area.height(), 1)

    def wheelEvent(self, event: QWheelEvent) -> None:
        place = self._shares(event.position() - self.plot_area().topLeft())
        self.lens.zoom(ZOOM_STEP ** (event.angleDelta().y() / 120), *place)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._held = event.position() if event.button() == Qt.MouseButton.LeftButton else None
        self.pressed.emit()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._held is not None:
            self.lens.pan(*self._shares(self._held - event.position()))
            self._held = event.position()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            near = (text for area, text in reversed(self.tips) if area.adjusted(-2, -2, 2, 2).contains(event.pos()))
            QToolTip.showText(event.globalPos(), tip(next(near, "")), self)
            return True
        return super().event(event)
