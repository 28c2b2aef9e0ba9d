"""The station's free time as a search sees it: the checked plan, and what the search has added so far."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from shuntbench.checking.holds import Holds, holds_of
from shuntbench.checking.occupancy import Stand, periods
from shuntbench.model.clock import FOREVER
from shuntbench.model.plan import Activity, Move, Service, Units
from shuntbench.model.project import Project
from shuntbench.model.station import Facility
from shuntbench.model.through_routes import through_routes
from shuntbench.search.windows import nearest, window, without


class Claim(NamedTuple):
    """A track that must be clear from `start` until `end`, for `units` or a `departure` that are still to be planned.

    A claim that is only a `courtesy` may be ignored without causing a conflict. An `exclusive` one also bars
    drives that start or end on the element.
    """

    track: str
    start: int
    end: int
    why: str
    units: Units = ()
    departure: str | None = None
    courtesy: bool = False
    exclusive: bool = False


class Load(NamedTuple):
    start: int
    end: int
    metres: float
    stands: list[Stand]


@dataclass(frozen=True, eq=False)
class Yard:
    project: Project
    holds: Holds
    stands: dict[str, list[Stand]]
    claims: dict[str, list[Claim]]
    services: tuple[Service, ...]
    # By the identity of a track's stands, and shared by all yards made from this one: most tracks stay as they are.
    _loads: dict[int, tuple[list[Stand], list[Load]]] = field(default_factory=dict)

    def _with(self, stands: dict[str, list[Stand]]) -> Yard:
        changed = {track: sorted(row, key=lambda stand: stand.start) for track, row in stands.items()}
        return replace(self, stands=self.stands | changed)

    def adding(self, activities: Sequence[Activity], stands: Iterable[Stand]) -> Yard:
        changed: dict[str, list[Stand]] = {}
        for stand in stands:
            changed.setdefault(stand.track, list(self.stands.get(stand.track, ()))).append(stand)
        holds = [hold for move in activities if isinstance(move, Move) for hold in holds_of(self.project, move)]
        services = self.services + tuple(activity for activity in activities if isinstance(activity, Service))
        return replace(self._with(changed), holds=self.holds.plus(holds) if holds else self.holds, services=services)

    def releasing(self, units: Iterable[str] = (), departure: str | None = None) -> Yard:
        """Without what was kept for these units and this departure, which are now being planned."""
        mine = set(units)
        changed = {
            track: [stand for stand in stands if not stand.open or mine.isdisjoint(stand.units)]
            for track, stands in self.stands.items()
            if mine and [stand for stand in stands if stand.open and not mine.isdisjoint(stand.units)]
        }
        claims = {
            track: [c for c in claims if mine.isdisjoint(c.units) and (departure is None or c.departure != departure)]
            for track, claims in self.claims.items()
        }
        return replace(self._with(changed), claims=claims)

    def loads(self, track: str) -> list[Load]:
        stands = self.stands.get(track)
        if not stands:
            return []
        if id(stands) not in self._loads:
            loads = [Load(start, end, sum([s.length for s in there]), there) for start, end, there in periods(stands)]
            self._loads[id(stands)] = stands, loads
        return self._loads[id(stands)][1]

    def service_start(self, facility: Facility, earliest: int, duration: int) -> int | None:
        """The first moment from which the facility is open and has room for long enough."""
        opens, closes = facility.hours or (-FOREVER, FOREVER)
        starts = window(max(earliest, opens), closes - duration) if facility.capacity != 0 else ()
        if facility.capacity:
            booked = [s for s in self.services if self.project.station.facility(s.track, s.service) is facility]
            for time in sorted({service.start for service in booked}):
                ends = sorted(service.end for service in booked if service.start <= time < service.end)
                if len(ends) >= facility.capacity:
                    starts = without(starts, [(time - max(duration, 1) + 1, ends[-facility.capacity] - 1)])
        return nearest(starts, earliest) if starts else None

    def through_route_claims(self, track: str) -> list[Claim]:
        """When a train on this track would leave too few through routes."""
        if not self.project.rules.free_through_routes:
            return []
        routes = through_routes(self.project.station)
        needed = min(self.project.rules.free_through_routes, routes.free(frozenset()))
        return [
            Claim(track, start, end, "is needed as a through route")
            for start, end, taken in (self._taken if track in routes.tracks else ())
            if routes.free(taken | {track}) < min(needed, routes.free(taken))
        ]

    @cached_property
    def _taken(self) -> list[tuple[int, int, frozenset[str]]]:
        tracks = through_routes(self.project.station).tracks
        stands = [s for track in tracks for s in self.stands.get(track, ()) if not s.calling and not s.yields]
        always = Stand("", (), 0, (), -FOREVER, FOREVER)
        return [(start, end, frozenset(s.track for s in there)) for start, end, there in periods([always, *stands])]
