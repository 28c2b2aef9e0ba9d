"""Putting trains without a plan into one, one after another."""

import math
from functools import cache
from random import Random
from typing import NamedTuple

from shuntbench.checking.checker import check
from shuntbench.checking.occupancy import LooseTrain
from shuntbench.model.clock import FOREVER
from shuntbench.model.plan import Units
from shuntbench.model.project import Project
from shuntbench.planning.auto.choosing import Chooser, Manner
from shuntbench.planning.auto.convoys import coupled, followers
from shuntbench.planning.auto.savings import Savings
from shuntbench.planning.auto.score import FAULT
from shuntbench.search.drafts import Draft
from shuntbench.search.effort import Effort
from shuntbench.search.proposals import Stop
from shuntbench.search.reserving import yard_of


class Aim(NamedTuple):
    """The train of `unit` is placed first: for `departure`, or coupled to the train of `mate`, if these are given.

    If that fails, or does not save a move although it `saves`, the other trains are not even tried.
    """

    unit: str
    departure: str | None = None
    mate: str | None = None
    saves: bool = False


class Placing:
    """Places the open trains among `units`, and leaves it to the caller to check the result."""

    def __init__(
        self,
        project: Project,
        units: frozenset[str],
        savings: Savings,
        manner: Manner,
        rng: Random,
        stop: Stop,
        aim: Aim | None = None,
    ) -> None:
        self._project, self._manner, self._rng, self._stop, self._aim = project, manner, rng, stop, aim
        self._report = report = check(project)
        self._trains = [train for train in report.loose if not units.isdisjoint(train.units)]
        self._effort = Effort(frozenset(), stop, manner.limits, shuns=cache(self._shunned))
        self._chooser = Chooser(report, self._effort, self._trains, savings, manner, rng, aim and aim.departure)
        self._savers = {unit for unit, d in savings.turns if unit in units and d not in report.departed}
        self._mates: dict[Units, tuple[LooseTrain, LooseTrain]] = {}
        self.work = 0

    def _shunned(self, units: Units) -> frozenset[str]:
        served = any(self._project.timetable.units[unit].needs for unit in units)
        return frozenset() if served else self._manner.shunned

    def placed(self, allowance: float = math.inf, departures: int = 0, before: int = FOREVER) -> Project | None:
        """With the trains that come `before` a time. None once it looks as if they will exceed the `allowance`.

        That is in moves, for the trains and so many `departures`. A train that finds no place counts as a fault.
        """
        manner, rng = self._manner, self._rng
        draft: Draft | None = Draft(yard_of(self._report, manner.courteous))
        assert draft
        tasks = {task.units for task in self._report.open_tasks}
        trains = [train for train in self._trains if train.units in tasks and train.since < before]
        for pair in followers(draft.yard, trains) if manner.sharing else ():
            if rng.random() < manner.sharing:
                self._mates.update(dict.fromkeys((train.units for train in pair), pair))
        trains.sort(key=lambda train: train.ready + manner.disorder * rng.random())
        if self._aim and not (
            draft := self._aimed(draft, self._aim, trains, self._slack(draft, trains, allowance, departures))
        ):
            return None
        for i, train in enumerate(trains):
            if self._stop():
                break
            if draft.settled.isdisjoint(train.units):
                if (slack := self._slack(draft, trains[i:], allowance, departures)) < 0:
                    return None
                done = self._together(draft, *self._mates[train.units], 0) if train.units in self._mates else None
                done = done or self._place(draft, train, None, slack)
                draft, allowance = done or draft, allowance - FAULT * (done is None)
        return None if draft.moves > allowance else self._project.with_plan(draft.plan())

    def _slack(self, draft: Draft, trains: list[LooseTrain], allowance: float, departures: int) -> float:
        """The moves to spare if each train and departure takes one, and one of them is lucky."""
        left = [train for train in trains if draft.settled.isdisjoint(train.units)]
        lucky = any(t.units in self._mates or t.units[0] in self._savers or not t.entry.side for t in left)
        lucky = lucky or any(convoy.train not in draft.made for convoy in self._chooser.convoys)
        return allowance - draft.moves - len(left) - max(0, departures - len(draft.made)) + lucky

    def _aimed(self, draft: Draft, aim: Aim, trains: list[LooseTrain], slack: float) -> Draft | None:
        train, mate = (next((t for t in trains if unit in t.units), None) for unit in (aim.unit, aim.mate))
        if train and mate and mate is not train:
            return self._together(draft, train, mate, min(slack, 1))
        if train and not aim.mate:
            return self._place(draft, train, aim.departure, -1 if aim.saves else slack, settles=False)
        return None if aim.saves else draft

    def _together(self, draft: Draft, first: LooseTrain, second: LooseTrain, slack: float) -> Draft | None:
        if draft.settled.isdisjoint(first.units + second.units) and (made := coupled(draft, first, second)):
            return self._place(*made, None, slack, settles=False)
        return None

    def _place(
        self, draft: Draft, train: LooseTrain, departure: str | None, slack: float, *, settles: bool = True
    ) -> Draft | None:
        chooser = self._chooser
        pool = chooser.pool(draft, [train] * (train.units[0] in draft.settled))
        options = pool.options(train, departure)
        if done := self._counted(chooser.leaving(draft, [o for o in options if not o.strands], slack)):
            return done
        if departure or not self._project.departure_of.keys().isdisjoint(train.units):
            return None
        if pool.strands(train.units):
            if not (settles and self._manner.settles):
                return None
            # Some departure goes without, whatever becomes of this train.
            if done := self._counted(chooser.leaving(draft, [o for o in options if o.strands], slack)):
                return done
        return self._counted(chooser.staying(draft, train))

    def _counted(self, draft: Draft | None) -> Draft | None:
        """Each search gets its own limit on the work."""
        self.work, self._effort.spent = self.work + self._effort.spent, 0
        return draft
