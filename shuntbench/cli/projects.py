"""The commands that make, describe, check and export a project."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

from shuntbench.analysis.impossible import impossibilities
from shuntbench.checking.checker import Report, check
from shuntbench.checking.findings import Conflict
from shuntbench.checking.roster import drivers_of
from shuntbench.cli.output import NOT_DONE, AsJson, ProjectFile, print_json, print_table, say, time_option
from shuntbench.cli.output_file import OutputFile
from shuntbench.cli.printing import DRAWN, with_duties
from shuntbench.formats.examples import EXAMPLES, load_example
from shuntbench.formats.export.exporting import CSV, FORMATS, ROBUST_RAIL, XLSX, Export, format_for
from shuntbench.formats.export.print_order import Paper, PrintOrder, View
from shuntbench.formats.files import Exported
from shuntbench.formats.project.project_file import load_project
from shuntbench.model.clock import show_duration
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project
from shuntbench.model.station import Kind
from shuntbench.model.wording import count, listing, metres

_FORMATS = (*FORMATS, *DRAWN)
OUTPUT = typer.Option("-o", "--output", help="The file to write.", show_default=False)


def example(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", show_default=False)] = None,
    output: Annotated[Path | None, OUTPUT] = None,
    as_json: AsJson = False,
) -> None:
    """Save an example as a project. Without a name, list the examples."""
    if name is None and as_json:
        print_json({"examples": [{"name": key, "description": text} for key, text in EXAMPLES.items()]})
    elif name is None:
        print_table(("Example", "What it is"), EXAMPLES.items())
    else:
        project = load_example(name)
        if output is None:
            raise InputError(f"say where to save the example: shuntbench example {name} -o {name}.shunt")
        file = OutputFile(output)
        file.save(project)
        describe(project, as_json, more=file.keys)
        raise typer.Exit(file.status())


def info(project: ProjectFile, as_json: AsJson = False) -> None:
    """Describe a project's station and timetable."""
    describe(load_project(project), as_json, tracks=True)


def describe(
    project: Project,
    as_json: bool,
    notes: Sequence[str] = (),
    *,
    tracks: bool = False,
    more: Mapping[str, object] | None = None,
) -> None:
    station, timetable, calendar = project.station, project.timetable, project.calendar
    kinds = Counter(element.kind for element in station.elements)
    counts = {
        "switches": kinds[Kind.SWITCH],
        "slips": kinds[Kind.DOUBLE_SLIP] + kinds[Kind.SINGLE_SLIP],
        "crossings": kinds[Kind.CROSSING],
        "arrivals": len(timetable.arrivals),
        "departures": sum(departure.leaves for departure in timetable.departures),
        "stock": len(timetable.stock),
        "passing": len(timetable.passing),
    }
    if as_json:
        listed = [
            {"name": t.name, "length_m": t.length, "use": t.use, "services": station.services_on(t.name)}
            for t in station.tracks
        ]
        source: dict[str, object] = {"attribution": station.attribution, "guesses": list(map(asdict, station.guesses))}
        days = {"first_day": calendar.first_day, "last_day": calendar.last_day, "time_zone": calendar.zone}
        source |= {key: str(value) if value else None for key, value in days.items()}
        print_json({"name": project.name, "tracks": listed, **counts, "notes": notes, **source, **(more or {})})
        return
    figures = ", ".join(f"{what} {number}" for what, number in counts.items() if number)
    say(f"{project.name or 'Untitled'}: tracks {len(station.tracks)}" + f", {figures}" * bool(figures))
    if calendar:
        say(f"{calendar}" + f", {calendar.zone}" * bool(calendar.zone))
    if station.attribution:
        say(station.attribution)
    if tracks and station.tracks:
        rows = ((t.name, metres(t.length), t.use, ", ".join(station.services_on(t.name))) for t in station.tracks)
        print_table(("Track", "Length", "Use", "Services"), rows)


def _conflict(conflict: Conflict) -> dict[str, Any]:
    keys = ("kind", "trains", "element", "start", "end", "message", *["person"] * bool(conflict.person))
    return {key: getattr(conflict, key) for key in keys}


def report_keys(report: Report) -> dict[str, Any]:
    figures = report.figures
    keys = ("train", "units", "track", "time", "composition", "leave_by", "message")
    tasks = [
        {"kind": "departure" if task.is_departure else "train"} | {key: getattr(task, key) for key in keys}
        for task in report.open_tasks
    ]
    tasks += [{"kind": "crew"} | {key: getattr(task, key) for key in keys} for task in report.crew_tasks]
    found = {"conflicts": list(map(_conflict, report.conflicts)), "warnings": list(map(_conflict, report.warnings))}
    totals = {"moves": figures.moves, "reversals": figures.reversals, "distance_m": round(figures.distance, 1)}
    totals["drivers"], totals["drivers_at_least"] = drivers_of(report.project)
    found["impossible"] = [asdict(finding) for finding in impossibilities(report.project)]
    return {"valid": report.valid, **found, "open_tasks": tasks, **totals, "driver_s": figures.driver_time}


def print_report(report: Report) -> None:
    figures, drivers, waiting = report.figures, drivers_of(report.project), report.open_tasks + report.crew_tasks
    for title, conflicts in (("Conflict", report.conflicts), ("Warning", report.warnings)):
        if conflicts:
            print_table(
                ("Time", "Kind", title), ((report.project.show_time(c.start), c.kind, c.message) for c in conflicts)
            )
    if waiting:
        rows = (
            (report.project.show_time(t.time), t.train, "+".join(t.composition), t.track, t.message) for t in waiting
        )
        print_table(("Time", "Train", "Units", "Track", "Open task"), rows)
    if impossible := impossibilities(report.project):
        print_table(
            ("Time", "Cause", "Impossible in any plan"),
            ((report.project.show_time(f.time), f.cause, f.message) for f in impossible),
        )
    left = f"{count(len(report.conflicts), 'conflict')}, {count(len(waiting), 'open task')}"
    work = f"{count(figures.moves, 'move')}, {count(figures.reversals, 'reversal')}, {metres(figures.distance)}"
    work += f", {count(drivers.number, 'driver')}" * (drivers.number > 0 and not drivers.at_least)
    say(f"{'The plan is valid' if report.valid else left}: {work}, driver time {show_duration(figures.driver_time)}")


def check_plan(project: ProjectFile, as_json: AsJson = False) -> None:
    """List the plan's conflicts and open tasks. Exits with 1 if there are any."""
    report = check(load_project(project))
    if as_json:
        print_json(report_keys(report))
    else:
        print_report(report)
    raise typer.Exit(0 if report.valid else NOT_DONE)


def export(
    project: ProjectFile,
    output: Annotated[Path, OUTPUT],
    export_format: Annotated[
        str | None,
        typer.Option(
            "--format", help=f"{listing((f.name for f in _FORMATS), 'or')}. By default, by the file's ending."
        ),
    ] = None,
    table: Annotated[str | None, typer.Option(help="For xlsx and csv: only this table, such as timetable.")] = None,
    location: Annotated[Path | None, typer.Option(help="For robust-rail: the location whose ids to use.")] = None,
    unified: Annotated[bool, typer.Option("--unified", help="For robust-rail: the dialect of 2.x.")] = False,
    view: Annotated[list[View] | None, typer.Option(help="For pdf, svg and png: what to show. Repeatable.")] = None,
    paper: Annotated[Paper, typer.Option(case_sensitive=False, help="For pdf.")] = Paper.A4,
    at: Annotated[str | None, typer.Option(metavar="TIME", help="Of the diagram. By default, when fullest.")] = None,
    start: Annotated[str | None, typer.Option("--from", metavar="TIME", help="Draw nothing earlier.")] = None,
    end: Annotated[str | None, typer.Option("--until", metavar="TIME", help="Draw nothing later.")] = None,
    as_json: AsJson = False,
) -> None:
    """Write the plan or the tables, for people or for other programs."""
    chosen = format_for(output, export_format, _FORMATS)
    file = OutputFile(output, (project, location), lambda path: chosen.files(path, location))
    loaded = load_project(project)
    if (location or unified) and chosen is not ROBUST_RAIL:
        raise InputError("--location and --unified only go with --format robust-rail")
    if table and chosen not in (XLSX, CSV):
        raise InputError("--table only goes with xlsx and csv")
    since = time_option(loaded, "--from", start)
    times = time_option(loaded, "--at", at, after=since), since, time_option(loaded, "--until", end, after=since)
    order = PrintOrder(tuple(view or ()), paper, *times)
    if order != PrintOrder() and chosen not in DRAWN:
        raise InputError("--view, --paper, --at, --from and --until only go with pdf, svg and png")
    valid, result = check(loaded).valid, None
    if shown := with_duties(loaded, chosen, order):
        result = file.write(lambda path: chosen.write(Export(shown, path, location, unified, order, table)))
    files, notes = (result.files, result.notes) if isinstance(result, Exported) else ((file.written,), ())
    names = [str(name) for name in files if name]
    for note in notes:
        say(f"note: {note}", aside=True)
    if as_json:
        told = {"file": str(file.written or output), "format": chosen.name, "valid": valid}
        print_json(told | {"files": names, "notes": notes} | file.keys)
    elif names:
        say(
            f"Wrote {f'the {table} table' if table else chosen.what} to {listing(names)}"
            + ("" if valid else "; the plan still has conflicts or open tasks")
        )
    raise typer.Exit(file.status())
