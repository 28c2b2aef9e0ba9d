"""The ways open to each task: the router's best routes, or all hops of the network."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import count, islice, product
from typing import NamedTuple

from shuntbench.model.errors import InputError
from shuntbench.model.loops import meets_own_tail
from shuntbench.model.path_search import cheapest_first
from shuntbench.model.station import Side
from shuntbench.model.timing import TrainProfile
from shuntbench.routing.network import Leg, Reach, reach_for
from shuntbench.routing.router import Router
from shuntbench.routing.ways import Gate
from shuntbench.routing.windows import ALWAYS
from shuntbench.solvers.joint_routing.hops import Hop, Path, Timer
from shuntbench.solvers.joint_routing.problem import RoutingProblem, Task

_DISTINCT, _PLAIN = 14, 6
"""For each pair of sides: so many routes over different tracks, and so many that may differ by a crossover only."""
_FEW = 2
_MOST_HOPS = 200_000

Place = tuple[str, Side | None, bool]
"""A track, the side by which the train entered it (None at the start), and whether it has been turned round."""


class HopArc(NamedTuple):
    """A hop, and the place that it leads to; None at the destination."""

    hop: Hop
    to: Place | None


class Graph(NamedTuple):
    """All hops that one task can take. `ahead` has the least weight from each place to the end."""

    start: Place
    links: dict[Place, list[HopArc]]
    ahead: dict[Place | None, float]


class TaskWays:
    def __init__(self, problem: RoutingProblem) -> None:
        self._project, self._reserved = problem.project, problem.reserved
        self._timers: dict[TrainProfile, Timer] = {}
        self._ranked: dict[object, list[tuple[str, ...]]] = {}
        self._paths: dict[object, list[Path]] = {}
        self._graphs: dict[object, Graph] = {}
        self._runs: dict[tuple[TrainProfile, int], list[tuple[str, ...]]] = {}

    def timer(self, profile: TrainProfile) -> Timer:
        if profile not in self._timers:
            self._timers[profile] = Timer(self._project.station, self._project.rules, profile)
        return self._timers[profile]

    def _fits(self, task: Task) -> bool:
        ends = self._project.station[task.origin], self._project.station[task.destination]
        return all(track.holds(task.profile.length) and (track.catenary or not task.profile.electric) for track in ends)

    def _routes(self, task: Task, sides: tuple[Side, Side], distinct: bool, most: int) -> list[tuple[str, ...]]:
        key = task.profile._replace(reversal_time=0), task.origin, task.destination, sides, distinct, most
        if key not in self._ranked:
            router = Router(self._project, task.profile, self._reserved - {task.destination})
            found = router.ranked(task.origin, {sides[0]: ALWAYS}, task.destination, {sides[1]: Gate()}, distinct)
            self._ranked[key] = [way.route for way in islice(found, most if self._fits(task) else 0)]
        return [r for r in self._ranked[key] if task.turned in (None, self._project.station.turns_round(r))]

    def candidates(self, task: Task, many: bool = True) -> list[Path]:
        """The lightest first, without those that reverse three times more than the best.

        Listing `many` takes longer than all else on a quiet day, so a few are tried first.
        """
        present = tuple(step.element for step in task.present.steps) if task.present else ()
        key = _kind(task), present, many
        if key not in self._paths:
            station, routes = self._project.station, []
            for sides in product(task.exits, task.entries):
                routes += self._routes(task, sides, True, _DISTINCT if many else _FEW)
                routes += self._routes(task, sides, False, _PLAIN) if many else []
            fewest = min((len(station.reversals(route)) for route in routes), default=0)
            routes = [route for route in routes if len(station.reversals(route)) <= fewest + 2]
            paths = map(self.timer(task.profile).cut, dict.fromkeys(filter(None, [present, *routes])))
            self._paths[key] = sorted(paths, key=lambda path: (sum(h.weight for h in path), sum(h.drive for h in path)))
        return self._paths[key]

    def fixed(self, task: Task) -> list[Path]:
        """The best route for each side by which the train can leave, driven without waiting."""
        best: dict[Side, tuple[str, ...]] = {}
        for path in self.candidates(task, False) or self.candidates(task):
            best.setdefault(path[0].left_by, _joined(path))
        return [(self.timer(task.profile).hop(route, first=True, last=True),) for route in best.values()]

    def graph(self, task: Task, *, fixed: bool = False) -> Graph:
        """Every way from origin to destination. A train that holds its whole route has the candidates only."""
        start: Place = task.origin, None, False
        if fixed or self._project.rules.hold_whole_route:
            paths = self.fixed(task) if fixed else self.candidates(task)
            return _pruned(start, {start: [HopArc(path[0], None) for path in paths]})
        if (key := _kind(task)) not in self._graphs:
            links: dict[Place, list[HopArc]] = {}
            waiting = [start] * self._fits(task)
            for place in waiting:
                if place not in links:
                    links[place] = list(self._links(task, place))
                    waiting += [link.to for link in links[place] if link.to]
            self._graphs[key] = _pruned(start, links)
        return self._graphs[key]

    def _links(self, task: Task, place: Place) -> Iterator[HopArc]:
        station, timer, (track, side, turned) = self._project.station, self.timer(task.profile), place
        reach = reach_for(station, task.profile)
        legs = (
            [leg for leg, _ in reach.legs[reach.network.track_node(track, side)]]
            if side
            else [leg for by in task.exits if (leg := reach.way_out(track, by))]
        )
        for leg in legs:
            for route in self._runs_from(task.profile, reach, leg):
                if not self._reserved.isdisjoint(route[1:-1]):
                    continue
                end, by = route[-1], station.side(route[-1], route[-2])
                now = task.turned is not None and turned != station.turns_round(route)
                if end == task.destination and by in task.entries and now == bool(task.turned):
                    yield HopArc(timer.hop(route, first=not side, last=True, reverses=leg.reverses), None)
                if end not in self._reserved:
                    yield HopArc(timer.hop(route, first=not side, last=False, reverses=leg.reverses), (end, by, now))

    def _runs_from(self, profile: TrainProfile, reach: Reach, first: Leg) -> list[tuple[str, ...]]:
        """All ways from a track to the next ones on which the train can wait."""
        if (profile, id(first)) not in self._runs:
            nodes, timer = reach.network.nodes, self.timer(profile)
            found: list[tuple[str, ...]] = []
            pending: list[tuple[tuple[str, ...], Leg]] = [((nodes[first.source].element.name,), first)]
            for route, leg in pending:
                if len(pending) > _MOST_HOPS:
                    raise InputError(f"there are too many ways from {route[0]} to list them all; use another method")
                name = nodes[leg.target].element.name
                longer = (*route, *(link.name for link in leg.links), name)
                if meets_own_tail(self._project.station, longer, profile.length):
                    continue
                if timer.can_wait(name):
                    found.append(longer)
                elif route.count(name) < 2:
                    pending += [(longer, onward) for onward, _ in reach.legs[leg.target]]
            self._runs[profile, id(first)] = found
        return self._runs[profile, id(first)]


def _kind(task: Task) -> object:
    return task.profile, task.origin, task.destination, task.exits, task.entries, task.turned


def _joined(path: Path) -> tuple[str, ...]:
    return (path[0].route[0], *(name for hop in path for name in hop.route[1:]))


def _pruned(start: Place, links: dict[Place, list[HopArc]]) -> Graph:
    """Without the places from which the end cannot be reached."""
    into: dict[Place | None, list[tuple[Place, float]]] = defaultdict(list)
    for place, onward in links.items():
        for hop, to in onward:
            into[to].append((place, hop.weight))
    order = count()
    ends: list[tuple[float, int, Place | None]] = [(0, next(order), None)]
    reached = cheapest_first(ends, lambda at: [(at[0] + step, next(order), before) for before, step in into[at[2]]])
    ahead = {place: weight for weight, _, place in reached}
    kept = {place: [link for link in onward if link.to in ahead] for place, onward in links.items() if place in ahead}
    return Graph(start, {start: [], **kept}, {start: math.inf, **ahead})
