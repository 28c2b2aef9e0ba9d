"""Making a project from input files, whose format is told by their content."""

from dataclasses import dataclass, replace
from pathlib import Path

from shuntbench.formats.crew_table import read_crew
from shuntbench.formats.files import at, is_json, parse_json, read_text
from shuntbench.formats.robust_rail.location import Location
from shuntbench.formats.robust_rail.record import Record
from shuntbench.formats.robust_rail.scenario import Scenario
from shuntbench.formats.station_tables import read_fleet, read_station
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
    crew: File | None = None,
) -> Imported:
    """Read tables, or a Robust-Rail location and scenario. Raises InputError with the file, place and cause."""
    notes: list[str] = []
    paths = [None if file is None else Path(file) for file in (timetable, fleet)]
    read = _robust_rail if is_json(read_text(Path(station))) else _tables
    project = read(Path(station), paths[0], paths[1], notes)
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


def _tables(station_path: Path, timetable_path: Path | None, fleet_path: Path | None, notes: list[str]) -> Project:
    station = read_station(station_path, notes)
    fleet = read_fleet(fleet_path, notes) if fleet_path else ()
    timetable = Timetable()
    if timetable_path:
        if is_json(read_text(timetable_path)):
            raise InputError(f"{timetable_path}: a Robust-Rail scenario needs a Robust-Rail location, not a table")
        if not fleet_path:
            raise InputError(f"{timetable_path}: a timetable needs a fleet table, for the lengths of its subtypes")
        timetable = TimetableTables(station, fleet, notes).timetable(timetable_path)
    return Project(_title(station_path), station, fleet, timetable)


def _robust_rail(location_path: Path, scenario_path: Path | None, fleet_path: Path | None, notes: list[str]) -> Project:
    if fleet_path:
        raise InputError(f"{fleet_path}: a Robust-Rail location takes its fleet from the scenario, not from a table")
    top = _top_record(location_path, "location", ("trackParts",))
    with at(location_path):
        location = Location(top, notes)
    if scenario_path is None:
        return Project(_title(location_path), location.station, rules=ROBUST_RAIL_RULES)
    top = _top_record(scenario_path, "scenario", ("in", "out", "inStanding", "outStanding"))
    with at(scenario_path):
        scenario = Scenario(top, location, notes)
        timetable = scenario.timetable
        gateways = {(a.track, a.side) for a in timetable.arrivals if a.side}
        gateways |= {(d.track, d.side) for d in timetable.departures if d.side}
        station = location.with_gateways(gateways)
        return Project(_title(location_path), station, scenario.fleet, timetable, ROBUST_RAIL_RULES)


def _top_record(path: Path, what: str, keys: tuple[str, ...]) -> Record:
    text = read_text(path)
    with at(path):
        top = Record(parse_json(text) if is_json(text) else {})
        if not top.has(*keys):
            raise InputError(f"is not a Robust-Rail {what}: it has no '{keys[0]}'")
        return top
