"""The formats that a project can be written in. The `export` command and the File menu both offer all of them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from shuntbench.formats.export.print_order import PrintOrder
from shuntbench.formats.export.table_exporting import csv_files, save_csv, save_csv_files, save_workbook
from shuntbench.formats.export.work_list import save_work_list
from shuntbench.formats.robust_rail.exporting import companions, save_robust_rail
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project
from shuntbench.model.wording import listing


@dataclass(frozen=True)
class Export:
    """What to write where. Each format takes the options that it knows."""

    project: Project
    path: Path
    location: Path | None = None
    unified: bool = False
    order: PrintOrder = field(default_factory=PrintOrder)
    table: str | None = None


class Format(NamedTuple):
    """An export format.

    `name` is for `--format`, `title` for the menu and `what` for messages. Of those with one `ending`, it tells the
    first. `write` raises InputError if it fails. `files` gives all that it may write for a path and a location.
    """

    name: str
    ending: str
    title: str
    what: str
    write: Callable[[Export], object]
    files: Callable[[Path, Path | None], tuple[Path, ...]] = lambda path, _: (path,)


ROBUST_RAIL = Format(
    "robust-rail",
    ".json",
    "&Robust-Rail plan",
    "the Robust-Rail plan",
    lambda e: save_robust_rail(e.project, e.path, e.location, unified=e.unified),
    lambda path, location: (path,) if location else (path, *companions(path)),
)
XLSX = Format(
    "xlsx",
    ".xlsx",
    "Plan and tables as a work&book",
    "the workbook",
    lambda e: save_workbook(e.project, e.path, e.table),
)
CSV = Format("csv", ".csv", "Plan as &CSV", "the plan", lambda e: save_csv(e.project, e.path, e.table))
FORMATS: tuple[Format, ...] = (
    Format("work-list", ".json", "&Work list", "the work list", lambda e: save_work_list(e.project, e.path)),
    ROBUST_RAIL,
    XLSX,
    CSV,
    Format(
        "csv-tables",
        ".csv",
        "All &tables as CSV files",
        "the tables",
        lambda e: save_csv_files(e.project, e.path),
        lambda path, _: tuple(csv_files(path).values()),
    ),
)


def format_for(path: Path, name: str | None = None, formats: Sequence[Format] = FORMATS) -> Format:
    """The format of this name, or else of the file's ending."""
    for known in formats:
        if known.name == name.lower() if name else known.ending == path.suffix.lower():
            return known
    names, endings = listing((f.name for f in formats), "or"), listing((f.ending for f in formats), "or")
    if name:
        raise InputError(f"--format: '{name}' is not {names}")
    raise InputError(f"{path}: its ending does not tell the format; end it in {endings}, or give --format {names}")
