"""The way that a timetabled train takes between its line and its platform."""

import heapq

from shuntbench.model.errors import InputError
from shuntbench.model.memo import by_identity
from shuntbench.model.station import ENDS, Element, Station, Use
from shuntbench.model.wording import listing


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
    return reached_from(station, [track for track in station.tracks if track.use is Use.SIDING])


def reached_from(station: Station, tracks: list[Element]) -> set[str]:
    """Everything that a train from one of these tracks gets to without reversing."""
    ahead = [(track.name, name) for track in tracks for name in track.a_side + track.b_side if name not in ENDS]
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
    raise InputError(
        f"no route without reversal leads from '{origin}' to '{destination}'{_advice(station, origin, destination)}"
    )


def _advice(station: Station, *ends: str) -> str:
    """In a station that is new to the planner, which lines serve a platform is hard to see."""
    platforms = [station[name] for name in ends if station[name].use is not Use.LINE]
    reached = reached_from(station, platforms) if len(platforms) == 1 else set()
    lines = [track.name for track in station.tracks if track.use is Use.LINE and track.name in reached]
    return f"; '{platforms[0].name}' has one to {listing(lines)}" if lines else ""
