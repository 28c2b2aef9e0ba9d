"""Moves that are to be routed together, and all that is fixed around them."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from shuntbench.model.clock import FOREVER
from shuntbench.model.plan import Units
from shuntbench.model.project import Project
from shuntbench.model.station import Side
from shuntbench.model.timing import TrainProfile
from shuntbench.model.track_row import Rank
from shuntbench.routing.availability import Availability
from shuntbench.solvers.joint_routing.hops import Placement

Schedule = dict[int, Placement]
"""By the task's place in the problem. Those that are missing are unplanned."""
BOTH = tuple(Side)


@dataclass(frozen=True)
class Task:
    """One move to be made. It can only be planned if those that it comes `after` are; they stand earlier in the list.

    A train that `appears` holds its origin from that time. `turned` says whether the route must mirror the order of
    its units. Tasks that have a `turn` enter their track, on each side, in that order. `present` is how it runs now,
    and a `required` one is not given up for any number of others.
    """

    units: Units
    profile: TrainProfile
    origin: str
    destination: str
    release: int
    deadline: int
    exits: tuple[Side, ...] = BOTH
    entries: tuple[Side, ...] = BOTH
    after: tuple[int, ...] = ()
    appears: int | None = None
    turned: bool | None = None
    turn: tuple[int, int] | None = None
    present: Placement | None = None
    required: bool = False


class RowEvent(NamedTuple):
    """A train comes or goes at `time`, or whenever `task` does. It goes at `time` also if that task is unplanned."""

    time: int
    side: Side | None = None
    task: int | None = None


@dataclass(frozen=True)
class TrackStay:
    """Units that come onto a track together and leave it together.

    `rank` is their place in the row as the plan has it, and stays so relative to those that they are `coupled` to.
    They are wholly in at `settled` unless a task brings them. From then they need `turning` seconds to leave by the
    same side, or `passing` by the other; a `tight` stay may last no longer.
    """

    track: str
    length: float
    comes: RowEvent
    goes: RowEvent
    rank: Rank = (0, 0)
    settled: int = -FOREVER
    turning: int = 0
    passing: int = 0
    tight: bool = False
    coupled: frozenset[int] = frozenset()

    def least(self, entered_by: Side | None, left_by: Side | None) -> int:
        return self.turning if entered_by is left_by else self.passing


@dataclass(frozen=True, eq=False)
class RoutingProblem:
    """What every method solves.

    The `availability` has the timetabled trains, the closures and the moves that are fixed. No route passes a
    `reserved` track. With `least_change`, tasks run as at present wherever they can. If the problem `is_list`, its
    tasks are a list of movements, whose windows are given and whose trains wait anywhere.
    """

    availability: Availability
    tasks: tuple[Task, ...]
    stays: tuple[TrackStay, ...] = ()
    reserved: frozenset[str] = frozenset()
    least_change: bool = False
    is_list: bool = False

    @property
    def project(self) -> Project:
        return self.availability.project

    @cached_property
    def tick(self) -> int:
        """The longest step of time in which nothing is rounded."""
        rules, headway = self.project.rules, self.project.headways.longest
        if not (rules.point_trains and rules.hold_ahead and headway):
            return 1
        return math.gcd(headway, *self._times())

    def _times(self) -> Iterator[int]:
        yield from (1 if e.traverse_time is None else e.traverse_time for e in self.project.station.elements)
        for task in self.tasks:
            yield from (task.release, task.deadline, task.appears or 0, task.profile.reversal_time)
            yield from (step.enter for step in (task.present.steps if task.present else ()))
        yield from (time for row in self.availability.holds.by_element.values() for hold in row for time in hold[:2])
        yield from (
            time for row in self.availability.claims.values() for claim in row for time in (claim.start, claim.end)
        )

    @cached_property
    def zero(self) -> int:
        """The time of the first tick."""
        return min((task.release if task.appears is None else task.appears for task in self.tasks), default=0)

    @cached_property
    def stays_on(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for number, stay in enumerate(self.stays):
            found.setdefault(stay.track, []).append(number)
        return found

    @cached_property
    def ended_by(self) -> list[list[int]]:
        """For each task, the stays on its origin."""
        return self._by_task([stay.goes for stay in self.stays])

    @cached_property
    def begun_by(self) -> list[list[int]]:
        return self._by_task([stay.comes for stay in self.stays])

    def _by_task(self, events: list[RowEvent]) -> list[list[int]]:
        found: list[list[int]] = [[] for _ in self.tasks]
        for number, event in enumerate(events):
            if event.task is not None:
                found[event.task].append(number)
        return found

    @cached_property
    def relatives(self) -> list[frozenset[int]]:
        """For each task, the others with which it shares a unit, and so keeps no headway."""
        by_unit: dict[str, set[int]] = {}
        for i, task in enumerate(self.tasks):
            for unit in task.units:
                by_unit.setdefault(unit, set()).add(i)
        return [frozenset(j for u in task.units for j in by_unit[u]) - {i} for i, task in enumerate(self.tasks)]

    def loss(self, i: int, placed: Placement | None) -> int:
        """What counts before any weight: an unplanned move, and with `least_change` a dropped or changed one."""
        task, present, many = self.tasks[i], self.tasks[i].present, len(self.tasks) + 1
        if not self.least_change:
            return 0 if placed else many if task.required else 1
        if placed is None:
            return many * many if present else many
        return present is not None and placed is not present and placed.steps != present.steps

    def score(self, schedule: Schedule) -> tuple[int, float]:
        loss = sum(self.loss(i, schedule.get(i)) for i in range(len(self.tasks)))
        return loss, round(sum(placed.weight for placed in schedule.values()), 3)


class RoutingResult(NamedTuple):
    """What a method has found.

    `fewest` is set if no schedule has fewer unplanned moves, and `optimal` if none with as few weighs less.
    """

    schedule: Schedule
    fewest: bool = False
    optimal: bool = False
    remark: str | None = None
