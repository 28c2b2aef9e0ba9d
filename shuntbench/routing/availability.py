"""When each element, track, facility and driver is free, given the checked plan and what a search has added."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from shuntbench.checking.holds import Holds, holds_of
from shuntbench.checking.occupancy import Stand
from shuntbench.model.clock import DAY, FOREVER, show_duration
from shuntbench.model.crew import Role
from shuntbench.model.opening_hours import Spans, opening_hours
from shuntbench.model.plan import Activity, Move, Service, Units
from shuntbench.model.project import Project
from shuntbench.model.reservations import Resource, Staff, reservations_of, staff_of
from shuntbench.model.station import Facility
from shuntbench.model.through_routes import through_routes
from shuntbench.model.timing import TrainProfile
from shuntbench.model.track_row import Rank, entered_at, periods
from shuntbench.model.wording import count, listing
from shuntbench.routing.windows import Windows, clip, window, without

_START = attrgetter("start")
_MANY_STANDS = 100


class Claim(NamedTuple):
    """A track that must be clear from `start` until `end`, for `units` or a `departure` that are still to be planned.

    An `optional` claim may be ignored without causing a conflict. An `exclusive` one also bars
    drives that start or end on the element.
    """

    track: str
    start: int
    end: int
    why: str
    units: Units = ()
    departure: str | None = None
    optional: bool = False
    exclusive: bool = False


def _closures(project: Project) -> Iterator[Claim]:
    for closure in project.timetable.closures:
        why = f"is closed from {project.show_time(closure.start)} until {project.show_time(closure.end)}"
        yield Claim(closure.element, closure.start, closure.end, why, exclusive=True)


_RULES = (_closures,)


def rule_claims(project: Project) -> list[Claim]:
    """When no train may be on an element, whatever the plan. Every search keeps these."""
    return [claim for rule in _RULES for claim in rule(project)]


def when_full(resource: Resource, taken: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
    """The spans, in order, in which a resource that is `taken` at these times has no place left."""
    if resource.capacity is None:
        return []
    if resource.capacity == 0:
        return [(-2 * FOREVER, 2 * FOREVER)]
    spans, full = list(taken), []
    for time in sorted({start for start, _ in spans}):
        ends = sorted(end for start, end in spans if start <= time < end)
        if len(ends) >= resource.capacity:
            full.append((time, ends[-resource.capacity]))
    return full


def free_starts(resource: Resource, taken: Iterable[tuple[int, int]], starts: Windows, duration: int) -> Windows:
    """Those of the start times from which a resource has a place for long enough."""
    return without(starts, [(start - max(duration, 1) + 1, end - 1) for start, end in when_full(resource, taken)])


def open_starts(hours: Spans, starts: Windows, duration: int) -> Windows:
    """Those of the start times from which a facility with these hours stays open for long enough."""
    return tuple([part for opens, closes in hours for part in clip(starts, opens, closes - duration)])


class Load(NamedTuple):
    """The trains on a track during a span in which none comes or goes."""

    start: int
    end: int
    metres: float
    stands: list[Stand]


@dataclass
class _Known:
    """What follows from one track's list of stands or claims, by its identity. Keeping the list keeps that unique."""

    loads: dict[tuple[int, int | None], tuple[list[Stand], list[Load]]] = field(default_factory=dict)
    kept_for: dict[int, tuple[object, set[str | None]]] = field(default_factory=dict)

    def open_units(self, stands: list[Stand]) -> set[str | None]:
        if id(stands) not in self.kept_for:
            self.kept_for[id(stands)] = stands, {unit for stand in stands if stand.open for unit in stand.units}
        return self.kept_for[id(stands)][1]

    def claimants(self, claims: list[Claim]) -> set[str | None]:
        if id(claims) not in self.kept_for:
            self.kept_for[id(claims)] = claims, {name for claim in claims for name in (*claim.units, claim.departure)}
        return self.kept_for[id(claims)][1]


@dataclass(frozen=True, eq=False)
class Availability:
    project: Project
    holds: Holds
    stands: dict[str, list[Stand]]
    claims: dict[str, list[Claim]]
    services: tuple[Service, ...]
    # Shared by all that are made from this one, since most tracks stay as they are.
    _known: _Known = field(default_factory=_Known)

    @classmethod
    def of(
        cls,
        project: Project,
        holds: Holds,
        stands: Iterable[Stand] = (),
        claims: Iterable[Claim] = (),
        services: tuple[Service, ...] = (),
    ) -> Availability:
        """With the claims of the rules."""
        rows: dict[str, list[Stand]] = {}
        for stand in sorted(stands, key=_START):
            rows.setdefault(stand.track, []).append(stand)
        by_element: dict[str, list[Claim]] = {}
        for claim in (*rule_claims(project), *claims):
            by_element.setdefault(claim.track, []).append(claim)
        return cls(project, holds, rows, by_element, services)

    def _stands_with(self, changed: dict[str, list[Stand]]) -> dict[str, list[Stand]]:
        return self.stands | {track: sorted(row, key=_START) for track, row in changed.items()}

    def adding(self, activities: Sequence[Activity], stands: Iterable[Stand]) -> Availability:
        changed: dict[str, list[Stand]] = {}
        for stand in stands:
            changed.setdefault(stand.track, list(self.stands.get(stand.track, ()))).append(stand)
        holds = [hold for move in activities if isinstance(move, Move) for hold in holds_of(self.project, move)]
        services = self.services + tuple(activity for activity in activities if isinstance(activity, Service))
        held = self.holds.plus(holds) if holds else self.holds
        return Availability(self.project, held, self._stands_with(changed), self.claims, services, self._known)

    def releasing(self, units: Iterable[str] = (), departure: str | None = None) -> Availability:
        """Without what was kept for these units and this departure, which are now being planned."""
        mine = set(units)
        changed = {
            track: [stand for stand in stands if not stand.open or mine.isdisjoint(stand.units)]
            for track, stands in self.stands.items()
            if mine and not mine.isdisjoint(self._known.open_units(stands))
        }
        released = mine | {departure} if departure else mine
        claims = self.claims | {
            track: [c for c in claims if mine.isdisjoint(c.units) and (departure is None or c.departure != departure)]
            for track, claims in self.claims.items()
            if not released.isdisjoint(self._known.claimants(claims))
        }
        return Availability(self.project, self.holds, self._stands_with(changed), claims, self.services, self._known)

    def loads(self, track: str, start: int = -FOREVER, end: int = FOREVER) -> list[Load]:
        """At least those from `start` until `end`. Of a busy track and a short span, only two days are worked out."""
        stands = self.stands.get(track)
        if not stands:
            return []
        day = start // DAY if len(stands) > _MANY_STANDS and end - start <= DAY else None
        if (key := (id(stands), day)) not in self._known.loads:
            near = stands if day is None else [s for s in stands if s.end > day * DAY and s.start < (day + 2) * DAY]
            loads = [Load(since, until, sum([s.length for s in there]), there) for since, until, there in periods(near)]
            self._known.loads[key] = stands, loads
        return self._known.loads[key][1]

    def taken(self, resource: Resource) -> list[tuple[int, int]]:
        """When each activity has a resource. It is not worked out for one that has no limit."""
        if resource.capacity is None:
            return []
        if resource not in self._taken_by:
            activities = self.moves if isinstance(resource, Staff) else self.services
            users = (a for a in activities if resource in reservations_of(self.project, a).resources)
            self._taken_by[resource] = [(activity.start, activity.end) for activity in users]
        return self._taken_by[resource]

    @cached_property
    def _taken_by(self) -> dict[Resource, list[tuple[int, int]]]:
        return {}

    @cached_property
    def moves(self) -> list[Move]:
        holders = {id(hold.by): hold.by for row in self.holds.by_element.values() for hold in row}
        return [holder for holder in holders.values() if isinstance(holder, Move)]

    def service_start(self, facility: Facility, earliest: int, duration: int) -> int | None:
        """The first moment from which the facility is open and has room for long enough."""
        starts = open_starts(opening_hours(self.project.calendar, facility), window(earliest, FOREVER), duration)
        starts = free_starts(facility, self.taken(facility), starts, duration)
        return starts[0][0] if starts else None

    def move_starts(self, starts: Windows, duration: int) -> Windows:
        """Those of the start times at which a driver is free for a move."""
        if not self.project.rules.simultaneous_moves:
            return starts
        drivers = staff_of(self.project.rules, Role.DRIVER)
        return free_starts(drivers, self.taken(drivers), starts, duration)

    def standing_claims(self, track: str) -> Sequence[Claim]:
        """When no train may stand on a track."""
        claims = self.claims.get(track, ())
        return (*claims, *self._through_route_claims(track)) if self.project.rules.free_through_routes else claims

    def overstay(self, track: str, rank: Rank) -> Claim:
        """From when the train with this place in the row would have stood there for too long."""
        longest = self.project.local_rules[track].longest_stand
        since = self.project.timetable.start if (came := entered_at(rank)) is None else came
        return Claim(track, since + longest + 1, FOREVER, f"allows a stand of {show_duration(longest)} at most")

    def too_mixed(self, track: str, loads: list[Load], profile: TrainProfile) -> Claim | None:
        """The first of a track's loads beside which a train would make too many unit types."""
        project, most = self.project, self.project.local_rules[track].most_types
        for load in loads:
            others = {name for s in load.stands if not s.calling for name in project.profile(s.units).types}
            if len(others | profile.types) > max(most, len(others)):
                why = f"may hold {count(most, 'type')} at a time, and has {listing(sorted(others))} on it"
                return Claim(track, load.start, load.end, why)
        return None

    def _through_route_claims(self, track: str) -> list[Claim]:
        """When a train on this track would leave too few through routes."""
        routes = through_routes(self.project.station)
        needed = min(self.project.rules.free_through_routes, routes.free(frozenset()))
        return [
            Claim(track, start, end, "is needed as a through route")
            for start, end, taken in (self._occupied_through_tracks if track in routes.tracks else ())
            if routes.free(taken | {track}) < min(needed, routes.free(taken))
        ]

    @cached_property
    def _occupied_through_tracks(self) -> list[tuple[int, int, frozenset[str]]]:
        tracks = through_routes(self.project.station).tracks
        stands = [s for track in tracks for s in self.stands.get(track, ()) if not s.calling and not s.yields]
        always = Stand("", (), 0, (), -FOREVER, FOREVER)
        return [(start, end, frozenset(s.track for s in there)) for start, end, there in periods([always, *stands])]
