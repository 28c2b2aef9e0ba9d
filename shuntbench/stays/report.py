"""Proposals in the planner's words, for the window and the command line alike."""

from shuntbench.model.clock import show_duration
from shuntbench.model.plan import Activity, Coupling, Move, Service, Split
from shuntbench.model.project import Project
from shuntbench.model.wording import count, listing, metres
from shuntbench.stays.routes import Route
from shuntbench.stays.stay import Stay


def tell_activity(project: Project, activity: Activity) -> str:
    name = project.train_name
    if isinstance(activity, Move):
        turns = [activity.route[i] for i in project.station.reversals(activity.route)]
        what = f"moves from {activity.track} to {activity.destination}" + f", reversing on {listing(turns)}" * bool(
            turns
        )
    elif isinstance(activity, Service):
        what = f"gets '{activity.service}' on {activity.track}"
    else:
        verb = "split into" if isinstance(activity, Split) else "coupled from"
        what = f"is {verb} {listing(map(name, activity.parts))} on {activity.track}"
    return f"{project.show_time(activity.start)} – {project.show_time(activity.end)}  {name(activity.units)} {what}"


def tell_outcome(project: Project, stay: Stay) -> str:
    """The departure that the train makes, and the splits and couplings that this needs."""
    timetable, name = project.timetable, project.train_name
    if stay.departure is None:
        clauses = ["Stays in the yard"]
    else:
        departure = timetable.departure[stay.departure]
        verb = "leaves as" if departure.leaves else "stands ready as"
        clauses = [f"{name(stay.units)} {verb} {departure.train} at {project.show_time(departure.time)}"]
    for activity in stay.activities:
        if isinstance(activity, Split):
            clauses.append(f"{name(activity.units)} is split on {activity.track}")
        elif isinstance(activity, Coupling):
            others = [name(part) for part in activity.parts if stay.units[0] not in part]
            mine = len(others) < len(activity.parts)
            clauses.append(
                f"couples with {listing(others)} on {activity.track}"
                if mine
                else f"{listing(others)} couple on {activity.track}"
            )
    if also := [train for train in stay.departures if train != stay.departure]:
        clauses.append(f"also makes {listing(also)}")
    return "; ".join(clauses)


def tell_course(project: Project, stay: Stay) -> str:
    """When it is served, and when it changes track."""
    services = [a for a in stay.activities if isinstance(a, Service) and stay.units[0] in a.units]
    clauses = [
        f"{s.service} {project.calendar.show_span((s.start, s.end), seconds=False)} on {s.track}" for s in services
    ]
    times = [project.show_time(move.start) for move in stay.own_moves]
    later = f", later {', '.join(times[1:])}" * (len(times) > 1)
    clauses.append(f"moves {times[0]}{later}" if times else "needs no move")
    clauses += [f"shares {listing(stay.shared_platforms)} with timetabled trains"] * bool(stay.shared_platforms)
    return " · ".join(clauses)


def tell_figures(stay: Stay) -> str:
    figures = stay.figures
    if not figures.moves:
        return ""
    first = f" (first {metres(stay.first_distance)})" * (figures.moves > 1 and bool(stay.own_moves))
    driver = f"driver {show_duration(figures.driver_time)}"
    return f"{metres(figures.distance)}{first} · {count(figures.reversals, 'reversal')} · {driver}"


def tell_drawback(stay: Stay) -> str:
    if stay.replans:
        return f"Plans {listing(stay.replans)} anew to make room"
    return stranding(stay).capitalize() * stay.strands


def stranding(stay: Stay) -> str:
    other = ", or a unit that comes again without a departure" * stay.has_returning_units
    return f"leaves another departure without a unit{other}"


def tell_route(route: Route) -> str:
    return f"Reverses on {', then '.join(route.reverses_on)}" if route.reverses_on else "No reversal"
