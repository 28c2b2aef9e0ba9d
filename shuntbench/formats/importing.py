"""Making a project from input files, whose format is told by their content."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from shuntbench.formats.crew_table import read_crew
from shuntbench.formats.files import at
from shuntbench.formats.osm.importing import read_map
from shuntbench.formats.osm.station import Mapped
from shuntbench.formats.robust_rail.actions import read_actions
from shuntbench.formats.robust_rail.location import Location
from shuntbench.formats.robust_rail.plan_reading import read_plan
from shuntbench.formats.robust_rail.record import top_record
from shuntbench.formats.robust_rail.scenario import Scenario
from shuntbench.formats.station_tables import read_fleet, read_station
from shuntbench.formats.tabular.source import as_source
from shuntbench.formats.timetable_tables import TimetableTables
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project
from shuntbench.model.rules import ROBUST_RAIL_RULES
from shuntbench.model.timetable import Timetable

File = str | Path


@dataclass(frozen=True)
class Imported:
    """`notes` says what was assumed or left unread."""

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
    area: str | None = None,
) -> Imported:
    """Read tables, or a Robust-Rail location, scenario and plan. Raises InputError with the file, place and cause."""
    notes: list[str] = []
    paths = [None if file is None else Path(file) for file in (timetable, fleet)]
    mapped = read_map(Path(station), area, notes)
    is_location = not mapped and as_source(station).content.is_json
    if plan is not None and not (is_location and timetable):
        raise InputError(f"{plan}: a Robust-Rail plan needs the location and the scenario that it is for")
    project = (_robust_rail if is_location else partial(_tables, mapped))(Path(station), paths[0], paths[1], notes)
    if plan is not None:
        project = _with_plan(project, Path(station), Path(plan), notes)
    tables = TimetableTables(project.station, project.fleet, notes)
    if stock is not None:
        project = replace(project, timetable=tables.with_stock(project.timetable, Path(stock)))
    if closures is not None:
        project = replace(project, timetable=tables.with_closures(project.timetable, Path(closures)))
    if crew is not None:
        project = replace(project, crew=read_crew(Path(crew), project.rules, notes))
    needed = dict.fromkeys(need.service for unit in project.timetable.units.values() for need in unit.needs)
    notes += [f"no track offers '{name}', which trains need" for name in needed if name not in project.station.services]
    return Imported(project, tuple(notes))


def _title(path: Path) -> str:
    generic = path.stem.lower().startswith(("location", "station"))
    name = (path.resolve().parent.name if generic else "") or path.stem
    return name.replace("_", " ").replace("-", " ").title()


def _tables(
    mapped: Mapped | None, station_path: Path, timetable_path: Path | None, fleet_path: Path | None, notes: list[str]
) -> Project:
    station = mapped.station if mapped else read_station(station_path, notes)
    fleet = read_fleet(fleet_path, notes) if fleet_path else ()
    timetable = Timetable()
    if timetable_path:
        if as_source(timetable_path).content.is_json:
            raise InputError(f"{timetable_path}: a Robust-Rail scenario needs a Robust-Rail location, not a table")
        if not fleet_path:
            raise InputError(f"{timetable_path}: a timetable needs a fleet table, for the lengths of its subtypes")
        timetable = TimetableTables(station, fleet, notes).timetable(timetable_path)
    return Project((mapped and mapped.name) or _title(station_path), station, fleet, timetable)


def _robust_rail(location_path: Path, scenario_path: Path | None, fleet_path: Path | None, notes: list[str]) -> Project:
    if fleet_path:
        raise InputError(f"{fleet_path}: a Robust-Rail location takes its fleet from the scenario, not from a table")
    top = top_record(location_path, "location", ("trackParts",))
    with at(location_path):
        location = Location(top, notes)
    if scenario_path is None:
        return Project(_title(location_path), location.station, rules=ROBUST_RAIL_RULES)
    top = top_record(scenario_path, "scenario", ("in", "out", "inStanding", "outStanding"))
    with at(scenario_path):
        scenario = Scenario(top, location, notes)
        timetable = scenario.timetable
        gateways = {(a.track, a.side) for a in timetable.arrivals if a.side}
        gateways |= {(d.track, d.side) for d in timetable.departures if d.side}
        station = location.with_gateways(gateways)
        return Project(_title(location_path), station, scenario.fleet, timetable, ROBUST_RAIL_RULES)


def _with_plan(project: Project, location_path: Path, plan_path: Path, notes: list[str]) -> Project:
    location = Location(top_record(location_path, "location", ("trackParts",)), [])
    top = top_record(plan_path, "plan", ("actions", "plan"))
    with at(plan_path):
        actions = read_actions(top, location, project)
        notes += [f"{plan_path}: the plan has no actions"] * (not actions)
        return project.with_plan(read_plan(project, actions, notes)) if actions else project
