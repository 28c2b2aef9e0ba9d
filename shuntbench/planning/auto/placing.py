"""Putting trains without a plan into one, with the stays search and some chance."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from random import Random

from shuntbench.checking.checker import Report, check
from shuntbench.checking.occupancy import LooseTrain
from shuntbench.model.clock import FOREVER
from shuntbench.model.plan import Units
from shuntbench.model.project import Project
from shuntbench.model.timetable import Departure
from shuntbench.planning.auto.convoys import Convoy, ConvoyAssembly, ConvoyPool, convoys, coupled, followers
from shuntbench.planning.auto.savings import Savings, Turn
from shuntbench.search.assembly import Assembly
from shuntbench.search.composer import Composer
from shuntbench.search.drafts import Draft
from shuntbench.search.effort import Effort, Limits
from shuntbench.search.matching import Option, Pool
from shuntbench.search.proposals import Stop
from shuntbench.search.reserving import yard_of

_REGROUPING = 0.4
"""The moves that a split or a coupling is expected to add."""


@dataclass(frozen=True)
class Manner:
    """How trains are placed. `noise` blurs the moves to expect of each departure, of which `tries` are tried.

    The trains go in the order of their times, blurred by `disorder` seconds, but for the `turns`, which go first.
    `sharing` is the chance that two trains share a move if they can. Trains that need no service are not parked on
    the `shunned` tracks.
    """

    limits: Limits
    tries: int = 3
    noise: float = 0
    disorder: float = 0
    courteous: bool = True
    sharing: float = 0
    settles: bool = True
    turns: tuple[Turn, ...] = ()
    shunned: frozenset[str] = frozenset()


class _Chooser(Composer):
    """Sees only the `trains` that may be placed, and prefers the departures that save moves."""

    def __init__(
        self, report: Report, effort: Effort, trains: list[LooseTrain], savings: Savings, manner: Manner, rng: Random
    ) -> None:
        super().__init__(report, effort)
        self._trains, self._turns, self._rng, self._noise = trains, savings.turns, rng, manner.noise
        self._waiting = [d for d in report.project.timetable.departures if d.train not in report.departed]
        possible = convoys(yard_of(report, manner.courteous), self._waiting) if manner.sharing else ()
        self._convoys = [convoy for convoy in possible if rng.random() < manner.sharing]

    def pool(self, draft: Draft, rests: Sequence[LooseTrain] = ()) -> Pool:
        trains = [train for train in self._trains if draft.settled.isdisjoint(train.units)]
        departures = [departure for departure in self._waiting if departure.train not in draft.made]
        return ConvoyPool(self._project, [*trains, *rests], departures, self._convoys)

    def ranked(self, draft: Draft, options: Sequence[Option]) -> list[Option]:
        def promise(option: Option) -> tuple[bool, float, int]:
            return option.strands, self._excess(option) + self._noise * self._rng.random(), -option.departure.time

        return sorted(options, key=promise)

    def _excess(self, option: Option) -> float:
        """The moves to expect, beyond one for each train that comes or goes."""
        regroupings = len(option.parts) - 1 + option.splits
        if regroupings or isinstance(option.departure, Convoy):
            return _REGROUPING * regroupings - isinstance(option.departure, Convoy)
        return self._turns.get((option.parts[0].units[0], option.departure.train), 2) - 2

    def _assembly(self, draft: Draft, parts: Sequence[LooseTrain], departure: Departure) -> Assembly:
        if isinstance(departure, Convoy):
            return ConvoyAssembly(draft, parts, departure, self._effort)
        return super()._assembly(draft, parts, departure)


class Placing:
    """Places the open trains among `units`, one after another, and leaves it to the caller to check the result."""

    def __init__(
        self, project: Project, units: frozenset[str], savings: Savings, manner: Manner, rng: Random, stop: Stop
    ) -> None:
        self._project, self._manner, self._rng, self._stop = project, manner, rng, stop
        self._report = report = check(project)
        self._trains = [train for train in report.loose if not units.isdisjoint(train.units)]
        self._effort = Effort(frozenset(), stop, manner.limits, shuns=cache(self._shunned))
        self._chooser = _Chooser(report, self._effort, self._trains, savings, manner, rng)
        self.work = 0

    def _shunned(self, units: Units) -> frozenset[str]:
        served = any(self._project.timetable.units[unit].needs for unit in units)
        return frozenset() if served else self._manner.shunned

    def placed(self, allowance: float = FOREVER, fault: float = 0, before: int = FOREVER) -> Project | None:
        """With the trains that come `before` a time. None once it looks as if their moves will exceed the `allowance`.

        A train that finds no place counts as `fault` moves.
        """
        manner, rng, failures = self._manner, self._rng, 0
        draft = Draft(yard_of(self._report, manner.courteous))
        tasks = {task.units for task in self._report.open_tasks}
        trains = [train for train in self._trains if train.units in tasks and train.since < before]
        mates = {}
        for pair in followers(draft.yard, trains) if manner.sharing else ():
            if rng.random() < manner.sharing:
                mates.update(dict.fromkeys((train.units for train in pair), pair))
        for unit, departure in manner.turns:
            if train := next((t for t in trains if unit in t.units and draft.settled.isdisjoint(t.units)), None):
                draft = self._place(draft, train, departure) or draft
        trains.sort(key=lambda train: train.ready + manner.disorder * rng.random())
        for i, train in enumerate(trains):
            if self._stop():
                break
            if draft.settled.isdisjoint(train.units):
                # One train among those that are left may well do with a move less than the usual two.
                left = sum(draft.settled.isdisjoint(other.units) for other in trains[i:])
                if draft.moves + fault * failures + 2 * left - 2 > allowance:
                    return None
                done = self._together(draft, *mates[train.units]) if train.units in mates else None
                done = done or self._place(draft, train, None)
                draft, failures = done or draft, failures + (done is None)
        if draft.moves + fault * failures > allowance:
            return None
        return self._project.with_plan(draft.plan())

    def _together(self, draft: Draft, first: LooseTrain, second: LooseTrain) -> Draft | None:
        if draft.settled.isdisjoint(first.units + second.units) and (made := coupled(draft, first, second)):
            return self._place(*made, None)
        return None

    def _place(self, draft: Draft, train: LooseTrain, departure: str | None) -> Draft | None:
        self._effort.spent = 0
        try:
            return self._best(draft, train, departure)
        finally:
            self.work += self._effort.spent

    def _best(self, draft: Draft, train: LooseTrain, departure: str | None) -> Draft | None:
        chooser, project = self._chooser, self._project
        is_coupled = train.units[0] in draft.settled
        pool = chooser.pool(draft, [train] * is_coupled)
        options = chooser.ranked(draft, pool.options(train, departure))
        harmless = [option for option in options if not option.strands]
        for option in harmless[: self._manner.tries]:
            if self._effort.may_go_on() and (found := chooser.deliver(draft, option, 1)) and not found[0].strands:
                return found[0]
        if departure or not project.departure_of.keys().isdisjoint(train.units):
            return None
        if pool.strands(train.units):
            if is_coupled or not self._manner.settles:
                return None
            # Some departure goes without, whatever becomes of this train.
            for option in options[:2]:
                if found := chooser.deliver(draft, option, 1):
                    return found[0]
        self.work, self._effort.spent = self.work + self._effort.spent, 0
        kept = tuple(unit for unit in train.units if unit not in project.plan.kept)
        return next((replace(d, kept=d.kept + kept) for d in chooser.keep(draft, train, 1)), None)
