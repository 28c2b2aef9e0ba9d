"""A choice of routes between two tracks, whatever the time.

A route is made of runs in one direction, with a reversal between two. The runs are the same for trains of any length,
so they are searched once. A run's alternatives go by way of some other track.
"""

from bisect import bisect_left
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import NamedTuple

from shuntbench.model.path_search import cheapest_first
from shuntbench.model.project import Project
from shuntbench.model.station import LENGTH_SLACK, Element, Side, Station, Use
from shuntbench.routing.network import network_of

Run = tuple[str, ...]
"""The elements from one stop to the next, both included."""
Route = tuple[Run, ...]

_REVERSAL = 240
"""All costs here are seconds of driving."""
_MAY_BE_TAKEN = 45
"""For passing over, or reversing on, a track where trains stand."""
_PER_TRAIN = 0.04
"""For passing an element, and each timetabled train a day that does so too."""
_MOST_REVERSALS = 5
_RUNS = 8
_REVERSAL_PLACES = 6
_ROUTES = 7
"""For each pair of sides."""
_VARIED = 30
"""Added for each step down the list of a run's alternatives, so that other places to reverse get their turn."""


class _Run(NamedTuple):
    cost: float
    elements: Run


class _Route(NamedTuple):
    cost: float
    runs: Route


class _Reached(NamedTuple):
    """The network's nodes at which the train has reversed on its cheapest way to a node."""

    cost: float
    turns: tuple[int, ...]


class _Place(NamedTuple):
    """A place to reverse, with the cost until the train leaves it, and the runs from there."""

    cost: float
    turns: tuple[int, ...]
    onward: dict[int, _Run]


def elements_of(route: Route) -> tuple[str, ...]:
    return route[0] + sum([run[1:] for run in route[1:]], ())


def sides_of(station: Station, route: Route) -> tuple[Side, Side, bool]:
    """Those by which a route leaves and enters, and whether it turns the train round."""
    turns = station.can_turn_trains and station.turns_round(elements_of(route))
    return station.side(*route[0][:2]), station.side(route[-1][-1], route[-1][-2]), turns


class RouteTable:
    """For the trains that may not use the `barred` elements. `traffic` has the timetabled trains a day on each."""

    def __init__(self, project: Project, barred: frozenset[str], traffic: Mapping[str, float]) -> None:
        self._project, self._barred, self._network = project, barred, network_of(project.station)
        nodes, self._speed = self._network.nodes, project.rules.shunt_speed / 3.6
        self._tracks = {i: node.element for i, node in enumerate(nodes) if node.element.is_track}
        self._back = {i: self._network.track_node(track.name, nodes[i].side.other) for i, track in self._tracks.items()}
        self._crossing = [self._seconds(e) + self._risk(e) + _PER_TRAIN * traffic.get(e.name, 0) for e, _ in nodes]
        self._lengths = sorted({track.length for track in self._tracks.values() if track.reverse})
        self._legs = [
            [
                (sum(map(self._seconds, leg.links)), names, leg.target)
                for leg in legs
                if not leg.reverses
                and barred.isdisjoint(names := (*(link.name for link in leg.links), nodes[leg.target].element.name))
            ]
            for legs in self._network.legs
        ]
        self._trees: dict[int, dict[int, _Run]] = {}
        self._runs: dict[tuple[int, int], list[_Run]] = {}
        self._reached: dict[tuple[int, int], dict[tuple[int, int], _Reached]] = {}
        self._places: dict[tuple[int, int], tuple[list[_Place], list[_Place]]] = {}
        self._routes: dict[tuple[str, str, int], list[Route]] = {}

    def _seconds(self, element: Element) -> float:
        # Where times are given, the metres only settle ties.
        given = element.traverse_time
        return element.length / self._speed if given is None else given + element.length / 1000

    def _risk(self, element: Element) -> float:
        return _MAY_BE_TAKEN * (element.is_track and self._project.allows_standing(element.name))

    def length_class(self, length: float) -> int:
        """Trains of one class can reverse on the same tracks."""
        return bisect_left(self._lengths, length - LENGTH_SLACK)

    def _tree(self, start: int) -> dict[int, _Run]:
        """The cheapest run from the far end of a node to each track, without that node."""
        if start not in self._trees:
            legs, crossing = self._legs, self._crossing

            def onward(label: tuple[float, Run, int]) -> list[tuple[float, Run, int]]:
                cost, route, node = label
                return [(cost + crossing[node] + more, route + names, target) for more, names, target in legs[node]]

            found = cheapest_first(legs[start], onward)
            self._trees[start] = {node: _Run(cost, route) for cost, route, node in found if node in self._tracks}
        return self._trees[start]

    def _runs_between(self, start: int, end: int) -> list[_Run]:
        """Unlike those of a tree, they include the track that they start from."""
        if (start, end) not in self._runs:
            tree, first_track = self._tree(start), (self._tracks[start].name,)
            vias: dict[float, int] = {round(tree[end].cost, 4): end}
            for via, first in tree.items():
                if via != end and (second := self._tree(via).get(end)):
                    vias.setdefault(round(first.cost + self._crossing[via] + second.cost, 4), via)
            self._runs[start, end] = [
                _Run(cost, first_track + tree[via].elements + (self._trees[via][end].elements if via != end else ()))
                for cost, via in sorted(vias.items())[:_RUNS]
            ]
        return self._runs[start, end]

    def _reach(self, start: int, length_class: int) -> dict[tuple[int, int], _Reached]:
        """By node, and by whether the number of reversals is odd: on a loop, that decides how the train faces."""
        if (start, length_class) not in self._reached:
            best = {(node, 0): _Reached(run.cost, ()) for node, run in self._tree(start).items()}
            fresh = dict(best)
            for reversals in range(1, _MOST_REVERSALS + 1):
                before, fresh, odd = fresh, {}, reversals % 2
                for (turn, _), (so_far, turns) in before.items():
                    if self._may_reverse(turn, length_class):
                        so_far += _REVERSAL + self._risk(self._tracks[turn])
                        for node, (more, _) in self._tree(self._back[turn]).items():
                            known = best.get((node, odd))
                            if known is None or so_far + more < known[0]:
                                best[node, odd] = fresh[node, odd] = _Reached(so_far + more, (*turns, turn))
            self._reached[start, length_class] = best
        return self._reached[start, length_class]

    def _may_reverse(self, node: int, length_class: int) -> bool:
        track = self._tracks[node]
        return track.reverse and length_class < len(self._lengths) and track.length >= self._lengths[length_class]

    def _exits(self, track: str) -> list[int]:
        return [self._network.track_node(track, side) for side in Side]

    def nearness(self, origin: str, length_class: int) -> dict[str, tuple[int, float]]:
        """The reversals and about the metres of the best route to each track that can be reached."""
        found: dict[str, _Reached] = {}
        for start in self._exits(origin):
            for (node, _), reached in self._reach(start, length_class).items():
                if (name := self._tracks[node].name) not in found or reached < found[name]:
                    found[name] = reached
        return {name: (len(t), (cost - _REVERSAL * len(t)) * self._speed) for name, (cost, t) in found.items()}

    def routes(self, origin: str, destination: str, length_class: int) -> list[Route]:
        """The cheapest first. They may end on their origin."""
        if (key := (origin, destination, length_class)) not in self._routes:
            station = self._project.station
            # A route is as good backwards, and there are fewer platforms than sidings to search from.
            ends = [(station[name].use is Use.SIDING, name) for name in (origin, destination)]
            if ends[1] < ends[0] and self._barred.isdisjoint((origin, destination)):
                backwards = self.routes(destination, origin, length_class)
                self._routes[key] = [tuple([run[::-1] for run in route[::-1]]) for route in backwards]
            else:
                pairs = ((start, end) for start in self._exits(origin) for end in self._exits(destination))
                found = sorted(one for start, end in pairs for one in self._between(start, end, length_class))
                most = found[0].cost + 3.5 * _REVERSAL if found else 0
                # Each pair of sides, and each way to face, keeps its best route at any price.
                firsts = {sides_of(station, one.runs): one for one in reversed(found)}.values()
                self._routes[key] = [one.runs for one in found if one.cost <= most or one in firsts]
        return self._routes[key]

    def _between(self, start: int, end: int, length_class: int) -> Iterator[_Route]:
        reach, places = self._reach(start, length_class), self._reversal_places(start, length_class)
        for odd in (odd for odd in (0, 1) if (end, odd) in reach):
            direct = None if odd else self._tree(start).get(end)
            ways = [_Reached(direct.cost, ())] if direct else []
            ways += [_Reached(cost + tree[end].cost, turns) for cost, turns, tree in places[odd] if end in tree]
            ways.sort()
            ways = [way for way in ways[:_REVERSAL_PLACES] if way.cost < ways[0].cost + 2.5 * _REVERSAL]
            varied = (
                one for i, way in enumerate(ways) for one in islice(self._variants(start, end, way), _RUNS >> i or 1)
            )
            yield from sorted(varied)[: _ROUTES + _RUNS * bool(direct)]

    def _reversal_places(self, start: int, length_class: int) -> tuple[list[_Place], list[_Place]]:
        """For routes with an even and with an odd number of reversals, where the last one may be."""
        if (start, length_class) not in self._places:
            self._places[start, length_class] = places = list[_Place](), list[_Place]()
            for (turn, odd), (cost, turns) in self._reach(start, length_class).items():
                if self._may_reverse(turn, length_class) and turn not in turns:
                    cost += _REVERSAL + self._risk(self._tracks[turn])
                    places[not odd].append(_Place(cost, (*turns, turn), self._tree(self._back[turn])))
        return self._places[start, length_class]

    def _variants(self, start: int, end: int, way: _Reached) -> Iterator[_Route]:
        """Each with at most one run that is not the cheapest."""
        cost, turns = way
        starts = (start, *(self._back[turn] for turn in turns))
        choices = [self._runs_between(*pair) for pair in zip(starts, (*turns, end), strict=True)]
        best = [runs[0].elements for runs in choices]
        yield _Route(cost, tuple(best))
        others = [
            (run.cost - runs[0].cost + _VARIED * place, i, run.elements)
            for i, runs in enumerate(choices)
            for place, run in enumerate(runs[1:], 1)
        ]
        for more, i, run in sorted(others):
            yield _Route(cost + more, (*best[:i], run, *best[i + 1 :]))
