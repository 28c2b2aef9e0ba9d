"""Limits on a stays search. They count work rather than time, so that the same question gets the same answer."""

from dataclasses import dataclass, field
from typing import NamedTuple

from shuntbench.model.station import Side
from shuntbench.search.proposals import Stop
from shuntbench.search.router import Router
from shuntbench.search.ways import LONGEST_MOVE, Gate, Way
from shuntbench.search.windows import Windows


class Limits(NamedTuple):
    """Labels of the router for one route, one journey and the whole search; and `patience` with failed attempts."""

    route: int
    journey: int
    search: int
    patience: int


QUICK = Limits(route=150, journey=2_500, search=14_000, patience=4)
PATIENT = Limits(route=600, journey=8_000, search=25_000, patience=8)
THOROUGH = Limits(route=1_500, journey=20_000, search=70_000, patience=16)


@dataclass
class Effort:
    """`cut_short` tells whether a limit has been reached, so that a more thorough search might find more."""

    blocked: frozenset[str]
    stop: Stop
    limits: Limits = QUICK
    spent: int = 0
    cut_short: bool = False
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
        before = router.labels
        self._ways[key] = way = router.best(origin, exits, track, gates, turned, self.limits.route)
        # Holding the whole route makes each label several times as dear.
        self.spent += (router.labels - before) * (3 if router.pace.whole_route else 1)
        self.cut_short |= way is None and router.labels - before >= self.limits.route
        return way

    def may_go_on(self) -> bool:
        return self.within(self.spent, 0 if self.stop() else self.limits.search)
