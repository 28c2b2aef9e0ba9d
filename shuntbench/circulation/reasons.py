"""Why a line has no circulation, and what else the planner should know about its result."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from shuntbench.circulation.compositions import carriages_of, seats_short, usable_types
from shuntbench.circulation.transitions import Graphs
from shuntbench.model.circulation.circulation import Goal, Objective
from shuntbench.model.circulation.line import Line, Trip
from shuntbench.model.wording import count, listing

_SHOWN = 5
_SEARCHED = 200
"""Carriages up to which a shortest train is looked for."""


def _shortest_train(line: Line, trip: Trip, *, may_be_short: bool) -> int | None:
    """The fewest carriages that can run a trip."""
    if trip.pinned:
        return carriages_of(line, trip.pinned)
    first, second = (0, 0) if may_be_short else (trip.first_class, trip.second_class)
    # For each length, family and number of first class seats, the most second class seats.
    trains: list[dict[tuple[str, int], int]] = [{(kind.family, 0): 0 for kind in line.unit_types}]
    for length in range(1, max(_SEARCHED, *(kind.carriages for kind in line.unit_types)) + 1):
        grown: dict[tuple[str, int], int] = {}
        trains.append(grown)
        for kind in usable_types(line):
            for (family, firsts), seconds in (
                trains[length - kind.carriages].items() if kind.carriages <= length else ()
            ):
                if family == kind.family:
                    key = family, min(first, firsts + kind.first_class)
                    grown[key] = max(grown.get(key, 0), seconds + kind.second_class)
        if any(firsts >= first and seconds >= second for (_, firsts), seconds in grown.items()):
            return length
    return None


def unserved(line: Line, goal: Goal) -> dict[Trip, str]:
    """The trips that no allowed train can run, each with the cause."""
    causes = {}
    for trip in line.running:
        needed = _shortest_train(line, trip, may_be_short=goal.objective is Objective.SHORTAGE)
        seats = f"{trip.first_class} first and {trip.second_class} second class seats"
        if needed is None:
            causes[trip] = f"{trip} cannot be served: no train of the available types has {seats}"
        elif (longest := line.longest(trip)) and needed > longest:
            why = f"it is pinned to {needed} carriages" if trip.pinned else f"{seats} need {count(needed, 'carriage')}"
            causes[trip] = f"{trip} cannot be served: {why}, and at most {longest} are allowed"
    return causes


def dead_ends(graphs: Graphs) -> dict[Trip, str]:
    """The first trip of each train for which it cannot be made up."""
    line, reached, causes = graphs.line, graphs.reachable(), {}
    for first, second in line.successor.items():
        if reached[first] and not reached[second]:
            wanted = f"its pinned {'+'.join(second.pinned)}" if second.pinned else "enough seats"
            earlier: Trip | None = first
            while earlier and not earlier.pinned:
                earlier = line.predecessor.get(earlier)
            since = f" after the pinned {earlier}" if earlier else ""
            causes[second] = f"{second} cannot get {wanted}{since} by what the stations allow"
    return causes


def summary(causes: dict[Trip, str]) -> str:
    more = len(causes) - _SHOWN
    return "; ".join([*list(causes.values())[:_SHOWN], *[f"and so for {count(more, 'more trip')}"] * (more > 0)])


def relaxations(line: Line, goal: Goal) -> Iterator[tuple[Line, Goal, str]]:
    """The problem without one of its demands, and the reason if that has a circulation."""
    unlimited = replace(line, unit_types=tuple(replace(kind, available=None) for kind in line.unit_types))
    if goal.fleet_limit or unlimited != line:
        other = "" if goal.objective is Objective.SHORTAGE else "; allow more, or minimise the seats short"
        what = f"{goal.fleet_limit} carriages are too few" if unlimited == line else "there are too few units"
        yield unlimited, Goal(goal.objective), f"{what}{other}"
    if pins := [trip for trip in line.running if trip.pinned]:
        unpinned = line.with_pins({trip.key: () for trip in pins})
        yield unpinned, goal, f"no circulation keeps the pins on {listing(map(str, pins[:_SHOWN]))}"
    if line.terms.cyclic:
        balance = Counter(trip.origin for trip in line.running)
        balance.subtract(trip.destination for trip in line.running)
        uneven = [station for station, surplus in balance.items() if surplus]
        where = f": not as many trains leave {listing(uneven)} as arrive" if uneven else ""
        open_day = replace(line, terms=replace(line.terms, cyclic=False))
        yield open_day, goal, f"the stations cannot end the day with the stock that they began with{where}"


def notes_on(line: Line) -> Iterator[str]:
    """What is assumed."""
    if line.terms.ordered and not line.terms.max_carriages and not all(t.max_carriages for t in line.running):
        yield f"no longest train is given, so at most {line.assumed_length} carriages are taken"
    if unmeasured := sum(line.given_km(trip) is None for trip in line.running):
        yield f"there is no distance for {count(unmeasured, 'trip')}, so a minute of running counts as a kilometre"
    for trip in line.running:
        if trip.pinned and line.types.keys() >= set(trip.pinned) and (short := seats_short(line, trip, trip.pinned)):
            yield f"the pin leaves {trip} {count(short, 'seat')} short"
