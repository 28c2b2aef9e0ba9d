"""The station in small, with one alternative's routes and stops on it."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from shuntbench.gui.plan.compare.course import Course, Rail, SharedParts
from shuntbench.gui.plan.compare.pane import Pane
from shuntbench.gui.views.descriptions import describe_track
from shuntbench.gui.views.projection import Projection
from shuntbench.gui.views.viewport import Viewport
from shuntbench.gui.widgets.brushes import CENTRED, lettering, paint_badge, pen
from shuntbench.gui.widgets.theme import colour, theme
from shuntbench.model.project import Project
from shuntbench.model.wording import natural
from shuntbench.schematic.layout import lay_out
from shuntbench.schematic.shapes import Point

_WIDEST, _TALLEST, _NAMED = 40, 30, 11
"""Pixels for a column and for a level at most, and for a level at which unused tracks get their names too."""


class SmallDiagram(Pane):
    """What all alternatives share is thin and grey; the rest is thick and blue."""

    def __init__(self, port: Viewport, project: Project, course: Course) -> None:
        super().__init__(port)
        self.setAccessibleName("Track diagram")
        self._project, self._course, self._schematic = project, course, lay_out(project.station)
        self.names: dict[str, QRectF] = {}
        self.compare_with([course])

    def compare_with(self, courses: Sequence[Course]) -> None:
        self.common = SharedParts(courses)
        points = [point for course in courses for line in self._polylines(course.rails) for point in line]
        xs, ys = zip(*points or [(0.0, 0.0)], strict=True)
        self._used = QRectF(QPointF(min(xs), min(ys)), QPointF(max(xs) + 0.01, max(ys) + 0.01))
        self.update()

    def whole(self) -> QRectF:
        used, area = self._used, self.plot_area()
        kx = min(max(area.width() - 28, 1) / used.width(), _WIDEST)
        ky = min(max(area.height() - 18, 1) / used.height(), _TALLEST, 2.4 * kx)
        whole = QRectF(0, 0, max(area.width(), 1) / kx, max(area.height(), 1) / ky)
        whole.moveCenter(used.center())
        return whole

    def _polylines(self, rails: Iterable[Rail]) -> list[tuple[Point, ...]]:
        lines, joints = self._schematic.lines, self._schematic.joints
        return [
            line for rail in rails for line in (joints.get(rail, ()) if len(rail) > 1 else map(lines.__getitem__, rail))
        ]

    def _stroke(self, painter: QPainter, view: Projection, rails: Iterable[Rail], line: QPen) -> None:
        painter.setPen(line)
        painter.drawLines(
            [QLineF(view.point(a), view.point(b)) for p in self._polylines(rails) for a, b in pairwise(p)]
        )

    def _along(self, view: Projection, track: str, share: float) -> QPointF:
        left, *_, right = sorted(self._schematic.lines[track])
        return view.point(left) * (1 - share) + view.point(right) * share

    def paint(self, painter: QPainter, view: Projection) -> None:
        look, schematic, rails = theme(), self._schematic, self._course.rails
        painter.fillRect(self.rect(), colour(look.paper))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        every = [*(frozenset([name]) for name in schematic.lines), *schematic.joints]
        self._stroke(painter, view, every, pen(colour(look.rail, 130)))
        for part, ink, width in ((self.common.rails, look.track, 1.6), (rails - self.common.rails, look.accent, 3.4)):
            line = QPen(pen(ink, width))
            line.setCapStyle(Qt.PenCapStyle.RoundCap)
            self._stroke(painter, view, part, line)
        self._paint_names(painter, view, self._paint_reversals(painter, view))

    def _paint_reversals(self, painter: QPainter, view: Projection) -> list[QRectF]:
        station, rings = self._project.station, []
        painter.setBrush(colour(theme().paper))
        for track in {route[i] for route in self._course.routes for i in station.reversals(route)}:
            painter.setPen(pen(theme().track if frozenset([track]) in self.common.rails else theme().accent, 2))
            rings.append(
                QRectF(self._along(view, track, 0.85) - QPointF(4, 4), self._along(view, track, 0.85) + QPointF(4, 4))
            )
            painter.drawEllipse(rings[-1])
        return rings

    def _paint_names(self, painter: QPainter, view: Projection, rings: list[QRectF]) -> None:
        """Stops first, then the tracks passed. A name slides along its track until it touches no other."""
        look, stops, rails = theme(), self._course.stops, self._course.rails
        self.names = {}
        tracks = [track.name for track in self._project.station.tracks]
        for name in sorted(tracks, key=lambda n: (n not in stops, frozenset([n]) not in rails, natural(n))):
            stop, used = name in stops, frozenset([name]) in rails
            bed = QRectF(self._along(view, name, 0), self._along(view, name, 1)).adjusted(0, -2, 0, 2)
            if not bed.intersects(view.area):
                continue
            self.tips.append((bed, describe_track(self._project, name)))
            letters = lettering(painter, 10 + (used and view.ky >= _NAMED), bold=stop)
            size = QRectF(0, 0, letters.width(name) + (8 if stop else 3), letters.height + (3 if stop else 0))
            places = [size.translated(self._along(view, name, s) - size.center()) for s in (0.4, 0.1, 0.7, 0.95, -0.1)]
            taken = (*self.names.values(), *rings)
            free = [p for p in places if view.area.contains(p) and not any(map(p.intersects, taken))]
            if not (stop or (free and (used or view.ky >= _NAMED))):
                continue
            self.names[name] = area = (free or places)[0]
            painter.setFont(letters.font)
            if stop:
                shared = name in self.common.stops
                paint_badge(painter, area, name, *((look.platform, look.text) if shared else (look.accent, look.paper)))
            else:
                painter.fillRect(area, colour(look.paper))
                painter.setPen(colour(look.text if used else look.rail))
                painter.drawText(area, CENTRED, name)
