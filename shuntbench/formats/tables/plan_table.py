"""The plan as a table: a row for each activity in order of time, and for each unit's departure and pin."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from shuntbench.checking.roster import roster_of
from shuntbench.formats.tables.reading.dating import TableDates
from shuntbench.formats.tables.reading.finding import read_rows
from shuntbench.formats.tables.reading.layouts import PLAN
from shuntbench.formats.tables.reading.rows import require_sound, until_too_many_problems
from shuntbench.formats.tables.reading.source import Source, as_source
from shuntbench.formats.tables.table import Row, joined, one_of, separated, whole_number
from shuntbench.formats.tables.values import read_dated_time
from shuntbench.model.assignments import Task, assigning
from shuntbench.model.calendar import Calendar
from shuntbench.model.clock import FOREVER
from shuntbench.model.errors import InputError
from shuntbench.model.plan import Activity, Coupling, Match, Move, Plan, Service, Split, Step, Units
from shuntbench.model.project import Project

Cells = dict[str, str]
_ACTIVITIES = {Move: "move", Split: "split", Coupling: "couple", Service: "service"}
_LEAVE, _KEEP, _PIN = "leave", "keep", "pin"
_KIND = one_of({kind: kind for kind in (*_ACTIVITIES.values(), _LEAVE, _KEEP, _PIN)})
_UNITS = separated("+")


def plan_cells(project: Project) -> list[Cells]:
    people: dict[Activity, str] = {task: duty.person.name for duty in roster_of(project).duties for task in duty.tasks}
    timed = [(a.start, _activity_cells(project, a) | {"person": people.get(a, "")}) for a in project.plan.activities]
    return [cells for _, cells in sorted([*timed, *_decisions(project)], key=lambda pair: pair[0])]


def _about(project: Project, activity: str, units: Units) -> Cells:
    return {"activity": activity, "train": project.train_name(units), "units": joined("+", units)}


def _activity_cells(project: Project, activity: Activity) -> Cells:
    cells = _about(project, _ACTIVITIES[type(activity)], activity.units)
    cells |= {
        "start": project.calendar.show_in_full(activity.start),
        "end": project.calendar.show_in_full(activity.end),
        "track": activity.track,
    }
    if isinstance(activity, Move):
        turns = (activity.route[place] for place in project.station.reversals(activity.route))
        steps = (f"{s.element} {s.enter - activity.start} {s.leave - activity.start}" for s in activity.steps)
        return cells | {"to": activity.destination, "reverses_on": joined("|", turns), "route": joined("|", steps)}
    if isinstance(activity, Service):
        return cells | {"service": activity.service}
    return cells | {"units": joined("|", (joined("+", part) for part in activity.parts))}


def _decisions(project: Project) -> Iterator[tuple[int, Cells]]:
    for match in project.plan.matches:
        train = project.timetable.departure[match.departure]
        cells = {"start": project.calendar.show_in_full(train.time), "track": train.track, "leaves_as": train.train}
        yield train.time, _about(project, _LEAVE, (match.unit,)) | cells | {"place": str(match.place + 1)}
    for kind, units in ((_KEEP, project.plan.kept), (_PIN, project.plan.pinned)):
        yield from ((FOREVER, _about(project, kind, (unit,))) for unit in units)


def read_plan_table(path: Path | Source, calendar: Calendar, notes: list[str]) -> Plan:
    """Whether its names exist is left to `refitted`, which puts aside what does not fit."""
    rows = read_rows(as_source(path), PLAN, notes, TableDates(calendar) if calendar else None)
    activities, matches, people = [], [], dict[Task, str | None]()
    listed: dict[str, list[str]] = {_KEEP: [], _PIN: []}
    for row in until_too_many_problems(rows):
        kind = row.attempt("activity", _KIND)
        if kind in listed:
            listed[kind] += row.attempt("units", _UNITS) or ()
        elif kind == _LEAVE:
            units, train = row.attempt("units", _UNITS) or (), row.attempt("leaves_as", str) or ""
            first = (row.attempt("place", whole_number) or 0) - 1
            matches += [Match(unit, train, place) for place, unit in enumerate(units, first)]
        elif kind:
            with row.at():
                if activity := _activity(row, kind, partial(read_dated_time, calendar)):
                    activities.append(activity)
                    if row.has("person"):
                        people[activity] = row.cells["person"]
    require_sound(rows)
    plan = replace(Plan(), kept=tuple(dict.fromkeys(listed[_KEEP]))).pinning(listed[_PIN])
    return assigning(plan.adding(activities, matches), people)


def _activity(row: Row, kind: str, read_time: Callable[[str], int]) -> Activity | None:
    start, end = row.attempt("start", read_time) or 0, row.attempt("end", read_time) or 0
    track = row.attempt("track", str) or ""
    if kind in ("split", "couple"):
        parts = row.attempt("units", lambda text: tuple(map(_UNITS, separated("|")(text)))) or ()
        return None if row.faults else (Split if kind == "split" else Coupling)(track, start, end, parts)
    units = row.attempt("units", _UNITS) or ()
    if kind == "service":
        service = row.attempt("service", str) or ""
        return None if row.faults else Service(service, track, start, end, units)
    steps = row.attempt("route", lambda text: tuple(_step(item, start) for item in separated("|")(text))) or ()
    if row.faults:
        return None
    move = Move(units, steps)
    if (move.start, move.end, move.track, move.destination) != (
        start,
        end,
        track,
        row.cells.get("to") or move.destination,
    ):
        raise InputError("the times or tracks differ from those of the route; shift start and end alike")
    return move


def _step(text: str, start: int) -> Step:
    element, *times = text.rsplit(" ", 2)
    if len(times) != 2 or not all(0 <= whole_number(time) < FOREVER for time in times):
        raise InputError(f"'{text}' is not an element with the seconds at which it is entered and left")
    return Step(element, start + whole_number(times[0]), start + whole_number(times[1]))
