"""The list of events: all that happens on the tracks whatever the shunting."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property

from shuntbench.checking.holds import Holds, holder_name
from shuntbench.checking.occupancy import LooseTrain, Stand
from shuntbench.model.clock import FOREVER
from shuntbench.model.fleet import Subtype
from shuntbench.model.plan import Units
from shuntbench.model.reservations import WHOLE_TRACK
from shuntbench.model.runs import runs_of
from shuntbench.model.station import Side
from shuntbench.model.track_row import Rank, entered_at, entered_by
from shuntbench.routing.availability import rule_claims
from shuntbench.solvers.fewest_movements.kinds import A, B, Row, UnitClass, UnitClasses
from shuntbench.solvers.fewest_movements.scope import ReplanningScope
from shuntbench.stays.goals import departing


class Act(IntEnum):
    """What happens in an event. In their order within one second. A train that only needs room for a while `PASS`es."""

    GO = 0
    COME = 1
    PASS = 2
    END = 3


@dataclass(frozen=True)
class Event:
    """Units come or go by `side`; without one they stand there at the start or at the end.

    Those that are `free` are the ones to be planned. They come as `trains`, are wholly in after `lag` seconds and can
    be worked on after `slack`. Those that go are idle `slack` seconds before, and matched to the `departure`, if one is
    named.
    """

    act: Act
    track: int
    time: int
    name: str
    kinds: Row = ()
    side: int | None = None
    free: bool = False
    trains: tuple[Units, ...] = ()
    shunted: bool = False
    lag: int = 0
    slack: int = 0
    room: float = 0
    departure: str | None = None
    # A fixed train that is still to be planned vanishes where it stands.
    vanishes: bool = False

    @cached_property
    def units(self) -> Units:
        return tuple(unit for train in self.trains for unit in train)


def number_of(side: Side | None) -> int | None:
    return None if side is None else A if side is Side.A else B


class EventList:
    """The events in order of time.

    `short` has the departures for which too few units come, and `stands` all that is not to be planned.
    """

    def __init__(self, scope: ReplanningScope, kinds: UnitClasses, tracks: dict[str, int], holds: Holds) -> None:
        self._scope, self._kinds, self._tracks, self._holds = scope, kinds, tracks, holds
        self._project = scope.project.with_plan(scope.fixed)
        self._since = {unit: train.since for train in scope.trains for unit in train.units}
        self.short: dict[str, tuple[str, ...]] = {}
        self.stands = list(self._fixed_stands())
        ranked = [*self._fixed(), *self._comings(), *((event, (0, 0)) for event in self._goings())]
        ranked += [(event, (0, 0)) for event in self._passings()]
        ranked.sort(key=self._order)
        self.events = [*self._with_enough_units([e for e, _ in ranked]), Event(Act.END, -1, FOREVER, "the end")]

    def _order(self, item: tuple[Event, Rank]) -> tuple[bool, int, float, Rank]:
        event, rank = item
        stock = event.act is Act.COME and event.side is None
        arrival = runs_of(self._project).arrivals.get(event.name)
        at_once = event.act is Act.GO and arrival is not None and arrival.event.time == event.time
        return not stock, event.time, Act.COME + 0.5 if at_once and arrival and arrival.steps else event.act, rank

    def _kind(self, unit: str, *, fixed: bool = False, restricted: bool = False) -> int:
        named = fixed or unit in self._scope.handed_to or unit in self._project.departure_of
        return self._kinds.number(
            UnitClass(self._project.subtypes_of([unit])[0], (), unit * named, fixed, unit * restricted)
        )

    def _is_free(self, unit: str, stand: Stand) -> bool:
        onward = self._scope.handed_to.get(unit)
        return stand.start >= self._since.get(unit, FOREVER + 1) and (not onward or stand.start < onward.start)

    def _fixed_stands(self) -> Iterator[Stand]:
        for stand in self._scope.around.occupancy.all_stands():
            places = [i for i, unit in enumerate(stand.units) if not self._is_free(unit, stand)]
            if len(places) == len(stand.units):
                yield stand
            elif places:
                units, ranks = tuple(stand.units[i] for i in places), tuple(stand.ranks[i] for i in places)
                yield stand._replace(units=units, ranks=ranks, length=self._project.length(units))

    def _fixed(self) -> Iterator[tuple[Event, Rank]]:
        """Calls, and the coming and going of other units. Splits and couplings do not change a row."""
        stays: dict[tuple[str, str, Rank], tuple[int, Stand]] = {}
        loose = {(t.track, *place) for t in self._scope.trains for place in zip(t.units, t.ranks, strict=True)}
        for stand in sorted(self.stands, key=lambda stand: (stand.start, stand.end)):
            if stand.track not in self._tracks:
                continue
            if stand.calling and stand.exit and self._since.keys().isdisjoint(stand.units):
                room = stand.length if stand.exit is entered_by(stand.ranks[0]) else WHOLE_TRACK
                name, there = self._project.train_name(stand.units), self._tracks[stand.track]
                yield Event(Act.PASS, there, stand.start, name, room=room, slack=stand.end - stand.start), (0, 0)
                continue
            for unit, rank in zip(stand.units, stand.ranks, strict=True):
                if (key := (stand.track, unit, rank)) not in loose:
                    stays[key] = stays.get(key, (stand.start,))[0], stand
        for (track, unit, rank), (start, last) in stays.items():
            side, name = number_of(entered_by(rank)), self._project.train_name([unit])
            come = Event(Act.COME, self._tracks[track], start, name, (self._kind(unit, fixed=True),), side)
            yield come, (0, -rank[1] if side == A else rank[1])
            way_out = side if last.exit is None else number_of(last.exit)
            end = max(last.end, start + 1)
            yield replace(come, act=Act.GO, time=end, side=way_out, vanishes=last.exit is None), (-start, 0)
        for closure in rule_claims(self._project):
            if closure.track in self._tracks:
                track, lasts = closure.track, closure.end - closure.start
                works = Event(Act.PASS, self._tracks[track], closure.start, f"the closure of {track}", room=WHOLE_TRACK)
                yield replace(works, slack=lasts), (0, 0)
                name = f"{track} {closure.start} {closure.end}"
                wall = UnitClass(Subtype("", "", 0, self._project.station[track].length), (), name, True)
                come = replace(works, act=Act.COME, kinds=(self._kinds.number(wall),), side=B, room=0)
                yield come, (0, 0)
                yield replace(come, act=Act.GO, time=closure.end, vanishes=True), (0, 0)

    def _comings(self) -> Iterator[tuple[Event, Rank]]:
        """Trains that came in as one, or stand side by side at the start, come in one event."""
        together: dict[tuple[str, int, int], list[LooseTrain]] = defaultdict(list)
        loose = {(train.track, rank) for train in self._scope.trains for rank in train.ranks}
        fixed = {(stand.track, rank) for stand in self.stands for rank in stand.ranks} - loose
        for train in sorted(self._scope.trains, key=lambda train: train.ranks[0]):
            first = train.ranks[0]
            fixed_before = sum(track == train.track and rank[0] == first[0] and rank < first for track, rank in fixed)
            together[train.track, train.entry.time, fixed_before].append(train)
        plan = self._project.plan
        restricted = {wish.unit for wish in plan.wishes} | {unit for unit in plan.pinned if plan.bookings_of([unit])}
        for (track, _, _), trains in together.items():
            entry, units = trains[0].entry, [unit for train in trains for unit in train.units]
            came = (entered_at(rank) for train in trains for rank in train.ranks)
            time = max((time for time in came if time is not None), default=self._project.timetable.start)
            needs = (needs for train in trains for needs in train.needs)
            later = {(s.service, unit) for s in self._scope.fixed.services for unit in s.units}
            kinds = tuple(
                self._kinds.with_needs(
                    self._kind(unit, restricted=unit in restricted),
                    (need for need in own if (need.service, unit) not in later),
                )
                for unit, own in zip(units, needs, strict=True)
            )
            event = Event(Act.COME, self._tracks[track], time, self._project.train_name(units), kinds, free=True)
            slack = max(self._scope.start, *(train.ready for train in trains)) - time
            event = replace(event, side=number_of(entry.side), shunted=entry.shunted, lag=max(0, entry.time - time))
            place = trains[0].ranks[0][1] * (-1 if event.side == A else 1)
            yield replace(event, trains=tuple(t.units for t in trains), slack=slack), (0, place)
            must_leave = not self._project.allows_standing(track) or self._would_overstay(track, time)
            if entry.side and must_leave and not entry.shunted:
                yield Event(Act.PASS, event.track, time + 1, "", room=WHOLE_TRACK), (0, 0)

    def _would_overstay(self, track: str, time: int) -> bool:
        """Whether no departure could take a train that comes now, within the track's longest stand."""
        local, departures = self._project.local_rules[track], self._project.timetable.departures
        open_times = (d.time for d in departures if d.track == track and d.train not in self._scope.around.departed)
        return local.limits_stands and not any(time <= other <= time + local.longest_stand for other in open_times)

    def _goings(self) -> Iterator[Event]:
        project, scope = self._project, self._scope
        for move in dict.fromkeys(scope.handed_to.values()):
            side = number_of(project.station.side(move.track, move.route[1]))
            kinds, name = tuple(map(self._kind, move.units)), project.train_name(move.units)
            yield Event(Act.GO, self._tracks[move.track], move.start, name, kinds, side, free=True, shunted=True)
        for d in project.timetable.departures:
            places, side = project.matching[d.train], number_of(runs_of(project).departures[d.train].side)
            mine = [unit in self._since and unit not in scope.handed_to for unit in places if unit]
            asked = scope.start <= d.time <= scope.end and (scope.tracks is None or d.track in scope.tracks)
            if all(mine) and (asked or len(mine) == len(places)):
                kinds = tuple(
                    self._kind(unit) if unit else self._kinds.number(UnitClass(project.subtypes[subtype]))
                    for unit, subtype in zip(places, d.subtypes, strict=True)
                )
                going = Event(Act.GO, self._tracks[d.track], d.time, d.train, kinds, side, free=True, departure=d.train)
                yield replace(going, slack=d.time - departing(project, d).by)
            elif d.leaves and d.train not in scope.around.departed:
                yield Event(Act.PASS, self._tracks[d.track], d.time, d.train, room=WHOLE_TRACK)

    def _passings(self) -> Iterator[Event]:
        for name, track in self._tracks.items():
            for hold in self._holds.by_element.get(name, ()):
                if hold.room:
                    by = holder_name(self._project, hold.by)
                    yield Event(Act.PASS, track, hold.start, by, room=hold.room, slack=hold.end - hold.start)

    def _with_enough_units(self, events: list[Event]) -> Iterator[Event]:
        """A departure for which too few units have come only takes those that are its own."""
        kinds = self._kinds
        there: Counter[str] = Counter()
        for event in events:
            word = Counter(kinds.word(event.kinds))
            if event.act is Act.COME:
                there += word
            elif lacking := word - there:
                names = {kinds.letter[kind]: kinds.all[kind].subtype.name for kind in event.kinds}
                self.short[event.name] = tuple(names[letter] for letter in lacking.elements())
                own = tuple(kind for kind in event.kinds if kinds.all[kind].name and kinds.letter[kind] in there)
                there -= Counter(kinds.word(own))
                clear = Event(Act.PASS, event.track, event.time, event.name, room=WHOLE_TRACK)
                yield replace(event, kinds=own, departure=None) if own else clear
                continue
            else:
                there -= word
            yield event
