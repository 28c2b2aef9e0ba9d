"""How many ways lead right through the station past standing trains."""

from shuntbench.model.memo import by_identity
from shuntbench.model.path_search import cheapest_first
from shuntbench.model.station import ENDS, OPEN, Element, Side, Station, Use

_Node = tuple[str, ...]
_IN, _OUT = ("in",), ("out",)


class ThroughRoutes:
    """A through route joins two lines without reversal. Two routes count separately if they share no other track."""

    def __init__(self, station: Station) -> None:
        # networkx takes half a second to load, and most projects leave this rule off.
        import networkx as nx

        self._graph: nx.DiGraph[_Node] = nx.DiGraph()
        self._graph.add_nodes_from((_IN, _OUT))
        for track in station.tracks:
            for side in Side:
                self._add(station, track, side)
        # Only what lies on some through route can matter.
        useful = (nx.descendants(self._graph, _IN) & nx.ancestors(self._graph, _OUT)) | {_IN, _OUT}
        self._graph.remove_nodes_from(set(self._graph) - useful)
        self.tracks = frozenset(node[0] for node in useful - {_IN, _OUT})
        self._counts: dict[frozenset[str], int] = {}

    def _add(self, station: Station, track: Element, side: Side) -> None:
        """The way along `track` towards `side`, and on to the next tracks."""
        head, tail = (track.name, side, "head"), (track.name, side, "tail")
        is_line = track.use is Use.LINE or OPEN in track.a_side + track.b_side
        self._graph.add_edge(tail, head, capacity=len(station.tracks) if is_line else 1)
        if is_line and track.neighbours(side.other)[0] in ENDS:
            self._graph.add_edge(_IN, tail)
        if is_line and track.neighbours(side)[0] in ENDS:
            self._graph.add_edge(head, _OUT)
        starts = [(0, (track.name, name)) for name in track.neighbours(side) if name not in ENDS]

        def onward(label: tuple[int, tuple[str, str]]) -> list[tuple[int, tuple[str, str]]]:
            return [] if station[label[1][1]].is_track else [(0, step) for step in station.steps_on(*label[1])]

        for _, (before, name) in cheapest_first(starts, onward):
            if station[name].is_track:
                self._graph.add_edge(head, (name, station.side(name, before).other, "tail"))

    def free(self, occupied: frozenset[str]) -> int:
        """The most through routes that avoid these tracks."""
        import networkx as nx

        occupied &= self.tracks
        if occupied not in self._counts:
            graph = self._graph.copy()
            graph.remove_nodes_from([node for node in self._graph if len(node) > 1 and node[0] in occupied])
            # Every route is found once in each direction.
            self._counts[occupied] = int(nx.maximum_flow_value(graph, _IN, _OUT)) // 2
        return self._counts[occupied]


@by_identity(2)
def through_routes(station: Station) -> ThroughRoutes:
    return ThroughRoutes(station)
