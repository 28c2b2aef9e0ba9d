"""Exporting the plan and the tables of a project, for people and to import again."""

from collections.abc import Sequence
from pathlib import Path

from shuntbench.formats.files import Exported
from shuntbench.formats.project_tables import Table, table_of
from shuntbench.formats.table_writing import write_csv, write_workbook
from shuntbench.formats.tabular.grid import tidy
from shuntbench.formats.tabular.layouts import LAYOUTS
from shuntbench.model.errors import InputError, unknown
from shuntbench.model.project import Project
from shuntbench.model.refitting import misfits_of
from shuntbench.model.wording import count

_ALWAYS = ("station", "fleet", "timetable")


def save_workbook(project: Project, path: Path, table: str | None = None) -> Exported:
    """The plan and every table, or only the one named."""
    tables = _tables(project, table)
    write_workbook(path, tables)
    return Exported((path,), _notes(project, tables))


def save_csv(project: Project, path: Path, table: str | None = None) -> Exported:
    """The plan, or the table named."""
    tables = _tables(project, table or "plan")
    write_csv(path, tables[0])
    return Exported((path,), _notes(project, tables))


def save_csv_files(project: Project, path: Path) -> Exported:
    """A file for each table: `night.csv` stands for `night-station.csv`, `night-fleet.csv` and so on."""
    tables = _tables(project, None)
    files = tuple(path.with_name(f"{path.stem}-{table.layout.what}.csv") for table in tables)
    for file, table in zip(files, tables, strict=True):
        write_csv(file, table)
    return Exported(files, _notes(project, tables))


def _tables(project: Project, name: str | None) -> list[Table]:
    if name is None:
        every = (table_of(project, name) for name in dict.fromkeys(("plan", *LAYOUTS)))
        return [table for table in every if table.rows or table.layout.what in _ALWAYS]
    if name.lower() not in LAYOUTS:
        raise InputError(f"--table: {unknown('table', name, LAYOUTS)}; there are {', '.join(LAYOUTS)}")
    return [table_of(project, name.lower())]


def _notes(project: Project, tables: Sequence[Table]) -> tuple[str, ...]:
    notes = []
    if misfits := misfits_of(project):
        notes.append(f"{count(len(misfits), 'item')} in the project no longer fit; importing such trains is refused")
    cells = (text for table in tables for row in table.rows for text in row.values())
    if odd := next((text for text in cells if tidy(text) != text), None):
        notes.append(f"the name {odd!r} has spaces or signs that an import tidies away")
    return tuple(notes)
