"""The part of the time-expanded network that one task can use on a path from its origin to its destination."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from shuntbench.model.path_search import cheapest_first
from shuntbench.model.reservations import Reservation
from shuntbench.solvers.joint_routing.bits import each, edges, ones, reaching, waited, waited_for
from shuntbench.solvers.joint_routing.hops import Hop
from shuntbench.solvers.joint_routing.reservation_table import FreeTime
from shuntbench.solvers.joint_routing.ways import Graph, HopArc, Place

Node = tuple[Place, int]


class Arc(NamedTuple):
    """Starting on a hop at `time`, or without one waiting from then. It leads to the end if it has no `head`."""

    tail: Node
    head: Node | None
    hop: Hop | None
    time: int
    weight: float
    wait: Reservation | None


class Expansion:
    """Trains start and stop waiting every `grid` ticks. Paths that weigh more than `budget` are mostly left out."""

    def __init__(self, free: FreeTime, graph: Graph, grid: int, budget: float = math.inf) -> None:
        self.free, self.start, self._grid = free, graph.start, grid
        self._links = _within(graph, budget)
        self._points = ((1 << grid * (free.all.bit_length() // grid + 1)) - 1) // ((1 << grid) - 1)
        self._widest = {p: max((link.hop for link in links), key=lambda h: h.room) for p, links in self._links.items()}
        self._waits = {place: free.can_halt(hop) for place, hop in self._widest.items()}
        self._opens = {link: free.free(link.hop) for links in self._links.values() for link in links}
        for link in self._links.get(self.start, ()):
            if link.hop.wait_weight and budget < math.inf:
                spare = (budget - link.hop.weight - graph.ahead[link.to]) / link.hop.wait_weight
                self._opens[link] &= ones(
                    0, free.bit(min(free.task.deadline, free.task.release + int(spare + 0.01))) + 1
                )
        self._reached, self._leading = self._forwards(), self._backwards()
        self._starts = [(p, link, self._bits(p, link)) for p, links in self._links.items() for link in links]

    def _forwards(self) -> dict[Place, int]:
        reached: dict[Place, int] = defaultdict(int, {self.start: self.free.all})
        changed = {self.start: None}
        while changed:
            del changed[place := next(iter(changed))]
            for link in self._links.get(place, ()):
                if link.to in self._waits and link.to:
                    bits = (reached[place] & self._opens[link]) << link.hop.drive // self.free.tick
                    if new := waited(bits, self._waits[link.to]) & ~reached[link.to]:
                        reached[link.to] |= new
                        changed[link.to] = None
        return reached

    def _backwards(self) -> dict[Place | None, int]:
        leading: dict[Place | None, int] = defaultdict(int, {None: -1})
        changed = True
        while changed:
            changed = False
            for place, links in reversed(self._links.items()):
                bits = 0
                for link in links:
                    bits |= self._opens[link] & leading[link.to] >> link.hop.drive // self.free.tick
                if bits & ~leading[place]:
                    leading[place], changed = waited_for(bits, self._waits[place]), True
        return leading

    def _bits(self, place: Place, link: HopArc) -> int:
        bits = self._reached[place] & self._opens[link] & self._leading[link.to] >> link.hop.drive // self.free.tick
        return bits & (self._points | edges(bits) if place == self.start else self._points)

    def _wait_bits(self, place: Place) -> int:
        # Elsewhere a train only halts until the next point of the grid.
        if not self.free.may_stand(place[0]):
            return 0
        blocked = reaching(self.free.all & ~self._waits[place], self._grid)
        return self._points & ~blocked & self._reached[place] & self._leading[place] >> self._grid

    def size(self) -> tuple[int, int]:
        """The number of arcs, and of the entries that they can have in the rows of a model."""
        seconds = self._grid * self.free.tick
        arcs = entries = sum(self._wait_bits(place).bit_count() for place in self._links if place != self.start)
        for _, link, bits in self._starts:
            arcs += bits.bit_count()
            entries += bits.bit_count() * sum(-((use.start - use.end) // seconds) for use in link.hop.uses)
        return arcs, entries

    def arcs(self) -> Iterator[Arc]:
        """Those from the start have no waiting before them: the model adds that."""
        free, grid = self.free, self._grid
        for place, (hop, to), bits in self._starts:
            for bit in each(bits):
                time = free.time(bit)
                weight = hop.weight + hop.first * hop.wait_weight * (time - free.task.release)
                if to is None:
                    yield Arc((place, bit), None, hop, time, weight, None)
                    continue
                there = bit + hop.drive // free.tick
                if (ready := there + -there % grid) == there:
                    yield Arc((place, bit), (to, ready), hop, time, weight, None)
                elif not ones(there, ready) & ~self._waits[to]:
                    wait, more = self._waiting(to, there, ready)
                    yield Arc((place, bit), (to, ready), hop, time, weight + more, wait)
        for place in self._links:
            for bit in each(self._wait_bits(place)) if place != self.start else ():
                wait, weight = self._waiting(place, bit, bit + grid)
                yield Arc((place, bit), (place, bit + grid), None, wait.start, weight, wait)

    def _waiting(self, place: Place, first: int, end: int) -> tuple[Reservation, float]:
        hop, free = self._widest[place], self.free
        return Reservation(place[0], hop.room, free.time(first), free.time(end)), hop.wait_weight * (
            end - first
        ) * free.tick


def _within(graph: Graph, budget: float) -> dict[Place, list[HopArc]]:
    order = count()
    links: dict[Place, list[HopArc]] = {}

    def onward(label: tuple[float, int, Place]) -> list[tuple[float, int, Place]]:
        return [(label[0] + hop.weight, next(order), to) for hop, to in links[label[2]] if to]

    for weight, _, place in cheapest_first([(0.0, next(order), graph.start)], onward):
        links[place] = [x for x in graph.links[place] if weight + x.hop.weight + graph.ahead[x.to] <= budget + 1e-6]
    return {place: own for place, own in links.items() if own}
