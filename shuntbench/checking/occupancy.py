"""Where trains stand: derived from a plan by replaying it, never stored."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from shuntbench.checking.holds import Holds
from shuntbench.model.clock import FOREVER
from shuntbench.model.fleet import Need
from shuntbench.model.plan import Units
from shuntbench.model.station import Side
from shuntbench.model.timing import Entry

Rank = tuple[int, int]
"""A unit's place in the row on its track; lower is nearer side A. It never changes while the unit stands there."""


def ranks_on_entering(side: Side | None, time: int, size: int) -> tuple[Rank, ...]:
    """Whoever comes later stands nearer the side it came by. The stock at the start has rank 0, in the middle."""
    order = (time + FOREVER) * (-1 if side is Side.A else 1)
    return tuple((order, i) for i in range(size))


class Stand(NamedTuple):
    """A train on a track from `start` until `end`, where it leaves by `exit`, is regrouped, or its plan ends.

    An `open` stand is the last known place of a train that has no further plan; if it `yields`, it is still to
    be planned and causes no conflicts. A `calling` train arrives and runs on by the timetable alone.
    """

    track: str
    units: Units
    length: float
    ranks: tuple[Rank, ...]
    start: int
    end: int
    exit: Side | None = None
    open: bool = False
    yields: bool = False
    calling: bool = False


@dataclass(frozen=True)
class LooseTrain:
    """A train at the point where its plan ends, with all that is needed to plan on from there.

    `since` is when its stand began, `ready` when it has finished all it does, and `needs` what each unit still lacks.
    """

    units: Units
    track: str
    ranks: tuple[Rank, ...]
    since: int
    ready: int
    entry: Entry
    needs: tuple[tuple[Need, ...], ...]
    leave_by: int | None = None

    @property
    def services_due(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(need.service for needs in self.needs for need in needs))


@dataclass(frozen=True)
class Occupancy:
    stands: dict[str, list[Stand]]
    holds: Holds

    def all_stands(self) -> Iterator[Stand]:
        return (stand for stands in self.stands.values() for stand in stands)


def periods(stands: Iterable[Stand]) -> Iterator[tuple[int, int, list[Stand]]]:
    """Time cut wherever one of these stands begins or ends, with those that are there; empty periods are left out."""
    waiting = sorted(stands, key=lambda stand: -stand.start)
    there: list[Stand] = []
    for start, end in pairwise(sorted({time for stand in waiting for time in (stand.start, stand.end)})):
        while waiting and waiting[-1].start <= start:
            there = [*there, waiting.pop()]
        there = [stand for stand in there if stand.end > start]
        if there:
            yield start, end, there
