"""One train's stay, step by step."""

from typing import NamedTuple

from shuntbench.checking.checker import check
from shuntbench.checking.occupancy import Stand
from shuntbench.editing.standing import ready_time, stands_of
from shuntbench.model.clock import FOREVER, show_duration
from shuntbench.model.plan import Activity, Move, Service, Split, Units
from shuntbench.model.project import Project
from shuntbench.model.trains import Arrival
from shuntbench.model.unit_visits import visits_of
from shuntbench.model.wording import listing, metres

_WORTH_A_LINE = 60


class ItineraryLine(NamedTuple):
    """One step or stand of a train.

    `what` is done on `track` from `start`. A line for an arrival or a departure has no `subject`.
    """

    start: int
    end: int
    track: str
    what: str
    details: str
    subject: Activity | Stand | None = None


def itinerary(project: Project, units: Units) -> list[ItineraryLine]:
    """With the other visits of the units that have a number."""
    visits = visits_of(project.timetable)
    others = (
        other for unit in units for other in visits.ids.get(visits.number.get(unit, ""), ()) if other not in units
    )
    lines = [*_visit(project, units), *(line for other in others for line in _visit(project, (other,)))]
    return sorted(dict.fromkeys(lines), key=lambda line: line.start)


def _visit(project: Project, units: Units) -> list[ItineraryLine]:
    report, timetable, name = check(project), project.timetable, project.train_name
    lines = []
    for source in dict.fromkeys(timetable.source_of[unit] for unit in units):
        time, line = timetable.time_of(source), source.line if isinstance(source, Arrival) else None
        what = f"{source.train} {'arrives' if isinstance(source, Arrival) else 'stands'} on {source.track}"
        facts = ["+".join(unit.subtype for unit in source.units)] + [f"from {line}"] * bool(line)
        if due := dict.fromkeys(need.service for unit in source.units if unit.id in units for need in unit.needs):
            facts.append(f"{listing(due)} due")
        lines.append(ItineraryLine(time, time, source.track, what, ", ".join(facts)))
    own = project.plan.of_units(units)
    lines += [_line(project, activity) for activity in own]
    for stand in stands_of(project, units):
        start = ready_time(project, stand)
        start = max([start, *(a.end for a in own if isinstance(a, Service) and a.start == start)])
        task = report.task_of(stand.units) if stand.open else None
        if task or stand.end - start >= _WORTH_A_LINE:
            length = "to the end" if stand.end >= FOREVER else show_duration(stand.end - start)
            who = f"{name(stand.units)}, " * (set(stand.units) != set(units))
            details = f"{who}still to be planned: {task.message}" if task else who + length
            lines.append(ItineraryLine(start, stand.end, stand.track, f"Stands on {stand.track}", details, stand))
    for departure in dict.fromkeys(project.departures_of(units)):
        verb = "Leaves" if departure.leaves else "Stands ready"
        what = f"{verb if departure.train in report.departed else 'Is due'} as {departure.train}"
        details = f"{'+'.join(departure.subtypes)}, on {departure.track}" + f", to {departure.line}" * bool(
            departure.line
        )
        lines.append(ItineraryLine(departure.time, departure.time, departure.track, what, details))
    return lines


def _line(project: Project, activity: Activity) -> ItineraryLine:
    details = [show_duration(activity.end - activity.start)]
    if isinstance(activity, Move):
        what, route = f"Moves {activity.track} → {activity.destination}", activity.route
        turns = [route[i] for i in project.station.reversals(route)]
        details += [metres(project.station.distance(route, project.length(activity.units)))]
        details += [f"reverses on {listing(turns)}"] * bool(turns)
    elif isinstance(activity, Service):
        what = f"Gets '{activity.service}' on {activity.track}"
    else:
        split = isinstance(activity, Split)
        what = f"Is {'split' if split else 'coupled'} on {activity.track}"
        details += [f"{'into' if split else 'from'} {listing(map(project.train_name, activity.parts))}"]
    return ItineraryLine(activity.start, activity.end, activity.track, what, ", ".join(details), activity)
