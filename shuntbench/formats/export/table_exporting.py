"""Exporting the plan and the tables of a project, for people and to import again."""

from collections.abc import Sequence
from pathlib import Path

from shuntbench.formats.files import Exported, write_bytes, write_files
from shuntbench.formats.tables.project_tables import ProjectTable, table_of
from shuntbench.formats.tables.reading.grid import tidy
from shuntbench.formats.tables.reading.layouts import LAYOUTS
from shuntbench.formats.tables.table_writing import csv_bytes, write_workbook
from shuntbench.model.errors import InputError, unknown
from shuntbench.model.project import Project
from shuntbench.model.refitting import misfits_of
from shuntbench.model.wording import count, listing

_ALWAYS = ("station", "fleet", "timetable")


def save_workbook(project: Project, path: Path, table: str | None = None) -> Exported:
    """The plan and every table, or only the one named."""
    tables = _tables(project, table)
    write_workbook(path, tables)
    return Exported((path,), _notes(project, tables))


def save_csv(project: Project, path: Path, table: str | None = None) -> Exported:
    """The plan, or the table named."""
    tables = _tables(project, table or "plan")
    write_bytes(path, csv_bytes(tables[0]))
    return Exported((path,), _notes(project, tables))


def csv_files(path: Path) -> dict[str, Path]:
    """The file for each table: `night.csv` stands for `night-station.csv`, `night-fleet.csv` and so on."""
    return {layout.what: path.parent / f"{path.stem}-{layout.what}.csv" for layout in LAYOUTS.values()}


def save_csv_files(project: Project, path: Path) -> Exported:
    """A file for each table; all of them or none."""
    tables, files = _tables(project, None), csv_files(path)
    contents = {files[table.layout.what]: csv_bytes(table) for table in tables}
    write_files(contents)
    notes = _notes(project, tables)
    if others := [file.name for file in files.values() if file not in contents and file.exists()]:
        notes += (f"the project has no rows for {listing(others)}; what is there is not part of this export",)
    return Exported(tuple(contents), notes)


def _tables(project: Project, name: str | None) -> list[ProjectTable]:
    if name is None:
        every = (table_of(project, name) for name in dict.fromkeys(("plan", *LAYOUTS)))
        return [table for table in every if table.rows or table.layout.what in _ALWAYS]
    if name.lower() not in LAYOUTS:
        raise InputError(f"--table: {unknown('table', name, LAYOUTS)}; there are {', '.join(LAYOUTS)}")
    return [table_of(project, name.lower())]


def _notes(project: Project, tables: Sequence[ProjectTable]) -> tuple[str, ...]:
    notes = []
    if misfits := misfits_of(project):
        notes.append(f"{count(len(misfits), 'item')} in the project no longer fit; importing such trains is refused")
    cells = (text for table in tables for row in table.rows for text in row.values())
    if odd := next((text for text in cells if tidy(text) != text), None):
        notes.append(f"the name {odd!r} has spaces or signs that an import tidies away")
    return tuple(notes)
