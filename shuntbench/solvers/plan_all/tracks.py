"""What occupies a track over time, and what that leaves for one more train.

Within a second, a departure comes before an arrival, and both before any move. So a timetabled train occupies its
track from, or until, the second before its time.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass
from math import inf
from operator import attrgetter
from typing import NamedTuple

from shuntbench.model.clock import FOREVER
from shuntbench.model.fleet import Subtype
from shuntbench.model.project import Project
from shuntbench.model.station import ENDS, LENGTH_SLACK, Element, Facility, Side, Use
from shuntbench.model.track_row import Rank, entered_by
from shuntbench.routing.windows import Windows, window, without

Span = tuple[int, int]

_A, _B = Side.A, Side.B
_SINCE, _UNTIL = attrgetter("since"), attrgetter("until")
_BRIEF = 1800
"""The longest fixed occupation that is found by bisection."""


@dataclass(eq=False, slots=True)
class Occupation:
    """So many metres of a track from `since` until `until`: a unit, or a train that calls.

    Without a `rank` it only takes room: a train that passes or reverses, a closure, or a departure without units. A
    unit of which nothing more is planned is not `closed`, and occupies the track only until it is ready to go on.
    """

    since: int
    until: int
    length: float
    rank: Rank | None = None
    exit: Side | None = None
    subtype: Subtype | None = None
    unit: str = ""
    closed: bool = False


class StandWindow(NamedTuple):
    """A train may stay until `deadline`. It cannot leave by a side in the spans in which it is `blocked` there."""

    deadline: int
    blocked: dict[Side, list[Span]]

    def exits(self, side: Side, first: int, last: int) -> Windows:
        windows, cuts = window(first, min(last, self.deadline)), self.blocked[side]
        return without(windows, cuts) if cuts else windows


class TrackState:
    """A track on which trains may come to stand. What is `planned` there changes during the search.

    `hindering` grows towards 1 as its trains are found to be in the way of others. Timetabled trains use it at the
    times `used_at`, and trains that need its services arrive at the times `needed_at`.
    """

    def __init__(self, project: Project, element: Element) -> None:
        self.name, self.element, self.room = element.name, element, element.length + LENGTH_SLACK
        self.local, self.is_platform = project.local_rules[element.name], element.use is Use.PLATFORM
        self.may_stand, self.is_siding = project.allows_standing(element.name), element.use is Use.SIDING
        offered = ((name, project.station.facility(self.name, name)) for name in project.station.services_on(self.name))
        self.facilities: dict[str, Facility] = {name: facility for name, facility in offered if facility}
        self.sides = tuple(side for side in Side if element.neighbours(side)[0] not in ENDS)
        self.planned: list[Occupation] = []
        self.hindering = 0.0
        self.used_at: list[int] = []
        self.needed_at: list[int] = []
        self._fixed: list[Occupation] = []
        self._starts: list[int] = []
        self._longest = 0

    def __repr__(self) -> str:
        return self.name

    def fix(self, occupations: Iterable[Occupation]) -> None:
        for one in sorted(occupations, key=_SINCE):
            (self._fixed if one.until - one.since <= _BRIEF else self.planned).append(one)
        self._starts = [one.since for one in self._fixed]
        self._longest = max((one.until - one.since for one in self._fixed), default=0)

    def during(self, start: int, end: int) -> list[Occupation]:
        found = [one for one in self.planned if one.until > start and one.since < end]
        if starts := self._starts:
            near = self._fixed[bisect_left(starts, start - self._longest) : bisect_left(starts, end)]
            found += [one for one in near if one.until > start]
        return found

    def stay(self, own: tuple[Occupation, ...], length: float, since: int, until: int, now: int) -> StandWindow:
        """For the units with these places, from `since`. Nothing after `until` is looked at."""
        low, high, room, end = own[0].rank, own[-1].rank, self.room - length, until + 1
        assert low and high
        at_a: list[Span] = []
        at_b: list[Span] = []
        present: list[Occupation] = []
        others = self.during(since, end)
        if own[0].since < now:
            # The past cannot be changed. A train that a closure has caught stays until the track opens.
            others = [one for one in others if one.until > now and not (one.since <= now and one.length == inf)]
        others.sort(key=_SINCE)
        for other in others:
            start, rank = other.since, other.rank
            if start >= end:
                break
            # The units of a loose train come and go in the same second, and count together.
            present = [one for one in present if one.until > start or one.since == start]
            present.append(other)
            load = sum([one.length for one in present]) if len(present) > 1 else other.length
            if load > room or (rank and low < rank < high) or (self.local.most_types and self._mixes(present, own)):
                end = start
                break
            if rank:
                is_at_a, leaves = rank < low, other.until
                (at_a if is_at_a else at_b).append((start + 1, leaves if leaves > start else start + 1))
                if other.exit is (_B if is_at_a else _A) and leaves <= end:
                    end = leaves - 1
        return StandWindow(end if room >= 0 else since - 1, {_A: at_a, _B: at_b})

    def _mixes(self, present: list[Occupation], own: tuple[Occupation, ...]) -> bool:
        others = {one.subtype.type for one in present if one.subtype}
        return len(others.union(one.subtype.type for one in own if one.subtype)) > max(
            self.local.most_types, len(others)
        )

    def entries(self, side: Side, length: float, first: int, until: int, exit_side: Side | None) -> Windows:
        """From `first` on, when a train can come in by a side, stay `until` then, and leave by `exit_side` if known."""
        room, cuts = self.room - length, list[Span]()
        if room < 0:
            return ()
        present: list[Occupation] = []
        others = self.during(first, until)
        others.sort(key=_UNTIL, reverse=True)
        for other in others:
            leaves = other.until
            if leaves <= first:
                break
            present = [one for one in present if one.since < leaves or one.until == leaves]
            present.append(other)
            if (sum([one.length for one in present]) if len(present) > 1 else other.length) > room:
                if leaves >= until:
                    return ()
                first = leaves
                break
            if other.rank:
                # A train that comes after this time stands nearer `side` than the other does.
                turn = other.since if entered_by(other.rank) is side else -FOREVER
                way_out = other.exit if leaves < until else exit_side and exit_side.other
                if way_out is side:
                    cuts.append((turn, leaves))
                elif way_out and turn >= first:
                    first = turn + 1
        return without(window(first, until), sorted(cuts)) if cuts else window(first, until)

    def without_room(self, room: float, start: int, end: int) -> list[Span]:
        """The spans, among those between these times, in which less than `room` is free."""
        others = self.during(start, end)
        if not others or room >= self.room:
            return [(one.since, one.until) for one in others]
        spans, present = [], list[Occupation]()
        for other in sorted(others, key=_SINCE):
            present = [one for one in present if one.until > other.since] + [other]
            taken = room
            for one in sorted(present, key=_UNTIL, reverse=True):
                if (taken := taken + one.length) > self.room:
                    spans.append((other.since, one.until))
                    break
        return spans
