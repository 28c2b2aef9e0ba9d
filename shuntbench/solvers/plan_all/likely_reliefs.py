"""The reliefs that are worth trying for an open task, the likeliest first. None of them is known to help."""

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import chain

from shuntbench.analysis.impossible import Cause, Impossibility
from shuntbench.checking.checker import check
from shuntbench.checking.findings import OpenTask
from shuntbench.model.clock import DAY, MAX_DAYS
from shuntbench.model.crew import Role
from shuntbench.model.plan import Units
from shuntbench.model.project import Project
from shuntbench.model.station import Element, Use
from shuntbench.model.timing import profile_of
from shuntbench.model.trains import Departure
from shuntbench.model.wording import some
from shuntbench.routing.network import reach_for
from shuntbench.solvers.plan_all.reliefs import (
    DroppedPins,
    DroppedWishes,
    ExtraPerson,
    ExtraUnits,
    LaterDeparture,
    LiftedClosures,
    LongerStand,
    LongerTracks,
    Relief,
)
from shuntbench.stays.short_reversals import ShortReversal, short_reversals

_MINUTE, _HOUR = 60, 3600
_OF_A_KIND = 2
"""So many tracks or closures are tried for one task."""


class LikelyReliefs:
    """A departure is looked at with the open train that could make it, and a train with the open departure."""

    def __init__(self, project: Project, task: OpenTask) -> None:
        self._project, self._task, timetable = project, task, project.timetable
        self._departure: Departure | None
        tasks = check(project).open_tasks
        if task.is_departure:
            self._departure = timetable.departure[task.train]
            trains = [t for t in tasks if t.units and t.time <= task.time and _are_alike(t, task)]
            self._units: Units = trains[-1].units if trains else ()
        else:
            later = (t for t in tasks if t.is_departure and t.time >= task.time and _are_alike(t, task))
            wanting = chain(project.departures_of(task.units), (timetable.departure[t.train] for t in later))
            self._departure, self._units = next(wanting, None), task.units
        subtypes = project.composition(self._units) or task.composition
        self._profile = profile_of(project.rules, [project.subtypes[name] for name in subtypes])
        source = timetable.source_of[self._units[0]] if self._units else None
        self._origin = source.track if source else task.track
        self._since = timetable.time_of(source) if source else task.time - DAY // 2
        self._until = self._departure.time if self._departure else max(timetable.end, task.time + DAY)
        self._services = {need.service for unit in self._units for need in timetable.units[unit].needs}

    def in_order(self) -> Iterator[Relief]:
        return chain(
            self._wishes_and_pins(),
            self._closures(),
            self._to_reverse(),
            self._person() if not self._is_staffed() else (),
            self._to_be_served(),
            self._later(5) if self._until - self._since < 3 * _HOUR else (),
            self._longer_stands(),
            self._to_stand(),
            self._later(5, 15),
            self._person(),
            self._later(30),
            self._units_more(),
        )

    def against(self, found: Impossibility) -> Iterator[Relief]:
        """Only those that could do away with it."""
        later = self._later(5, 10, 15, 20, 30, 45, 60, 90, 120)
        match found.cause:
            case Cause.TOO_LONG:
                return self._to_hold(found)
            case Cause.CLOSURE:
                closures = (c for c in self._project.timetable.closures if c.element == found.place)
                return iter(
                    [LiftedClosures((min(closures, key=lambda c: max(c.start - found.time, found.time - c.end)),))]
                )
            case Cause.UNITS:
                return chain(self._units_more(), later)
            case Cause.TIME | Cause.HOURS | Cause.THROAT:
                return chain(later, self._units_more())
            case Cause.ROUTE | Cause.SERVICE:
                return chain(self._to_reverse(), self._to_be_served(), later)
            case Cause.ROOM:
                return chain(self._closures(), self._to_stand())
        return iter(())

    @cached_property
    def short_reversals(self) -> list[ShortReversal]:
        """On the way to where the train might stand, and from the sidings to its departure."""
        project, goal = self._project, self._departure.track if self._departure else None
        places = (track.name for track in project.station.tracks if project.allows_standing(track.name))
        found = short_reversals(project, self._profile, self._origin, dict.fromkeys(filter(None, (goal, *places))))
        if goal:
            for siding in [track for track in self._sidings if track.holds(self._profile.length)][:_OF_A_KIND]:
                named = {one.tracks for one in found}
                back = short_reversals(project, self._profile, siding.name, [goal])
                found += (one for one in back if one.tracks not in named)
        return found

    @cached_property
    def _sidings(self) -> list[Element]:
        """Those that a train of any length could get to, the longest first."""
        project, profile = self._project, self._profile
        reach = reach_for(project.station, profile._replace(length=0), frozenset())
        sidings = (t for t in project.station.tracks if t.use is Use.SIDING and (t.catenary or not profile.electric))
        near = (t for t in sidings if t.name == self._origin or reach.cost(self._origin, t.name) < math.inf)
        return sorted(near, key=lambda track: -track.length)

    def _wishes_and_pins(self) -> Iterator[Relief]:
        plan, wishing = self._project.plan, tuple(wish.unit for wish in self._project.plan.wishes)
        for kind, units in ((DroppedWishes, wishing), (DroppedPins, plan.pinned)):
            own = tuple(unit for unit in units if unit in self._units)
            yield from (kind(some_units) for some_units in (own, units) if some_units)

    def _closures(self) -> Iterator[Relief]:
        every = self._project.timetable.closures
        closures = tuple(c for c in every if c.start <= self._until and self._since <= c.end)
        nearest = sorted(closures, key=lambda c: max(c.start - self._task.time, self._task.time - c.end))
        yield from (LiftedClosures((closure,)) for closure in nearest[:_OF_A_KIND])
        if closures:
            yield LiftedClosures(closures)

    def _to_reverse(self) -> Iterator[Relief]:
        for tracks, towards in self.short_reversals[:_OF_A_KIND]:
            why = f"as {'it is' if len(tracks) == 1 else 'they are'} too short to reverse on towards {some(towards, 3)}"
            yield LongerTracks(tracks, math.ceil(self._profile.length), why)

    def _to_be_served(self) -> Iterator[Relief]:
        station, length = self._project.station, self._profile.length
        for service in sorted(self._services):
            hosts = [track for track in station.tracks if service in station.services_on(track.name)]
            if hosts and not any(track.holds(length) for track in hosts):
                longest = max(hosts, key=lambda track: track.length)
                yield LongerTracks((longest.name,), math.ceil(length), f"to stand on for '{service}'")

    def _to_stand(self) -> Iterator[Relief]:
        """A siding that is too short for the train alone, and then room for it beside the others."""
        length = self._profile.length
        for track in [track for track in self._sidings if not track.holds(length)][:1]:
            yield LongerTracks((track.name,), math.ceil(length), "to stand on")
        for track in self._sidings[:_OF_A_KIND]:
            yield LongerTracks((track.name,), math.ceil(track.length + length), "to stand on")

    def _to_hold(self, found: Impossibility) -> Iterator[Relief]:
        project = self._project
        leaving = (project.timetable.departure[name].subtypes for name in found.departures)
        lengths = [sum(project.subtypes[name].length for name in subtypes) for subtypes in leaving]
        yield LongerTracks((found.place,), math.ceil(max([project.length(found.units), *lengths])), "to stand on")

    def _later(self, *minutes: int) -> Iterator[Relief]:
        if (departure := self._departure) and departure.leaves:
            fitting = (more * _MINUTE for more in minutes if departure.time + more * _MINUTE <= MAX_DAYS * DAY)
            yield from (LaterDeparture(departure.train, seconds) for seconds in fitting)

    def _longer_stands(self) -> Iterator[Relief]:
        rules = self._project.local_rules
        ends = dict.fromkeys([self._origin, *([self._departure.track] if self._departure else [])])
        limited = [name for name in ends if rules[name].limits_stands]
        yield from (LongerStand(name, rules[name].longest_stand + 15 * _MINUTE) for name in limited)
        yield from (LongerStand(name, 0) for name in limited)

    def _is_staffed(self) -> bool:
        """Whether a driver is on duty when the train comes, and when it leaves."""
        drivers = [person for person in self._project.crew if Role.DRIVER in person.roles]
        return all(any(p.start < time < p.end for p in drivers) for time in (self._since + _MINUTE, self._until))

    def _person(self) -> Iterator[Relief]:
        if crew := self._project.crew:
            served = sorted(self._services.intersection(role for person in crew for role in person.roles))
            roles, longest = (*Role, *served), self._project.rules.longest_shift
            for start in (max(self._since, 0), max(self._since, self._until - longest, 0)):
                if start < (end := min(start + longest, self._until)):
                    yield ExtraPerson(roles, start, end)

    def _units_more(self) -> Iterator[Relief]:
        """Only for a departure, since a train that is open is not helped by more."""
        if not (self._task.is_departure and (departure := self._departure)):
            return
        project = self._project
        places = zip(departure.subtypes, project.matching[departure.train], strict=True)
        lacking = tuple(subtype for subtype, unit in places if unit is None)
        # The unit stands there for long, so it is least in the way where least happens.
        stands, station = check(project).occupancy.stands, project.station
        sidings = sorted(self._sidings, key=lambda t: (bool(station.services_on(t.name)), len(stands.get(t.name, ()))))
        for subtypes in filter(None, dict.fromkeys([*((subtype,) for subtype in lacking), lacking])):
            length = sum(project.subtypes[name].length for name in subtypes)
            tracks = [track.name for track in sidings if track.holds(length)][:_OF_A_KIND] or [departure.track]
            yield from (ExtraUnits(subtypes, track) for track in tracks)


def _are_alike(one: OpenTask, other: OpenTask) -> bool:
    return not set(one.composition).isdisjoint(other.composition)
