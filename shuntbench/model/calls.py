"""Which units of a train that calls at the station run on with it."""

from dataclasses import replace

from shuntbench.model.fleet import Need
from shuntbench.model.line_routes import route_of
from shuntbench.model.station import Side, Station
from shuntbench.model.trains import Arrival, Departure


def entry_side(station: Station, arrival: Arrival) -> Side | None:
    if arrival.line is None:
        return arrival.side
    return station.side(arrival.track, route_of(station, arrival)[-2])


def exit_side(station: Station, departure: Departure) -> Side | None:
    if departure.line is None:
        return departure.side
    return station.side(departure.track, route_of(station, departure)[1])


def running_on(station: Station, arrival: Arrival, departure: Departure) -> Departure:
    """The departure with the longest run of arriving units that it can keep.

    Where there is a choice, the units nearest the exit run on, so that the dropped ones are not in their way;
    and they take the places nearest the entry, since units to pick up stand there first.
    """
    have, want = tuple(unit.subtype for unit in arrival.units), departure.subtypes
    towards_exit = 1 if exit_side(station, departure) is Side.B else -1
    towards_entry = 1 if entry_side(station, arrival) is Side.B else -1
    runs = [
        (size, i * towards_exit, j * towards_entry)
        for size in range(1, min(len(have), len(want)) + 1)
        for i in range(len(have) - size + 1)
        for j in range(len(want) - size + 1)
        if have[i : i + size] == want[j : j + size]
    ]
    if not runs:
        return departure
    size, i, j = map(abs, max(runs))
    fixed: list[str | None] = [None] * len(want)
    fixed[j : j + size] = [unit.id for unit in arrival.units[i : i + size]]
    return replace(departure, fixed=tuple(fixed))


def with_needs(arrival: Arrival, departure: Departure | None, needs: tuple[Need, ...]) -> Arrival:
    """The arrival with services due on the units that it leaves behind."""
    going_on = departure.fixed if departure else ()
    return replace(arrival, units=tuple(u if u.id in going_on else replace(u, needs=needs) for u in arrival.units))
