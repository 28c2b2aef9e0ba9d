"""The commands that bring a planner's own files in."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from shuntbench.cli.output import AsJson, print_json, say
from shuntbench.cli.output_file import OutputFile
from shuntbench.cli.projects import OUTPUT, describe
from shuntbench.editing.new_timetable import effect_of
from shuntbench.formats.files import at
from shuntbench.formats.importing import GivenDates, import_sources
from shuntbench.formats.project.project_file import load_project
from shuntbench.formats.table_sources import with_other_sheets
from shuntbench.formats.tables.reading.layouts import LAYOUTS
from shuntbench.formats.tables.reading.source import Source
from shuntbench.formats.tables.reading.times import read_clear_date
from shuntbench.formats.template import save_template
from shuntbench.model.errors import InputError


def import_files(
    output: Annotated[Path, OUTPUT],
    station: Annotated[
        Path | None,
        typer.Option(help="A station table, a workbook of all tables, a Robust-Rail location or OpenStreetMap data."),
    ] = None,
    timetable: Annotated[Path | None, typer.Option(help="A timetable or a Robust-Rail scenario.")] = None,
    fleet: Annotated[Path | None, typer.Option(help="The fleet table that a timetable needs.")] = None,
    stock: Annotated[Path | None, typer.Option(help="A table of the stock at the start.")] = None,
    closures: Annotated[Path | None, typer.Option(help="A table of closures.")] = None,
    crew: Annotated[Path | None, typer.Option(help="A table of shifts.")] = None,
    units: Annotated[Path | None, typer.Option(help="A table of the units that have numbers.")] = None,
    services: Annotated[Path | None, typer.Option(help="A table of the services' intervals and order.")] = None,
    first_day: Annotated[str | None, typer.Option(metavar="DATE", help="The first operating day.")] = None,
    last_day: Annotated[str | None, typer.Option(metavar="DATE", help="The last operating day.")] = None,
    time_zone: Annotated[str | None, typer.Option(metavar="ZONE", help="Such as Europe/Amsterdam.")] = None,
    settings: Annotated[Path | None, typer.Option(help="An exported table of the name and the rules.")] = None,
    plan: Annotated[Path | None, typer.Option(help="An exported plan table, or a Robust-Rail plan.")] = None,
    into: Annotated[
        Path | None, typer.Option(metavar="PROJECT", help="Replace these tables in a project, keeping what still fits.")
    ] = None,
    keep_conflicts: Annotated[
        bool, typer.Option("--keep-conflicts", help="With --into: also keep the plans that no longer fit.")
    ] = False,
    sheet: Annotated[list[str] | None, typer.Option(metavar="TABLE=SHEET", help="The sheet that has a table.")] = None,
    column: Annotated[
        list[str] | None, typer.Option(metavar="TABLE.COLUMN=HEADING", help="The heading that a column has.")
    ] = None,
    encoding: Annotated[str | None, typer.Option(help="Of tables that do not mark theirs, such as cp1250.")] = None,
    area: Annotated[
        str | None, typer.Option(help="The part of a map: WEST,SOUTH,EAST,NORTH in degrees, or a station's name.")
    ] = None,
    through_routes: Annotated[int | None, typer.Option(min=0, help="How many through routes must stay free.")] = None,
    as_json: AsJson = False,
) -> None:
    """Make a project from input files, or bring changed tables into one. Their format is told by their content."""
    files = {"station": station, "timetable": timetable, "fleet": fleet, "stock": stock, "closures": closures}
    files |= {"crew": crew, "settings": settings, "plan": plan, "units": units, "services": services}
    dates = GivenDates(_date("--first-day", first_day), _date("--last-day", last_day), time_zone)
    file = OutputFile(output, files.values())
    sources = _sources({name: path for name, path in files.items() if path}, sheet or (), column or (), encoding)
    before = load_project(into) if into else None
    if before and (sources or any(dates)):
        imported = import_sources(sources, before, area=area, keep_conflicts=keep_conflicts, dates=dates)
    elif station and not keep_conflicts:
        imported = import_sources(with_other_sheets(sources), area=area, dates=dates)
    else:
        raise InputError("give --station for a new project, or --into PROJECT with a table such as --timetable")
    project = imported.project
    if through_routes is not None:
        project = replace(project, rules=replace(project.rules, free_through_routes=through_routes))
    file.save(project)
    for note in imported.notes:
        say(f"note: {note}", aside=True)
    effect = effect_of(before, project) if before else None
    describe(project, as_json, imported.notes, more=file.keys | ({"changes": effect._asdict()} if effect else {}))
    if effect and not as_json:
        say(str(effect))
    raise typer.Exit(file.status())


def _date(option: str, text: str | None) -> date | None:
    with at(option):
        return None if text is None else read_clear_date(text)


def _pairs(option: str, form: str, texts: Iterable[str]) -> Iterator[tuple[str, str, str]]:
    for text in texts:
        key, equals, value = text.partition("=")
        table, dot, column = key.strip().lower().partition(".")
        if not equals or table not in LAYOUTS or bool(dot) != ("." in form):
            raise InputError(f"{option}: '{text}' is not {form}, where TABLE is one of {', '.join(LAYOUTS)}")
        yield table, column, value.strip()


def _sources(
    files: Mapping[str, Path], sheets: Iterable[str], columns: Iterable[str], encoding: str | None
) -> dict[str, Source]:
    """A table that has choices but no file of its own is in the first file."""
    opened = {path: Source(path, encoding=encoding) for path in files.values()}
    sources = {name: opened[path] for name, path in files.items()}
    if first := next(iter(opened.values()), None):
        for table, _, sheet in _pairs("--sheet", "TABLE=SHEET", sheets):
            sources[table] = replace(sources.get(table, first), sheet=sheet)
        for table, key, heading in _pairs("--column", "TABLE.COLUMN=HEADING", columns):
            source = sources.get(table, first)
            sources[table] = replace(source, columns={**source.columns, key: heading})
    return sources


def template(output: Annotated[Path, OUTPUT], as_json: AsJson = False) -> None:
    """Write a workbook to fill in, with a small example and a guide to the columns."""
    file = OutputFile(output)
    file.write(save_template)
    name = file.written
    if as_json:
        print_json({"file": str(name)} | file.keys)
    else:
        say(f"Wrote the template to {name}; fill it in, then: shuntbench import --station {name} -o PROJECT")
    raise typer.Exit(file.status())
