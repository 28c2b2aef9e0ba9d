"""Gives a loose train its next action, if the tracks, the traffic, the facilities and the people allow it."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from random import Random

from shuntbench.model.clock import DAY, FOREVER
from shuntbench.model.crew import Role
from shuntbench.model.fleet import must_precede
from shuntbench.model.intentions import PARKING_TIME
from shuntbench.model.opening_hours import opening_hours
from shuntbench.model.plan import Move
from shuntbench.model.station import Side
from shuntbench.model.through_routes import through_routes
from shuntbench.model.timing import least_stay, service_time, turn_time
from shuntbench.model.track_row import periods
from shuntbench.routing.availability import free_starts, open_starts
from shuntbench.routing.windows import Windows, nearest, window, without
from shuntbench.solvers.plan_all.building import Builder
from shuntbench.solvers.plan_all.costs import HOUR, planned_since
from shuntbench.solvers.plan_all.people import Errand
from shuntbench.solvers.plan_all.records import OperationKind, Target, YardTrain
from shuntbench.solvers.plan_all.schedule import Schedule
from shuntbench.solvers.plan_all.staffing import Appointment, Staffing
from shuntbench.solvers.plan_all.tracks import Occupation, Span, StandWindow, TrackState

_MANY_IN_NEED = 6
_CLEARING = 1500
"""The seconds that a train has in any case to clear its platform."""
_EXCHANGE = 120
"""The least seconds between one train leaving a full track and the next one coming to a stand on it."""


@dataclass(slots=True)
class InsertionParams:
    """How one insertion searches. It may test so many more `probes`, each a route against the traffic.

    `noise` is added to the estimates at random, in moves. A move is the best on so many `routes`, and the whole is the
    best of so many `choices`. `margin` is the seconds that a move tries to keep on each side, and `wandering` the
    chance that it takes any time at all. Only with `unstaffed` may a task go without a person, which is worth a
    try once a patient insertion has `lacked_people`. `vacating` is what it counts to park on a service track that many
    others need; with `sparing` on any, and a train then often waits elsewhere for its turn. With `clearing`, no train
    stays on a platform until a loose one comes, which it might shut in. The units in its way are added to `blockers`,
    if that is given.
    """

    probes: int = 60
    noise: float = 0
    routes: int = 1
    choices: int = 1
    margin: int = 0
    wandering: float = 0
    patient: bool = False
    unstaffed: bool = False
    optional: bool = True
    vacating: float = 0
    sparing: bool = False
    clearing: bool = False
    lacked_people: bool = False
    blockers: list[str] | None = None

    def cost_of_parking(self, track: TrackState, since: int, until: int) -> float:
        """By how many trains come meanwhile that need the track's services."""
        coming = max(bisect_left(track.needed_at, until) - bisect_right(track.needed_at, since), 0)
        return self.vacating * (bool(track.needed_at) if self.sparing else min(coming / _MANY_IN_NEED, 1))


class Dispatcher:
    """Nothing is planned to begin before `now`."""

    def __init__(self, schedule: Schedule, builder: Builder, rng: Random, now: int) -> None:
        self.schedule, self.builder, self.rng, self.now = schedule, builder, rng, now
        self.project, self.staffing, self.params = schedule.instance.project, Staffing(schedule, rng), InsertionParams()
        self._rules, self._has_wishes = self.project.rules, bool(self.project.plan.wishes)
        self._shunter = Role.SHUNTER.value * (Role.SHUNTER in builder.roles)

    def may_park(self, units: Sequence[str], track: TrackState, *, for_service: bool = False) -> bool:
        return not self._has_wishes or self.project.plan.may_stand(units, track.name, for_service=for_service)

    def stay(self, train: YardTrain, until: int) -> StandWindow:
        track = train.track
        until = min(until, train.came + track.local.longest_stand) if train.entry.shunted else until
        if self._has_wishes and (train.entry.side or not track.is_siding) and not self.may_park(train.units, track):
            until = min(until, train.ready + PARKING_TIME - 1)
        if self.params.clearing and track.is_platform:
            coming = (one.since for one in track.planned if one.subtype and not one.closed and one.since > train.ready)
            until = min(until, max(min(coming, default=FOREVER), train.ready + _CLEARING))
        return self.stay_on(track, train.places, train.consist.profile.length, train.ready - 1, until)

    def stay_on(
        self, track: TrackState, places: tuple[Occupation, ...], length: float, since: int, until: int
    ) -> StandWindow:
        stay = track.stay(places, length, since, until, self.now)
        if self._rules.free_through_routes:
            return stay._replace(deadline=self._last_through_route(track, since, stay.deadline))
        return stay

    def _last_through_route(self, track: TrackState, since: int, until: int) -> int:
        """When a train on this track would first leave too few through routes."""
        routes, tracks = through_routes(self.project.station), self.schedule.instance.tracks
        if track.name not in routes.tracks or until <= since:
            return until
        needed = min(self._rules.free_through_routes, routes.free(frozenset()))
        others = (other for other in tracks.values() if other.name in routes.tracks and other is not track)
        stands = [_Stand(o.name, p.since, p.until) for o in others for p in o.during(since, until) if p.closed]
        for start, end, there in periods([_Stand(track.name, since, until), *stands]):
            if end > since and start < until and routes.free(frozenset(stand.track for stand in there)) < needed:
                return max(start, since)
        return until

    def exits(self, train: YardTrain, stay: StandWindow, side: Side) -> Windows:
        """When a move can start."""
        track, first = train.track, max(self.builder.earliest_exit(train, side, shunted=True), self.now)
        last = train.came + track.local.longest_stand
        if not track.may_stand and train.entry.side:
            if not self.project.lets_leave(track.name, train.entry, side):
                return ()
            if not train.served_here:
                last = train.came + least_stay(self._rules, train.consist.profile, train.entry, side, True)
        return stay.exits(side, first, last)

    def appoint(self, errand: Errand, starts: Windows, wanted: int, name: str | None = None) -> Appointment | None:
        if found := self.staffing.appoint(errand, starts, wanted, name):
            return found
        self.params.lacked_people = self.params.patient
        return Appointment(1, nearest(starts, wanted), None) if self.params.unstaffed else None

    def _for_work(self, errand: Errand, starts: Windows) -> Appointment | None:
        """As soon as possible, or when the plan to resemble has it."""
        if not starts:
            return None
        wanted, name, costs = starts[0][0], None, self.schedule.costs
        for activity in costs.likeness.activities(errand.members, errand.origin) if costs.change else ():
            if not isinstance(activity, Move) and activity.end - activity.start == errand.duration:
                wanted, name = activity.start, costs.likeness.person_of(activity)
        found = self.appoint(errand, starts, wanted, name)
        return found or (self.staffing.by_handing_over(errand, starts, wanted) if self.params.patient else None)

    def services_here(self, train: YardTrain) -> list[str]:
        """Those that the track offers and that may come next, in their order."""
        due = [one for one in train.due if self.params.optional or not one.optional]
        offered, names = train.track.facilities, list[str]()
        for one in sorted(due, key=lambda one: one.need.order):
            name = one.need.service
            if name in offered and name not in names:
                units = {other.unit for other in due if other.need.service == name}
                before = (must_precede([o.need for o in due if o.unit == unit], name) for unit in units)
                names += [name] * all(other in names for own in before for other in own)
        return names

    def serve(self, train: YardTrain, name: str, done_by: int) -> YardTrain | None:
        errand, starts = self._service(train, train.track, name, train.ready, self.stay(train, done_by).deadline)
        if not (found := self._for_work(errand, starts)):
            return None
        units = tuple(unit for unit in train.units if unit in errand.members)
        action = self.builder.service(train, name, units, found.start, found.start + errand.duration)
        self.schedule.add(action, found.shift)
        return action.after[0]

    def first_service(self, train: YardTrain, track: TrackState, name: str, since: int, until: int) -> Span | None:
        """When a train could first be served on a track that it is yet to be brought to."""
        errand, starts = self._service(train, track, name, since, min(until, since + 2 * DAY))
        if starts and (full := track.without_room(train.consist.profile.length, since, starts[-1][1] + HOUR)):
            starts = without(starts, [(start - errand.duration - _EXCHANGE, end + _EXCHANGE) for start, end in full])
        found = starts and self.appoint(errand, starts, starts[0][0])
        return (found.start, found.start + errand.duration) if found else None

    def _service(
        self, train: YardTrain, track: TrackState, name: str, since: int, until: int
    ) -> tuple[Errand, Windows]:
        """The work, and when the facility could begin it."""
        facility, due = track.facilities[name], [one for one in train.due if one.need.service == name]
        units = frozenset(one.unit for one in due)
        duration = service_time(self._rules, name, ([one.need for one in due if one.unit == u] for u in units))
        starts = window(max(since, self.now), until - duration)
        if starts and (facility.hours or facility.hours_by_day):
            starts = open_starts(opening_hours(self.project.calendar, facility), starts, duration)
        if starts and facility.capacity is not None:
            taken = [
                (s.start, s.end) for s in self.schedule.services[id(facility)] if since < s.end and s.start < until
            ]
            starts = free_starts(facility, taken, starts, duration)
        return Errand(name * (name in self.builder.roles), track.name, track.name, units, duration), starts

    def split(self, train: YardTrain, sizes: Sequence[int], done_by: int) -> tuple[YardTrain, ...] | None:
        made_by, track = train.made_by, train.track
        if made_by and made_by.kind is OperationKind.COUPLING and [len(t.units) for t in made_by.before] == list(sizes):
            return None
        duration, first = train.consist.split_time * (len(sizes) - 1), max(train.ready, train.alighted, self.now)
        starts = window(first, self.stay(train, done_by).deadline - duration)
        if not (
            found := self._for_work(Errand(self._shunter, track.name, track.name, train.members, duration), starts)
        ):
            return None
        self.schedule.add(action := self.builder.split(train, sizes, found.start, found.start + duration), found.shift)
        return action.after

    def couple(self, trains: Sequence[YardTrain], done_by: int) -> YardTrain | None:
        """They are listed from side A to side B."""
        track, ready = trains[0].track, max(train.ready for train in trains)
        consist = self.schedule.instance.routes.consist(sum((train.subtypes for train in trains), ()))
        undoes_a_split = trains[0].made_by and trains[0].made_by.after == tuple(trains)
        if len(consist.profile.types) > 1 or undoes_a_split or not self._can_wait(trains, ready):
            return None
        places, duration = sum((train.places for train in trains), ()), consist.couple_time * (len(trains) - 1)
        deadline = self.stay_on(track, places, consist.profile.length, ready - 1, done_by).deadline
        starts = window(max(ready, self.now, *(train.alighted for train in trains)), deadline - duration)
        members = frozenset(place.unit for place in places)
        if not (found := self._for_work(Errand(self._shunter, track.name, track.name, members, duration), starts)):
            return None
        self.schedule.add(action := self.builder.coupling(trains, found.start, found.start + duration), found.shift)
        return action.after[0]

    def _can_wait(self, trains: Sequence[YardTrain], until: int) -> bool:
        """All of them together, so each is asked with the earlier ones in place."""
        fit = True
        for train in trains:
            if fit := fit and (train.ready >= until or self.stay(train, until).deadline >= until - 1):
                for place in train.places:
                    place.until = until - 1
        for train in trains:
            for place in train.places:
                place.until = train.ready - 1
        return fit

    def depart(self, train: YardTrain, target: Target) -> bool:
        time, side, track = target.departure.time, target.side, train.track
        if track is not target.track or train.subtypes != target.departure.subtypes or _lacks_a_service(train):
            return False
        if time < self.builder.earliest_exit(train, side, shunted=False):
            return False
        if not side:
            stay = self.stay_on(track, train.places, train.consist.profile.length, train.ready - 1, FOREVER)
            fits = stay.deadline >= FOREVER
        else:
            fits = time <= self._latest_departure(train, side) and bool(
                self.stay(train, time).exits(side, time - 1, time - 1)
            )
        if fits:
            self.schedule.add(self.builder.departure(train, target))
        return fits

    def _latest_departure(self, train: YardTrain, side: Side) -> int:
        track, rules, profile = train.track, self._rules, train.consist.profile
        if track.may_stand and not track.local.limits_stands:
            return FOREVER
        since = planned_since(self.project, train)
        if track.may_stand or train.served_here or not train.entry.side:
            return since + track.local.longest_stand
        return since + max(
            least_stay(rules, profile, train.entry, side, False), turn_time(rules, profile, train.entry, side)
        )

    def keep(self, train: YardTrain) -> bool:
        track = train.track
        if not track.may_stand or track.local.limits_stands or _lacks_a_service(train):
            return False
        if fits := self.stay(train, FOREVER).deadline >= FOREVER:
            self.schedule.add(self.builder.keeping(train))
        return fits


@dataclass(frozen=True)
class _Stand:
    track: str
    start: int
    end: int


def _lacks_a_service(train: YardTrain) -> bool:
    return not all(one.optional for one in train.due)
