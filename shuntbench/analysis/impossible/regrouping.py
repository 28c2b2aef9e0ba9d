"""A lower bound on the time that a unit needs to get other neighbours than it came with.

Where no train can be turned round, a unit's neighbour on one side stays there until they are split. Another can only
take that place if the unit moves on, or if the one leaves and the other comes by that side of the track.
"""

from collections.abc import Callable
from functools import partial
from math import ceil

from shuntbench.analysis.impossible.least_times import LeastTimes
from shuntbench.model.clock import FOREVER
from shuntbench.model.fleet import Subtype
from shuntbench.model.project import Project
from shuntbench.model.station import Element, Side
from shuntbench.model.timing import couple_time, profile_of, split_time
from shuntbench.model.trains import Arrival, Departure
from shuntbench.routing.network import network_of

AMPLE = 1800
"""With more time than this it is not worth asking."""


def longest_wait(project: Project, track: Element, subtypes: list[Subtype]) -> int | None:
    """On a track where trains may not stand: the least stay of the slowest train of these subtypes that fits."""
    if project.allows_standing(track.name) or project.station.services_on(track.name):
        return None
    rules = project.rules
    once = [profile_of(rules, [subtype]).reversal_time for subtype in subtypes]
    walks = [profile_of(rules, [s, s]).reversal_time - time + 1 for s, time in zip(subtypes, once, strict=True)]
    more = max(walk / subtype.length for subtype, walk in zip(subtypes, walks, strict=True)) * track.length
    return max(rules.least_stand, max(once) + ceil(more))


def regrouping_time(
    project: Project, times: LeastTimes, unit: str, departure: Departure, can_stay: Callable[[str], bool]
) -> int:
    """0 if nothing is known. `can_stay` tells whether a neighbour could be ready for the departure itself."""
    timetable = project.timetable
    source, subtype = timetable.source_of[unit], timetable.units[unit].subtype
    plain = isinstance(source, Arrival) and departure.leaves and not any(departure.fixed)
    if not plain or network_of(project.station).can_turn_trains:
        return 0
    at = [member.id for member in source.units].index(unit)

    def needs(place: int) -> int:
        splits, couplings = set(), set()
        for side, step in zip(Side, (-1, 1), strict=True):
            neighbour = source.units[at + step] if 0 <= at + step < len(source.units) else None
            wanted = departure.subtypes[place + step] if 0 <= place + step < len(departure.subtypes) else None
            if not (neighbour and neighbour.subtype == wanted and can_stay(neighbour.id)):
                splits.update([side] * bool(neighbour))
                couplings.update([side] * bool(wanted))
        way = _Way(project, times, unit, departure)
        if splits & couplings:
            return max(way.exchanging(side) for side in splits & couplings)
        return way.regrouping(bool(splits), bool(couplings))

    return min((needs(place) for place, wanted in enumerate(departure.subtypes) if wanted == subtype), default=0)


class _Way:
    """The least times from a unit's arrival to a departure, over the tracks where it is split and coupled."""

    def __init__(self, project: Project, times: LeastTimes, unit: str, departure: Departure) -> None:
        self._project, self._times = project, times
        source, (own,) = project.timetable.source_of[unit], project.subtypes_of([unit])
        types = {project.subtypes[member.subtype].type for member in source.units}
        self._kin = [subtype for subtype in project.fleet if subtype.type in types]
        self._drive, self._ends = partial(times.driving, own.name), (source.track, departure.track)
        self._split, self._couple = split_time(project.rules, [own]), couple_time(project.rules, [own])
        fitting = (track for track in project.station.tracks if track.holds(own.length))
        self._waits = {track.name: longest_wait(project, track, self._kin) for track in fitting}

    def regrouping(self, splits: bool, couples: bool) -> int:
        works = [self._split] * splits + [self._couple] * couples
        return min(self._over(order, self._drive) for order in (works, works[::-1])) if works else 0

    def exchanging(self, side: Side) -> int:
        """With another neighbour on this side."""

        def between(one: str, other: str) -> int:
            if one != other:
                return self._drive(one, other)
            # By the far end the unit must go out and come back, and one of the neighbours must pass as well.
            return min(2 * self._by_end(one, side), 3 * self._by_end(one, side.other))

        return self._over([self._split, self._couple], between)

    def _over(self, works: list[int], between: Callable[[str, str], int]) -> int:
        """With one or two pieces of work, in this order."""
        origin, destination = self._ends
        firsts, lasts = (
            [track for track, wait in self._waits.items() if wait is None or wait >= seconds]
            for seconds in (works[0], works[-1])
        )
        ways = (
            self._drive(origin, one) + between(one, other) + self._drive(other, destination)
            for one in firsts
            for other in lasts
        )
        return sum(works) + min(ways, default=FOREVER)

    def _by_end(self, track: str, end: Side) -> int:
        """The least that each further move through this end of a track adds."""
        station = self._project.station
        beyond = station.by_name.get(station[track].neighbours(end)[0])
        if beyond and (beyond.is_track or not self._project.rules.hold_whole_route):
            return 0
        return min(self._times.shortest_move(subtype.name, track, (end,)) for subtype in self._kin)
