"""Who is free for a task, and what it costs to give it to them."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from shuntbench.model.clock import FOREVER
from shuntbench.model.crew import Role
from shuntbench.model.project import Project
from shuntbench.model.walking import walks_of
from shuntbench.routing.windows import Windows, clip, without
from shuntbench.solvers.plan_all.records import Operation, Shift
from shuntbench.solvers.plan_all.tracks import Span


class Errand(NamedTuple):
    """A task that has no time yet."""

    role: str
    origin: str
    destination: str
    members: frozenset[str]
    duration: int


class FreeSpell(NamedTuple):
    """Someone can start the task at these times, and then walks so many seconds more."""

    shift: Shift
    starts: Windows
    walking: int


class People:
    """With a crew list, its shifts. Without one, anybody can be called in as a driver or as a shunter."""

    def __init__(self, project: Project) -> None:
        self._rules, self.is_listed = project.rules, bool(project.crew)
        self._walk = cache(walks_of(project.station, project.rules).seconds)
        self.shifts = [Shift(p, p.roles, p.start, p.end, p.breaks) for p in project.crew]
        self.shifts += [Shift(p, p.roles[:1], -FOREVER, FOREVER) for p in project.people if not project.crew]
        self.roles = frozenset((*Role, *(role for person in project.crew for role in person.roles)))
        self._by_role = {role: [shift for shift in self.shifts if role in shift.roles] for role in self.roles}

    def insert(self, shift: Shift, task: Operation) -> int:
        """Returns the seconds of walking that this adds."""
        place = bisect_right(shift.starts, task.start)
        shift.starts.insert(place, task.start)
        shift.tasks.insert(place, task)
        return self._detour(shift.tasks, place)

    def delete(self, shift: Shift, task: Operation) -> int:
        """Returns the seconds of walking that this saves."""
        place = shift.tasks.index(task)
        saved = self._detour(shift.tasks, place)
        del shift.starts[place], shift.tasks[place]
        return saved

    def _detour(self, tasks: list[Operation], place: int) -> int:
        walk, task, seconds = self._walk, tasks[place], 0
        if place:
            seconds += walk(tasks[place - 1].destination, task.origin)
        if place + 1 < len(tasks):
            seconds += walk(task.destination, tasks[place + 1].origin)
            seconds -= walk(tasks[place - 1].destination, tasks[place + 1].origin) if place else 0
        return seconds

    def walking(self, shift: Shift) -> int:
        return sum(self._walk(one.destination, two.origin) for one, two in pairwise(shift.tasks))

    def openings(self, errand: Errand, starts: Windows) -> Iterator[FreeSpell]:
        role, origin, destination, members, duration = errand
        first, last, walk, slack = starts[0][0], starts[-1][1], self._walk, self._rules.crew_slack
        for shift in self._on_hand(role, first, last + duration):
            tasks, breaks, (since, until) = shift.tasks, shift.breaks, self._hours(shift)
            for place in range(bisect_left(shift.starts, first), bisect_right(shift.starts, last) + 1):
                earliest, latest, walking = since, until, 0
                if place:
                    before = tasks[place - 1]
                    walking = walk(before.destination, origin)
                    earliest = before.end + (needed := walking + slack * members.isdisjoint(before.members))
                    earliest = _after(before.end, needed, breaks) if breaks and breaks[0][0] < earliest else earliest
                    if earliest > last:
                        break
                if place < len(tasks):
                    after = tasks[place]
                    onward = walk(destination, after.origin)
                    latest = _before(after.start, onward + slack * members.isdisjoint(after.members), breaks)
                    walking += onward - (walk(tasks[place - 1].destination, after.origin) if place else 0)
                latest -= duration
                if first <= latest >= earliest <= last and (free := clip(starts, earliest, latest)):
                    if breaks and breaks[0][0] < latest + duration and earliest < breaks[-1][1]:
                        free = without(free, [(start - duration + 1, end - 1) for start, end in breaks])
                    if free:
                        yield FreeSpell(shift, free, walking)

    def _on_hand(self, role: str, first: int, last: int) -> list[Shift]:
        shifts = self._by_role[role]
        if self.is_listed:
            return [shift for shift in shifts if shift.start <= last and first <= shift.end]
        longest = self._rules.longest_shift
        busy = [s for s in shifts if s.tasks and s.tasks[-1].end - longest <= last and first <= s.starts[0] + longest]
        if not (idle := next((shift for shift in shifts if not shift.tasks), None)):
            self.shifts.append(idle := Shift(None, (role,), -FOREVER, FOREVER))
            shifts.append(idle)
        return [*busy, idle]

    def _hours(self, shift: Shift) -> Span:
        if self.is_listed or not shift.tasks:
            return shift.start, shift.end
        return shift.tasks[-1].end - self._rules.longest_shift, shift.starts[0] + self._rules.longest_shift

    def at_work(self, role: str, first: int, last: int) -> list[Operation]:
        """The tasks of those who have a role, between these times."""
        shifts = (shift for shift in self._by_role[role] if shift.start <= last and first <= shift.end)
        return [task for shift in shifts for task in shift.tasks if task.end >= first and task.start <= last]

    def may_take(self, shift: Shift, errand: Errand, start: int) -> bool:
        """Whether someone who is called in still gets their breaks."""
        if self.is_listed:
            return True
        tasks, end = shift.tasks, start + errand.duration
        if not tasks or max(tasks[-1].end, end) - min(tasks[0].start, start) <= self._rules.longest_stretch:
            return errand.duration <= min(self._rules.longest_stretch, self._rules.longest_shift)
        place = bisect_right(shift.starts, start)
        new = _Timed(errand.origin, errand.destination, errand.members, start, end)
        return self.first_fault(shift, [*tasks[:place], new, *tasks[place:]]) is None

    def first_fault(self, shift: Shift, tasks: Sequence[Operation | _Timed]) -> int | None:
        """The place of the first task that cannot be reached in time, or that comes too long after a break."""
        rules, rested = self._rules, tasks[0].start if tasks else 0
        for place in range(1, len(tasks)):
            one, two = tasks[place - 1], tasks[place]
            needed = self._walk(one.destination, two.origin) + rules.crew_slack * one.members.isdisjoint(two.members)
            spare = two.start - _after(one.end, needed, shift.breaks)
            rested = two.start if spare >= rules.break_time else rested
            is_too_long = two.end - rested > rules.longest_stretch or two.end - tasks[0].start > rules.longest_shift
            if spare < 0 or (is_too_long and not self.is_listed):
                return place
        return None


class _Timed(NamedTuple):
    origin: str
    destination: str
    members: frozenset[str]
    start: int
    end: int


def _after(time: int, walk: int, breaks: tuple[Span, ...]) -> int:
    """When a walk ends. Nobody walks during a break."""
    for start, end in breaks:
        if end > time and start < time + walk:
            time, walk = end, walk - max(start - time, 0)
    return time + walk


def _before(time: int, walk: int, breaks: tuple[Span, ...]) -> int:
    """When a walk must begin."""
    for start, end in reversed(breaks):
        if start < time and end > time - walk:
            time, walk = start, walk - max(time - end, 0)
    return time - walk
