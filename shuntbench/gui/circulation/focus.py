"""What the views of a line share: the circulation on show, the selection, and the span of time in sight."""

from PySide6.QtCore import QObject, QPointF, QRectF, Signal

from shuntbench.circulation.replay import CirculationReplay, replay
from shuntbench.gui.state.document import Document
from shuntbench.gui.views.viewport import Viewport
from shuntbench.model.circulation.circulation import Circulation, TripKey
from shuntbench.model.circulation.line import Line, Trip
from shuntbench.model.clock import DAY, FOREVER, show_time

_SHORTEST = 1800


class LineFocus(QObject):
    """`selected` is sent for another trip or unit, and `moved` for another span."""

    selected = Signal()
    moved = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.document = document
        self.key: TripKey | None = None
        self.unit: str | None = None
        self._port = Viewport((_SHORTEST, FOREVER))
        self._port.sigRangeChanged.connect(lambda: self.moved.emit())
        document.opened.connect(self._forget)

    def _forget(self) -> None:
        self.key = self.unit = None
        self._port.follows_size = True

    @property
    def line(self) -> Line:
        return self.document.project.line

    @property
    def circulation(self) -> Circulation | None:
        return self.line.circulation

    @property
    def seen(self) -> CirculationReplay | None:
        return replay(self.line, found) if (found := self.circulation) else None

    @property
    def trip(self) -> Trip | None:
        trips = self.line.trains.get(self.key[0], ()) if self.key else ()
        return next((trip for trip in trips if trip.key == self.key), None)

    def composition(self, trip: Trip) -> tuple[str, ...]:
        return found.composition(trip.key) if (found := self.circulation) else trip.pinned

    def select(self, trip: Trip | None, unit: str | None = None) -> None:
        if (key := trip.key if trip else None, unit) != (self.key, self.unit):
            self.key, self.unit = key, unit
            self.selected.emit()

    def step(self, by: int, *, along_train: bool) -> None:
        """To the next or previous trip of the same train or unit, or else between the same stations."""
        line, trip, seen = self.line, self.trip, self.seen
        if trip is None or trip not in line.running:
            other = next(iter(line.running), None)
        elif along_train and not (seen and trip in seen.duties.get(self.unit or "", ())):
            other = (line.successor if by > 0 else line.predecessor).get(trip)
        else:
            alike = [t for t in line.running if (t.origin, t.destination) == (trip.origin, trip.destination)]
            row = seen.duties[self.unit] if along_train and seen and self.unit else alike
            other = row[min(max(row.index(trip) + by, 0), len(row) - 1)]
        if other:
            self.select(other, self.unit if along_train else None)
            self.reveal(other)

    @property
    def whole_span(self) -> tuple[float, float]:
        trips = self.line.running
        return (trips[0].departure - 900, max(trip.arrival for trip in trips) + 900) if trips else (0, DAY)

    @property
    def span(self) -> tuple[float, float]:
        first, last = self.whole_span
        world = self._port.world
        return (
            (first, last) if self._port.follows_size or world.width() >= last - first else (world.left(), world.right())
        )

    def look_at(self, start: float, length: float) -> None:
        first, last = self.whole_span
        self._port.hold_still()
        self._port.setLimits(xMin=first, xMax=last)
        self._port.show_range(QRectF(start, 0, length, 1))
        self.moved.emit()

    def show_all(self) -> None:
        self._port.follows_size = True
        self.moved.emit()

    def zoom(self, factor: float, about: float | None = None) -> None:
        """About the selected trip, unless a time is given."""
        (start, end), trip = self.span, self.trip
        if about is None:
            about = trip.departure if trip and start < trip.departure < end else (start + end) / 2
        self.look_at(start, end - start)
        self._port.zoom(factor, 1, QPointF(about, 0))

    def reveal(self, trip: Trip) -> None:
        start, end = self.span
        if not start <= trip.departure < trip.arrival <= end:
            self.look_at((trip.departure + trip.arrival - (end - start)) / 2, end - start)

    def describe(self, trip: Trip) -> list[str]:
        found, seen = self.circulation, self.seen
        lines = [f"{trip.origin} {show_time(trip.departure)} → {trip.destination} {show_time(trip.arrival)}"]
        if not (found and seen and trip in seen.seats):
            return [*lines, f"Needs {trip.first_class} first and {trip.second_class} second class seats"]
        first, second = seen.seats[trip]
        lines.append(f"1st class {trip.first_class} of {first}, 2nd class {trip.second_class} of {second} seats")
        lines.append(" + ".join(found.units_on.get(trip.key, ())) or "No units")
        for verb, names in zip(("Coupled", "Uncoupled"), seen.changes.get(trip, ()), strict=False):
            if names:
                lines.append(f"{verb} in {trip.origin}: {', '.join(names)}")
        return lines + [fault.message for fault in seen.faults if fault.trip == trip][:2]
