"""The time that must pass between two trains on one element."""

from collections.abc import Sequence

from shuntbench.model.memo import by_identity
from shuntbench.model.rules import Rules
from shuntbench.model.station import Station

Heading = str | None
"""Where a train is bound on an element: a side, or on a slip or crossing the next element. None if it reverses."""


class Headways:
    """Trains with the same heading follow each other, and others cross. One that reverses does both."""

    def __init__(self, station: Station, rules: Rules) -> None:
        self._usual = rules.headway, rules.following_headway or rules.headway
        self._own: dict[str, tuple[int, int]] = {}
        for track in station.tracks:
            if track.headway is not None or track.following_headway is not None:
                crossing = rules.headway if track.headway is None else track.headway
                following = track.following_headway
                self._own[track.name] = (
                    crossing,
                    rules.following_headway or crossing if following is None else following,
                )
        every = [seconds for pair in (self._usual, *self._own.values()) for seconds in pair]
        self.shortest, self.longest = min(every), max(every)
        self.differ = self.shortest != self.longest

    def between(self, element: str, one: Heading, other: Heading) -> int:
        if not self.differ:
            return self.longest
        crossing, following = self._own.get(element, self._usual)
        return max(crossing, following) if one is None or other is None else following if one == other else crossing


@by_identity(4)
def headways_of(station: Station, rules: Rules) -> Headways:
    return Headways(station, rules)


def headings(station: Station, route: Sequence[str]) -> list[Heading]:
    """On each element of a route."""
    found: list[Heading] = []
    for i, name in enumerate(route):
        before = station.side(name, route[i - 1]) if i else None
        if i + 1 == len(route):
            found.append(before and before.other)
        elif (onward := station.side(name, route[i + 1])) is before:
            found.append(None)
        else:
            found.append(route[i + 1] if station.by_name[name].is_four_way else onward)
    return found
