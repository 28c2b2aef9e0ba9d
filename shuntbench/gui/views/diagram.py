"""The track diagram: the station at the time cursor."""

from statistics import median_low

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter, QWheelEvent

from shuntbench.gui.state.document import Document
from shuntbench.gui.state.focus import Focus
from shuntbench.gui.views.canvas import Canvas
from shuntbench.gui.views.diagram_painting import DiagramPainting
from shuntbench.gui.views.hit_areas import HitArea
from shuntbench.gui.views.projection import Projection
from shuntbench.gui.views.viewport import wheel_factor
from shuntbench.model.station import Use
from shuntbench.schematic.layout import lay_out
from shuntbench.schematic.shapes import Schematic

_WIDEST, _TALLEST, _READABLE = 44, 46, 13
"""Pixels for a column and for a level: beyond the first two a small station looks blown up."""
_NAMELESS, _NAMED = (5, 8), (8, 10)
"""Pixels for a column and for a level: below the first pair many names are left out, and at the second they fit."""
_ATTRIBUTION = 12


class Diagram(Canvas):
    def __init__(self, document: Document, focus: Focus) -> None:
        super().__init__(document, focus)
        self.setAccessibleName("Track diagram")
        self.names: dict[str, QRectF] = {}
        self.moving: dict[str, QPointF] = {}
        self._whole = False

    @property
    def schematic(self) -> Schematic:
        return lay_out(self.document.project.station)

    def open_project(self) -> None:
        self._whole = False
        super().open_project()

    def adapt(self) -> None:
        width, height = self.schematic.width + 10, self.schematic.height + 10
        self.port.setLimits(
            xMin=-4 * width, xMax=5 * width, yMin=-4 * height, yMax=5 * height, minXRange=6, minYRange=2
        )

    def plot_area(self) -> QRectF:
        return QRectF(self.viewport().rect())

    def fit(self) -> None:
        """The whole station or, where that would be too small to read, its platforms and sidings, or part of those."""
        self.port.follows_size = True
        station, schematic = self.document.project.station, self.schematic
        worked = [track.name for track in station.tracks if track.use in (Use.PLATFORM, Use.SIDING)]
        cramped = self.plot_area().height() < _READABLE * (schematic.height + 2) and not self._whole
        self._frame(worked if cramped and worked else list(schematic.lines))
        view = self.projection()
        if worked and not self._whole and (view.kx < _NAMELESS[0] or view.ky < _NAMELESS[1]):
            self._close_in([name for name in worked if station[name].use is Use.PLATFORM] or worked)

    def _close_in(self, tracks: list[str]) -> None:
        """As much round the middle one of these tracks as can be read."""
        view, area = self.projection(), self.plot_area()
        width, height = area.width() / max(view.kx, _NAMED[0]), area.height() / max(view.ky, _NAMED[1])
        x, y = median_low(max(self.schematic.lines[name]) for name in tracks)
        left = max(min(x - width / 2, view.world.right() - width), view.world.left())
        top = max(min(y - height / 2, view.world.bottom() - height), view.world.top())
        self.port.show_range(QRectF(left, top, width, height))

    def show_all(self) -> None:
        self._whole = True
        self.fit()

    def show_elements(self, names: list[str]) -> None:
        self.port.follows_size = False
        self._frame(names)

    def _frame(self, names: list[str]) -> None:
        points = [point for name in names for point in self.schematic.lines.get(name, ())] or [(0.0, 0.0)]
        area, (xs, ys) = self.plot_area(), zip(*points, strict=True)
        foot = _ATTRIBUTION * bool(self.document.project.station.attribution)
        kx = min(max(area.width() - 36, 1) / (max(xs) - min(xs) + 0.1), _WIDEST)
        ky = min(max(area.height() - 16 - foot, 1) / (max(ys) - min(ys) + 1.2), _TALLEST, 2.4 * kx)
        width, height = max(area.width(), 1) / kx, max(area.height(), 1) / ky
        top = (min(ys) + max(ys) - 0.3 + foot / ky - height) / 2
        self.port.show_range(QRectF((min(xs) + max(xs) - width) / 2, top, width, height))

    def track_at(self, point: QPointF) -> str | None:
        reach = max(self.projection().ky / 2, 6)
        beds = [s for s in self.spots if s.bar is None and s.area.left() - 8 <= point.x() <= s.area.right() + 8]
        gap, track = min(((abs(s.area.center().y() - point.y()), s.track) for s in beds), default=(reach, None))
        return track if gap <= reach else None

    def scroll_to(self, element: str) -> None:
        if line := self.schematic.lines.get(element):
            self.port.bring_into_view((line[0][0] + line[-1][0]) / 2, (line[0][1] + line[-1][1]) / 2)

    def wheelEvent(self, event: QWheelEvent) -> None:
        factor = wheel_factor(event)
        self.zoom(factor, factor, event.position())

    def paint(self, painter: QPainter, projection: Projection) -> list[HitArea]:
        painting = DiagramPainting(painter, projection, self.schematic, self.document.scene, self.focus)
        painting.paint()
        self.names, self.moving = painting.names, painting.moving
        return painting.spots
