"""Seats against demand: a row for each section and direction, and for each trip a bar for either class."""

from itertools import pairwise

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QPainter

from shuntbench.gui.circulation.station_axis import station_places
from shuntbench.gui.circulation.time_view import NAMES, TimeMark, TimeView
from shuntbench.gui.widgets.brushes import LEFT, lettering, paint_conflict, pen
from shuntbench.gui.widgets.theme import colour, theme
from shuntbench.model.circulation.line import Trip

_KEY = "Filled: seats needed.  Outline: seats offered.  Narrow: first class, up to {}.  Wide: second class, up to {}."


class SeatView(TimeView):
    ROW = 54

    def sections(self) -> list[list[Trip]]:
        places, sections = station_places(self.focus.line), dict[tuple[bool, float, float], list[Trip]]()
        for trip in self.focus.line.running:
            start, end = places[trip.origin], places[trip.destination]
            sections.setdefault((end < start, -start if end < start else start, end), []).append(trip)
        return [sections[key] for key in sorted(sections)]

    def missing(self) -> str:
        return "" if self.focus.line.running else "There are no trips yet."

    def row_count(self) -> int:
        return len(self.sections())

    def paint(self, painter: QPainter) -> None:
        sections, seats = self.sections()[self.part], seen.seats if (seen := self.focus.seen) else {}
        amounts = [(1, 1), *seats.values(), *((t.first_class, t.second_class) for t in self.focus.line.running)]
        most = max(first for first, _ in amounts), max(second for _, second in amounts)
        for trips, row in zip(sections, self.rows(painter, len(sections), 130), strict=True):
            self.paint_name(painter, trips[0].origin, row.center().y() - 7)
            self.paint_name(painter, f"→ {trips[0].destination}", row.center().y() + 7)
            painter.setClipRect(row)
            gaps = [self.across(b.departure) - self.across(a.departure) for a, b in pairwise(trips)]
            width = round(min(max(0.8 * sorted(gaps or [40])[len(gaps) // 4], 5), 36))
            for trip in filter(self.in_sight, trips):
                area = QRectF(
                    round(self.across(trip.departure)), round(row.top()) + 14, width, round(row.height()) - 17
                )
                self._paint_trip(painter, trip, area, seats.get(trip), most)
            painter.setClipping(False)
        painter.setFont(lettering(painter, 10).font)
        painter.setPen(colour(theme().faint))
        painter.drawText(QRectF(NAMES + 4, 1, 0, 13), LEFT, _KEY.format(*most))

    def _paint_trip(
        self, painter: QPainter, trip: Trip, area: QRectF, seats: tuple[int, int] | None, most: tuple[int, int]
    ) -> None:
        look, narrow = theme(), round(area.width() * 0.3)
        chosen = trip.key == self.focus.key
        needs = (trip.first_class, trip.second_class)
        for left, width, needed, offered, top in zip(
            (0, narrow), (narrow, area.width() - narrow), needs, seats or needs, most, strict=True
        ):
            full, filled = (
                QRectF(area.left() + left, area.bottom(), width, -round(area.height() * number / top)).normalized()
                for number in (offered, needed)
            )
            painter.fillRect(
                filled, colour(look.conflict if needed > offered else look.accent if chosen else look.rail)
            )
            if seats:
                painter.setPen(pen(look.accent if chosen else look.track))
                painter.drawRect(full)
            if needed > offered:
                paint_conflict(painter, QPointF(filled.center().x(), filled.top() - 6), chosen=False, size=5)
        self.marks.append(
            TimeMark(
                QLineF(area.center().x(), area.top(), area.center().x(), area.bottom()), area.width() / 2 + 3, trip
            )
        )
