"""What an imported project has that is allowed, but most likely a slip."""

from collections.abc import Collection, Iterator

from shuntbench.model.calendar import WEEK
from shuntbench.model.project import Project
from shuntbench.model.repeating import calls_of
from shuntbench.model.trains import Call, number_of
from shuntbench.model.wording import some


def remarks_on(project: Project, tables: Collection[str]) -> Iterator[str]:
    """For the `tables` that have been imported."""
    station, timetable = project.station, project.timetable
    for name in dict.fromkeys(need.service for unit in timetable.units.values() for need in unit.needs):
        if name not in station.services:
            yield f"no track offers '{name}', which trains need"
    for facility in station.facilities if "station" in tables and not project.calendar else ():
        if any(len(hours.days.weekdays) < WEEK or hours.days.exceptions for hours in facility.hours_by_day):
            yield f"the hours of '{facility.name}' go by days, but the project has no first day, so all of them hold"
    if "timetable" in tables and (alone := _without_partner(project)):
        yield f"not coupled, since the other train has another line, platform or time: {some(alone)}"
    known = {*station.services, *(rule.service for rule in timetable.service_rules)}
    done = (one.service for unit in timetable.numbered_units for one in unit.last_done if "units" in tables)
    for name in dict.fromkeys(name for name in done if name not in known):
        yield f"'{name}' is listed as last done, but there is no such service"


def _without_partner(project: Project) -> list[str]:
    """The numbers that name a train to be coupled to, and neither arrive nor leave with one."""
    coupled = {portion.train for train in project.timetable.calling for portion in train.portions}
    rows = (call.trains for call in calls_of(project.whole_timetable.calling) if _names_partner(call))
    return list(dict.fromkeys(number_of(own[0]) for own in rows if coupled.isdisjoint(t.train for t in own)))


def _names_partner(call: Call) -> bool:
    return any(train and train.coupled_to for train in (call.arrival, call.departure))
