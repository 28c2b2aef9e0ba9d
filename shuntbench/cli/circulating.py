"""The command that finds which units run which trips of a line."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from shuntbench.circulation.answers import NONE_IN_TIME, Answer, require_solvable
from shuntbench.circulation.job import answer_goals
from shuntbench.circulation.reasons import notes_on
from shuntbench.circulation.replay import replay
from shuntbench.circulation.report import standing
from shuntbench.cli.output import NOT_DONE, AsJson, print_json, print_table, require_time_limit, say
from shuntbench.cli.output_file import OutputFile
from shuntbench.cli.watching import watch
from shuntbench.formats.files import at
from shuntbench.formats.project.project_file import load_project
from shuntbench.formats.tables.line_tables import read_line
from shuntbench.formats.tables.table import whole_number
from shuntbench.model.circulation.circulation import MEASURES, Circulation, Goal, Objective, show_amount
from shuntbench.model.circulation.line import PEAK_END, CirculationMethod, Line
from shuntbench.model.clock import parse_time, show_time
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project
from shuntbench.solvers.methods import TIME_LIMIT


def _option(text: str, *names: str, metavar: str | None = None, **more: Any) -> Any:
    return typer.Option(*names, help=text, metavar=metavar, show_default=False, **more)


def circulate(
    stages: Annotated[Path, typer.Argument(metavar="STAGES", help="The trips, or a project.", show_default=False)],
    unit_types: Annotated[Path | None, typer.Argument(metavar="UNIT_TYPES", show_default=False)] = None,
    objective: Annotated[Objective | None, _option("What to minimise; carriages by default.")] = None,
    cyclic: Annotated[bool, _option("Each station ends the day with the stock it began with.", "--cyclic")] = False,
    ignore_order: Annotated[bool, _option("Only count the units of each train.", "--ignore-order")] = False,
    max_carriages: Annotated[int | None, _option("The longest train.", metavar="N", min=1)] = None,
    fleet_limit: Annotated[str | None, _option("The most carriages in all.", metavar="N|smallest")] = None,
    rules: Annotated[Path | None, _option("A table of what may be coupled and uncoupled where.")] = None,
    reuse_time: Annotated[int | None, _option("Before a unit joins another train.", metavar="MINUTES", min=0)] = None,
    morning_peak: Annotated[bool, _option("Only the trips that leave before 10:30.", "--morning-peak")] = False,
    peak_end: Annotated[str | None, _option("Only the trips that leave before this.", metavar="TIME")] = None,
    method: Annotated[CirculationMethod | None, _option("For the order of units; flow by default.")] = None,
    time_limit: Annotated[float, typer.Option(metavar="S", help="Seconds for the search.")] = TIME_LIMIT,
    output: Annotated[Path | None, _option("Save the line and its circulation as a project.", "-o", "--output")] = None,
    as_json: AsJson = False,
) -> None:
    """Find which units run which trips of a line. Ctrl+C keeps the best so far. Exits with 1 if there is none."""
    require_time_limit(time_limit)
    file = OutputFile(output, (stages, unit_types, rules) if unit_types else ()) if output else None
    notes: list[str] = []
    project = _project(stages, unit_types, rules, notes)
    with at("--peak-end"):
        end = parse_time(peak_end) if peak_end else PEAK_END if morning_peak else None
    asked: dict[str, Any] = {
        "ordered": False if ignore_order else None,
        "cyclic": cyclic or None,
        "max_carriages": max_carriages,
        "reuse_time": reuse_time and 60 * reuse_time,
        "peak_end": end,
        "method": method,
    }
    terms = replace(project.line.terms, **{name: value for name, value in asked.items() if value is not None})
    line = replace(project.line, terms=terms, goal=_goal(project.line.goal, objective, fleet_limit))
    with at(stages):
        require_solvable(line)
    ending = watch(
        answer_goals,
        line,
        [line.goal],
        seconds=time_limit,
        is_empty=lambda answers: not any(a.circulation for a in answers),
    )
    answer = ending.result[0] if ending.result else Answer(line.goal, None, ending.error or NONE_IN_TIME)
    notes += notes_on(line)
    for note in notes:
        say(f"note: {note}", aside=True)
    found = answer.circulation
    if file:
        solved = replace(project, line=line.with_circulation(found)) if found else None
        file.save_found(project, solved, cut_short=ending.cut_short)
    if as_json:
        unserved = [{"train": t.train, "from": t.origin, "to": t.destination} for t in answer.trips]
        how = {"reason": answer.reason, "unserved": unserved, "notes": notes, "seconds": round(ending.seconds, 3)}
        print_json(
            _keys(line, found) | how | {"stopped": ending.stopped, "error": ending.error} | (file.keys if file else {})
        )
    elif found:
        _print(line, found)
    if not found:
        say(f"There is no circulation: {answer.reason}", aside=as_json)
    raise typer.Exit(file.status() if file else 0 if found else NOT_DONE)


def _project(stages: Path, unit_types: Path | None, rules: Path | None, notes: list[str]) -> Project:
    if unit_types:
        return Project(stages.stem, line=read_line(stages, unit_types, rules, notes))
    if rules:
        raise InputError("--rules goes with the tables STAGES and UNIT_TYPES; a project has its own rules")
    try:
        return load_project(stages)
    except InputError as error:
        raise InputError(f"{error}. Give either a project, or the two tables STAGES and UNIT_TYPES") from None


def _goal(saved: Goal, objective: Objective | None, limit: str | None) -> Goal:
    if limit is None:
        return Goal(objective) if objective else saved
    with at("--fleet-limit"):
        most = None if limit == "smallest" else whole_number(limit)
        return Goal(objective or saved.objective, most, smallest_fleet=most is None)


def _number(value: float) -> float:
    return int(value) if value == int(value) else value


def _keys(line: Line, found: Circulation | None) -> dict[str, Any]:
    if found is None:
        return {"objective": None, "objective_name": line.goal.objective, "fleet": {}, "optimal": False}
    seen = replay(line, found)
    value = seen.figures[found.goal.objective]
    trips = [
        {"train": t.train, "from": t.origin, "departure": t.departure, "to": t.destination, "arrival": t.arrival}
        | {"composition": found.composition(t.key), "units": found.units_on[t.key], "seats_short": seen.short(t)}
        for t in line.running
    ]
    return {
        "objective": _number(value),
        "objective_name": found.goal.objective,
        "fleet": seen.fleet,
        "optimal": found.proved,
        "bound": _number(found.bound),
        "gap": round(found.gap(value), 6),
        "fleet_limit": found.fleet_limit,
        "valid": seen.valid,
        "figures": {objective: _number(figure) for objective, figure in seen.figures.items()},
        "stock": _stock(line, found),
        "trips": trips,
    }


def _stock(line: Line, found: Circulation) -> dict[str, dict[str, int]]:
    stock = {station: dict.fromkeys(line.types, 0) for station in line.stations}
    for unit in found.units:
        stock[unit.station][unit.type] += 1
    return stock


def _print(line: Line, found: Circulation) -> None:
    seen = replay(line, found)
    rows = [
        (
            t.train,
            t.origin,
            show_time(t.departure),
            t.destination,
            "+".join(found.composition(t.key)),
            seen.short(t) or "",
        )
        for t in line.trips
        if t in seen.seats
    ]
    print_table(("Train", "From", "At", "To", "Front to rear" if line.terms.ordered else "Units", "Seats short"), rows)
    say("")
    stock = [(station, *numbers.values()) for station, numbers in _stock(line, found).items()]
    print_table(("At the start", *line.types), [*stock, ("Fleet", *seen.fleet.values())])
    say("")
    say(", ".join(f"{MEASURES[objective]} {show_amount(value)}" for objective, value in seen.figures.items()))
    say(standing(line, found))
