"""One alternative along the time: a lane for each train, under a ruler that all alternatives share."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QPainter

from shuntbench.gui.plan.compare.alternative import Alternative
from shuntbench.gui.plan.compare.course import Course, CourseInterval, CourseLane, IntervalKind, SharedParts
from shuntbench.gui.plan.compare.pane import Pane
from shuntbench.gui.views.projection import Projection, tick_step
from shuntbench.gui.views.viewport import Viewport
from shuntbench.gui.widgets.brushes import CENTRED, LEFT, lettering, pen
from shuntbench.gui.widgets.theme import colour, theme, type_colours
from shuntbench.model.clock import DAY
from shuntbench.model.project import Project

_RULER, _LANE, _CAPTION = 14, 40, 12


class TimeStrip(Pane):
    """What all alternatives share is grey; the rest has its unit type's colour and a heavy edge."""

    flat = True

    def __init__(self, port: Viewport, project: Project, alternative: Alternative) -> None:
        super().__init__(port)
        self.setAccessibleName("Time strip")
        self.setMinimumHeight(_RULER + 16)
        self._project, self._course, self._timed = project, alternative.course, alternative.timed
        self.compare_with([self._course])

    def compare_with(self, courses: Sequence[Course]) -> None:
        self.common = SharedParts(courses)
        blocks = [block for course in courses for block in course.blocks]
        first, last = min((b.start for b in blocks), default=0), max((b.end for b in blocks), default=0)
        margin = max(last - first, 60) / 50
        self._span = QRectF(first - margin, 0, last - first + 2 * margin, 1)
        names = [self._project.train_name(lane.units) for course in courses for lane in course.lanes]
        self._gutter = min(max(map(self.fontMetrics().horizontalAdvance, names), default=0) * 0.85 + 6, 90)
        self.update()

    def whole(self) -> QRectF:
        return self._span

    def plot_area(self) -> QRectF:
        return QRectF(self.rect()).adjusted(self._gutter, _RULER, 0, 0)

    def _time(self, time: int) -> str:
        return (
            self._project.show_time(time, seconds=True)
            if self._timed
            else f"{time // 60} min" + f" {time % 60} s" * bool(time % 60)
        )

    def paint(self, painter: QPainter, view: Projection) -> None:
        self._paint_ruler(painter, view)
        lanes = self._course.lanes
        height = min(view.area.height() / max(len(lanes), 1), _LANE)
        caption = _CAPTION * (height >= 2.4 * _CAPTION)
        for i, lane in enumerate(lanes):
            band = QRectF(view.area.left(), view.area.top() + i * height + 1.5, view.area.width(), height - caption - 3)
            letters = lettering(painter, min(11, max(height - 1, 7)))
            painter.setFont(letters.font)
            painter.setPen(colour(theme().text))
            name = letters.shortened(self._project.train_name(lane.units), self._gutter - 2)
            painter.drawText(QRectF(0, band.top(), self._gutter, band.height()), LEFT, name)
            painter.setClipRect(view.area)
            areas = [(block, self._area(view, band, block.start, block.end)) for block in lane.blocks]
            for block, _ in areas:
                self._paint_block(painter, view, band, lane, block)
            self._paint_labels(painter, lane, areas)
            painter.setClipping(False)
            if caption:
                self._paint_captions(painter, view, band.bottom() + 2, lane)

    def _paint_captions(self, painter: QPainter, view: Projection, top: float, lane: CourseLane) -> None:
        """What is too brief to be read from the lane: when a move starts, and the tracks passed at speed."""
        letters, free = lettering(painter, 10), -math.inf
        painter.setFont(letters.font)
        painter.setPen(colour(theme().text))
        for block in lane.blocks:
            room = (block.end - block.start) * view.kx
            if block.doing is IntervalKind.MOVE:
                text, x = self._project.show_time(block.start), view.x(block.start)
            elif block.doing is IntervalKind.PASS and room < lettering(painter, 11, bold=True).width(block.label) + 1:
                text, x = block.label, view.x(block.start) + room / 2
            else:
                continue
            width = letters.width(text)
            left = min(x - width / 2, self.width() - width)
            if view.area.left() <= x <= view.area.right() and left >= free:
                painter.drawText(QRectF(left, top, width, _CAPTION - 1), LEFT, text)
                free = left + width + 4

    def _paint_ruler(self, painter: QPainter, view: Projection) -> None:
        look, letters = theme(), lettering(painter, 10)
        step = tick_step(view.kx, letters.width(self._time(DAY + 90 if self._timed else 90)) + 14, seconds=True)
        painter.setFont(letters.font)
        painter.setPen(colour(look.faint))
        for time in range(max(math.ceil(view.world.left() / step), 0) * step, int(view.world.right()) + 1, step):
            x, half = round(view.x(time)), letters.width(self._time(time)) / 2
            painter.fillRect(QRectF(x, _RULER - 2, 1, view.area.height() + 2), colour(look.line))
            if half <= x <= self.width() - half:
                painter.drawText(QRectF(x, 0, 0, _RULER - 2), CENTRED, self._time(time))

    @staticmethod
    def _area(view: Projection, band: QRectF, start: int, end: int) -> QRectF:
        left, right = max(view.x(start), band.left() - 6), min(view.x(end), band.right() + 6)
        return QRectF(left, band.top(), max(right - left, 2), band.height())

    def _paint_block(
        self, painter: QPainter, view: Projection, band: QRectF, lane: CourseLane, block: CourseInterval
    ) -> None:
        look, area, project = theme(), self._area(view, band, block.start, block.end), self._project
        spans = self.common.spans(lane, block)
        shared = spans == [(block.start, block.end)]
        if not block.where:
            painter.fillRect(QRectF(area.left(), area.center().y() - 1, area.width(), 2), colour(look.rail))
            return
        self.tips.append((area, f"{block.label}\n{self._time(block.start)} – {self._time(block.end)}"))
        if block.doing is IntervalKind.MOVE:
            grown = 0 if shared else 1.5
            painter.fillRect(area.adjusted(0, -grown, 0, grown), colour(look.faint if shared else look.accent))
        elif block.doing is IntervalKind.REGROUP:
            # With an edge, since it must show on a train's colour and on the grey of either theme.
            painter.setPen(pen(look.text))
            painter.setBrush(colour(look.on_train))
            painter.drawRect(area.adjusted(0, area.height() / 4, 0, -area.height() / 4).toRect())
        elif block.doing is IntervalKind.SERVICE:
            ink = colour(look.text if shared else look.on_train, 110)
            painter.fillRect(area, QBrush(ink, Qt.BrushStyle.BDiagPattern))
        else:
            kinds = [type_colours(project)[subtype.type] for subtype in project.subtypes_of(lane.units)]
            painter.setBrush(kinds[0] if kinds else colour(look.accent_wash))
            painter.setPen(pen(look.accent, 1.5))
            if not shared:
                painter.drawRect(area)
            for start, end in spans:
                painter.fillRect(self._area(view, band, start, end).adjusted(0, -1, 0, 1), colour(look.line))

    def _paint_labels(self, painter: QPainter, lane: CourseLane, areas: list[tuple[CourseInterval, QRectF]]) -> None:
        """A track's name comes first; a service is named if there is room beside it."""
        taken: list[QRectF] = []
        for block, area in areas:
            letters = lettering(painter, min(11, area.height()), bold=block.doing is not IntervalKind.SERVICE)
            place = QRectF(0, 0, letters.width(block.label) + 1, area.height())
            place.moveCenter(area.center())
            fits = place.width() <= area.width() and area.height() >= 7 and not any(map(place.intersects, taken))
            if block.label and fits and block.doing not in (IntervalKind.MOVE, IntervalKind.REGROUP):
                middle = (block.start + block.end) / 2
                grey = any(start <= middle <= end for start, end in self.common.spans(lane, block))
                painter.setFont(letters.font)
                painter.setPen(colour(theme().text if grey or not lane.units else theme().on_train))
                painter.drawText(place, CENTRED, block.label)
                taken.append(place)
