"""The sets of blocks that can share one track, and the cheapest such set at given prices."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import itemgetter
from typing import NamedTuple

from shuntbench.model.station import LENGTH_SLACK, Side
from shuntbench.model.track_row import blocks

MARGIN = 240
"""Seconds for which a block still counts as standing after it should have left, since its times are estimates."""
SPACING = 420
"""Seconds by which a block must leave before the one behind it, unless they leave as one train."""


@dataclass(frozen=True, eq=False)
class ParkingOption:
    """One way to park block number `block` on a track. A lower `rank` is nearer side A.

    `room` has the metres that are free of other trains, at the start and whenever that changes.
    """

    block: int
    track: str
    start: int
    end: int
    entry: Side | None
    exit: Side | None
    rank: int
    length: float
    room: tuple[tuple[int, float], ...]
    cost: float
    departure: str | None = None
    train: str | None = None
    types: frozenset[str] = frozenset()
    most_types: int = 0


class Ties(NamedTuple):
    """What pairs of blocks cost or gain on one track. A pair is keyed by its two numbers, the lower first.

    Neighbours in an `arrival` gain if they come in by the same side, and in a `departure` if they leave by it.
    """

    kinds: Sequence[frozenset[str]]
    mixed: float
    arrival: Mapping[tuple[int, int], float]
    departure: Mapping[tuple[int, int], float]


class Column(NamedTuple):
    """The blocks that share one track."""

    cost: float
    options: tuple[ParkingOption, ...]


def overlap(one: ParkingOption, two: ParkingOption) -> bool:
    return one.start < two.end + MARGIN and two.start < one.end + MARGIN


def cross(one: ParkingOption, two: ParkingOption) -> bool:
    """Whether either of two blocks that overlap in time is in the other's way out.

    Two blocks of one train that would come in by different sides count as well, since the train comes as a whole.
    """
    if one.train and one.train == two.train and one.entry and two.entry is one.entry.other:
        return True
    gap = 0 if one.departure and one.departure == two.departure else SPACING
    return any(a.end <= b.end + gap and blocks(b.rank, a.rank, a.exit) for a, b in ((one, two), (two, one)))


def leave_together(one: ParkingOption, two: ParkingOption) -> bool:
    return one.track == two.track and one.exit is two.exit and overlap(one, two)


class Track:
    def __init__(self, options: Iterable[ParkingOption], ties: Ties) -> None:
        self.options, self._ties = sorted(options, key=lambda option: option.start), ties
        self._pairs: dict[int, tuple[int, dict[int, float]]] = {}
        last: dict[int, int] = {}
        for option in self.options:
            last[option.block] = max(option.end + MARGIN, last.get(option.block, 0))
        # A block is remembered until all its options have ended, so that it is never taken twice.
        self._forget = [last[option.block] for option in self.options]

    def _gain(self, one: ParkingOption, two: ParkingOption) -> float:
        pair = min(one.block, two.block), max(one.block, two.block)
        coming = self._ties.arrival.get(pair, 0) if one.entry is two.entry and one.entry else 0
        return coming + (self._ties.departure.get(pair, 0) if one.exit is two.exit else 0)

    @cached_property
    def _most_gain(self) -> dict[int, float]:
        gains = {option.block: 0.0 for option in self.options}
        for pair, gain in (*self._ties.arrival.items(), *self._ties.departure.items()):
            for block in pair if gains.keys() >= set(pair) else ():
                gains[block] += gain
        return gains

    def least_share(self, option: ParkingOption) -> float:
        """The least that an option adds to a column, if the two blocks of a pair share its gain."""
        return option.cost - self._most_gain[option.block] / 2

    def _with_earlier(self, i: int) -> tuple[int, dict[int, float]]:
        """The earlier options that exclude this one, as bits, and what it costs beside each of the others."""
        if i not in self._pairs:
            one, kinds, excluded, costs = self.options[i], self._ties.kinds, 0, {}
            for j, two in enumerate(self.options[:i]):
                meet = one.start < two.end + MARGIN
                if one.block == two.block or (meet and cross(one, two)):
                    excluded |= 1 << j
                elif meet:
                    costs[j] = self._ties.mixed * (kinds[one.block] != kinds[two.block]) - self._gain(one, two)
            self._pairs[i] = excluded, costs
        return self._pairs[i]

    def _added(self, i: int, there: Sequence[int]) -> float | None:
        """What option `i` costs beside earlier ones that do not exclude it; None if they may not share the track."""
        options, costs = self.options, self._with_earlier(i)[1]
        if most := options[i].most_types:
            beside = (options[j].types for j in there if options[j].end + MARGIN > options[i].start)
            if len(options[i].types.union(*beside)) > most:
                return None
        for time, room in options[i].room:
            taken = options[i].length
            for j in there:
                if options[j].end + MARGIN > time:
                    taken += options[j].length
            if taken > room + LENGTH_SLACK:
                return None
        return sum([costs.get(j, 0) for j in there])

    def column(self, chosen: Iterable[ParkingOption]) -> Column | None:
        """None if these options cannot share the track."""
        numbers, cost = sorted(map(self.options.index, chosen)), 0.0
        for k, i in enumerate(numbers):
            excluded = self._with_earlier(i)[0]
            if any(excluded >> j & 1 for j in numbers[:k]) or (added := self._added(i, numbers[:k])) is None:
                return None
            cost += self.options[i].cost + added
        return Column(cost, tuple(self.options[i] for i in numbers))

    def _gain_bounds(self, prices: Sequence[float]) -> list[float]:
        """For each place in the order, the most that the options from there on could gain, as a negative cost."""
        gain_bounds, best = [0.0] * (len(self.options) + 1), dict.fromkeys(self._most_gain, 0.0)
        for i, option in reversed(list(enumerate(self.options))):
            value = min(best[option.block], option.cost - prices[option.block] - self._most_gain[option.block])
            gain_bounds[i], best[option.block] = gain_bounds[i + 1] + value - best[option.block], value
        return gain_bounds

    def cheapest(self, prices: Sequence[float], width: int, count: int) -> tuple[list[Column], float]:
        """A few columns by cost less their blocks' prices, and a value that no column's is below.

        A dynamic program over the options in order of time. A state is the set that is still on the track. It is
        exact unless more than `width` states are needed. A block priced at minus infinity is left out.
        """
        options, forget, gain_bounds, least = self.options, self._forget, self._gain_bounds(prices), 0.0
        states: dict[int, tuple[float, tuple[int, ...], tuple[int, ...]]] = {0: (0.0, (), ())}
        next_change = math.inf
        for i, option in enumerate(options):
            own, gain = option.cost - prices[option.block], self._most_gain[option.block]
            # Taking a block out of a column leaves it feasible, so one that cannot pay is never needed.
            if own - gain > -1e-7:
                continue
            if option.start >= next_change:
                before, states = states, {}
                for value, chosen, there in before.values():
                    there = tuple([j for j in there if forget[j] > option.start])
                    key = sum([1 << j for j in there])
                    if key not in states or value < states[key][0]:
                        states[key] = value, chosen, there
                next_change = min((forget[j] for _, _, there in states.values() for j in there), default=math.inf)
            excluded, bit = self._with_earlier(i)[0], 1 << i
            for key, (value, chosen, there) in list(states.items()):
                if not key & excluded and (added := self._added(i, there)) is not None and own + added < gain:
                    states[key | bit] = value + own + added, (*chosen, i), (*there, i)
            next_change = min(next_change, forget[i])
            if len(states) > width:
                ranked = sorted(states.items(), key=lambda item: item[1][0])
                least = min(least, ranked[width // 2][1][0] + gain_bounds[i + 1])
                states = {0: states[0]} | dict(ranked[: width // 2])
        best = sorted(states.values(), key=itemgetter(0))[:count]
        return [self._priced(value, chosen, prices) for value, chosen, _ in best], min(least, best[0][0])

    def _priced(self, value: float, chosen: Sequence[int], prices: Sequence[float]) -> Column:
        options = tuple(self.options[i] for i in chosen)
        return Column(round(value + sum(prices[option.block] for option in options), 4), options)

    def within(self, prices: Sequence[float], limit: float, steps: int) -> list[Column] | None:
        """Every column whose cost less its prices is at most `limit`; None if that takes more than so many steps."""
        own = [option.cost - prices[option.block] for option in self.options]
        gain_bound = self._gain_bounds(prices)
        found = []
        stack: list[tuple[float, tuple[int, ...], int]] = [(0.0, (), 0)]
        while stack:
            value, chosen, bits = stack.pop()
            if chosen and value <= limit:
                found.append(self._priced(value, chosen, prices))
            for i in range(chosen[-1] + 1 if chosen else 0, len(own)):
                if (steps := steps - 1) < 0:
                    return None
                added = None if bits & self._with_earlier(i)[0] else self._added(i, chosen)
                if added is not None and value + own[i] + added + gain_bound[i + 1] <= limit:
                    stack.append((value + own[i] + added, (*chosen, i), bits | 1 << i))
        return found
