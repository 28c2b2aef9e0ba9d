"""The occupancy chart: tracks down, time across."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QWheelEvent

from shuntbench.gui.state.document import Document
from shuntbench.gui.state.focus import Focus
from shuntbench.gui.views.canvas import Canvas
from shuntbench.gui.views.chart_painting import ChartPainting
from shuntbench.gui.views.chart_rows import ChartRow, chart_rows
from shuntbench.gui.views.hit_areas import HitArea
from shuntbench.gui.views.projection import Projection
from shuntbench.gui.views.viewport import ZOOM_STEP
from shuntbench.model.clock import DAY

_RULER = 22
_MARGIN = 1800
_LEAST_ROW, _SCROLLED_ROW = 9, 11
"""Pixels of the lowest row. If it would get less than the first, the chart scrolls, and may as well be easy to read."""


class Chart(Canvas):
    def __init__(self, document: Document, focus: Focus) -> None:
        self._gutter = 60.0
        self._day: int | None = None
        super().__init__(document, focus)
        self.setAccessibleName("Occupancy chart")
        self.rows: dict[str, ChartRow] = {}
        self._scrubbing = False

    def open_project(self) -> None:
        self._day = 0
        super().open_project()

    def adapt(self) -> None:
        project = self.document.project
        self.rows = chart_rows(project)
        widest = max(
            (self.fontMetrics().horizontalAdvance(name) for name, row in self.rows.items() if row.worked), default=0
        )
        self._gutter = min(widest + 62, 150)
        self.port.setGeometry(self.plot_area())
        first, last = self._span()
        bottom = max((row.bottom for row in self.rows.values()), default=1)
        self.port.setLimits(
            xMin=first - DAY, xMax=last + DAY, yMin=0, yMax=bottom, minXRange=300, minYRange=min(200, bottom)
        )

    def _span(self) -> tuple[int, int]:
        times = self.document.project.event_times
        return (min(times) - _MARGIN, max(times) + _MARGIN) if times else (0, DAY)

    def plot_area(self) -> QRectF:
        return QRectF(self.viewport().rect()).adjusted(self._gutter, _RULER, 0, 0)

    def fit(self) -> None:
        """The day that was last asked for or else all time, and the tracks on which trains stand."""
        self.port.follows_size = True
        (first, last), timetable = self._span(), self.document.project.timetable
        if self._day is not None and self._day < timetable.calendar.days > 1:
            start, end = timetable.span_of(self._day)
            first, last = start - _MARGIN if self._day else min(first, start), end + _MARGIN
        rows = [row for row in self.rows.values() if row.worked] or list(self.rows.values())
        room = self.plot_area().height() * min((row.bottom - row.top for row in rows), default=0)
        if rows and rows[-1].bottom * _LEAST_ROW > room:
            rows = [row for row in rows if row.bottom * _SCROLLED_ROW <= room] or rows[:1]
        self.port.show_range(QRectF(first, 0, last - first, rows[-1].bottom if rows else 1))

    def show_all(self) -> None:
        self._day = None
        self.fit()

    def show_day(self, day: int) -> None:
        """A chart that is zoomed in shows the same hours of that day."""
        timetable, world, self._day = self.document.project.timetable, self.port.world, day
        if self.port.follows_size or world.width() > DAY:
            self.fit()
        else:
            shown = timetable.day_at(round(world.center().x()))
            self.port.pan(QPointF(timetable.span_of(day)[0] - timetable.span_of(shown)[0], 0))

    def shows(self, time: int) -> bool:
        return self.port.world.left() <= time <= self.port.world.right()

    def show_span(self, start: int, end: int, tracks: list[str]) -> None:
        self.port.follows_size = False
        rows, world = [self.rows[name] for name in tracks if name in self.rows], self.projection().world
        top = min((row.top for row in rows), default=world.top()) - 200
        bottom = max((row.bottom for row in rows), default=world.bottom()) + 200
        margin = max((end - start) / 12, 900)
        self.port.show_range(QRectF(start - margin, top, end - start + 2 * margin, bottom - top))

    def track_at(self, point: QPointF) -> str | None:
        y = self.projection().to_world(point).y()
        rows = (name for name, row in self.rows.items() if row.top <= y < row.bottom)
        return next(rows, None) if point.y() >= _RULER else None

    def time_at(self, point: QPointF) -> float:
        return self.projection().to_world(point).x()

    def scroll_to(self, time: int | None, track: str | None = None) -> None:
        row = self.rows.get(track or "")
        self.port.bring_into_view(time, (row.top + row.bottom) / 2 if row else None)

    def wheelEvent(self, event: QWheelEvent) -> None:
        delta, point = event.angleDelta(), event.position()
        notches = (delta.y() or delta.x()) / 120
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom(1, ZOOM_STEP**notches, point)
        elif point.x() < self._gutter or event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.pan(0, -50 * notches)
        elif not delta.y():
            self.pan(-50 * notches, 0)
        else:
            self.zoom(ZOOM_STEP**notches, 1, point)

    def clicked(self, point: QPointF) -> None:
        if point.x() >= self._gutter:
            self.focus.set_time(round(self.projection().to_world(point).x() / 60) * 60)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._scrubbing = event.position().y() < _RULER and event.button() == Qt.MouseButton.LeftButton
        if self._scrubbing:
            self.clicked(event.position())
        else:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._scrubbing and event.buttons():
            self.clicked(event.position())
        else:
            super().mouseMoveEvent(event)

    def paint(self, painter: QPainter, projection: Projection) -> list[HitArea]:
        painting = ChartPainting(painter, projection, self.rows, self.document.scene, self.focus)
        painting.paint()
        return painting.spots
