"""The least running time between tracks on the empty station, for each way round that a train can arrive."""

import heapq
from functools import lru_cache

from shuntbench.model.loops import Tail
from shuntbench.model.project import Project
from shuntbench.model.station import Side
from shuntbench.model.timing import Build, Pace
from shuntbench.search.network import Leg, reach_of

Place = tuple[str, bool]
"""A track, and whether the train's A-to-B order is mirrored there."""


class RunningTimes:
    def __init__(self, project: Project) -> None:
        self._project = project
        self.leaving = lru_cache(None)(self._leaving)

    def _leaving(self, origin: str, build: Build) -> dict[Place, int]:
        """Seconds until the train is wholly on each track that it can reach."""
        station, pace = self._project.station, Pace.shunting(self._project.rules, build)
        reach = reach_of(station, build.length, build.electric, frozenset())
        nodes = reach.network.nodes

        queue: list[tuple[int, int, bool, Tail]] = []

        def go(leg: Leg, out: Side, time: int, mirrored: bool, tail: Tail) -> None:
            if (after := reach.tail_after(tail, leg) if reach.short_loops else ()) is not None:
                time += sum(map(pace.cross, leg.links))
                heapq.heappush(queue, (time, leg.target, mirrored != (nodes[leg.target].side is out), after))

        for side in Side:
            if first := reach.way_out(origin, side):
                go(first, side, pace.pull_out(station[origin]), False, ())
        times, seen = {(origin, False): 0}, set()
        while queue:
            time, node, mirrored, tail = heapq.heappop(queue)
            if (node, mirrored, tail) in seen:
                continue
            seen.add((node, mirrored, tail))
            element, side = nodes[node]
            if element.is_track and element.holds(build.length):
                times.setdefault((element.name, mirrored), time + pace.pull_in(element))
            for leg, _ in reach.legs[node]:
                out, spent = (side, pace.turn(element)) if leg.reverses else (side.other, pace.cross(element))
                go(leg, out, time + spent, mirrored, tail)
        return times

    def between(self, origin: str, goal: Place, build: Build, via: tuple[tuple[str, ...], ...] = ()) -> int | None:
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
