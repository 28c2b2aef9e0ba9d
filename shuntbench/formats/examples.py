"""The examples and other files that come with the program."""

from dataclasses import replace
from pathlib import Path

from shuntbench.formats.importing import import_project
from shuntbench.formats.project.project_file import load_project
from shuntbench.formats.tables.line_tables import read_line
from shuntbench.model.circulation.line import Terms
from shuntbench.model.errors import InputError, unknown
from shuntbench.model.project import Project
from shuntbench.model.wording import listing

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel has them inside the package; a checkout has them beside it.
SHIPPED = _PACKAGE if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent
RESOURCES = SHIPPED / "resources"

EXAMPLES = {
    "terminus": "Seaholm, a small terminus with part of its night planned",
    "junction": "Eastmoor Junction, a large station with two yards and a day to plan",
    "line": "Den Helder-Nijmegen (made up), a line whose units are to be circulated",
}


def load_example(name: str) -> Project:
    """One of `EXAMPLES`. Raises InputError for any other name."""
    if name not in EXAMPLES:
        raise InputError(f"{unknown('example', name, EXAMPLES)}; there are {listing(EXAMPLES)}")
    folder = RESOURCES / "examples" / name
    if (folder / "project.shunt").exists():
        return load_project(folder / "project.shunt")
    title = EXAMPLES[name].partition(",")[0]
    if (folder / "stages.csv").exists():
        return _line_example(title, folder)
    project = import_project(*(folder / f"{table}.csv" for table in ("station", "timetable", "fleet"))).project
    return replace(project, name=title)


def _line_example(title: str, folder: Path) -> Project:
    """With the tracks of the small terminus, so that either end of the line can be sent there."""
    line = read_line(folder / "stages.csv", folder / "unit_types.csv", folder / "station_rules.csv", [])
    station = import_project(RESOURCES / "examples/terminus/station.csv").project.station
    return Project(title, station, line=replace(line, terms=Terms(max_carriages=12, reuse_time=1800)))
