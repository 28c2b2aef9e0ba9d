"""Where trains stand: derived from a plan by replaying it, never stored."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from shuntbench.checking.holds import Holds
from shuntbench.model.fleet import Need, left_after, services_in_order
from shuntbench.model.plan import Units
from shuntbench.model.station import Side
from shuntbench.model.timing import Entry
from shuntbench.model.track_row import Rank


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
        """In the order in which they must be done."""
        return services_in_order([need for needs in self.needs for need in needs])

    def due_after(self, offered: Collection[str]) -> tuple[str, ...]:
        """What is still due after a stay on a track with these services."""
        return services_in_order(left_after([need for needs in self.needs for need in needs], offered))


@dataclass(frozen=True)
class Occupancy:
    stands: dict[str, list[Stand]]
    holds: Holds

    def all_stands(self) -> Iterator[Stand]:
        return (stand for stands in self.stands.values() for stand in stands)
