"""The way that a timetabled train takes between its line and its platform."""

from collections.abc import Iterator

from shuntbench.model.errors import InputError
from shuntbench.model.memo import by_identity
from shuntbench.model.path_search import cheapest_first
from shuntbench.model.station import Element, Station, Use
from shuntbench.model.trains import Arrival, Passing, Train
from shuntbench.model.wording import listing

_Label = tuple[int, float, int, tuple[str, ...], tuple[str, ...]]
"""Sidings passed, metres, elements in the yard, what is still to be passed, and the route so far."""


def line_route(station: Station, origin: str, destination: str, via: tuple[str, ...] = ()) -> tuple[str, ...]:
    """The shortest route without reversal that passes `via` in order, and avoids sidings or else passes the fewest.

    Of equally short routes it takes the one that keeps most clear of the ways to the sidings, where shunting runs.
    """
    routes, key = _known_routes(station), (origin, destination, via)
    if key not in routes:
        station.track(origin)
        station.track(destination)
        inner = tuple(station.element(name).name for name in via)
        inner = inner[inner[:1] == (origin,) : len(inner) - (inner[-1:] == (destination,))]
        routes[key] = _shortest(station, origin, destination, inner)
    return routes[key]


def route_of(station: Station, train: Train) -> tuple[str, ...]:
    """Empty for a train without a line."""
    if isinstance(train, Passing):
        if train.route and train.track not in train.route:
            raise InputError(f"its route does not pass '{train.track}'")
        return line_route(station, train.origin, train.destination, train.route or (train.track,))
    if train.line is None:
        return ()
    ends = (train.line, train.track) if isinstance(train, Arrival) else (train.track, train.line)
    return line_route(station, *ends, train.route)


@by_identity(4)
def _known_routes(station: Station) -> dict[tuple[str, str, tuple[str, ...]], tuple[str, ...]]:
    return {}


@by_identity(4)
def _yard_elements(station: Station) -> set[str]:
    return reached_from(station, [track for track in station.tracks if track.use is Use.SIDING])


def reached_from(station: Station, tracks: list[Element]) -> set[str]:
    """Everything that a train from one of these tracks gets to without reversing."""
    starts = [(0, (track.name, name)) for track in tracks for name in track.neighbours_by_rail]
    ways = cheapest_first(starts, lambda label: ((0, step) for step in station.steps_on(*label[1])))
    return {name for _, (_, name) in ways}


def _shortest(station: Station, origin: str, destination: str, via: tuple[str, ...]) -> tuple[str, ...]:
    first, yard = station[origin], _yard_elements(station)

    def onward(label: _Label) -> Iterator[_Label]:
        sidings, distance, in_yard, left, route = label
        element = station[route[-1]]
        cost = sidings + (element.use is Use.SIDING), round(distance + element.length, 6), in_yard + (route[-1] in yard)
        return ((*cost, left[left[:1] == route[-1:] :], (*route, name)) for name in element.ways_on(route[-2]))

    names = first.neighbours_by_rail if origin != destination or via else []
    starts: list[_Label] = [(0, 0.0, 0, via, (origin, name)) for name in names]
    missed = via
    for *_, left, route in cheapest_first(starts, onward, lambda label: (len(label[-2]), label[-1][-2:])):
        if route[-1] == destination and not left:
            return route
        missed = min(missed, left, key=len)
    if via:
        since, goal = (origin, *via)[len(via) - len(missed)], (*missed, destination)[0]
        raise InputError(f"its route cannot go on from '{since}' to '{goal}' without reversal")
    raise InputError(
        f"no route without reversal leads from '{origin}' to '{destination}'{_advice(station, origin, destination)}"
    )


def _advice(station: Station, *ends: str) -> str:
    """In a station that is new to the planner, which lines serve a platform is hard to see."""
    platforms = [station[name] for name in ends if station[name].use is not Use.LINE]
    reached = reached_from(station, platforms) if len(platforms) == 1 else set()
    lines = [track.name for track in station.tracks if track.use is Use.LINE and track.name in reached]
    return f"; '{platforms[0].name}' has one to {listing(lines)}" if lines else ""
