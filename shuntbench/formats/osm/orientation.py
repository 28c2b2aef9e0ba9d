"""Chooses sides A and B so that they lie the same way all over the station, with A to the west."""

import networkx as nx

from shuntbench.formats.osm.junctions import Junction, MapNetwork
from shuntbench.formats.osm.rails import MapRail, RailEnd

_Part = MapRail | Junction


def turned_parts(network: MapNetwork) -> set[_Part]:
    """The rails whose side A is their last node, and the junctions whose side A is their second."""
    graph: nx.Graph[_Part] = nx.Graph()
    graph.add_nodes_from(network.rails)
    for junction in network.junctions:
        for side, ports in enumerate(junction.sides):
            for port in ports:
                if isinstance(port, RailEnd):
                    # A loop or triangle must join A to A somewhere. That is least in the way on its longest rail.
                    graph.add_edge(junction, port.rail, alike=port.end != side, weight=port.rail.length)
                elif port:
                    graph.add_edge(junction, port, alike=port.side_of(junction) != side, weight=0)
    forest = nx.minimum_spanning_tree(graph)
    turned: dict[_Part, bool] = {}
    for first in network.rails:
        if first not in turned:
            found: dict[_Part, bool] = {first: False}
            for known, new in nx.bfs_edges(forest, first):
                found[new] = found[known] == graph.edges[known, new]["alike"]
            rails = ((part, back) for part, back in found.items() if isinstance(part, MapRail))
            heading = sum((r.nodes[-1].place - r.nodes[0].place) * (-1 if back else 1) for r, back in rails)
            turned |= {part: back != (heading.real < 0) for part, back in found.items()}
    return {part for part, back in turned.items() if back}
