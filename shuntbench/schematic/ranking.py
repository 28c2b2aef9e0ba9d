"""Gives each junction and end its column."""

import networkx as nx

from shuntbench.model.station import OPEN
from shuntbench.schematic.skeleton import Skeleton, Stretch, Vertex
from shuntbench.schematic.spacing import Spacing

Before = tuple[Vertex, Vertex]


def choose_columns(skeleton: Skeleton, rules: list[Before]) -> dict[Vertex, int]:
    spacing = Spacing()
    for stretch in skeleton.stretches:
        spacing.keep_apart(stretch.tail, stretch.head, stretch.least_columns)
        # What is short on the ground should be short here, above all a crossover, which is then one slanted line.
        short = not stretch.tracks and sum(element.length for element in stretch.elements) < 110
        spacing.pull(stretch.tail, stretch.head, (12 if stretch.is_crossover else 3) if short else 1)
    for left, right in rules:
        spacing.keep_apart(left, right, 2)
    columns = spacing.solve(skeleton.vertices)
    return {vertex: columns[vertex] for vertex in skeleton.vertices}


def enclosures(skeleton: Skeleton, crossings: list[tuple[Stretch, Stretch]], known: list[Before]) -> list[Before]:
    """A group of sidings between two tracks must end before those tracks meet, or it would have to cross one."""
    graph: nx.DiGraph[Vertex] = nx.DiGraph([(s.tail, s.head) for s in skeleton.stretches])
    rails = graph.copy()
    graph.add_edges_from(known)
    rules = []
    for inner, outer in dict.fromkeys([*crossings, *(pair[::-1] for pair in crossings)]):
        for onward, start, meeting in (
            (nx.descendants, inner.head, outer.head),
            (nx.ancestors, inner.tail, outer.tail),
        ):
            rightwards = onward is nx.descendants
            group = onward(rails, start) | {start}
            ends = [vertex for vertex in skeleton.vertices if vertex.end and vertex in group]
            meets = len(meeting.left if rightwards else meeting.right) > 1
            if meets and all(end.end != OPEN for end in ends) and group.isdisjoint(onward(rails, meeting) | {meeting}):
                for left, right in ((end, meeting) if rightwards else (meeting, end) for end in ends):
                    if not graph.has_edge(left, right) and not nx.has_path(graph, right, left):
                        graph.add_edge(left, right)
                        rules.append((left, right))
    return rules
