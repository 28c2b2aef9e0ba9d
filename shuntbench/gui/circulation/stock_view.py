"""The spare units at each station over the day, stacked by type."""

from itertools import pairwise

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QPainter

from shuntbench.gui.circulation.station_axis import station_places
from shuntbench.gui.circulation.time_view import TimeMark, TimeView
from shuntbench.gui.widgets.brushes import CENTRED, lettering, pen
from shuntbench.gui.widgets.theme import colour, theme, unit_colours
from shuntbench.model.clock import show_time

Level = tuple[float, dict[str, int]]


class StockView(TimeView):
    ROW = 52

    def levels(self) -> dict[str, list[Level]]:
        """For each station that has spare units, their numbers from each change on."""
        seen, result = self.focus.seen, {}
        for station in station_places(self.focus.line) if seen else ():
            stocks = {name: seen.stocks.get((station, name), []) for name in seen.fleet} if seen else {}
            steps: list[Level] = [
                (time, {name: [0, *(n for since, n in stock if since <= time)][-1] for name, stock in stocks.items()})
                for time in sorted({time for stock in stocks.values() for time, _ in stock})
            ]
            if steps:
                result[station] = steps
        return result

    def row_count(self) -> int:
        return len(self.levels())

    def paint(self, painter: QPainter) -> None:
        levels, fills, span = self.levels(), unit_colours(self.focus.line), self.focus.whole_span
        most = max([1, *(sum(numbers.values()) for steps in levels.values() for _, numbers in steps)])
        shown = list(levels.items())[self.part]
        for (station, steps), row in zip(shown, self.rows(painter, len(shown), 150), strict=True):
            start, end = (sum(steps[at][1].values()) for at in (0, -1))
            self.paint_name(painter, station, row.center().y() - 7)
            self.paint_name(painter, f"{start} at first, {end} at last", row.center().y() + 7, faint=True)
            painter.setClipRect(row)
            floor, unit, letters = row.bottom() - 3, (row.height() - 18) / most, lettering(painter, 10)
            for (since, numbers), (until, _) in pairwise([*steps, (span[1], {})]):
                left, right, top = round(self.across(max(since, span[0]))), round(self.across(until)), floor
                for name, number in numbers.items():
                    top -= unit * max(number, 0)
                    area = QRectF(left, top, right - left, unit * max(number, 0))
                    painter.fillRect(area, fills.get(name, colour(theme().rail)))
                total, caption = sum(numbers.values()), QRectF(left, top - 13, right - left, 12) & row
                if total and letters.width(str(total)) < caption.width() - 2:
                    painter.setPen(colour(theme().text))
                    painter.drawText(caption, CENTRED, str(total))
                when = f"from {show_time(int(since))}" if since >= 0 else "at the start"
                text = "\n".join([f"{station} {when}", *(f"{number} × {name}" for name, number in numbers.items())])
                self.marks.append(
                    TimeMark(QLineF(left, row.center().y(), right, row.center().y()), row.height() / 2, None, text=text)
                )
            painter.setPen(pen(theme().rail))
            painter.drawLine(QLineF(row.left(), floor, row.right(), floor))
            painter.setClipping(False)
