"""A view with time across. All such views show the same span, one under the other."""

from collections.abc import Iterator
from typing import NamedTuple

from PySide6.QtCore import QEvent, QLineF, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QFrame, QScrollArea, QToolTip, QWidget

from shuntbench.gui.circulation.focus import LineFocus
from shuntbench.gui.views.projection import tick_step
from shuntbench.gui.views.viewport import wheel_factor
from shuntbench.gui.widgets.brushes import CENTRED, LEFT, lettering, pen
from shuntbench.gui.widgets.fields import tip
from shuntbench.gui.widgets.theme import colour, theme
from shuntbench.model.circulation.line import Trip
from shuntbench.model.clock import show_time

NAMES = 150
"""Pixels on the left for the names of the rows."""
RULER = 20
_RIGHT = 22
_STEPS = {
    Qt.Key.Key_Left: (-1, True),
    Qt.Key.Key_Right: (1, True),
    Qt.Key.Key_Up: (-1, False),
    Qt.Key.Key_Down: (1, False),
}


class TimeMark(NamedTuple):
    """A stroke that can be pointed at from `reach` pixels away."""

    stroke: QLineF
    reach: float
    trip: Trip | None
    unit: str | None = None
    text: str = ""

    def distance(self, point: QPointF) -> float:
        along, offset = self.stroke.p2() - self.stroke.p1(), point - self.stroke.p1()
        share = QPointF.dotProduct(offset, along) / (QPointF.dotProduct(along, along) or 1)
        return QLineF(point, self.stroke.pointAt(min(max(share, 0), 1))).length()


class TimeView(QWidget):
    """A view with rows paints only a `part` of them on a sheet of paper. A row is at least `ROW` pixels high."""

    ROW = 0
    part = slice(None)
    menu_asked = Signal(QPoint)

    def __init__(self, focus: LineFocus, name: str) -> None:
        super().__init__()
        self.focus = focus
        self.marks: list[TimeMark] = []
        self._scroller: QScrollArea | None = None
        self._pressed: tuple[QPointF, float] | None = None
        self._dragged = False
        self._start, self._scale = 0.0, 1.0
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        focus.selected.connect(self.update)
        focus.moved.connect(self.update)

    def in_scroller(self) -> QScrollArea:
        self._scroller = area = QScrollArea(widgetResizable=True)
        area.setFrameShape(QFrame.Shape.NoFrame)
        area.setWidget(self)
        area.setFocusProxy(self)
        return area

    def row_count(self) -> int:
        return 0

    def least_height(self) -> int:
        return self.ROW * self.row_count()

    def missing(self) -> str:
        """Why there is nothing to show, if so."""
        return "" if self.focus.circulation else "Solve the line (F5) to see this."

    def paint(self, painter: QPainter) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        self.setMinimumHeight(self.least_height())
        self.update()

    def across(self, time: float) -> float:
        return NAMES + (time - self._start) * self._scale

    @property
    def plot(self) -> QRectF:
        # A scroll bar must not shift the times against those of the view above.
        return QRectF(NAMES, 0, max(1, (self._scroller or self).width() - NAMES - _RIGHT), self.height())

    def in_sight(self, trip: Trip) -> bool:
        return self.across(trip.arrival) > NAMES and self.across(trip.departure) < self.width()

    def ticks(self) -> range:
        step = tick_step(self._scale, 62)
        return range(
            max(0, -int(-self._start // step) * step), int(self._start + self.plot.width() / self._scale), step
        )

    def paint_grid(self, painter: QPainter, bottom: float) -> None:
        painter.setPen(pen(colour(theme().line, 150)))
        painter.drawLines([QLineF(round(x), 0, round(x), bottom) for x in map(self.across, self.ticks())])

    def paint_ruler(self, painter: QPainter, top: float) -> None:
        painter.fillRect(QRectF(0, top, self.width(), RULER), colour(theme().stripe))
        painter.setFont(lettering(painter, 11).font)
        painter.setPen(colour(theme().faint))
        for time in self.ticks():
            painter.drawText(QRectF(self.across(time) - 40, top, 80, RULER), CENTRED, show_time(time))

    def paint_name(
        self, painter: QPainter, text: str, middle: float, *, faint: bool = False, bold: bool = False
    ) -> None:
        letters = lettering(painter, 10 if faint else 11, bold=bold)
        painter.setFont(letters.font)
        painter.setPen(colour(theme().faint if faint else theme().text))
        painter.drawText(QRectF(8, middle - 8, NAMES - 12, 16), LEFT, letters.shortened(text, NAMES - 14))

    def rows(self, painter: QPainter, number: int, tallest: float) -> Iterator[QRectF]:
        """Paints striped rows with the grid, and gives the area of each."""
        height = min(tallest, self.height() / max(number, 1))
        for row in range(1, number, 2):
            painter.fillRect(QRectF(0, row * height, self.width(), height), colour(theme().stripe))
        self.paint_grid(painter, number * height)
        if trip := self.focus.trip:
            during = QRectF(
                QPointF(self.across(trip.departure), 0), QPointF(self.across(trip.arrival), number * height)
            )
            painter.fillRect(during & self.plot, colour(theme().accent, 28))
        return (QRectF(NAMES, row * height, self.plot.width(), height) for row in range(number))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self.draw(painter)

    def draw(self, painter: QPainter) -> None:
        self._start, end = self.focus.span
        self._scale, self.marks = self.plot.width() / (end - self._start), []
        painter.fillRect(self.rect(), colour(theme().paper))
        if text := self.missing():
            painter.setPen(colour(theme().faint))
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, text)
        else:
            self.paint(painter)

    def mark_at(self, point: QPointF) -> TimeMark | None:
        near = [(away, n) for n, mark in enumerate(self.marks) if (away := mark.distance(point)) <= mark.reach]
        return self.marks[min(near)[1]] if near and point.x() >= NAMES else None

    def _pick(self, point: QPointF) -> None:
        mark = self.mark_at(point)
        self.focus.select(mark.trip if mark else None, mark.unit if mark else None)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._pressed, self._dragged = (event.position(), self.focus.span[0]), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed:
            shift, (start, end) = event.position().x() - self._pressed[0].x(), self.focus.span
            self._dragged |= abs(shift) > QApplication.startDragDistance()
            if self._dragged:
                self.focus.look_at(self._pressed[1] - shift / self._scale, end - start)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed and not self._dragged:
            self._pick(event.position())
        self._pressed = None

    def wheelEvent(self, event: QWheelEvent) -> None:
        scrolls = self._scroller and self._scroller.verticalScrollBar().maximum()
        if scrolls and not event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            event.ignore()
        else:
            about = self._start + (event.position().x() - NAMES) / self._scale
            self.focus.zoom(wheel_factor(event), about)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if step := _STEPS.get(Qt.Key(event.key())):
            self.focus.step(step[0], along_train=step[1])
        else:
            event.ignore()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if event.reason() is QContextMenuEvent.Reason.Mouse:
            self._pick(QPointF(event.pos()))
        if self.focus.trip:
            self.menu_asked.emit(event.globalPos())

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            mark = self.mark_at(QPointF(event.pos()))
            lines = [mark.trip.train, *self.focus.describe(mark.trip)] if mark and mark.trip else []
            QToolTip.showText(event.globalPos(), tip("\n".join(lines) or (mark.text if mark else "")), self)
            return True
        return super().event(event)
