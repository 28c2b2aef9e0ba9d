"""Where each station lies along the line."""

from itertools import accumulate, pairwise

import networkx as nx

from shuntbench.model.circulation.line import Line
from shuntbench.model.memo import by_identity


@by_identity(2)
def station_places(line: Line) -> dict[str, float]:
    """From 0 to 1, in order. Branches and other lines follow one another, and close stations are moved apart."""
    graph: nx.Graph[str] = nx.Graph()
    graph.add_nodes_from(line.stations)
    for trip in sorted(line.trips, key=line.km, reverse=True):
        graph.add_edge(trip.origin, trip.destination, weight=line.km(trip))
    tree, order = nx.minimum_spanning_tree(graph), list[str]()
    for name in sorted(line.stations, key=lambda name: tree.degree[name] > 1):
        if name not in order:
            order += nx.dfs_preorder_nodes(tree, name)
    known = [graph.edges[pair]["weight"] if graph.has_edge(*pair) else None for pair in pairwise(order)]
    usual = sum(filter(None, known)) / max(len(known), 1) or 1
    places = [0, *accumulate(usual if gap is None else max(gap, usual * 0.6) for gap in known)]
    return {name: place / (places[-1] or 1) for name, place in zip(order, places, strict=False)}
