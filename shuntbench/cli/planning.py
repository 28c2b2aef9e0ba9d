"""The command that plans a whole day."""

import math
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from shuntbench.checking.checker import check
from shuntbench.cli import fewest
from shuntbench.cli.output import AsJson, ProjectFile, print_json, print_table, require_time_limit, say
from shuntbench.cli.output_file import OutputFile
from shuntbench.cli.projects import print_report, report_keys
from shuntbench.cli.results import is_unplanned
from shuntbench.cli.watching import watch
from shuntbench.formats.project_file import load_project
from shuntbench.model.preferences import Scenario
from shuntbench.planning.control import Outcome
from shuntbench.planning.methods import DEFAULT_METHOD, METHODS, TIME_LIMIT, method_named

_TIME_HELP = f"Seconds for the whole plan: {METHODS[DEFAULT_METHOD].seconds} for auto, otherwise {TIME_LIMIT}."


class ScenarioName(StrEnum):
    MOST_PARKED = "most-parked"
    UNMIXED = "unmixed"
    UNBROKEN = "unbroken"
    BOTH = "both"


def plan(
    project: ProjectFile,
    output: Annotated[Path, typer.Option("-o", "--output", help="The file to write.", show_default=False)],
    method: Annotated[str, typer.Option(metavar="NAME", help=f"One of {', '.join(METHODS)}.")] = DEFAULT_METHOD,
    time_limit: Annotated[float | None, typer.Option(metavar="S", help=_TIME_HELP, show_default=False)] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed gives the same plan, given time.")] = 0,
    iterations: Annotated[
        int | None,
        typer.Option(metavar="N", help="For auto: end after so many, the same on any machine.", show_default=False),
    ] = None,
    scenario: Annotated[
        ScenarioName | None, typer.Option(help="Weights for parking, instead of the project's.", show_default=False)
    ] = None,
    as_json: AsJson = False,
    span: fewest.Span = None,
    track: fewest.Tracks = None,
    most_between: fewest.MostBetween = None,
    most_subtypes: fewest.MostSubtypes = None,
    apart: fewest.Apart = None,
    shortcuts: fewest.Shortcuts = None,
    delay: fewest.Delay = None,
    look_back: fewest.LookBack = None,
    assignment: fewest.AssignmentRule = None,
    matching: fewest.MatchingRule = None,
    symmetry: fewest.Symmetry = None,
    upper_bound: fewest.UpperBound = None,
    lower_bound: fewest.LowerBound = None,
    keep_states: fewest.KeepStates = None,
    horizon: fewest.Horizon = None,
    memory: fewest.Memory = None,
) -> None:
    """Plan all that is still open. Ctrl+C keeps the best so far. Exits with 1 if conflicts or open tasks are left."""
    chosen = method_named(method, iterations)
    settings = fewest.settings_for(
        method,
        span,
        track,
        most_between=most_between,
        most_subtypes=most_subtypes,
        apart=apart,
        shortcuts=shortcuts,
        delay=delay,
        look_back=look_back,
        assignment=assignment,
        matching=matching,
        symmetry=symmetry,
        upper_bound=upper_bound,
        lower_bound=lower_bound,
        keep_states=keep_states,
        horizon=horizon,
        memory=memory,
    )
    if settings:
        chosen = chosen.with_settings(settings)
    time_limit = chosen.seconds if time_limit is None else time_limit
    require_time_limit(time_limit)
    file = OutputFile(output)
    loaded = load_project(project)
    if scenario:
        loaded = replace(loaded, preferences=loaded.preferences.for_scenario(Scenario[scenario.name]))
    noted: set[str] = set()

    def note(text: str) -> None:
        if text not in noted:
            noted.add(text)
            say(f"note: {text}", aside=True)

    ending = watch(
        chosen.run, loaded, seconds=time_limit, seed=seed, hear=note, is_empty=lambda o: is_unplanned(loaded, o.project)
    )
    file.save_found(loaded, ending.result.project if ending.result else None, cut_short=ending.cut_short)
    outcome = ending.result or Outcome(loaded)
    report = check(outcome.project)
    for text in outcome.notes:
        note(text)
    if as_json:
        figures = {f.key: f.value if math.isfinite(f.value) else None for f in outcome.figures}
        work = {"seconds": round(ending.seconds, 3), "movements": report.figures.moves + report.figures.reversals}
        how = {"stopped": ending.stopped, "error": ending.error, "notes": outcome.notes, "figures": figures}
        print_json(report_keys(report) | work | how | file.keys)
    elif file.written:
        if outcome.figures:
            rows = ((f.key.rpartition(".")[0].title(), f.title, f.text) for f in outcome.figures)
            first = 0 if any("." in f.key for f in outcome.figures) else 1
            print_table(("Step", "Figure", "Value")[first:], (row[first:] for row in rows))
        print_report(report)
        say(f"Wrote {file.written} after {ending.seconds:.1f} s")
    raise typer.Exit(file.status(report.valid))
