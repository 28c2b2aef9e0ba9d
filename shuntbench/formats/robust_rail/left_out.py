"""What a project has that Robust-Rail's files cannot hold."""

from collections.abc import Iterator

from shuntbench.model.opening_hours import Spans, opening_hours
from shuntbench.model.project import Project
from shuntbench.model.station import Facility
from shuntbench.model.unit_visits import visits_of
from shuntbench.model.wording import count, listing


def hours_in_use(project: Project, facility: Facility) -> Spans:
    """The openings between the start and the end of the timetable and the plan. A location holds one."""
    every = opening_hours(project.calendar, facility)
    end = max([project.timetable.end, *(activity.end for activity in project.plan.activities)])
    return tuple(span for span in every if span[1] >= project.timetable.start and span[0] <= end) or every[:1]


def left_out(project: Project) -> Iterator[str]:
    """Notes for a location and a scenario that are written with the plan."""
    timetable, station = project.timetable, project.station
    if project.calendar:
        yield f"the dates are not written; times are seconds from 00:00 on {project.calendar.date_name(0, year=True)}"
    if timetable.closures:
        yield "the closures are not written"
    for facility in station.facilities:
        if len(hours := hours_in_use(project, facility)) > 1:
            span = project.calendar.show_span((hours[0][0], hours[-1][1]))
            yield f"'{facility.name}' opens {len(hours)} times, but is written as open throughout {span}"
    if returns := visits_of(timetable).returns:
        yield f"a unit that comes again is written as another unit, which happens {count(len(returns), 'time')}"
    if missing := [what for what, is_used in _unwritten(project).items() if is_used]:
        yield f"not written, since Robust-Rail has no place for it: {listing(missing)}"


def _unwritten(project: Project) -> dict[str, bool]:
    timetable, rules, elements = project.timetable, project.rules, project.station.elements
    units = timetable.units.values()
    platform_rules = (rules.longest_platform_stand, rules.alighting_time, rules.preparation_time)
    own_rules = (
        (e.longest_stand, e.arrive_on_occupied, e.alighting_time, e.preparation_time, e.most_types) for e in elements
    )
    return {
        count(len(timetable.passing), "passing train"): bool(timetable.passing),
        "the routes of timetabled trains": any(train.route for train in timetable.calling),
        "optional services": any(unit.optional for unit in units),
        "the order of services": any(need.order for unit in units for need in unit.needs),
        "the crew": bool(project.crew),
        "the speeds of tracks and subtypes": any(e.speed for e in elements)
        or any(subtype.shunt_speed for subtype in project.fleet),
        "separate headways": bool(rules.following_headway)
        or any((e.headway, e.following_headway) != (None, None) for e in elements),
        "the rules for platforms and unit types": any((*platform_rules, rules.most_types))
        or not rules.arrive_on_occupied_platform
        or any(e.barred_types for e in elements)
        or any(value is not None for values in own_rules for value in values),
    }
