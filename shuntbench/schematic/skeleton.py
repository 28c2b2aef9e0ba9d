"""A station as a graph that runs from left to right: junctions and ends, joined by stretches of rail."""

from __future__ import annotations

from dataclasses import dataclass, field

import networkx as nx

from shuntbench.model.station import BUFFER, ENDS, Element, Kind, Side, Station, Use


# No repr: it would spell out the whole graph, and networkx asks for one whenever a path does not exist.
@dataclass(eq=False, repr=False)
class Vertex:
    """A junction, the `end` of a stretch, or with neither a bend at which the rail doubles back."""

    element: Element | None = None
    end: str | None = None
    left: list[Stretch] = field(default_factory=list)
    right: list[Stretch] = field(default_factory=list)
    column: int = 0


@dataclass(eq=False, repr=False)
class Stretch:
    """Tracks and links from left to right. `joins` names the two neighbours whose connection it is a piece of."""

    tail: Vertex
    head: Vertex
    elements: list[Element]
    joins: tuple[str, str] | None = None

    @property
    def tracks(self) -> list[Element]:
        return [element for element in self.elements if element.is_track]

    @property
    def least_columns(self) -> int:
        # A track needs a column on each side for the slanted legs that lead to it.
        return 2 + sum(map(track_columns, self.tracks)) if self.tracks else 2 if self.is_stub else 1

    @property
    def is_crossover(self) -> bool:
        return not self.tracks and len(self.tail.right) > 1 and len(self.head.left) > 1

    @property
    def is_stub(self) -> bool:
        return bool(self.tail.end or self.head.end)


def track_columns(track: Element) -> int:
    """Longer tracks are drawn longer, though less than in proportion; those that trains stand on get more room."""
    for_name = min(len(track.name) - 1, 11)
    if track.use in (Use.PLATFORM, Use.SIDING):
        return min(max(4 + round(track.length / 90), for_name), 11)
    return max(3 if track.use is Use.LINE else min(2 + round(track.length / 160), 6), for_name)


class Skeleton:
    """`left_side` tells which side of each element is drawn on the left."""

    def __init__(self, station: Station) -> None:
        self.station = station
        self.left_side = orient(station)
        self.junctions = {e.name: Vertex(e) for e in station.elements if e.kind not in (Kind.TRACK, Kind.LINK)}
        self.vertices = list(self.junctions.values())
        self.stretches: list[Stretch] = []
        self._bends: dict[tuple[str, str], Vertex] = {}
        self._doubling_back = self._cuts()
        for name, vertex in self.junctions.items():
            for neighbour in self._beside(name, right=True):
                self._follow(vertex, name, neighbour)
        for element in station.elements:
            for neighbour in self._beside(element.name, right=False):
                if neighbour in ENDS or (element.name, neighbour) in self._doubling_back:
                    self._follow(self._stop(element.name, neighbour), neighbour, element.name, starting=True)
        for one, two in self._doubling_back:
            if two in self._beside(one, right=True) and one in self._beside(two, right=False):
                self._join(self._bends[two, one], self._bends[one, two], [], (two, one))

    def _beside(self, name: str, *, right: bool) -> tuple[str, ...]:
        side = self.left_side[name]
        return self.station[name].neighbours(side.other if right else side)

    def _cuts(self) -> dict[tuple[str, str], None]:
        """The connections, in both orders, that cannot run left to right: in loops, triangles and circles."""
        graph: nx.DiGraph[str] = nx.DiGraph()
        cuts = []
        for name in self.left_side:
            for right in (True, False):
                for other in (n for n in self._beside(name, right=right) if n not in ENDS):
                    if name in self._beside(other, right=right):
                        cuts.append((name, other))
                    elif right:
                        graph.add_edge(name, other)
        while not nx.is_directed_acyclic_graph(graph):
            one, two = nx.find_cycle(graph)[-1][:2]
            graph.remove_edge(one, two)
            cuts += [(one, two), (two, one)]
        return dict.fromkeys(cuts)

    def _stop(self, name: str, neighbour: str) -> Vertex:
        """The end or bend beside an element. A loop has one bend; a circle has two, with a way back between them."""
        if neighbour in ENDS:
            vertex = Vertex(end=neighbour)
        else:
            is_loop = (neighbour in self._beside(name, right=True)) == (name in self._beside(neighbour, right=True))
            if is_loop and (neighbour, name) in self._bends:
                return self._bends[neighbour, name]
            vertex = self._bends[name, neighbour] = Vertex()
        self.vertices.append(vertex)
        return vertex

    def _follow(self, tail: Vertex, before: str, name: str, *, starting: bool = False) -> None:
        elements: list[Element] = []
        joins = before, name
        while starting or not (name in ENDS or (before, name) in self._doubling_back):
            if name in self.junctions:
                self._join(tail, self.junctions[name], elements, None if elements else joins)
                return
            elements.append(self.station[name])
            before, name, starting = name, self._beside(name, right=True)[0], False
        self._join(tail, self._stop(before, name), elements, None if elements else joins)

    def _join(self, tail: Vertex, head: Vertex, elements: list[Element], joins: tuple[str, str] | None) -> None:
        stretch = Stretch(tail, head, elements, joins)
        tail.right.append(stretch)
        head.left.append(stretch)
        self.stretches.append(stretch)

    def straight_way(self, vertex: Vertex) -> tuple[Stretch, Stretch] | None:
        """Over a crossing, the first leg on one side runs on to the first on the other: upper to lower."""
        if not vertex.element or vertex.element.kind not in (Kind.CROSSING, Kind.SINGLE_SLIP):
            return None
        firsts = vertex.element.a_side[0], vertex.element.b_side[0]
        left, right = ([s for s in legs if self._along(vertex, s) in firsts] for legs in (vertex.left, vertex.right))
        return (left[0], right[0]) if left and right else None

    def _along(self, vertex: Vertex, stretch: Stretch) -> str:
        """The name that a junction lists for the stretch."""
        if stretch.elements:
            return stretch.elements[0 if stretch.tail is vertex else -1].name
        return stretch.joins[stretch.tail is vertex] if stretch.joins else BUFFER


def orient(station: Station) -> dict[str, Side]:
    """Side A is on the left, except where an element has been described the other way round."""
    left: dict[str, Side] = {}
    for first in station.elements:
        if first.name in left:
            continue
        found, left[first.name] = [first.name], Side.A
        for name in found:
            for side in Side:
                for other in station[name].neighbours(side):
                    if other not in ENDS and other not in left:
                        facing = station.side(other, name)
                        left[other] = facing.other if side is left[name] else facing
                        found.append(other)
        if 2 * sum(left[name] is Side.B for name in found) > len(found):
            left |= {name: left[name].other for name in found}
    return left
