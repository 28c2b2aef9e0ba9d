"""Whether enough departures are left for the numbered units that must leave before they come again."""

import heapq
from collections.abc import Iterable
from typing import NamedTuple

from shuntbench.model.plan import Units


class ReturningUnit(NamedTuple):
    """It can leave from `ready` on, and must have left before it is `back`."""

    ready: int
    back: int
    unit: str


class ReturningUnits:
    """Those of one subtype, and the open `places` for it as the time and name of their departures."""

    def __init__(self, units: Iterable[ReturningUnit], places: Iterable[tuple[int, str]]) -> None:
        self._units = sorted(units)
        self._places = sorted(places) if self._units else []
        self._stuck = self._stuck_without((), ())

    def is_worse_without(self, used: Units, made: tuple[str, ...]) -> bool:
        return bool(self._units) and self._stuck_without(used, made) > self._stuck

    def _stuck_without(self, used: Units, made: tuple[str, ...]) -> int:
        """How many get no departure. Fewest do if each place takes the unit that is back soonest."""
        coming = [one for one in reversed(self._units) if one.unit not in used]
        stuck, there = len(coming), list[int]()
        for time, departure in self._places:
            while coming and coming[-1].ready <= time:
                heapq.heappush(there, coming.pop().back)
            while there and there[0] <= time:
                heapq.heappop(there)
            if there and departure not in made:
                heapq.heappop(there)
                stuck -= 1
        return stuck
