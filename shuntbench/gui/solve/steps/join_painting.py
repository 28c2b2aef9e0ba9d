"""Paints the middle of the matching: each block as a line in time, from its arrival to its departure."""

import math

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPolygonF

from shuntbench.gui.solve.steps.joins import Join
from shuntbench.gui.views.projection import tick_step
from shuntbench.gui.widgets.brushes import CENTRED, lettering, paint_pin, paint_train, pen
from shuntbench.gui.widgets.theme import colour, theme, type_colours
from shuntbench.model.project import Project

_EDGE = 14


class JoinPainting:
    def __init__(self, project: Project, joins: list[Join]) -> None:
        self._project, self._colours = project, type_colours(project)
        times = [project.timetable.time_of(join.source) for join in joins if join.source]
        times += [join.departure.time for join in joins if join.departure]
        self._first = min(times, default=0)
        self._last = max([self._first + 3600, *times])

    def _x(self, area: QRectF, time: int) -> float:
        return area.left() + _EDGE + (area.width() - 2 * _EDGE) * (time - self._first) / (self._last - self._first)

    def _ticks(self, area: QRectF) -> range:
        step = tick_step(area.width() / (self._last - self._first), 70)
        return range(math.ceil(self._first / step) * step, self._last + 1, step)

    def paint_ruler(self, painter: QPainter, area: QRectF) -> None:
        painter.setFont(lettering(painter, 11).font)
        painter.setPen(colour(theme().faint))
        for time in self._ticks(area):
            if area.left() + 24 < (x := self._x(area, time)) < area.right() - 24:
                painter.drawText(QRectF(x, area.top(), 0, area.height()), CENTRED, self._project.show_time(time))

    def paint_join(self, painter: QPainter, area: QRectF, join: Join, *, marked: bool) -> None:
        """A dot is an arrival and an arrow a departure. The arrow is hollow if the departure lacks these units."""
        look, y = theme(), round(area.center().y())
        for time in self._ticks(area):
            painter.fillRect(QRectF(round(self._x(area, time)), area.top(), 1, area.height()), colour(look.rail, 60))
        left = self._x(area, self._project.timetable.time_of(join.source)) if join.source else None
        right = self._x(area, join.departure.time) if join.departure else area.right()
        if left is not None:
            painter.setPen(pen(look.line, 1, Qt.PenStyle.DotLine))
            painter.drawLine(QPointF(area.left(), y), QPointF(area.right(), y))
            fill = self._colours[self._project.subtypes[join.subtypes[0]].type]
            bar = QRectF(left, y - 3, max(right - left, 1), 6)
            paint_train(painter, bar, fill, undecided=not join.departure, marked=marked)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(pen(look.accent if marked else look.track))
        painter.setBrush(colour((look.accent if marked else look.track) if join.source else look.paper))
        if left is not None:
            painter.drawEllipse(QPointF(left, y), 3.5, 3.5)
        if join.departure:
            painter.drawPolygon(QPolygonF([QPointF(right, y - 5), QPointF(right + 7, y), QPointF(right, y + 5)]))
        if left is not None and not set(join.units).isdisjoint(self._project.plan.pinned):
            paint_pin(painter, QPointF(left - 9, y + 5), look.text)
