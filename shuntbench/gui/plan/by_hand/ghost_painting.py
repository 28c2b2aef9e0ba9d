"""Paints a drag over the still picture of a view: the tracks' marks, the ghost, and the tip."""

from collections.abc import Mapping

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter

from shuntbench.editing.fit import Fit
from shuntbench.gui.plan.by_hand.ghost import Ghost
from shuntbench.gui.views.chart_painting import ChartPainting
from shuntbench.gui.views.diagram_painting import DiagramPainting
from shuntbench.gui.widgets.brushes import lettering, paint_conflict, paint_tick, paint_train, pen
from shuntbench.gui.widgets.theme import colour, theme

_TIP_WIDTH = 330
_WRAP = Qt.TextFlag.TextWordWrap


def _paint_mark(painter: QPainter, fit: Fit, area: QRectF, sign: QPointF, size: float) -> None:
    """A tick and a blue wash, a warning triangle, or a veil."""
    if fit is Fit.NEVER:
        painter.fillRect(area, colour(theme().window, 190))
    elif fit is Fit.FREE:
        painter.fillRect(area, colour(theme().accent, 34))
        paint_tick(painter, sign, size * 0.8)
    else:
        paint_conflict(painter, sign, chosen=False, size=size)


class ChartGhost(ChartPainting):
    def paint_drag(self, marks: Mapping[str, Fit], ghost: Ghost | None) -> None:
        painter, view = self._painter, self._view
        painter.setClipRect(view.area)
        for row in self._shown:
            if fit := marks.get(row.track.name):
                band = self._area(self._first, self._last, row.top, row.bottom)
                _paint_mark(painter, fit, band, QPointF(band.left() + 9, band.center().y()), min(band.height() / 2, 6))
        if ghost is None or ghost.edit is None:
            return
        # The old course fades, so that the new one reads on its own.
        units = frozenset(unit for bar in ghost.bars for unit in bar.stand.units)
        for bar in self._scene.bars_of(units):
            painter.fillRect(self._bar_area(bar).adjusted(-1, -1, 1, 1), colour(self._theme.paper, 190))
        self._scene = ghost.scene
        # The trains beside it on its new track close up.
        if goal := self._rows.get(ghost.track or ""):
            band = self._area(self._first, self._last, goal.top, goal.bottom)
            painter.fillRect(band, colour(self._theme.accent_wash))
            self._paint_bars(goal)
            self._paint_bookings(goal)
        for bar in ghost.bars:
            painter.fillRect(self._bar_area(bar), colour(self._theme.paper))
            paint_train(painter, self._bar_area(bar), self._colours[bar.type], undecided=True, marked=True)
            self._label(self._bar_area(bar), bar.name, self._theme.text)
        self._paint_work(ghost.scene.project.plan.of_units(units))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._paint_arrows([line for move in ghost.moves if (line := self._move_line(move.units, move.steps))])
        self._paint_conflicts(ghost.edit.conflicts)


class DiagramGhost(DiagramPainting):
    def paint_drag(self, marks: Mapping[str, Fit], ghost: Ghost | None, names: dict[str, QRectF]) -> None:
        painter, self.names = self._painter, names
        for name, bed in self._beds.items():
            if fit := marks.get(name):
                size = min(max(bed.height() / 2, 4), 6)
                _paint_mark(painter, fit, bed, QPointF(bed.right() + size + 3, bed.center().y()), size)
        if ghost is None or ghost.edit is None:
            return
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for move in ghost.moves:
            self._paint_route(list(move.route))
        there = [bar for bar in ghost.bars if bar.stand.track == ghost.track and ghost.track in self._beds]
        if bar := max(there, key=lambda bar: bar.end - bar.start, default=None):
            self._paint_bar(bar, True, ghost=True)
        for conflict in ghost.edit.conflicts:
            paint_conflict(painter, self._middle(conflict.element), chosen=False)


def paint_tip(painter: QPainter, lines: list[tuple[str, bool]], pointer: QPointF, room: QRectF) -> None:
    """Beside the pointer, and clear of the track that it is on."""
    look, placed, height = theme(), [], 5.0
    for i, (text, is_conflict) in enumerate(lines):
        font, indent = lettering(painter, 12 if not i else 11, bold=not i).font, 7 + 15 * is_conflict
        area = QFontMetricsF(font).boundingRect(QRectF(indent, height, _TIP_WIDTH - indent, 0), _WRAP, text)
        placed.append((area, font, text, is_conflict))
        height = area.bottom() + 2
    box = QRectF(0, 0, max(area.right() for area, *_ in placed) + 8, height + 3)
    below = pointer.y() + 22 + box.height() <= room.bottom()
    top = pointer.y() + 22 if below else max(pointer.y() - 18 - box.height(), room.top())
    box.moveTo(max(min(pointer.x() + 14, room.right() - box.width() - 2), room.left()), top)
    painter.setClipping(False)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(pen(look.rail))
    painter.setBrush(colour(look.paper, 245))
    painter.drawRoundedRect(box, 4, 4)
    for area, font, text, is_conflict in placed:
        place = area.translated(box.topLeft())
        if is_conflict:
            paint_conflict(painter, place.topLeft() + QPointF(-9, 7), chosen=False, size=6)
        painter.setFont(font)
        painter.setPen(colour(look.text))
        painter.drawText(place.adjusted(0, 0, 1, 1), _WRAP, text)
