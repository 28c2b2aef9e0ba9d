"""Makes a station of a map's railway."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import networkx as nx

from shuntbench.formats.osm.area import MapArea
from shuntbench.formats.osm.catenary import wired_sections
from shuntbench.formats.osm.doubts import Doubt
from shuntbench.formats.osm.extract import USE_GEOMETRY, Extract
from shuntbench.formats.osm.headshunts import headshunts
from shuntbench.formats.osm.junctions import Junction, MapNetwork, Port
from shuntbench.formats.osm.naming import UniqueNames
from shuntbench.formats.osm.orientation import turned_parts
from shuntbench.formats.osm.rails import MapRail, RailEnd, rails_of
from shuntbench.formats.osm.sections import Section, Sections
from shuntbench.formats.osm.surroundings import Surroundings
from shuntbench.formats.osm.tags import RAILWAYS, as_name, is_platform, is_stop
from shuntbench.formats.twin_connections import separate_twins
from shuntbench.model.errors import InputError
from shuntbench.model.station import OPEN, Element, Facility, Guess, Kind, Station, Use
from shuntbench.model.wording import count, metres, natural

ATTRIBUTION = "© OpenStreetMap contributors, ODbL"
_WHOLE_LINE = 15_000
"""Metres between junctions beyond which a map is more than one station."""


class Mapped(NamedTuple):
    """The station that a map gives.

    `name` is empty unless the map names the station. `notes` says what was left out.
    """

    station: Station
    name: str
    notes: list[str]


def station_of(extract: Extract, area: MapArea | None = None) -> Mapped:
    rails, ground = rails_of(extract, area)
    network, surroundings, notes = MapNetwork(rails), Surroundings(extract, ground, rails), list[str]()
    _leave_out_loose_rails(network, surroundings, notes)
    station = _Builder(network, surroundings).station()
    if not station.tracks:
        raise InputError("has no track that is long enough for a train" + " in this area" * bool(area))
    if (kind := rails[0].ways[0]["railway"]) != RAILWAYS[0]:
        notes.append(f"the map has no railway=rail, so railway={kind} was read")
    unplaced = [w for w in extract.ways if is_platform(w.tags) and not any(node in extract.spots for node in w.nodes)]
    if unplaced:
        notes.append(f"left out {count(len(unplaced), 'platform')} whose nodes the map lacks; {USE_GEOMETRY}")
    places = [junction.node.place for junction in network.junctions] or [0j]
    if (span := max(abs(place - places[0]) for place in places)) > _WHOLE_LINE:
        notes.append(f"the switches lie {span / 1000:.0f} km apart; choose an area to import one station")
        return Mapped(station, "", notes)
    middle = sum(places) / len(places)
    stops = [
        (tags.get("railway") != "station", abs(ground.place(extract.spots[node]) - middle), as_name(tags["name"]))
        for node, tags in extract.node_tags.items()
        if is_stop(tags) and "name" in tags and (area is None or area.holds(extract.spots[node]))
    ]
    served = {platform.station for rail in network.rails for platform in surroundings.platforms[rail]} - {""}
    return Mapped(station, min((s for s in stops if s[2] in served or not served), default=(0, 0, ""))[2], notes)


def _leave_out_loose_rails(network: MapNetwork, surroundings: Surroundings, notes: list[str]) -> None:
    """A rail that touches no other is of no use, unless trains call there."""
    graph: nx.Graph[object] = nx.Graph((leg.rail, leg.node) for leg, j in network.at.items() if j.kind is not Kind.LINK)
    kept = {rail for rail in network.rails if rail in graph or surroundings.platforms[rail]}
    kept |= {leg.rail for leg, junction in network.at.items() if junction.kind is Kind.LINK}
    if kept and (loose := [rail for rail in network.rails if rail not in kept]):
        length = metres(sum(rail.length for rail in loose))
        notes.append(f"left out {count(len(loose), 'piece')} of track ({length}) with no switch and no platform")
        network.keep(kept)


class _Builder:
    def __init__(self, network: MapNetwork, surroundings: Surroundings) -> None:
        self._network, self._surroundings = network, surroundings
        self._sections = Sections(network, surroundings)
        for rail in network.rails:
            self._split_loop(rail)
        self._all = [section for sections in self._sections.of.values() for section in sections]
        self._junctions = [junction for junction in network.junctions if junction.kind is not Kind.LINK]
        self._names = UniqueNames(self._all, self._junctions).of
        self._wired = wired_sections(self._all)
        self._turned = turned_parts(network)

    def _split_loop(self, rail: MapRail) -> None:
        """An element cannot be its own neighbour."""
        if rail.nodes[0] is rail.nodes[-1] and len(sections := self._sections.of[rail]) == 1:
            sections[0].end -= (last := min(1, rail.length / 2))
            sections.append(Section(rail, rail.length - last, rail.length))

    def station(self) -> Station:
        elements = [element for rail in self._network.rails for element in self._along(rail)]
        elements += map(self._junction, self._junctions)
        elements.sort(key=lambda element: (not element.is_track, element.kind is Kind.LINK, natural(element.name)))
        joined = Station(tuple(separate_twins(elements, [])))
        free = headshunts(joined)
        for track in (section for section in self._all if self._names[section] in free):
            track.doubts[track.doubts.index(Doubt.SIDING)] = Doubt.HEADSHUNT
        elements = [replace(e, use=Use.RUNNING) if e.name in free else e for e in joined.elements]
        return Station(tuple(elements), self._facilities(), (), ATTRIBUTION, self._guesses())

    def _beyond(self, leg: RailEnd) -> str:
        """The neighbour of a rail's outermost section."""
        if not (junction := self._network.at.get(leg)):
            return self._sections.ends[leg]
        if junction.kind is Kind.LINK:
            return self._behind(junction.sides[1 - junction.side_of(leg)][0])
        return self._names[junction]

    def _behind(self, port: Port) -> str:
        if isinstance(port, RailEnd):
            return self._names[self._sections.of[port.rail][-port.end]]
        return self._names[port] if port else OPEN

    def _along(self, rail: MapRail) -> list[Element]:
        sections = self._sections.of[rail]
        names = [self._beyond(RailEnd(rail, 0)), *(self._names[s] for s in sections), self._beyond(RailEnd(rail, 1))]
        elements = []
        for i, section in enumerate(sections):
            a, name, b = names[i : i + 3][:: -1 if rail in self._turned else 1]
            kind, length = (
                Kind.TRACK if section.use else Kind.LINK,
                max(round(rail.metres(section.start, section.end), 1), 0.1),
            )
            wired, position = section in self._wired, _position(section.middle)
            elements.append(Element(name, kind, length, (a,), (b,), section.use, bool(section.use), wired, position))
        return elements

    def _junction(self, junction: Junction) -> Element:
        a, b = (tuple(map(self._behind, side)) for side in junction.sides)
        # Turning both lists round as well keeps the straight ways and a single slip's curve.
        a, b = (b[::-1], a[::-1]) if junction in self._turned else (a, b)
        wired = any(
            self._sections.of[leg.rail][-leg.end] in self._wired
            for leg in self._network.legs[junction.node]
            if leg in self._network.at
        )
        position = _position(junction.node.place)
        return Element(self._names[junction], junction.kind, 0, a, b, catenary=wired, position=position)

    def _facilities(self) -> tuple[Facility, ...]:
        facilities = []
        for track in (section for section in self._all if section.use):
            found = self._surroundings.services[track.rail]
            if services := sorted({service for mark, service in found if track.start <= mark <= track.end}):
                facilities.append(Facility(self._names[track], tuple(services), (self._names[track],)))
                track.doubts.append(Doubt.SERVICE)
        return tuple(facilities)

    def _guesses(self) -> tuple[Guess, ...]:
        for rail, sections in self._sections.of.items():
            for node, mark in zip(rail.nodes[1:-1], rail.course.marks[1:], strict=False):
                if node.tags.get("railway") == "switch":
                    next(section for section in sections if mark <= section.end).doubts.append(Doubt.LOST_LEG)
        about = defaultdict(set)
        for part, name in self._names.items():
            for doubt in part.doubts:
                about[doubt].add(name)
        return tuple(
            Guess(doubt.value, tuple(sorted(sorted(about[doubt]), key=natural))) for doubt in Doubt if doubt in about
        )


def _position(place: complex) -> tuple[float, float]:
    return round(place.real, 2), round(place.imag, 2)
