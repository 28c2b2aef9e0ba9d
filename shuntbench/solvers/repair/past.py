"""Names the disruptions that are over before a repair could begin. Most likely the wrong day or train was meant."""

from collections.abc import Sequence

from shuntbench.model.project import Project
from shuntbench.model.timetable import Closure, Timetable
from shuntbench.model.trains import Arrival
from shuntbench.solvers.repair.disruptions import Delay, Disruption, call_of, described, disrupted_timetable

_APPROACH = 900
"""A train takes its route in for less than this before its time, so a closure that ends by then may still matter."""


def day_start(timetable: Timetable) -> int:
    """Before this, no train is in the station or on its way in."""
    times = [arrival.time - _APPROACH for arrival in timetable.arrivals] + [d.time for d in timetable.departures]
    return min(times + [timetable.start] * bool(timetable.stock), default=0)


def in_the_past(project: Project, disruptions: Sequence[Disruption], now: int | None) -> dict[Disruption, str]:
    """Each such disruption, with the words for it."""
    after = disrupted_timetable(project, disruptions)
    causes = {disruption: _cause(project, after, disruption, now) for disruption in disruptions}
    return {disruption: f"{described(project, disruption)}, {why}" for disruption, why in causes.items() if why}


def _cause(project: Project, after: Timetable, disruption: Disruption, now: int | None) -> str:
    past = "" if now is None else f"which is in the past at {project.show_time(now)}"
    if isinstance(disruption, Closure):
        if now is not None and disruption.end <= now:
            return past
        return "which is over before the first train comes" if disruption.end <= day_start(after) else ""
    if now is None:
        return ""
    arrival, departure = call_of(project.timetable, disruption)
    if departure:
        leaves = max(departure.time, after.departure.get(departure.train, departure).time)
        return f"{past}: it was to leave at {project.show_time(leaves)}" if leaves < now else ""
    if arrival is None:
        return ""
    comes = next((other.time for other in after.arrivals if other.train == arrival.train), arrival.time)
    if max(arrival.time, comes) >= now:
        return ""
    if (left := _last_departure(project, arrival)) is not None and left < now:
        return f"{past}: its units were to leave by {project.show_time(left)}"
    # The train is still in the station, so all but a delay that its steps have absorbed bears on what is to come.
    steps = project.plan.of_units([unit.id for unit in arrival.units])
    absorbed = isinstance(disruption, Delay) and all(step.start >= comes for step in steps)
    return f"{past}: it arrived at {project.show_time(comes)}" if absorbed else ""


def _last_departure(project: Project, arrival: Arrival) -> int | None:
    """None if one of its units stays."""
    departures = project.departures_of(unit.id for unit in arrival.units)
    return max(departure.time for departure in departures) if len(departures) == len(arrival.units) else None
