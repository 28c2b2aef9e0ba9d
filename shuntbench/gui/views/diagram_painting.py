"""Paints one frame of the track diagram, in layers."""

from collections.abc import Iterable
from itertools import pairwise

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen, QPolygonF

from shuntbench.gui.state.focus import Focus
from shuntbench.gui.state.scene import Scene, ScenePreview, StandBar
from shuntbench.gui.views.hit_areas import HitArea
from shuntbench.gui.views.motion import motion_of
from shuntbench.gui.views.projection import Projection
from shuntbench.gui.widgets.brushes import (
    CENTRED,
    LEFT,
    lettering,
    paint_attribution,
    paint_badge,
    paint_conflict,
    paint_pin,
    paint_train,
    pen,
)
from shuntbench.gui.widgets.theme import PAPER, colour, theme, type_colours
from shuntbench.model.station import Element, Kind, Use
from shuntbench.schematic.shapes import Point, Schematic

_ROOMY = 25
"""With so many pixels between levels a name fits above its track; with fewer it sits in the track, at the left."""
_WIDE_APART = 38
"""With so many, a platform fits between the trains on its track and the name of the next."""
_IMPORTANCE = {Use.PLATFORM: 0, Use.SIDING: 0, Use.LINE: 1}


class DiagramPainting:
    def __init__(self, painter: QPainter, view: Projection, schematic: Schematic, scene: Scene, focus: Focus) -> None:
        self._painter, self._view, self._schematic, self._scene, self._focus = painter, view, schematic, scene, focus
        self._station, self._theme, self._colours = scene.project.station, theme(), type_colours(scene.project)
        self._roomy = view.ky >= _ROOMY
        self._thickness = min(view.ky * (0.46 if self._roomy else 0.8), 18)
        size = min(max(view.ky * (0.4 if self._roomy else 0.8), 10 if self._roomy else 8), 12)
        self._names, self._small = (
            lettering(painter, size, bold=view.ky >= 12),
            lettering(painter, min(size, 11)),
        )
        self._beds = {track.name: bed for track in self._station.tracks if (bed := self._bed(track))}
        self.names: dict[str, QRectF] = {}
        self.moving: dict[str, QPointF] = {}
        self.spots = [HitArea(bed, name) for name, bed in self._beds.items()]

    def paint(self) -> None:
        focus = self._focus
        self._place_names()
        self._paint_platforms()
        self._painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._paint_rails()
        self._paint_ends()
        if focus.preview:
            for steps in focus.preview.routes:
                self._paint_route([step.element for step in steps])
        self._paint_names()
        self._paint_drives()
        for track in self._beds:
            for bar in self._scene.bars(track):
                # A train that leaves as it comes has a mark in the chart, but here it is under way.
                only_a_mark = bar.stand.exit and bar.stand.end == bar.stand.start + 1
                if bar.start <= focus.time < bar.end and not only_a_mark:
                    self.spots.append(
                        HitArea(self._paint_bar(bar, not focus.marked.isdisjoint(bar.stand.units)), track, bar)
                    )
        if focus.preview and focus.preview.scene:
            self._paint_stays(focus.preview, focus.preview.scene)
        for conflict in self._scene.report.conflicts:
            now = conflict == focus.conflict or conflict.start - 60 <= focus.time <= conflict.end + 60
            if now and conflict.element in self._schematic.lines:
                paint_conflict(self._painter, self._middle(conflict.element), chosen=conflict == focus.conflict)
        paint_attribution(self._painter, self._view.area, self._station.attribution)

    def _bed(self, track: Element) -> QRectF | None:
        """The strip that a track's trains cover; None if it is out of sight."""
        (a, level), (b, _) = self._schematic.lines[track.name]
        left, right = self._view.x(min(a, b)), self._view.x(max(a, b))
        bed = QRectF(left, self._view.y(level) - self._thickness / 2, right - left, self._thickness)
        return bed if bed.intersects(self._view.area.adjusted(0, -20, 0, 20)) else None

    def _middle(self, element: str) -> QPointF:
        line = self._schematic.lines[element]
        return (self._view.point(line[(len(line) - 1) // 2]) + self._view.point(line[len(line) // 2])) / 2

    def _lines(self, polylines: Iterable[tuple[Point, ...]]) -> list[QLineF]:
        x, y = self._view.x, self._view.y
        return [QLineF(x(a[0]), y(a[1]), x(b[0]), y(b[1])) for line in polylines for a, b in pairwise(line)]

    def _place_names(self) -> None:
        """A name that would touch another is left out until the planner zooms in; platforms and sidings go first."""
        letters = self._names
        for name in sorted(self._beds, key=lambda n: _IMPORTANCE.get(self._station[n].use or Use.RUNNING, 2)):
            bed, width = self._beds[name], letters.width(name) + 4
            top = bed.top() - letters.height - 2 if self._roomy else bed.center().y() - letters.height / 2
            area = QRectF(bed.left() + min(0, (bed.width() - width) / 2), top, width, letters.height)
            fits = width <= bed.width() + 2 * self._view.kx and self._is_whole(area)
            if fits and not any(map(area.intersects, self.names.values())):
                self.names[name] = area

    def _is_whole(self, area: QRectF) -> bool:
        """A name that is cut by the edge of a page reads as another name."""
        return self._theme is not PAPER or self._view.area.contains(area)

    def _paint_platforms(self) -> None:
        height = max(2.0, min(self._view.ky * 0.16, 6))
        for name, bed in self._beds.items():
            if self._station[name].use is Use.PLATFORM:
                top = bed.center().y() + (self._thickness / 2 + 1 if self._view.ky >= _WIDE_APART else 2.5)
                self._painter.fillRect(QRectF(bed.left(), top, bed.width(), height), colour(self._theme.platform))
            if name == self._focus.hovered_track:
                self._painter.fillRect(bed.adjusted(-2, -2, 2, 2), colour(self._theme.accent, 45))

    def _paint_rails(self) -> None:
        painter, lines, look = self._painter, self._schematic.lines, self._theme
        plain = [lines[e.name] for e in self._station.elements if e.kind is Kind.LINK]
        # One pixel wide, which Qt draws many times faster than any other width.
        painter.setPen(pen(look.rail, 1 if self._view.ky < _ROOMY else 1.6))
        painter.drawLines(self._lines([*plain, *(line for joint in self._schematic.joints.values() for line in joint)]))
        for name, bed in self._beds.items():
            track = self._station[name]
            standing = track.use in (Use.PLATFORM, Use.SIDING)
            style = Qt.PenStyle.SolidLine if track.catenary else Qt.PenStyle.DashLine
            painter.setPen(pen(look.track if standing else look.rail, 2 + (standing and self._roomy), style))
            y = round(bed.center().y())
            painter.drawLine(QLineF(bed.left(), y, bed.right(), y))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour(look.rail))
        radius = min(max(self._view.ky / 11, 1.2), 3)
        for element in self._station.elements:
            # A plain crossing gets no dot, since no train can change rails there.
            if element.kind in (Kind.SWITCH, Kind.DOUBLE_SLIP, Kind.SINGLE_SLIP):
                painter.drawEllipse(self._view.point(lines[element.name][0]), radius, radius)

    def _paint_ends(self) -> None:
        size = min(max(self._view.ky * 0.2, 3), 6)
        self._painter.setPen(pen(self._theme.track, 1.6))
        for end in self._schematic.ends:
            point, out = self._view.point(end.point), end.direction * size
            point += QPointF(0 if end.buffer else out, 0)
            for up in (-size, size):
                self._painter.drawLine(point, point + QPointF(0 if end.buffer else -out, up))
        closed = {c.element for c in self._scene.project.timetable.closures if c.start <= self._focus.time < c.end}
        self._painter.setPen(pen(self._theme.text, 2))
        for name in closed | self._focus.blocked:
            middle = self._middle(name)
            for up in (-size - 1, size + 1):
                self._painter.drawLine(middle + QPointF(-size - 1, up), middle + QPointF(size + 1, -up))

    def _route_lines(self, route: list[str]) -> list[QLineF]:
        joints = (line for pair in pairwise(route) for line in self._schematic.joints.get(frozenset(pair), ()))
        return self._lines([*(self._schematic.lines[name] for name in dict.fromkeys(route)), *joints])

    def _paint_route(self, route: list[str]) -> None:
        painter = self._painter
        line = QPen(pen(self._theme.accent, 4 if self._roomy else 2.5))
        line.setCapStyle(Qt.PenCapStyle.RoundCap)
        painter.setPen(line)
        painter.drawLines(self._route_lines(route))
        painter.setBrush(colour(self._theme.paper))
        for i in self._station.reversals(tuple(route)):
            painter.setPen(pen(self._theme.accent, 2))
            painter.drawEllipse(self._middle(route[i]), 4.5, 4.5)

    def _paint_drives(self) -> None:
        """A train under way, on a trace of the elements that it holds."""
        time, painter = self._focus.time, self._painter
        painter.setFont(self._small.font)
        for drive in self._scene.drives:
            if drive.steps[0].enter <= time < drive.steps[-1].leave:
                fill = self._colours.get(drive.type) or colour(self._theme.rail)
                marked = not self._focus.marked.isdisjoint(drive.units)
                painter.setPen(pen(fill, 3))
                painter.drawLines(self._route_lines([s.element for s in drive.steps if s.enter <= time < s.leave]))
                points = motion_of(self._station, self._schematic, drive.steps).train_at(time)
                body, width = QPolygonF([self._view.point(point) for point in points]), max(6, self._thickness * 0.7)
                for ink, size in ((self._theme.accent if marked else fill.darker(170), 2 + 2 * marked), (fill, 0)):
                    painter.setPen(pen(ink, width + size))
                    painter.drawPolyline(body)
                area = QRectF(0, 0, self._small.width(drive.name) + 6, self._small.height + 2)
                area.moveCenter(self._view.point(points[-1]) - QPointF(0, (width + area.height()) / 2 + 2))
                paint_badge(painter, area, drive.name, fill, self._theme.on_train)
                self.moving[drive.name] = self._view.point(points[-1])

    def _paint_names(self) -> None:
        painter, look = self._painter, self._theme
        painter.setFont(self._names.font)
        for name, area in self.names.items():
            if not self._roomy:
                painter.fillRect(area, colour(look.paper))
            painter.setPen(colour(look.text if self._station[name].use in _IMPORTANCE else look.faint))
            painter.drawText(area, CENTRED, name)
        painter.setFont(self._small.font)
        for name, bed in self._beds.items():
            if services := self._station.services_on(name):
                room = bed.width() - self.names[name].width() - 12 if name in self.names else bed.width() - 6
                text = self._small.shortened(", ".join(services), room) if self._roomy else services[0][:1].upper()
                width, height = self._small.width(text) + 6, self._small.height + self._roomy
                top = bed.top() - height - 1 if self._roomy else bed.center().y() - height / 2
                if self._is_whole(area := QRectF(bed.right() - width - 2, top, width, height)):
                    paint_badge(painter, area, text, look.platform, look.text)

    def _bar_area(self, bar: StandBar) -> QRectF:
        name = bar.stand.track
        bed, length = QRectF(self._beds[name]), self._station[name].length
        if name in self.names and not self._roomy:
            bed.setLeft(min(self.names[name].right(), bed.center().x()))
        (a, _), (b, _) = self._schematic.lines[name]
        offset = bar.offset if a <= b else length - bar.offset - bar.stand.length
        scale = bed.width() / length
        return QRectF(bed.left() + offset * scale + 0.5, bed.top(), max(bar.stand.length * scale - 1, 2), bed.height())

    def _paint_bar(self, bar: StandBar, marked: bool, *, ghost: bool = False) -> QRectF:
        painter, area = self._painter, self._bar_area(bar)
        painter.fillRect(area, colour(self._theme.paper))
        paint_train(painter, area, self._colours[bar.type], undecided=bar.undecided or ghost, marked=marked)
        if self._small.width(bar.name) <= area.width() and area.height() >= 8 and self._is_whole(area):
            painter.setFont(self._small.font)
            painter.setPen(colour(self._theme.text if bar.undecided or ghost else self._theme.on_train))
            painter.drawText(area, CENTRED, bar.name)
        if not ghost and not set(bar.stand.units).isdisjoint(self._scene.project.plan.pinned):
            paint_pin(painter, area.topRight() + QPointF(-5, 4), self._theme.text)
        return area

    def _paint_stays(self, preview: ScenePreview, scene: Scene) -> None:
        """Ghosts where the previewed trains would stand, and the time from which they would."""
        first: dict[str, StandBar] = {}
        for bar in sorted(scene.bars_of(preview.units), key=lambda bar: bar.start):
            if bar.end > self._focus.time and bar.stand.track in self._beds:
                first.setdefault(bar.stand.track, bar)
        for track, bar in first.items():
            if bar.start > self._focus.time:
                self._paint_bar(bar, True, ghost=True)
                if self._roomy:
                    text, bed = f"from {scene.project.show_time(bar.start)}", self._beds[track]
                    left = self.names[track].right() + 6 if track in self.names else bed.left()
                    area = QRectF(
                        left, bed.top() - self._small.height - 2, self._small.width(text) + 2, self._small.height
                    )
                    self._painter.setFont(self._small.font)
                    self._painter.fillRect(area, colour(self._theme.paper))
                    self._painter.setPen(colour(self._theme.accent))
                    self._painter.drawText(area, LEFT, text)
