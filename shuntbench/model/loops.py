"""Loops so short that a train which drives round one meets its own tail."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter

from shuntbench.model.memo import by_identity
from shuntbench.model.path_search import cheapest_first
from shuntbench.model.station import ENDS, LENGTH_SLACK, Element, Kind, Station

Tail = tuple[tuple[str, float], ...]
"""The elements of short loops that a train still covers, each with the metres that it must run to clear it."""


def meets_own_tail(station: Station, route: tuple[str, ...], length: float) -> str | None:
    """The first element that the head enters again before the tail has left it."""
    if len(set(route)) == len(route):
        return None
    turns, left_at, distance = station.reversals(route), dict[str, float](), 0.0
    for i, name in enumerate(route):
        if name in left_at and distance - left_at[name] < length - LENGTH_SLACK:
            return name
        if i in turns:
            # The whole train stands on the track where it reverses.
            left_at.clear()
        distance += station[name].length
        left_at[name] = distance
    return None


def short_loops(station: Station, length: float) -> frozenset[str]:
    """The elements on which a train of this length could meet its tail. Most stations have none."""
    known = _known_loops(station)
    if known is None:
        return frozenset()
    if length not in known:
        joints = (element for element in station.elements if element.kind is not Kind.LINK)
        known[length] = frozenset(element.name for element in joints if _comes_back(station, element, length))
    return known[length]


def tail_after(tail: Tail, element: Element, beyond: float, length: float, loops: frozenset[str]) -> Tail:
    """Once the head has run over an element and `beyond` it. A search that keeps this knows what it may not enter."""
    covered = [(name, metres - element.length) for name, metres in tail]
    if element.name in loops:
        covered.append((element.name, length))
    return tuple((name, metres - beyond) for name, metres in covered if metres - beyond > LENGTH_SLACK)


@by_identity(2)
def _known_loops(station: Station) -> dict[float, frozenset[str]] | None:
    """None if no train can come back to an element without reversing."""
    if station.can_turn_trains:
        return {}
    try:
        TopologicalSorter({element.name: set(element.b_side) - set(ENDS) for element in station.elements}).prepare()
    except CycleError:
        return {}
    return None


def _comes_back(station: Station, start: Element, within: float) -> bool:
    def onward(label: tuple[float, tuple[str, str]]) -> Iterator[tuple[float, tuple[str, str]]]:
        distance = label[0] + station[label[1][1]].length
        return ((distance, step) for step in station.steps_on(*label[1]) if distance < within - LENGTH_SLACK)

    ways = cheapest_first([(0.0, (start.name, name)) for name in start.neighbours_by_rail], onward)
    return any(name == start.name for _, (_, name) in ways)
