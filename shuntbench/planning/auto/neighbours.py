"""Choosing a few related trains to take out of a plan."""

from collections import defaultdict
from dataclasses import dataclass, field
from enum import Enum, auto
from random import Random
from typing import NamedTuple

from shuntbench.checking.checker import check
from shuntbench.checking.findings import OpenTask
from shuntbench.checking.occupancy import Stand
from shuntbench.model.clock import FOREVER
from shuntbench.model.plan import Coupling, Move, Split, Units
from shuntbench.model.project import Project
from shuntbench.planning.auto.savings import Savings, Turn
from shuntbench.planning.auto.score import unwished_stands
from shuntbench.planning.auto.ties import ties_of

_MOST_TRAINS = 4
"""Of a larger group only some trains are taken out."""
_HOUR = 3600


class Why(Enum):
    TROUBLE = auto()
    SHARE = auto()
    TURN = auto()
    SPARE = auto()


class Choice(NamedTuple):
    why: Why
    units: Units
    turns: tuple[Turn, ...] = ()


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
    """Draws from one plan. Only `free` units are taken, and those tied to them."""

    def __init__(self, project: Project, free: frozenset[str], savings: Savings) -> None:
        self._project, report = project, check(project)
        troubled = [task.units for task in report.open_tasks] + [stand.units for stand in unwished_stands(report)]
        planned = {unit for activity in project.plan.activities for unit in activity.units} | {
            match.unit for match in project.plan.matches
        }
        troubled += [(unit,) for conflict in report.train_conflicts for unit in conflict.units if unit in planned]
        pinned = set(project.plan.pinned)
        waiting = {unit for task in report.open_tasks for unit in task.units}
        ties = ties_of(project, [*filter(None, troubled), *(train.units for train in report.loose)])
        self._groups = [
            self._group(units)
            for units in ties
            if not free.isdisjoint(units) and not (pinned.issuperset(units) and waiting.isdisjoint(units))
        ]
        self._group_of = {unit: group for group in self._groups for unit in group.units}
        for activity in project.plan.activities:
            if group := self._group_of.get(activity.units[0]):
                group.spare += isinstance(activity, Move)
                group.regroupings += isinstance(activity, Split | Coupling)
        for stand in report.occupancy.all_stands():
            if not stand.calling and (group := self._group_of.get(stand.units[0])):
                group.stands.append(stand)
        self._troubled = [self._group_of[units[0]] for units in troubled if units and units[0] in self._group_of]
        self._lacking = [task for task in report.open_tasks if task.is_departure and self._givers(task)]
        self._turns = [
            (unit, departure)
            for (unit, departure), moves in savings.turns.items()
            if unit in self._group_of
            and departure in project.matching
            and (project.departure_of.get(unit) != departure or self._moves(unit) > moves)
        ]
        places = project.matching
        pairs = [
            *savings.arrivals,
            *(places[a] + places[b] for a, b in savings.departures if a in places and b in places),
        ]
        self._pairs = [
            units
            for pair in pairs
            if (units := tuple(unit for unit in pair if unit in self._group_of))
            and not any(set(units) <= set(move.units) for move in project.plan.moves)
        ]

    def __bool__(self) -> bool:
        return bool(self._groups)

    def _moves(self, unit: str) -> int:
        return sum(unit in move.units for move in self._project.plan.moves)

    def _group(self, units: Units) -> _Group:
        project, timetable = self._project, self._project.timetable
        own = [unit for unit in units if unit not in timetable.fixed_units] or list(units)
        sources = {timetable.source_of[unit].train: timetable.time_of(timetable.source_of[unit]) for unit in own}
        departures = {departure.train: departure.time for departure in project.departures_of(own)}
        services = {need.service for unit in own for need in timetable.units[unit].needs}
        times = [*sources.values(), *departures.values()]
        return _Group(units, set(project.composition(own)), times, services, spare=-len(times))

    def draw(self, rng: Random) -> Choice:
        """Trains that are in trouble, could share a move, could turn at once or have moves to spare; and a few more."""
        turns: tuple[Turn, ...] = ()
        troubles = len(self._troubled) + len(self._lacking)
        if troubles and rng.random() < 0.6:
            why, units = (
                Why.TROUBLE,
                self._troubled[i].units if (i := rng.randrange(troubles)) < len(self._troubled) else (),
            )
            if not units:
                task = self._lacking[i - len(self._troubled)]
                units = self._for_departure(rng, task)
                turns = ((units[0], task.train),) * (rng.random() < 0.8)
        elif self._pairs and rng.random() < 0.35:
            why, units = Why.SHARE, rng.choice(self._pairs)
        elif self._turns and rng.random() < 0.2:
            turns = (rng.choice(self._turns),)
            why, units = Why.TURN, (turns[0][0], *filter(None, self._project.matching[turns[0][1]]))
        else:
            weights = [1 + 4 * max(group.spare, 0) + group.regroupings for group in self._groups]
            why, units = Why.SPARE, rng.choices(self._groups, weights)[0].units
        chosen = list(dict.fromkeys(self._group_of[unit] for unit in units if unit in self._group_of))
        for _ in range(rng.randint(int(why is Why.SPARE), 2 + (why is Why.TROUBLE))):
            if other := self._related(rng, rng.choice([chosen[0], *chosen]), chosen):
                chosen.append(other)
        meant = [unit for unit in units if unit in self._group_of] if why is not Why.SPARE else []
        return Choice(why, (*meant, *(unit for group in chosen for unit in self._some(rng, group))), turns)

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
        """For each place a unit, best one that leaves later or never; and a spare one to take over its departure."""
        project, units = self._project, []
        for subtype in task.composition:
            if givers := [unit for unit in self._givers(task, subtype) if unit not in units]:
                later = [all(d.time > task.time for d in project.departures_of([unit])) for unit in givers]
                units += rng.choices(givers, [1 + 3 * is_later for is_later in later])
        spare = [unit for unit in self._group_of if unit not in project.departure_of and unit not in units]
        for unit in [unit for unit in units if unit in project.departure_of]:
            alike = [other for other in spare if project.composition([other]) == project.composition([unit])]
            units += rng.sample(alike, min(1, len(alike)))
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
        others = [other for other in self._groups if other not in chosen]
        kind = rng.choices(("subtype", "track", "service", "time"), (4, 2, 2 * bool(group.services), 1))[0]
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
        return rng.choices(others, weights)[0] if others else None


def _gap(one: _Group, other: _Group) -> int:
    return min((abs(a - b) for a in one.times for b in other.times), default=FOREVER)


def _sharing(one: _Group, other: _Group) -> float:
    return sum(
        a.track == b.track and a.start < b.end + _HOUR and b.start < a.end + _HOUR
        for a in one.stands
        for b in other.stands
    )
