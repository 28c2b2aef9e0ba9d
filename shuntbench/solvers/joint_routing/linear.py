"""Sums of a model's variables, and events whose time and side those variables choose."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import mip

from shuntbench.model.clock import FOREVER
from shuntbench.model.station import Side
from shuntbench.solvers import cbc


@dataclass(frozen=True)
class Sum:
    constant: float = 0
    terms: tuple[tuple[float, mip.Var], ...] = ()

    @classmethod
    def of(cls, variables: Iterable[mip.Var]) -> Sum:
        return cls(0, tuple((1, variable) for variable in variables))

    def __add__(self, other: Sum) -> Sum:
        return Sum(self.constant + other.constant, self.terms + other.terms)

    def __mul__(self, factor: float) -> Sum:
        return Sum(self.constant * factor, tuple((f * factor, v) for f, v in self.terms)) if factor else NONE

    def __sub__(self, other: Sum) -> Sum:
        return self + other * -1

    def __bool__(self) -> bool:
        return bool(self.constant or self.merged())

    def merged(self) -> list[tuple[float, mip.Var]]:
        merged: dict[int, tuple[float, mip.Var]] = {}
        for factor, variable in self.terms:
            merged[variable.idx] = factor + merged.get(variable.idx, (0,))[0], variable
        return [term for term in merged.values() if term[0]]


NONE, ONE = Sum(), Sum(1)


def at_most(model: mip.Model, total: Sum, bound: float) -> None:
    """A row that no variable can change, or that cannot be broken, is left out."""
    terms = total.merged()
    if terms and total.constant + sum(factor for factor, _ in terms if factor > 0) > bound:
        cbc.add_row(model, terms, "<", bound - total.constant)


class Moment:
    """Something that happens at most once. `options` say for each time and side whether it does so then."""

    def __init__(self, model: mip.Model, options: Iterable[tuple[int, Side | None, Sum]], whether: Sum) -> None:
        self._model, self.whether = model, whether
        self.options: dict[Side | None, dict[int, Sum]] = defaultdict(dict)
        for time, side, chosen in options:
            self.options[side][time] = self.options[side].get(time, NONE) + chosen
        self.times = sorted({time for row in self.options.values() for time in row})
        self._running: dict[Side | None, tuple[list[int], list[Sum]]] = {}

    def by(self, time: int) -> Sum:
        """Whether it has happened by then."""
        if self.times and time >= self.times[-1]:
            return self.whether
        return sum((self.on_side_by(side, time) for side in self.options), NONE)

    def on_side_after(self, side: Side, time: int) -> Sum:
        return self.on_side_by(side, FOREVER) - self.on_side_by(side, time)

    def on_side_by(self, side: Side | None, time: int) -> Sum:
        if side not in self.options or time < self.times[0]:
            return NONE
        if side not in self._running:
            # A variable for each running total keeps the rows short.
            times, totals = sorted(self.options[side]), [NONE]
            for moment in times:
                total = totals[-1] + self.options[side][moment]
                if len(total.terms) > 1:
                    variable = self._model.add_var(ub=1)
                    cbc.add_row(self._model, [*total.merged(), (-1, variable)], "=", -total.constant)
                    total = Sum.of([variable])
                totals.append(total)
            self._running[side] = times, totals
        times, totals = self._running[side]
        return totals[bisect_right(times, time)]
