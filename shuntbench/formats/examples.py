"""The examples and other files that come with the program."""

from dataclasses import replace
from pathlib import Path

from shuntbench.formats.importing import import_project
from shuntbench.formats.project_file import load_project
from shuntbench.model.errors import InputError, unknown
from shuntbench.model.project import Project

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel has them inside the package; a checkout has them beside it.
SHIPPED = _PACKAGE if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent
RESOURCES = SHIPPED / "resources"

EXAMPLES = {
    "terminus": "Seaholm, a small terminus with part of its night planned",
    "junction": "Eastmoor Junction, a large station with two yards and a day to plan",
}


def load_example(name: str) -> Project:
    """One of `EXAMPLES`. Raises InputError for any other name."""
    if name not in EXAMPLES:
        raise InputError(f"{unknown('example', name, EXAMPLES)}; there are {' and '.join(EXAMPLES)}")
    folder = RESOURCES / "examples" / name
    if (folder / "project.shunt").exists():
        return load_project(folder / "project.shunt")
    project = import_project(*(folder / f"{table}.csv" for table in ("station", "timetable", "fleet"))).project
    return replace(project, name=EXAMPLES[name].partition(",")[0])
