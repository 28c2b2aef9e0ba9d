"""Making a move, service, split or coupling earlier or later."""

from dataclasses import replace

from shuntbench.editing.course import course_of, planned
from shuntbench.editing.edit import Edit, edit_of
from shuntbench.editing.standing import alighted
from shuntbench.editing.trips import TimeChoice, UnroutedMove
from shuntbench.model.clock import DAY
from shuntbench.model.plan import Activity, Move, Service, Split
from shuntbench.model.project import Project
from shuntbench.model.reservations import entry_after
from shuntbench.model.runs import runs_of
from shuntbench.model.timing import Entry, least_stay
from shuntbench.stays.goals import departing


def slack(project: Project, activity: Activity) -> tuple[int, int]:
    """The first and last start that keep the train's steps in order. A move pushes the work after it along."""
    timetable, own = project.timetable, project.plan.of_units(activity.units)
    at = own.index(activity)
    first = max([timetable.time_of(timetable.source_of[u]) for u in activity.units] + [a.end for a in own[:at]])
    if not isinstance(activity, Service):
        first = max(first, alighted(project, activity.units))
    departures = project.departures_of(activity.units)
    end = min([d.time for d in departures], default=timetable.end + DAY)
    prepared_from = min([departing(project, d).by for d in departures], default=end)
    busy = activity.end - activity.start
    for later in own[at + 1 :]:
        if isinstance(later, Move) or not isinstance(activity, Move):
            end = later.start
            break
        busy += later.end - later.start
    latest = prepared_from - busy
    if isinstance(activity, Move):
        before, after = _least_stands(project, activity, own[:at], own[at + 1 :])
        first, busy = max(first, before), max(busy, activity.end - activity.start + after)
    return min(first, activity.start), max(min(end - busy, latest), activity.start)


def _least_stands(project: Project, move: Move, before: list[Activity], after: list[Activity]) -> tuple[int, int]:
    """When the train has stood long enough to make this move, and how long it must stand after it."""
    station, rules, profile, runs = project.station, project.rules, project.profile(move.units), runs_of(project)

    entries = [entry_after(station, a) for a in before if isinstance(a, Move)]
    arrivals = (runs.arrivals.get(project.timetable.source_of[unit].train) for unit in move.units)
    entries += [Entry(run.side, run.event.time, False) for run in arrivals if run]
    entry = max(entries, key=lambda entry: entry.time, default=Entry(None, 0, False))
    ready = entry.time + least_stay(rules, profile, entry, station.side(move.track, move.route[1]), True)
    exits = [(station.side(a.track, a.route[1]), True) for a in after if isinstance(a, Move)]
    leaving = [(runs.departures[d.train].side, False) for d in project.departures_of(move.units)]
    side, shunted = next(iter([*exits, *leaving]), (None, False))
    return ready, least_stay(rules, profile, entry_after(station, move), side, shunted)


def snapped(project: Project, activity: Activity, wanted: float) -> int:
    """The whole minute nearest to `wanted` at which the activity can start; its own start if there is none."""
    first, last = slack(project, activity)
    first, last = -(-first // 60), last // 60
    return min(max(round(wanted / 60), first), last) * 60 if first <= last else activity.start


def shift(project: Project, activity: Activity, start: int) -> Edit:
    """A move keeps its route if that is free then, and otherwise takes the best one that is."""
    if isinstance(activity, Move):
        old = course_of(project.plan, activity.units)
        trip = replace(UnroutedMove.instead_of(activity, TimeChoice.EXACT), start=start)
        plan = planned(project, old, [trip if a == activity else a for a in old])
    else:
        moved = replace(activity, start=start, end=start + activity.end - activity.start)
        plan = project.plan.with_activities(moved if a == activity else a for a in project.plan.activities)
    title = f"Start {called(project, activity)} at {project.show_time(start)}"
    return edit_of(project, plan, title, activity.units)


def called(project: Project, activity: Activity) -> str:
    name = project.train_name(activity.units)
    if isinstance(activity, Move):
        return f"the move of {name} to {activity.destination}"
    if isinstance(activity, Service):
        return f"'{activity.service}' for {name}"
    return f"the {'split' if isinstance(activity, Split) else 'coupling'} of {name}"
