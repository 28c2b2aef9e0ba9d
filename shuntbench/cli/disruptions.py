"""The commands that repair a plan after a disruption, and that test it against random delays."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from shuntbench.analysis.robustness.simulation import Lateness, Robustness, simulate_delays
from shuntbench.checking.change_wording import tell_change
from shuntbench.checking.checker import check
from shuntbench.cli.output import (
    NOT_DONE,
    AsJson,
    ProjectFile,
    print_json,
    print_table,
    require_time_limit,
    say,
    time_option,
)
from shuntbench.cli.output_file import OutputFile
from shuntbench.cli.projects import print_report, report_keys
from shuntbench.cli.watching import watch
from shuntbench.formats import disruption_texts
from shuntbench.formats.files import at
from shuntbench.formats.project.project_file import load_project
from shuntbench.model.clock import show_duration
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project
from shuntbench.model.wording import count, sentence
from shuntbench.routing.proposals import Proposals
from shuntbench.solvers.repair.disruptions import Cancellation, Disruption, PlatformChange, described
from shuntbench.solvers.repair.past import in_the_past
from shuntbench.solvers.repair.replanning import TIME_LIMIT, Repair, repairs_job

_USUAL = Lateness()
_SHOWN = 15


def _repeated(metavar: str, explanation: str) -> Any:
    return typer.Option(metavar=metavar, help=explanation, show_default=False)


def _read(flag: str, texts: list[str] | None, make: Callable[[str, str], Disruption]) -> Iterator[Disruption]:
    for text in texts or ():
        name, equals, value = text.rpartition("=")
        with at(f"{flag} {text}"):
            if not (name and equals):
                raise InputError("it needs a name, '=' and a value")
            yield make(name.strip(), value.strip())


def replan(
    project: ProjectFile,
    output: Annotated[Path, typer.Option("-o", "--output", help="The file to write.", show_default=False)],
    now: Annotated[str | None, typer.Option(metavar="TIME", help="What began before this stays as it is.")] = None,
    delay: Annotated[list[str] | None, _repeated("TRAIN=MINUTES", "A train is late.")] = None,
    cancel: Annotated[list[str] | None, _repeated("TRAIN", "A train does not run.")] = None,
    arrives_as: Annotated[list[str] | None, _repeated("TRAIN=A+B", "A train comes with other units.")] = None,
    departs_as: Annotated[list[str] | None, _repeated("TRAIN=A+B", "A train must leave with other units.")] = None,
    platform: Annotated[list[str] | None, _repeated("TRAIN=TRACK", "A train uses another platform.")] = None,
    close: Annotated[
        list[str] | None, _repeated("TRACK=FROM..TO", "A track or switch is closed; without a day, next after --now.")
    ] = None,
    accept: Annotated[int, typer.Option(metavar="N", min=1, help="Which of the repairs to write.")] = 1,
    time_limit: Annotated[float, typer.Option(metavar="S", help="Seconds for the search.")] = TIME_LIMIT,
    as_json: AsJson = False,
) -> None:
    """Repair the plan with as little change as possible. Exits with 1 if conflicts or open tasks are left."""
    require_time_limit(time_limit)
    file = OutputFile(output)
    loaded = load_project(project)
    moment = time_option(loaded, "--now", now)
    since = disruption_texts.counted_from(loaded.timetable, moment)
    disruptions = [
        *_read("--delay", delay, disruption_texts.delay),
        *map(Cancellation, cancel or ()),
        *_read("--arrives-as", arrives_as, disruption_texts.recomposition),
        *_read("--departs-as", departs_as, partial(disruption_texts.recomposition, departing=True)),
        *_read("--platform", platform, PlatformChange),
        *_read("--close", close, partial(disruption_texts.closure, now=since, calendar=loaded.calendar)),
    ]
    past = in_the_past(loaded, disruptions, moment)
    for one in disruptions:
        say(f"note: {past[one]}" if one in past else f"Replanning: {described(loaded, one)}", aside=True)
    ending = watch(repairs_job, loaded, disruptions, moment, seconds=time_limit, is_empty=_repairs_nothing)
    how: dict[str, Any] = {"seconds": round(ending.seconds, 3), "stopped": ending.stopped, "error": ending.error}
    how |= {"disruptions": [described(loaded, one) for one in disruptions], "past": list(past.values())}
    if ending.result is None:
        file.save_found(loaded, None, cut_short=True)
        if as_json:
            print_json({"valid": False, "alternatives": [], "reason": "no repair was found"} | how | file.keys)
        raise typer.Exit(NOT_DONE)
    repairs = ending.result.alternatives
    if accept > len(repairs):
        raise InputError(f"--accept {accept}: the search found {count(len(repairs), 'repair')}")
    chosen = repairs[accept - 1]
    file.save_found(loaded, chosen.project, cut_short=ending.cut_short)
    report = check(chosen.project)
    for note in chosen.notes:
        say(f"note: {note}", aside=True)
    if as_json:
        work = {"movements": report.figures.moves + report.figures.reversals, "reason": ending.result.reason}
        listed = [_repair_keys(loaded, repair) for repair in repairs]
        print_json(report_keys(report) | work | how | listed[accept - 1] | {"alternatives": listed} | file.keys)
    else:
        for number, repair in enumerate(repairs, 1):
            say(f"Repair {number}: {count(repair.changed_moves, 'move')} changed" + ", written" * (number == accept))
            if repair.changes:
                rows = (list(change.values()) for change in _changes(loaded, repair))
                print_table(("Change", "Train", "Before", "After"), rows)
            say("")
        print_report(report)
        say(f"Wrote {file.written} after {ending.seconds:.1f} s")
    raise typer.Exit(file.status(report.valid))


def _repairs_nothing(found: Proposals[Repair]) -> bool:
    return not any(repair.changes or repair.complete for repair in found.alternatives)


def _changes(before: Project, repair: Repair) -> list[dict[str, str]]:
    told = (tell_change(before, repair.project, change) for change in repair.changes)
    return [{"change": t.what, "train": t.train, "before": t.before, "after": t.after} for t in told]


def _repair_keys(before: Project, repair: Repair) -> dict[str, Any]:
    verdict = {"changed_moves": repair.changed_moves, "complete": repair.complete, "notes": repair.notes}
    return verdict | {"changes": _changes(before, repair)}


def robustness(
    project: ProjectFile,
    share: Annotated[float, typer.Option(metavar="%", help="How many arrivals are late.")] = 100 * _USUAL.share,
    mean: Annotated[float, typer.Option(metavar="MINUTES", help="The mean delay of those.")] = _USUAL.mean / 60,
    tolerance: Annotated[int, typer.Option(metavar="S", help="A departure is late beyond this.")] = _USUAL.tolerance,
    days: Annotated[int, typer.Option(metavar="N", help="How often the plan is run.")] = _USUAL.days,
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed gives the same delays.")] = _USUAL.seed,
    as_json: AsJson = False,
) -> None:
    """Simulate late arrivals: the chance that each departure leaves late, and the tightest moves."""
    lateness, loaded = Lateness(share / 100, 60 * mean, tolerance, days, seed), load_project(project)
    found, valid = simulate_delays(loaded, lateness), check(loaded).valid
    if as_json:
        print_json(_robustness_keys(loaded, found) | {"valid": valid})
    else:
        _print_robustness(loaded, found)
    raise typer.Exit(0 if valid else NOT_DONE)


def _robustness_keys(project: Project, found: Robustness) -> dict[str, Any]:
    departures = [
        {"train": risk.departure.train, "time": risk.departure.time, "chance_late": risk.chance}
        | {"without_shunting": risk.without_shunting, "mean_delay_s": round(risk.mean_delay, 1)}
        for risk in found.risks
    ]
    moves = [
        {"train": project.train_name(t.move.units), "from": t.move.track, "to": t.move.destination}
        | {"start": t.move.start, "slack_s": t.slack, "departure": t.departure, "chance": t.chance}
        for t in found.tightest
    ]
    totals = {"late_per_day": round(found.late, 3), "unplanned": found.unplanned, "days": found.days}
    return {"departures": departures, "tightest_moves": moves, **totals, "seconds": round(found.seconds, 3)}


def _print_robustness(project: Project, found: Robustness) -> None:
    risks = [
        (project.show_time(r.departure.time), r.departure.train, f"{r.chance:.1%}", f"{r.without_shunting:.1%}")
        for r in found.risks[:_SHOWN]
        if r.chance
    ]
    if risks:
        print_table(("Time", "Departure", "Late", "Without shunting"), risks)
    moves = [
        (
            project.show_time(t.move.start),
            f"{project.train_name(t.move.units)} from {t.move.track} to {t.move.destination}",
            *(show_duration(t.slack), t.departure, f"{t.chance:.1%}"),
        )
        for t in found.tightest
    ]
    if moves:
        print_table(("Time", "Tightest move", "Slack", "Holds up", "Chance"), moves)
    say(sentence(found.summary))
