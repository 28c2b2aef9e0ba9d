"""When a train can join or leave the row on a track without blocking another, being blocked, or overfilling it."""

from collections.abc import Iterator
from typing import NamedTuple

from shuntbench.model.clock import FOREVER
from shuntbench.model.station import Element, Side
from shuntbench.model.track_row import Rank, entered_by, periods, rank_on_entering, side_of
from shuntbench.solvers.joint_routing.problem import Schedule, TrackStay

Span = tuple[int, int]
"""From the first second up to but without the second."""
Pass = tuple[int, int, float]
"""A span in which a train needs so many metres of a track."""


class Standing(NamedTuple):
    """A stay with the times that a schedule gives it."""

    number: int
    stay: TrackStay
    start: int
    end: int
    rank: Rank
    left_by: Side | None

    @property
    def entered_by(self) -> Side:
        return entered_by(self.rank) or Side.B


def leaving(stay: TrackStay, schedule: Schedule) -> tuple[int, Side | None]:
    placed = None if stay.goes.task is None else schedule.get(stay.goes.task)
    return (placed.start, placed.hops[0].left_by) if placed else (stay.goes.time, stay.goes.side)


def standing(number: int, stay: TrackStay, schedule: Schedule) -> Standing | None:
    """None if the move that brings the train is not planned."""
    end, side = leaving(stay, schedule)
    if stay.comes.task is None:
        return Standing(number, stay, stay.comes.time, end, stay.rank, side)
    if (placed := schedule.get(stay.comes.task)) is None:
        return None
    start = placed.entry
    rank = rank_on_entering(placed.hops[-1].entered_by, start, stay.rank[1])
    return Standing(number, stay, start, max(start, end), rank, side)


def too_full(track: Element, there: list[Standing], metres: float) -> list[Span]:
    """When the trains that are `there` leave less than so many metres."""
    if metres > track.length:
        return [(other.start, other.end) for other in there]
    if track.holds(metres + sum([other.stay.length for other in there])):
        return []
    loads = ((start, end, sum([other.stay.length for other in row])) for start, end, row in periods(there))
    return [(start, end) for start, end, load in loads if not track.holds(metres + load)]


def no_room(track: Element, there: list[Standing], passes: list[Pass], metres: float) -> list[Span]:
    """When so many more metres of train cannot stand on the track."""
    spans = too_full(track, there, metres)
    for start, end, room in passes:
        if not track.holds(metres + room):
            spans.append((start, end))
        else:
            full = too_full(track, there, metres + room)
            spans += [(max(start, since), min(end, until)) for since, until in full if since < end and start < until]
    return spans


def cannot_leave(own: Standing, side: Side, others: list[Standing]) -> Iterator[Span]:
    for other in others:
        if other.end > own.start:
            lies = side_of(other.rank, own.rank)
            if lies is side:
                yield other.start + 1, other.end
            if other.left_by is lies.other:
                yield other.end + 1, FOREVER


def cannot_enter(stay: TrackStay, side: Side, end: int, left_by: Side | None, others: list[Standing]) -> Iterator[Span]:
    """For a stay that lasts until `end`. Whoever comes later stands nearer the side by which it came."""
    for other in others:
        wanted = None
        if other.number in stay.coupled:
            wanted = side_of(stay.rank, other.stay.rank)
        in_its_way = other.left_by is side and other.end < end
        if in_its_way or (left_by is side.other and other.start < end < other.end) or wanted is side.other:
            yield other.start, other.end
        if other.start < end:
            came = other.entered_by
            in_its_way = other.left_by is came.other and other.end < end
            if in_its_way or (left_by is came and end < other.end) or wanted is came:
                yield -FOREVER, other.start
