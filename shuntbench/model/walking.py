"""How long the crew takes to get from one task to the next."""

import math
from collections.abc import Iterator
from statistics import median

from shuntbench.model.assignments import Task, ends_on
from shuntbench.model.memo import by_identity
from shuntbench.model.path_search import cheapest_first
from shuntbench.model.rules import Rules
from shuntbench.model.station import ENDS, Station


class Walks:
    """Between the middles of two tracks: across the yard where their positions are known, else along the rails."""

    def __init__(self, station: Station, rules: Rules) -> None:
        self._station, self._rules = station, rules
        self._to_scale = _is_to_scale(station)
        self._along: dict[str, dict[str, float]] = {}
        self._seconds: dict[tuple[str, str], int] = {}

    def seconds(self, origin: str, destination: str) -> int:
        if (known := self._seconds.get((origin, destination))) is None:
            known = math.ceil(self._metres(*sorted((origin, destination))) / self._rules.walking_speed)
            self._seconds[origin, destination] = known
        return known

    def between(self, one: Task, two: Task) -> int:
        return self.seconds(ends_on(one), two.track)

    def changeover(self, one: Task, two: Task) -> int:
        """The walk, and the slack of someone who changes trains."""
        return self.between(one, two) + self._rules.crew_slack * set(one.units).isdisjoint(two.units)

    def _metres(self, origin: str, destination: str) -> float:
        here, there = self._station[origin].position, self._station[destination].position
        if here and there and self._to_scale:
            return math.dist(here, there) * self._rules.walking_detour
        if origin not in self._along:
            self._along[origin] = _along_the_rails(self._station, origin)
        along = self._along[origin]
        # Nothing says where a yard lies that no rail leads to, so it counts as beyond the farthest end.
        return along.get(destination, max(along.values()) + self._station[destination].length / 2)


@by_identity(4)
def walks_of(station: Station, rules: Rules) -> Walks:
    return Walks(station, rules)


def _is_to_scale(station: Station) -> bool:
    """Positions may be those of a sketch. In metres, neighbours lie about half their lengths apart."""
    ratios = [
        math.dist(track.position, place) / ((track.length + station[name].length) / 2)
        for track in station.tracks
        for name in track.a_side + track.b_side
        if track.position and name not in ENDS and (place := station[name].position)
    ]
    return not ratios or 1 / 3 <= median(ratios) <= 3


def _along_the_rails(station: Station, origin: str) -> dict[str, float]:
    def onward(label: tuple[float, str]) -> Iterator[tuple[float, str]]:
        metres, element = label[0], station[label[1]]
        return ((metres + (element.length + station[name].length) / 2, name) for name in element.neighbours_by_rail)

    return {name: metres for metres, name in cheapest_first([(0.0, origin)], onward)}
