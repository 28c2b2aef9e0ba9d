"""Choosing a few related trains to take out of a plan."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from random import Random
from typing import NamedTuple

from shuntbench.checking.checker import check
from shuntbench.checking.findings import Conflict, OpenTask
from shuntbench.checking.occupancy import Stand
from shuntbench.model.clock import FOREVER
from shuntbench.model.plan import Coupling, Move, Split, Units
from shuntbench.model.project import Project
from shuntbench.model.trains import Arrival
from shuntbench.solvers.plan_all.placing import InsertionTarget
from shuntbench.solvers.plan_all.savings import Savings
from shuntbench.solvers.plan_all.score import unwished_stands
from shuntbench.solvers.plan_all.search_scope import SearchScope
from shuntbench.solvers.plan_all.ties import put_away_at, ties_of

_MOST_TRAINS = 4
"""Of a larger group only some trains are taken out."""
_HOUR = 3600
_SHIFT = 8 * _HOUR


class RemovalReason(Enum):
    TROUBLE = auto()
    SHARE = auto()
    TURN = auto()
    SPARE = auto()


_MORE = {
    RemovalReason.TROUBLE: (1, 1, 2, 2, 3),
    RemovalReason.SHARE: (0, 0, 1, 1, 2),
    RemovalReason.TURN: (0, 0, 1),
    RemovalReason.SPARE: (0, 1, 1, 2, 2),
}
"""How many related groups may be taken out as well."""
_PROBING = {RemovalReason.TROUBLE: 0.65, RemovalReason.SHARE: 0, RemovalReason.TURN: 0, RemovalReason.SPARE: 0.4}
_MOST_BLOCKERS = 3
_PERSEVERANCE = {RemovalReason.SHARE: 2, RemovalReason.TURN: 1.5, RemovalReason.SPARE: 5}
"""After so many tries a chance is drawn a quarter as often."""
_STUBBORN = 20
"""After so many tries a trouble is drawn half as often as a new one."""


class Neighbourhood(NamedTuple):
    """`key` tells whether it has been tried before, with whichever other trains.

    A repair has a `retry_weight` of up to 1. Of the `units` that are also in `tails`, only the way out is planned anew.
    If it `probes`, the trains in their way are still to be found.
    """

    why: RemovalReason
    key: object
    units: Units
    aim: InsertionTarget | None = None
    retry_weight: float = 0
    tails: Units = ()
    probes: bool = False


@dataclass(eq=False)
class _Group:
    """`spare` are its moves beyond one for each of its arrivals and departures. It comes or goes at the `times`."""

    units: Units
    subtypes: set[str]
    times: list[int]
    services: set[str] = field(default_factory=set)
    stands: list[Stand] = field(default_factory=list)
    spare: int = 0
    regroupings: int = 0


class Neighbours:
    """Draws from one plan. Only free units are taken, and those tied to them."""

    def __init__(self, project: Project, scope: SearchScope) -> None:
        self._project, self._doubtful, report = project, scope.doubtful, check(project)
        troubled = [task.units for task in report.open_tasks] + [stand.units for stand in unwished_stands(report)]
        planned = {unit for activity in project.plan.activities for unit in activity.units} | {
            match.unit for match in project.plan.matches
        }
        troubled += [(unit,) for conflict in report.objections for unit in conflict.units if unit in planned]
        waiting, pinned = {unit for task in report.open_tasks for unit in task.units}, set(project.plan.pinned)
        held = set(scope.held.activities)

        def can_change(units: Units) -> bool:
            settled = pinned.issuperset(units) and waiting.isdisjoint(units)
            return not (scope.free.isdisjoint(units) or (settled and held.issuperset(project.plan.of_units(units))))

        ties = ties_of(project, [*filter(None, troubled), *(train.units for train in report.loose)])
        self._groups = [self._group(units) for units in ties if can_change(units)]
        self._group_of = {unit: group for group in self._groups for unit in group.units}
        for activity in project.plan.activities:
            if group := self._group_of.get(activity.units[0]):
                group.spare += isinstance(activity, Move)
                group.regroupings += isinstance(activity, Split | Coupling)
        for stand in report.occupancy.all_stands():
            if not stand.calling and (group := self._group_of.get(stand.units[0])):
                group.stands.append(stand)
        self._troubled = [units for units in troubled if units and units[0] in self._group_of]
        self._lacking = [task for task in report.open_tasks if task.is_departure and self._givers(task)]
        self._chances = list(self._find_chances(scope.savings))

    @property
    def has_troubles(self) -> bool:
        return bool(self._troubled or self._lacking)

    def _group(self, units: Units) -> _Group:
        project, timetable = self._project, self._project.timetable
        own = [unit for unit in units if unit not in timetable.fixed_units] or list(units)
        sources = {timetable.source_of[unit].train: timetable.source_of[unit] for unit in own}.values()
        departures = {departure.train: departure for departure in project.departures_of(own)}.values()
        services = {need.service for unit in own for need in timetable.units[unit].needs}
        times = [*map(timetable.time_of, sources), *(departure.time for departure in departures)]
        usual = sum(isinstance(source, Arrival) for source in sources) + sum(d.leaves for d in departures)
        return _Group(units, set(project.composition(own)), times, services, spare=-usual)

    def draw(self, rng: Random, tried: Counter[object]) -> Neighbourhood | None:
        """Trains that are in trouble, could share a move, could turn at once or have moves to spare; and a few more."""
        troubles: list[Units | OpenTask] = [*self._troubled, *self._lacking]
        weights = [self._retry_weight(trouble, tried) for trouble in troubles]
        if troubles and rng.random() < 0.95 * max(weights) ** 0.5:
            # A departure that lacks units mostly does so because some train has no plan.
            weights = [w * (0.3 if isinstance(t, OpenTask) else 1) for w, t in zip(weights, troubles, strict=True)]
            choice = self._repair(rng, rng.choices(troubles, weights)[0], tried)
        elif self._chances:
            weights = [worth / (1 + tried[c.key] / _PERSEVERANCE[c.why]) ** 2 for c, worth in self._chances]
            choice = rng.choices(self._chances, weights)[0][0]
        else:
            return None
        chosen = list(dict.fromkeys(self._group_of[unit] for unit in choice.units if unit in self._group_of))
        own = [] if choice.why is RemovalReason.TROUBLE and choice.aim and choice.aim.departure else chosen[:]
        probes = rng.random() < (
            _PROBING[choice.why] if choice.why is not RemovalReason.SPARE or chosen[0].spare > 0 else 0
        )
        for _ in range(0 if probes else rng.choice(_MORE[choice.why])):
            if other := self._related(rng, rng.choice([chosen[0], *chosen]), chosen):
                chosen.append(other)
        meant = (
            [unit for unit in choice.units if unit in self._group_of] if choice.why is not RemovalReason.SPARE else []
        )
        units = (*meant, *(unit for group in chosen for unit in self._some(rng, group)))
        # Planning only the way out anew is quicker, and does not risk a service or a way in that was hard to find.
        partly = [g for g in chosen if g not in own and rng.random() < (0.75 if g.services else 0.4)]
        tails = tuple(unit for unit in units if self._group_of[unit] in partly)
        return choice._replace(units=units, tails=tails, probes=probes)

    def including(self, rng: Random, choice: Neighbourhood, clashes: Sequence[Conflict]) -> Neighbourhood:
        """With a few of the other trains in these clashes, and aimed so that its own go first."""
        since: dict[_Group, int] = {}
        for clash in clashes:
            for unit in clash.units:
                if unit in self._group_of and unit not in choice.units:
                    since.setdefault(self._group_of[unit], clash.end)
        units, tails = choice.units, choice.tails
        for group in rng.sample(list(since), min(len(since), _MOST_BLOCKERS)):
            more = tuple(unit for unit in group.units if unit not in units)
            late = all(put_away_at(self._project.plan, unit) < since[group] for unit in more)
            units, tails = units + more, tails + more * (late and rng.random() < 0.7)
        return choice._replace(units=units, tails=tails, aim=choice.aim or InsertionTarget(choice.units[0]))

    def _retry_weight(self, trouble: Units | OpenTask, tried: Counter[object]) -> float:
        name = trouble.train if isinstance(trouble, OpenTask) else self._project.timetable.source_of[trouble[0]].train
        tries = tried[_key(trouble)]
        return 1 / (2 + tries) ** 2 if name in self._doubtful else 1 / (1 + tries / _STUBBORN)

    def _repair(self, rng: Random, trouble: Units | OpenTask, tried: Counter[object]) -> Neighbourhood:
        if isinstance(trouble, OpenTask):
            units = self._for_departure(rng, trouble)
            aim = InsertionTarget(units[0], trouble.train)
        else:
            units, aim = trouble, InsertionTarget(trouble[0])
        return Neighbourhood(RemovalReason.TROUBLE, _key(trouble), units, aim, self._retry_weight(trouble, tried))

    def _find_chances(self, savings: Savings) -> Iterator[tuple[Neighbourhood, float]]:
        """Each with how much it is worth trying."""
        project, mine = self._project, self._group_of.keys()
        moves = {unit: [move for move in project.plan.moves if unit in move.units] for unit in mine}
        for group in self._groups:
            worth = 0.15 + 2 * max(group.spare, 0) + 0.1 * group.regroupings
            yield Neighbourhood(RemovalReason.SPARE, (group.units[0], group.spare), group.units), worth
        for (unit, name), least in savings.turns.items():
            if unit in mine and name in project.matching and len(moves[unit]) > least:
                units = unit, *filter(None, project.matching[name])
                if mine >= set(units) and all(len(moves[other]) > least for other in units):
                    yield (
                        Neighbourhood(RemovalReason.TURN, (unit, name), units, InsertionTarget(unit, name, saves=True)),
                        0.5 * (2 - least),
                    )
        for first, second in savings.arrivals:
            if first in mine and second in mine and not any(second in move.units for move in moves[first][:1]):
                yield (
                    Neighbourhood(
                        RemovalReason.SHARE,
                        (first, second),
                        (first, second),
                        InsertionTarget(first, None, second, saves=True),
                    ),
                    1,
                )
        for first, second in savings.departures:
            units = tuple(unit or "" for name in (first, second) for unit in project.matching.get(name, (None,)))
            if mine >= set(units) and not any(units[-1] in move.units for move in moves[units[0]][-1:]):
                yield (
                    Neighbourhood(
                        RemovalReason.SHARE, (first, second), units, InsertionTarget(units[0], first, saves=True)
                    ),
                    1,
                )

    def _givers(self, task: OpenTask, subtype: str | None = None) -> list[str]:
        """The units that are there in time for a departure."""
        timetable = self._project.timetable
        return [
            unit
            for unit in self._group_of
            if timetable.units[unit].subtype in ((subtype,) if subtype else task.composition)
            and unit not in timetable.fixed_units
            and timetable.time_of(timetable.source_of[unit]) <= task.time
        ]

    def _for_departure(self, rng: Random, task: OpenTask) -> Units:
        """For each place a unit; best a spare one, or else one whose departure a spare one could take over."""
        project, timetable = self._project, self._project.timetable
        units: list[str] = []
        spare = [unit for unit in self._group_of if unit not in project.departure_of]

        def reliefs(unit: str) -> list[str]:
            return [
                other
                for departure in project.departures_of([unit])
                for other in spare
                if other not in units
                and timetable.units[other].subtype == timetable.units[unit].subtype
                and timetable.time_of(timetable.source_of[other]) < departure.time
            ]

        for subtype in task.composition:
            if givers := [unit for unit in self._givers(task, subtype) if unit not in units]:
                units += rng.choices(givers, [2 if unit in spare else 1 if reliefs(unit) else 0.02 for unit in givers])
        for unit in units[:]:
            units += rng.sample(alike := reliefs(unit), min(1, len(alike)))
        return tuple(units)

    def _some(self, rng: Random, group: _Group) -> Units:
        trains = defaultdict(list)
        for unit in group.units:
            trains[self._project.timetable.source_of[unit].train].append(unit)
        if len(trains) <= _MOST_TRAINS or rng.random() < 0.3:
            return group.units
        return tuple(unit for units in rng.sample(list(trains.values()), 2) for unit in units)

    def _related(self, rng: Random, group: _Group, chosen: list[_Group]) -> _Group | None:
        """One that could swap departures with it, shares a track or a service with it, or moves at the same time."""
        troubled = [self._group_of[units[0]] for units in self._troubled]
        others = [
            other for other in self._groups if other not in chosen and (other not in troubled or rng.random() < 0.3)
        ]
        kind = rng.choices(("subtype", "track", "service", "time"), (4, 2, 4 * bool(group.services), 2))[0]
        if kind == "subtype":
            weights = [len(group.subtypes & other.subtypes) ** 2 * (1.0 + max(other.spare, 0)) for other in others]
        elif kind == "track":
            weights = [_sharing(group, other) for other in others]
        elif kind == "service":
            tracks = {t for f in self._project.station.facilities if group.services & set(f.services) for t in f.tracks}
            weights = [
                sum(s.track in tracks and s.end > min(group.times) and s.start < max(group.times) for s in other.stands)
                for other in others
            ]
        else:
            weights = []
        if not any(weights):
            weights = [1 / (1 + _gap(group, other) / _HOUR) ** 3 for other in others]
        # The more trains are taken out, the likelier it is that one finds no place again.
        weights = [
            weight / len(other.times) / (1 + _gap(group, other) / _SHIFT) ** 2
            for weight, other in zip(weights, others, strict=True)
        ]
        return rng.choices(others, weights)[0] if others else None


def _key(trouble: Units | OpenTask) -> object:
    return trouble.train if isinstance(trouble, OpenTask) else trouble[:1]


def _gap(one: _Group, other: _Group) -> int:
    return min((abs(a - b) for a in one.times for b in other.times), default=FOREVER)


def _sharing(one: _Group, other: _Group) -> float:
    return sum(
        a.track == b.track and a.start < b.end + _HOUR and b.start < a.end + _HOUR
        for a in one.stands
        for b in other.stands
    )
