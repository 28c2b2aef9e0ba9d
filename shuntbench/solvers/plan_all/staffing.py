"""Chooses a task's time and its person together, and passes tasks on to make someone free."""

from __future__ import annotations

from collections.abc import Iterable
from random import Random
from typing import NamedTuple

from shuntbench.routing.windows import Windows, clip, nearest, window
from shuntbench.solvers.plan_all.people import Errand
from shuntbench.solvers.plan_all.records import Operation, Shift
from shuntbench.solvers.plan_all.schedule import Schedule

_PER_SECOND = 0.02 / 600
"""What it counts to start a task later or earlier than is wanted."""
_SAME_PERSON = 0.5
_FULLER_DUTY = 0.01
"""The share of a person's cost by which each task that they have makes them preferred. Small duties then run empty."""
_AT_FIRST = 300
_HANDOVERS = 4
_IN_THE_WAY = 900


class Appointment(NamedTuple):
    cost: float
    start: int
    shift: Shift | None


def errand_of(task: Operation) -> Errand:
    return Errand(task.role, task.origin, task.destination, task.members, task.end - task.start)


class Staffing:
    def __init__(self, schedule: Schedule, rng: Random) -> None:
        self._schedule, self._people, self._rng = schedule, schedule.people, rng

    def appoint(
        self, errand: Errand, starts: Windows, wanted: int, name: str | None = None, *, other_than: Shift | None = None
    ) -> Appointment | None:
        """The cheapest person, at the time nearest to the one that is wanted. The one of this `name` is preferred."""
        if not errand.role:
            return Appointment(0, nearest(starts, wanted), None)
        # Most tasks find someone near the time that is wanted, and a long span has many more free spells to look at.
        if starts[-1][1] - starts[0][0] > 2 * _AT_FIRST and (
            near := clip(starts, wanted - _AT_FIRST, wanted + _AT_FIRST)
        ):
            found = self._cheapest(errand, near, wanted, name, other_than)
            if found and found.cost < self._schedule.costs.person / 2 + 0.1:
                return found
        return self._cheapest(errand, starts, wanted, name, other_than)

    def _cheapest(
        self, errand: Errand, starts: Windows, wanted: int, name: str | None, other_than: Shift | None
    ) -> Appointment | None:
        costs, random, found = self._schedule.costs, self._rng.random, []
        for shift, free, walking in self._people.openings(errand, starts):
            if shift is not other_than:
                start = min(max(wanted, free[0][0]), free[0][1]) if len(free) == 1 else nearest(free, wanted)
                cost = abs(start - wanted) * _PER_SECOND + costs.walking * walking + 0.01 * random()
                cost += costs.person * (-_FULLER_DUTY * len(shift.tasks) * random() if shift.tasks else 1)
                cost += 0.02 * (shift.person is None and not shift.tasks)
                cost -= _SAME_PERSON * bool(name and shift.person and shift.person.name == name)
                found.append(Appointment(cost, start, shift))
        found.sort(key=lambda one: one.cost)
        return next((one for one in found if one.shift and self._people.may_take(one.shift, errand, one.start)), None)

    def by_handing_over(self, errand: Errand, starts: Windows, wanted: int) -> Appointment | None:
        """With one task passed on to somebody else."""
        schedule, time = self._schedule, nearest(starts, wanted)
        tasks = self._people.at_work(errand.role, time - _IN_THE_WAY, time + errand.duration + _IN_THE_WAY)
        self._rng.shuffle(tasks)
        for task in tasks[:_HANDOVERS]:
            mark, shift = schedule.mark(), task.shift
            is_freed = shift and self.hand_over(task) and self._people.first_fault(shift, shift.tasks) is None
            if is_freed and (found := self.appoint(errand, starts, wanted)):
                return found
            schedule.undo(mark)
        return None

    def hand_over(self, task: Operation) -> bool:
        """To another person, at the same time."""
        if task.held and task.shift:
            return False
        time = task.start
        if found := self.appoint(errand_of(task), window(time, time), time, other_than=task.shift):
            self._schedule.assign(task, found.shift)
        return bool(found)

    def fill(self, task: Operation) -> bool:
        """For a task without a person."""
        time = task.start
        if self.hand_over(task):
            return True
        if found := self.by_handing_over(errand_of(task), window(time, time), time):
            self._schedule.assign(task, found.shift)
        return bool(found)

    def mend(self, shifts: Iterable[Shift]) -> None:
        """A driver whose move is gone may now have too far to walk. That task passes on, or goes without a person."""
        for shift in shifts:
            while (place := self._people.first_fault(shift, shift.tasks)) is not None:
                task = shift.tasks[place]
                self._schedule.assign(task, None)
                self.hand_over(task)
