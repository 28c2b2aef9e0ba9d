"""What a movement between two tracks costs, given where trains stand.

The searches ask this millions of times and without a time, so the router's network is first reduced to the hops
from each track to the next.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import count, pairwise
from typing import NamedTuple

from shuntbench.model.loops import Tail, meets_own_tail, short_loops, tail_after
from shuntbench.model.path_search import cheapest_first
from shuntbench.model.station import LENGTH_SLACK, Side, Station
from shuntbench.routing.network import reach_of
from shuntbench.solvers.fewest_movements.kinds import A, B

SIDES = (Side.A, Side.B)
Unfit = frozenset[str]
"""The elements that a train may not use, for lack of catenary or for its type."""
ANY_TRAIN: Unfit = frozenset()
_CHOICES = 3
_TABLES_KEPT = 1500


@dataclass(frozen=True, eq=False)
class TrackHop:
    """To the side `entry` of the next `track`. Each choice is a way there, over links and switches only."""

    track: int
    entry: int
    weight: float
    choices: tuple[tuple[str, ...], ...]


@dataclass(frozen=True, eq=False)
class CostedWay:
    """A route between two tracks.

    Its `cost` is the number of drives in one direction. It `passes` some tracks, and `turns` back on others.
    """

    route: tuple[str, ...]
    origin: int
    exit: int
    destination: int
    entry: int
    cost: int
    turned: bool
    passes: tuple[int, ...]
    turns: tuple[int, ...]
    weight: float


class Barred(NamedTuple):
    """The tracks, as bits, that a train may not pass and on which it may not reverse.

    Loops shorter than `length` are barred too. It is 0 where there are none, so that trains share their tables.
    """

    passing: int = 0
    turning: int = 0
    length: float = 0


Goal = tuple[int, int, bool]
"""A track, the side by which a train comes in, and whether it has been turned round."""
_Table = dict[Goal, tuple[TrackHop, ...]]
_ToTrack = tuple[float, tuple[str, ...], int]
_ToGoal = tuple[int, float, int, tuple[TrackHop, ...], tuple[Goal, Tail]]


def _goal(left_by: int, hop: TrackHop, turns: int) -> Goal:
    return hop.track, hop.entry, (left_by == hop.entry) != (turns % 2 == 1)


class WayCosts:
    """The best ways between tracks, found as they are asked for.

    `names` numbers all tracks. `penalty` gives each element a length on top of its own, to prefer quiet rails.
    """

    def __init__(
        self, station: Station, names: list[str], closed: frozenset[str], penalty: Callable[[str], float]
    ) -> None:
        self._station, self._names, self._closed = station, names, closed
        self._numbers = {name: i for i, name in enumerate(names)}
        self._weights = {element.name: element.length + penalty(element.name) for element in station.elements}
        self._hops: dict[tuple[int, int, Unfit], list[TrackHop]] = {}
        self._tables: dict[
            tuple[int, int, Unfit, Barred], tuple[_Table, Iterator[tuple[Goal, tuple[TrackHop, ...]]]]
        ] = {}
        self._by_path: dict[tuple[int, tuple[TrackHop, ...]], CostedWay] = {}
        self._by_route: dict[tuple[str, ...], CostedWay] = {}
        self._paths: dict[CostedWay, tuple[TrackHop, ...]] = {}
        self._too_short: dict[float, int] = {}
        self._single: dict[tuple[TrackHop, tuple[str, ...]], TrackHop] = {}

    def hops(self, track: int, side: int, unfit: Unfit) -> list[TrackHop]:
        if (track, side, unfit) not in self._hops:
            self._hops[track, side, unfit] = self._find_hops(track, side, unfit)
        return self._hops[track, side, unfit]

    def _find_hops(self, track: int, side: int, unfit: Unfit) -> list[TrackHop]:
        reach = reach_of(self._station, 0, False, self._closed | unfit)
        nodes, weights = reach.network.nodes, self._weights
        first = reach.way_out(self._names[track], SIDES[side])

        def onward(label: _ToTrack) -> Iterator[_ToTrack]:
            weight, between, node = label
            for leg, _ in () if nodes[node].element.is_track else reach.legs[node]:
                names = (nodes[node].element.name, *[link.name for link in leg.links])
                yield weight + sum([weights[name] for name in names]), between + names, leg.target

        starts: list[_ToTrack] = [(0.0, tuple(link.name for link in first.links), first.target)] if first else []
        found: dict[int, TrackHop] = {}
        for weight, between, node in cheapest_first(starts, onward, paths=_CHOICES):
            element, entry = nodes[node]
            if element.is_track:
                hop = found.get(node, TrackHop(self._numbers[element.name], SIDES.index(entry), weight, ()))
                found[node] = replace(hop, choices=(*hop.choices, between))
        return list(found.values())

    def weight(self, track: int) -> float:
        return self._weights[self._names[track]]

    def turning_room(self, track: int) -> float:
        """The longest train that can reverse there."""
        element = self._station[self._names[track]]
        return element.length + LENGTH_SLACK if element.reverse else 0

    def too_short(self, length: float) -> int:
        """The tracks on which a train of this length can never reverse."""
        if length not in self._too_short:
            tracks = map(self._station.__getitem__, self._names)
            self._too_short[length] = sum(1 << i for i, t in enumerate(tracks) if not (t.reverse and t.holds(length)))
        return self._too_short[length]

    def loop_length(self, length: float) -> float:
        return length if short_loops(self._station, length) else 0

    def is_too_long(self, way: CostedWay, length: float) -> bool:
        return bool(self.loop_length(length) and meets_own_tail(self._station, way.route, length))

    def goals(self, origin: int, side: int, unfit: Unfit, barred: Barred) -> dict[Goal, tuple[TrackHop, ...]]:
        """All that can be reached, each with the hops of its way with the fewest reversals."""
        return self._table(origin, side, unfit, barred, None)

    def _table(self, origin: int, side: int, unfit: Unfit, barred: Barred, goal: Goal | None) -> _Table:
        """The search goes no further than the goal, and is taken up again for the next."""
        if (key := (origin, side, unfit, barred)) not in self._tables:
            if len(self._tables) > _TABLES_KEPT:
                self._tables.clear()
            self._tables[key] = {}, self._spread(*key)
        table, more = self._tables[key]
        while goal not in table and (found := next(more, None)):
            table[found[0]] = found[1]
        return table

    def _spread(
        self, origin: int, side: int, unfit: Unfit, barred: Barred
    ) -> Iterator[tuple[Goal, tuple[TrackHop, ...]]]:
        order, told = count(), set()

        def labels(
            track: int, out: int, turns: int, weight: float, path: tuple[TrackHop, ...], tail: Tail
        ) -> list[_ToGoal]:
            return [
                (turns, weight + hop.weight, next(order), (*path, hop), (_goal(side, hop, turns), after))
                for hop, after in self._onward(track, out, unfit, barred, tail)
            ]

        def onward(label: _ToGoal) -> Iterator[_ToGoal]:
            turns, weight, _, path, ((track, entry, _), tail) = label
            if not barred.passing >> track & 1:
                yield from labels(track, 1 - entry, turns, weight + self.weight(track), path, tail)
            if not barred.turning >> track & 1:
                yield from labels(track, entry, turns + 1, weight + self.weight(track), path, ())

        for *_, path, (goal, _) in cheapest_first(labels(origin, side, 0, 0, (), ()), onward):
            if goal not in told:
                told.add(goal)
                yield goal, path

    def _onward(self, track: int, side: int, unfit: Unfit, barred: Barred, tail: Tail) -> list[tuple[TrackHop, Tail]]:
        """The hops on which a train does not meet its tail, each with what it then covers of short loops."""
        hops = self.hops(track, side, unfit)
        if not barred.length:
            return [(hop, ()) for hop in hops]
        station, loops, onward = self._station, short_loops(self._station, barred.length), []
        for hop in hops:
            for between in hop.choices:
                after = tail
                for name, beyond in pairwise((self._names[track], *between, self._names[hop.track])):
                    after = tail_after(after, station[name], 0, barred.length, loops)
                    if any(covered == beyond for covered, _ in after):
                        break
                else:
                    onward.append((self._one_way(hop, between), after))
        return onward

    def _one_way(self, hop: TrackHop, between: tuple[str, ...]) -> TrackHop:
        if (hop, between) not in self._single:
            weight = sum(self._weights[name] for name in between)
            self._single[hop, between] = TrackHop(hop.track, hop.entry, weight, (between,))
        return self._single[hop, between]

    def best(self, origin: int, side: int, unfit: Unfit, barred: Barred, goal: Goal) -> CostedWay | None:
        path = self._table(origin, side, unfit, barred, goal).get(goal)
        return self.over(origin, path) if path else None

    def over(self, origin: int, path: tuple[TrackHop, ...]) -> CostedWay:
        if (way := self._by_path.get((origin, path))) is None:
            way = self._by_path[origin, path] = self._along(origin, path)
            self._paths[way] = path
        return way

    def variants(self, way: CostedWay) -> Iterator[CostedWay]:
        """Over the same tracks, but over other switches in one place."""
        path = self._paths.get(way, ())
        return (self._along(way.origin, path, i, n) for i, hop in enumerate(path) for n in range(1, len(hop.choices)))

    def _along(self, origin: int, path: tuple[TrackHop, ...], place: int = 0, choice: int = 0) -> CostedWay:
        parts = ((*hop.choices[choice * (i == place)], self._names[hop.track]) for i, hop in enumerate(path))
        return self.of_route((self._names[origin], *(name for part in parts for name in part)))

    def of_route(self, route: tuple[str, ...]) -> CostedWay:
        if route not in self._by_route:
            station, numbers = self._station, self._numbers
            back = station.reversals(route)
            between = [(i, numbers[name]) for i, name in enumerate(route[1:-1], 1) if name in numbers]
            self._by_route[route] = CostedWay(
                route,
                numbers[route[0]],
                A if station.side(route[0], route[1]) is Side.A else B,
                numbers[route[-1]],
                A if station.side(route[-1], route[-2]) is Side.A else B,
                1 + len(back),
                station.turns_round(route),
                tuple(track for i, track in between if i not in back),
                tuple(track for i, track in between if i in back),
                sum(self._weights[name] for name in route[1:-1]),
            )
        return self._by_route[route]
