"""Services that a unit cannot get anywhere, and more work than the facilities have hours."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from shuntbench.analysis.impossible.finding import Cause, Impossibility, about, some
from shuntbench.analysis.impossible.least_times import LeastTimes
from shuntbench.model.clock import FOREVER, show_duration
from shuntbench.model.fleet import Unit
from shuntbench.model.opening_hours import opening_hours
from shuntbench.model.project import Project
from shuntbench.model.station import LENGTH_SLACK, Facility
from shuntbench.model.timing import service_time
from shuntbench.model.wording import count, listing


class _Job(NamedTuple):
    deadline: int
    release: int
    seconds: int
    unit: str


def out_of_reach(project: Project, times: LeastTimes) -> Iterator[Impossibility]:
    timetable, deadlines = project.timetable, deadlines_of(project)
    groups: dict[tuple[str, str], list[str]] = defaultdict(list)
    for unit in timetable.units.values():
        for service in dict.fromkeys(need.service for need in unit.needs):
            if why := _why_not(project, times, unit, service, deadlines[unit.id]):
                groups[service, why].append(unit.id)
    for (service, why), units in groups.items():
        sources = [timetable.source_of[unit] for unit in units]
        first = min(sources, key=timetable.time_of)
        message = f"{some(source.train for source in sources)} cannot get '{service}': {why}"
        yield about(project, Cause.SERVICE, message, timetable.time_of(first), first.track, units)


def _why_not(project: Project, times: LeastTimes, unit: Unit, service: str, deadline: int) -> str | None:
    station, source = project.station, project.timetable.source_of[unit.id]
    if service not in station.services:
        return "no track offers it"
    if not (hosts := times.hosts(unit, service)):
        return f"no track that offers it is long enough for {unit.subtype}"
    if not (near := [host for host in hosts if times.driving(unit.subtype, source.track, host) < FOREVER]):
        return f"{unit.subtype} has no route from {source.track} to {listing(hosts, 'or')}"
    seconds, since = service_time(project.rules, service, [unit.needs]), project.timetable.time_of(source)
    for host in near:
        facility = station.facility(host, service)
        assert facility
        there = since + times.driving(unit.subtype, source.track, host)
        for opens, closes in opening_hours(project.calendar, facility) if facility.capacity != 0 else ():
            if max(opens, there) + seconds <= closes and opens + seconds <= deadline:
                return None
    return f"{listing(near, 'or')} is not open for long enough while the train is here"


def deadlines_of(project: Project) -> dict[str, int]:
    """When each unit has left at the latest. One of a subtype with units to spare may stay for good."""
    timetable = project.timetable
    wanted: dict[str, list[int]] = defaultdict(list)
    for departure in timetable.departures:
        for subtype, fixed in zip(departure.subtypes, timetable.fixed_places[departure.train], strict=True):
            wanted[subtype] += [departure.time] * (fixed is None)
    free: dict[str, list[str]] = defaultdict(list)
    for unit in timetable.units.values():
        free[unit.subtype] += [unit.id] * (unit.id not in timetable.fixed_units)
    deadlines = {unit: timetable.departure[name].time for unit, name in timetable.fixed_units.items()}
    for subtype, units in free.items():
        last = max(wanted[subtype], default=FOREVER) if len(units) <= len(wanted[subtype]) else FOREVER
        deadlines |= dict.fromkeys(units, last)
    return deadlines


def too_much_work(project: Project) -> Iterator[Impossibility]:
    """For each service, and for the services of each facility together."""
    station, told = project.station, set[str]()
    groups = [(service,) for service in station.services] + [facility.services for facility in station.facilities]
    for services in dict.fromkeys(groups):
        if told.isdisjoint(services) and (finding := _overload(project, services)):
            told.update(services)
            yield finding


def _at_once(project: Project, facility: Facility, shortest: float) -> int:
    """The most units that it can work on at one time."""
    fit = [int((project.station[track].length + LENGTH_SLACK) // shortest) for track in facility.tracks]
    if facility.capacity is None:
        return sum(fit)
    return min(sum(fit), facility.capacity * (1 if project.rules.services_in_turn else max(fit, default=0)))


def _overload(project: Project, services: tuple[str, ...]) -> Impossibility | None:
    """The span in which the work that must be done exceeds the hours by most."""
    timetable, deadlines = project.timetable, deadlines_of(project)
    jobs = sorted(
        _Job(deadlines[unit.id], timetable.time_of(timetable.source_of[unit.id]), seconds, unit.id)
        for unit in timetable.units.values()
        if (seconds := sum(need.duration for need in unit.needs if need.service in services))
    )
    if len(jobs) < 2:
        return None
    shortest = min(project.length((job.unit,)) for job in jobs)
    facilities = [f for f in project.station.facilities if not set(services).isdisjoint(f.services)]
    offers = [
        (_at_once(project, f, shortest), *span) for f in facilities for span in opening_hours(project.calendar, f)
    ]
    worst: tuple[int, int, int, int] | None = None
    for start in sorted({job.release for job in jobs}):
        work = 0
        for n, job in enumerate(job for job in jobs if job.release >= start):
            work += job.seconds
            hours = sum(
                units * max(0, min(job.deadline, closes) - max(start, opens)) for units, opens, closes in offers
            )
            # A single unit, or no hours at all, is a simpler finding.
            if n and 0 < hours < work and (worst is None or work - hours > worst[0]):
                worst = work - hours, hours, start, job.deadline
    if worst is None:
        return None
    excess, hours, start, end = worst
    units = [job.unit for job in jobs if job.release >= start and job.deadline <= end]
    tracks = [track for facility in facilities for track in facility.tracks]
    span = (
        f"between {project.show_time(start)} and {project.show_time(end)}"
        if end < FOREVER
        else f"from {project.show_time(start)}"
    )
    message = (
        f"{count(len(units), 'unit')} need {show_duration(hours + excess)} of {listing(map(repr, services))} {span}, "
        f"but {some(tracks)} can do at most {show_duration(hours)}"
    )
    return about(project, Cause.HOURS, message, start, tracks[0], units)
