"""The station as a directed graph of ways that a train can take."""

import math
from typing import NamedTuple

from shuntbench.model.loops import Tail, short_loops, tail_after
from shuntbench.model.memo import by_identity
from shuntbench.model.path_search import cheapest_first
from shuntbench.model.station import ENDS, Element, Kind, Side, Station
from shuntbench.model.timing import TrainProfile

REVERSAL = 1e9
"""The cost of a reversal, in metres: more than any distance, so that one number ranks by reversals first."""


class Node(NamedTuple):
    """Entering an element by a side. Links are no nodes: they are part of the legs."""

    element: Element
    side: Side


class Leg(NamedTuple):
    """An edge of the network.

    Over a node's element, or back out of it if the train `reverses`, and along `links` to the next node.
    """

    source: int
    target: int
    links: tuple[Element, ...]
    link_length: float
    reverses: bool


class Network:
    def __init__(self, station: Station) -> None:
        self.station = station
        self.nodes: list[Node] = []
        self._numbers: dict[tuple[str, str], int] = {}
        entries = []
        for element in station.elements:
            if element.kind is not Kind.LINK:
                for side in Side:
                    for neighbour in element.neighbours(side):
                        key = self._key(element, side, neighbour)
                        if key not in self._numbers:
                            self._numbers[key] = len(self.nodes)
                            self.nodes.append(Node(element, side))
                            entries.append(neighbour)
        self.legs = [self._legs_from(i, neighbour) for i, neighbour in enumerate(entries)]

    @staticmethod
    def _key(element: Element, side: Side, neighbour: str) -> tuple[str, str]:
        # Only on these two does the way on depend on which neighbour the train came from.
        by_neighbour = element.kind in (Kind.CROSSING, Kind.SINGLE_SLIP)
        return element.name, side + neighbour if by_neighbour else side

    def track_node(self, track: str, side: Side) -> int:
        return self._numbers[track, side]

    def _legs_from(self, number: int, came_from: str) -> list[Leg]:
        element, side = self.nodes[number]
        plain = element.kind not in (Kind.CROSSING, Kind.SINGLE_SLIP)
        onward = element.neighbours(side.other) if plain else () if came_from in ENDS else element.ways_on(came_from)
        ways = [(name, False) for name in onward] + [(came_from, True)] * element.reverse
        return [leg for name, reverses in ways if (leg := self._follow(number, name, reverses))]

    def _follow(self, source: int, name: str, reverses: bool) -> Leg | None:
        before = self.nodes[source].element.name
        links: list[Element] = []
        while name not in ENDS:
            element, side = self.station[name], self.station.side(name, before)
            if element.kind is not Kind.LINK:
                target = self._numbers[self._key(element, side, before)]
                return Leg(source, target, tuple(links), sum(link.length for link in links), reverses)
            links.append(element)
            before, name = name, element.neighbours(side.other)[0]
        return None

    def way_out(self, track: str, side: Side) -> Leg | None:
        """The leg by which a standing train leaves its track."""
        return next((leg for leg in self.legs[self.track_node(track, side.other)] if not leg.reverses), None)

    @property
    def can_turn_trains(self) -> bool:
        return self.station.can_turn_trains


@by_identity(2)
def network_of(station: Station) -> Network:
    return Network(station)


class Reach:
    """The legs open to a train of one length and traction, and the costs of its routes on the empty station."""

    def __init__(
        self, network: Network, length: float, electric: bool, blocked: frozenset[str], reversal: float = REVERSAL
    ) -> None:
        self.network, self._length = network, length
        self.short_loops = short_loops(network.station, length)
        self.barred = blocked | {e.name for e in network.station.elements if electric and not e.catenary}
        self.legs: list[list[tuple[Leg, float]]] = [[] for _ in network.nodes]
        self.into: list[list[tuple[Leg, float]]] = [[] for _ in network.nodes]
        for (element, _), legs in zip(network.nodes, network.legs, strict=True):
            for leg in legs:
                if (leg.reverses and not element.holds(length)) or (self.barred and not self._is_open(leg)):
                    continue
                cost = leg.link_length + (reversal + length if leg.reverses else element.length)
                self.legs[leg.source].append((leg, cost))
                self.into[leg.target].append((leg, cost))
        self._tables: dict[str, list[float]] = {}
        self._distances: dict[tuple[str, str], float] = {}
        self._exits: dict[str, list[Leg]] = {}

    def _is_open(self, leg: Leg) -> bool:
        return self.barred.isdisjoint(e.name for e in (*leg.links, self.network.nodes[leg.target].element))

    def way_out(self, track: str, side: Side) -> Leg | None:
        leg = self.network.way_out(track, side)
        return leg if leg and self._is_open(leg) else None

    def tail_after(self, tail: Tail, leg: Leg) -> Tail | None:
        """What the train covers of short loops at the end of a leg; None if it meets its tail there."""
        nodes = self.network.nodes
        tail = tail_after(
            () if leg.reverses else tail, nodes[leg.source].element, leg.link_length, self._length, self.short_loops
        )
        return None if any(name == nodes[leg.target].element.name for name, _ in tail) else tail

    def costs_to(self, track: str) -> list[float]:
        """From entering each node until entering `track`."""
        if track not in self._tables:
            self._tables[track] = costs = [math.inf] * len(self.legs)
            ends, into = [(0.0, self.network.track_node(track, side)) for side in Side], self.into
            for cost, node in cheapest_first(
                ends, lambda at: [(at[0] + step, leg.source) for leg, step in into[at[1]]]
            ):
                costs[node] = cost
        return self._tables[track]

    def cost(self, origin: str, destination: str) -> float:
        """Of the best route between two tracks, which is the same both ways."""
        if origin == destination:
            return 0.0
        if origin not in self._exits:
            self._exits[origin] = [leg for side in Side if (leg := self.way_out(origin, side))]
        costs = self.costs_to(destination)
        return min([leg.link_length + costs[leg.target] for leg in self._exits[origin]], default=math.inf)

    def distance(self, origin: str, destination: str) -> float:
        """Only where a reversal costs more than any distance."""
        if (known := self._distances.get((origin, destination))) is None:
            cost = self.cost(origin, destination)
            self._distances[origin, destination] = known = cost if cost == math.inf else cost % REVERSAL
        return known


def reach_for(
    station: Station, profile: TrainProfile, blocked: frozenset[str] = frozenset(), reversal: float = REVERSAL
) -> Reach:
    return reach_of(station, profile.length, profile.electric, blocked | station.barred_for(profile.types), reversal)


def reach_of(
    station: Station, length: float, electric: bool, blocked: frozenset[str], reversal: float = REVERSAL
) -> Reach:
    known, key = _reaches(station), (length, electric, blocked, reversal)
    known[key] = reach = known.pop(key, None) or Reach(network_of(station), *key)
    if len(known) > 96:
        del known[next(iter(known))]
    return reach


@by_identity(2)
def _reaches(station: Station) -> dict[tuple[float, bool, frozenset[str], float], Reach]:
    return {}
