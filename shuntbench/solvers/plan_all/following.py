"""Gives trains the steps that they have in the plan to resemble, each as near to its time as it can be."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from shuntbench.model.clock import FOREVER
from shuntbench.model.plan import Activity, Coupling, Move, Service, Units, trains_before
from shuntbench.solvers.plan_all.covers import Covers, Order
from shuntbench.solvers.plan_all.dispatching import Dispatcher
from shuntbench.solvers.plan_all.moving import Moving, Slot, TrackGoal
from shuntbench.solvers.plan_all.records import YardTrain

_NOISY = 1
"""An insertion with this much noise looks for something new."""
_STAND = 1800
"""The seconds for which a late train must at most find room on a track, if its old stand there is over by then."""


class Follower:
    """An estimate cannot tell which of many ways is the old one, so that is tried before any other."""

    def __init__(self, dispatcher: Dispatcher, covers: Covers, moving: Moving) -> None:
        self._dispatcher, self._schedule, self._covers, self._moving = dispatcher, dispatcher.schedule, covers, moving

    @property
    def is_wanted(self) -> bool:
        """The less the likeness counts, the fewer insertions begin with it."""
        costs = self._schedule.costs
        return self._dispatcher.params.noise < min(costs.change, _NOISY) and not costs.likeness.shunned

    def depart(self, order: Order, goal: TrackGoal, limit: float) -> bool:
        """With the units that it had. `goal` is that of its last move."""
        schedule, target, mark = self._schedule, order.targets[0], self._schedule.mark()
        had, name = schedule.costs.likeness.unit_at, target.departure.train
        units = tuple([unit or had.get((name, place), "") for place, unit in enumerate(target.bound)])
        if len(order.targets) > 1 or not self._covers.may_form(order, units):
            return False
        schedule.expect(target, units)
        train = self._follow(units, goal)
        if train and self._dispatcher.depart(train, target) and schedule.cost <= limit:
            return True
        schedule.undo(mark)
        schedule.release(target)
        return False

    def keep(self, units: Units, limit: float) -> bool:
        schedule, mark = self._schedule, self._schedule.mark()
        train = schedule.costs.likeness.kept.issuperset(units) and self._follow(units, None)
        if train and self._dispatcher.keep(train) and schedule.cost <= limit:
            return True
        schedule.undo(mark)
        return False

    def _follow(self, units: Units, goal: TrackGoal | None) -> YardTrain | None:
        """Steps that are done already, or that are those of other trains by now, are passed over."""
        schedule = self._schedule
        steps = schedule.costs.likeness.steps_towards(units)
        for place, step in enumerate(steps):
            trains = [schedule.train_of.get(part[0]) for part in trains_before(step)]
            due = [train for train in trains if train and self._is_due(train, step)]
            if len(due) == len(trains) and not self._take(step, due, steps[place + 1 :], goal):
                return None
        train = schedule.train_of[units[0]]
        return train if train in schedule.loose and train.members == frozenset(units) else None

    def _is_due(self, train: YardTrain, step: Activity) -> bool:
        if train not in self._schedule.loose or train.track.name != step.track:
            return False
        if isinstance(step, Service):
            return step.service in self._dispatcher.services_here(train)
        done = train.made_by and self._schedule.costs.likeness.counterpart(train.made_by)
        return train.units in trains_before(step) and not (done and (done is step or done.start > step.start))

    def _take(self, step: Activity, trains: list[YardTrain], later: Sequence[Activity], goal: TrackGoal | None) -> bool:
        dispatcher, done_by = self._dispatcher, goal.done_by if goal else FOREVER
        if isinstance(step, Move):
            return self._move(step, trains[0], later, goal)
        if isinstance(step, Service):
            return bool(dispatcher.serve(trains[0], step.service, done_by))
        if isinstance(step, Coupling):
            ranks = [train.places[0].rank or (0, 0) for train in trains]
            return ranks == sorted(ranks) and bool(dispatcher.couple(trains, done_by))
        return bool(dispatcher.split(trains[0], [len(part) for part in step.parts], done_by))

    def _move(self, move: Move, train: YardTrain, later: Sequence[Activity], goal: TrackGoal | None) -> bool:
        dispatcher, length = self._dispatcher, train.consist.profile.length
        track, done_by = self._schedule.instance.tracks.get(move.destination), goal.done_by if goal else FOREVER
        is_goal = bool(goal and track is goal.track)
        if not track or not (is_goal or dispatcher.may_park(train.units, track, for_service=True)):
            return False
        onward = next((a for a in later if isinstance(a, Move) and not train.members.isdisjoint(a.units)), None)
        if onward:
            # A train that is late cannot go on before it has come.
            leaves = max(onward.start, max(train.ready, dispatcher.now) + min(onward.start - move.start, _STAND))
            side = dispatcher.project.station.side(*onward.route[:2])
            stop = TrackGoal(track, length, train.ready, done_by, leaves, side)
        elif goal and not is_goal:
            return False
        else:
            stop = TrackGoal(track, length, train.ready, FOREVER, FOREVER)
            stop = replace(goal, length=length, since=train.ready, entries={}) if goal else stop
        route = self._moving.given(move, train.consist)
        stay, hint = dispatcher.stay(train, done_by), Slot(0, route, move.start, None)
        moved = self._moving.move(train, stay, stop, route.turns_round, hint)
        return bool(moved and moved.made_by and not self._schedule.costs.likeness.avoids(moved.made_by))
