"""Shift and a drag over the chart frame a time span and some tracks."""

from PySide6.QtCore import QEvent, QObject, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPen
from PySide6.QtWidgets import QApplication

from shuntbench.gui.views.chart import Chart
from shuntbench.gui.widgets.theme import colour, theme
from shuntbench.solvers.fewest_movements.settings import Area

_GRID = 300


class Framing(QObject):
    """It starts beside the trains, since Shift on a train drags a part of it. Esc cancels."""

    framed = Signal(object)

    def __init__(self, chart: Chart) -> None:
        super().__init__(chart)
        self._chart = chart
        self._corners: list[QPointF] = []
        for watched in (chart, chart.viewport()):
            watched.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and self._corners and event.key() == Qt.Key.Key_Escape:
            if event.type() is QEvent.Type.KeyPress:
                self._end()
            event.accept()
            return True
        if not isinstance(event, QMouseEvent) or watched is self._chart:
            return False
        chart, point = self._chart, event.position()
        if not self._corners:
            pressed = event.type() is QEvent.Type.MouseButtonPress and event.button() is Qt.MouseButton.LeftButton
            if pressed and event.modifiers() & Qt.KeyboardModifier.ShiftModifier and chart.plot_area().contains(point):
                spot = chart.spot_at(point)
                self._corners = [] if spot and spot.bar else [point, point]
            if self._corners:
                chart.setFocus()
                chart.overlay = self._paint
            return bool(self._corners)
        self._corners[1] = point
        if event.buttons() & Qt.MouseButton.LeftButton:
            chart.viewport().update()
            return True
        area, dragged = self._area(), (point - self._corners[0]).manhattanLength() > QApplication.startDragDistance()
        self._end()
        if dragged:
            self.framed.emit(area)
        return True

    def _end(self) -> None:
        self._corners, self._chart.overlay = [], None
        self._chart.refresh()

    def _area(self) -> Area:
        one, two = map(self._chart.projection().to_world, self._corners)
        (start, end), (top, bottom) = sorted((one.x(), two.x())), sorted((one.y(), two.y()))
        tracks = (
            name for name, row in self._chart.rows.items() if row.worked and row.top < bottom and top < row.bottom
        )
        return Area(max(0, int(start // _GRID) * _GRID), max(0, int(end // _GRID + 1) * _GRID), tuple(tracks))

    def _paint(self, painter: QPainter) -> None:
        area, view = self._area(), self._chart.projection()
        if rows := [self._chart.rows[name] for name in area.tracks]:
            corners = (
                QPointF(view.x(area.start), view.y(rows[0].top)),
                QPointF(view.x(area.end), view.y(rows[-1].bottom)),
            )
            painter.setPen(QPen(colour(theme().accent), 1.5))
            painter.setBrush(colour(theme().accent, 40))
            painter.drawRect(QRectF(*corners).intersected(self._chart.plot_area()))
