"""The tables that refer to a station and a fleet. A row is read as if it were typed into its sheet."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from shuntbench.formats.files import at
from shuntbench.formats.limits import TRAINS
from shuntbench.formats.tables.reading.dating import TableDates
from shuntbench.formats.tables.reading.days import roll_rows, roll_spans
from shuntbench.formats.tables.reading.finding import read_rows
from shuntbench.formats.tables.reading.headings import Layout
from shuntbench.formats.tables.reading.layouts import CLOSURES, CREW, SERVICES, STOCK, TIMETABLE, UNITS
from shuntbench.formats.tables.reading.rows import require_sound, until_too_many_problems
from shuntbench.formats.tables.reading.source import Source, as_source
from shuntbench.formats.tables.reading.words import KnownNames
from shuntbench.formats.tables.sheets import rows as sheet_rows
from shuntbench.formats.tables.sheets.calls import read_way
from shuntbench.formats.tables.sheets.closures import ClosureSheet
from shuntbench.formats.tables.sheets.crew import CrewSheet, overwork
from shuntbench.formats.tables.sheets.numbered_units import NumberedUnitSheet
from shuntbench.formats.tables.sheets.service_rules import ServiceRuleSheet
from shuntbench.formats.tables.sheets.sheet import Claim, Sheet
from shuntbench.formats.tables.sheets.stock import StockSheet
from shuntbench.formats.tables.sheets.timetable import TimetableSheet
from shuntbench.formats.tables.sheets.units import NONE_LEFT, source_claims
from shuntbench.formats.tables.sheets.visits import Visits
from shuntbench.formats.tables.table import Row, at_rows, joined, separated
from shuntbench.formats.tables.train_cells import ARRIVAL, DEPARTURE, composition, known_composition
from shuntbench.formats.tables.whole_table import leave_foreign_columns, take_days, told_apart, with_portions
from shuntbench.model.clock import DAY
from shuntbench.model.crew import Person, Role
from shuntbench.model.errors import InputError
from shuntbench.model.fleet import NumberedUnit, ServiceRule, Subtype
from shuntbench.model.line_routes import line_route, route_of
from shuntbench.model.project import Project
from shuntbench.model.refitting import refitted
from shuntbench.model.rules import Rules
from shuntbench.model.station import Station, Use
from shuntbench.model.timetable import Closure, Timetable
from shuntbench.model.trains import Call

T = TypeVar("T")
_NEXT_SERVICE = re.compile(r"( [0-9]+(?: ?min)?) ?[,;] ?(?=[^\W\d])")
_SERVICE = re.compile(r"(.*?)(:? +\S+(?: min\w*)?(?: \(\w+\))?)", re.I)


@dataclass
class TimetableTables:
    """Reads the timetable, stock, closures, crew, units and services.

    If the station or the fleet has problems, `unsound` has its names, or None, so that all else can still be checked.
    """

    station: Station
    fleet: tuple[Subtype, ...]
    notes: list[str]
    dates: TableDates = field(default_factory=TableDates)
    unsound: Mapping[str, KnownNames | None] = field(default_factory=dict)
    places: dict[tuple[str, str], Row] = field(default_factory=dict)
    """The row of each train, departure and unit that has been read."""
    _checked: dict[tuple[str, ...], tuple[str, str]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._project = Project(station=self.station)

    def _rows(self, path: Path | Source, layout: Layout) -> list[Row]:
        """With the calendar settled, as far as this table can."""
        had_calendar = bool(self.dates.calendar)
        rows = read_rows(as_source(path), layout, self.notes, self.dates, self._track_names)
        take_days(rows, self.dates, self.notes, had_calendar=had_calendar)
        self.notes += (f"{path}: {note}" for note in self.dates.notes)
        self.dates.notes.clear()
        self.dates.undated |= bool(rows)
        self.dates.open_ended &= not rows
        self._project = Project(station=self.station, timetable=Timetable(calendar=self.dates.calendar))
        return rows

    def calls(self, path: Path | Source) -> list[Call]:
        rows = self._rows(path, TIMETABLE)
        with at(path):
            TRAINS.require(max(sum(row.has(key) for row in rows) for key in TIMETABLE.times))
        self.notes += [f"{path}: the timetable has no trains"] * (not rows)
        roll_rows(rows, TIMETABLE.times, self.notes)
        leave_foreign_columns(rows, self._elements, self.notes)
        sheet, read = TimetableSheet(), []
        for row in until_too_many_problems(rows):
            self._check_call(row)
            if not any(map(row.has, (*ARRIVAL, *DEPARTURE))):
                row.faults.setdefault("", f"train {row.cells['train']} has neither an arrival nor a departure")
            elif call := self._item(sheet, row):
                read.append((row, call))
                self._check_route(row, call)
        with at(path):
            TRAINS.require(sum(len(call.days.within(self.dates.calendar)) for _, call in read if call.days))
        calls = told_apart(self.dates.calendar, [call for _, call in read])
        for (row, _), call in zip(read, calls, strict=True):
            self._claim(row, sheet.claims(self._project, call) if row.has("train") else (), self._advice(call))
        require_sound(rows)
        if rows and "coupled_to" not in rows[0].cells:
            calls = with_portions(self.dates.calendar, self.fleet, calls, [row for row, _ in read], self.notes)
        return calls

    def _check_route(self, row: Row, call: Call) -> None:
        if row.has("route") and not row.faults and "station" not in self.unsound:
            with row.at("route"):
                for train in call.trains:
                    route_of(self.station, train)

    def _advice(self, call: Call) -> str:
        """For a number that is listed twice."""
        calendar = self.dates.calendar
        is_late = calendar and call.days and call.first.time >= DAY and call.days.dates == (calendar.last_day,)
        return f"; the last day is {calendar.last_day}, so give a later one" if is_late else ""

    def _check_call(self, row: Row) -> None:
        if not row.has("train") and row.has("departing_train"):
            row.cells["train"] = row.cells["departing_train"]
        if not row.has("platform") and row.has("departure_platform"):
            row.cells["platform"] = row.cells["departure_platform"]
        self._check(row, "platform", self._track)
        self._check(row, "departure_platform", self._track)
        self._check(row, "from", self._line_in, "platform")
        self._check(row, "to", self._line_out, "departure_platform" if row.has("departure_platform") else "platform")
        self._check(row, "arrives_as", self._composition)
        self._check(row, "departs_as", self._composition)
        self._check(row, "route", self._route)

    def with_stock(self, timetable: Timetable, path: Path | Source) -> Timetable:
        rows = read_rows(as_source(path), STOCK, self.notes, tracks=self._track_names)
        with at(path):
            TRAINS.require(len(rows) + len(timetable.sources))
        sheet, stock, visits = StockSheet(), [], Visits(timetable.arrivals, timetable.departures)
        taken = {claim for source in timetable.sources for claim in source_claims(source)}
        for row in until_too_many_problems(rows):
            self._check(row, "track", self._track)
            self._check(row, "composition", self._composition)
            if train := self._item(sheet, row):
                stock.append(train := visits.source(train))
                self._claim(row, source_claims(train) if row.has("train") else ())
                for what, name in taken & source_claims(train).keys():
                    row.faults.setdefault("", f"{what} '{name}' is listed twice, also in the timetable")
        require_sound(rows)
        with at_rows(path, self.places):
            return replace(timetable, stock=timetable.stock + tuple(stock))

    def closures(self, timetable: Timetable, path: Path | Source) -> list[Closure]:
        rows = self._rows(path, CLOSURES)
        roll_spans(rows, timetable, self.notes)
        for row in until_too_many_problems(rows):
            self._check(row, "track", self._element)
        return self._items(ClosureSheet(), rows)

    def shifts(self, timetable: Timetable, rules: Rules, path: Path | Source) -> list[Person]:
        rows = self._rows(path, CREW)
        roll_spans(rows, timetable, self.notes)
        if "station" in self.unsound:
            # Its services are unknown, so no role can be judged.
            for row in rows:
                row.cells["role"] = Role.DRIVER
        shifts = self._items(CrewSheet(), rows)
        remarks = ((row, overwork(rules, shift)) for row, shift in zip(rows, shifts, strict=True))
        self.notes += [f"{row}: {remark}" for row, remark in remarks if remark]
        return shifts

    def numbered_units(self, timetable: Timetable, path: Path | Source) -> list[NumberedUnit]:
        rows = read_rows(as_source(path), UNITS, self.notes)
        # The trains that it names are looked up whether or not they fit.
        self._project = refitted(Project(station=self.station, fleet=self.fleet), timetable=timetable)
        for row in until_too_many_problems(rows):
            self._check(
                row, "subtype", lambda text: self._subtypes.require("subtype", text) if self._subtypes else text
            )
        return self._items(NumberedUnitSheet(), rows)

    def service_rules(self, path: Path | Source) -> list[ServiceRule]:
        rows = read_rows(as_source(path), SERVICES, self.notes)
        for row in rows:
            self._check(row, "service", self._service_names.resolve)
        return self._items(ServiceRuleSheet(), rows)

    def _items(self, sheet: Sheet[T], rows: Sequence[Row]) -> list[T]:
        """One for each row."""
        items: list[T] = []
        namesakes: dict[str, list[T]] = defaultdict(list)
        for row in until_too_many_problems(rows):
            if (item := self._item(sheet, row)) is not None and not row.faults:
                others = namesakes[row.cells[sheet.columns[0].key]]
                self._claim(row, sheet.claims(self._project, item))
                row.faults.update(sheet.clash(self._project, item, others))
                items.append(item)
                others.append(item)
        require_sound(rows)
        return items

    def _item(self, sheet: Sheet[T], row: Row) -> T | None:
        self._check(row, "services", self._services)
        item, faults = self._typed(sheet, row.cells)
        if faults.get("services", "").startswith(NONE_LEFT) or (
            "services" in faults and "arrival" in row.cells and not any(map(row.has, ARRIVAL))
        ):
            train = row.cells["train"]
            self.notes.append(f"{row}: train {train} leaves no unit behind, so its services are due on none")
            item, faults = self._typed(sheet, {**row.cells, "services": ""})
        for column, cause in faults.items():
            row.faults.setdefault(column, cause)
        return item

    def _typed(self, sheet: Sheet[T], cells: Mapping[str, str]) -> tuple[T | None, dict[str, str]]:
        reading = sheet_rows.Reading(sheet_rows.SheetRow(typed=cells))
        return sheet.read(self._project, reading, None), reading.faults

    def _claim(self, row: Row, claims: Iterable[Claim], advice: str = "") -> None:
        for claim in claims:
            if (other := self.places.setdefault(claim, row)) is not row and other.path == row.path:
                row.faults.setdefault("", f"{claim[0]} '{claim[1]}' is listed twice, first in row {other.line}{advice}")

    def _check(self, row: Row, column: str, read: Callable[..., str], *others: str) -> None:
        """Put the cell as `read` spells it, or give it a fault. Few cells differ, so each is judged once."""
        if row.has(column) and column not in row.faults:
            texts = (row.cells[column], *("" if other in row.faults else row.cells[other] for other in others))
            if (key := (column, *texts)) not in self._checked:
                try:
                    self._checked[key] = read(*texts), ""
                except InputError as error:
                    self._checked[key] = texts[0], str(error)
            row.cells[column], fault = self._checked[key]
            if fault:
                row.faults[column] = fault

    @cached_property
    def _elements(self) -> KnownNames | None:
        return self.unsound.get("station", KnownNames(self.station.by_name))

    @cached_property
    def _tracks(self) -> KnownNames | None:
        return self.unsound.get("station", KnownNames(track.name for track in self.station.tracks))

    @cached_property
    def _track_names(self) -> list[str]:
        return [track.name for track in self.station.tracks if track.use is not Use.LINE]

    @cached_property
    def _subtypes(self) -> KnownNames | None:
        return self.unsound.get("fleet", KnownNames(subtype.name for subtype in self.fleet))

    @cached_property
    def _service_names(self) -> KnownNames:
        return KnownNames(self.station.services)

    def _element(self, text: str) -> str:
        return self._elements.require("track", text) if self._elements else text

    def _route(self, text: str) -> str:
        items = separated("|")(text if "|" in text else re.sub(r", | ?> ?| ?→ ?", "|", text))
        return joined("|", map(self._element, items))

    def _track(self, text: str) -> str:
        if self._tracks and text not in self._tracks and text in self.station.by_name:
            self.station.track(text)
        return self._tracks.require("track", text) if self._tracks else text

    def _line_in(self, text: str, platform: str) -> str:
        return self._line(text, platform, inwards=True)

    def _line_out(self, text: str, platform: str) -> str:
        return self._line(text, platform, inwards=False)

    def _line(self, text: str, platform: str, *, inwards: bool) -> str:
        if read_way(self.station, text)[0] is None:
            return text
        line = self._track(text)
        if platform and "station" not in self.unsound:
            line_route(self.station, *((line, platform) if inwards else (platform, line)))
        return line

    def _composition(self, text: str) -> str:
        if not (subtypes := self._subtypes):
            return text
        names = [subtypes.require("subtype", name) for name in ((text,) if text in subtypes else composition(text))]
        if "fleet" not in self.unsound:
            known_composition(self.fleet, joined("+", names))
        return joined("+", names)

    def _services(self, text: str) -> str:
        """With each service as the station spells it. A comma after the minutes also starts the next."""
        items = separated("|")(text if "|" in text else _NEXT_SERVICE.sub(r"\1|", text))
        parts = [(match[1], match[2]) if (match := _SERVICE.fullmatch(item)) else (item, "") for item in items]
        return joined("|", (self._service_names.resolve(name) + minutes.removeprefix(":") for name, minutes in parts))
