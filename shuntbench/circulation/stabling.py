"""Where the units stand that start the day at the station."""

from typing import NamedTuple

from shuntbench.model.errors import InputError
from shuntbench.model.fleet import Unit
from shuntbench.model.project import Project
from shuntbench.model.station import Side, Use
from shuntbench.model.timetable import Stock
from shuntbench.search.routes import RouteRequest, find_routes


class Stabled(NamedTuple):
    """Units that first leave together, with their subtypes from side A to side B of that `platform`."""

    name: str
    subtypes: tuple[str, ...]
    platform: str


def stable(project: Project, trains: list[Stabled], notes: list[str]) -> tuple[Stock, ...]:
    """`trains` are in order of leaving. They spread over the sidings, and none stands in the way of an earlier one."""
    station = project.station
    sidings = [track for track in station.tracks if track.use is Use.SIDING]
    rows: dict[str, list[Stock]] = {track.name: [] for track in sidings}
    room, exits = {track.name: track.length for track in sidings}, dict[str, Side]()
    for train in trains:
        kinds = [project.subtypes[name] for name in train.subtypes]
        length, electric, options = sum(kind.length for kind in kinds), any(kind.electric for kind in kinds), []
        for name in (name for name in rows if name != train.platform):
            request = RouteRequest(origin=name, destination=train.platform, length=length, electric=electric, count=1)
            for route in find_routes(project, request).alternatives:
                crowding = len(rows[name]) + bool(station.services_on(name))
                options.append(((length > room[name], crowding, route.reversals, route.distance), name, route.elements))
        if not options:
            what = f"{'+'.join(train.subtypes)} ({length:g} m)"
            raise InputError(f"no siding can keep {what} overnight and send it to platform {train.platform}")
        rank, name, way = min(options)
        if rank[0]:
            notes.append(f"the sidings are too short for the overnight stock, so track {name} is overfull")
        subtypes = train.subtypes[:: -1 if station.turns_round(way) else 1]
        stock = Stock(train.name, name, tuple(Unit(f"{train.name}.{n}", kind) for n, kind in enumerate(subtypes, 1)))
        leaves_by = exits.setdefault(name, station.side(name, way[1]))
        rows[name].insert(len(rows[name]) if leaves_by is Side.A else 0, stock)
        room[name] -= length
    return tuple(stock for row in rows.values() for stock in row)
