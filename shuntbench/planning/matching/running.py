"""The least running time between tracks on the empty station, for each way round that a train can arrive."""

import heapq
from functools import lru_cache

from shuntbench.model.project import Project
from shuntbench.model.station import Side
from shuntbench.model.timing import Build, Pace
from shuntbench.search.network import Leg, reach_of

Place = tuple[str, bool]
"""A track, and whether the train's A-to-B order is mirrored there."""


class RunningTimes:
    def __init__(self, project: Project) -> None:
        self._project = project
        self.leaving, self.between = lru_cache(None)(self._leaving), lru_cache(None)(self._between)

    def _leaving(self, origin: str, build: Build) -> dict[Place, int]:
        """Seconds until the train is wholly on each track that it can reach."""
        station, pace = self._project.station, Pace.shunting(self._project.rules, build)
        reach = reach_of(station, build.length, build.electric, frozenset())
        nodes = reach.network.nodes

        def along(leg: Leg, out: Side, time: int, mirrored: bool) -> tuple[int, int, bool]:
            return time + sum(map(pace.cross, leg.links)), leg.target, mirrored != (nodes[leg.target].side is out)

        start = pace.pull_out(station[origin])
        queue = sorted(along(leg, side, start, False) for side in Side if (leg := reach.way_out(origin, side)))
        times, seen = {(origin, False): 0}, set()
        while queue:
            time, node, mirrored = heapq.heappop(queue)
            if (node, mirrored) in seen:
                continue
            seen.add((node, mirrored))
            element, side = nodes[node]
            if element.is_track and element.holds(build.length):
                times.setdefault((element.name, mirrored), time + pace.pull_in(element))
            for leg, _ in reach.legs[node]:
                out, spent = (side, pace.turn(element)) if leg.reverses else (side.other, pace.cross(element))
                heapq.heappush(queue, along(leg, out, time + spent, mirrored))
        return times

    def _between(self, origin: str, goal: Place, build: Build, via: tuple[tuple[str, ...], ...] = ()) -> int | None:
        """With a stop on one track of each group in `via`. The stops may come in any order, so the longest counts."""
        if not via:
            return self.leaving(origin, build).get(goal)
        detours = []
        for tracks in via:
            ways = [
                there + on
                for track in tracks
                for mirrored in (False, True)
                if (there := self.leaving(origin, build).get((track, mirrored))) is not None
                and (on := self.leaving(track, build).get((goal[0], goal[1] != mirrored))) is not None
            ]
            if not ways:
                return None
            detours.append(min(ways))
        return max(detours)
