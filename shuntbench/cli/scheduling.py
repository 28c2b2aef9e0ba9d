"""The command that routes a list of movements together."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from shuntbench.cli.options import given_options, with_options
from shuntbench.cli.output import NOT_DONE, AsJson, print_json, print_table, require_time_limit, say
from shuntbench.cli.output_file import OutputFile
from shuntbench.cli.results import is_unplanned
from shuntbench.cli.watching import watch
from shuntbench.formats.export.schedule_file import schedule_of, with_schedule
from shuntbench.formats.importing import import_project
from shuntbench.formats.tables.movement_list import read_movements
from shuntbench.model.errors import InputError
from shuntbench.model.station import MAX_LENGTH
from shuntbench.model.wording import count
from shuntbench.solvers.joint_routing.scope import RoutingScope
from shuntbench.solvers.joint_routing.settings import (
    GroupSelection,
    RoutingMethod,
    RoutingSettings,
    settings_of,
    usual_seconds,
)
from shuntbench.solvers.outcome import Outcome
from shuntbench.solvers.route_together import route_together


def _option(metavar: str | None, text: str, *names: str, least: int | None = None) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, show_default=False, min=least)


@with_options(RoutingSettings)
def schedule(
    station: Annotated[Path, typer.Argument(metavar="STATION", help="A station table.", show_default=False)],
    movements: Annotated[Path, typer.Argument(metavar="MOVEMENTS", help="A table of movements.", show_default=False)],
    method: Annotated[
        str, typer.Option(metavar="NAME", help=f"One of {', '.join(RoutingMethod)}.")
    ] = RoutingMethod.SEARCH.value,
    time_limit: Annotated[float | None, _option("S", "Seconds. Usually 8 for search, and 60 for the others.")] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="For the search's random choices.")] = 0,
    length: Annotated[float | None, _option("M", "Of trains without length_m. Otherwise trains are points.")] = None,
    simultaneous: Annotated[int, _option("N", "At most so many moves at a time.", least=0)] = 0,
    reservations: Annotated[Path | None, _option("FILE", "A table of track, from and until.")] = None,
    keep: Annotated[Path | None, _option("FILE", "An earlier result of --json, to be changed the least.")] = None,
    cold: Annotated[bool, _option(None, "Start the exact model without a schedule.", "--cold")] = False,
    output: Annotated[
        Path | None, _option("PROJECT", "Also write a project, for the window.", "-o", "--output")
    ] = None,
    as_json: AsJson = False,
    **options: Any,
) -> None:
    """Route a list of movements together. Ctrl+C keeps the best so far. Exits with 1 if any is left unplanned."""
    given = given_options(RoutingSettings, options)
    settings = replace(settings_of(method), warm=not cold, least_change=keep is not None, **given)
    if settings.selection is GroupSelection.ALL and given.keys() & {"size", "span", "ahead", "sorting"}:
        raise InputError("--size, --span, --ahead and --sorting are for groups; choose a --selection too")
    require_time_limit(time_limit)
    if length is not None and not 0 < length <= MAX_LENGTH:
        raise InputError(f"--length: a train cannot be {length:g} m long")
    file = OutputFile(output, [station, movements, reservations, keep]) if output else None
    imported = import_project(station)
    notes = list(imported.notes)
    project = read_movements(imported.project.station, movements, notes, length, reservations)
    project = replace(project, rules=replace(project.rules, simultaneous_moves=simultaneous))
    project = with_schedule(project, keep) if keep else project
    seconds = time_limit or usual_seconds(settings.method, len(project.movements.rows))
    bare = project.with_plan(project.plan.with_activities(()))
    ending = watch(
        route_together,
        project,
        RoutingScope(),
        settings,
        seconds=seconds,
        seed=seed,
        is_empty=lambda routed: is_unplanned(bare, routed.project),
    )
    # An earlier schedule has not been checked against this list, so it is no result.
    result = ending.result or Outcome(bare)
    if file:
        file.save_found(bare, ending.result.project if ending.result else None, cut_short=ending.cut_short)
    routes, notes = schedule_of(result.project), [*notes, *result.notes[: len(result.notes) - len(result.unplanned)]]
    unplanned = sum(entry["route"] is None for entry in routes)
    fewest = unplanned == result.bound
    for note in notes:
        say(f"note: {note}", aside=True)
    if as_json:
        for one in result.unplanned:
            routes[(one.row or 0) - 1] |= {"delay_s": one.delay, "reason": one.reason}
        found = {"movements": routes, "unplanned": unplanned, "seconds": round(ending.seconds, 3)}
        figures = {f.key: f.value for f in result.figures if f.key in ("weight", "changed", "simultaneous")}
        how = {"method": settings.method, "fewest": fewest, "optimal": result.optimal, "notes": notes}
        print_json(
            found | figures | how | {"stopped": ending.stopped, "error": ending.error} | (file.keys if file else {})
        )
    else:
        _print(result)
        proof = ", proved optimal" if result.optimal else ", proved fewest" if fewest and unplanned else ""
        say(f"{unplanned} of {count(len(routes), 'movement')} unplanned{proof}, after {ending.seconds:.1f} s")
    raise typer.Exit(file.status(not unplanned) if file else NOT_DONE if unplanned else 0)


def _print(result: Outcome) -> None:
    project = result.project
    moves, reasons = project.movements.moves_in(project.plan), {one.row: one.reason for one in result.unplanned}
    rows = []
    for row, wanted in enumerate(project.movements.rows):
        if move := moves.get(row):
            turns = project.station.reversals(move.route)
            via = [
                name + " (reverses)" * (i in turns)
                for i, name in enumerate(move.route)
                if project.station[name].is_track
            ]
            told = (
                project.show_time(move.start, seconds=True),
                project.show_time(move.end, seconds=True),
                ", ".join(via[1:-1]),
            )
        else:
            told = "", "", f"unplanned: {reasons.get(row + 1, 'the search was stopped')}"
        rows.append((row + 1, wanted.unit, wanted.origin, wanted.destination, *told))
    print_table(("Row", "Train", "From", "To", "Start", "End", "Via"), rows)
