"""The command that plans a whole day."""

import math
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from shuntbench.checking.checker import check
from shuntbench.cli import fewest
from shuntbench.cli.options import with_options
from shuntbench.cli.output import AsJson, ProjectFile, print_json, print_table, require_time_limit, say
from shuntbench.cli.output_file import OutputFile
from shuntbench.cli.projects import print_report, report_keys
from shuntbench.cli.results import is_unplanned
from shuntbench.cli.watching import watch
from shuntbench.formats.project.project_file import load_project
from shuntbench.model.aims import Preset
from shuntbench.model.preferences import Scenario
from shuntbench.solvers.fewest_movements.settings import FewestSettings
from shuntbench.solvers.methods import DEFAULT_METHOD, METHODS, TIME_LIMIT, method_named, with_preset
from shuntbench.solvers.outcome import Outcome
from shuntbench.solvers.plan_all.breakdown import Breakdown, breakdown_of, plan_to_resemble

_TIME_HELP = f"Seconds for the whole plan: {METHODS[DEFAULT_METHOD].seconds} for auto, otherwise {TIME_LIMIT}."


class ScenarioName(StrEnum):
    MOST_PARKED = "most-parked"
    UNMIXED = "unmixed"
    UNBROKEN = "unbroken"
    BOTH = "both"


@with_options(FewestSettings, fewest.panel_of)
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
    aims: Annotated[
        Preset | None, typer.Option(help="For auto: these aims, instead of the project's.", show_default=False)
    ] = None,
    as_json: AsJson = False,
    span: fewest.Span = None,
    track: fewest.Tracks = None,
    **options: Any,
) -> None:
    """Plan all that is still open. Ctrl+C keeps the best so far. Exits with 1 if conflicts or open tasks are left."""
    chosen = method_named(method, iterations)
    time_limit = chosen.seconds if time_limit is None else time_limit
    require_time_limit(time_limit)
    file = OutputFile(output)
    loaded = load_project(project)
    if settings := fewest.settings_for(loaded.calendar, method, span, track, options):
        chosen = chosen.with_settings(settings)
    if scenario:
        loaded = replace(loaded, preferences=loaded.preferences.for_scenario(Scenario[scenario.name]))
    loaded = with_preset(loaded, aims, method)
    noted: set[str] = set()

    def note(text: str) -> None:
        if text not in noted:
            noted.add(text)
            say(f"note: {text}", aside=True)

    if scenario and method == DEFAULT_METHOD and not loaded.aims.tidiness:
        note("--scenario has no effect, since these aims give tidy sidings no weight.")
    ending = watch(
        chosen.run, loaded, seconds=time_limit, seed=seed, hear=note, is_empty=lambda o: is_unplanned(loaded, o.project)
    )
    file.save_found(loaded, ending.result.project if ending.result else None, cut_short=ending.cut_short)
    outcome = ending.result or Outcome(loaded)
    report, cost = check(outcome.project), breakdown_of(outcome.project, plan_to_resemble(loaded))
    for text in outcome.notes:
        note(text)
    if as_json:
        figures = {f.key: f.value if math.isfinite(f.value) else None for f in outcome.figures}
        work = {"seconds": round(ending.seconds, 3), "movements": report.figures.moves + report.figures.reversals}
        how = {"stopped": ending.stopped, "error": ending.error, "notes": outcome.notes, "figures": figures}
        print_json(report_keys(report) | work | how | {"costs": _cost_keys(cost)} | file.keys)
    elif file.written:
        if outcome.figures:
            rows = ((f.key.rpartition(".")[0].title(), f.title, f.text) for f in outcome.figures)
            first = 0 if any("." in f.key for f in outcome.figures) else 1
            print_table(("Step", "Figure", "Value")[first:], (row[first:] for row in rows))
        table = cost.table()
        print_table(table.header, table.rows, numbers=True)
        print_report(report)
        say(f"Wrote {file.written} after {ending.seconds:.1f} s")
    raise typer.Exit(file.status(report.valid))


def _cost_keys(cost: Breakdown) -> dict[str, dict[str, float]]:
    def keys(amount: float, weight: float) -> dict[str, float]:
        return {"amount": round(float(amount), 3), "weight": round(weight, 3), "points": round(amount * weight, 3)}

    return {aim.name.lower(): keys(cost.amounts[aim], cost.weights[aim]) for aim in cost.counted}
