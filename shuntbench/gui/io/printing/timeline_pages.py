"""A timeline over as many pages as it needs: all rows for some hours, then all rows for the next hours."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter

from shuntbench.gui.io.printing.page import RIGHT, SMALL, TEXT, Page, letters, rule, write
from shuntbench.gui.io.printing.timeline import Axis, Placed, PrintedWork, TimelineRow, lanes_of
from shuntbench.gui.views.projection import ruler_step, ticks
from shuntbench.gui.widgets.brushes import CENTRED, paint_conflict, pen
from shuntbench.gui.widgets.theme import PAPER, colour
from shuntbench.model.calendar import Calendar

_HOUR = 3600
_LEAST_HOUR = 105
"""Points. At this width, a stand of a quarter of an hour has room for a train number."""
_RULER, _LANE, _PAD, _CONFLICTS = 12, 10.5, 1.5, 9
_WIDEST_PICTURE = 14_000


class _Band(NamedTuple):
    row: TimelineRow
    lanes: list[list[Placed]]
    conflicts: list[int]

    @property
    def height(self) -> float:
        return len(self.lanes) * _LANE + 2 * _PAD + _CONFLICTS * bool(self.conflicts)


def timeline_pages(
    calendar: Calendar, title: str, rows: Sequence[TimelineRow], span: tuple[int, int], body: QSizeF, legend: str
) -> list[Page]:
    """An endless `body` gives one page of the size that it takes. Hours in which nothing changes get no page."""
    first, last = span[0] // _HOUR * _HOUR, math.ceil(span[1] / _HOUR) * _HOUR
    hours, whole = max(1, (last - first) // _HOUR), math.isinf(body.height())
    names = (letters(TEXT, bold=True).width(row.name) + letters(SMALL).width(row.note) for row in rows)
    gutter = min(max(names, default=0) + 10, 150)
    width = min(max(body.width(), gutter + hours * _LEAST_HOUR), _WIDEST_PICTURE) if whole else body.width()
    across = 1 if whole else math.ceil(hours / ((width - gutter) // _LEAST_HOUR))
    step, pages = math.ceil(hours / across) * _HOUR, []
    busy = {(time - first) // step for row in rows for bar in row.bars for time in (bar.start, bar.end)}
    for start in (first + n * step for n in sorted(n for n in busy if 0 <= n < across) or [0]):
        axis = Axis(start, start + step, gutter, width)
        sheets = _share_out(rows, axis, body.height() - _RULER)
        for n, bands in enumerate(sheets, 1):
            size = QSizeF(width, _RULER + sum(band.height for band in bands)) if whole else body
            which = f", part {n} of {len(sheets)}" * (len(sheets) > 1)
            subtitle = " – ".join(map(calendar.show_in_full, (axis.start, axis.end))) + which
            pages.append(Page(title, subtitle, size, partial(_paint, calendar, bands, axis), legend))
    return pages


def _share_out(rows: Sequence[TimelineRow], axis: Axis, room: float) -> list[list[_Band]]:
    most = int(min(room - 2 * _PAD - _CONFLICTS, 1e9) / _LANE)
    sheets: list[list[_Band]] = [[]]
    for row in rows:
        lanes, conflicts = lanes_of(row, axis), [time for time in row.conflicts if axis.start <= time < axis.end]
        for band in (_Band(row, lanes[at : at + most], conflicts) for at in range(0, len(lanes), most)):
            if sum(other.height for other in sheets[-1]) + band.height > room:
                sheets.append([])
            sheets[-1].append(band)
    return sheets


def _paint(calendar: Calendar, bands: list[_Band], axis: Axis, painter: QPainter) -> None:
    _paint_ruler(calendar, painter, axis, _RULER + sum(band.height for band in bands))
    top = float(_RULER)
    for band in bands:
        name, note = letters(TEXT, bold=True), letters(SMALL)
        area = QRectF(0, top + _PAD, axis.left - 4, _LANE)
        write(painter, area, name.shortened(band.row.name, area.width()), name)
        room = area.width() - name.width(band.row.name) - 4
        write(painter, area, note.shortened(band.row.note, max(room, 0)), note, RIGHT, PAPER.faint)
        for n, lane in enumerate(band.lanes):
            for placed in lane:
                _paint_bar(painter, placed, axis, top + _PAD + n * _LANE)
        top += band.height
        for time in band.conflicts:
            paint_conflict(painter, QPointF(axis.x(time), top - _CONFLICTS / 2 - 0.5), chosen=False, size=5)
        rule(painter, QLineF(0, top, axis.right, top))


def _paint_ruler(calendar: Calendar, painter: QPainter, axis: Axis, bottom: float) -> None:
    scale = (axis.right - axis.left) / (axis.end - axis.start)
    for time, text in ticks(calendar, axis.start, axis.end, ruler_step(calendar, scale, 48)):
        x = axis.x(time)
        rule(painter, QLineF(x, _RULER - 2, x, bottom), 0.3, PAPER.line if time % _HOUR else PAPER.rail)
        if x + letters(SMALL).width(text) / 2 < axis.right:
            write(painter, QRectF(x, 0, 0, _RULER - 2), text, letters(SMALL), CENTRED)
    rule(painter, QLineF(0, _RULER, axis.right, _RULER), 1)


def _paint_bar(painter: QPainter, placed: Placed, axis: Axis, top: float) -> None:
    bar, area = placed.bar, QRectF(placed.left, top + 0.6, placed.right - placed.left, _LANE - 1.2)
    painter.fillRect(area, _pale(bar.fill) if bar.fill and not bar.open else colour(PAPER.paper))
    for mark in bar.marks:
        _paint_mark(
            painter, mark, QRectF(QPointF(axis.x(mark.start), area.top()), QPointF(axis.x(mark.end), area.bottom()))
        )
    style = Qt.PenStyle.DashLine if bar.open else Qt.PenStyle.SolidLine
    painter.setPen(pen(PAPER.rail if bar.minor else PAPER.text, 0.4 if bar.minor else 0.6, style))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRect(area)
    for label in placed.labels:
        place = QRectF(label.left, area.top(), label.right - label.left, area.height())
        if not area.contains(place):
            painter.fillRect(place, colour(PAPER.paper))
        write(painter, place, label.text, letters(SMALL, bold=label.bold))


def _pale(fill: QColor) -> QColor:
    """Light enough for black text, also where it comes out grey."""
    return QColor(*((part + 255) // 2 for part in (fill.red(), fill.green(), fill.blue())))


def _paint_mark(painter: QPainter, mark: PrintedWork, area: QRectF) -> None:
    if not mark.name:
        painter.fillRect(area, colour(PAPER.text))
    elif area.width():
        painter.fillRect(area, colour(PAPER.paper))
        painter.setPen(pen(PAPER.text, 0.3))
        painter.drawLines([QLineF(area.topLeft(), area.bottomLeft()), QLineF(area.topRight(), area.bottomRight())])
        # Qt's own hatching is a bitmap, which printers blur.
        lefts = (area.left() + 2.5 * n for n in range(int(area.width() / 2.5)))
        painter.drawLines([QLineF(x, area.bottom(), x + 2.5, area.top()) for x in lefts])
        small = letters(SMALL)
        if text := next((t for t in (mark.name, mark.name[0].upper()) if small.width(t) + 6 <= area.width()), None):
            inset = (area.width() - small.width(text)) / 2 - 1
            painter.fillRect(area.adjusted(inset, 0, -inset, 0), colour(PAPER.paper))
            write(painter, area, text, small, CENTRED)
