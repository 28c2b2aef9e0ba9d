"""The moves that one track's timetable forces, whatever happens elsewhere.

The track is replayed as a row of the units that the timetable brings, with moves onto it allowed for free and none
off it. Where every way to go on fails, some move must have left the track. Moves onto it follow from the same replay
with time running backwards, in which departures bring the units and arrivals take them.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from enum import IntEnum
from itertools import islice
from typing import NamedTuple

from shuntbench.analysis.impossible.regrouping import longest_wait
from shuntbench.checking.drives import drives_of
from shuntbench.checking.plain_calls import LONGEST_CALL
from shuntbench.model.clock import FOREVER
from shuntbench.model.fleet import Subtype, Unit
from shuntbench.model.project import Project
from shuntbench.model.runs import runs_of
from shuntbench.model.station import Element, Side
from shuntbench.model.track_row import joined
from shuntbench.model.trains import Arrival

_MOST_ROWS = 200
"""A replay that branches more than this is given up, which can only lower the bound."""


class ForcedMove(NamedTuple):
    """Between `first` and `last` some move must start on `track`, or else end there, with a unit of these `types`."""

    track: str
    first: int
    last: int
    types: frozenset[str]


class _Piece(NamedTuple):
    """A unit that comes, or a place that must be filled. `bond` is the unit's id if the timetable ties the two.

    It is `stuck` if it needs a service that its track lacks. If it is `calling`, its clashes may be mere warnings.
    """

    subtype: Subtype
    bond: str | None
    calling: bool
    stuck: bool = False
    may_remain: bool = False
    train: str = ""


class _What(IntEnum):
    """In their order within one second."""

    OVERDUE = 0
    TAKE = 1
    BRING = 2
    CLEAR = 3
    END = 4


class _Event(NamedTuple):
    """The moves that could prevent a failure here lie before `time`."""

    time: int
    what: _What
    side: Side | None = None
    pieces: tuple[_Piece, ...] = ()


_Row = tuple[_Piece, ...]


def demands(project: Project) -> tuple[list[ForcedMove], list[ForcedMove]]:
    """For moves off tracks, and for moves onto them. No two of a kind can be met by one move."""
    off, onto = [], []
    for name, (coming, going) in _events(project).items():
        if any(len(times := [e.time for e in events if e.side]) > len(set(times)) for events in (coming, going)):
            # Trains that come or go in the same second have no order that a proof could rely on.
            continue
        track, clear = project.station[name], list(_clearances(project, name))
        wait = longest_wait(project, track, list(project.fleet))
        forwards = [*coming, *(e._replace(what=_What.TAKE) for e in going if e.side)]
        forwards += [_Event(start + 1, _What.CLEAR) for start, _ in clear]
        forwards += [_Event(FOREVER, _What.END)] * all(e.side for e in going)
        backwards = [e._replace(time=-e.time) for e in going if e.side]
        backwards += [e._replace(time=-e.time, what=_What.TAKE) for e in coming if e.side]
        backwards += [_Event(1 - end, _What.CLEAR) for _, end in clear]
        backwards += [_Event(FOREVER, _What.END)] * all(e.side for e in coming)
        for first, end, types in _disjoint(track, forwards, wait):
            off.append(ForcedMove(name, first, end - 1, types))
        for first, end, types in _disjoint(track, backwards, wait):
            onto.append(ForcedMove(name, 1 - end, -first, types))
    return off, onto


def _events(project: Project) -> dict[str, tuple[list[_Event], list[_Event]]]:
    """For each track, what comes and what goes."""
    timetable, runs, subtypes = project.timetable, runs_of(project), project.subtypes
    spare = Counter(unit.subtype for unit in timetable.units.values())
    spare.subtract(subtype for departure in timetable.departures for subtype in departure.subtypes)

    def is_calling(unit: str | None) -> bool:
        if unit not in timetable.fixed_units:
            return False
        source, departure = timetable.source_of[unit], timetable.departure[timetable.fixed_units[unit]]
        is_brief = not isinstance(source, Arrival) or departure.time - source.time <= LONGEST_CALL
        return is_brief and source.track == departure.track

    def piece(unit: Unit, track: str, train: str) -> _Piece:
        bond = unit.id if unit.id in timetable.fixed_units else None
        stuck = any(need.service not in project.station.services_on(track) for need in unit.needs)
        remains = not (bond or stuck) and spare[unit.subtype] > 0 and project.allows_standing(track)
        return _Piece(subtypes[unit.subtype], bond, is_calling(bond), stuck, remains, train)

    events: dict[str, tuple[list[_Event], list[_Event]]] = defaultdict(lambda: ([], []))
    for source in timetable.sources:
        pieces = tuple(piece(unit, source.track, source.train) for unit in source.units)
        if isinstance(source, Arrival):
            events[source.track][0].append(_Event(source.time, _What.BRING, runs.arrivals[source.train].side, pieces))
        else:
            events[source.track][0].append(_Event(-1, _What.BRING, None, pieces))
    for d in timetable.departures:
        places = zip(d.subtypes, timetable.fixed_places[d.train], strict=True)
        pieces = tuple(_Piece(subtypes[name], unit, is_calling(unit), train=d.train) for name, unit in places)
        events[d.track][1].append(_Event(d.time, _What.BRING, runs.departures[d.train].side, pieces))
    return events


def _clearances(project: Project, track: str) -> Iterator[tuple[int, int]]:
    """When a timetabled train passes over the track, or it is closed."""
    holds = drives_of(runs_of(project)).timetabled.by_element.get(track, ())
    yield from ((hold.start, hold.end) for hold in holds if hold.room and hold.start < hold.end)
    yield from ((c.start, c.end) for c in project.timetable.closures if c.element == track)


def _disjoint(track: Element, events: list[_Event], wait: int | None) -> Iterator[tuple[int, int, frozenset[str]]]:
    """As many spans as possible that each need a move, from their first second up to their end."""
    if wait is not None:
        brought = [event for event in events if event.what is _What.BRING and event.side]
        events = [*events, *(_Event(e.time + wait + 1, _What.OVERDUE, None, e.pieces) for e in brought)]
    events = sorted(events, key=lambda event: event[:2])
    starts = (i for i, e in enumerate(events) if e.what is _What.BRING and not all(p.calling for p in e.pieces))
    spans = [span for i in starts if (span := _failure(track, islice(events, i, None), events[i].time))]
    free_from = -FOREVER
    for first, end, types in sorted(spans, key=lambda span: (span[1], -span[0])):
        if free_from <= first < end:
            free_from = end
            yield first, end, types


def _failure(track: Element, events: Iterator[_Event], first: int) -> tuple[int, int, frozenset[str]] | None:
    rows: set[_Row] = {()}
    types: set[str] = set()
    taken: set[str | None] = set()
    for event in events:
        if event.what is _What.TAKE:
            taken.update(piece.bond for piece in event.pieces if piece.bond)
        elif event.what is _What.BRING:
            # A train that runs through is taken in the second in which it is brought.
            event = event._replace(pieces=tuple(piece for piece in event.pieces if piece.bond not in taken))
        rows = {after for row in rows for after in _after(track, row, event)}
        if not rows:
            return first, event.time, frozenset(types)
        if len(rows) > _MOST_ROWS or any(all(piece.calling for piece in row) for row in rows):
            return None
        if event.what is _What.BRING:
            types.update(piece.subtype.type for piece in event.pieces)
    return None


def _after(track: Element, row: _Row, event: _Event) -> list[_Row]:
    """The rows that can follow."""
    match event.what:
        case _What.BRING:
            row = joined(row, event.pieces, at_a=event.side is Side.A)
            return [row] * (not event.pieces or track.holds(sum(piece.subtype.length for piece in row)))
        case _What.TAKE:
            order = 1 if event.side is Side.A else -1
            return [rest[::order] for rest in _taking(row[::order], event.pieces[::order])]
        case _What.OVERDUE:
            return [row] * all(piece.bond or piece not in event.pieces for piece in row)
        case _What.END:
            return [row] * all(piece.may_remain or piece.calling for piece in row)
    return []


def _taking(row: _Row, takers: Sequence[_Piece]) -> Iterator[_Row]:
    """What can be left once some pieces from the front have gone. Moved units may make up the rest of the train."""
    bonds = {taker.bond for taker in takers if taker.bond}
    passed: _Row = ()
    places = iter(takers)
    # A place that is tied to a unit from elsewhere is of no use, but the checker lets like units swap places.
    free = Counter(taker.subtype for taker in takers if not taker.bond and not taker.stuck)
    for i, piece in enumerate(row):
        if bonds.isdisjoint(other.bond for other in row[i:]):
            yield passed + row[i:]
        if piece.bond not in bonds and piece.calling:
            passed += (piece,)
            continue
        free[piece.subtype] -= not piece.bond
        belongs = piece.bond in bonds if piece.bond else free[piece.subtype] >= 0
        if piece.stuck or not belongs or not any(place.subtype == piece.subtype for place in places):
            return
    yield passed
