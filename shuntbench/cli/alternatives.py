"""The commands that offer alternatives: routes and stays."""

from pathlib import Path
from typing import Annotated, Any

import typer

from shuntbench.checking.checker import check
from shuntbench.cli.output import NOT_DONE, AsJson, ProjectFile, print_json, print_table, say, time_option
from shuntbench.cli.output_file import OutputFile
from shuntbench.formats.files import at as at_place
from shuntbench.formats.project.project_file import load_project
from shuntbench.model.errors import InputError
from shuntbench.model.plan import Service
from shuntbench.model.project import Project
from shuntbench.model.wording import count as counted
from shuntbench.model.wording import metres
from shuntbench.routing.proposals import Proposals
from shuntbench.stays import report
from shuntbench.stays.routes import Route, RouteRequest, find_routes
from shuntbench.stays.search import find_stays
from shuntbench.stays.stay import Stay
from shuntbench.stays.subject import StayRequest

_Blocked = Annotated[
    list[str] | None, typer.Option("--block", metavar="TRACK", help="Keep off this track; repeatable.")
]
_Count = Annotated[int, typer.Option("-k", min=1, max=1000, help="How many alternatives.")]


def _opened(path: Path) -> Project:
    project = load_project(path)
    # The window checks a project as it opens it, so here too that is part of reading and not of the search's time.
    check(project)
    return project


def _finish(found: Proposals[Any], listed: list[dict[str, Any]], as_json: bool, file: OutputFile | None = None) -> None:
    if as_json:
        keys = {"alternatives": listed, "reason": found.reason, "seconds": round(found.seconds, 4)}
        print_json(keys | (file.keys if file else {}))
    elif found.reason:
        say(f"{'Only ' + counted(len(listed), 'alternative') if listed else 'No alternative'}: {found.reason}")
    raise typer.Exit(file.status() if file else 0 if listed else NOT_DONE)


def routes(
    project: ProjectFile,
    origin: Annotated[str, typer.Option("--from", metavar="TRACK", show_default=False)],
    destination: Annotated[str, typer.Option("--to", metavar="TRACK", show_default=False)],
    length: Annotated[float | None, typer.Option(metavar="M", help="The train's length in metres.")] = None,
    train: Annotated[
        str | None, typer.Option(metavar="ID", help="A train of the project, instead of a length.")
    ] = None,
    diesel: Annotated[bool, typer.Option("--diesel", help="A train given by its length needs no catenary.")] = False,
    at: Annotated[
        str | None, typer.Option(metavar="TIME", help="When to start; without it the station is empty.")
    ] = None,
    until: Annotated[str | None, typer.Option(metavar="TIME", help="Start at any time from --at up to this.")] = None,
    blocked: _Blocked = None,
    count: _Count = 5,
    plain: Annotated[bool, typer.Option("--all", help="Also routes that differ by a crossover only.")] = False,
    as_json: AsJson = False,
) -> None:
    """The best routes from a track to a track, by reversals, then distance."""
    loaded = _opened(project)
    start = time_option(loaded, "--at", at)
    request = RouteRequest(
        origin=origin,
        destination=destination,
        length=length,
        electric=not diesel,
        train=train,
        at=start,
        until=time_option(loaded, "--until", until, after=start),
        blocked=frozenset(blocked or ()),
        count=count,
        distinct=not plain,
    )
    with at_place(project):
        found = find_routes(loaded, request)
    if found.alternatives and not as_json:
        rows = (
            (
                i,
                " > ".join(r.tracks),
                metres(r.distance),
                report.tell_route(r),
                loaded.show_time(r.steps[0].enter, seconds=True),
            )
            for i, r in enumerate(found.alternatives, 1)
        )
        width = 4 if at is None else 5
        print_table(("", "Tracks", "Distance", "Reversals", "Start")[:width], (row[:width] for row in rows))
    _finish(found, [_route(route, at is not None) for route in found.alternatives], as_json)


def _route(route: Route, timed: bool) -> dict[str, Any]:
    start, end = route.steps[0].enter, route.steps[-1].leave
    shape = {"elements": route.elements, "tracks": route.tracks, "reverses_on": route.reverses_on}
    figures = {"reversals": route.reversals, "distance_m": round(route.distance, 3), "duration_s": end - start}
    return shape | figures | ({"start": start, "end": end} if timed else {})


def stays(
    project: ProjectFile,
    train: Annotated[str | None, typer.Option(metavar="ID", help="An arrival, a standing train or a unit.")] = None,
    departure: Annotated[str | None, typer.Option(metavar="ID", help="The departure to make.")] = None,
    since: Annotated[str | None, typer.Option(metavar="TIME", help="Keep the train's plan up to this time.")] = None,
    via: Annotated[str | None, typer.Option(metavar="SERVICE", help="Go via a track with this service.")] = None,
    blocked: _Blocked = None,
    count: _Count = 5,
    rematch: Annotated[bool, typer.Option("--rematch", help="Offer other departures too.")] = False,
    keep: Annotated[bool, typer.Option("--keep", help="Leave the train in the yard.")] = False,
    leave_room: Annotated[bool, typer.Option(help="Leave room for the trains still to be planned.")] = True,
    make_room: Annotated[bool, typer.Option(help="If nothing else fits, plan one other train anew.")] = True,
    accept: Annotated[int | None, typer.Option(metavar="N", min=1, help="Accept this alternative.")] = None,
    next_move: Annotated[bool, typer.Option("--next-move", help="Accept only its next move.")] = False,
    output: Annotated[Path | None, typer.Option("-o", "--output", help="Where to save the accepted plan.")] = None,
    as_json: AsJson = False,
) -> None:
    """The best places to keep a train until it departs, by moves, then distance."""
    if (accept is None) != (output is None) or (next_move and accept is None):
        raise InputError("to accept an alternative, give both --accept N and -o PROJECT")
    file = OutputFile(output) if output else None
    loaded = _opened(project)
    request = StayRequest(
        train=train,
        departure=departure,
        since=time_option(loaded, "--since", since),
        via=via,
        blocked=frozenset(blocked or ()),
        count=count,
        rematch=rematch,
        keep=keep,
        leave_room=leave_room,
        make_room=make_room,
    )
    with at_place(project):
        found = find_stays(loaded, request)
    if accept and file and found.alternatives:
        if accept > len(found.alternatives):
            raise InputError(f"--accept {accept}: only {counted(len(found.alternatives), 'alternative')} found")
        stay = found.alternatives[accept - 1]
        file.save(loaded.with_plan(stay.next_move_only(loaded) if next_move else stay.plan))
        say(f"Accepted alternative {accept} and saved {file.written}", aside=True)
    for i, stay in enumerate(() if as_json else found.alternatives, 1):
        say(f"{i}  {' > '.join(stay.tracks)}  ({counted(stay.figures.moves, 'move')})")
        lines = report.tell_outcome(loaded, stay), report.tell_course(loaded, stay), report.tell_figures(stay)
        say("\n".join(f"   {line}" for line in (*lines, report.tell_drawback(stay)) if line))
    _finish(found, list(map(_stay, found.alternatives)), as_json, file)


def _stay(stay: Stay) -> dict[str, Any]:
    figures = stay.figures
    return {
        "tracks": stay.tracks,
        "moves": figures.moves,
        "reversals": figures.reversals,
        "distance_m": round(figures.distance, 3),
        "first_distance_m": round(stay.first_distance, 3),
        "driver_s": figures.driver_time,
        "units": stay.units,
        "departure": stay.departure,
        "splits": figures.splits,
        "couplings": figures.couplings,
        "services": [
            {"service": a.service, "track": a.track, "start": a.start, "end": a.end}
            for a in stay.activities
            if isinstance(a, Service)
        ],
        "replans": stay.replans,
        "strands": stay.strands,
    }
