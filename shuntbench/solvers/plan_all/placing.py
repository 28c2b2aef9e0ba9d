"""Putting trains without a plan into one, one after another."""

import math
from collections.abc import Collection
from dataclasses import replace
from random import Random
from typing import NamedTuple

from shuntbench.checking.checker import check
from shuntbench.checking.occupancy import LooseTrain
from shuntbench.model.clock import DAY, FOREVER
from shuntbench.model.plan import Units
from shuntbench.model.project import Project
from shuntbench.routing.availability import Availability
from shuntbench.routing.proposals import Stop
from shuntbench.solvers.plan_all.choosing import Chooser, InsertionParams
from shuntbench.solvers.plan_all.convoys import coupled, followers
from shuntbench.solvers.plan_all.savings import Savings
from shuntbench.solvers.plan_all.score import FAULT
from shuntbench.stays.activities import stand_of
from shuntbench.stays.drafts import Draft
from shuntbench.stays.reserving import PLATFORM_TIME, availability_of

_MAKING_WAY = 0.7


class InsertionTarget(NamedTuple):
    """The train of `unit` is placed first: for `departure`, or coupled to the train of `mate`, if these are given.

    If that fails, or does not save a move although it `saves`, the other trains are not even tried.
    """

    unit: str
    departure: str | None = None
    mate: str | None = None
    saves: bool = False


def slot_of(train: LooseTrain) -> tuple[str, int]:
    """What a train shares with its like on other days."""
    return train.track, train.since % DAY


class Placing:
    """Places the open trains among `units`, and leaves it to the caller to check the result."""

    def __init__(
        self,
        project: Project,
        units: frozenset[str],
        savings: Savings,
        params: InsertionParams,
        rng: Random,
        stop: Stop,
        aim: InsertionTarget | None = None,
    ) -> None:
        self._project, self._params, self._rng, self._stop, self._aim = project, params, rng, stop, aim
        self._report = report = check(project)
        self._trains = [train for train in report.loose if not units.isdisjoint(train.units)]
        # A train that runs on is at hand for the unit that it picks up, whether or not it was chosen.
        fixed = project.timetable.fixed_units
        waiting = {name for name, units in project.matching.items() if not all(units)}
        at_hand = [
            t for t in report.loose if units.isdisjoint(t.units) and all(fixed.get(u) in waiting for u in t.units)
        ]
        self._chooser = Chooser(report, self._trains + at_hand, savings, params, rng, stop, aim and aim.departure)
        self._choosers = [self._chooser]
        if params.last_resort:
            harder = replace(
                params, limits=params.last_resort, avoided_tracks=frozenset(), sharing=0, noise=params.noise + 0.5
            )
            self._choosers.append(Chooser(report, self._trains + at_hand, savings, harder, rng, stop, None))
        self._savers = {unit for unit, d in savings.turns if unit in units and d not in report.departed}
        self._mates: dict[Units, tuple[LooseTrain, LooseTrain]] = {}

    @property
    def work(self) -> int:
        return sum(chooser.work for chooser in self._choosers)

    def placed(
        self, allowance: float = math.inf, departures: Collection[str] = (), before: int = FOREVER
    ) -> Project | None:
        """With the trains that come `before` a time. None once it looks as if they will exceed the `allowance`.

        That is in moves, for the trains and these `departures`. A train that finds no place counts as a fault.
        """
        params, rng = self._params, self._rng
        draft = Draft(self._availability())
        tasks = {task.units for task in self._report.open_tasks}
        trains = [train for train in self._trains if train.units in tasks and train.since < before]
        for pair in followers(draft.availability, trains) if params.sharing else ():
            if rng.random() < params.sharing:
                self._mates.update(dict.fromkeys((train.units for train in pair), pair))
        trains.sort(key=lambda train: train.ready + params.disorder * rng.random())
        trains.sort(key=lambda train: slot_of(train) not in params.awkward)
        if self._aim:
            slack = self._slack(draft, trains, allowance, departures)
            if not (aimed := self._aimed(draft, self._aim, trains, max(slack, 0))):
                return None
            draft = aimed
        for i, train in enumerate(trains):
            if self._stop():
                break
            if draft.settled.isdisjoint(train.units):
                if (slack := self._slack(draft, trains[i:], allowance, departures)) < 0:
                    return None
                done = self._with_mate(draft, train) or self._place(draft, train, None, slack)
                done = done or self._settled(draft, train, slack)
                draft, allowance = done or draft, allowance - FAULT * (done is None)
        return None if draft.moves > allowance else self._project.with_plan(draft.plan())

    def _availability(self) -> Availability:
        """A train that has had its service is expected to make way for the next."""
        availability, station = availability_of(self._report, self._params.leave_room), self._project.station
        for train in self._trains:
            if train.entry.shunted and station.services_on(train.track) and self._rng.random() < _MAKING_WAY:
                leaving = stand_of(availability, train, train.ready + PLATFORM_TIME)._replace(open=True, yields=True)
                availability = availability.releasing(train.units).adding((), [leaving])
        return availability

    def _slack(self, draft: Draft, trains: list[LooseTrain], allowance: float, departures: Collection[str]) -> float:
        """The moves to spare if each arrival and departure takes one, and one of them is lucky.

        It is only below zero if even all their luck is not enough.
        """
        left = [t for t in trains if draft.settled.isdisjoint(t.units) and t.entry.side and not t.entry.shunted]
        luck = sum(0.5 * (t.units in self._mates) + (t.units[0] in self._savers) for t in left)
        luck += sum(convoy.train not in draft.made for convoy in self._chooser.convoys)
        slack = allowance - draft.moves - len(left) - sum(name not in draft.made for name in departures)
        return max(slack + min(luck, 1), min(slack + luck, 0))

    def _aimed(self, draft: Draft, aim: InsertionTarget, trains: list[LooseTrain], slack: float) -> Draft | None:
        train, mate = (next((t for t in trains if unit in t.units), None) for unit in (aim.unit, aim.mate))
        if train and mate and mate is not train:
            return self._together(draft, train, mate, min(slack, 1))
        if train and not aim.mate:
            return self._place(draft, train, aim.departure, -1 if aim.saves else slack)
        return None if aim.saves else draft

    def _with_mate(self, draft: Draft, train: LooseTrain) -> Draft | None:
        done = self._together(draft, *self._mates[train.units], 0) if train.units in self._mates else None
        return None if done and self._chooser.spoils_formations(draft, done) else done

    def _together(self, draft: Draft, first: LooseTrain, second: LooseTrain, slack: float) -> Draft | None:
        if draft.settled.isdisjoint(first.units + second.units) and (made := coupled(draft, first, second)):
            return self._chooser.planned(*made, None, slack)
        return None

    def _place(self, draft: Draft, train: LooseTrain, departure: str | None, slack: float) -> Draft | None:
        return next(filter(None, (chooser.planned(draft, train, departure, slack) for chooser in self._choosers)), None)

    def _settled(self, draft: Draft, train: LooseTrain, slack: float) -> Draft | None:
        return self._choosers[-1].settled(draft, train, slack) if self._params.settles else None
