"""The command that plans a whole day."""

import math
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from shuntbench.checking.checker import check
from shuntbench.cli.output import NOT_DONE, AsJson, ProjectFile, print_json, print_table, say
from shuntbench.cli.projects import print_report, report_keys
from shuntbench.cli.watching import watch
from shuntbench.formats.project_file import load_project, save_project
from shuntbench.model.errors import InputError
from shuntbench.model.preferences import Scenario
from shuntbench.planning.control import Outcome
from shuntbench.planning.methods import METHODS, TIME_LIMIT, method_named


class ScenarioName(StrEnum):
    MOST_PARKED = "most-parked"
    UNMIXED = "unmixed"
    UNBROKEN = "unbroken"
    BOTH = "both"


def require_time_and_place(time_limit: float, output: Path) -> None:
    """Before a long search, rather than after it."""
    if not (math.isfinite(time_limit) and time_limit > 0):
        raise InputError(f"--time-limit must be a positive number of seconds, not {time_limit:g}")
    if output.is_dir() or not output.parent.is_dir():
        raise InputError(f"{output}: {'is a folder' if output.is_dir() else 'its folder does not exist'}")


def plan(
    project: ProjectFile,
    output: Annotated[Path, typer.Option("-o", "--output", help="The file to write.", show_default=False)],
    method: Annotated[str, typer.Option(metavar="NAME", help=f"One of auto, {', '.join(METHODS)}.")] = "auto",
    time_limit: Annotated[float, typer.Option(metavar="S", help="Seconds for the whole plan.")] = TIME_LIMIT,
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed gives the same plan, given time.")] = 0,
    scenario: Annotated[
        ScenarioName | None, typer.Option(help="Weights for parking, instead of the project's.", show_default=False)
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Plan all that is still open. Ctrl+C keeps the best so far. Exits with 1 if conflicts or open tasks are left."""
    function = method_named(method)
    require_time_and_place(time_limit, output)
    loaded = load_project(project)
    if scenario:
        loaded = replace(loaded, preferences=loaded.preferences.for_scenario(Scenario[scenario.name]))
    ending = watch(function, loaded, seconds=time_limit, seed=seed)
    outcome = ending.result or Outcome(loaded)
    save_project(outcome.project, output)
    report = check(outcome.project)
    for note in outcome.notes:
        say(f"note: {note}", aside=True)
    if as_json:
        figures = {f.key: f.value if math.isfinite(f.value) else None for f in outcome.figures}
        work = {"seconds": round(ending.seconds, 3), "movements": report.figures.moves + report.figures.reversals}
        how = {"stopped": ending.stopped, "error": ending.error, "notes": outcome.notes, "figures": figures}
        print_json(report_keys(report) | work | how)
    else:
        if outcome.figures:
            rows = ((f.key.rpartition(".")[0].title(), f.title, f.text) for f in outcome.figures)
            print_table(("Step", "Figure", "Value"), rows)
        print_report(report)
        say(f"Wrote {output} after {ending.seconds:.1f} s")
    raise typer.Exit(0 if report.valid else NOT_DONE)
