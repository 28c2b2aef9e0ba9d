"""What an import would give, table by table, for the planner to look at first."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from shuntbench.editing.new_timetable import effect_of
from shuntbench.formats.importing import NO_DATES, GivenDates, Imported, import_sources
from shuntbench.formats.osm.reading import is_map
from shuntbench.formats.table_sources import Sources, likeliest_table, tables_in
from shuntbench.formats.tables.reading.dating import TableDates
from shuntbench.formats.tables.reading.days import roll_rows, roll_spans
from shuntbench.formats.tables.reading.finding import find_table, rows_under
from shuntbench.formats.tables.reading.headings import column_letters
from shuntbench.formats.tables.reading.layouts import LAYOUTS
from shuntbench.formats.tables.reading.rows import RowProblem, problems_of
from shuntbench.formats.tables.reading.source import Source
from shuntbench.jobs.control import Control
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project
from shuntbench.model.timetable import Timetable
from shuntbench.model.wording import count

_LIGHT = 30_000
MOST_SHOWN = 5000
"""Beyond so many rows, only those with a problem are shown."""


class Request(NamedTuple):
    """The files of an import.

    `dropped` files go to the tables that they hold; an `offered` workbook only to those without a file. With `into`
    left open, the tables go into the open project unless there is a station among them.
    """

    sources: Sources
    dropped: Sequence[Path] = ()
    offered: Sequence[Path] = ()
    into: bool | None = None
    keep_conflicts: bool = False
    dates: GivenDates = NO_DATES

    def is_light(self, project: Project) -> bool:
        """Whether it takes less time than starting a process: a few small text files, and no plan to check."""
        paths = {*self.dropped, *(source.path for source in self.sources.values())}
        is_new = not project.station.elements or self.into is False or (self.into is None and "station" in self.sources)
        return is_new and sum(map(_weight, paths)) <= _LIGHT


def _weight(path: Path) -> float:
    """A packed file or a pipe can hold anything."""
    try:
        if not path.is_file():
            return math.inf if path.exists() else 0
        with path.open("rb") as file:
            return math.inf if file.read(2) == b"PK" or is_map(path) else path.stat().st_size
    except OSError:
        return 0


class TableView(NamedTuple):
    """One table as it is read.

    `headings` name the file's columns as `Source.columns` takes them, and `columns` has each key's place there.
    """

    sheets: list[str]
    sheet: str
    headings: list[str]
    columns: dict[str, int]
    rows: list[tuple[int, dict[str, str]]]
    total: int


@dataclass
class ImportPreview:
    """`placed` has the file and the sheet that each table has got from a dropped or offered file."""

    into: bool = False
    placed: dict[str, tuple[Path, str | None]] = field(default_factory=dict)
    views: dict[str, TableView] = field(default_factory=dict)
    problems: list[RowProblem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    imported: Imported | None = None
    summary: str = ""


def preview_job(project: Project, request: Request, _: Control) -> ImportPreview:
    return preview_import(project, request)


def preview_import(project: Project, request: Request) -> ImportPreview:
    """`project` is the open one."""
    # The tables of one workbook share what has been read of it.
    opened = {source.path: source for source in request.sources.values()}
    sources = {
        name: replace(opened[one.path], sheet=one.sheet, columns=one.columns, encoding=one.encoding)
        for name, one in request.sources.items()
    }
    preview = ImportPreview()
    for path in request.dropped:
        _place(Source(path), sources, preview)
    for path in request.offered:
        with suppress(InputError):
            offer = {
                name: source
                for name, source in tables_in(opened.get(path) or Source(path)).items()
                if name not in sources
            }
            _take({name: source for name, source in offer.items() if source.sheet}, sources, preview)
    preview.into = bool(project.station.elements) and (
        "station" not in sources if request.into is None else request.into
    )
    if not sources:
        return preview
    try:
        imported = import_sources(
            sources, project if preview.into else None, keep_conflicts=request.keep_conflicts, dates=request.dates
        )
    except InputError as error:
        preview.problems += problems_of(error)
    else:
        preview.imported, preview.notes = imported, [*preview.notes, *imported.notes]
        preview.summary = str(effect_of(project, imported.project)) if preview.into else _summary(imported.project)
    timetable = preview.imported.project.timetable if preview.imported else Timetable()
    dates = TableDates(timetable.calendar)
    for name in (name for name in LAYOUTS if name in sources):
        with suppress(InputError):
            if not is_map(sources[name].path):
                faulty = {problem.row for problem in preview.problems if problem.table == name}
                preview.views[name] = _view(name, sources[name], faulty, dates, timetable)
    return preview


def _place(source: Source, sources: dict[str, Source], preview: ImportPreview) -> None:
    try:
        found = tables_in(source)
        if not found:
            free = (name for name in ("timetable", "station", "fleet") if name not in sources)
            found = {name: source for name in [likeliest_table(source) or next(free, None)] if name}
        if not found:
            raise InputError(f"{source}: holds nothing that is known")
    except InputError as error:
        preview.notes.append(f"left out: {error}")
    else:
        preview.notes += [f"left out: {preview.placed[n][0]}, a second {n}" for n in found if n in preview.placed]
        _take(found, sources, preview)


def _take(found: Mapping[str, Source], sources: dict[str, Source], preview: ImportPreview) -> None:
    sources |= found
    preview.placed |= {name: (source.path, source.sheet) for name, source in found.items()}


def _summary(project: Project) -> str:
    timetable = project.timetable
    counts = (
        (len(project.station.tracks), "track"),
        (len(project.fleet), "subtype"),
        (len(timetable.arrivals), "arrival"),
        (len(timetable.departures), "departure"),
        (len(timetable.passing), "passing train"),
        (len(timetable.numbered_units), "numbered unit"),
        (len(timetable.stock), "standing train"),
        (len(timetable.closures), "closure"),
        (len(project.crew), "shift"),
        (len(project.plan.moves), "planned move"),
    )
    name = f"{project.name}, {project.calendar}" if project.calendar else project.name
    return f"{name}: {', '.join(count(number, noun) for number, noun in counts if number)}"


def _view(name: str, source: Source, faulty: set[int | None], dates: TableDates, timetable: Timetable) -> TableView:
    layout, sheets = LAYOUTS[name], [grid.name for grid in source.content.grids if grid.name]
    try:
        found = find_table(source, layout)
    except InputError:
        if not sheets:
            raise
        return TableView(sheets, "", [], {}, [], 0)
    rows = []
    with suppress(InputError):
        rows = rows_under("", found, layout, [], dates) if found.header.columns else []
    if name == "timetable":
        roll_rows(rows, layout.times, [])
    elif "until" in layout.times:
        roll_spans(rows, timetable, [])
    cells = found.header.cells
    headings = [c if c and cells.count(c) == 1 else f"column {column_letters(i)}" for i, c in enumerate(cells)]
    shown = [(row.line, row.cells) for i, row in enumerate(rows) if i < MOST_SHOWN or row.line in faulty]
    return TableView(sheets, found.grid.name, headings, found.header.columns, shown, len(rows))
