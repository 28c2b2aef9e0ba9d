"""Finding a departure for one train, with the fewest moves first and some chance."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from random import Random

from shuntbench.checking.checker import Report
from shuntbench.checking.occupancy import LooseTrain
from shuntbench.model.clock import DAY
from shuntbench.model.plan import Units
from shuntbench.model.trains import Departure
from shuntbench.routing.network import reach_for
from shuntbench.routing.proposals import Stop
from shuntbench.solvers.plan_all.convoys import Convoy, ConvoyAssembly, ConvoyPool, convoys
from shuntbench.solvers.plan_all.formations import Formations
from shuntbench.solvers.plan_all.savings import Savings
from shuntbench.stays.assembly import Assembly
from shuntbench.stays.composer import Composer
from shuntbench.stays.drafts import Draft
from shuntbench.stays.effort import Effort, Limits
from shuntbench.stays.matching import MatchOption, UnmatchedPool
from shuntbench.stays.reserving import availability_of

_REGROUPING = 0.3
"""The moves that a split or a coupling is expected to add."""
_COUPLING_LATER = 0.8
"""The same for one that is left to other trains, which may find it much harder."""
_LINGERING = 2.5
"""The same for standing more than a day, which fills a siding and may leave an earlier departure without its unit."""
_DEEPEST = 4
"""So often may what is left of one train take a part of the next."""


@dataclass(frozen=True)
class InsertionParams:
    """How trains are placed. `noise` blurs the moves to expect of each departure, of which `tries` are tried.

    The trains go in the order of their times, blurred by `disorder` seconds. `sharing` is the chance that two trains
    share a move if they can. If it `settles`, a train is placed even where that leaves a departure without units.
    Trains that need no service are not parked on the `avoided_tracks`, but as a `last_resort`. The `awkward`
    ones, known by their track and time of day, go before all others.
    """

    limits: Limits
    last_resort: Limits | None = None
    tries: int = 3
    noise: float = 0
    disorder: float = 0
    leave_room: bool = True
    sharing: float = 0
    settles: bool = False
    avoided_tracks: frozenset[str] = frozenset()
    awkward: frozenset[tuple[str, int]] = frozenset()


def _is_parked(draft: Draft, train: LooseTrain) -> bool:
    return train.entry.shunted or train.units[0] in draft.settled


class Chooser(Composer):
    """Sees only the `trains` that may be placed. Two departures come as a convoy if one of them is `shared`."""

    def __init__(
        self,
        report: Report,
        trains: list[LooseTrain],
        savings: Savings,
        params: InsertionParams,
        rng: Random,
        stop: Stop,
        shared: str | None,
    ) -> None:
        super().__init__(report, Effort(frozenset(), stop, params.limits, avoids=cache(self._avoided_tracks)))
        self.work = 0
        self._before: UnmatchedPool | None = None
        self._trains, self._turns, self._rng, self._params = trains, savings.turns, rng, params
        self._waiting = [d for d in report.project.timetable.departures if d.train not in report.departed]
        self._formations = Formations(report.project, trains, self._waiting)
        possible = convoys(availability_of(report, params.leave_room), self._waiting) if params.sharing else ()
        self.convoys = [convoy for convoy in possible if rng.random() < params.sharing or convoy.train == shared]

    def _avoided_tracks(self, units: Units) -> frozenset[str]:
        served = any(self._project.timetable.units[unit].needs for unit in units)
        return frozenset() if served else self._params.avoided_tracks

    def planned(self, draft: Draft, train: LooseTrain, departure: str | None, slack: float) -> Draft | None:
        """With the train on its way to this departure or any; or left in the yard, if no departure needs it."""
        self._before = pool = self.pool(draft, [train] * (train.units[0] in draft.settled))
        options = [option for option in pool.options(train, departure) if not option.strands]
        done = self._counted(self._leaving(draft, options, slack))
        if done or departure or pool.strands(train.units):
            return done
        return self._counted(self._staying(draft, train))

    def settled(self, draft: Draft, train: LooseTrain, slack: float) -> Draft | None:
        """With the train out of the way, although some departure then goes without."""
        self._before, pool = None, self.pool(draft)
        if not pool.strands(train.units):
            return None
        done = self._counted(self._leaving(draft, [option for option in pool.options(train) if option.strands], slack))
        return done or self._counted(self._staying(draft, train))

    def spoils_formations(self, before: Draft, after: Draft) -> bool:
        return self._formations.to_couple(after.settled, after.made) > self._formations.to_couple(
            before.settled, before.made
        )

    def _counted(self, draft: Draft | None) -> Draft | None:
        """Each search gets its own limit on the work."""
        self.work, self._effort.spent = self.work + self._effort.spent, 0
        return draft

    def pool(self, draft: Draft, rests: Sequence[LooseTrain] = ()) -> UnmatchedPool:
        trains = [train for train in self._trains if draft.settled.isdisjoint(train.units)]
        departures = [departure for departure in self._waiting if departure.train not in draft.made]
        return ConvoyPool(self._project, [*trains, *rests], departures, self.convoys)

    def _assembly(self, draft: Draft, parts: Sequence[LooseTrain], departure: Departure) -> Assembly:
        if isinstance(departure, Convoy):
            return ConvoyAssembly(draft, parts, departure, self._effort)
        return super()._assembly(draft, parts, departure)

    def _saving(self, draft: Draft, option: MatchOption) -> int:
        """The moves that it could do without, of the usual one for each train that comes and each that goes."""
        part, *others = option.parts
        # A train that is split, or was, has a siding of its own, and the parts must leave all but one of those.
        apart = {p.source.units for p in option.parts if not p.is_whole or _is_parked(draft, p.source)}
        if others or apart or isinstance(option.departure, Convoy):
            return isinstance(option.departure, Convoy) - max(0, len(apart) - 1)
        return 2 - self._turns.get((part.units[0], option.departure.train), 2)

    def _is_in_reach(self, option: MatchOption) -> bool:
        station, track = self._project.station, option.departure.track
        profiles = ((part.source.track, self._project.profile(part.units)) for part in option.parts)
        return all(reach_for(station, profile).cost(origin, track) < math.inf for origin, profile in profiles)

    def _attempts(
        self, draft: Draft, options: Sequence[MatchOption], slack: float
    ) -> Iterator[tuple[MatchOption, int]]:
        """Each with the spare moves to allow it. A search without any fails soonest, and is best if it does not."""

        def cost(option: MatchOption) -> float:
            regroupings = len(option.parts) - 1 + option.splits
            used = draft.settled.union(*(part.source.units for part in option.parts))
            later = self._formations.to_couple(used, (*draft.made, option.departure.train))
            expected = _REGROUPING * regroupings + _COUPLING_LATER * later - self._saving(draft, option)
            expected += _LINGERING * any(option.departure.time - part.source.ready > DAY for part in option.parts)
            return expected + self._params.noise * self._rng.random()

        costed = sorted(
            ((cost(o), o) for o in options if self._is_in_reach(o)), key=lambda pair: (pair[0], -pair[1].departure.time)
        )
        attempts = [
            (expected + spare, option, spare)
            for spare in range(self._effort.limits.spare_moves + 1)
            for expected, option in costed[: max(2, self._params.tries - spare)]
            if spare - self._saving(draft, option) <= slack
        ]
        return ((option, spare) for _, option, spare in sorted(attempts, key=lambda attempt: attempt[0]))

    def _leaving(
        self,
        draft: Draft,
        options: Sequence[MatchOption],
        slack: float,
        depth: int = 0,
        waiting: Sequence[LooseTrain] = (),
    ) -> Draft | None:
        """With one of the options made, if one looks as if it needs at most `slack` moves more than usual."""
        effort = self._effort
        limits = effort.limits
        for option, spare in self._attempts(draft, options, slack):
            if not effort.may_go_on():
                break
            effort.limits = limits._replace(spare_moves=spare)
            found = self.deliver(draft, option, 1, depth, waiting)
            effort.limits = limits
            if found:
                return found[0]
        return None

    def _staying(self, draft: Draft, train: LooseTrain) -> Draft | None:
        """With the train left in the yard for good, unless it is matched."""
        if not self._project.departure_of.keys().isdisjoint(train.units):
            return None
        kept = tuple(unit for unit in train.units if unit not in self._project.plan.kept)
        return next((replace(done, kept=done.kept + kept) for done in self.keep(draft, train, 1)), None)

    def place(self, draft: Draft, rests: list[LooseTrain], depth: int, waiting: Sequence[LooseTrain]) -> Draft | None:
        """What is left of a split train only stays in the yard if no departure needs it."""
        for i, rest in enumerate(rests):
            later = [*rests[i + 1 :], *waiting]
            busy, pool = {part.units for part in later}, self.pool(draft, [rest, *later])
            # Split so late that it misses the departure which counted on it.
            if self._before and pool.lacks_more_than(self._before, rest.units):
                return None
            options = [
                option
                for option in pool.options(rest)
                if not (option.strands or (option.splits and depth >= _DEEPEST))
                and busy.isdisjoint(part.source.units for part in option.parts)
            ]
            done = self._leaving(draft, options, self._effort.limits.spare_moves, depth, later)
            if not done and not pool.strands(rest.units):
                done = self._staying(draft, rest)
            if not done:
                return None
            draft = done
        return draft
