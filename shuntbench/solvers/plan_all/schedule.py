"""The plan that the search changes in place. Every change is logged, so that it can be undone."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from shuntbench.model.clock import FOREVER
from shuntbench.solvers.plan_all.costs import Costs, mixed_pairs
from shuntbench.solvers.plan_all.instance import Instance
from shuntbench.solvers.plan_all.people import People
from shuntbench.solvers.plan_all.records import Operation, OperationKind, Shift, Target, YardTrain

_MOVE, _SERVICE, _DEPARTURE = OperationKind.MOVE, OperationKind.SERVICE, OperationKind.DEPARTURE

Snapshot = list[tuple[Operation, Shift | None]]
"""The actions, each after those that it builds on, and who does them."""


class Mark(NamedTuple):
    changes: int
    cost: float


class Change(NamedTuple):
    """An action is in the plan or not, before and after, and has had one person and gets another."""

    action: Operation
    was_in: bool
    is_in: bool
    old: Shift | None
    new: Shift | None


class Schedule:
    """The dictionaries without values are sets that keep their order, so that a seed always gives the same plan.

    The `loose` trains and `open` departures are those that the search is to plan. An ending is a departure or the
    keeping of a train.
    """

    def __init__(self, instance: Instance, costs: Costs, people: People) -> None:
        self.instance, self.costs, self.people, self.cost = instance, costs, people, 0.0
        self.actions: dict[Operation, None] = {}
        self.loose: dict[YardTrain, None] = {}
        self.open: dict[Target, None] = {}
        self.unstaffed: dict[Operation, None] = {}
        self.ending_of: dict[str, Operation] = {}
        self.train_of: dict[str, YardTrain] = {}
        self.services: dict[int, list[Operation]] = defaultdict(list)
        self.log: list[Change] = []

    def admit(self, train: YardTrain) -> None:
        train.track.planned += train.places
        self._loosen(train)

    def _loosen(self, train: YardTrain) -> None:
        train.next, self.loose[train] = None, None
        for place in train.places:
            place.until, place.exit, place.closed = train.ready - 1, None, False
            self.train_of[place.unit] = train

    def expect(self, target: Target, units: Iterable[str]) -> None:
        """These units need no headway to their own departure, and take its room themselves."""
        target.drive.units, target.placeholder.length = frozenset(units), 0

    def release(self, target: Target) -> None:
        target.drive.units = frozenset(filter(None, target.bound))
        target.placeholder.length = target.consist.profile.length

    def mark(self) -> Mark:
        return Mark(len(self.log), self.cost)

    def add(self, action: Operation, shift: Shift | None = None) -> None:
        self._put(action)
        self.cost += action.cost + self._shared_cost(action) + self._give(action, shift)
        self.log.append(Change(action, False, True, None, shift))

    def remove(self, action: Operation) -> None:
        """Nothing may build on it."""
        self.log.append(Change(action, True, False, action.shift, None))
        self.cost += self._give(action, None) - action.cost - self._shared_cost(action)
        self._take(action)

    def assign(self, action: Operation, shift: Shift | None) -> None:
        self.log.append(Change(action, True, True, action.shift, shift))
        self.cost += self._give(action, shift)

    def undo(self, mark: Mark) -> None:
        log = self.log
        while len(log) > mark.changes:
            action, was_in, is_in, old, _ = log.pop()
            self._change(action, is_in, was_in, old)
        self.cost = mark.cost

    def redo(self, changes: Iterable[Change], cost: float) -> None:
        for change in changes:
            self._change(change.action, change.was_in, change.is_in, change.new)
            self.log.append(change)
        self.cost = cost

    def _change(self, action: Operation, was_in: bool, is_in: bool, shift: Shift | None) -> None:
        if not was_in:
            self._put(action)
        if action.role:
            self._give(action, shift)
        if not is_in:
            self._take(action)

    def snapshot(self) -> Snapshot:
        return [(action, action.shift) for action in self.actions]

    def restore(self, snapshot: Snapshot) -> None:
        """What is held is never taken out, since its trains may not be the search's to plan."""
        for action in reversed(list(self.actions)):
            if not action.held:
                self.remove(action)
            elif action.role:
                self.assign(action, None)
        for action, shift in snapshot:
            if not action.held:
                self.add(action, shift)
            elif action.role:
                self.assign(action, shift)
        self.log.clear()

    def _shared_cost(self, action: Operation) -> float:
        """What the action costs together with another. It is counted for the later of the two to be added."""
        costs, cost = self.costs, 0.0
        if costs.nearness and (drive := action.drive):
            cost += costs.nearness * self.instance.traffic.nearness(drive)
        if costs.mixing and (action.kind is _MOVE or not action.after):
            cost += costs.mixing * mixed_pairs(action.before[0])
        return cost

    def _give(self, action: Operation, shift: Shift | None) -> float:
        """Returns what the change costs."""
        costs, cost = self.costs, 0.0
        if old := action.shift:
            cost -= costs.walking * self.people.delete(old, action) + costs.person * (not old.tasks)
            self.unstaffed[action] = None
        if shift:
            cost += costs.person * (not shift.tasks) + costs.walking * self.people.insert(shift, action)
            del self.unstaffed[action]
        action.shift = shift
        return cost

    def _put(self, action: Operation) -> None:
        self.actions[action], kind = None, action.kind
        for train in action.before:
            train.next = action
            del self.loose[train]
        if action.role:
            self.unstaffed[action] = None
        for train in action.after:
            self._loosen(train)
        if (route := action.route) and action.drive:
            until, side, moved = action.start, route.exit, action.after[0]
            moved.track.planned += moved.places
            self.instance.traffic.add(action.drive)
            for track, occupation in action.passing:
                track.planned.append(occupation)
        elif action.after:
            if kind is _SERVICE:
                self._services_like(action).append(action)
            return
        else:
            self.ending_of |= dict.fromkeys(action.units, action)
            target, until, side = action.target, FOREVER, None
            if target:
                self.expect(target, action.units)
                del self.open[target]
                until, side = action.start - 1 if target.side else FOREVER, target.side
        for place in action.before[0].places:
            place.until, place.exit, place.closed = until, side, True

    def _take(self, action: Operation) -> None:
        del self.actions[action]
        if action.role:
            del self.unstaffed[action]
        for train in action.after:
            del self.loose[train]
        for train in action.before:
            self._loosen(train)
        if action.drive:
            moved = action.after[0]
            for place in moved.places:
                moved.track.planned.remove(place)
            self.instance.traffic.remove(action.drive)
            for track, occupation in action.passing:
                track.planned.remove(occupation)
        elif action.kind is _SERVICE:
            self._services_like(action).remove(action)
        elif not action.after:
            for unit in action.units:
                del self.ending_of[unit]
            if action.kind is _DEPARTURE and action.target:
                self.release(action.target)
                self.open[action.target] = None

    def _services_like(self, action: Operation) -> list[Operation]:
        return self.services[id(action.before[0].track.facilities.get(action.service))]
