"""The way that a timetabled train takes between its line and its platform."""

import heapq

from shuntbench.model.errors import InputError
from shuntbench.model.memo import by_identity
from shuntbench.model.station import ENDS, Station, Use


def line_route(station: Station, origin: str, destination: str) -> tuple[str, ...]:
    """The shortest route without reversal that avoids sidings, or else passes the fewest."""
    routes = _known_routes(station)
    if (origin, destination) not in routes:
        station.track(origin)
        station.track(destination)
        routes[origin, destination] = _shortest(station, origin, destination)
    return routes[origin, destination]


@by_identity(4)
def _known_routes(station: Station) -> dict[tuple[str, str], tuple[str, ...]]:
    return {}


def _shortest(station: Station, origin: str, destination: str) -> tuple[str, ...]:
    first = station[origin]
    queue: list[tuple[int, float, tuple[str, ...]]] = sorted(
        (0, 0.0, (origin, name)) for name in first.a_side + first.b_side if name not in ENDS
    )
    seen = set()
    while queue and origin != destination:
        sidings, distance, route = heapq.heappop(queue)
        if route[-1] == destination:
            return route
        if route[-2:] not in seen:
            seen.add(route[-2:])
            element = station[route[-1]]
            for name in element.ways_on(route[-2]):
                heapq.heappush(
                    queue, (sidings + (element.use is Use.SIDING), distance + element.length, (*route, name))
                )
    raise InputError(f"no route without reversal leads from '{origin}' to '{destination}'")
