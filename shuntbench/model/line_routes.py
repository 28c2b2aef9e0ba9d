"""The way that a timetabled train takes between its line and its platform."""

import heapq

from shuntbench.model.errors import InputError
from shuntbench.model.memo import by_identity
from shuntbench.model.station import ENDS, Station, Use


def line_route(station: Station, origin: str, destination: str) -> tuple[str, ...]:
    """The shortest route without reversal that avoids sidings, or else passes the fewest.

    Of equally short routes it takes the one that keeps most clear of the ways to the sidings, where shunting runs.
    """
    routes = _known_routes(station)
    if (origin, destination) not in routes:
        station.track(origin)
        station.track(destination)
        routes[origin, destination] = _shortest(station, origin, destination)
    return routes[origin, destination]


@by_identity(4)
def _known_routes(station: Station) -> dict[tuple[str, str], tuple[str, ...]]:
    return {}


@by_identity(4)
def _yard_elements(station: Station) -> set[str]:
    """Everything that a train from a siding reaches without reversing."""
    sidings = [track for track in station.tracks if track.use is Use.SIDING]
    ahead = [(track.name, name) for track in sidings for name in track.a_side + track.b_side if name not in ENDS]
    seen = set(ahead)
    while ahead:
        before, name = ahead.pop()
        new = {(name, onward) for onward in station[name].ways_on(before)} - seen
        seen |= new
        ahead += new
    return {name for _, name in seen}


def _shortest(station: Station, origin: str, destination: str) -> tuple[str, ...]:
    first, yard = station[origin], _yard_elements(station)
    queue: list[tuple[int, float, int, tuple[str, ...]]] = sorted(
        (0, 0.0, 0, (origin, name)) for name in first.a_side + first.b_side if name not in ENDS
    )
    seen = set()
    while queue and origin != destination:
        sidings, distance, in_yard, route = heapq.heappop(queue)
        if route[-1] == destination:
            return route
        if route[-2:] not in seen:
            seen.add(route[-2:])
            element = station[route[-1]]
            cost = (
                sidings + (element.use is Use.SIDING),
                round(distance + element.length, 6),
                in_yard + (route[-1] in yard),
            )
            for name in element.ways_on(route[-2]):
                heapq.heappush(queue, (*cost, (*route, name)))
    raise InputError(f"no route without reversal leads from '{origin}' to '{destination}'")
