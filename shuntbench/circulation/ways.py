"""How the trains of a line reach the project's station: by which lines, and at which platforms."""

from collections.abc import Mapping
from itertools import product
from typing import NamedTuple

from shuntbench.model.circulation.line import Line, Trip
from shuntbench.model.errors import InputError
from shuntbench.model.line_routes import line_route
from shuntbench.model.station import Side, Station, Use


class Approach(NamedTuple):
    """The lines and platforms towards one neighbouring station.

    For the trains from and to one neighbouring station. A yard without lines has a `Side` for each.
    """

    line_in: str
    line_out: str
    platforms: tuple[str, ...]


Ways = Mapping[str, Approach]


class LineCall(NamedTuple):
    """The trip on which a train comes to the station, and the one on which it goes on."""

    arriving: Trip | None
    leaving: Trip | None

    @property
    def time(self) -> int:
        return self.arriving.arrival if self.arriving else self.leaving.departure if self.leaving else 0

    @property
    def trips(self) -> list[Trip]:
        return [trip for trip in self if trip]


def calls_at(line: Line, name: str) -> list[LineCall]:
    calls = [LineCall(trip, line.successor.get(trip)) for trip in line.running if trip.destination == name]
    calls += [LineCall(None, trip) for trip in line.running if trip.origin == name and trip not in line.predecessor]
    return sorted(calls, key=lambda call: call.time)


def neighbours(line: Line, name: str) -> list[str]:
    before = [trip.origin for trip in line.running if trip.destination == name]
    return list(dict.fromkeys([*before, *(trip.destination for trip in line.running if trip.origin == name)]))


def lines_of(station: Station) -> list[str]:
    return [track.name for track in station.tracks if track.use is Use.LINE] or list(Side)


def platforms_of(station: Station) -> list[str]:
    platforms = [track.name for track in station.tracks if track.use is Use.PLATFORM]
    return platforms or [track.name for track in station.tracks if track.use is not Use.LINE]


def side_towards(station: Station, platform: str, line: str, *, leaving: bool) -> Side | None:
    """The side of the platform by which a train comes from this line or leaves for it; None without a route."""
    if isinstance(line, Side):
        return line
    try:
        beside = line_route(station, platform, line)[1] if leaving else line_route(station, line, platform)[-2]
    except InputError:
        return None
    return station.side(platform, beside)


def suggested_ways(station: Station, line: Line, name: str) -> dict[str, Approach]:
    """A first guess. Each neighbour gets lines of its own, on the side that suits the trains that run through."""
    ways: dict[str, Approach] = {}
    sides: dict[str, Side | None] = {}
    reverses = {
        frozenset((first.origin, second.destination)): line.rule_between(first, second).reverses
        for first, second in line.successor.items()
        if second.origin == name
    }
    lines = lines_of(station)
    for neighbour in neighbours(line, name):
        used, options = {track for way in ways.values() for track in way[:2]}, []
        for line_in, line_out in product(lines, lines):
            ends = {
                platform: side
                for platform in platforms_of(station)
                if (side := side_towards(station, platform, line_in, leaving=False))
                and side is side_towards(station, platform, line_out, leaving=True)
            }
            side = next(iter(ends.values()), None)
            misled = sum(reverses.get(frozenset((other, neighbour))) is (sides[other] is not side) for other in ways)
            apart = abs(lines.index(line_out) - lines.index(line_in) - 1)
            rank = not ends, misled, len(used & {line_in, line_out}), line_in == line_out, apart, -len(ends)
            options.append((rank, Approach(line_in, line_out, tuple(ends)), side))
        _, ways[neighbour], sides[neighbour] = min(options, key=lambda option: option[0])
    return ways
