"""The timetable, stock and closure tables."""

from dataclasses import dataclass, replace
from pathlib import Path

from shuntbench.formats.files import at
from shuntbench.formats.table import Row, at_rows, read_table, separated
from shuntbench.formats.train_cells import (
    ARRIVAL,
    DEPARTURE,
    default_start,
    known_composition,
    need,
    require_order,
    unit_ids,
)
from shuntbench.model.calls import running_on, with_needs
from shuntbench.model.errors import InputError
from shuntbench.model.fleet import Need, Subtype, Unit
from shuntbench.model.line_routes import line_route
from shuntbench.model.station import Station
from shuntbench.model.timetable import Arrival, Closure, Departure, Stock, Timetable


@dataclass
class TimetableTables:
    """Reads the tables that refer to a station and a fleet."""

    station: Station
    fleet: tuple[Subtype, ...]
    notes: list[str]

    def timetable(self, path: Path) -> Timetable:
        rows = read_table(path, "timetable", ("train", "platform", *ARRIVAL, *DEPARTURE), ("services",), self.notes)
        arrivals, departures, places = [], [], {}
        for row in rows:
            arrival, departure = self._call(row)
            if arrival:
                arrivals.append(arrival)
                places["train", arrival.train] = row
            if departure:
                departures.append(departure)
                places["departure", departure.train] = row
        start = default_start([a.time for a in arrivals] + [d.time for d in departures])
        with at_rows(path, places):
            return Timetable(tuple(arrivals), tuple(departures), start=start)

    def with_stock(self, timetable: Timetable, path: Path) -> Timetable:
        rows = read_table(path, "stock", ("train", "track", "composition"), ("services",), self.notes)
        stock = []
        for row in rows:
            train, needs = row.get("train", str), self._needs(row)
            units = tuple(replace(unit, needs=needs) for unit in self._units(row, "composition"))
            stock.append(Stock(train, row.get("track", self.station.track).name, units))
        with at_rows(path, {("train", train.train): row for row, train in zip(rows, stock, strict=True)}):
            return replace(timetable, stock=timetable.stock + tuple(stock))

    def with_closures(self, timetable: Timetable, path: Path) -> Timetable:
        closures = []
        for row in read_table(path, "closures", ("track", "from", "until"), (), self.notes):
            element, start, end = row.get("track", self.station.element), row.time("from"), row.time("until")
            with at(row):
                closures.append(Closure(element.name, start, end))
        return replace(timetable, closures=timetable.closures + tuple(closures))

    def _call(self, row: Row) -> tuple[Arrival | None, Departure | None]:
        train, track = row.get("train", str), row.get("platform", self.station.track).name
        arrival = departure = None
        if any(map(row.has, ARRIVAL)):
            line = row.get("from", lambda name: line_route(self.station, name, track)[0])
            arrival = Arrival(train, track, row.time("arrival"), self._units(row, "arrives_as"), line)
        if any(map(row.has, DEPARTURE)):
            line = row.get("to", lambda name: line_route(self.station, track, name)[-1])
            departure = Departure(train, track, row.time("departure"), row.get("departs_as", self._composition), line)
        if arrival and departure:
            with at(f"{row}, column 'departure'"):
                require_order(train, arrival.time, departure.time)
            departure = running_on(self.station, arrival, departure)
        elif not arrival and not departure:
            raise InputError(f"{row}: train {train} has neither an arrival nor a departure")
        needs = self._needs(row)
        arrival = arrival and with_needs(arrival, departure, needs)
        if needs and not (arrival and any(unit.needs for unit in arrival.units)):
            self.notes.append(f"{row}: train {train} leaves no unit behind, so its services are due on none")
        return arrival, departure

    def _composition(self, text: str) -> tuple[str, ...]:
        return known_composition(self.fleet, text)

    def _units(self, row: Row, column: str) -> tuple[Unit, ...]:
        subtypes = row.get(column, self._composition)
        return tuple(map(Unit, unit_ids(row.cells["train"], len(subtypes)), subtypes))

    def _needs(self, row: Row) -> tuple[Need, ...]:
        return row.optional("services", lambda text: tuple(map(need, separated("|")(text)))) or ()
