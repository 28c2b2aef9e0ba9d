"""A row for each unit, with its trips over the day."""

from itertools import pairwise

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QPainter

from shuntbench.gui.circulation.time_view import TimeMark, TimeView
from shuntbench.gui.widgets.brushes import CENTRED, lettering, paint_train, pen
from shuntbench.gui.widgets.theme import colour, theme, unit_colours
from shuntbench.model.circulation.line import Trip
from shuntbench.model.clock import show_time


class DutyView(TimeView):
    ROW = 17

    def row_count(self) -> int:
        return len(found.units) if (found := self.focus.circulation) else 0

    def paint(self, painter: QPainter) -> None:
        focus, found, seen = self.focus, self.focus.circulation, self.focus.seen
        if not (found and seen):
            return
        fills, on_trip = unit_colours(focus.line), found.units_on.get(focus.key, ()) if focus.key else ()
        units = found.units[self.part]
        for unit, row in zip(units, self.rows(painter, len(units), 26), strict=True):
            duty = seen.duties[unit.name]
            name = f"{unit.name}   {sum(map(focus.line.km, duty)):,.0f} km"
            self.paint_name(painter, name, row.center().y(), bold=unit.name in on_trip)
            painter.setClipRect(row)
            self._paint_stays(painter, row, unit.name, unit.station, duty)
            fill, letters = fills.get(unit.type, colour(theme().rail)), lettering(painter, 10)
            for run in self._runs(duty):
                bar = self._bar(row, run[0].departure, run[-1].arrival)
                paint_train(painter, bar, fill, undecided=False, marked=False)
                if letters.width(run[0].train) < bar.width() - 2:
                    painter.setPen(colour(theme().on_train))
                    painter.drawText(bar, CENTRED, run[0].train)
            for trip in duty:
                bar = self._bar(row, trip.departure, trip.arrival)
                self.marks.append(TimeMark(self._middle(bar), row.height() / 2, trip, unit.name))
                if trip.key == focus.key:
                    painter.setPen(pen(theme().accent, 2))
                    painter.drawRect(bar)
            painter.setClipping(False)

    def _bar(self, row: QRectF, start: float, end: float) -> QRectF:
        return QRectF(self.across(start), row.top() + 2, self.across(end) - self.across(start), row.height() - 5)

    @staticmethod
    def _middle(bar: QRectF) -> QLineF:
        return QLineF(bar.left(), bar.center().y(), bar.right(), bar.center().y())

    def _runs(self, duty: list[Trip]) -> list[list[Trip]]:
        """The trips under one train number make one bar."""
        runs: list[list[Trip]] = []
        for trip in duty:
            last = runs[-1][-1] if runs else None
            if last and last.train == trip.train and self.focus.line.successor.get(last) == trip:
                runs[-1].append(trip)
            else:
                runs.append([trip])
        return runs

    def _paint_stays(self, painter: QPainter, row: QRectF, unit: str, home: str, duty: list[Trip]) -> None:
        """A line while it stays on its train, and the station's name while it is spare."""
        (first, last), letters = self.focus.whole_span, lettering(painter, 10)
        stays: list[tuple[str, float, float]] = [(home, first, duty[0].departure if duty else last)]
        stays += [(trip.destination, trip.arrival, last) for trip in duty[-1:]]
        painter.setPen(pen(theme().track))
        for before, after in pairwise(duty):
            if self.focus.line.successor.get(before) == after:
                painter.drawLine(self._middle(self._bar(row, before.arrival, after.departure)))
            else:
                stays.append((before.destination, before.arrival, after.departure))
        painter.setFont(letters.font)
        painter.setPen(colour(theme().faint))
        for station, start, end in stays:
            area = self._bar(row, start, end) & row
            if area.width() > 24:
                painter.drawText(area, CENTRED, letters.shortened(station, area.width() - 4))
                times = f" from {show_time(int(start))}" * (start > first) + f" until {show_time(int(end))}" * (
                    end < last
                )
                self.marks.append(TimeMark(self._middle(area), 5, None, text=f"{unit} is spare in {station}{times}"))
