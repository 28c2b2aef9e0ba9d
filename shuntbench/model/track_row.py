"""The row of trains on a track: their order, who blocks whom, and how much room they take.

The order of two trains never changes while both stand there, so a place in the row is a fixed key, its rank.
"""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from operator import attrgetter
from typing import Any, Protocol, TypeVar

from shuntbench.model.clock import FOREVER
from shuntbench.model.station import Side

Rank = tuple[int, int]
"""A unit's place in the row on its track; lower is nearer side A."""


# Looking a member up on its enum is slow, and these functions run in every search's inner loop.
_A, _B = Side.A, Side.B
_START = attrgetter("start")


class Spanned(Protocol):
    @property
    def start(self) -> int: ...

    @property
    def end(self) -> int: ...


S = TypeVar("S", bound=Spanned)
T = TypeVar("T")


def rank_on_entering(side: Side | None, time: int, place: int = 0) -> Rank:
    """Whoever comes later stands nearer the side it came by. The stock at the start has order 0, in the middle."""
    return (time + FOREVER) * (-1 if side is _A else 1), place


def ranks_on_entering(side: Side | None, time: int, size: int) -> tuple[Rank, ...]:
    order = rank_on_entering(side, time)[0]
    return tuple([(order, place) for place in range(size)])


def entered_by(rank: Rank) -> Side | None:
    """None for the stock at the start."""
    return None if not rank[0] else Side.A if rank[0] < 0 else Side.B


def entered_at(rank: Rank) -> int | None:
    """None for the stock at the start."""
    return abs(rank[0]) - FOREVER if rank[0] else None


def side_of(other: Any, own: Any) -> Side:
    """The side on which a train with the rank `other` stands. Any keys in the order of the ranks will do."""
    return _A if other < own else _B


def blocks(other: Any, own: Any, exit_side: Side | None) -> bool:
    """Whether a train with the rank `other` is in the way of one that leaves by this side."""
    return exit_side is (_A if other < own else _B)


def joined(row: tuple[T, ...], train: tuple[T, ...], *, at_a: bool) -> tuple[T, ...]:
    """A row that is listed from side A, after a train has come in."""
    return train + row if at_a else row + train


def periods(stands: Iterable[S]) -> Iterator[tuple[int, int, list[S]]]:
    """Time cut wherever one of these stands begins or ends, with those that are there; empty periods are left out."""
    waiting = sorted(stands, key=_START, reverse=True)
    there: list[S] = []
    for start, end in pairwise(sorted({time for stand in waiting for time in (stand.start, stand.end)})):
        while waiting and waiting[-1].start <= start:
            there = [*there, waiting.pop()]
        there = [stand for stand in there if stand.end > start]
        if there:
            yield start, end, there


def merged(spans: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
    """Spans from a start until an end, with those that overlap or touch made one."""
    result: list[tuple[int, int]] = []
    for start, end in sorted(spans):
        if result and start <= result[-1][1]:
            result[-1] = result[-1][0], max(end, result[-1][1])
        else:
            result.append((start, end))
    return result
