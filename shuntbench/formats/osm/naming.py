"""Names for tracks, junctions and links: the map's where it has them, and never one twice."""

import cmath
import math
from collections import Counter
from collections.abc import Iterable
from itertools import chain, count
from operator import methodcaller
from string import ascii_lowercase

import networkx as nx
import numpy as np

from shuntbench.formats.osm.doubts import Doubt
from shuntbench.formats.osm.junctions import Junction
from shuntbench.formats.osm.sections import Section
from shuntbench.formats.osm.tags import as_name
from shuntbench.model.station import Kind, Use

_PREFIXES = {Use.PLATFORM: "P", Use.SIDING: "S", Use.RUNNING: "T"}
_FIRST_CLAIM = (Use.PLATFORM, Use.SIDING, Use.RUNNING, Use.LINE)
_COMPASS = ("E", "N", "W", "S")
_LONGEST_LINE_NAME = 12
_GROUP = 120
"""Metres between the middles of tracks that are numbered together."""


class UniqueNames:
    def __init__(self, sections: list[Section], junctions: list[Junction]) -> None:
        self.of: dict[Section | Junction, str] = {}
        self._taken: set[str] = set()
        self._numbers: Counter[str] = Counter()
        tracks = [section for section in sections if section.use]
        self._name_by_ref(tracks)
        unnamed = _side_by_side([track for track in tracks if track not in self.of])
        places = [junction.node.place for junction in junctions] or [track.middle for track in tracks]
        middle = sum(places) / (len(places) or 1)
        for track in unnamed:
            self._number(track, _PREFIXES.get(track.use or Use.RUNNING) or _line_prefix(track, middle))
            track.doubts.append(Doubt.NO_NAME)
        refs = {junction: as_name(junction.node.tags.get("ref", "")) for junction in junctions}
        for junction, ref in refs.items():
            if ref:
                # Switches are often numbered like tracks.
                name = f"{_letter(junction)}{ref}" if ref[0].isdigit() and not ref.isupper() else ref
                self._give(junction, chain([name], _variants(name)))
        for junction in (junction for junction, ref in refs.items() if not ref):
            self._number(junction, _letter(junction).lower())
        for link in (section for section in sections if not section.use):
            self._number(link, "r")

    def _name_by_ref(self, tracks: list[Section]) -> None:
        """Of the tracks with one number, a platform keeps it, or else the longest."""
        claims = sorted((t for t in tracks if t.ref), key=lambda t: (_FIRST_CLAIM.index(t.use), -t.length))
        holders: dict[str, Section] = {}
        for track in claims:
            if holders.setdefault(track.ref, track) is track:
                self.of[track] = track.ref
                self._taken.add(track.ref.casefold())
        for track in claims:
            if track not in self.of and track.use is not Use.LINE:
                station = _station(track)
                elsewhere = [f"{station} {track.ref}"] if station and station != _station(holders[track.ref]) else []
                self._give(track, chain(elsewhere, _variants(track.ref)))
                track.doubts.append(Doubt.SAME_NAME)

    def _give(self, part: Section | Junction, names: Iterable[str]) -> None:
        self.of[part] = name = next(name for name in names if name.casefold() not in self._taken)
        self._taken.add(name.casefold())

    def _number(self, part: Section | Junction, prefix: str) -> None:
        self._numbers[prefix] += 1
        self._give(part, (f"{prefix}{number}" for number in count(self._numbers[prefix])))


def _side_by_side(tracks: list[Section]) -> list[Section]:
    """Group by group from the west, and across each group from its northern side."""
    graph: nx.Graph[Section] = nx.Graph()
    graph.add_nodes_from(tracks)
    middles = np.array([track.middle for track in tracks])
    for track, middle in zip(tracks, middles, strict=True):
        near = (tracks[i] for i in np.flatnonzero(abs(middles - middle) < _GROUP))
        graph.add_edges_from((track, other) for other in near if other.use is track.use)
    ordered = []
    for members in nx.connected_components(graph):
        group = [track for track in tracks if track in members]
        # Squared, a direction and its opposite agree.
        along = cmath.sqrt(sum((t.rail.course.at(t.end) - t.rail.course.at(t.start)) ** 2 for t in group))
        across = {track: -(track.middle * along.conjugate()).imag for track in group}
        ordered.append(sorted(group, key=across.__getitem__))
    return [track for group in sorted(ordered, key=lambda group: group[0].middle.real) for track in group]


def _station(track: Section) -> str:
    return track.platform.station if track.platform else ""


def _letter(junction: Junction) -> str:
    return "X" if junction.kind is Kind.CROSSING else "W"


def _variants(name: str) -> Iterable[str]:
    """4b, 4c and so on; after a letter, B2."""
    letters = ascii_lowercase[1:] if name[-1].isdigit() else ""
    return chain((name + letter for letter in letters), (f"{name}{'_' * bool(letters)}{n}" for n in count(2)))


def _line_prefix(line: Section, middle: complex) -> str:
    """The line's number or short name, and the way that it leaves: `2600 E`."""
    names = (as_name(line.mostly(methodcaller("get", key)) or "") for key in ("ref", "name"))
    title = next((name for name in names if 0 < len(name) <= _LONGEST_LINE_NAME), "Line")
    return f"{title} {_COMPASS[round(cmath.phase(line.middle - middle) / (math.pi / 2)) % 4]}"
