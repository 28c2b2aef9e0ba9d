"""The part of a map to import."""

import re
from collections import defaultdict
from typing import NamedTuple

from shuntbench.formats.osm.extract import Extract, MapPoint
from shuntbench.formats.osm.ground import ground_of
from shuntbench.formats.osm.tags import is_stop
from shuntbench.model.errors import InputError, unknown

_REACH = 1500
"""Metres that a station's area runs from its middle, each way."""


class MapArea(NamedTuple):
    """In degrees."""

    west: float
    south: float
    east: float
    north: float

    def __str__(self) -> str:
        return ",".join(f"{edge:.5f}" for edge in self)

    def holds(self, spot: MapPoint) -> bool:
        return self.west <= spot.lon <= self.east and self.south <= spot.lat <= self.north

    def clip(self, start: MapPoint, end: MapPoint) -> tuple[MapPoint, MapPoint] | None:
        """What lies inside of a straight piece."""
        low, high = 0.0, 1.0
        for begin, step, edges in (
            (start.lon, end.lon - start.lon, (self.west, self.east)),
            (start.lat, end.lat - start.lat, (self.south, self.north)),
        ):
            if step:
                enter, leave = sorted((edge - begin) / step for edge in edges)
                low, high = max(low, enter), min(high, leave)
            elif not edges[0] <= begin <= edges[1]:
                return None

        def at(share: float) -> MapPoint:
            return MapPoint(start.lon + share * (end.lon - start.lon), start.lat + share * (end.lat - start.lat))

        return (at(low) if low else start, at(high) if high < 1 else end) if low < high else None


def stations_of(extract: Extract) -> dict[str, MapArea]:
    """The stations that the map names, each with the area round it."""
    spots = defaultdict(list)
    for node, tags in extract.node_tags.items():
        if is_stop(tags) and (name := " ".join(tags.get("name", "").split())):
            spots[name].append(extract.spots[node])
    corner = complex(_REACH, _REACH)
    grounds = {name: ground_of(spots[name]) for name in sorted(spots)}
    return {name: MapArea(*ground.spot(-corner), *ground.spot(corner)) for name, ground in grounds.items()}


def parse_area(text: str, extract: Extract) -> MapArea:
    """`west,south,east,north`, or the name of a station or enough of it."""
    if not re.fullmatch(r"[-+0-9.,;\s]+", text):
        stations, typed = stations_of(extract), text.strip().casefold()
        found = [n for n in stations if n.casefold() == typed] or [n for n in stations if typed in n.casefold()]
        if len(found) == 1:
            return stations[found[0]]
        known = f"the map has {', '.join((found or list(stations))[:12])}" if stations else "the map names none"
        problem = f"several stations are called '{text}'" if found else unknown("station", text, stations)
        raise InputError(f"{problem}; {known}")
    try:
        west, south, east, north = map(float, re.split(r"[,;\s]+", text.strip()))
    except ValueError:
        raise InputError(f"the area '{text}' is not four numbers: west,south,east,north in degrees") from None
    if not (-180 <= west < east <= 180 and -90 <= south < north <= 90):
        raise InputError(f"the area '{text}' is not west,south,east,north in degrees, with the smaller of each first")
    return MapArea(west, south, east, north)
