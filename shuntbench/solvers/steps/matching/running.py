"""The least running time between tracks on the empty station, for each way round that a train can arrive."""

from collections.abc import Iterator
from functools import lru_cache

from shuntbench.model.loops import Tail
from shuntbench.model.path_search import cheapest_first
from shuntbench.model.project import Project
from shuntbench.model.station import Side
from shuntbench.model.timing import Pace, TrainProfile
from shuntbench.routing.network import Leg, reach_for

Place = tuple[str, bool]
"""A track, and whether the train's A-to-B order is mirrored there."""

_Label = tuple[int, tuple[int, bool, Tail]]


class RunningTimes:
    def __init__(self, project: Project) -> None:
        self._project = project
        self.leaving, self.between = lru_cache(None)(self._leaving), lru_cache(None)(self._between)

    def _leaving(self, origin: str, profile: TrainProfile) -> dict[Place, int]:
        """Seconds until the train is wholly on each track that it can reach."""
        station, pace = self._project.station, Pace.shunting(self._project.rules, profile)
        reach = reach_for(station, profile)
        nodes = reach.network.nodes

        def along(leg: Leg, out: Side, time: int, mirrored: bool, tail: Tail) -> Iterator[_Label]:
            if (after := reach.tail_after(tail, leg) if reach.short_loops else ()) is not None:
                time += sum(map(pace.cross, leg.links))
                yield time, (leg.target, mirrored != (nodes[leg.target].side is out), after)

        def onward(label: _Label) -> Iterator[_Label]:
            time, (node, mirrored, tail) = label
            element, side = nodes[node]
            for leg, _ in reach.legs[node]:
                out, spent = (side, pace.turn(element)) if leg.reverses else (side.other, pace.cross(element))
                yield from along(leg, out, time + spent, mirrored, tail)

        exits = ((leg, side) for side in Side if (leg := reach.way_out(origin, side)))
        starts = (label for way in exits for label in along(*way, pace.pull_out(station[origin]), False, ()))
        times = {(origin, False): 0}
        for time, (node, mirrored, _) in cheapest_first(starts, onward):
            if (element := nodes[node].element).is_track and element.holds(profile.length):
                times.setdefault((element.name, mirrored), time + pace.pull_in(element))
        return times

    def _between(
        self, origin: str, goal: Place, profile: TrainProfile, via: tuple[tuple[str, ...], ...] = ()
    ) -> int | None:
        """With a stop on one track of each group in `via`. The stops may come in any order, so the longest counts."""
        if not via:
            return self.leaving(origin, profile).get(goal)
        detours = []
        for tracks in via:
            ways = [
                there + on
                for track in tracks
                for mirrored in (False, True)
                if (there := self.leaving(origin, profile).get((track, mirrored))) is not None
                and (on := self.leaving(track, profile).get((goal[0], goal[1] != mirrored))) is not None
            ]
            if not ways:
                return None
            detours.append(min(ways))
        return max(detours)
