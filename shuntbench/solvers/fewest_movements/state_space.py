"""The timeless model: rows of units on tracks, the events that they must allow, and the moves in between."""

from __future__ import annotations

from collections.abc import Iterator
from copy import copy
from typing import NamedTuple

from shuntbench.model.clock import FOREVER
from shuntbench.model.fleet import left_after
from shuntbench.model.station import LENGTH_SLACK, Use
from shuntbench.routing.availability import rule_claims
from shuntbench.solvers.fewest_movements.events import Act, Event, EventList
from shuntbench.solvers.fewest_movements.kinds import A, B, Row, State, UnitClasses, cut, joined, with_row
from shuntbench.solvers.fewest_movements.scope import ReplanningScope
from shuntbench.solvers.fewest_movements.settings import FewestSettings
from shuntbench.solvers.fewest_movements.ways import ANY_TRAIN, Barred, CostedWay, Goal, Unfit, WayCosts

_DETOURS = 5
_METRES_PER_TRAIN = 3
"""How much longer an element counts for each train that uses it."""


class Shunt(NamedTuple):
    """A move of the units at one end of a track. They are `before` there, and `after` once served, in that order."""

    way: CostedWay
    before: Row
    after: Row


class StateSpace:
    """Tracks go by number; those that can hold a row come first. Gap `i` is the time before event `i`."""

    def __init__(self, scope: ReplanningScope, settings: FewestSettings) -> None:
        self.scope, self.settings, self.backwards = scope, settings, False
        self.project = project = scope.project
        station, timetable = project.station, project.timetable
        given = {train.track for train in (*timetable.sources, *timetable.departures, *scope.trains)}
        given |= {move.track for move in scope.handed_to.values()}
        self.tracks = [
            t
            for t in station.tracks
            if t.name in given or project.is_for_parking(t.name) or station.services_on(t.name)
        ]
        self.numbers = {track.name: i for i, track in enumerate(self.tracks)}
        self.size = len(self.tracks)
        self.room = [track.length + LENGTH_SLACK for track in self.tracks]
        self.offers = [frozenset(station.services_on(track.name)) for track in self.tracks]
        self.offered = frozenset(station.services)
        self.standing = [project.allows_standing(track.name) for track in self.tracks]
        self.longest = [project.local_rules[track.name].longest_stand for track in self.tracks]
        self._limited = [i for i, longest in enumerate(self.longest) if longest < FOREVER]
        self.chosen = [scope.tracks is None or track.name in scope.tracks for track in self.tracks]
        self.siding = [track.use is not Use.PLATFORM for track in self.tracks]
        self.empty: State = ((),) * self.size

        self.holds = scope.around.occupancy.holds.without(set(scope.around.project.plan.moves) - set(scope.fixed.moves))
        self.kinds = UnitClasses()
        listed = EventList(scope, self.kinds, self.numbers, self.holds)
        self.has_wishes = any(kind.restricted for kind in self.kinds.all)
        self.short, self.stands = listed.short, listed.stands
        names = [*self.numbers, *(track.name for track in station.tracks if track.name not in self.numbers)]
        self._claims = rule_claims(project)
        closed = frozenset(c.track for c in self._claims if c.start <= scope.start and c.end >= timetable.end)
        self.ways = WayCosts(station, names, closed, self._penalty)
        self.sides = [[s for s in (A, B) if self.ways.hops(t, s, ANY_TRAIN)] for t in range(self.size)]
        self._groups = {name: i for i, group in enumerate(settings.apart) for name in group}
        self._cuts: dict[tuple[Row, int], list[tuple[Row, Row]]] = {}
        self._served: dict[tuple[Row, int], Row] = {}
        self._allowed: dict[tuple[Row, int], bool] = {}
        self._reach: dict[tuple[int, int, Row], dict[int, list[CostedWay]]] = {}
        self._unfit: dict[Row, Unfit] = {}
        self._bare = frozenset(element.name for element in station.elements if not element.catenary)
        self.free_units = frozenset(unit for train in scope.trains for unit in train.units)
        self.departures = frozenset(event.departure for event in listed.events if event.departure).union(self.short)
        self._take(listed.events)

    @property
    def lossy(self) -> list[str]:
        """What may cut off the best plan. Trains leave a track with a longest stand sooner than they need to."""
        settled = ["matching the units that come again beforehand"] * self.scope.is_prematched
        return [*self.settings.lossy, *["the longest stand"] * self.limits_stands, *settled]

    @property
    def limits_stands(self) -> bool:
        return bool(self._limited)

    def _penalty(self, element: str) -> float:
        closed = sum(c.end - c.start for c in self._claims if c.track == element)
        return _METRES_PER_TRAIN * (len(self.holds.by_element.get(element, ())) + closed / 300)

    def _take(self, events: list[Event]) -> None:
        self.events, last = events, len(events) - 1
        # For each gap and track: the next event there, and the next that changes its row.
        self.next_on, self.next_change = [[last] * self.size], [[last] * self.size]
        for i in reversed(range(last)):
            self.next_on.append(self.next_on[-1].copy())
            self.next_change.append(self.next_change[-1].copy())
            self.next_on[-1][events[i].track] = i
            if events[i].act is not Act.PASS:
                self.next_change[-1][events[i].track] = i
        self.next_on.reverse()
        self.next_change.reverse()
        start, end = (-self.scope.end, -self.scope.start) if self.backwards else (self.scope.start, self.scope.end)
        self.may_move = [
            event.time >= start
            and (not i or events[i - 1].time <= end)
            and not (event.act is Act.COME and event.side is None)
            for i, event in enumerate(events)
        ]
        self.span = max(start, -FOREVER // 2), min(end, FOREVER // 2)

    def mirrored(self, events: list[Event]) -> StateSpace:
        """The same yard with time running backwards through these events."""
        other = copy(self)
        other.backwards = True
        other._take(events)
        return other

    def in_own_time(self, start: int, end: int) -> tuple[int, int]:
        return (-end, -start) if self.backwards else (start, end)

    def served(self, row: Row, track: int) -> Row:
        """Units get the services of a track as they come in, but for those that one of them must get later."""
        if not (offers := self.offers[track]):
            return row
        if (row, track) not in self._served:
            kinds = self.kinds
            left = left_after([need for kind in row for need in kinds.all[kind].needs], offers)
            self._served[row, track] = tuple(
                kinds.with_needs(k, (n for n in kinds.all[k].needs if n in left)) for k in row
            )
        return self._served[row, track]

    def done_on(self, row: Row, track: int) -> list[str]:
        """The services that units get as they come in, in the order of the search's time."""
        needs = [need for kind in row for need in self.kinds.all[kind].needs]
        order = {need.service: -need.order if self.backwards else need.order for need in needs}
        done = set(needs) - set(left_after(needs, self.offers[track]))
        return sorted({need.service for need in done}, key=lambda name: (order[name], name))

    def is_due(self, row: Row) -> bool:
        return not self.offered.isdisjoint(self.kinds.services(row))

    def happen(self, state: State, event: Event) -> State | None:
        """The state after an event; None if it is not ready for it."""
        if event.act is Act.END:
            overstays = any(self.kinds.free(state[track]) for track in self._limited) and self.scope.end == FOREVER
            return None if (overstays or any(map(self.is_due, state))) and not self.backwards else state
        row = self.row_after(state[event.track], event)
        return None if row is None else state if event.act is Act.PASS else with_row(state, event.track, row)

    def row_after(self, row: Row, event: Event) -> Row | None:
        """Trains that are not planned here only fail an event through those that are."""
        kinds, track = self.kinds, event.track
        if event.act is Act.PASS:
            return row if not kinds.free(row) or kinds.length(row) + event.room <= self.room[track] else None
        wanted = self.served(event.kinds, track)
        if event.act is Act.COME:
            after = joined(row, event.side, wanted)
            excused = not kinds.free(row) or event.side is None
            return after if excused or kinds.length(after) <= self.room[track] else None
        if not event.free:
            if wanted[0] not in row:
                return row
            at = row.index(wanted[0])
            ahead = () if event.vanishes else row[:at] if event.side == A else row[at + 1 :]
            return None if kinds.free(ahead) else row[:at] + row[at + 1 :]
        if (at_ := self.place_of(row, event)) is None:
            return None
        staying = () if event.side is not None else wanted
        fixed = tuple(
            kinds.number(kinds.all[kind]._replace(needs=(), name="", fixed=True, restricted="")) for kind in staying
        )
        return row[:at_] + fixed + row[at_ + len(wanted) :]

    def place_of(self, row: Row, event: Event) -> int | None:
        """Where in the row the units stand that are to go."""
        wanted = self.served(event.kinds, event.track)
        if self.has_wishes:
            row, wanted = self.kinds.without_wishes(row), self.kinds.without_wishes(wanted)
        spare = len(row) - len(wanted)
        places = range(spare + 1) if event.side is None else (0 if event.side == A else max(spare, 0),)
        return next((at for at in places if row[at : at + len(wanted)] == wanted), None)

    def cuts(self, row: Row, side: int) -> list[tuple[Row, Row]]:
        """The trains that can be formed at one end, each with what it leaves behind."""
        if (found := self._cuts.get((row, side))) is None:
            found = self._cuts[row, side] = []
            for count in range(1, len(row) + 1):
                train, rest = cut(row, side, count)
                if train != self.kinds.free(train) or len({self.kinds.all[k].subtype.type for k in train}) > 1:
                    break
                found.append((train, rest))
        return found

    def unfit_for(self, train: Row) -> Unfit:
        if train not in self._unfit:
            subtypes = [self.kinds.all[kind].subtype for kind in train]
            bare = self._bare if any(subtype.electric for subtype in subtypes) else ANY_TRAIN
            barred = self.project.station.barred_for(subtype.type for subtype in subtypes)
            self._unfit[train] = bare | barred if barred else bare
        return self._unfit[train]

    def reach(self, origin: int, side: int, train: Row) -> dict[int, list[CostedWay]]:
        """By destination, the best ways on the empty station."""
        if (found := self._reach.get((origin, side, train))) is None:
            found = self._reach[origin, side, train] = {}
            length = self.kinds.length(train)
            start = (
                origin,
                side,
                self.unfit_for(train),
                Barred(0, self.ways.too_short(length), self.ways.loop_length(length)),
            )
            for goal in self.ways.goals(*start):
                if goal[0] < self.size and length <= self.room[goal[0]] and (way := self.ways.best(*start, goal)):
                    found.setdefault(goal[0], []).append(way)
        return found

    def free_way(self, state: State, way: CostedWay, train: Row, avoid: int = 0) -> CostedWay | None:
        """The best way with the same effect past the trains that stand. `state` is without the one that moves."""
        size, length = self.size, self.kinds.length(train)
        if not (way.passes or way.turns or self.ways.is_too_long(way, length)):
            return way
        passing, turning = avoid, avoid | self.ways.too_short(length)
        if self.project.rules.hold_whole_route:
            # There a train counts as standing on its destination from the start of its move.
            passing, turning = passing | 1 << way.destination, turning | 1 << way.destination
        goal: Goal = way.destination, way.entry, way.turned
        found: CostedWay | None = way
        while found:
            clear = not self.ways.is_too_long(found, length)
            for t in found.passes:
                if passing >> t & 1 or (t < size and state[t]):
                    passing, clear = passing | 1 << t, False
            for t in found.turns:
                if turning >> t & 1 or (t < size and self.kinds.length(state[t]) + length > self.room[t]):
                    turning, clear = turning | 1 << t, False
            if clear:
                break
            barred = Barred(passing, turning, self.ways.loop_length(length))
            best = self.ways.best(way.origin, way.exit, self.unfit_for(train), barred, goal)
            found = None if best is found else best
        return found

    def other_ways(self, state: State, shunt: Shunt) -> Iterator[CostedWay]:
        """For the same move: over other switches, and then round more and more of the tracks that it visits."""
        way = shunt.way
        yield from self.ways.variants(way)
        lifted = with_row(state, way.origin, cut(state[way.origin], way.exit, len(shunt.before))[1])
        found, ahead = {way}, [(way, 0)]
        for known, avoid in ahead:
            for track in (*known.turns, *known.passes) if len(ahead) < _DETOURS else ():
                other = self.free_way(lifted, known, shunt.before, avoid | 1 << track)
                if other and other not in found and other.cost <= way.cost + 2:
                    found.add(other)
                    ahead.append((other, avoid | 1 << track))
        for other, _ in sorted(ahead[1:], key=lambda item: item[0].cost):
            yield other
            yield from self.ways.variants(other)

    def allows(self, row: Row, track: int) -> bool:
        """Whether a move may make this row: it fits, and keeps the rules on mixing."""
        if (allowed := self._allowed.get((row, track))) is None:
            names = {self.kinds.all[kind].subtype.name for kind in row} if self.siding[track] else set()
            types = {self.kinds.all[kind].subtype.type for kind in row} - {""}
            allowed = self._allowed[row, track] = (
                len(types) <= (self.project.local_rules[self.tracks[track].name].most_types or len(types))
                and self.kinds.length(row) <= self.room[track]
                and len(names) <= (self.settings.most_subtypes or len(names))
                and len({self._groups[name] for name in names if name in self._groups}) < 2
            )
        return allowed

    def is_wished(self, train: Row, gap: int, track: int) -> bool:
        """Whether the planner's wishes and pinned bookings let a train go there. To depart it always may."""
        units = [unit for kind in train if (unit := self.kinds.all[kind].restricted)] if self.has_wishes else []
        if not units:
            return True
        event, word = self.events[self.next_on[gap][track]], self.kinds.word
        if event.act is Act.GO and word(train) in word(event.kinds) + " " + word(event.kinds)[::-1]:
            return True
        for_service = self.served(train, track) != train
        return self.project.plan.may_stand(units, self.tracks[track].name, for_service=for_service)

    def shunts_to(
        self, lifted: State, gap: int, ways: list[CostedWay], train: Row, leaves_as: Row
    ) -> Iterator[tuple[Shunt, State]]:
        """The moves to one track of a train that has been `lifted` out of its row."""
        track = ways[0].destination
        after = leaves_as if self.backwards else self.served(leaves_as, track)
        event = self.events[self.next_on[gap][track]]
        awaited = event.act is Act.GO and event.free
        parks = self.chosen[track] and (self.siding[track] or self.longest[track] == FOREVER)
        if not (parks or awaited) or not self.is_wished(leaves_as, gap, track):
            return
        for way in ways:
            coming = after[::-1] if way.turned else after
            # Where trains may not stand they come only for a service, or as the next train to leave.
            if not self.standing[track]:
                for_service = bool(self.offers[track]) if self.backwards else after != leaves_as
                if not (for_service or (awaited and not lifted[track] and self.row_after(coming, event) == ())):
                    continue
            row = joined(lifted[track], way.entry, coming)
            if self.allows(row, track) and (free := self.free_way(lifted, way, train)):
                yield Shunt(free, train, after), with_row(lifted, track, row)

    def shunts(self, state: State, gap: int, most: int) -> Iterator[tuple[Shunt, State]]:
        """Every move that is possible at a cost of up to `most`."""
        for origin, row in enumerate(state):
            for side in self.sides[origin] if row else ():
                for train, rest in self.cuts(row, side):
                    lifted = with_row(state, origin, rest)
                    for ways in self.reach(origin, side, train).values():
                        if ways[0].cost <= most:
                            for found in self.shunts_to(lifted, gap, ways, train, train):
                                if found[0].way.cost <= most:
                                    yield found
