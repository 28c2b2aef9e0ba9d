"""Turns the changed course of a few trains into activities: routes the trips, and lets the rest follow."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from shuntbench.checking.checker import check
from shuntbench.checking.occupancy import LooseTrain
from shuntbench.editing.standing import alighted
from shuntbench.editing.trips import MoveSearch, Onward, TimeChoice, UnroutedMove
from shuntbench.model.clock import FOREVER
from shuntbench.model.plan import Activity, Coupling, Move, Plan, Service, Units, Work
from shuntbench.model.project import Project
from shuntbench.model.runs import runs_of
from shuntbench.model.timing import Entry
from shuntbench.model.track_row import Rank, ranks_on_entering
from shuntbench.model.trains import Arrival
from shuntbench.routing.availability import Availability
from shuntbench.stays.activities import after_move, may_wait
from shuntbench.stays.reserving import availability_of

Course = Sequence[Activity | UnroutedMove]
"""All that some units and their partners do, in order."""


class _Place(NamedTuple):
    track: str
    rank: Rank
    since: int
    ready: int
    entry: Entry
    served: bool = False


def course_of(plan: Plan, units: Sequence[str]) -> list[Activity]:
    return plan.of_units(plan.partners(units))


def planned(project: Project, old: Sequence[Activity], course: Course, matching: Plan | None = None) -> Plan:
    """The plan with `course` in the place of the `old` activities, and with the matches of `matching`."""
    gone = set(map(id, old))
    others = [activity for activity in project.plan.activities if id(activity) not in gone]
    plan = matching or project.plan
    return plan.with_activities([*others, *_Walk(project, project.with_plan(plan), old, course).activities()])


class _Walk:
    def __init__(self, before: Project, project: Project, old: Sequence[Activity], course: Course) -> None:
        self._project, self._course = project, course
        staying = set(map(id, course))
        availability = availability_of(check(before), False)
        moves = [activity for activity in old if isinstance(activity, Move) and id(activity) not in staying]
        services = tuple(service for service in availability.services if service not in old or id(service) in staying)
        self._availability = replace(
            availability, project=project, holds=availability.holds.without(moves), services=services
        )
        self._booked = set(map(id, services))
        self._places: dict[str, _Place] = {}

    def _place(self, unit: str) -> _Place:
        if unit not in self._places:
            timetable = self._project.timetable
            source = timetable.source_of[unit]
            time, i = timetable.time_of(source), [member.id for member in source.units].index(unit)
            ready = max(time, alighted(self._project, (unit,)))
            if isinstance(source, Arrival):
                side = runs_of(self._project).arrivals[source.train].side
                rank, entry = ranks_on_entering(side, time, i + 1)[i], Entry(side, time, False)
            else:
                rank, entry = (0, timetable.stock.index(source) * 1000 + i), Entry(None, -FOREVER, False)
            self._places[unit] = _Place(source.track, rank, time, ready, entry)
        return self._places[unit]

    def _in_order(self, units: Units) -> Units:
        return tuple(sorted(units, key=lambda unit: self._place(unit).rank))

    def _ready(self, units: Units) -> int:
        return max(self._place(unit).ready for unit in units)

    def activities(self) -> list[Activity]:
        done: list[Activity] = []
        changed: set[str] = set()
        for i, step in enumerate(self._course):
            # What the edit does not reach stays as it is, even if it is wrong.
            follows = not changed.isdisjoint(step.units)
            if isinstance(step, Move) and follows and self._no_longer_fits(step):
                step = UnroutedMove.instead_of(step)
            if isinstance(step, UnroutedMove):
                if move := self._route(step, i):
                    done.append(self._drive(move))
                changed.update(step.units)
            elif isinstance(step, Move):
                units = self._in_order(step.units) if follows else step.units
                done.append(self._drive(step if units == step.units else Move(units, step.steps)))
            else:
                is_new = isinstance(step, Service) and id(step) not in self._booked
                done.append(self._work(self._adjusted(step) if follows or is_new else step))
                changed.update(step.units if follows or is_new else ())
        return done

    def _no_longer_fits(self, move: Move) -> bool:
        return move.start < self._ready(move.units) or move.track != self._place(move.units[0]).track

    def _route(self, trip: UnroutedMove, index: int) -> Move | None:
        units = self._in_order(trip.units)
        places = [self._place(unit) for unit in units]
        track, entry = places[0].track, max((place.entry for place in places), key=lambda entry: entry.time)
        if track == trip.destination:
            return None
        ranks, since = tuple(place.rank for place in places), max(place.since for place in places)
        train = LooseTrain(units, track, ranks, since, self._ready(units), entry, ())
        waits = may_wait(self._project, train, served=any(place.served for place in places))
        move = MoveSearch(self._availability_for(units), train, trip, self._onward(trip, index), may_wait=waits).move()
        move = trip.like if trip.like and move == trip.like else move
        if any(isinstance(step, UnroutedMove) for step in self._course[index + 1 :]):
            self._availability = self._availability.adding([move], ())
        return move

    def _availability_for(self, units: Units) -> Availability:
        """The train is no obstacle to itself, wherever its old plan had it."""
        availability, mine = self._availability.releasing(units, self._project.departure_of.get(units[0])), set(units)
        tracks = {self._project.timetable.source_of[unit].track for unit in units}
        tracks.update(move.destination for move in self._project.plan.moves if not mine.isdisjoint(move.units))
        rows = {track: [s for s in availability.stands.get(track, ()) if mine.isdisjoint(s.units)] for track in tracks}
        return replace(availability, stands=availability.stands | rows)

    def _onward(self, trip: UnroutedMove, index: int) -> Onward:
        project, units, work = self._project, set(trip.units), 0
        subtypes, couples = None, False
        if (like := trip.like) and like.destination == trip.destination:
            subtypes = project.composition(like.units[:: -1 if project.station.turns_round(like.route) else 1])
        for step in self._course[index + 1 :]:
            if units.isdisjoint(step.units):
                continue
            if isinstance(step, Move):
                side = project.station.side(step.track, step.route[1]) if step.track == trip.destination else None
                return Onward(step.start, side, True, work, subtypes, couples)
            if isinstance(step, UnroutedMove):
                if step.destination != trip.destination:
                    return Onward(step.start, None, True, work, subtypes, couples)
            else:
                work += step.end - step.start
                couples |= isinstance(step, Coupling) and len(set(project.composition(step.units))) > 1
                if trip.timing is TimeChoice.JUST_IN_TIME and isinstance(step, Coupling):
                    return Onward(step.end, None, True, work, subtypes, couples)
                units.update(step.units)
        leaving = [d for d in project.departures_of(trip.units) if d.track == trip.destination]
        if not leaving:
            return Onward(work=work)
        departure = min(leaving, key=lambda d: d.time)
        side = runs_of(project).departures[departure.train].side
        whole = len(departure.subtypes) == len(trip.units)
        return Onward(departure.time, side, False, work, departure.subtypes if whole else subtypes, couples)

    def _drive(self, move: Move) -> Move:
        train = after_move(self._project, move)
        for unit, rank in zip(train.units, train.ranks, strict=True):
            self._places[unit] = _Place(train.track, rank, train.since, train.ready, train.entry)
        return move

    def _adjusted(self, work: Work) -> Work:
        """Done where the train now is, as soon as it is there, with the units in their present order."""
        start, duration = max(work.start, self._ready(work.units)), work.end - work.start
        track = self._place(work.units[0]).track
        if isinstance(work, Service):
            availability = replace(
                self._availability, services=tuple(s for s in self._availability.services if s is not work)
            )
            if facility := self._project.station.facility(track, work.service):
                free = availability.service_start(facility, start, duration)
                start = free if free is not None and free + duration <= self._next_start(work) else start
            work = replace(work, track=track, start=start, end=start + duration, units=self._in_order(work.units))
            self._availability = replace(availability, services=(*availability.services, work))
            return work
        parts = sorted(map(self._in_order, work.parts), key=lambda part: self._place(part[0]).rank)
        return replace(work, track=track, start=start, end=start + duration, parts=tuple(parts))

    def _next_start(self, service: Service) -> int:
        index = next(i for i, step in enumerate(self._course) if step is service)
        later = (s for s in self._course[index + 1 :] if not set(service.units).isdisjoint(s.units))
        departures = (departure.time for departure in self._project.departures_of(service.units))
        return next((s.start for s in later if isinstance(s, Move | UnroutedMove)), min(departures, default=FOREVER))

    def _work(self, work: Work) -> Activity:
        for unit in work.units:
            place = self._place(unit)
            self._places[unit] = place._replace(ready=work.end, served=place.served or isinstance(work, Service))
        return work
