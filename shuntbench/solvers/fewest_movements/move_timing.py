"""Gives the moves of the timeless model their times, one after the other, with the work that they need.

A move need not wait for events on other tracks, so it may run long before the gap in which it was decided. It only
keeps its order with whatever else happens on the tracks that it visits.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

from shuntbench.model.clock import FOREVER
from shuntbench.model.opening_hours import opening_hours
from shuntbench.model.plan import Coupling, Service, Split, Units, Work
from shuntbench.model.timing import Entry, couple_time, least_stay, service_time, split_time, turn_time
from shuntbench.routing.availability import free_starts, open_starts
from shuntbench.routing.windows import Windows, window, without
from shuntbench.solvers.fewest_movements.drives import DriveTimes, TimedWay
from shuntbench.solvers.fewest_movements.events import Act, Event
from shuntbench.solvers.fewest_movements.kinds import A, Row, State, with_row
from shuntbench.solvers.fewest_movements.state_space import Shunt, StateSpace
from shuntbench.solvers.fewest_movements.ways import SIDES, CostedWay

_SOON = 1800


class TimedTrain(NamedTuple):
    """A train on a track, with its times.

    `came_as` is the train in which it came in. One that `may_wait` can stay for as long as it likes.
    """

    units: Units
    kinds: Row
    ready: int
    entry: Entry
    came_as: Row
    may_wait: bool
    first_in: int = FOREVER

    @property
    def since(self) -> int:
        """When the first of its parts came in."""
        return min(self.first_in, self.entry.time)


class TimedMove(NamedTuple):
    """A move with its time. `latest` is the last start that the events allow."""

    gap: int
    way: CostedWay
    units: Units
    drive: TimedWay
    start: int
    latest: int


@dataclass(frozen=True, slots=True)
class Progress:
    """A state with all that has led to it.

    For each track it has the free `trains`, until when it has been `used`, and when its row last `changed`.
    `gone` has the units of each event at which some left, and `missed` the events that failed.
    """

    state: State
    trains: tuple[tuple[TimedTrain, ...], ...]
    used: tuple[int, ...]
    changed: tuple[int, ...]
    cost: int = 0
    runs: tuple[TimedMove, ...] = ()
    work: tuple[Work, ...] = ()
    gone: tuple[tuple[int, Units], ...] = ()
    missed: tuple[int, ...] = ()


def _with(values: tuple[int, ...], track: int, time: int) -> tuple[int, ...]:
    return values if time <= values[track] else (*values[:track], time, *values[track + 1 :])


class MoveTiming:
    def __init__(self, space: StateSpace) -> None:
        self.space, self.drives, self._rules = space, DriveTimes(space), space.project.rules
        never = (-FOREVER,) * space.size
        self.start = Progress(space.empty, ((),) * space.size, never, never)
        self._given = [(s, *space.in_own_time(s.start, s.end)) for s in space.scope.fixed.services]

    def _regrouping_time(self, kinds: Row, *, parting: bool) -> int:
        subtypes = [self.space.kinds.all[kind].subtype for kind in kinds]
        return (split_time if parting != self.space.backwards else couple_time)(self._rules, subtypes)

    def _form(
        self, trains: tuple[TimedTrain, ...], track: int, first: int, count: int, work: list[Work]
    ) -> tuple[TimedTrain, tuple[TimedTrain, ...]]:
        """Make one train of `count` units from the place `first` on. Returns it, and the others."""
        name, row = self.space.tracks[track].name, list(trains)
        places = []
        for boundary in (first, first + count):
            at = 0
            while at < len(row) and boundary >= len(row[at].units):
                boundary, at = boundary - len(row[at].units), at + 1
            if boundary:
                whole = row[at]
                ready = whole.ready + self._regrouping_time(whole.kinds, parting=True)
                parts = slice(boundary), slice(boundary, None)
                row[at : at + 1] = [
                    whole._replace(units=whole.units[p], kinds=whole.kinds[p], ready=ready) for p in parts
                ]
                work.append(Split(name, whole.ready, ready, (row[at].units, row[at + 1].units)))
                at += 1
            places.append(at)
        mine = row[places[0] : places[1]]
        while len(mine) > 1:
            start, i = min((max(mine[i].ready, mine[i + 1].ready), i) for i in range(len(mine) - 1))
            one, two = mine[i : i + 2]
            ready = start + self._regrouping_time(one.kinds + two.kinds, parting=False)
            work.append(Coupling(name, start, ready, (one.units, two.units)))
            last = max(one, two, key=lambda train: train.entry.time)
            last = last._replace(first_in=min(one.since, two.since))
            mine[i : i + 2] = [last._replace(units=one.units + two.units, kinds=one.kinds + two.kinds, ready=ready)]
        return mine[0], (*row[: places[0]], *row[places[1] :])

    def _serve(self, train: TimedTrain, track: int, needy: Row, work: list[Work]) -> TimedTrain | None:
        """All that the track offers and `needy` lacks, as soon as the facility has room."""
        space, station, name = self.space, self.space.project.station, self.space.tracks[track].name
        for service in space.done_on(needy, track) if space.offers[track] else ():
            facility = station.facility(name, service)
            assert facility
            lasts = service_time(self._rules, service, (space.kinds.all[kind].needs for kind in needy))
            booked = [*self._given, *((w, w.start, w.end) for w in work if isinstance(w, Service))]
            spans = [(a, b) for s, a, b in booked if station.facility(s.track, s.service) is facility]
            hours = tuple(sorted(space.in_own_time(*span) for span in opening_hours(space.project.calendar, facility)))
            starts = open_starts(hours, window(train.ready, FOREVER - lasts), lasts)
            if not (starts := free_starts(facility, spans, starts, lasts)):
                return None
            start = starts[0][0]
            work.append(Service(service, name, start, start + lasts, train.units))
            train = train._replace(ready=start + lasts, may_wait=True)
        return train

    def _stay(self, train: TimedTrain, side: int | None, *, shunted: bool) -> int:
        profile = self.drives.profile(train.came_as if self.space.backwards else train.kinds)
        return least_stay(self._rules, profile, train.entry, None if side is None else SIDES[side], shunted)

    def move_somehow(
        self, now: Progress, gap: int, shunt: Shunt, state: State, most: int = FOREVER, wish: int | None = None
    ) -> Progress | None:
        """By its own way, or else by another with the same effect that costs no more than `most`."""
        if moved := self.move(now, gap, shunt, state, wish):
            return moved
        if self.move(now, gap, shunt, state, on_free_rails=True):
            for way in self.space.other_ways(now.state, shunt):
                if way.cost <= most and (moved := self.move(now, gap, shunt._replace(way=way), state)):
                    return moved
        return None

    def move(
        self,
        now: Progress,
        gap: int,
        shunt: Shunt,
        state: State,
        wish: int | None = None,
        *,
        on_free_rails: bool = False,
    ) -> Progress | None:
        """With this move at the time `wish`, or else as early as it can be; None if it does not fit."""
        space, way, work = self.space, shunt.way, list(now.work)
        origin, target, count = way.origin, way.destination, len(shunt.before)
        first = 0 if way.exit == A else len(space.kinds.free(now.state[origin])) - count
        formed, rest = self._form(now.trains[origin], origin, first, count, work)
        train = self._serve(formed, origin, shunt.after, work) if space.backwards else formed
        if not train or not space.project.lets_leave(way.route[0], train.entry, SIDES[way.exit]):
            return None
        if space.ways.is_too_long(way, space.kinds.length(shunt.before)):
            return None
        drive = self.drives.of(way, shunt.before)
        stay = train.entry.time + self._stay(train, way.exit, shunted=True)
        earliest, latest = self._span(now, gap, drive, ends_only=on_free_rails)
        earliest, latest = max(earliest, train.ready, stay), latest if train.may_wait else min(latest, stay)
        if space.longest[origin] < FOREVER:
            latest = min(latest, train.since + space.longest[origin])
        order = slice(None, None, -1 if way.turned else 1)
        coming = TimedTrain(
            train.units[order], shunt.after[order], 0, Entry(SIDES[way.entry], 0, True), shunt.after, True
        )
        event = space.events[space.next_on[gap][target]]
        if event.act is Act.GO and event.free and space.row_after(state[target], event) is not None:
            last = event.time - event.lag - self._stay(coming, event.side, shunted=event.shunted) - drive.duration
            latest = min(latest, last)
            if event.departure and not space.backwards:
                latest = min(latest, event.time - event.slack - drive.duration)
            if space.longest[target] < FOREVER:
                earliest = max(earliest, event.time - space.longest[target] - drive.duration)
            if (
                not space.standing[target]
                and (space.backwards or shunt.before == shunt.after)
                and event.side is not None
            ):
                earliest = max(earliest, last)
        if on_free_rails:
            return now if earliest <= latest else None
        if (start := self._start(drive, train.units, now.runs, earliest, latest, wish)) is None:
            return None
        end = start + drive.duration
        coming = coming._replace(ready=end, entry=coming.entry._replace(time=end), may_wait=space.standing[target])
        served = coming if space.backwards else self._serve(coming, target, shunt.before, work)
        if not served:
            return None
        trains = list(now.trains)
        trains[origin] = rest
        trains[target] = (served, *trains[target]) if way.entry == A else (*trains[target], served)
        used, changed = now.used, now.changed
        for visit in drive.visits:
            used = _with(used, visit.track, start + visit.leave)
        for visit in (drive.visits[0], drive.visits[-1]):
            changed = _with(changed, visit.track, start + visit.leave)
        runs = (*now.runs, TimedMove(gap, way, train.units, drive, start, latest))
        return Progress(
            state, tuple(trains), used, changed, now.cost + way.cost, runs, tuple(work), now.gone, now.missed
        )

    def _start(
        self, drive: TimedWay, units: Units, others: tuple[TimedMove, ...], earliest: int, latest: int, wish: int | None
    ) -> int | None:
        """Most moves can start soon, so the rest of a long span is seldom looked at."""
        soon = min(latest, earliest + _SOON)
        wished = [(wish, wish)] if wish is not None and earliest <= wish <= latest else []
        for first, last in (*wished, (earliest, soon), (soon + 1, latest)):
            if first <= last and (starts := self.free_starts(drive, units, others, first, last)):
                return starts[0][0]
        return None

    def _span(self, now: Progress, gap: int, drive: TimedWay, *, ends_only: bool) -> tuple[int, int]:
        """The starts that keep the order on every track that is visited."""
        space, events = self.space, self.space.events
        earliest, latest = space.span
        if space.settings.most_between:
            earliest, latest = events[gap - 1].time if gap else earliest, events[gap].time - drive.duration
        for i, (track, enter, leave) in enumerate(drive.visits):
            stops = i in (0, len(drive.visits) - 1)
            if ends_only and not stops:
                continue
            earliest = max(earliest, (now.used if stops else now.changed)[track] - enter)
            event = events[(space.next_on if stops or now.state[track] else space.next_change)[gap][track]]
            if event.name:
                latest = min(latest, event.time - leave)
        return earliest, latest

    def free_starts(
        self, drive: TimedWay, units: Units, others: tuple[TimedMove, ...], first: int, last: int
    ) -> Windows:
        if not (starts := self.drives.starts(drive, first, last)):
            return ()
        since, own = starts[0][0] - self.space.project.headways.longest, set(units)
        cuts = [
            (other.start + a, other.start + b)
            for other in others
            if other.start + other.drive.duration > since and own.isdisjoint(other.units)
            for a, b in self.drives.clash(drive, other.drive)
        ]
        running = ((other.start, other.start + other.drive.duration) for other in others)
        return self.drives.with_a_driver(without(starts, sorted(cuts)), drive, running)

    def happen(self, now: Progress, index: int) -> Progress | None:
        """After an event; None if the state is not ready for it, or not in time."""
        space, event = self.space, self.space.events[index]
        if (state := space.happen(now.state, event)) is None or event.act is Act.END:
            return None if state is None else now
        track = event.track
        used = _with(now.used, track, event.time + event.slack * (event.act is Act.PASS)) if event.name else now.used
        changed = now.changed if event.act is Act.PASS else _with(now.changed, track, event.time)
        if not event.free:
            return Progress(state, now.trains, used, changed, now.cost, now.runs, now.work, now.gone, now.missed)
        work, gone = list(now.work), now.gone
        if event.act is Act.COME:
            row = self._come(now.trains[track], event, work)
        else:
            at = len(space.kinds.free(now.state[track][: space.place_of(now.state[track], event)]))
            units: Units = ()
            row = now.trains[track]
            for size in map(len, event.trains or (event.kinds,)):
                formed, row = self._form(row, track, at, size, work)
                train = self._serve(formed, track, event.kinds[len(units) : len(units) + size], work)
                if not train or not self._is_in_time(train, event):
                    return None
                units += train.units
            gone += ((index, units),)
        trains = (*now.trains[:track], row, *now.trains[track + 1 :])
        return Progress(state, trains, used, changed, now.cost, now.runs, tuple(work), gone, now.missed)

    def _is_in_time(self, train: TimedTrain, event: Event) -> bool:
        stay = train.entry.time + self._stay(train, event.side, shunted=event.shunted)
        fixed, kinds = self.space.project.timetable.fixed_units, self.space.kinds.all
        if event.side is not None and not event.shunted and not any(kinds[k].name in fixed for k in train.kinds):
            profile = self.drives.profile(train.came_as if self.space.backwards else train.kinds)
            stay = max(stay, train.entry.time + turn_time(self._rules, profile, train.entry, SIDES[event.side]))
        if event.side is not None and event.time - train.since > self.space.longest[event.track]:
            return False
        return train.ready <= event.time - event.slack and stay <= event.time - event.lag

    def _come(self, row: tuple[TimedTrain, ...], event: Event, work: list[Work]) -> tuple[TimedTrain, ...]:
        entry = Entry(None if event.side is None else SIDES[event.side], event.time + event.lag, event.shunted)
        may_wait, trains, at = self.space.standing[event.track] or event.side is None, [], 0
        for units in event.trains:
            kinds, at = event.kinds[at : at + len(units)], at + len(units)
            train = TimedTrain(
                units, self.space.served(kinds, event.track), event.time + event.slack, entry, kinds, may_wait
            )
            trains.append(self._serve(train, event.track, kinds, work) or train)
        return (*trains, *row) if event.side == A else (*row, *trains)

    def without(self, now: Progress, track: int, units: Units | None = None) -> Progress:
        """Give up on the trains with these units, or on all of the track. The checker lets them make way."""
        lost = [units is None or not set(units).isdisjoint(train.units) for train in now.trains[track]]
        goes = iter([gone for train, gone in zip(now.trains[track], lost, strict=True) for _ in train.units])
        row = tuple(kind for kind in now.state[track] if self.space.kinds.fixed[kind] or not next(goes))
        left = tuple(train for train, gone in zip(now.trains[track], lost, strict=True) if not gone)
        trains = (*now.trains[:track], left, *now.trains[track + 1 :])
        return replace(now, state=with_row(now.state, track, row), trains=trains)

    def miss(self, now: Progress, index: int) -> Progress:
        """Go on after an event that has failed."""
        event = self.space.events[index]
        now = replace(now, missed=(*now.missed, index))
        if event.act is Act.END:
            return now
        now = self.without(now, event.track)
        return self.happen(now, index) or replace(now, used=_with(now.used, event.track, event.time))

    def just_in_time(self, runs: tuple[TimedMove, ...]) -> tuple[TimedMove, ...]:
        """With the moves that bring a whole train to its event put off, so that it does not block the platform."""
        space, result = self.space, list(runs)
        needed: dict[int, int] = {}
        for i, run in reversed(list(enumerate(runs))):
            event = space.events[space.next_on[run.gap][run.way.destination]]
            if event.act is Act.GO and event.free and event.side is not None and space.standing[event.track]:
                regrouping = (len(event.kinds) != len(run.units)) * len(event.kinds) * self._rules.couple_time
                latest = (
                    min(
                        run.latest,
                        event.time
                        - run.drive.duration
                        - max(self._rules.least_stand, event.slack * bool(event.departure)),
                    )
                    - regrouping
                    - 120
                )
                latest = min(latest, *(needed.get(track, FOREVER) - leave for track, _, leave in run.drive.visits))
                if starts := self.free_starts(run.drive, run.units, tuple(result), run.start, latest):
                    first, last = starts[-1]
                    result[i] = run = run._replace(start=max(first, last // 60 * 60))
            for track, enter, _ in run.drive.visits:
                needed[track] = min(needed.get(track, FOREVER), run.start + enter)
        return tuple(result)
