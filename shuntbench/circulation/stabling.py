"""Where the units stand that start the day at the station."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from shuntbench.model.errors import InputError
from shuntbench.model.fleet import Unit
from shuntbench.model.project import Project
from shuntbench.model.station import Side, Use
from shuntbench.model.trains import Stock
from shuntbench.stays.routes import Route, RouteRequest, find_routes


class Stabled(NamedTuple):
    """Units that first leave together, with their subtypes from side A to side B of that `platform`."""

    name: str
    subtypes: tuple[str, ...]
    platform: str


def stable(project: Project, trains: list[Stabled], notes: list[str]) -> tuple[Stock, ...]:
    """`trains` are in order of leaving. They spread over the sidings, and none stands in the way of an earlier one."""
    station = project.station
    room = {track.name: track.length for track in station.tracks if track.use is Use.SIDING}
    rows: dict[str, list[tuple[int, Stock]]] = {name: [] for name in room}
    exits: dict[str, Side] = {}
    waiting = list(enumerate(trains))
    while waiting:
        # The longest go first, while there is still room for them.
        waiting.sort(key=lambda item: (_length(project, item[1]), -item[0]))
        turn, train = waiting.pop()
        length, options = _length(project, train), []
        for name, route in _ways_out(project, train, room):
            crowding = len(rows[name]) + bool(station.services_on(name))
            options.append(((length > room[name], crowding, route.reversals, route.distance), name, route.elements))
        if all(rank[0] for rank, _, _ in options) and len(train.subtypes) > 1:
            # It fits nowhere as a whole, so it has to be made up in the morning.
            for n, kind in enumerate(train.subtypes, 1):
                waiting.append((turn, Stabled(f"{train.name}-{n}", (kind,), train.platform)))
            continue
        if not options:
            what = f"a {train.subtypes[0]} ({length:g} m)"
            raise InputError(f"no siding can keep {what} overnight and send it to platform {train.platform}")
        rank, name, way = min(options)
        if rank[0]:
            notes.append(f"the sidings are too short for the overnight stock, so track {name} is overfull")
        subtypes = train.subtypes[:: -1 if station.turns_round(way) else 1]
        units = tuple(Unit(f"{train.name}.{n}", kind) for n, kind in enumerate(subtypes, 1))
        rows[name].append((turn, Stock(train.name, name, units)))
        exits.setdefault(name, station.side(name, way[1]))
        room[name] -= length
    for name, side in exits.items():
        rows[name].sort(key=lambda item: item[0], reverse=side is Side.B)
    return tuple(stock for row in rows.values() for _, stock in row)


def _length(project: Project, train: Stabled) -> float:
    return sum(project.subtypes[name].length for name in train.subtypes)


def _ways_out(project: Project, train: Stabled, sidings: Iterable[str]) -> Iterator[tuple[str, Route]]:
    length, electric = _length(project, train), any(project.subtypes[name].electric for name in train.subtypes)
    for name in (name for name in sidings if name != train.platform):
        request = RouteRequest(origin=name, destination=train.platform, length=length, electric=electric, count=1)
        yield from ((name, route) for route in find_routes(project, request).alternatives)
