"""The timetable, stock and closure tables."""

from dataclasses import dataclass, replace
from pathlib import Path

from shuntbench.formats.files import at
from shuntbench.formats.table import Row, at_rows, number, read_table, separated
from shuntbench.model.calls import running_on, with_needs
from shuntbench.model.clock import show_time
from shuntbench.model.errors import InputError, unknown
from shuntbench.model.fleet import Need, Subtype, Unit
from shuntbench.model.line_routes import line_route
from shuntbench.model.station import Station
from shuntbench.model.timetable import Arrival, Closure, Departure, Stock, Timetable

_ARRIVAL = ("from", "arrival", "arrives_as")
_DEPARTURE = ("to", "departure", "departs_as")
_LEAD_IN = 2 * 3600
"""How long before the first train the stock at the start may be moved."""
MAX_UNITS = 50


@dataclass
class TimetableTables:
    """Reads the tables that refer to a station and a fleet."""

    station: Station
    fleet: tuple[Subtype, ...]
    notes: list[str]

    def timetable(self, path: Path) -> Timetable:
        rows = read_table(path, "timetable", ("train", "platform", *_ARRIVAL, *_DEPARTURE), ("services",), self.notes)
        arrivals, departures, places = [], [], {}
        for row in rows:
            arrival, departure = self._call(row)
            if arrival:
                arrivals.append(arrival)
                places["train", arrival.train] = row
            if departure:
                departures.append(departure)
                places["departure", departure.train] = row
        first = min([a.time for a in arrivals] + [d.time for d in departures], default=0)
        with at_rows(path, places):
            return Timetable(tuple(arrivals), tuple(departures), start=max(0, first - _LEAD_IN))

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
        if any(map(row.has, _ARRIVAL)):
            line = row.get("from", lambda name: line_route(self.station, name, track)[0])
            arrival = Arrival(train, track, row.time("arrival"), self._units(row, "arrives_as"), line)
        if any(map(row.has, _DEPARTURE)):
            line = row.get("to", lambda name: line_route(self.station, track, name)[-1])
            departure = Departure(train, track, row.time("departure"), row.get("departs_as", self._composition), line)
        if arrival and departure:
            if departure.time < arrival.time:
                raise InputError(
                    f"{row}, column 'departure': train {train} leaves at {show_time(departure.time)}, before it "
                    f"arrives at {show_time(arrival.time)}; add +1 for the next day"
                )
            departure = running_on(self.station, arrival, departure)
        elif not arrival and not departure:
            raise InputError(f"{row}: train {train} has neither an arrival nor a departure")
        needs = self._needs(row)
        arrival = arrival and with_needs(arrival, departure, needs)
        if needs and not (arrival and any(unit.needs for unit in arrival.units)):
            self.notes.append(f"{row}: train {train} leaves no unit behind, so its services are due on none")
        return arrival, departure

    def _composition(self, text: str) -> tuple[str, ...]:
        names, types = separated("+")(text), {subtype.name: subtype.type for subtype in self.fleet}
        for name in names:
            if name not in types:
                raise InputError(unknown("subtype", name, types))
        if len({types[name] for name in names}) > 1:
            raise InputError(f"the units of '{text}' are of different types, which do not couple")
        if len(names) > MAX_UNITS:
            raise InputError(f"a train can have at most {MAX_UNITS} units")
        return names

    def _units(self, row: Row, column: str) -> tuple[Unit, ...]:
        subtypes = row.get(column, self._composition)
        return tuple(Unit(f"{row.cells['train']}.{i}", subtype) for i, subtype in enumerate(subtypes, 1))

    def _needs(self, row: Row) -> tuple[Need, ...]:
        return row.optional("services", lambda text: tuple(map(self._need, separated("|")(text)))) or ()

    def _need(self, text: str) -> Need:
        service, _, minutes = text.rpartition(" ")
        if not service:
            raise InputError(f"'{text}' needs a service and its minutes, such as 'clean 30'")
        return Need(service.strip(), round(60 * number(minutes)))
