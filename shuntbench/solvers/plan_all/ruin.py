"""Takes a few related departures out of the plan, with the actions that lead up to them."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from random import Random
from typing import NamedTuple

from shuntbench.solvers.plan_all.costs import HOUR
from shuntbench.solvers.plan_all.records import Operation, OperationKind, Shift, Target, YardTrain
from shuntbench.solvers.plan_all.schedule import Schedule
from shuntbench.solvers.plan_all.tracks import TrackState

_NEAR = 900
_NIGHT = 14 * HOUR
_ENOUGH_FREED, _MOST_FREED = 4, 6
"""More departures than this hardly ever come back at a lower cost, and they take long."""


class _Seed(NamedTuple):
    """When and where a train moves or must, and when and where it stands."""

    subtypes: tuple[str, ...]
    moments: list[tuple[int, TrackState]]
    stands: list[tuple[int, int, TrackState]]


def history(train: YardTrain) -> Iterator[Operation]:
    """All that has led to a train, the latest first."""
    if action := train.made_by:
        yield action
        for earlier in action.before:
            yield from history(earlier)


def _cost(end: Operation | YardTrain) -> float:
    """Without the move that each service may need."""
    if isinstance(end, YardTrain):
        return 0
    return end.cost + sum(action.cost - 0.6 * bool(action.service) for action in history(end.before[0]))


def _has_a_detour(end: Operation) -> bool:
    """Whether one of its trains has been moved only to be moved again, and not to this departure's platform."""
    moves = (action for action in history(end.before[0]) if action.route and action.destination != end.origin)
    return any((earlier := move.before[0].made_by) and earlier.route for move in moves)


class Ruin:
    """`freed` has the departures that the latest ruin has opened.

    `blockers` are the units that were in the way when a departure could not be planned, or not more cheaply, each as
    often as it was met. Those of the `hindered` departure have just been taken out, so it is to be planned first.
    """

    def __init__(
        self, schedule: Schedule, targets: Sequence[Target], sources: Sequence[YardTrain], rng: Random
    ) -> None:
        self._schedule, self._rng, self._headway = schedule, rng, schedule.instance.project.headways.longest
        self._sources = sources
        self._coming: dict[object, list[tuple[int, str]]] = defaultdict(list)
        self._going: dict[object, list[tuple[int, int]]] = defaultdict(list)
        self._targets = targets
        for train in sorted(sources, key=lambda train: train.ready):
            for unit, subtype in zip(train.units, train.subtypes, strict=True):
                self._coming[subtype].append((train.ready, unit))
            self._coming[train.track].append((train.ready, train.units[0]))
        for number, target in sorted(enumerate(targets), key=lambda pair: pair[1].departure.time):
            for key in (*dict.fromkeys(target.departure.subtypes), target.track):
                self._going[key].append((target.departure.time, number))
        self.freed: list[Target] = []
        self.hindered: Target | None = None
        self.blockers: dict[Target, list[str]] = {}

    def anywhere(self, size: int, focus: Sequence[str] = ()) -> None:
        """Around one of the units in `focus` if there are any, and else more often around a costly train."""
        rng, schedule = self._rng, self._schedule
        trains = () if focus else rng.choices(self._sources, k=rng.choice((1, 2, 4)))
        units = [rng.choice(train.units) for train in trains] or [rng.choice(focus)]
        self.around(max((schedule.ending_of.get(unit) or schedule.train_of[unit] for unit in units), key=_cost), size)

    def around(self, trouble: Operation | Target | YardTrain, size: int) -> None:
        """It goes itself, with up to so many others."""
        rng, seed, self.freed = self._rng, self._seed(trouble), []
        kinds = *(self._alike, self._at_the_same_time) * 2, self._on_the_same_track, self._next_on_the_platform
        one, other = rng.choice(kinds), rng.choice(kinds)
        endings = [ending for i in range(size) if (ending := (other if i % 3 == 2 else one)(seed))]
        self.hindered = None
        if isinstance(trouble, Operation):
            if trouble.target and _has_a_detour(trouble) and rng.random() < 0.35:
                self.hindered, endings = trouble.target, self._blamed(trouble.target) or endings
            self.take_out(trouble, rng.random() < 0.75, keep_inbound=rng.random() < 0.1)
        elif isinstance(trouble, YardTrain):
            self.take_back(trouble, whole=rng.random() < 0.7)
        else:
            if (blamed := self._blamed(trouble)) and rng.random() < 0.8:
                endings = [*blamed, *endings[: rng.randrange(3)]]
            endings += self._kept_for(trouble) + self._with_its_units(trouble)
        for ending in endings:
            if len(self.freed) >= max(size + 1, _ENOUGH_FREED) and not isinstance(trouble, Target):
                break
            self.take_out(ending, rng.random() < 0.7, keep_inbound=rng.random() < 0.15)

    def _blamed(self, target: Target) -> list[Operation]:
        blockers = self.blockers.get(target)
        units = self._rng.choices(blockers, k=self._rng.choice((1, 1, 2, 3))) if blockers else ()
        return list(filter(None, map(self._of_unit, units)))

    def _kept_for(self, target: Target) -> list[Operation]:
        """Trains that are kept in the yard, though an open departure lacks their like."""
        coming = (unit for subtype in dict.fromkeys(target.departure.subtypes) for _, unit in self._coming[subtype])
        kept = list(dict.fromkeys(e for unit in coming if (e := self._of_unit(unit)) and not e.target))
        return self._rng.sample(kept, min(len(kept), 3))

    def _with_its_units(self, target: Target) -> list[Operation]:
        """For each subtype of which too few units are loose in time, a later departure that has one."""
        time, found = target.departure.time, []
        for subtype, wanted in Counter(target.departure.subtypes).items():
            loose = sum(train.subtypes.count(subtype) for train in self._schedule.loose if train.ready < time)
            if loose < wanted or self._rng.random() < 0.2:
                coming = self._coming[subtype]
                endings = (self._of_unit(unit) for _, unit in coming[: bisect_left(coming, (time,))])
                later = [ending for ending in endings if ending and ending.target and ending.start > time]
                found += self._rng.sample(later, min(len(later), max(wanted - loose, 1)))
        return found

    def duty(self, tasks: Iterable[Operation]) -> None:
        self.freed = []
        for task in list(tasks):
            self.take_out(task, self._rng.random() < 0.5)

    def _seed(self, trouble: Operation | Target | YardTrain) -> _Seed:
        if isinstance(trouble, Target):
            time = trouble.departure.time
            subtypes, stands = trouble.departure.subtypes, [(time - HOUR, time, trouble.track)]
            # It may be the train for it that is stuck.
            loose = [t for t in self._schedule.loose if t.ready < time and not set(subtypes).isdisjoint(t.subtypes)]
            other = self._seed(self._rng.choice(loose)) if loose else _Seed((), [], [])
            return _Seed(subtypes, [(time - _NEAR // 2, trouble.track), *other.moments], stands + other.stands)
        train = trouble if isinstance(trouble, YardTrain) else trouble.before[0]
        until = train.ready + HOUR if isinstance(trouble, YardTrain) else max(trouble.start, train.ready + HOUR)
        moments, stands = [(until - HOUR * (trouble is train), train.track)], [(train.came, until, train.track)]
        for one in train.due:
            tracks = (t for t in self._schedule.instance.tracks.values() if one.need.service in t.facilities)
            stands += [(train.ready, train.ready + 2 * HOUR, track) for track in tracks]
        for action in history(train):
            if action.route:
                before = action.before[0]
                moments.append((action.start, before.track))
                stands.append((before.came, action.start, before.track))
        return _Seed(train.subtypes, moments, stands)

    def _of_unit(self, unit: str) -> Operation | None:
        return self._schedule.ending_of.get(unit)

    def _of_target(self, number: int) -> Operation | None:
        target = self._targets[number]
        return None if target in self._schedule.open else self._of_unit(min(target.drive.units))

    def _alike(self, seed: _Seed) -> Operation | None:
        rng = self._rng
        subtype, (time, _) = rng.choice(seed.subtypes), rng.choice(seed.moments)
        reach = rng.choice((2 * HOUR, _NIGHT, _NIGHT, 10 * _NIGHT))
        coming, going = self._coming[subtype], self._going[subtype]
        if rng.random() < 0.5 and (
            near := going[bisect_left(going, (time - reach,)) : bisect_left(going, (time + reach,))]
        ):
            return self._of_target(rng.choice(near)[1])
        units = coming[bisect_left(coming, (time - reach,)) : bisect_left(coming, (time + reach,))]
        return self._of_unit(rng.choice(units)[1]) if units else None

    def _at_the_same_time(self, seed: _Seed) -> Operation | None:
        time, _ = self._rng.choice(seed.moments)
        reach = self._rng.choice((_NEAR // 3, _NEAR, 3 * _NEAR))
        moves = [drive for drive in self._schedule.instance.traffic.near(time - reach, time + reach) if drive.is_move]
        return self._of_unit(self._rng.choice(sorted(self._rng.choice(moves).units))) if moves else None

    def _on_the_same_track(self, seed: _Seed) -> Operation | None:
        """Or on one that the train might have instead."""
        rng = self._rng
        since, until, track = max(rng.choices(seed.stands, k=2), key=lambda stand: stand[1] - stand[0])
        if rng.random() < 0.3:
            track = rng.choice(self._schedule.instance.parking or [track])
        places = [place for place in track.planned if place.closed and place.until > since and place.since < until]
        return self._of_unit(rng.choice(places).unit) if places else None

    def _next_on_the_platform(self, seed: _Seed) -> Operation | None:
        """Two trains that follow each other there may share a move, or a unit may go straight from one to the other."""
        rng = self._rng
        time, track = rng.choice((seed.moments[0], seed.moments[-1]))
        step = rng.choice((-2, -1, -1, 0, 0, 1))
        if rng.random() < 0.5:
            coming = self._coming.get(track, [])
            place = bisect_left(coming, (time,)) + step
            return self._of_unit(coming[place][1]) if 0 <= place < len(coming) else None
        going = self._going.get(track, [])
        place = bisect_left(going, (time,)) + step
        return self._of_target(going[place][1]) if 0 <= place < len(going) else None

    def take_out(self, action: Operation, whole: bool, *, keep_inbound: bool = False) -> None:
        """With all that builds on it, and all that has led up to it.

        With `whole`, the other parts of a train that was split go too. With `keep_inbound`, it only goes back to
        one of its moves.
        """
        if action in self._schedule.actions and not action.held:
            for train in self._cut(action):
                if keep_inbound and (moves := [a for a in history(train) if a.route and not a.held]):
                    move = moves[0] if self._rng.random() < 0.6 else self._rng.choice(moves)
                    if move in self._schedule.actions:
                        self._cut(move)
                else:
                    self.take_back(train, whole=whole)

    def take_back(self, train: YardTrain, *, whole: bool = False) -> None:
        """All that has led to a loose train, as far as no other train needs it."""
        action = train.made_by
        if not action or action.held or train not in self._schedule.loose:
            return
        others = [other.next for other in action.after if other.next]
        if others and not (whole and len(self.freed) < _MOST_FREED):
            return
        if any(other.held for other in others):
            return
        for loose in self._cut(action):
            self.take_back(loose, whole=whole and (loose in action.before or self._rng.random() < 0.5))

    def _cut(self, action: Operation) -> list[YardTrain]:
        """Removes an action with all that builds on it, and returns the trains that this has left loose."""
        schedule, loose = self._schedule, list[YardTrain]()
        for train in action.after:
            if train.next:
                loose += self._cut(train.next)
        if action not in schedule.actions:
            return loose
        schedule.remove(action)
        loose += action.before
        if action.kind is OperationKind.DEPARTURE and action.target:
            self.freed.append(action.target)
            # A move may have come closer to its own departure than it may to another train's.
            for move in [a for a in history(action.before[0]) if a.route and a.end + self._headway > action.start]:
                if move in schedule.actions and not move.held:
                    loose += self._cut(move)
        return loose


def shifts_changed(schedule: Schedule, since: int) -> list[Shift]:
    """Those that have lost a task since this entry of the log."""
    return list({id(change.old): change.old for change in schedule.log[since:] if change.old}.values())
