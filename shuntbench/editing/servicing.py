"""Adding and removing services by hand."""

from functools import partial

from shuntbench.checking.occupancy import Stand
from shuntbench.editing.course import course_of, planned
from shuntbench.editing.edit import Edit, edit_of, least_harmful
from shuntbench.editing.standing import idle_from, ready_time, stands_of
from shuntbench.editing.trips import TimeChoice, UnroutedMove
from shuntbench.model.errors import InputError
from shuntbench.model.fleet import services_in_order
from shuntbench.model.plan import Activity, Move, Service, Units
from shuntbench.model.project import Project
from shuntbench.model.timing import service_time
from shuntbench.routing.network import reach_of

_DETOURS = 8


def service_for(project: Project, units: Units, name: str, track: str, start: int) -> Service:
    due = service_time(
        project.rules, name, (unit.needs + unit.optional for unit in map(project.timetable.units.__getitem__, units))
    )
    return Service(name, track, start, start + (due or project.rules.service_time), units)


def services_due(project: Project, units: Units) -> list[str]:
    """Those that the timetable asks for and the plan does not give."""
    given = {(s.service, unit) for s in project.plan.services for unit in s.units}
    needs = [
        need for unit in units for need in project.timetable.units[unit].needs if (need.service, unit) not in given
    ]
    return list(services_in_order(needs))


def add_service(project: Project, stand: Stand, name: str, time: int) -> Edit:
    """In this stay if its track offers the service, else in another of the train's, else by a detour."""
    station, title = project.station, f"Add '{name}' for {project.train_name(stand.units)}"
    hosts = [track.name for track in station.tracks if name in station.services_on(track.name)]
    if not hosts:
        raise InputError(f"no track offers '{name}'")
    whole = [s for s in stands_of(project, stand.units) if set(s.units) >= set(stand.units) and s != stand]
    longest = sorted(whole, key=lambda s: s.start - s.end)[:1]
    places = [(s, t, s.track) for s in (stand, *whole) if s.track in hosts for t in dict.fromkeys((time, s.start))]
    reach = reach_of(station, 0, False, frozenset())
    for origin in (stand, *longest):
        near = sorted(set(hosts) - {origin.track}, key=lambda host: (reach.cost(origin.track, host), host))
        places += [(origin, time, host) for host in near[: _DETOURS // 2]]

    def attempt(origin: Stand, start: int, host: str) -> Edit:
        start = idle_from(project, origin, start if origin.start <= start < origin.end else origin.start)
        service = service_for(project, origin.units, name, host, start)
        new: list[Activity | UnroutedMove] = [service]
        old = course_of(project.plan, origin.units)
        later = [a for a in old if a.start >= start and not set(origin.units).isdisjoint(a.units)]
        if host != origin.track:
            new = [UnroutedMove(origin.units, host, start), service]
            goes_on_soon = later and isinstance(later[0], Move) and later[0].start < service.end + 3600
            if not goes_on_soon and not (origin.open and not later):
                timing = TimeChoice.NEAR if origin.exit is None or later else TimeChoice.JUST_IN_TIME
                new.append(UnroutedMove(origin.units, origin.track, service.end if later else origin.end, timing))
        course = [*(a for a in old if a.start < start), *new, *(a for a in old if a.start >= start)]
        return edit_of(project, planned(project, old, course), title, origin.units)

    usable = (place for place in places if ready_time(project, place[0]) <= place[0].end)
    return least_harmful((partial(attempt, *place) for place in usable), "the train has no time for it")


def remove_service(project: Project, service: Service) -> Edit:
    plan = project.plan.with_activities(a for a in project.plan.activities if a != service)
    return edit_of(project, plan, f"Remove '{service.service}' of {project.train_name(service.units)}", service.units)
