"""What lies on and beside the rails: platforms, stops, washes and workshops."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from shuntbench.formats.osm.extract import Extract, Tags
from shuntbench.formats.osm.ground import Ground, Polyline, encloses, nearest_share, turn
from shuntbench.formats.osm.rails import MapRail
from shuntbench.formats.osm.tags import SERVICES, as_name, is_platform, is_stop, platform_ref

_CELL, _STEP = 20, 8
_FROM_EDGE, _FROM_MIDDLE = 3.6, 7.5
"""Metres from a track to the edge of its platform, and to a platform that is mapped as one line."""
_SHORTEST_PLATFORM, _LONGEST_OUTLINE = 35, 5000
_ROUND_STOP = 200
"""Metres of platform on each side of a stop, if the platform itself is not mapped."""
_SAME_PLATFORM = 60


@dataclass
class Platform:
    """Along a rail, from mark to mark. It is `sure` if the map has a stop on the rail there."""

    start: float
    end: float
    ref: str = ""
    station: str = ""
    sure: bool = False


class _Near(NamedTuple):
    distance: float
    rail: MapRail
    mark: float


class Surroundings:
    def __init__(self, extract: Extract, ground: Ground, rails: list[MapRail]) -> None:
        self.platforms: dict[MapRail, list[Platform]] = defaultdict(list)
        self.services: dict[MapRail, list[tuple[float, str]]] = defaultdict(list)
        self._cells: dict[tuple[int, int], dict[tuple[MapRail, int], None]] = defaultdict(dict)
        for rail in rails:
            for i in range(len(rail.ways)):
                piece = Polyline(rail.course.points[i : i + 2])
                for mark in piece.steps(_CELL / 2):
                    self._cells[_cell(piece.at(mark))][rail, i] = None
        for way in extract.ways:
            service = SERVICES.get(way.tags.get("railway", ""))
            points = [ground.place(extract.spots[node]) for node in way.nodes if node in extract.spots]
            if len(points) > 1 and (outline := Polyline(points)).length < _LONGEST_OUTLINE:
                if is_platform(way.tags):
                    self._add_platform(outline, way.tags)
                elif service:
                    self._add_building(outline, service)
        self._merge_platforms()
        for node, tags in extract.node_tags.items():
            if service := SERVICES.get(tags.get("railway", "")):
                for near in self._near(ground.place(extract.spots[node]), _FROM_MIDDLE)[:1]:
                    self.services[near.rail].append((near.mark, service))
        for rail in rails:
            for rail_node, mark in zip(rail.nodes, rail.course.marks, strict=True):
                if is_stop(rail_node.tags):
                    self._add_stop(rail, mark, rail_node.tags)
        self._merge_platforms()

    def _near(self, place: complex, reach: float) -> list[_Near]:
        """The nearest first."""
        x, y = _cell(place)
        found = []
        for rail, i in {
            k: None for dx in (-1, 0, 1) for dy in (-1, 0, 1) for k in self._cells.get((x + dx, y + dy), ())
        }:
            start, end = rail.course.points[i : i + 2]
            share = nearest_share(place, start, end)
            if (distance := abs(start + share * (end - start) - place)) <= reach:
                found.append(_Near(distance, rail, rail.course.marks[i] + share * abs(end - start)))
        return sorted(found, key=lambda near: near.distance)

    def _beside(self, outline: Polyline, tags: Tags) -> Iterator[_Near]:
        """The nearest rail on each hand that runs the same way, and on the same level."""
        is_edge = outline.points[0] == outline.points[-1] or "area" in tags or tags.get("railway") == "platform_edge"
        for mark in outline.steps(_STEP):
            place, heading, hands = outline.at(mark), outline.heading(mark), set()
            found = self._near(place, _FROM_EDGE if is_edge else _FROM_MIDDLE)
            for near in found:
                course = near.rail.course
                way, hand = near.rail.ways[course.piece_at(near.mark)], turn(heading, course.at(near.mark) - place) > 0
                apart = way.get("tunnel") == "yes" and tags.get("layer", "0") >= "1"
                parallel = abs(abs(turn(heading, course.heading(near.mark))) - 90) > 70
                if parallel and not apart and hand not in hands and near.distance < found[0].distance + 3:
                    hands.add(hand)
                    yield near

    def _add_platform(self, outline: Polyline, tags: Tags) -> None:
        marks = defaultdict(list)
        for near in self._beside(outline, tags):
            marks[near.rail].append(near.mark)
        for rail, along in marks.items():
            self.platforms[rail].append(Platform(min(along), max(along), platform_ref(tags) if len(marks) == 1 else ""))

    def _add_stop(self, rail: MapRail, mark: float, tags: Tags) -> None:
        around = (p for p in self.platforms[rail] if p.start - _SAME_PLATFORM <= mark <= p.end + _SAME_PLATFORM)
        if not (platform := next(around, None)):
            platform = Platform(max(mark - _ROUND_STOP, 0), min(mark + _ROUND_STOP, rail.length))
            self.platforms[rail].append(platform)
        # The ref of a station is its code.
        ref = "" if tags.get("railway") in ("station", "halt") else platform_ref(tags)
        platform.ref, platform.station, platform.sure = ref or platform.ref, as_name(tags.get("name", "")), True

    def _merge_platforms(self) -> None:
        for rail, platforms in self.platforms.items():
            merged: list[Platform] = []
            for platform in sorted(platforms, key=lambda p: (p.start, p.end, p.ref)):
                if merged and platform.start <= (last := merged[-1]).end + _SAME_PLATFORM:
                    last.end, last.sure = max(last.end, platform.end), last.sure or platform.sure
                    last.ref, last.station = last.ref or platform.ref, last.station or platform.station
                else:
                    merged.append(platform)
            self.platforms[rail] = [p for p in merged if p.end - p.start >= _SHORTEST_PLATFORM]

    def _add_building(self, outline: Polyline, service: str) -> None:
        """A track that goes in passes its wall."""
        for mark in outline.steps(_STEP / 2):
            for _, rail, along in self._near(outline.at(mark), _STEP / 2):
                for inside in (along - 2, along + 2):
                    if 0 <= inside <= rail.length and encloses(outline.points, rail.course.at(inside)):
                        self.services[rail].append((inside, service))


def _cell(place: complex) -> tuple[int, int]:
    return math.floor(place.real / _CELL), math.floor(place.imag / _CELL)
