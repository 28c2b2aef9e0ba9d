"""What can run a trip: numbers of units by type, and ordered compositions."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import islice

from shuntbench.model.circulation.line import Line, Trip, UnitType
from shuntbench.model.errors import InputError

Composition = tuple[str, ...]
"""Unit types from front to rear."""
MOST_COMPOSITIONS = 5000
TOO_MANY = "there are too many orders of units to try; allow fewer carriages in a train, or ignore the order"


def usable_types(line: Line) -> tuple[UnitType, ...]:
    return tuple(kind for kind in line.unit_types if kind.available != 0)


def carriages_of(line: Line, composition: Iterable[str]) -> int:
    return sum(line.types[name].carriages for name in composition)


def seats_short(line: Line, trip: Trip, composition: Composition) -> int:
    first = trip.first_class - sum(line.types[name].first_class for name in composition)
    second = trip.second_class - sum(line.types[name].second_class for name in composition)
    return max(first, 0) + max(second, 0)


def _growing(types: tuple[UnitType, ...], longest: int, *, ordered: bool) -> Iterator[Composition]:
    """Those with the fewest units first."""
    level: list[tuple[Composition, int, int]]
    level = [((kind.name,), place, kind.carriages) for place, kind in enumerate(types) if kind.carriages <= longest]
    while level:
        yield from (names for names, _, _ in level)
        level = [
            ((*names, kind.name), place, length + kind.carriages)
            for names, last, length in level
            for place, kind in enumerate(types)
            if (ordered or place >= last) and kind.family == types[last].family and length + kind.carriages <= longest
        ]


@lru_cache(64)
def every_composition(types: tuple[UnitType, ...], longest: int, *, ordered: bool) -> tuple[Composition, ...] | None:
    """Unless `ordered`, one order of each mix. None if there are too many."""
    found = tuple(islice(_growing(types, longest, ordered=ordered), MOST_COMPOSITIONS + 1))
    return found if len(found) <= MOST_COMPOSITIONS else None


def compositions_for(line: Line, trip: Trip, *, may_be_short: bool) -> list[Composition]:
    """The ordered ones that may run a trip. A pin counts even if it lacks seats."""
    if trip.pinned:
        return [trip.pinned]
    every = every_composition(usable_types(line), line.longest(trip) or line.assumed_length, ordered=True)
    if every is None:
        raise InputError(TOO_MANY)
    return [found for found in every if may_be_short or not seats_short(line, trip, found)]
