"""A plan as the list of what happens, without the trains that only call."""

from collections.abc import Iterator
from typing import NamedTuple

from shuntbench.checking.checker import Report
from shuntbench.model.plan import Activity, Move, Service, Split, Units
from shuntbench.solvers.fewest_movements.settings import Area


class EventRow(NamedTuple):
    """It begins at `time`, and the diagram shows it best at `moment`."""

    time: int
    moment: int
    text: str
    track: str
    units: Units
    step: Activity | None = None


def event_rows(report: Report, area: Area | None = None) -> list[EventRow]:
    found = [*_timetabled(report), *(_of_step(report, step) for step in report.project.plan.activities)]
    if area:
        found = [one for one in found if area.start <= one.time <= area.end]
        units = {unit for one in found if _touches(one, area) for unit in one.units}
        found = [one for one in found if _touches(one, area) or not units.isdisjoint(one.units)]
    return sorted(found, key=lambda one: one.time)


def _touches(one: EventRow, area: Area) -> bool:
    return one.track in area.tracks or (one.step is not None and one.step.track in area.tracks)


def _timetabled(report: Report) -> Iterator[EventRow]:
    project = report.project
    worked = {unit for step in project.plan.activities for unit in step.units}
    worked.update(unit for unit in project.timetable.units if unit not in project.timetable.fixed_units)
    for arrival in project.timetable.arrivals:
        if not worked.isdisjoint(units := tuple(unit.id for unit in arrival.units)):
            text = f"{arrival.train} arrives on {arrival.track} as {'+'.join(project.composition(units))}"
            yield EventRow(arrival.time, arrival.time, text, arrival.track, units)
    for d in project.timetable.departures:
        units, made = tuple(unit for unit in project.matching[d.train] if unit), d.train in report.departed
        if not made or not worked.isdisjoint(units):
            what = "lacks its units on" if not made else "departs from" if d.leaves else "stands ready on"
            yield EventRow(d.time, d.time - 1, f"{d.train} {what} {d.track} as {'+'.join(d.subtypes)}", d.track, units)


def _of_step(report: Report, step: Activity) -> EventRow:
    project, track = report.project, step.track
    if isinstance(step, Move):
        turns, track = [step.route[i] for i in project.station.reversals(step.route)], step.destination
        what = " → ".join((step.track, *turns, track))
        what = f"moves {what}" + f" ({len(turns) + 1} movements)" * bool(turns)
    elif isinstance(step, Service):
        what = f"gets '{step.service}' on {track}"
    else:
        what = f"is {'split' if isinstance(step, Split) else 'coupled'} on {track}"
    moment = (step.start + step.end) // 2 if isinstance(step, Move) else step.start
    return EventRow(step.start, moment, f"{project.train_name(step.units)} {what}", track, step.units, step)
