"""The work list: a plan as plain JSON for other programs."""

from pathlib import Path
from typing import Any

from shuntbench.checking.checker import check
from shuntbench.checking.roster import roster_of
from shuntbench.formats.files import show_json, write_text
from shuntbench.model.plan import Activity, Move, Service, Split, Step, Units
from shuntbench.model.project import Project
from shuntbench.model.runs import Run, runs_of
from shuntbench.model.trains import number_of
from shuntbench.model.unit_visits import visits_of

Event = dict[str, Any]


def work_list(project: Project) -> dict[str, Any]:
    """Every arrival and activity, and the departures that are made, in order of time."""
    report, runs, timetable = check(project), runs_of(project), project.timetable
    # Like units may stand in another order than they were matched in, so the replay has the last word.
    leaving = {(frozenset(s.units), s.end): s.units for s in report.occupancy.all_stands() if s.exit}
    timed = [(run.event.time, _run("arrive", run, run.units(project))) for run in runs.arrivals.values()]
    for train, run in runs.departures.items():
        if train in report.departed and run.side:
            units = run.units(project)
            timed.append((run.event.time, _run("depart", run, leaving.get((frozenset(units), run.event.time), units))))
    timed += [(run.event.time, _run("pass", run, ())) for run in runs.passing]
    people: dict[Activity, Event] = {t: {"person": d.person.name} for d in roster_of(project).duties for t in d.tasks}
    timed += [(activity.start, _activity(activity) | people.get(activity, {})) for activity in project.plan.activities]
    stock = [{"kind": "stock", "track": s.track, "units": [unit.id for unit in s.units]} for s in timetable.stock]
    calendar, numbers = project.calendar, visits_of(timetable).number
    dates = {"first_day": str(calendar.first_day), "time_zone": calendar.zone or None} if calendar else {}
    return {
        **dates,
        **({"unit_numbers": numbers} if numbers else {}),
        "units": {unit.id: unit.subtype for unit in timetable.units.values()},
        "events": stock + [event for _, event in sorted(timed, key=lambda item: item[0])],
    }


def save_work_list(project: Project, path: str | Path) -> None:
    """Write the work list atomically. Raises InputError if that fails."""
    write_text(Path(path), show_json(work_list(project), levels=2) + "\n")


def _route(steps: tuple[Step, ...]) -> list[Event]:
    return [step._asdict() for step in steps]


def _run(kind: str, run: Run, units: Units) -> Event:
    event = {"kind": kind, "train": number_of(run.event), "track": run.event.track, "time": run.event.time}
    what = {"length_m": run.profile.length} if kind == "pass" else {"units": list(units)}
    return event | what | ({"route": _route(run.steps)} if run.steps else {})


def _activity(activity: Activity) -> Event:
    times = {"start": activity.start, "end": activity.end}
    if isinstance(activity, Move):
        return {"kind": "move", "units": list(activity.units), **times, "route": _route(activity.steps)}
    if isinstance(activity, Service):
        what = {"kind": "service", "service": activity.service, "track": activity.track}
        return {**what, **times, "units": list(activity.units)}
    kind = "split" if isinstance(activity, Split) else "couple"
    return {"kind": kind, "track": activity.track, **times, "parts": [list(part) for part in activity.parts]}
