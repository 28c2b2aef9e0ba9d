"""Paints one frame of the occupancy chart, in layers."""

import math
from collections.abc import Iterable

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QPainter, QPolygonF

from shuntbench.checking.findings import Conflict
from shuntbench.gui.state.focus import Focus
from shuntbench.gui.state.scene import Scene, StandBar
from shuntbench.gui.views.chart_rows import ChartRow
from shuntbench.gui.views.hit_areas import HitArea
from shuntbench.gui.views.projection import Projection, ruler_step, ticks
from shuntbench.gui.widgets.brushes import (
    CENTRED,
    LEFT,
    Lettering,
    lettering,
    paint_badge,
    paint_booking,
    paint_conflict,
    paint_pin,
    paint_train,
    pen,
)
from shuntbench.gui.widgets.theme import colour, theme, type_colours
from shuntbench.model.clock import DAY
from shuntbench.model.plan import Activity, Move, Service, Step, Units
from shuntbench.model.runs import runs_of
from shuntbench.model.trains import number_of
from shuntbench.model.wording import metres

_WIDE = 14
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip


class ChartPainting:
    def __init__(
        self, painter: QPainter, view: Projection, rows: dict[str, ChartRow], scene: Scene, focus: Focus
    ) -> None:
        self._painter, self._view, self._rows, self._focus = painter, view, rows, focus
        self._preview = focus.preview
        self._scene = (focus.preview and focus.preview.scene) or scene
        self._marked = (focus.preview.units if focus.preview else frozenset()) | focus.marked
        self._theme, self._colours = theme(), type_colours(scene.project)
        self._faint = {name: colour(shade.name(), 90) for name, shade in self._colours.items()}
        self._first, self._last = view.world.left(), view.world.right()
        self._shown = [row for row in rows.values() if row.bottom > view.world.top() and row.top < view.world.bottom()]
        self._text, self._tiny = lettering(painter, 11), lettering(painter, 9)
        self._pinned = frozenset(self._scene.project.plan.pinned)
        self.spots: list[HitArea] = []

    def paint(self) -> None:
        self._paint_rows()
        self._paint_ruler()
        self._painter.save()
        self._painter.setClipRect(self._view.area)
        self._paint_closures()
        self._paint_passing_trains()
        for row in self._shown:
            self._paint_bars(row)
            self._paint_bookings(row)
        self._paint_work(self._scene.project.plan.activities)
        self._painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._paint_moves()
        self._paint_tight_moves()
        self._paint_open_departures()
        self._painter.restore()
        self._painter.setClipRect(self._view.area.adjusted(0, -self._view.area.top(), 0, 0))
        self._paint_cursor()
        self._paint_conflicts(self._scene.report.conflicts)

    def _area(self, start: float, end: float, top: float, bottom: float) -> QRectF:
        view = self._view
        left, right = max(view.x(start), view.area.left() - 4), min(view.x(end), view.area.right() + 4)
        return QRectF(left, view.y(top), max(right - left, 2), max(view.y(bottom) - view.y(top), 2))

    def _bar_area(self, bar: StandBar, start: int | None = None, end: int | None = None) -> QRectF:
        row = self._rows[bar.stand.track]
        top = row.zero + bar.offset * row.scale
        return self._area(
            bar.start if start is None else start,
            bar.end if end is None else end,
            top,
            top + bar.stand.length * row.scale,
        )

    def _paint_rows(self) -> None:
        painter, view, look, focus = self._painter, self._view, self._theme, self._focus
        gutter = view.area.left()
        painter.save()
        painter.setClipRect(view.area.adjusted(-gutter, 0, 0, 0))
        painter.fillRect(QRectF(0, 0, view.area.right(), view.area.bottom()), colour(look.window))
        free = -math.inf
        lowest = min((row.bottom - row.top for row in self._shown), default=0) * view.ky
        letters = self._text if lowest >= 11 else self._tiny
        for row in self._shown:
            name, top, bottom = row.track.name, round(view.y(row.top)), round(view.y(row.bottom))
            band = QRectF(0, top, view.area.right(), bottom - top)
            painter.fillRect(
                band,
                colour(look.accent_wash if name == focus.hovered_track else look.paper if row.worked else look.stripe),
            )
            painter.fillRect(QRectF(0, bottom - 1, band.width(), 1), colour(look.line))
            if name in focus.blocked:
                painter.fillRect(band, QBrush(colour(look.line), Qt.BrushStyle.BDiagPattern))
            self.spots.append(HitArea(band, name))
            if band.center().y() - letters.height / 2 + 1.5 >= free:
                free = band.center().y() + letters.height / 2
                self._paint_row_name(row, QRectF(6, top, gutter - 10, band.height() - 1), letters)
        painter.fillRect(QRectF(gutter - 1, 0, 1, view.area.bottom()), colour(look.rail))
        painter.restore()

    def _paint_row_name(self, row: ChartRow, area: QRectF, letters: Lettering) -> None:
        painter, name = self._painter, row.track.name
        painter.setFont(letters.font)
        painter.setPen(colour(self._theme.text))
        painter.drawText(area, LEFT, letters.shortened(name, area.width()))
        services = self._scene.project.station.services_on(name)
        notes = [", ".join(services)] * bool(services) + [metres(row.track.length)]
        room = area.width() - letters.width(name) - 5
        painter.setFont(self._tiny.font)
        painter.setPen(colour(self._theme.faint))
        if room > 22:
            painter.drawText(
                area, _RIGHT, "\n".join(self._tiny.shortened(n, room) for n in notes[: 1 + (area.height() > 24)])
            )

    def _paint_ruler(self) -> None:
        painter, view, look = self._painter, self._view, self._theme
        calendar = self._scene.project.calendar
        painter.fillRect(QRectF(0, 0, view.area.right(), view.area.top()), colour(look.window))
        painter.fillRect(QRectF(0, view.area.top() - 1, view.area.right(), 1), colour(look.rail))
        painter.setFont(self._text.font)
        painter.setPen(colour(look.faint))
        cursor = view.x(self._focus.time)
        for time, text in ticks(calendar, self._first, self._last, ruler_step(calendar, view.kx, 62)):
            x, is_midnight = round(view.x(time)), calendar.on_the_clock(time) % DAY == 0
            painter.fillRect(
                QRectF(x, view.area.top(), 1, view.area.height()), colour(look.rail, 220 if is_midnight else 70)
            )
            if abs(x - cursor) > 54 + 16 * bool(calendar) and time >= 0 and x < view.area.right() - 24:
                painter.drawText(QRectF(x, 0, 0, view.area.top()), CENTRED, text)

    def _paint_closures(self) -> None:
        for closure in self._scene.project.timetable.closures:
            if (row := self._rows.get(closure.element)) and closure.end > self._first and closure.start < self._last:
                area = self._area(closure.start, closure.end, row.top, row.bottom)
                self._painter.fillRect(area, QBrush(colour(self._theme.rail), Qt.BrushStyle.DiagCrossPattern))
                self._label(area, "closed", self._theme.text)

    def _paint_passing_trains(self) -> None:
        """Grey, over the whole of each track that they take."""
        for run in runs_of(self._scene.project).passing:
            for name, enter, leave in run.steps if run.steps and run.steps[0].enter < self._last else ():
                if leave > self._first and (row := self._rows.get(name)):
                    area = self._area(enter, leave, row.top, row.bottom)
                    self._painter.fillRect(area, colour(self._theme.rail))
                    self._label(area, number_of(run.event), self._theme.on_train)
                    self.spots.append(HitArea(area, name, passing=run.event))

    def _label(self, area: QRectF, text: str, ink: str) -> None:
        letters = self._text if area.height() >= 12 else self._tiny
        if area.height() >= 7 and letters.width(text) + 3 <= area.width():
            self._painter.setFont(letters.font)
            self._painter.setPen(colour(ink))
            self._painter.drawText(area, CENTRED, text)

    def _paint_bars(self, row: ChartRow) -> None:
        """Most bars are trains that merely call. While they are small they are faint, so that the plan stands out."""
        view, name = self._view, row.track.name
        top, scale, faint = view.y(row.zero), row.scale * view.ky, self._faint
        for bar in self._scene.bars(name):
            if bar.end < self._first or bar.start > self._last:
                continue
            marked, width = not self._marked.isdisjoint(bar.stand.units), (bar.end - bar.start) * view.kx
            if bar.stand.calling and width < _WIDE and not marked:
                area = QRectF(view.x(bar.start), top + bar.offset * scale, max(width, 2), bar.stand.length * scale)
                self._painter.fillRect(area, faint[bar.type])
            else:
                area = self._bar_area(bar)
                paint_train(self._painter, area, self._colours[bar.type], undecided=bar.undecided, marked=marked)
                if width > _WIDE:
                    self._paint_name(bar)
                    if not self._pinned.isdisjoint(bar.stand.units):
                        paint_pin(self._painter, QPointF(area.right() - 7, area.center().y() + 5), self._theme.text)
            self.spots.append(HitArea(area, name, bar))

    def _paint_bookings(self, row: ChartRow) -> None:
        for bar, booking in self._scene.booked_stands(row.track.name):
            if bar.end >= self._first and bar.start <= self._last:
                area, marked = self._bar_area(bar), not self._marked.isdisjoint(booking.units)
                paint_booking(
                    self._painter, area, self._colours[bar.type], service=bool(booking.service), marked=marked
                )
                self._label(area, booking.service or bar.name, self._theme.text)
                if area.width() > _WIDE and not self._pinned.isdisjoint(booking.units):
                    paint_pin(self._painter, QPointF(area.right() - 7, area.center().y() + 5), self._theme.text)
                self.spots.append(HitArea(area, row.track.name, bar, booking=booking))

    def _paint_name(self, bar: StandBar) -> None:
        """Beside any service, which has its own label."""
        services = (s for s in self._scene.project.plan.services if s.units[0] in bar.stand.units)
        busy = max((s.end for s in services if bar.start <= s.start < bar.end), default=bar.start)
        self._label(self._bar_area(bar, busy), bar.name, self._theme.text if bar.undecided else self._theme.on_train)

    def _paint_work(self, steps: Iterable[Activity]) -> None:
        """Services are hatched; a split or coupling is a dark stroke."""
        painter, ink = self._painter, self._theme.on_train
        for step in steps:
            if isinstance(step, Move) or step.end < self._first or step.start > self._last:
                continue
            for part in (step.units,) if isinstance(step, Service) else step.parts:
                if not (bar := self._bar(part, step.track, step.start + 1)):
                    continue
                area = self._bar_area(bar, step.start, step.end)
                if isinstance(step, Service):
                    wide = self._text.width(step.service) + 8 < area.width() and area.height() >= 7
                    painter.fillRect(area, QBrush(colour(ink, 60 if wide else 200), Qt.BrushStyle.BDiagPattern))
                    painter.fillRect(area, colour(ink, 30))
                    self._label(area, step.service, ink)
                else:
                    painter.fillRect(area, colour(ink, 170))
                if step is self._focus.step:
                    painter.fillRect(area, colour(self._theme.accent, 110))
                self.spots.append(HitArea(area, step.track, bar, step=step))

    def _bar(self, units: Units, track: str, time: int) -> StandBar | None:
        return self._scene.bar_at(units, track, time) if track in self._rows else None

    def _level(self, units: Units, track: str, time: int) -> float | None:
        if bar := units and self._bar(units, track, time):
            return self._bar_area(bar).center().y()
        return self._view.y((row.top + row.bottom) / 2) if (row := self._rows.get(track)) else None

    def _move_line(self, units: Units, steps: tuple[Step, ...]) -> QLineF | None:
        start, end = steps[0].enter, steps[-1].leave
        if end < self._first or start > self._last:
            return None
        one, two = self._level(units, steps[0].element, start - 1), self._level(units, steps[-1].element, end)
        return None if one is None or two is None else QLineF(self._view.x(start), one, self._view.x(end), two)

    def _paint_moves(self) -> None:
        plain: list[QLineF] = []
        marked: list[QLineF] = []
        for move in self._scene.project.plan.moves:
            if line := self._move_line(move.units, move.steps):
                (marked if not self._marked.isdisjoint(move.units) else plain).append(line)
                area = QRectF(line.p1(), line.p2()).normalized().adjusted(-1, -1, 1, 1)
                self.spots.append(HitArea(area, move.track, step=move, line=line))
                if move is self._focus.step:
                    self._painter.setPen(pen(colour(self._theme.accent, 90), 7))
                    self._painter.drawLine(line)
        if self._preview and self._preview.scene is None:
            for steps in self._preview.routes:
                shown = (
                    steps
                    if self._preview.timed
                    else tuple(Step(s.element, s.enter + self._focus.time, s.leave + self._focus.time) for s in steps)
                )
                marked += filter(None, [self._move_line((), shown)])
        painter = self._painter
        painter.setPen(pen(colour(self._theme.track, 110)))
        painter.drawLines(plain)
        self._paint_arrows(marked)

    def _paint_tight_moves(self) -> None:
        """Heavy, and numbered as in the Delays tab. A number slides along its line until it covers no other."""
        painter, look = self._painter, self._theme
        painter.setFont(self._tiny.font)
        painter.setPen(pen(look.text, 2))
        badges: dict[int, QRectF] = {}
        for number, move in enumerate(self._focus.tight_moves, 1):
            if line := self._move_line(move.units, move.steps):
                painter.drawLine(line)
                places = [QRectF(-8, -7, 16, 14).translated(line.pointAt(n / 10)) for n in (5, 4, 6, 3, 7, 2, 8)]
                badges[number] = next((p for p in places if not any(map(p.intersects, badges.values()))), places[0])
        for number, badge in reversed(badges.items()):
            paint_badge(painter, badge, str(number), look.text, look.paper)

    def _paint_arrows(self, lines: list[QLineF]) -> None:
        painter = self._painter
        painter.setPen(pen(self._theme.accent, 2))
        painter.setBrush(colour(self._theme.accent))
        for line in lines:
            painter.drawLine(line)
            painter.drawEllipse(line.p2(), 2, 2)

    def _paint_open_departures(self) -> None:
        """A hollow arrow for each departure that lacks units."""
        chosen = self._focus.selection and self._focus.selection.departure
        self._painter.setBrush(colour(self._theme.paper))
        for task in self._scene.report.open_tasks:
            if task.is_departure and self._first <= task.time <= self._last:
                row = self._rows[task.track]
                tip = self._view.point((task.time, (row.top + row.bottom) / 2))
                size = min(max((row.bottom - row.top) * self._view.ky / 2 - 1, 3), 6)
                self._painter.setPen(pen(self._theme.accent, 2) if task.train == chosen else pen(self._theme.faint))
                self._painter.drawPolygon(
                    QPolygonF([tip, tip + QPointF(-1.4 * size, -size), tip + QPointF(-1.4 * size, size)])
                )
                self.spots.append(
                    HitArea(
                        QRectF(tip.x() - 1.4 * size, tip.y() - size, 1.4 * size, 2 * size), task.track, None, task.train
                    )
                )

    def _paint_cursor(self) -> None:
        painter, view, text = self._painter, self._view, self._scene.project.show_time(self._focus.time)
        x, width = round(view.x(self._focus.time)), self._text.width(text) + 10
        if view.area.left() <= x <= view.area.right():
            painter.fillRect(QRectF(x, view.area.top() - 3, 1, view.area.height() + 3), colour(self._theme.text))
            left = min(max(x - width / 2, view.area.left()), view.area.right() - width)
            painter.setFont(self._text.font)
            paint_badge(painter, QRectF(left, 3, width, view.area.top() - 6), text, self._theme.text, self._theme.paper)

    def _paint_conflicts(self, conflicts: Iterable[Conflict]) -> None:
        """On the track's row; a conflict on a switch, or on a row out of sight, is marked at the top."""
        view = self._view
        for conflict in conflicts:
            row, chosen = self._rows.get(conflict.element), conflict == self._focus.conflict
            y = view.y((row.top + row.bottom) / 2) if row in self._shown and row else view.area.top() + 8
            if chosen:
                span = self._area(conflict.start, conflict.end, view.world.top(), view.world.bottom())
                self._painter.fillRect(span, colour(self._theme.conflict, 40))
            if self._first <= conflict.start <= self._last:
                paint_conflict(self._painter, QPointF(view.x(conflict.start), y), chosen=chosen)
