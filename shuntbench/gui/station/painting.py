"""Paints one frame of the editor's diagram, with the same marks as the Plan workspace."""

import math
from collections.abc import Collection, Iterable
from itertools import pairwise

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPolygonF

from shuntbench.editing.station.courses import Course
from shuntbench.editing.station.sketch import Piece, Sketch, SketchPart
from shuntbench.gui.station.snapping import end_mark, handles
from shuntbench.gui.views.projection import Projection
from shuntbench.gui.widgets.brushes import CENTRED, lettering, paint_badge, paint_conflict, pen
from shuntbench.gui.widgets.theme import colour, theme
from shuntbench.model.station import BUFFER, Kind, Use
from shuntbench.model.wording import metres

_ROOMY = 25
"""With so many pixels between levels a name fits above its track."""
_MARKS = {Kind.DOUBLE_SLIP: 2, Kind.SINGLE_SLIP: 1}


class SketchPainting:
    def __init__(self, painter: QPainter, view: Projection, sketch: Sketch) -> None:
        self._painter, self._view, self._sketch, self._theme = painter, view, sketch, theme()
        self._roomy = view.ky >= _ROOMY
        self._bold = lettering(painter, 12 if self._roomy else 9, bold=view.ky >= 12)
        self._small = lettering(painter, 11 if self._roomy else 9)
        self._taken: list[QRectF] = []
        seen = view.world.adjusted(-2, -1, 2, 1)
        self._parts = [
            part
            for part in sketch.parts.values()
            if seen.top() <= part.line[0][1] <= seen.bottom()
            and max(part.line)[0] >= seen.left()
            and min(part.line)[0] <= seen.right()
        ]

    def paint(self, selection: Collection[Piece], hovered: Piece | None) -> None:
        self._paint_grid()
        self._painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for pieces, alpha in (([hovered] if hovered else [], 45), (selection, 95)):
            self._paint_halos([piece for piece in pieces if self._sketch.has(piece)], alpha)
        self._painter.setPen(pen(self._theme.rail, 1.6 if self._roomy else 1))
        plain = [part.line for part in self._parts if part.element.kind is Kind.LINK]
        self._painter.drawLines(self._lines([*plain, *(rail.course for rail in self._sketch.each_rail())]))
        for part in self._parts:
            if part.element.is_track:
                self._paint_track(part)
            elif part.is_junction:
                self._paint_junction(part)
        self._paint_free_ends()
        for part in sorted(self._parts, key=lambda p: (p.element.name not in selection, not p.element.is_track)):
            self._paint_name(part, part.element.name in selection)
        self._painter.setPen(pen(self._theme.accent, 1.5))
        self._painter.setBrush(colour(self._theme.paper))
        for point in handles(self._sketch, list(filter(self._sketch.has, selection))).values():
            self._painter.drawRect(
                QRectF(self._view.point(point) - QPointF(4, 4), self._view.point(point) + QPointF(4, 4))
            )

    def _lines(self, courses: Iterable[Course]) -> list[QLineF]:
        x, y = self._view.x, self._view.y
        return [QLineF(x(a[0]), y(a[1]), x(b[0]), y(b[1])) for course in courses for a, b in pairwise(course)]

    def _paint_grid(self) -> None:
        view, world = self._view, self._view.world
        if view.kx >= 12 and view.ky >= 12:
            xs = [round(view.x(x)) for x in range(math.ceil(world.left()), math.ceil(world.right()))]
            ys = [round(view.y(y)) for y in range(math.ceil(world.top()), math.ceil(world.bottom()))]
            self._painter.setPen(pen(self._theme.line, 2))
            self._painter.drawPoints(QPolygonF([QPointF(x, y) for x in xs for y in ys]))

    def _paint_halos(self, pieces: list[Piece], alpha: int) -> None:
        wash, width = colour(self._theme.accent, alpha), 11 if self._roomy else 7
        for course in map(self._sketch.course_of, pieces):
            if len(course) > 1:
                self._painter.setPen(pen(wash, width))
                self._painter.drawPolyline(QPolygonF([self._view.point(point) for point in course]))
            else:
                self._painter.setPen(Qt.PenStyle.NoPen)
                self._painter.setBrush(wash)
                self._painter.drawEllipse(self._view.point(course[0]), width - 1, width - 1)

    def _paint_track(self, part: SketchPart) -> None:
        track, painter, look = part.element, self._painter, self._theme
        left, right = (self._view.x(x) for x, _ in sorted(part.line))
        y, standing = round(self._view.y(part.line[0][1])), track.use in (Use.PLATFORM, Use.SIDING)
        if track.use is Use.PLATFORM:
            height = max(2.0, min(self._view.ky * 0.16, 6))
            painter.fillRect(QRectF(left, y + (6 if self._roomy else 2.5), right - left, height), colour(look.platform))
        style = Qt.PenStyle.SolidLine if track.catenary else Qt.PenStyle.DashLine
        painter.setPen(pen(look.track if standing else look.faint, 2 + (standing and self._roomy), style))
        painter.drawLine(QLineF(left, y, right, y))
        if self._roomy:
            # Where a track stops and plain rail begins matters here, since only the track takes trains.
            painter.setPen(pen(look.faint))
            painter.drawLines([QLineF(x, y - 3, x, y + 3) for x in (left, right)])

    def _paint_junction(self, part: SketchPart) -> None:
        """A crossing is hollow, since no train can change rails there. A slip has a bow for each of its curves."""
        painter, centre, kind = self._painter, self._view.point(part.line[0]), part.element.kind
        radius = min(max(self._view.ky / 10, 1.4), 3.5)
        painter.setPen(pen(self._theme.faint))
        painter.setBrush(colour(self._theme.paper if kind is Kind.CROSSING else self._theme.faint))
        painter.drawEllipse(centre, radius, radius)
        ports = part.ports
        for one, two in ((0, 3), (1, 2))[: _MARKS.get(kind, 0) * self._roomy]:
            legs = [self._lines([self._sketch.rails[ports[i]].course[:2]]) for i in (one, two)]
            if all(legs):
                painter.drawLine(*(leg[0].pointAt(min(1, 15 / leg[0].length())) for leg in legs))

    def _paint_free_ends(self) -> None:
        painter, size = self._painter, min(max(self._view.ky * 0.2, 3), 7)
        for port in self._sketch.free_ends():
            point, out = self._view.point(self._sketch.tip(port)), self._sketch.outlet(port).direction * size
            point += QPointF(out * 0.6 * self._roomy, 0)
            painter.setPen(pen(self._theme.track, 1.6))
            buffer = self._sketch.rails[port].stop == BUFFER
            for up in (-size, size):
                painter.drawLine(point + QPointF(0 if buffer else out, 0), point + QPointF(0, up))
            if self._roomy:
                painter.setPen(pen(self._theme.accent, 1.5))
                painter.setBrush(colour(self._theme.paper))
                painter.drawEllipse(end_mark(self._sketch, self._view, port), 4, 4)

    def _paint_name(self, part: SketchPart, selected: bool) -> None:
        """A name that would touch another is left out until the planner zooms in."""
        element, painter, look = part.element, self._painter, self._theme
        left, right = self._view.x(min(part.line)[0]), self._view.x(max(part.line)[0])
        y, letters = self._view.y(part.line[0][1]), self._bold if element.is_track else self._small
        width = letters.width(element.name) + 4
        area = QRectF(0, y - letters.height - 7 if self._roomy else y - letters.height / 2, width, letters.height)
        area.moveLeft(left + min(4, (right - left - width) / 2))
        if part.is_junction:
            self._avoid_legs(part, area)
        fits = width <= right - left + 2 * self._view.kx if element.is_track else self._roomy and self._view.kx >= 18
        if not (fits or selected) or any(map(area.intersects, self._taken)):
            return
        self._taken.append(area)
        if not self._roomy:
            painter.fillRect(area, colour(look.paper))
        painter.setFont(letters.font)
        painter.setPen(colour(look.text if element.is_track else look.faint))
        painter.drawText(area, CENTRED, element.name)
        if element.is_track and self._roomy:
            self._paint_details(part, QRectF(area.right() + 2, area.top(), right - area.right() - 6, area.height()))

    def _avoid_legs(self, part: SketchPart, area: QRectF) -> None:
        """Put a junction's name on the side where no leg climbs, or else below it."""
        (x, y), courses = part.line[0], (self._sketch.rails[port].course for port in part.ports)
        rising = {course[1][0] > x for course in courses if len(course) > 1 and course[1][1] < y}
        if len(rising) == 2:
            area.moveTop(self._view.y(y) + 6)
        elif rising:
            area.translate((area.width() / 2 - 1) * (-1 if True in rising else 1), 0)

    def _paint_details(self, part: SketchPart, room: QRectF) -> None:
        painter, small, name = self._painter, self._small, part.element.name
        painter.setFont(small.font)
        services = ", ".join(s for f in self._sketch.facilities if name in f.tracks for s in f.services)
        if services and (text := small.shortened(services, room.width() - 6)):
            badge = QRectF(room.right() - small.width(text) - 6, room.top(), small.width(text) + 6, room.height() + 1)
            paint_badge(painter, badge, text, self._theme.platform, self._theme.text)
            self._taken.append(badge)
            room.setRight(badge.left() - 4)
        if (width := small.width(text := metres(part.element.length))) <= room.width():
            room.setWidth(width)
            painter.setPen(colour(self._theme.faint))
            painter.drawText(room, CENTRED, text)
            self._taken.append(room)

    def paint_conflict(self, piece: Piece, *, chosen: bool) -> None:
        course = self._sketch.course_of(piece)
        middle = (self._view.point(course[(len(course) - 1) // 2]) + self._view.point(course[len(course) // 2])) / 2
        paint_conflict(self._painter, middle + QPointF(0, 2), chosen=chosen)

    def paint_note(self, text: str, near: QPointF, *, refused: bool) -> None:
        """What a drop would do, or with a warning sign why it cannot."""
        letters, bounds, sign = lettering(self._painter, 12), self._view.area, 20 * refused
        text = letters.shortened(text, bounds.width() - 50)
        area = QRectF(near.x() + 14, near.y() + 20, letters.width(text) + 14 + sign, 22)
        area.moveTo(max(2, min(area.left(), bounds.right() - area.width() - 2)), min(area.top(), bounds.bottom() - 24))
        self._painter.setFont(letters.font)
        self._painter.setPen(pen(self._theme.conflict if refused else self._theme.line))
        self._painter.setBrush(colour(self._theme.window))
        self._painter.drawRoundedRect(area, 4, 4)
        self._painter.setPen(colour(self._theme.text))
        self._painter.drawText(area.adjusted(sign, 0, 0, 0), CENTRED, text)
        if refused:
            paint_conflict(self._painter, QPointF(area.left() + 14, area.center().y()), chosen=False)
