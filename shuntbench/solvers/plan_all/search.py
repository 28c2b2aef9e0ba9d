"""Ruin and recreate, with annealing: takes a few departures out, plans them anew, and keeps that if it is good enough.

What is left without a plan has a weight, which grows for as long as it stays so. In the end it outweighs the trains
that are in its way.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from shuntbench.model.clock import FOREVER
from shuntbench.routing.proposals import Stop
from shuntbench.solvers.plan_all.costs import HOUR, Costs
from shuntbench.solvers.plan_all.covers import Covers, Order
from shuntbench.solvers.plan_all.dispatching import InsertionParams
from shuntbench.solvers.plan_all.insertion import Inserter
from shuntbench.solvers.plan_all.loading import Loaded
from shuntbench.solvers.plan_all.preparing import Preparing
from shuntbench.solvers.plan_all.records import Operation, Target, YardTrain
from shuntbench.solvers.plan_all.ruin import Ruin, shifts_changed
from shuntbench.solvers.plan_all.schedule import Snapshot

_OPEN = 6.0
"""The least weight of an open departure or a loose train. All weights are in moves."""
_UNSTAFFED = 2.0
_GROWTH, _DECAY, _HEAVIEST = 0.06, 0.9, 60
_SIZES = (0, 1, 1, 1, 1, 2, 2, 2, 3, 3)
"""How many others go out with a departure."""
_SETTLING = 0.01
_VACATING = 1.6
"""More than a move, since it is far easier to save that move later than to make room."""
_FIRST_TRIES = (100, 0.05), (250, 0.3), (250, 0.7)
"""The probes and the noise for a departure of the first plan. Each try is cheaper than the iterations it saves."""
_HARD = 150
"""After so many tries in vain, as many others go out with what is undone as with any departure."""
_FEW = 3
_NOISES = (0.02, 0.1, 0.3, 0.3, 1.2)


class Score(NamedTuple):
    """Less is better."""

    unplanned: int
    unstaffed: int
    cost: float


class RuinAndRecreate:
    def __init__(self, loaded: Loaded) -> None:
        self.loaded, self.schedule, self._dispatcher = loaded, loaded.schedule, loaded.dispatcher
        self._rng, self._staffing = self._dispatcher.rng, self._dispatcher.staffing
        self._weights: dict[object, float] = {}
        self._covers = Covers(self._dispatcher, loaded.bound_to, self._weights, loaded.fresh_days)
        self._inserter = Inserter(self._dispatcher, self._covers)
        self._preparing = Preparing(self._dispatcher, self._inserter.moving, self._inserter.journeys, loaded.bound_to)
        # Among many trains and tracks, a move at random is hardly ever of use.
        self._at_random = min(0.4, (_FEW / max(len(loaded.sources), 1)) ** 2)
        self._ruin = Ruin(self.schedule, loaded.targets, loaded.sources, self._rng)
        self._cheapest: dict[Target, float] = {}
        self._tries: dict[object, int] = {}
        self._stale: set[YardTrain] = set()
        self._staff_weight, self.iterations, self.gained_at = _UNSTAFFED, 0, 0
        self.best_score, self.best = self.score, self.schedule.snapshot()

    @property
    def score(self) -> Score:
        schedule = self.schedule
        return Score(len(schedule.open) + len(schedule.loose), len(schedule.unstaffed), round(schedule.cost, 6))

    def go_back(self, snapshot: Snapshot | None = None) -> None:
        self.schedule.restore(self.best if snapshot is None else snapshot)

    def aim_at(self, costs: Costs) -> None:
        """The search starts anew from the present plan."""
        snapshot = self.schedule.snapshot()
        self.schedule.restore([(action, None) for action, _ in snapshot if action.held])
        self.schedule.costs = self._dispatcher.builder.costs = costs
        self.schedule.cost = 0
        for action, _ in snapshot:
            action.cost = costs.of(action)
        self.schedule.restore(snapshot)
        self._inserter.journeys.forget()
        self._cheapest.clear()
        self.best_score, self.best, self.gained_at = self.score, snapshot, self.iterations

    def _note(self) -> None:
        self.schedule.log.clear()
        if (score := self.score) < self.best_score:
            if score[:2] < self.best_score[:2] or score.cost < self.best_score.cost - 0.02:
                self.gained_at = self.iterations
            self.best_score, self.best = score, self.schedule.snapshot()

    def construct(self, stop: Stop) -> None:
        """Plans all that is open, in order of time."""
        schedule = self.schedule
        for train in list(schedule.loose) if not schedule.costs.change else ():
            self._ruin.take_back(train)
        pending = sorted(schedule.open, key=lambda target: target.departure.time)
        while pending and not stop():
            mark, target = schedule.mark(), pending.pop(0)
            margin, blockers = schedule.costs.margin * schedule.costs.counts_delays, list[str]()
            for probes, noise in _FIRST_TRIES:
                self._dispatcher.params = params = InsertionParams(probes, noise, 1 + bool(margin), margin=margin)
                params.patient, params.vacating, params.blockers = noise > _FIRST_TRIES[0][1], _VACATING, blockers
                params.clearing = not (params.patient or schedule.costs.change)
                if self._insert((target,), math.inf):
                    break
            else:
                self._ruin.blockers[target] = blockers
            self._prefer_for_leftovers(pending, mark.changes)
        self._dispatcher.params = InsertionParams(patient=True)
        self._keep([train for train in schedule.loose if not (stop() or self._is_wanted(train))], math.inf)
        self._tidy_up(0)
        for task in list(schedule.unstaffed):
            self._staffing.fill(task)
        self._note()

    def _insert(self, targets: tuple[Target, ...], limit: float) -> bool:
        return self._inserter.insert(Order.of(self._dispatcher, *targets), limit)

    def _weight(self, trouble: Target | YardTrain) -> float:
        return _OPEN + self._weights.get(_key(trouble), 0)

    def _penalty(self) -> float:
        schedule = self.schedule
        unplanned = sum(map(self._weight, schedule.open)) + sum(map(self._weight, schedule.loose))
        return unplanned + self._staff_weight * len(schedule.unstaffed)

    def iterate(self, temperature: float, focus: Sequence[str] = ()) -> None:
        """With units in `focus`, it only looks around those and around what is undone."""
        schedule, rng = self.schedule, self._rng
        self.iterations += 1
        mark = schedule.mark()
        threshold = schedule.cost + self._penalty() - temperature * math.log(1 - rng.random())
        trouble = self._trouble()
        self._stale = {train for train in schedule.loose if train is not trouble}
        pending = self._take_out(trouble, focus)
        is_whole = self._recreate(pending, trouble, threshold)
        if is_whole:
            self._tidy_up(mark.changes)
        if is_whole and schedule.cost + self._penalty() <= threshold + 1e-9:
            self._note()
        else:
            schedule.undo(mark)
        self._adapt_weights()

    def _trouble(self) -> Operation | Target | YardTrain | None:
        """One that has been tried often in vain is chosen less and less."""
        schedule, rng = self.schedule, self._rng
        if not (schedule.open or schedule.loose or schedule.unstaffed) or rng.random() < 0.1:
            return None
        loose = (train for train in schedule.loose if not self._is_wanted(train) or rng.random() < 0.1)
        troubles: list[Operation | Target | YardTrain] = [*schedule.open, *loose, *schedule.unstaffed]
        trouble = min(rng.choices(troubles, k=2), key=lambda one: self._tries.get(_key(one), 0))
        tries = self._tries.get(key := _key(trouble), 0)
        if rng.random() * (1 + tries / 300) > 1:
            return None
        self._tries[key] = tries + 1
        return trouble

    def _take_out(self, trouble: Operation | Target | YardTrain | None, focus: Sequence[str]) -> list[Target]:
        """Returns the departures to plan, in their order."""
        schedule, rng, ruin = self.schedule, self._rng, self._ruin
        if isinstance(trouble, Operation) and self._staffing.fill(trouble):
            return []
        if trouble:
            # Mostly the least will do, and it takes a fraction of the time.
            is_hard = rng.random() * _HARD < self._tries.get(_key(trouble), 0)
            ruin.around(trouble, rng.choice(_SIZES) + rng.randrange(3) if is_hard else rng.choice((0, 0, 1, 1, 2)))
        elif schedule.costs.person and not focus and rng.random() < 0.1 and self._dispatcher.builder.roles:
            self._send_home()
        else:
            ruin.anywhere(rng.choice(_SIZES) // (2 if focus else 1), focus)
        pending = [target for target in dict.fromkeys(ruin.freed) if target in schedule.open]
        others = [target for target in schedule.open if target not in pending and target is not trouble]
        if others:
            # Only those that the loose trains could be of use to.
            have = {subtype for train in schedule.loose for subtype in train.subtypes}
            near = _time_of(trouble) if trouble else pending[0].departure.time if pending else 0
            others = [target for target in others if have.issuperset(target.departure.subtypes)]
            others.sort(key=lambda target: abs(target.departure.time - near) + 12 * HOUR * rng.random())
            pending += others[: int(rng.random() < (0.3 if trouble else 0.1))]
        draw = rng.random()
        if draw < 0.7:
            pending.sort(key=lambda target: target.departure.time, reverse=draw < 0.2)
        else:
            rng.shuffle(pending)
        if ruin.hindered in pending:
            pending.sort(key=lambda target: target is not ruin.hindered)
        if isinstance(trouble, Target):
            pending.insert(0 if rng.random() < 0.8 else rng.randint(0, len(pending)), trouble)
        return pending

    def _send_home(self) -> None:
        """Passes a person's tasks on to others, and takes out the trains of those that nobody can take."""
        rng, self._ruin.freed = self._rng, []
        if working := [shift for shift in self.schedule.people.shifts if shift.tasks]:
            shift = min(rng.choices(working, k=3), key=lambda shift: len(shift.tasks))
            edge = shift.tasks[: rng.randint(1, 4)] if rng.random() < 0.5 else shift.tasks[-rng.randint(1, 4) :]
            left = [task for task in (edge if len(shift.tasks) > 5 else shift.tasks[:]) if not self._pass_on(task)]
            self._ruin.duty(left[:4])

    def _pass_on(self, task: Operation) -> bool:
        mark = self.schedule.mark()
        if self._staffing.hand_over(task) and task.shift and len(task.shift.tasks) > 1:
            return True
        self.schedule.undo(mark)
        return False

    def _draw_params(self, *, patient: bool) -> InsertionParams:
        rng, costs = self._rng, self.schedule.costs
        careful = costs.counts_delays or bool(costs.short_margin)
        return InsertionParams(
            noise=rng.choice(_NOISES),
            routes=rng.choice((1, 2, 3)) if careful else 1,
            choices=rng.choice((1, 1, 2)),
            margin=round(max(costs.margin, 120) * rng.choice((0, 0.6, 1, 1, 1.6))) * careful,
            wandering=rng.choice((0, 0, 0.1, 0.4)),
            patient=patient,
            optional=rng.random() < 0.8,
        )

    def _recreate(
        self, pending: list[Target], trouble: Operation | Target | YardTrain | None, threshold: float
    ) -> bool:
        """False as soon as the plan cannot stay below the threshold."""
        schedule, rng, cheapest = self.schedule, self._rng, self._cheapest
        self._dispatcher.params = params = self._draw_params(
            patient=rng.random() < (0.35 if trouble else max(0.02, self._at_random))
        )
        if trouble:
            params.routes, params.vacating = 1, _VACATING * (rng.random() < 0.8)
            params.sparing = rng.random() < 0.3
        if rng.random() < 0.5:
            self._preparing.couple_arrivals()
        if rng.random() < self._at_random + 0.15 * bool(trouble):
            self._preparing.shunt_at_random(rng.choice((1, 1, 1, 2, 2, 3)))
        if rng.random() < (0.5 if isinstance(trouble, YardTrain) else 0.15):
            self._keep(self._spare_trains(trouble), threshold)
        settled = sum(self._weight(target) for target in schedule.open if target not in pending)
        hopeful = 0 if schedule.costs.change or rng.random() < 0.1 else 1
        while pending:
            mark, target = schedule.mark(), pending.pop(0)
            targets = self._with_partner(target, pending)
            params.blockers = [] if target is trouble or target is self._ruin.hindered else None
            while True:
                rest = sum([cheapest.get(other, 0) for other in pending if other not in targets]) * hopeful
                limit = threshold - settled - rest + schedule.costs.change * 2 * len(pending)
                params.probes, params.unstaffed, params.lacked_people = 120 if params.patient else 50, False, False
                if (is_planned := self._insert(targets, limit) or self._insert_unstaffed(targets, limit)) or len(
                    targets
                ) == 1:
                    break
                targets = (target,)
            if params.blockers:
                self._ruin.blockers[target] = params.blockers + self._ruin.blockers.get(target, [])[:40]
            if is_planned:
                for one in targets:
                    cheapest[one] = min(cheapest.get(one, 2), (schedule.cost - mark.cost) / len(targets))
                pending[:] = [other for other in pending if other not in targets]
                if rng.random() < 0.7:
                    self._prefer_for_leftovers(pending, mark.changes)
            elif target is trouble or schedule.cost + (settled := settled + self._weight(target)) + rest > threshold:
                return False
        # A train that an open departure could use is better left loose, unless that departure seems beyond help.
        settling = rng.random() < _SETTLING * (1 + self._tries.get(_key(trouble), 0) / 50 if trouble else 0)
        loose = [train for train in schedule.loose if settling or not (train in self._stale or self._is_wanted(train))]
        self._keep(loose if len(loose) <= 6 else rng.sample(loose, 6), threshold - settled)
        return True

    def _is_wanted(self, train: YardTrain) -> bool:
        departures = (target.departure for target in self.schedule.open)
        return any(d.time > train.ready and not set(train.subtypes).isdisjoint(d.subtypes) for d in departures)

    def settle(self) -> None:
        """Puts the trains that are left out of the way, in the best plan."""
        self.go_back()
        self._dispatcher.params = InsertionParams(patient=True)
        self._keep(list(self.schedule.loose), math.inf)
        self._tidy_up(0)
        self._note()

    def _insert_unstaffed(self, targets: tuple[Target, ...], limit: float) -> bool:
        """A task without a person is better than a departure without a train."""
        params = self._dispatcher.params
        limit -= self._staff_weight * (len(self.schedule.unstaffed) + 1)
        if not (params.lacked_people and self.schedule.cost < limit):
            return False
        params.probes, params.unstaffed = 60, True
        return self._insert(targets, limit)

    def _with_partner(self, target: Target, pending: Sequence[Target]) -> tuple[Target, ...]:
        """Two departures from one track may be brought there as one train."""
        for other in pending if target.side and target.track.may_stand else ():
            if other.track is target.track and other.side is target.side and self._rng.random() < 0.6:
                first, second = sorted((target, other), key=lambda one: one.departure.time)
                if self._can_share(first, second):
                    return first, second
        return (target,)

    def _can_share(self, first: Target, second: Target) -> bool:
        since, until, track = first.departure.time, second.departure.time, first.track
        one, two = first.consist.profile, second.consist.profile
        if (
            one.length + two.length > track.room
            or one.types != two.types
            or not 0 < until - since < track.local.longest_stand
        ):
            return False
        self.schedule.expect(second, ())
        waits = [track.entries(side, two.length, since, until - 1, second.side) for side in track.sides]
        self.schedule.release(second)
        return any(entries and entries[0][0] <= since for entries in waits)

    def _prefer_for_leftovers(self, pending: list[Target], since: int) -> None:
        """The rest of a train that has just been split takes no room until it is planned, so it comes next."""
        loose = self.schedule.loose
        for train in [t for change in self.schedule.log[since:] for t in change.action.after if t in loose][:1]:
            bound = self.loaded.bound_to.get(train.units[0])
            for place, target in enumerate(pending):
                wanted = target.departure
                if target is bound or (
                    not bound and wanted.time > train.ready + 900 and train.subtypes[0] in wanted.subtypes
                ):
                    pending.insert(0, pending.pop(place))
                    return

    def _spare_trains(self, trouble: object) -> list[YardTrain]:
        """A loose train that the open departures can do without."""
        schedule = self.schedule
        trains = [trouble] if isinstance(trouble, YardTrain) and trouble in schedule.loose else list(schedule.loose)
        if not (trains := [train for train in trains if train not in self._stale]):
            return []
        train = self._rng.choice(trains)
        for subtype in set(train.subtypes):
            supply = sum(other.subtypes.count(subtype) for other in schedule.loose if other is not train)
            if supply < sum(target.departure.subtypes.count(subtype) for target in schedule.open):
                return []
        return [train]

    def _keep(self, trains: Iterable[YardTrain], limit: float) -> None:
        params, bound_to, returns = self._dispatcher.params, self.loaded.bound_to, self._dispatcher.project.returns
        for train in trains:
            if train in self.schedule.loose and not any(bound_to.get(u) or u in returns for u in train.units):
                params.lacked_people = False
                for unstaffed in (False, True):
                    params.probes, params.unstaffed = 100 if params.patient else 30, unstaffed
                    if self._inserter.keep(train, limit) or not params.lacked_people:
                        break
        params.unstaffed = False

    def _tidy_up(self, since: int) -> None:
        """No train keeps actions that lead nowhere, and nobody a task that they cannot reach."""
        for train in list(self.schedule.loose):
            self._ruin.take_back(train)
        self._staffing.mend(shifts_changed(self.schedule, since))

    def _adapt_weights(self) -> None:
        schedule, weights = self.schedule, self._weights
        for key in (*map(_key, schedule.open), *map(_key, schedule.loose)):
            weights[key] = min(weights.get(key, 0) + _GROWTH, _HEAVIEST)
        if schedule.unstaffed:
            self._staff_weight = min(self._staff_weight + _GROWTH / 3, _HEAVIEST / 8)
        if not self.iterations % 200:
            for track in schedule.instance.parking:
                track.hindering *= _DECAY**4
            for key in list(weights):
                weights[key] *= _DECAY
                if weights[key] < 0.1:
                    del weights[key]
            if not self.best_score.unstaffed:
                self._staff_weight = max(self._staff_weight, _OPEN + 2)


def _key(trouble: Operation | Target | YardTrain) -> object:
    return (
        trouble
        if isinstance(trouble, Target)
        else trouble.units[0]
        if isinstance(trouble, YardTrain)
        else trouble.members
    )


def _time_of(trouble: Operation | Target | YardTrain) -> int:
    if isinstance(trouble, Target):
        return trouble.departure.time
    return trouble.start if isinstance(trouble, Operation) else min(trouble.ready, FOREVER)
