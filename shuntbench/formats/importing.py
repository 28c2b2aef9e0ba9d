"""Making a project from input files, whose format is told by their content."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from shuntbench.editing.crewing import with_crew
from shuntbench.editing.days.redating import with_calendar
from shuntbench.editing.new_timetable import keeping_what_fits, train_changes, with_known_units, with_timetable
from shuntbench.editing.unit_numbers import changed_demands
from shuntbench.formats.files import at
from shuntbench.formats.import_remarks import remarks_on
from shuntbench.formats.limits import require_within_limits
from shuntbench.formats.osm.importing import read_map
from shuntbench.formats.robust_rail.importing import read_robust_rail, with_robust_rail_plan
from shuntbench.formats.table_sources import Sources, robust_rail_tables, unread_sheets, with_other_sheets
from shuntbench.formats.tables.plan_table import read_plan_table
from shuntbench.formats.tables.reading.dating import TableDates
from shuntbench.formats.tables.reading.finding import read_rows
from shuntbench.formats.tables.reading.layouts import LAYOUTS
from shuntbench.formats.tables.reading.questions import Question
from shuntbench.formats.tables.reading.rows import RowProblem, RowProblems, problems_of
from shuntbench.formats.tables.reading.source import Source, as_source
from shuntbench.formats.tables.reading.words import KnownNames
from shuntbench.formats.tables.settings_table import Settings, read_settings
from shuntbench.formats.tables.station_tables import read_fleet, read_station
from shuntbench.formats.tables.table import at_rows
from shuntbench.formats.tables.timetable_tables import TimetableTables
from shuntbench.formats.tables.values import read_dated_time
from shuntbench.model.calendar import Calendar, read_zone
from shuntbench.model.crew import Person
from shuntbench.model.errors import InputError
from shuntbench.model.in_effect import in_effect
from shuntbench.model.project import Project
from shuntbench.model.refitting import misfits_of, refitted
from shuntbench.model.repeating import with_calls, with_closures
from shuntbench.model.timetable import default_start
from shuntbench.model.trains import unit_ids

File = str | Path | Source


@dataclass(frozen=True)
class Imported:
    """The result of an import. `notes` says what was assumed or left unread. Those that ask something come first."""

    project: Project
    notes: tuple[str, ...]


class GivenDates(NamedTuple):
    """The first and last operating day and the time zone, as far as they are given. They go before a table's."""

    first_day: date | None = None
    last_day: date | None = None
    zone: str | None = None


NO_DATES = GivenDates()


def import_project(
    station: File,
    timetable: File | None = None,
    fleet: File | None = None,
    *,
    stock: File | None = None,
    closures: File | None = None,
    plan: File | None = None,
    crew: File | None = None,
    settings: File | None = None,
    area: str | None = None,
    units: File | None = None,
    services: File | None = None,
    first_day: date | None = None,
    last_day: date | None = None,
    time_zone: str | None = None,
) -> Imported:
    """Read tables, a map, or Robust-Rail files. A workbook also gives the tables that have no file of their own.

    Raises InputError with a line for each problem: the file, the place and the cause.
    """
    files = {"station": station, "timetable": timetable, "fleet": fleet, "stock": stock, "closures": closures}
    files |= {"plan": plan, "crew": crew, "settings": settings, "units": units, "services": services}
    given = {name: as_source(file) for name, file in files.items() if file is not None}
    return import_sources(with_other_sheets(given), area=area, dates=GivenDates(first_day, last_day, time_zone))


def import_sources(
    sources: Sources,
    into: Project | None = None,
    *,
    area: str | None = None,
    keep_conflicts: bool = False,
    dates: GivenDates = NO_DATES,
) -> Imported:
    """Exactly these tables, as a new project or in place of their namesakes in the one to import `into`.

    That project's plan is kept as far as it still fits or, with `keep_conflicts`, as a whole.
    """
    reading = _Reading(sources, into or Project(), area, dates)
    project = reading.project()
    if into and not keep_conflicts and "plan" not in sources:
        project = keeping_what_fits(reading.base, project)
    notes = (
        *unread_sheets(sources),
        *reading.notes,
        *remarks_on(project, sources),
        *(_demand_questions(reading.base, project) if into else ()),
    )
    return Imported(project, tuple(sorted(notes, key=lambda note: not isinstance(note, Question))))


def _demand_questions(before: Project, after: Project) -> Iterator[Question]:
    old, new = before.whole_timetable, after.whole_timetable
    for _, change in changed_demands(old, new, train_changes(old, new).renumbered):
        yield Question(f"{change}. Is that meant?")


def _title(path: Path) -> str:
    generic = path.stem.lower().startswith(("location", "station"))
    name = (path.resolve().parent.name if generic else "") or path.stem
    return name.replace("_", " ").replace("-", " ").title()


class _Reading:
    """Reads every table, also after one has failed, so that all problems are told at once."""

    def __init__(self, sources: Sources, base: Project, area: str | None, dates: GivenDates) -> None:
        self._sources, self._area, self._given = sources, area, dates
        self.base, self._is_empty = base, base == Project()
        self._name, self._station, self._fleet = base.name, base.station, base.fleet
        self._timetable, self._rules, self._shifts = base.whole_timetable, base.rules, list[Person]()
        self._is_new, self._is_location = not base.station.elements, False
        self._problems: list[RowProblem] = []
        self._unsound: dict[str, KnownNames | None] = {}
        self.notes: list[str] = []

    @contextmanager
    def _table(self, name: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self._problems += [problem._replace(table=name) for problem in problems_of(error)]
            self._unsound[name] = self._names_in(name)

    def _names_in(self, name: str) -> KnownNames | None:
        with suppress(InputError):
            if name in ("station", "fleet"):
                layout = LAYOUTS[name]
                return KnownNames(row.cells[layout.required[0]] for row in read_rows(self._sources[name], layout, []))
        return None

    def project(self) -> Project:
        sources = self._sources
        if self._is_new and "station" not in sources:
            raise InputError("a new project needs a station")
        if "station" in sources:
            with self._table("station"):
                self._read_station(sources["station"])
        if "fleet" in sources:
            with self._table("fleet"):
                self._read_fleet(sources["fleet"])
        tables = TimetableTables(self._station, self._fleet, self.notes, unsound=self._unsound)
        settings = Settings(None, None, {}, self._rules)
        with self._table("settings"):
            if "settings" in sources:
                settings = read_settings(sources["settings"], self._rules, self.notes)
            self._name, self._rules = self._name if settings.name is None else settings.name, settings.rules
            with at(str(settings.calendar_row)) if settings.calendar_row and not any(self._given) else nullcontext():
                tables.dates = self._dates(settings.calendar)
            self._take_calendar(tables.dates.calendar)
        self._read_trains(tables)
        self._read_the_rest(tables, settings)
        project = self.base
        if not self._problems:
            source = sources.get("timetable") or next(iter(sources.values()), None)
            with self._table("timetable"), at_rows(source, tables.places) if source else nullcontext():
                project = self._assembled()
        if "plan" in sources and not self._problems:
            with self._table("plan"):
                project = self._with_plan(project, sources["plan"])
        if self._problems:
            raise RowProblems(self._problems)
        return project

    def _dates(self, settings: Mapping[str, Any]) -> TableDates:
        """A calendar that only gets another first day keeps its length."""
        old, (first_day, last_day, zone) = self.base.calendar, self._given
        given = {"first_day": first_day, "last_day": last_day, "zone": zone and read_zone(zone)}
        if first_day and settings.get("first_day") not in (None, first_day):
            settings = {key: value for key, value in settings.items() if key != "last_day"}
        values = {**settings, **{key: value for key, value in given.items() if value}}
        undated = "timetable" not in self._sources and bool(self._timetable.trains)
        dates = TableDates(old, undated, selects=bool(first_day or last_day))
        if first := values.get("first_day", old.first_day):
            dates.open_ended = not old and "last_day" not in values
            usual = {"first_day": first, "last_day": first + timedelta(max(old.days - 1, 0))}
            dates.calendar = replace(old, **{**usual, **values})
        elif values.keys() - {"zone"}:
            raise InputError("a last day or a holiday needs a first day too")
        else:
            dates.zone = values.get("zone", "")
        return dates

    def _take_calendar(self, calendar: Calendar) -> None:
        if calendar != self.base.calendar:
            unread = self._timetable is self.base.whole_timetable
            self.base = with_calendar(self.base, calendar)
            self._timetable = self.base.whole_timetable if unread else replace(self._timetable, calendar=calendar)

    def _read_station(self, source: Source) -> None:
        name = _title(source.path)
        if mapped := read_map(source.path, self._area, self.notes):
            self._station, name = mapped.station, mapped.name or name
        elif source.content.is_json:
            robust_rail_tables(source)
            self._is_location = True
            if (scenario := self._sources.get("timetable")) and scenario.content.is_json:
                robust_rail_tables(scenario)
            read = read_robust_rail(source.path, scenario.path if scenario else None, self.notes)
            self._station, self._rules = read.station, read.rules if self._is_new else self._rules
            if scenario:
                self._fleet = read.fleet
                old, new = with_calls(self._timetable, ()), read.timetable
                self._timetable = replace(
                    old, arrivals=new.arrivals, departures=new.departures, stock=new.stock, start=new.start
                )
        else:
            self._station = read_station(source, self.notes)
        self._name = name if self._is_new else self._name

    def _read_fleet(self, source: Source) -> None:
        if self._is_location:
            raise InputError(f"{source}: a Robust-Rail location takes its fleet from the scenario, not from a table")
        self._fleet = read_fleet(source, self.notes)

    def _read_trains(self, tables: TimetableTables) -> None:
        sources = self._sources
        if "timetable" in sources and not self._is_location:
            with self._table("timetable"):
                self._read_timetable(tables, sources["timetable"])
        if "stock" in sources:
            with self._table("stock"):
                kept = self._timetable.stock if self._is_location else ()
                self._timetable = tables.with_stock(replace(self._timetable, stock=kept), sources["stock"])

    def _read_the_rest(self, tables: TimetableTables, settings: Settings) -> None:
        sources = self._sources
        if "closures" in sources:
            with self._table("closures"):
                closures = tables.closures(self._timetable, sources["closures"])
                self._take_calendar(tables.dates.calendar)
                self._timetable = with_closures(self._timetable, closures)
        if "crew" in sources:
            with self._table("crew"):
                self._shifts = tables.shifts(self._timetable, self._rules, sources["crew"])
                self._take_calendar(tables.dates.calendar)
        if "services" in sources:
            with self._table("services"):
                self._timetable = replace(
                    self._timetable, service_rules=tuple(tables.service_rules(sources["services"]))
                )
        if "units" in sources and not self._problems:
            with self._table("units"):
                units = tables.numbered_units(self._timetable, sources["units"])
                self._timetable = replace(self._timetable, numbered_units=tuple(units))
        with self._table("settings"):
            if settings.start:
                start = settings.start.get("value", partial(read_dated_time, self._timetable.calendar))
                self._timetable = replace(self._timetable, start=start)
            if tables.dates.zone and not self._timetable.calendar:
                raise InputError("a time zone needs a first day, or a timetable with dates")

    def _read_timetable(self, tables: TimetableTables, source: Source) -> None:
        if source.content.is_json:
            robust_rail_tables(source)
            if "station" in self._unsound:
                return
            raise InputError(f"{source}: a Robust-Rail scenario needs a Robust-Rail location, not a table")
        if "fleet" not in self._sources and not self._fleet:
            raise InputError(f"{source}: a timetable needs a fleet table, for the lengths of its subtypes")
        calls = tables.calls(source)
        self._take_calendar(tables.dates.calendar)
        old = replace(self._timetable, stock=()) if "stock" in self._sources else self._timetable
        with at_rows(source, tables.places):
            new = with_calls(old, calls)
            start = default_start(new.train_times)
            self._timetable = replace(new, start=min(old.start, start) if self.base.whole_timetable.sources else start)

    def _assembled(self) -> Project:
        timetable = self._timetable
        if self._is_empty:
            project = Project(self._name, self._station, self._fleet, in_effect(timetable), self._rules)
        else:
            unnamed = {
                s.train for s in timetable.sources if tuple(u.id for u in s.units) == unit_ids(s.train, len(s.units))
            }
            project = refitted(self.base, station=self._station, fleet=self._fleet)
            project = with_timetable(project, with_known_units(self.base.whole_timetable, timetable, unnamed))
            project = replace(project, name=self._name, rules=self._rules)
        project = with_crew(project, tuple(self._shifts), {}) if "crew" in self._sources else project
        require_within_limits(project)
        return project

    def _with_plan(self, project: Project, source: Source) -> Project:
        if source.content.is_json:
            robust_rail_tables(source)
        if not source.content.is_json:
            project = refitted(project, plan=read_plan_table(source, project.calendar, self.notes))
            self.notes += [f"{source}: {misfit.message}" for misfit in misfits_of(project)]
        elif self._is_location and "timetable" in self._sources:
            project = with_robust_rail_plan(project, self._sources["station"].path, source.path, self.notes)
        else:
            raise InputError(f"{source}: a Robust-Rail plan needs the location and the scenario that it is for")
        with at(source):
            require_within_limits(project)
        return project
