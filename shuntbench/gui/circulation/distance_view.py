"""The time-distance diagram. Each unit is a strand along its trip, with the front one on the right."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from shuntbench.gui.circulation.station_axis import station_places
from shuntbench.gui.circulation.time_view import NAMES, RULER, TimeMark, TimeView
from shuntbench.gui.widgets.brushes import LEFT, lettering, paint_badge, paint_conflict, paint_pin, pen
from shuntbench.gui.widgets.theme import LIGHT, colour, theme, unit_colours
from shuntbench.model.circulation.line import Trip

_TOP = 34


class DistanceView(TimeView):
    blamed: tuple[Trip, ...] = ()
    """The trips for whose sake there is no circulation."""

    def least_height(self) -> int:
        return 150

    def missing(self) -> str:
        if self.focus.line.trips:
            return ""
        return (
            "Which units run which trips decides what a station has to shunt.\n\n"
            "Type or paste the trips and unit types below, import their tables, or open the example “Made-up line”."
        )

    def paint(self, painter: QPainter) -> None:
        line, bottom = self.focus.line, self.height() - RULER
        levels = {name: round(_TOP + place * (bottom - _TOP - 14)) for name, place in station_places(line).items()}
        self.paint_grid(painter, bottom)
        self._paint_frame(painter, levels, bottom)
        painter.setClipRect(self.plot)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        strokes = {
            t: QLineF(self.across(t.departure), levels[t.origin], self.across(t.arrival), levels[t.destination])
            for t in line.running
        }
        shown = {trip: stroke for trip, stroke in strokes.items() if self.in_sight(trip)}
        self.marks = [TimeMark(stroke, 8, trip) for trip, stroke in shown.items()]
        # The strands are as wide as the room between two trains allows.
        sections = len({(trip.origin, trip.destination) for trip in shown})
        room = self.plot.width() * sections / max(len(shown), 1)
        width = min(max(room / 22, 1.4), 3.2)
        self._paint_calls(painter, strokes)
        self._paint_selection(painter, shown, width)
        self._paint_strands(painter, shown, width)
        if room > 55:
            self._paint_labels(painter, shown)
        self._paint_signs(painter, shown, width)

    def _paint_frame(self, painter: QPainter, levels: dict[str, int], bottom: float) -> None:
        self.paint_ruler(painter, bottom)
        for name, level in levels.items():
            painter.setPen(pen(theme().rail))
            painter.drawLine(QLineF(NAMES, level, self.plot.right(), level))
            self.paint_name(painter, name, level)
        letters, left = lettering(painter, 11), float(NAMES)
        painter.setFont(letters.font)
        painter.setPen(colour(theme().faint))
        painter.fillRect(QRectF(0, 0, self.width(), 20), colour(theme().paper))
        keys = [(fill, name) for name, fill in unit_colours(self.focus.line).items()]
        for fill, name in keys:
            painter.fillRect(QRectF(left, 7, 16, 7), self._ink(fill))
            painter.drawText(QRectF(left + 21, 2, 0, 16), LEFT, name)
            left += letters.width(name) + 36
        if self.focus.circulation:
            order = "front unit on the right    " * self.focus.line.terms.ordered
            painter.drawText(QRectF(left, 2, 0, 16), LEFT, f"{order}● coupling    ○ uncoupling")

    @staticmethod
    def _ink(fill: QColor) -> QColor:
        return fill.darker(118) if theme() is LIGHT else fill

    def _paint_calls(self, painter: QPainter, strokes: dict[Trip, QLineF]) -> None:
        painter.setPen(pen(theme().track, 1.5))
        for first, second in self.focus.line.successor.items():
            painter.drawLine(strokes[first].p2(), strokes[second].p1())

    def _paint_selection(self, painter: QPainter, shown: dict[Trip, QLineF], width: float) -> None:
        """The selected trip, and fainter the whole day of its unit or else its train."""
        focus, line, seen = self.focus, self.focus.line, self.focus.seen
        if not (chosen := focus.trip):
            return
        day = seen.duties.get(focus.unit, []) if seen and focus.unit else [chosen]
        for links in (line.predecessor, line.successor) if not focus.unit else ():
            trip = chosen
            while trip in links:
                day.append(trip := links[trip])
        for trip in (trip for trip in day if trip in shown):
            across = width * len(focus.composition(trip)) + 6
            painter.setPen(pen(colour(theme().accent, 255 if trip == chosen else 90), across))
            painter.drawLine(shown[trip])

    def _paint_strands(self, painter: QPainter, shown: dict[Trip, QLineF], width: float) -> None:
        fills, gap = unit_colours(self.focus.line), 0.8 * (width > 2)
        for trip, stroke in shown.items():
            if not (types := self.focus.composition(trip)):
                painter.setPen(pen(theme().faint, 1.2))
                painter.drawLine(stroke)
            normal = stroke.normalVector().unitVector()
            sideways = QPointF(normal.dx(), normal.dy()) * (width if normal.dx() > 0 else -width)
            for place, name in enumerate(types):
                painter.setPen(pen(self._ink(fills.get(name, colour(theme().rail))), width - gap))
                painter.drawLine(stroke.translated(sideways * ((len(types) - 1) / 2 - place)))

    def _paint_labels(self, painter: QPainter, shown: dict[Trip, QLineF]) -> None:
        """A train's number, and its units from front to rear, where either is new or first comes into sight."""
        letters, focus, taken = lettering(painter, 10), self.focus, list[QRectF]()
        painter.setFont(letters.font)
        sizes = {name: str(kind.carriages) for name, kind in focus.line.types.items()}
        short = sizes if len(set(sizes.values())) == len(sizes) else {}
        told: dict[Trip | None, str] = {}
        for trip, stroke in shown.items():
            text = f"{trip.train}  {'+'.join(short.get(name, name) for name in focus.composition(trip))}".strip()
            if told.get(focus.line.predecessor.get(trip)) == text:
                told[trip] = text
                continue
            for share in (0.3, 0.7, 0.5):
                area = QRectF(0, 0, letters.width(text) + 6, 13)
                area.moveCenter(stroke.pointAt(share))
                if self.plot.contains(area) and not any(map(area.adjusted(-3, -1, 3, 1).intersects, taken)):
                    paint_badge(painter, area, text, colour(theme().window, 235), theme().text)
                    told[trip] = text
                    taken.append(area)
                    break

    def _paint_signs(self, painter: QPainter, shown: dict[Trip, QLineF], width: float) -> None:
        seen, radius = self.focus.seen, width + 1
        faulty = {*self.blamed, *(fault.trip for fault in (seen.faults if seen else ()))}
        for trip, stroke in shown.items():
            if seen and (change := seen.changes.get(trip)) and any(change):
                painter.setPen(pen(theme().text, 1.2))
                painter.setBrush(colour(theme().text if change.coupled else theme().paper))
                painter.drawEllipse(stroke.p1(), radius, radius)
            if trip in faulty or (seen and trip in seen.seats and seen.short(trip)):
                paint_conflict(painter, stroke.pointAt(0.5), chosen=False, size=6)
            if trip.pinned:
                painter.setPen(pen(theme().text))
                painter.setBrush(colour(theme().paper))
                painter.drawEllipse(stroke.pointAt(0.75), 8, 8)
                paint_pin(painter, stroke.pointAt(0.75) + QPointF(0, 5), theme().text)
        painter.setBrush(Qt.BrushStyle.NoBrush)
