"""Limits on a stays search. They count work rather than time, so that the same question gets the same answer."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from shuntbench.model.plan import Units
from shuntbench.model.station import Side, Station
from shuntbench.model.timing import TrainProfile
from shuntbench.routing.availability import Availability
from shuntbench.routing.berths import Opening, openings
from shuntbench.routing.proposals import Stop
from shuntbench.routing.router import Router
from shuntbench.routing.ways import LONGEST_MOVE, Gate, Way
from shuntbench.routing.windows import Windows

_LARGE = 300
_ABOUT_THEN = 15 * 60


class Limits(NamedTuple):
    """Labels of the router for one route, one journey and the whole search; and `patience` with failed attempts.

    A journey may have `spare_moves` more than the least conceivable.
    """

    route: int
    journey: int
    search: int
    patience: int
    spare_moves: int = 2


PATIENT = Limits(route=450, journey=8_000, search=25_000, patience=8)
THOROUGH = Limits(route=1_500, journey=20_000, search=70_000, patience=16)


def first_limits(station: Station) -> Limits:
    """A large station has many more places to try, so each gets less work until that proves too little."""
    if len(station.elements) > _LARGE:
        return Limits(route=45, journey=2_500, search=14_000, patience=6)
    return Limits(route=150, journey=2_500, search=14_000, patience=4)


@dataclass
class Effort:
    """`cut_short` tells whether a limit has been reached, so that a more thorough search might find more.

    A train only goes to a track that it `avoids` for a service or a departure.
    """

    blocked: frozenset[str]
    stop: Stop
    limits: Limits
    spent: int = 0
    cut_short: bool = False
    avoids: Callable[[Units], frozenset[str]] = lambda _: frozenset()
    _given_up: set[object] = field(default_factory=set)
    _openings: dict[object, tuple[object, list[Opening]]] = field(default_factory=dict)
    _ways: dict[object, Way | None] = field(default_factory=dict)

    def within(self, used: int, limit: int) -> bool:
        self.cut_short |= used >= limit
        return used < limit

    def route(
        self,
        router: Router,
        origin: str,
        exits: dict[Side, Windows],
        track: str,
        gates: dict[Side, Gate],
        turned: bool | None,
    ) -> Way | None:
        """The best route within the limit. The same question often comes up for several departures."""
        assert router.traffic
        closes = max((gate.entries[-1][1] for gate in gates.values() if gate.entries), default=0)
        key = router.traffic.identity(closes + LONGEST_MOVE), origin, *exits.items(), track, *gates.items(), turned
        if key in self._ways:
            return self._ways[key]
        # Where a search gave up, one for the same tracks at about the same time will too, whatever else has changed.
        first = min((times[0][0] for times in exits.values() if times), default=0)
        attempt = origin, track, *gates, first // _ABOUT_THEN, closes // _ABOUT_THEN
        if attempt in self._given_up:
            return None
        before = router.labels
        self._ways[key] = way = router.best(origin, exits, track, gates, turned, self.limits.route)
        # Holding the whole route makes each label several times as dear.
        self.spent += (router.labels - before) * (3 if router.pace.whole_route else 1)
        if way is None and router.labels - before >= self.limits.route:
            self._given_up.add(attempt)
            self.cut_short = True
        return way

    def openings(
        self, availability: Availability, track: str, side: Side, profile: TrainProfile, first: int, last: int
    ) -> list[Opening]:
        """Those that leave time to stay. Most tracks look the same in every draft, so the answers are kept."""
        if availability.project.rules.free_through_routes:
            seen: tuple[object, ...] = (availability,)
        else:
            seen = availability.stands.get(track), availability.holds.by_element.get(track)
        key = *map(id, seen), *availability.claims.get(track, ()), track, side, profile, first, last
        if key not in self._openings:
            found = [
                opening
                for opening in openings(availability, track, side, profile, first, last)
                if opening.first <= opening.last
            ]
            self._openings[key] = seen, found
        return self._openings[key][1]

    def may_go_on(self) -> bool:
        return self.within(self.spent, 0 if self.stop() else self.limits.search)
