"""The chart of one plan in a comparison, with marks on what the other plan does otherwise."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from shuntbench.gui.state.document import Document
from shuntbench.gui.state.focus import Focus
from shuntbench.gui.views.chart import Chart
from shuntbench.gui.views.hit_areas import HitArea
from shuntbench.gui.views.projection import Projection
from shuntbench.gui.widgets.brushes import lettering, paint_badge, pen
from shuntbench.gui.widgets.theme import colour, theme
from shuntbench.model.plan import Units

_LEAST_SPAN = 2 * 3600


class ChangeMark(NamedTuple):
    """The mark of one change.

    From one track and time to another. One that is `absent` shows where the other plan has it.
    """

    sign: str
    units: Units
    ends: tuple[tuple[str, int], ...]
    absent: bool = False


class PlanChart(Chart):
    """It has a document of its own, which is never edited."""

    def __init__(self, focus: Focus) -> None:
        super().__init__(Document(), focus)
        self.marks: list[ChangeMark] = []
        self.picked: ChangeMark | None = None
        self.setMinimumSize(240, 120)

    def follow(self, other: "PlanChart") -> None:
        self.port.follows_size = other.port.follows_size
        if (world := other.projection().world) != self.projection().world:
            self.port.show_range(world)

    def reveal(self, tracks: Sequence[str], times: Sequence[int]) -> None:
        """Zoom in on these times. The rows stay as they are, unless one of the tracks is out of sight."""
        self.port.follows_size, world = False, self.projection().world
        rows = [self.rows[track] for track in tracks if track in self.rows]
        top = min([world.top(), *(row.top for row in rows)])
        bottom = max([world.bottom(), *(row.bottom for row in rows)])
        span = max((max(times) - min(times)) * 1.3, _LEAST_SPAN)
        self.port.show_range(QRectF((min(times) + max(times) - span) / 2, top, span, bottom - top))

    def line_of(self, mark: ChangeMark, view: Projection) -> QLineF | None:
        points = []
        for (track, time), nudge in zip(mark.ends, (-1, 0), strict=False):
            if (row := self.rows.get(track)) is None:
                return None
            bar = None if mark.absent else self.document.scene.bar_at(mark.units, track, time + nudge)
            level = row.zero + (bar.offset + bar.stand.length / 2) * row.scale if bar else (row.top + row.bottom) / 2
            points.append(view.point((time, level)))
        return QLineF(*points) if points else None

    def paint(self, painter: QPainter, projection: Projection) -> list[HitArea]:
        spots, look = super().paint(painter, projection), theme()
        painter.setClipRect(projection.area)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(lettering(painter, 11, bold=True).font)
        lines = [(mark.sign, line) for mark in self.marks if (line := self.line_of(mark, projection))]
        painter.setPen(pen(look.text))
        # A level line would strike through the bar that it belongs to.
        painter.drawLines([line for _, line in lines if abs(line.dy()) > 2])
        badges: list[QRectF] = []
        for sign, line in lines:
            badge = _around(line.center(), 6)
            if badge.intersects(projection.area) and not any(map(badge.intersects, badges)):
                badges.append(badge)
                paint_badge(painter, badge, sign, look.text, look.paper)
        if (picked := self.picked) and (line := self.line_of(picked, projection)):
            painter.setPen(pen(colour(look.accent, 60), 14))
            painter.drawLine(line)
            painter.setPen(pen(look.accent, 3, Qt.PenStyle.DotLine if picked.absent else Qt.PenStyle.SolidLine))
            painter.drawLine(line)
            painter.setPen(pen(look.accent, 1 if picked.absent else 2.5))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            for end in (line.p1(), line.p2()):
                painter.drawEllipse(_around(end, 8))
            if not picked.absent and line.length() > 40:
                paint_badge(painter, _around(line.center(), 8), picked.sign, look.accent, look.paper)
        return spots


def _around(centre: QPointF, radius: float) -> QRectF:
    return QRectF(centre.x() - radius, centre.y() - radius, 2 * radius, 2 * radius)
