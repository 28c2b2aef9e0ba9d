"""The moves that one track's timetable forces, whatever happens elsewhere.

The track is replayed as a row of the units that the timetable brings, with moves onto it allowed for free and none
off it. Where every way to go on fails, some move must have left the track. Moves onto it follow from the same replay
with time running backwards, in which departures bring the units and arrivals take them.

Units that do not couple need a move each, even at the same time. So each type is also replayed without the others.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple

from shuntbench.analysis.impossible.regrouping import longest_wait
from shuntbench.checking.drives import drives_of
from shuntbench.checking.plain_calls import LONGEST_CALL
from shuntbench.model.clock import FOREVER
from shuntbench.model.fleet import Subtype, Unit
from shuntbench.model.project import Project
from shuntbench.model.runs import runs_of
from shuntbench.model.station import Element, Side
from shuntbench.model.timing import couple_time
from shuntbench.model.track_row import joined
from shuntbench.model.trains import Arrival
from shuntbench.solvers.plan_all import ties

_MOST_ROWS = 200
"""A replay that branches more than this is given up, which can only lower the bound."""


class ForcedMove(NamedTuple):
    """Between `first` and `last` some move must start on one of the `tracks`, or else end there.

    It has a unit of one of these `types`, as `moving_types` names them.
    """

    tracks: tuple[str, ...]
    first: int
    last: int
    types: frozenset[str]


class Demands(NamedTuple):
    """For moves off tracks, and for moves onto them. No two of a kind can be met by one move."""

    off: list[ForcedMove]
    onto: list[ForcedMove]


class _Piece(NamedTuple):
    """A unit that comes, or a place that must be filled. `bond` is the unit's id if the timetable ties the two.

    It is `stuck` if it needs a service that its track lacks. If it is `calling`, its clashes may be mere warnings.
    It has no `type` if its call is too short for it to be shunted away and back. If it `runs_on` from the track on
    which it came, it may stand there for any time.
    """

    subtype: Subtype
    bond: str | None
    calling: bool
    type: str | None
    runs_on: bool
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
_Span = tuple[int, int, frozenset[str]]
"""From its first second up to its end, and the types of which one must move."""


def moving_types(project: Project) -> dict[str, str]:
    """For each subtype, a name that it shares with all that can be in one train with it.

    Units of different types cannot be coupled, but they can come that way.
    """
    trains = {tuple(project.subtypes[unit.subtype].type for unit in s.units) for s in project.timetable.sources}
    names = {name: min(group) for group in ties.joined(trains) for name in group}
    return {subtype.name: names.get(subtype.type, subtype.type) for subtype in project.fleet}


def demands(project: Project) -> tuple[Demands, Demands]:
    """Two sets, of which each holds. The first has more demands, but the second has shorter spans that pair less."""
    found, start = (Demands([], []), Demands([], [])), project.timetable.start
    for name, (coming, going) in _events(project).items():
        if any(len(times := [e.time for e in events if e.side]) > len(set(times)) for events in (coming, going)):
            # Trains that come or go in the same second have no order that a proof could rely on.
            continue
        track, clear = project.station[name], list(_clearances(project, name))
        wait, longest = longest_wait(project, track, list(project.fleet)), project.local_rules[name].longest_stand
        stay = longest if wait is None else min(wait, longest)
        forwards = [*coming, *(e._replace(what=_What.TAKE) for e in going if e.side)]
        forwards += [_Event(since + 1, _What.CLEAR) for since, _ in clear]
        # A train that is due on its track at the end may stand there for any time.
        if all(e.side for e in going):
            forwards.append(_Event(FOREVER, _What.END))
            forwards += _overdue((e for e in coming if e.side), stay)
            forwards += _overdue((e._replace(time=start) for e in coming if not e.side), longest)
        leaving = [e._replace(time=-e.time) for e in going if e.side]
        backwards = [*leaving, *(e._replace(time=-e.time, what=_What.TAKE) for e in coming if e.side)]
        backwards += [_Event(1 - until, _What.CLEAR) for _, until in clear]
        if all(e.side for e in coming):
            backwards += [_Event(FOREVER, _What.END), *_overdue(leaving, stay)]
        else:
            # The stock at the start can make up the early departures.
            backwards += _overdue((e for e in leaving if -e.time - start > longest), stay)
        for (off, onto), out, into in zip(found, _spans(track, forwards), _spans(track, backwards), strict=True):
            off += (ForcedMove((name,), first, end - 1, types) for first, end, types in out)
            onto += (ForcedMove((name,), 1 - end, -first, types) for first, end, types in into)
    return found


def _overdue(brought: Iterable[_Event], stay: int) -> list[_Event]:
    return [_Event(e.time + stay + 1, _What.OVERDUE, None, e.pieces) for e in brought] if stay < FOREVER else []


def _events(project: Project) -> dict[str, tuple[list[_Event], list[_Event]]]:
    """For each track, what comes and what goes."""
    timetable, runs, subtypes = project.timetable, runs_of(project), project.subtypes
    spare = Counter(unit.subtype for unit in timetable.units.values())
    spare.subtract(subtype for departure in timetable.departures for subtype in departure.subtypes)

    types, rules = moving_types(project), project.rules
    # A unit that is coupled to a later one need not wait out its own stand.
    stand = min([rules.least_stand, *(couple_time(rules, [subtype]) for subtype in project.fleet)])

    def place(subtype: str, bond: str | None, train: str) -> _Piece:
        if bond is None:
            return _Piece(subtypes[subtype], None, False, types[subtype], False, train=train)
        source, departure = timetable.source_of[bond], timetable.departure[timetable.fixed_units[bond]]
        runs_on, stop = source.track == departure.track, departure.time - timetable.time_of(source)
        arrives = isinstance(source, Arrival)
        calling = runs_on and (not arrives or stop <= LONGEST_CALL)
        stays_put = calling and arrives and departure.leaves and stop < 2 * stand
        return _Piece(subtypes[subtype], bond, calling, None if stays_put else types[subtype], runs_on, train=train)

    def piece(unit: Unit, track: str, train: str) -> _Piece:
        bond = unit.id if unit.id in timetable.fixed_units else None
        if bond and not unit.needs:
            return place(unit.subtype, bond, train)
        stuck = any(need.service not in project.station.services_on(track) for need in unit.needs)
        remains = not (bond or stuck) and spare[unit.subtype] > 0 and project.allows_standing(track)
        return place(unit.subtype, bond, train)._replace(stuck=stuck, may_remain=remains)

    events: dict[str, tuple[list[_Event], list[_Event]]] = defaultdict(lambda: ([], []))
    for source in timetable.sources:
        pieces = tuple(piece(unit, source.track, source.train) for unit in source.units)
        if isinstance(source, Arrival):
            events[source.track][0].append(_Event(source.time, _What.BRING, runs.arrivals[source.train].side, pieces))
        else:
            events[source.track][0].append(_Event(-1, _What.BRING, None, pieces))
    for d in timetable.departures:
        places = zip(d.subtypes, timetable.fixed_places[d.train], strict=True)
        pieces = tuple(place(name, unit, d.train) for name, unit in places)
        events[d.track][1].append(_Event(d.time, _What.BRING, runs.departures[d.train].side, pieces))
    return events


def _clearances(project: Project, track: str) -> Iterator[tuple[int, int]]:
    """When a timetabled train passes over the track, or it is closed."""
    holds = drives_of(runs_of(project)).timetabled.by_element.get(track, ())
    yield from ((hold.start, hold.end) for hold in holds if hold.room and hold.start < hold.end)
    yield from ((c.start, c.end) for c in project.timetable.closures if c.element == track)


def _spans(track: Element, events: list[_Event]) -> tuple[list[_Span], list[_Span]]:
    """Those that each need a move of their own: as many as can be found, and those of the replay with all types."""
    events = sorted(events, key=lambda event: event[:2])
    starts = [i for i, e in enumerate(events) if e.what is _What.BRING and not all(p.calling for p in e.pieces)]
    together, apart = list[_Span](), list[_Span]()
    for i in starts:
        if span := _failure(track, events, i, None):
            together.append(span)
            own = next(piece.type for piece in events[i].pieces if not piece.calling)
            apart += filter(None, [span if span[2] == {own} else _failure(track, events, i, own)])
    shortest = _disjoint(together)
    return max(shortest, _disjoint(together + apart), _disjoint(apart), key=len), shortest


def _disjoint(spans: list[_Span]) -> list[_Span]:
    """Those that share a type do not overlap."""
    free_from: dict[str, int] = {}
    chosen = []
    for first, end, types in sorted(spans, key=lambda span: (span[1], len(span[2]), -span[0])):
        if first < end and all(free_from.get(name, -FOREVER) <= first for name in types):
            free_from |= dict.fromkeys(types, end)
            chosen.append((first, end, types))
    return chosen


def _failure(track: Element, events: list[_Event], start: int, only: str | None) -> _Span | None:
    """From the event at `start`, on an empty track. With `only` one type, the others are taken to be shunted away."""
    rows: set[_Row] = {()}
    types: set[str] = set()
    taken: set[str | None] = set()
    for event in map(events.__getitem__, range(start, len(events))):
        if event.what is _What.TAKE:
            taken.update(piece.bond for piece in event.pieces if piece.bond)
        elif event.what is _What.BRING:
            # A train that runs through is taken in the second in which it is brought.
            pieces = (p for p in event.pieces if p.bond not in taken and (only is None or p.type in (only, None)))
            event = event._replace(pieces=tuple(pieces))
        rows = {after for row in rows for after in _after(track, row, event)}
        if not rows:
            return events[start].time, event.time, frozenset(types)
        if len(rows) > _MOST_ROWS or any(all(piece.calling for piece in row) for row in rows):
            return None
        if event.what is _What.BRING:
            types.update(piece.type for piece in event.pieces if piece.type is not None)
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
            return [row] * all(piece.runs_on or piece not in event.pieces for piece in row)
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
