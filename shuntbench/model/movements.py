"""A list of movements: trains that must each get from a track to a track within a time window."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from shuntbench.model.clock import FOREVER, show_time
from shuntbench.model.errors import InputError
from shuntbench.model.plan import Move, Plan
from shuntbench.model.station import Side


@dataclass(frozen=True)
class Movement:
    """The train that is `unit` may start at `release`, and must be in by `deadline`.

    A `service` lasts from the deadline until the release of the train's next movement.
    """

    unit: str
    origin: str
    destination: str
    release: int
    deadline: int
    entry_side: Side | None = None
    exit_side: Side | None = None
    service: str | None = None

    def __post_init__(self) -> None:
        if self.origin == self.destination:
            raise InputError(f"a movement needs two different tracks, but both are '{self.origin}'")
        if self.deadline < self.release:
            raise InputError(
                f"the deadline, {show_time(self.deadline)}, lies before the release, {show_time(self.release)}"
            )


@dataclass(frozen=True)
class MovementList:
    """In a `parking` list trains stay where they end, come in in the order of release, and no route passes there.

    Otherwise a train is gone after its last deadline.
    """

    rows: tuple[Movement, ...] = ()
    parking: bool = False

    @cached_property
    def by_unit(self) -> dict[str, list[int]]:
        """The places in the list of each train's movements."""
        places: dict[str, list[int]] = {}
        for i, movement in enumerate(self.rows):
            places.setdefault(movement.unit, []).append(i)
        return places

    @cached_property
    def reserved(self) -> frozenset[str]:
        return frozenset(movement.destination for movement in self.rows if self.parking)

    def following(self, row: int) -> int | None:
        return next((i for i in self.by_unit[self.rows[row].unit] if i > row), None)

    def stays_until(self, row: int) -> int:
        """When a train is gone from this movement's destination, if it makes no further move."""
        after = self.following(row)
        return self.rows[after].release if after else FOREVER if self.parking else self.rows[row].deadline

    def moves_in(self, plan: Plan) -> dict[int, Move]:
        """A train's first move carries out its first movement, and so on."""
        waiting = {unit: iter(places) for unit, places in self.by_unit.items()}
        ordered = sorted(plan.moves, key=lambda move: move.start)
        places = ((next(waiting.get(move.units[0], iter(())), None), move) for move in ordered)
        return {row: move for row, move in places if row is not None}

    def renamed(self, unit: Callable[[str], str] = str, track: Callable[[str], str] = str) -> MovementList:
        rows = (
            replace(m, unit=unit(m.unit), origin=track(m.origin), destination=track(m.destination)) for m in self.rows
        )
        return replace(self, rows=tuple(rows))
