"""Lower bounds on the time that a unit needs from track to track.

They allow all that the checker does and the router does not try, such as turning back on any track that holds the unit.
"""

from shuntbench.model.clock import FOREVER
from shuntbench.model.fleet import Unit
from shuntbench.model.path_search import cheapest_first
from shuntbench.model.project import Project
from shuntbench.model.station import Side
from shuntbench.model.timing import Pace, couple_time, profile_of
from shuntbench.routing.network import network_of


class LeastTimes:
    """`FOREVER` or more means that there is no way."""

    def __init__(self, project: Project) -> None:
        self._project, self._network = project, network_of(project.station)
        self._edges: dict[str, list[list[tuple[int, int]]]] = {}
        self._tables: dict[tuple[str, str, tuple[Side, ...]], dict[str, int]] = {}

    def _pace(self, subtype: str) -> Pace:
        rules = self._project.rules
        return Pace.shunting(rules, profile_of(rules, [self._project.subtypes[subtype]]))

    def _edges_of(self, subtype: str) -> list[list[tuple[int, int]]]:
        """From entering a node to entering the next. The nodes after the network's own are for leaving a track."""
        if subtype not in self._edges:
            network, pace = self._network, self._pace(subtype)
            size, (length, electric, *_) = len(network.nodes), pace.profile
            edges: list[list[tuple[int, int]]] = [[] for _ in range(2 * size)]
            for i, (element, side) in enumerate(network.nodes):
                if electric and not element.catenary:
                    continue
                for leg in network.legs[i]:
                    way = (*leg.links, network.nodes[leg.target].element)
                    if not leg.reverses and not (electric and not all(part.catenary for part in way)):
                        links = sum(map(pace.cross, leg.links))
                        edges[i].append((leg.target, pace.cross(element) + links))
                        edges[size + i].append((leg.target, pace.pull_out(element) + links))
                if element.is_track and element.holds(length):
                    stop = pace.pull_in(element) - 1
                    edges[i] += [(size + i, stop), (size + network.track_node(element.name, side.other), stop)]
            self._edges[subtype] = edges
        return self._edges[subtype]

    def _table(self, subtype: str, origin: str, exits: tuple[Side, ...] = tuple(Side)) -> dict[str, int]:
        if (subtype, origin, exits) not in self._tables:
            network, edges, pace = self._network, self._edges_of(subtype), self._pace(subtype)
            size, table = len(network.nodes), dict[str, int]()
            starts = [(0, size + network.track_node(origin, side.other)) for side in exits]
            for time, node in cheapest_first(starts, lambda at: [(at[0] + more, to) for to, more in edges[at[1]]]):
                if node < size and (track := network.nodes[node].element).is_track and track.holds(pace.profile.length):
                    table.setdefault(track.name, time + pace.pull_in(track))
            self._tables[subtype, origin, exits] = table
        return self._tables[subtype, origin, exits]

    def driving(self, subtype: str, origin: str, destination: str) -> int:
        return 0 if origin == destination else self._table(subtype, origin).get(destination, FOREVER)

    def shortest_move(self, subtype: str, track: str, exits: tuple[Side, ...] = tuple(Side)) -> int:
        return min(self._table(subtype, track, exits).values(), default=FOREVER)

    def hosts(self, unit: Unit, service: str) -> list[str]:
        """The tracks that offer a service and hold the unit."""
        station, length = self._project.station, self._project.subtypes[unit.subtype].length
        offering = (track for track in station.tracks if service in station.services_on(track.name))
        return [track.name for track in offering if track.holds(length)]

    def turnaround(self, unit: Unit, origin: str, destination: str, stands: int) -> int:
        """With its services. `stands` is how many least stands a shunted unit has: after arriving, before leaving."""
        rules, subtype = self._project.rules, unit.subtype
        # A unit that is coupled to a later one need not wait out its own stand.
        stand = min(rules.least_stand, couple_time(rules, [self._project.subtypes[subtype]]))
        least = self.driving(subtype, origin, destination) + stands * stand * (origin != destination)
        work = sum(need.duration for need in unit.needs)
        for need in unit.needs:
            ways = (
                self.driving(subtype, origin, host) + self.driving(subtype, host, destination)
                for host in self.hosts(unit, need.service)
            )
            # A service that is nowhere to be had is a finding of its own.
            if (way := min(ways, default=FOREVER)) < FOREVER:
                least = max(least, way + work)
        return least
