"""Routes by networkx, on a graph built from the station table's rules without any of the router's code."""

from itertools import islice

import networkx as nx

REVERSAL = 10**7


def _state(element, came_from):
    by_neighbour = element.kind in ("crossing", "single_slip")
    return element.name, came_from if by_neighbour else came_from in element.a_side


def _onward(element, came_from):
    from_a = came_from in element.a_side
    here, there = (element.a_side, element.b_side) if from_a else (element.b_side, element.a_side)
    for j, name in enumerate(there):
        pair = (here.index(came_from), j)[:: 1 if from_a else -1]
        if (
            element.kind not in ("crossing", "single_slip")
            or pair[0] == pair[1]
            or (element.kind, pair) == ("single_slip", (0, 1))
        ):
            yield name


def route_graph(station, origin, destination, length, electric=True, blocked=()):
    usable = {e.name: e for e in station.elements if e.name not in blocked and (e.catenary or not electric)}
    usable.pop(origin, None)
    graph, first = nx.DiGraph(), station[origin]
    graph.add_nodes_from(["start", "end"])
    if length > min(first.length, station[destination].length) or (electric and not first.catenary):
        return graph
    graph.add_weighted_edges_from(
        ("start", _state(usable[n], origin), 0) for n in first.a_side + first.b_side if n in usable
    )
    for element in usable.values():
        for came_from in (name for name in element.a_side + element.b_side if name in station.by_name):
            state = _state(element, came_from)
            if element.name == destination:
                graph.add_edge(state, "end", weight=0)
                continue
            ways = [(name, element.length) for name in _onward(element, came_from)]
            ways += [(came_from, REVERSAL + length)] * (element.reverse and length <= element.length)
            graph.add_weighted_edges_from((state, _state(usable[n], element.name), w) for n, w in ways if n in usable)
    return graph


def shortest_routes(graph, origin, count=None):
    """Each as its reversals, its distance and its elements."""
    if not nx.has_path(graph, "start", "end"):
        return []
    routes = []
    for path in islice(nx.shortest_simple_paths(graph, "start", "end", "weight"), count):
        reversals, distance = divmod(nx.path_weight(graph, path, "weight"), REVERSAL)
        routes.append((int(reversals), round(distance, 3), (origin, *(state[0] for state in path[1:-1]))))
    return routes
