"""What the integer programs share: the stocks at the stations, the fleet, and the objectives."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import groupby
from math import gcd
from typing import NamedTuple

import mip

from shuntbench.circulation.compositions import Composition
from shuntbench.model.circulation.circulation import Goal, Objective
from shuntbench.model.circulation.line import Line, Trip
from shuntbench.solvers.cbc import Verdict, add_row, new_model, solve

Sum = list[tuple[float, mip.Var]]
ByType = dict[str, Sum]


class UnnamedSolution(NamedTuple):
    """A solution without names of units. Where order is ignored, `staying` counts those that a trip takes over."""

    compositions: dict[Trip, Composition]
    staying: dict[Trip, Counter[str]]


def times(factor: float, terms: Sum) -> Sum:
    return [(factor * own, variable) for own, variable in terms]


def merged(terms: Iterable[tuple[float, mip.Var]]) -> Sum:
    """Each variable once, so that a row which cancels out is seen to be empty."""
    total: dict[int, tuple[float, mip.Var]] = {}
    for factor, variable in terms:
        total[variable.idx] = (factor + total.get(variable.idx, (0,))[0], variable)
    return [term for term in total.values() if term[0]]


def value_of(terms: Sum) -> float:
    return float(sum(factor * variable.x for factor, variable in terms))


def solution_of(chosen: dict[Trip, dict[Composition, mip.Var]]) -> UnnamedSolution:
    """Of a solved program that has a flag for each composition of each trip."""
    return UnnamedSolution({trip: max(flags, key=lambda node: flags[node].x) for trip, flags in chosen.items()}, {})


class Program(ABC):
    """A subclass says by trip and type which `units` run, which are `taken` from the stock and which are `left`."""

    def __init__(self, line: Line, goal: Goal) -> None:
        self.line, self.goal, self.model = line, goal, new_model()
        self.units: dict[Trip, ByType] = {}
        self.taken: dict[Trip, ByType] = {}
        self.left: dict[Trip, ByType] = {}
        self.fleet: dict[str, mip.Var] = {}
        self.measures: dict[Objective, Sum] = {objective: [] for objective in Objective}
        self._is_impossible = False

    @abstractmethod
    def draft(self) -> UnnamedSolution:
        """The solution that has just been found."""

    @abstractmethod
    def narrow(self, also: UnnamedSolution | None) -> None:
        """After solving the relaxation: allow only what is near its solution, and `also` this."""

    def row(self, terms: Sum, sense: str, bound: float) -> None:
        try:
            add_row(self.model, merged(terms), sense, bound)
        except ValueError:
            self._is_impossible = True

    def solve(self, seconds: float, *, relax: bool = False, nodes: int = mip.INT_MAX) -> Verdict:
        return Verdict.INFEASIBLE if self._is_impossible else solve(self.model, seconds, relax=relax, nodes=nodes)

    def minimise(self, terms: Sum) -> None:
        # python-mip only replaces the objective by one that has terms.
        terms = merged(terms) or [(1, self._nothing)]
        self.model.objective = mip.minimize(mip.xsum(factor * variable for factor, variable in terms))

    @property
    def objective(self) -> Sum:
        return self.measures[self.goal.objective]

    @property
    def step(self) -> float:
        """Every value of the objective is a multiple of this."""
        return (gcd(*(round(1000 * factor) for factor, _ in self.objective)) or 1000) / 1000

    def complete(self) -> None:
        """Call once the trips have their variables."""
        line, measures = self.line, self.measures
        self._nothing = self.model.add_var(ub=0)
        for trip, units in self.units.items():
            for name, terms in units.items():
                measures[Objective.UNIT_KM] += times(line.km(trip), terms)
                measures[Objective.CARRIAGE_KM] += times(line.km(trip) * line.types[name].carriages, terms)
        for kind in line.unit_types:
            most = mip.INF if kind.available is None else kind.available
            self.fleet[kind.name] = total = self.model.add_var(ub=most, var_type=mip.INTEGER)
            self.row([(-1, total), *((1, self._stock(station, kind.name)) for station in line.stations)], "=", 0)
            measures[Objective.CARRIAGES].append((kind.carriages, total))
            measures[Objective.COST].append((kind.price, total))
        if self.goal.fleet_limit:
            self.row(measures[Objective.CARRIAGES], "<", self.goal.fleet_limit)
        self.minimise(self.objective)

    def _stock(self, station: str, name: str) -> mip.Var:
        """The units of a type that spend the night here, of which there must be enough all day."""
        line, night = self.line, self.model.add_var(var_type=mip.INTEGER)
        events: dict[tuple[int, bool], Sum] = defaultdict(list)
        for trip in line.running:
            if trip.origin == station and (taken := self.taken[trip][name]):
                events[trip.departure, True] += times(-1, taken)
            if trip.destination == station and (left := self.left[trip][name]):
                events[trip.arrival + line.terms.reuse_time, False] += left
        level: Sum = [(1, night)]
        if line.terms.cyclic:
            self.row([term for terms in events.values() for term in terms], "=", 0)
            # A unit that is still on its way when the next day begins counts for the night, but cannot leave yet.
            for (ready, leaves), terms in list(events.items()):
                if not leaves and ready - line.period > line.running[0].departure:
                    level += times(-1, terms)
                    events[ready - line.period, False] = events[ready - line.period, False] + terms
        # The stock is lowest after a run of departures, so only those moments need a row.
        for leaves, moments in groupby(sorted(events), key=lambda moment: moment[1]):
            level += [term for moment in moments for term in events[moment]]
            if leaves:
                rest = self.model.add_var()
                self.row([*level, (-1, rest)], "=", 0)
                level = [(1, rest)]
        return night
