"""Whole-number coordinates that keep given distances and pull given pairs together."""

from collections import defaultdict, deque
from collections.abc import Hashable, Iterable
from typing import TypeVar

import networkx as nx

T = TypeVar("T", bound=Hashable)


class Spacing:
    """A linear program of differences. Its dual is a cheapest flow, which networkx solves exactly."""

    def __init__(self) -> None:
        self._numbers: dict[Hashable, int] = {}
        self._apart: dict[tuple[int, int], int] = {}
        self._pulls: dict[tuple[int, int, int], int] = defaultdict(int)

    def _number(self, item: Hashable) -> int:
        return self._numbers.setdefault(item, len(self._numbers))

    def keep_apart(self, low: Hashable, high: Hashable, distance: int) -> None:
        pair = self._number(low), self._number(high)
        self._apart[pair] = max(distance, self._apart.get(pair, distance))

    def pull(self, one: Hashable, two: Hashable, weight: int, beyond: int = 0) -> None:
        """Each unit of distance between the two, `beyond` the first so many, costs `weight`."""
        self._pulls[self._number(one), self._number(two), beyond] += weight

    def solve(self, items: Iterable[T]) -> dict[T, int]:
        numbers = {item: self._number(item) for item in items}
        graph: nx.MultiDiGraph[int] = nx.MultiDiGraph()
        graph.add_nodes_from(range(len(self._numbers)))
        for (low, high), distance in self._apart.items():
            graph.add_edge(low, high, weight=-distance)
        for (one, two, beyond), weight in self._pulls.items():
            graph.add_edge(one, two, weight=beyond, capacity=weight)
            graph.add_edge(two, one, weight=beyond, capacity=weight)
        flows = nx.network_simplex(graph)[1] if graph.number_of_edges() else {}
        # Where the flow could still change, the coordinates must respect the arc; the least such are optimal.
        arcs: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for low, high, key, arc in graph.edges(keys=True, data=True):
            flow = flows[low][high][key]
            if flow < arc.get("capacity", flow + 1):
                arcs[low].append((high, -arc["weight"]))
            if flow:
                arcs[high].append((low, arc["weight"]))
        values = [0] * len(self._numbers)
        queue, queued = deque(range(len(values))), [True] * len(values)
        while queue:
            queued[low := queue.popleft()] = False
            for high, distance in arcs[low]:
                if values[low] + distance > values[high]:
                    values[high] = values[low] + distance
                    if not queued[high]:
                        queue.append(high)
                        queued[high] = True
        return {item: values[number] for item, number in numbers.items()}
