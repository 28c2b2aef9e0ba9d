"""Making a project from input files, whose format is told by their content."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path

from shuntbench.editing.crewing import with_crew
from shuntbench.editing.new_timetable import keeping_what_fits, train_changes, with_known_units, with_timetable
from shuntbench.editing.unit_numbers import changed_demands
from shuntbench.formats.files import at
from shuntbench.formats.limits import require_within_limits
from shuntbench.formats.osm.importing import read_map
from shuntbench.formats.robust_rail.importing import read_robust_rail, with_robust_rail_plan
from shuntbench.formats.table_sources import Sources, robust_rail_tables, unread_sheets, with_other_sheets
from shuntbench.formats.tables.crew_table import read_crew
from shuntbench.formats.tables.plan_table import read_plan_table
from shuntbench.formats.tables.reading.finding import read_rows
from shuntbench.formats.tables.reading.layouts import LAYOUTS
from shuntbench.formats.tables.reading.questions import Question
from shuntbench.formats.tables.reading.rows import RowProblem, RowProblems, problems_of
from shuntbench.formats.tables.reading.source import Source, as_source
from shuntbench.formats.tables.reading.words import KnownNames
from shuntbench.formats.tables.settings_table import read_settings
from shuntbench.formats.tables.station_tables import read_fleet, read_station
from shuntbench.formats.tables.table import at_rows
from shuntbench.formats.tables.timetable_tables import TimetableTables
from shuntbench.formats.tables.train_cells import unit_ids
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project
from shuntbench.model.refitting import misfits_of, refitted
from shuntbench.model.timetable import Timetable

File = str | Path | Source


@dataclass(frozen=True)
class Imported:
    """The result of an import. `notes` says what was assumed or left unread. Those that ask something come first."""

    project: Project
    notes: tuple[str, ...]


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
) -> Imported:
    """Read tables, a map, or Robust-Rail files. A workbook also gives the tables that have no file of their own.

    Raises InputError with a line for each problem: the file, the place and the cause.
    """
    files = {"station": station, "timetable": timetable, "fleet": fleet, "stock": stock, "closures": closures}
    files |= {"plan": plan, "crew": crew, "settings": settings}
    given = {name: as_source(file) for name, file in files.items() if file is not None}
    return import_sources(with_other_sheets(given), area=area)


def import_sources(
    sources: Sources, into: Project | None = None, *, area: str | None = None, keep_conflicts: bool = False
) -> Imported:
    """Exactly these tables, as a new project or in place of their namesakes in the one to import `into`.

    That project's plan is kept as far as it still fits or, with `keep_conflicts`, as a whole.
    """
    reading = _Reading(sources, into or Project(), area)
    project = reading.project()
    if into and not keep_conflicts and "plan" not in sources:
        project = keeping_what_fits(into, project)
    needed = dict.fromkeys(need.service for unit in project.timetable.units.values() for need in unit.needs)
    lacking = [
        f"no track offers '{name}', which trains need" for name in needed if name not in project.station.services
    ]
    notes = (*unread_sheets(sources), *reading.notes, *lacking, *(_demand_questions(into, project) if into else ()))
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

    def __init__(self, sources: Sources, base: Project, area: str | None) -> None:
        self._sources, self._base, self._area = sources, base, area
        self._name, self._station, self._fleet = base.name, base.station, base.fleet
        self._timetable, self._rules, self._crew = base.whole_timetable, base.rules, base.crew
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
        self._read_trains(tables)
        if "settings" in sources:
            with self._table("settings"):
                name, start, self._rules = read_settings(sources["settings"], self._rules, self.notes)
                self._name = self._name if name is None else name
                self._timetable = self._timetable if start is None else replace(self._timetable, start=start)
        if "crew" in sources:
            with self._table("crew"):
                self._crew = read_crew(sources["crew"], self._rules, self.notes, self._timetable, tables.calendar)
        project = self._base
        if not self._problems:
            with self._table("timetable"), at_rows(next(iter(sources.values())), tables.places):
                project = self._assembled()
        if "plan" in sources and not self._problems:
            with self._table("plan"):
                project = self._with_plan(project, sources["plan"])
        if self._problems:
            raise RowProblems(self._problems)
        return project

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
                self._timetable = replace(read.timetable, closures=self._timetable.closures)
        else:
            self._station = read_station(source, self.notes)
        self._name = name if self._is_new else self._name

    def _read_fleet(self, source: Source) -> None:
        if self._is_location:
            raise InputError(f"{source}: a Robust-Rail location takes its fleet from the scenario, not from a table")
        self._fleet = read_fleet(source, self.notes)

    def _read_trains(self, tables: TimetableTables) -> None:
        sources = self._sources
        if "stock" in sources and not self._is_location:
            self._timetable = replace(self._timetable, stock=())
        if "timetable" in sources and not self._is_location:
            with self._table("timetable"):
                self._read_timetable(tables, sources["timetable"])
        if "stock" in sources:
            with self._table("stock"):
                self._timetable = tables.with_stock(self._timetable, sources["stock"])
        if "closures" in sources:
            with self._table("closures"):
                self._timetable = tables.with_closures(replace(self._timetable, closures=()), sources["closures"])

    def _read_timetable(self, tables: TimetableTables, source: Source) -> None:
        if source.content.is_json:
            robust_rail_tables(source)
            if "station" in self._unsound:
                return
            raise InputError(f"{source}: a Robust-Rail scenario needs a Robust-Rail location, not a table")
        if "fleet" not in self._sources and not self._fleet:
            raise InputError(f"{source}: a timetable needs a fleet table, for the lengths of its subtypes")
        old, new = self._timetable, tables.timetable(source)
        start = min(old.start, new.start) if self._base.whole_timetable.sources else new.start
        with at_rows(source, tables.places):
            self._timetable = Timetable(new.arrivals, new.departures, old.stock, old.closures, start)

    def _assembled(self) -> Project:
        timetable = self._timetable
        if self._base == Project():
            project = Project(self._name, self._station, self._fleet, timetable, self._rules, crew=self._crew)
        else:
            unnamed = {
                s.train for s in timetable.sources if tuple(u.id for u in s.units) == unit_ids(s.train, len(s.units))
            }
            project = refitted(self._base, station=self._station, fleet=self._fleet)
            project = with_timetable(project, with_known_units(self._base.whole_timetable, timetable, unnamed))
            project = replace(project, name=self._name, rules=self._rules)
            project = with_crew(project, self._crew, {}) if "crew" in self._sources else project
        require_within_limits(project)
        return project

    def _with_plan(self, project: Project, source: Source) -> Project:
        if source.content.is_json:
            robust_rail_tables(source)
        if not source.content.is_json:
            project = refitted(project, plan=read_plan_table(source, self.notes))
            self.notes += [f"{source}: {misfit.message}" for misfit in misfits_of(project)]
        elif self._is_location and "timetable" in self._sources:
            project = with_robust_rail_plan(project, self._sources["station"].path, source.path, self.notes)
        else:
            raise InputError(f"{source}: a Robust-Rail plan needs the location and the scenario that it is for")
        with at(source):
            require_within_limits(project)
        return project
