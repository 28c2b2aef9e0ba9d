"""Cuts each rail into tracks and links, and says what each track is for."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import chain, pairwise
from typing import Any, TypeVar

import networkx as nx

from shuntbench.formats.osm.doubts import Doubt
from shuntbench.formats.osm.extract import Tags
from shuntbench.formats.osm.junctions import MapNetwork
from shuntbench.formats.osm.rails import MapRail, RailEnd
from shuntbench.formats.osm.surroundings import Platform, Surroundings
from shuntbench.formats.osm.tags import role_of, track_ref
from shuntbench.model.station import BUFFER, OPEN, Use

T = TypeVar("T")
_SHORTEST_STUB, _SHORTEST_THROUGH, _SHORTEST_NAMED = 25, 80, 10
"""Metres, clear of the switches, from which plain rail counts as a track."""
_BEYOND_PLATFORM = 250
"""More track than this beyond a platform's end is a track of its own."""
_TERMINUS = 60
_USUAL_PLATFORM = (150, 900)


@dataclass(eq=False)
class Section:
    """A part of a rail, from mark to mark: a track if it has a `use`, and else a link."""

    rail: MapRail
    start: float
    end: float
    use: Use | None = None
    ref: str = ""
    platform: Platform | None = None
    doubts: list[Doubt] = field(default_factory=list)

    @property
    def length(self) -> float:
        return self.end - self.start

    @property
    def middle(self) -> complex:
        return self.rail.course.at((self.start + self.end) / 2)

    def mostly(self, read: Callable[[Tags], T]) -> T | None:
        """What the tags say for most of its length, of those that say anything."""
        metres: Counter[T] = Counter()
        for tags, length in self.rail.tags_between(self.start, self.end):
            if value := read(tags):
                metres[value] += round(length * 100)
        return next((value for value, _ in metres.most_common(1)), None)

    def touches(self, leg: RailEnd) -> bool:
        return self.end == self.rail.length if leg.end else self.start == 0


class Sections:
    """`of` has each rail's sections in order, and `ends` a buffer stop or an open end for each leg that ends."""

    def __init__(self, network: MapNetwork, surroundings: Surroundings) -> None:
        self._network, self._platforms = network, surroundings.platforms
        legs = (RailEnd(rail, end) for rail in network.rails for end in (0, 1))
        self.ends = {leg: self._end(leg) for leg in legs if leg not in network.at}
        self._open_a_yard()
        self.of = {rail: self._cut(rail) for rail in network.rails}
        self.all = [section for sections in self.of.values() for section in sections]
        self._give_uses(surroundings)
        if not any(section.use is Use.PLATFORM for section in self.all):
            self._guess_platforms()
        self._keep_ways_free()
        self._doubt_ends()

    def _end(self, leg: RailEnd) -> str:
        rail, node = leg.rail, leg.node
        if node.stops_trains or (len(self._network.legs[node]) > 1 and not node.cut):
            return BUFFER
        beyond = (rail.length - p.end if leg.end else p.start for p in self._platforms[rail])
        at_platform = min(beyond, default=_TERMINUS) < _TERMINUS
        goes_on = node.cut or node.tags.get("railway") in ("switch", "railway_crossing")
        return OPEN if goes_on or (role_of(rail.ways[-leg.end]) == "main" and not at_platform) else BUFFER

    def _open_a_yard(self) -> None:
        """A yard that is mapped without its main line is entered by its longest loose end, if possible a toe."""
        loose = [leg for leg in self.ends if not leg.node.stops_trains and not self._platforms[leg.rail]]
        if loose and OPEN not in self.ends.values():
            self.ends[max(loose, key=lambda leg: (self._network.is_toe(leg.far), leg.rail.length))] = OPEN

    def _is_open(self, rail: MapRail, end: int) -> bool:
        return self.ends.get(RailEnd(rail, end)) == OPEN

    def _cut(self, rail: MapRail) -> list[Section]:
        fouled = [min(self._network.fouled(RailEnd(rail, end)), rail.length / 3) for end in (0, 1)]
        first, last = fouled[0], rail.length - fouled[1]
        cuts = {first, last, *self._platform_cuts(rail, first, last)}
        ref = ""
        for tags, mark in zip(rail.ways, rail.course.marks, strict=False):
            if (new := track_ref(tags)) and new != ref:
                on_platform = any(p.start + _TERMINUS < mark < p.end - _TERMINUS for p in self._platforms[rail])
                if (
                    ref
                    and first < mark < last
                    and min(abs(mark - cut) for cut in cuts) >= _SHORTEST_NAMED * (1 + on_platform)
                ):
                    cuts.add(mark)
                ref = new
        sections = [Section(rail, *marks) for marks in pairwise(sorted({0, *cuts, rail.length}))]
        clear = [section for section in sections if first <= section.start and section.end <= last]
        for section in clear:
            section.use = Use.RUNNING
            section.ref = section.mostly(track_ref) or ""
        if len(clear) == 1 and not clear[0].ref:
            clear[0].ref = Section(rail, 0, rail.length).mostly(track_ref) or ""
        return sections

    def _platform_cuts(self, rail: MapRail, first: float, last: float) -> Iterator[float]:
        """Between two switches a platform track is all the rail; on the open line only what the platform takes."""
        platforms = self._platforms[rail]
        for platform in platforms:
            for end, mark, beyond in (
                (0, platform.start, platform.start - first),
                (1, platform.end, last - platform.end),
            ):
                outermost = platform is platforms[-end]
                if first < mark < last and (beyond > _BEYOND_PLATFORM or not outermost):
                    yield mark
                elif outermost and self._is_open(rail, end):
                    # Trains need a line to come from, even where the map stops at the platform.
                    beyond = max(beyond, min(_SHORTEST_NAMED, (last - first) / 3))
                    yield last - beyond if end else first + beyond

    def _give_uses(self, surroundings: Surroundings) -> None:
        clear = [section for section in self.all if section.use]
        only_yard = all(role_of(leg.rail.ways[-leg.end]) == "yard" for leg, end in self.ends.items() if end == OPEN)
        longest = {section.ref: section for section in sorted(clear, key=lambda section: section.length)}
        for section in clear:
            rail, role = section.rail, section.mostly(role_of)
            ends = [
                self.ends[leg] for end in (0, 1) if (leg := RailEnd(rail, end)) in self.ends and section.touches(leg)
            ]
            beside = (
                p for p in self._platforms[rail] if _overlap(section, p) > min(section.length, p.end - p.start) / 2
            )
            platform = next(beside, None)
            serves = any(section.start <= mark <= section.end for mark, _ in surroundings.services[rail])
            named = bool(section.ref) and longest[section.ref] is section
            stands = section.length >= (_SHORTEST_STUB if ends or serves else _SHORTEST_THROUGH)
            if OPEN in ends and (role != "yard" or platform or only_yard):
                section.use, section.doubts = Use.LINE, [Doubt.LINE]
                beyond = (tags for node in (rail.nodes[0], rail.nodes[-1]) for tags in node.lost)
                section.ref = section.ref or next(map(track_ref, beyond), "")
            elif platform and (platform.sure or role != "yard") and section.length >= _SHORTEST_STUB:
                section.use, section.platform = Use.PLATFORM, platform
                section.ref = section.ref or platform.ref
                section.doubts = [] if platform.sure else [Doubt.PLATFORM]
            elif stands and (role in ("yard", "siding") or BUFFER in ends):
                section.use, section.doubts = Use.SIDING, [Doubt.SIDING]
            elif not (named or (stands and (role != "crossover" or ends))):
                section.use = None
        for rail, sections in self.of.items():
            self.of[rail] = _links_joined(sections)
        self.all = [section for sections in self.of.values() for section in sections]

    def _guess_platforms(self) -> None:
        low, high = _USUAL_PLATFORM
        fit = [s for s in self.all if s.use in (Use.RUNNING, Use.SIDING) and low <= s.length <= high]
        fit = [section for section in fit if section.mostly(role_of) in ("main", "siding")]

        def abreast(section: Section) -> list[Section]:
            return [other for other in fit if abs(other.middle - section.middle) < low]

        widest: list[Section] = max(map(abreast, fit), key=len, default=[])
        # A loop may well be a siding, so it is only taken where there is no main track.
        for section in [s for s in widest if s.mostly(role_of) == "main"] or widest:
            section.use, section.doubts = Use.PLATFORM, [Doubt.NO_PLATFORMS]

    def _keep_ways_free(self) -> None:
        """A train parked on a headshunt, or on the only way into a yard, would shut the others in."""
        network = self._network
        graph: nx.Graph[object] = nx.Graph()
        for leg in (RailEnd(rail, end) for rail in network.rails for end in (0, 1)):
            outside = OPEN if self.ends.get(leg) == OPEN else leg
            graph.add_edges_from([(leg.rail, leg), (leg, leg.node if leg in network.at else outside)])
        bridges: Any = nx.bridges(graph)
        only_ways = set(chain.from_iterable(bridges))
        for section in self.all:
            legs = [RailEnd(section.rail, end) for end in (0, 1)]
            joined = [leg for leg in legs if leg in network.at]
            is_trunk = bool(joined) and all(map(network.is_toe, joined))
            is_way = section.rail in only_ways and len(joined) == 2
            if section.use is Use.SIDING and (is_trunk or is_way):
                section.use, section.doubts = Use.RUNNING, [Doubt.HEADSHUNT]

    def _doubt_ends(self) -> None:
        for leg, end in self.ends.items():
            if end == BUFFER and leg.node.tags.get("railway") != "buffer_stop":
                sharp = leg.node.stops_trains or len(self._network.legs[leg.node]) > 1
                self.of[leg.rail][-leg.end].doubts.append(Doubt.SHARP if sharp else Doubt.BUFFER)


def _overlap(section: Section, platform: Platform) -> float:
    return min(section.end, platform.end) - max(section.start, platform.start)


def _links_joined(sections: list[Section]) -> list[Section]:
    joined = sections[:1]
    for section in sections[1:]:
        if section.use or joined[-1].use:
            joined.append(section)
        else:
            joined[-1].end = section.end
    return joined
