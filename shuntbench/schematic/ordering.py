"""Puts what lies in each column in an order from top to bottom, with few crossings."""

import random
from itertools import pairwise
from typing import NamedTuple

from shuntbench.model.wording import natural
from shuntbench.schematic.columns import Block, Columns, crossings, cut_short, grow, insert_as_before, is_upper
from shuntbench.schematic.hints import Heights, guesses, mapped_forks
from shuntbench.schematic.ranking import Before, choose_columns, enclosures
from shuntbench.schematic.skeleton import Skeleton, Stretch, Vertex

_Legs = frozenset[tuple[Vertex, Stretch]]
_Cost = tuple[int, int]
_WORK = 350_000
"""How many blocks the search may handle: a count rather than a time, so that a station always looks the same."""
_RERANKINGS = 3
_RANKING_WORK = 250
"""Choosing the columns again costs about as much for each vertex as handling this many blocks."""


class _Attempt(NamedTuple):
    cost: _Cost
    columns: Columns
    places: dict[Vertex, int]
    full_places: dict[Vertex, int]


class Ordering:
    """The cost of an order is its crossings, and then the forks that it draws unlike the map."""

    def __init__(self, skeleton: Skeleton) -> None:
        self._skeleton = skeleton
        self._forks = mapped_forks(skeleton)
        self._random = random.Random(0)
        self._work = 0
        self._straight = {v: way for v in skeleton.vertices if (way := skeleton.straight_way(v))}
        self._first_places = choose_columns(skeleton, [])

    def columns(self) -> Columns:
        """Also gives each vertex its column. Stubs that run into something are cut short, and grown back afterwards."""
        best = self._best_guess()
        if best.cost[0] and self._straight:
            # Some files wire a crossing in a way that no drawing can follow. It is then drawn as a plain cross.
            straight, self._straight = self._straight, {}
            if (unwired := self._best_guess()).cost[0] == 0:
                best = unwired
            else:
                self._straight = straight
        _place(best.places)
        columns = self._shaken(best.cost, best.columns)
        columns = columns if self._forks else self._by_name(columns)
        for _ in range(max(abs(vertex.column - column) for vertex, column in best.full_places.items())):
            for vertex, column in best.full_places.items():
                if vertex.column != column:
                    grow(columns, vertex, 1 if column > vertex.column else -1)
        mirrored = [column[::-1] for column in columns]
        return min(columns, mirrored, key=self._against_map if self._forks else _out_of_order)

    def _by_name(self, columns: Columns) -> Columns:
        """Without a map, swap the legs of forks where that is free and puts tracks in the order of their names."""

        def cost(trial: Columns) -> _Cost:
            return len(self._faults(trial)), min(_out_of_order(trial), _out_of_order([c[::-1] for c in trial]))

        least, limit = cost(columns), self._work + _WORK // 6
        for vertex in sorted(self._skeleton.vertices, key=lambda vertex: vertex.column) * 2:
            for step, legs in ((1, vertex.right), (-1, vertex.left)):
                if len(legs) == 2 and least[1] and self._work < limit:
                    trial = self._sweep(columns, step, vertex)
                    if (trial_cost := cost(trial)) < least:
                        least, columns = trial_cost, trial
        return columns

    def _best_guess(self) -> _Attempt:
        attempts: list[_Attempt] = []
        _place(self._first_places)
        for heights, forks in guesses(self._skeleton, self._forks, self._straight):
            uppers = frozenset((vertex, upper) for vertex, pairs in forks.items() for upper, _ in pairs)
            full = self._first_places
            rules: list[Before] = []
            for _ in range(_RERANKINGS):
                _place(full)
                cost, columns = self._untangled(self._sorted_by(heights), uppers)
                attempts.append(_Attempt(cost, columns, {vertex: vertex.column for vertex in full}, full))
                if cost[0] == 0:
                    return attempts[-1]
                swept = (self._sweep(columns, step, uppers=uppers) for step in (1, -1))
                more = enclosures(self._skeleton, [pair for result in swept for pair in crossings(result)], rules)
                if not more or self._work > _WORK:
                    break
                rules += more
                self._work += _RANKING_WORK * len(full)
                full = choose_columns(self._skeleton, rules)
            _place(self._first_places)
            if self._work > _WORK:
                break
        # Flyovers leave crossings whatever is done, and a few less are not worth a much larger drawing.
        return min(attempts, key=lambda attempt: (attempt.cost[0] * sum(map(len, attempt.columns)), attempt.cost))

    def _sorted_by(self, heights: Heights) -> Columns:
        columns: Columns = [[] for _ in range(max(vertex.column for vertex in self._skeleton.vertices) + 1)]
        for vertex in self._skeleton.vertices:
            columns[vertex.column].append(vertex)
        for stretch in self._skeleton.stretches:
            for column in range(stretch.tail.column + 1, stretch.head.column):
                columns[column].append(stretch)
        return [sorted(column, key=heights.__getitem__) for column in columns]

    def _untangled(self, columns: Columns, uppers: _Legs) -> tuple[_Cost, Columns]:
        while True:
            starts = [columns]
            for step in (1, -1, 1, -1) if uppers else ():
                starts.append(self._sweep(starts[-1], step, uppers=uppers))
            cost, columns = min(
                map(self._settled, (starts[-1], columns)[: 1 + bool(uppers)]), key=lambda result: result[0]
            )
            stubs = {stretch: None for pair in crossings(columns) for stretch in pair if stretch.is_stub}
            if not [stub for stub in stubs if cut_short(columns, stub)]:
                return cost, columns

    def _settled(self, columns: Columns) -> tuple[_Cost, Columns]:
        """Sweep to and fro while that helps."""
        best = self._cost(columns), columns
        while best[0][0]:
            there = self._sweep(best[1], 1)
            back = self._sweep(there, -1)
            better = min((self._cost(there), there), (self._cost(back), back), key=lambda result: result[0])
            if better[0] >= best[0]:
                break
            best = better
        return best

    def _shaken(self, cost: _Cost, columns: Columns) -> Columns:
        """Swap the legs of a junction near a crossing, let that run on both ways, and keep it unless it is worse."""
        while cost[0] and self._work < 1.5 * _WORK:
            faults = self._faults(columns)
            stretch, step = self._random.choice(self._random.choice(faults)), self._random.choice((1, -1))
            vertex = stretch.tail if step == 1 else stretch.head
            while (behind := vertex.left if step == 1 else vertex.right) and self._random.random() < 0.6:
                stretch = self._random.choice(behind)
                vertex = stretch.tail if step == 1 else stretch.head
            trial = self._sweep(columns, step, vertex)
            trial = self._sweep(trial, -step) if self._random.random() < 0.7 else trial
            if (trial_cost := self._cost(trial)) <= cost:
                cost, columns = trial_cost, trial
        return columns

    def _sweep(self, old: Columns, step: int, upset: Vertex | None = None, uppers: _Legs = frozenset()) -> Columns:
        """Order each column after the one before it. Where that leaves a choice, `uppers` or the old order decide."""
        columns = list(old)
        first = upset.column if upset else 0 if step == 1 else len(old) - 1
        if upset and not (upset.left if step == 1 else upset.right):
            columns[first] = [block for block in old[first] if block is not upset]
            columns[first].insert(self._random.randint(0, len(columns[first])), upset)
        for c in range(first + step, len(old) if step == 1 else -1, step):
            before = {block: float(i) for i, block in enumerate(columns[c - step])}
            keys: dict[Block, float] = {}
            for block in old[c]:
                legs = (block.left if step == 1 else block.right) if isinstance(block, Vertex) else (block,)
                if legs:
                    places = [
                        before[leg] if leg in before else self._leaving(leg, step, before, columns, uppers)
                        for leg in legs
                    ]
                    keys[block] = sum(places) / len(places)
            column = sorted(keys, key=keys.__getitem__)
            if upset and c == first + step:
                _swap_legs(column, upset.right if step == 1 else upset.left)
            for block in old[c] if len(column) < len(old[c]) else ():
                if block not in keys:
                    insert_as_before(column, block, old[c])
            columns[c] = column
            self._work += len(column)
        return columns

    def _leaving(self, leg: Stretch, step: int, before: dict[Block, float], columns: Columns, uppers: _Legs) -> float:
        """The place of the vertex that a leg leaves, nudged where a crossing fixes which leg is the upper one."""
        vertex = leg.tail if step == 1 else leg.head
        if vertex not in self._straight:
            return before[vertex] - 0.1 * ((vertex, leg) in uppers)
        coming, going = self._straight[vertex][::step]
        comes_above = is_upper(columns, vertex, coming, -step)
        return before[vertex] + (0.1 if comes_above == (leg is going) else -0.1)

    def _faults(self, columns: Columns) -> list[tuple[Stretch, Stretch]]:
        """Stretches that cross, and straight ways over a crossing that are not drawn straight."""
        self._work += sum(map(len, columns))
        bent = [
            way
            for v, way in self._straight.items()
            if is_upper(columns, v, way[0], -1) == is_upper(columns, v, way[1], 1)
        ]
        return crossings(columns) + bent

    def _against_map(self, columns: Columns) -> int:
        forks = ((vertex, upper) for vertex, pairs in self._forks.items() for upper, _ in pairs)
        return sum(not is_upper(columns, vertex, upper, 1 if upper.tail is vertex else -1) for vertex, upper in forks)

    def _cost(self, columns: Columns) -> _Cost:
        wrong, forks = self._against_map(columns), sum(map(len, self._forks.values()))
        return len(self._faults(columns)), min(wrong, forks - wrong)


def _out_of_order(columns: Columns) -> int:
    """How many tracks lie right below one of the same use with a later name."""
    tracks = (
        [tracks[0] for block in column if isinstance(block, Stretch) and (tracks := block.tracks)] for column in columns
    )
    pairs = {(one.name, two.name) for column in tracks for one, two in pairwise(column) if one.use is two.use}
    return sum(natural(upper) > natural(lower) for upper, lower in pairs)


def _swap_legs(column: list[Block], legs: list[Stretch]) -> None:
    blocks = {block for leg in legs for block in (leg, leg.head, leg.tail)}
    places = [i for i, block in enumerate(column) if block in blocks]
    if len(places) == 2:
        column[places[0]], column[places[1]] = column[places[1]], column[places[0]]


def _place(places: dict[Vertex, int]) -> None:
    for vertex, column in places.items():
        vertex.column = column
