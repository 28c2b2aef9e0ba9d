"""Model 1: how many units of each type run each trip, in any order."""

from collections import Counter
from itertools import product
from math import ceil, floor, prod

import mip

from shuntbench.circulation.compositions import MOST_COMPOSITIONS, every_composition, seats_short
from shuntbench.circulation.hull import Vector, hull_rows
from shuntbench.circulation.program import Program, Sum, UnnamedSolution
from shuntbench.model.circulation.circulation import Goal, Objective
from shuntbench.model.circulation.line import Line, TrainEnd, Trip, UnitType

_MOST_HULL_TYPES = 4
"""With more, a hull has too many facets to be worth finding."""


def _useful(kind: UnitType, trip: Trip) -> int:
    """More units of this type seat nobody else."""
    classes = ((trip.first_class, kind.first_class), (trip.second_class, kind.second_class))
    return max([1, trip.pinned.count(kind.name), *(ceil(wanted / seats) for wanted, seats in classes if seats)])


class CountingProgram(Program):
    """With `hull`, each trip also gets the facets of the hull of its whole-number solutions.

    `shunts` has the binaries for coupling and for uncoupling before a trip, if they are `counted` or minimised.
    """

    def __init__(self, line: Line, goal: Goal, *, hull: bool = True, counted: bool = False) -> None:
        super().__init__(line, goal)
        self.numbers: dict[Trip, dict[str, mip.Var]] = {}
        self.shunts: dict[Trip, list[mip.Var]] = {}
        self._staying: dict[Trip, dict[str, mip.Var]] = {}
        self._may_be_short = goal.objective is Objective.SHORTAGE
        # Without a limit on length, no trip needs to carry more than all trips together can use.
        self._most_useful = {kind.name: sum(_useful(kind, trip) for trip in line.running) for kind in line.unit_types}
        for trip in line.running:
            self._add_trip(trip)
            if hull and not trip.pinned and len(line.types) <= _MOST_HULL_TYPES and (points := self._points(trip)):
                for bound, *factors in hull_rows(points, open_ended=line.longest(trip) is None):
                    self.row(list(zip(factors, self.numbers[trip].values(), strict=True)), ">", -bound)
        for first, second in line.successor.items():
            self._add_call(first, second, counted or goal.objective is Objective.SHUNTING)
        self.complete()

    def _most(self, trip: Trip, kind: UnitType) -> int:
        longest = self.line.longest(trip)
        return longest // kind.carriages if longest else self._most_useful[kind.name]

    def _add_trip(self, trip: Trip) -> None:
        line, add = self.line, self.model.add_var
        self.numbers[trip] = numbers = {
            kind.name: add(ub=self._most(trip, kind), var_type=mip.INTEGER) for kind in line.unit_types
        }
        self.units[trip] = self.taken[trip] = self.left[trip] = {name: [(1, x)] for name, x in numbers.items()}
        self.row([(1, x) for x in numbers.values()], ">", 1)
        if longest := line.longest(trip):
            self.row([(line.types[name].carriages, x) for name, x in numbers.items()], "<", longest)
        for name in numbers if trip.pinned else ():
            self.row([(1, numbers[name])], "=", trip.pinned.count(name))
        for travel_class in ("first_class", "second_class"):
            seats: Sum = [(getattr(line.types[name], travel_class), x) for name, x in numbers.items()]
            if self._may_be_short:
                seats.append((1, add()))
                self.measures[Objective.SHORTAGE].append(seats[-1])
            if self._may_be_short or not trip.pinned:
                self.row(seats, ">", getattr(trip, travel_class))
        if len(families := dict.fromkeys(kind.family for kind in line.unit_types)) > 1:
            chosen = {family: add(var_type=mip.BINARY) for family in families}
            self.row([(1, flag) for flag in chosen.values()], "=", 1)
            for kind in line.unit_types:
                self.row([(1, numbers[kind.name]), (-self._most(trip, kind), chosen[kind.family])], "<", 0)

    def _points(self, trip: Trip) -> tuple[Vector, ...]:
        """The numbers of units that can run a trip; nothing if there are too many to list."""
        line = self.line
        if longest := line.longest(trip):
            mixes = every_composition(line.unit_types, longest, ordered=False) or ()
        elif prod(sizes := [_useful(kind, trip) + 1 for kind in line.unit_types]) <= MOST_COMPOSITIONS:
            counts = (Counter(dict(zip(line.types, numbers, strict=True))) for numbers in product(*map(range, sizes)))
            mixes = tuple(tuple(mix.elements()) for mix in counts if mix.total())
        else:
            return ()
        fitting = (mix for mix in mixes if self._may_be_short or not seats_short(line, trip, mix))
        return tuple(tuple(map(mix.count, line.types)) for mix in fitting)

    def _add_call(self, first: Trip, second: Trip, counted: bool) -> None:
        """Units that stay on the train neither pass through the stock nor wait to be used again."""
        line, rule = self.line, self.line.rule_between(first, second)
        self._staying[second] = staying = {name: self.model.add_var(var_type=mip.INTEGER) for name in line.types}
        for trip, moved, end in ((second, self.taken, rule.couple), (first, self.left, rule.uncouple)):
            moved[trip] = {name: [(1, x), (-1, staying[name])] for name, x in self.numbers[trip].items()}
            for terms in moved[trip].values():
                self.row(terms, "=" if end is TrainEnd.NO else ">", 0)
            if end is TrainEnd.NO:
                moved[trip] = {name: [] for name in line.types}
            elif counted:
                flag = self.model.add_var(var_type=mip.BINARY)
                self.shunts.setdefault(second, []).append(flag)
                self.measures[Objective.SHUNTING].append((1, flag))
                for kind in line.unit_types:
                    self.row([*moved[trip][kind.name], (-self._most(trip, kind), flag)], "<", 0)

    def draft(self) -> UnnamedSolution:
        def counts(variables: dict[str, mip.Var]) -> Counter[str]:
            return Counter({name: round(variable.x) for name, variable in variables.items()})

        compositions = {trip: tuple(counts(numbers).elements()) for trip, numbers in self.numbers.items()}
        return UnnamedSolution(compositions, {trip: counts(staying) for trip, staying in self._staying.items()})

    def narrow(self, also: UnnamedSolution | None) -> None:
        ranges = [
            (x, [x.x, *([also.compositions[trip].count(name)] if also else [])])
            for trip, numbers in self.numbers.items()
            for name, x in numbers.items()
        ]
        for x, values in ranges:
            x.lb, x.ub = floor(min(values) + 1e-6), ceil(max(values) - 1e-6)
