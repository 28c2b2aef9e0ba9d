"""The rules for numbered units: each leaves before it comes again, and leaves as it is ordered to."""

from collections.abc import Iterator
from typing import NamedTuple

from shuntbench.checking.findings import ConflictKind
from shuntbench.checking.log import Log
from shuntbench.model.fleet import NumberedUnit
from shuntbench.model.in_effect import departure_called
from shuntbench.model.project import Project
from shuntbench.model.unit_visits import visit_before, visits_of


class UnitFault(NamedTuple):
    """What is wrong with a row of the table of units: with its visits, or with an order."""

    text: str
    track: str
    time: int
    of_order: bool


def check_numbered_units(log: Log) -> None:
    project, timetable = log.project, log.project.timetable
    visits = visits_of(timetable)
    for unit, again in visits.returns.items():
        departure = timetable.departure.get(project.departure_of.get(unit, ""))
        if departure and departure.leaves and departure.time >= again.time:
            until = f"until it leaves as {departure.train} at {project.show_time(departure.time)}"
        elif (departure and not departure.leaves) or unit in project.plan.kept:
            until = "to the end"
        else:
            continue
        message = (
            f"unit {visits.number[unit]} comes again with {again.train} at {project.show_time(again.time)}, "
            f"but is planned to stay {until}"
        )
        log.add(ConflictKind.UNIT_NUMBER, [(unit,)], again.track, (again.time, again.time), message)
    for numbered in timetable.numbered_units:
        for text, track, time, _ in faults_of_unit(project, numbered):
            log.add(ConflictKind.UNIT_NUMBER, [], track, (time, time), text)


def faults_of_unit(project: Project, numbered: NumberedUnit) -> Iterator[UnitFault]:
    timetable, name = project.timetable, f"unit {numbered.number}"
    visits = visits_of(timetable)
    for unit in dict.fromkeys((*numbered.visits, *visits.ids.get(numbered.number, ()))):
        if not (source := timetable.source_of.get(unit)):
            yield UnitFault(f"{name} is to come as {unit}, which no train brings", "", timetable.start, False)
            continue
        place, subtype = (source.track, timetable.time_of(source)), timetable.units[unit].subtype
        if visits.number[unit] != numbered.number:
            yield UnitFault(
                f"{name} is to come with {source.train}, in the place of {visits.number[unit]}", *place, False
            )
        elif subtype != numbered.subtype:
            yield UnitFault(
                f"{name} is of subtype {numbered.subtype}, but comes with {source.train} as {subtype}", *place, False
            )
    for train in numbered.departures:
        if why := _why_not_ordered(project, numbered, train):
            departure = departure_called(timetable, train)
            place = (departure.track, departure.time) if departure else ("", timetable.start)
            yield UnitFault(f"{name} cannot leave as {train} as it is ordered to: {why}", *place, True)


def _why_not_ordered(project: Project, numbered: NumberedUnit, train: str) -> str | None:
    timetable = project.timetable
    if not (departure := departure_called(timetable, train)):
        return "there is no such departure"
    if not (unit := visit_before(timetable, numbered.number, departure.time)):
        return f"no train brings it before {project.show_time(departure.time)}"
    if unit in departure.fixed:
        return None
    if other := timetable.fixed_units.get(unit):
        return f"it leaves as {other}"
    return f"that train has no free place of subtype {timetable.units[unit].subtype}"
