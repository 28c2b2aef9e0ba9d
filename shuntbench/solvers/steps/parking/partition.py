"""Set partitioning by column generation: each track takes one column, and each block is in one or is not parked."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import mip

from shuntbench.jobs.control import Control
from shuntbench.solvers.cbc import Verdict, new_model, solve
from shuntbench.solvers.steps.parking.track import Column, ParkingOption, Track

_NARROW, _WIDE = 24, 60_000
_NEW_COLUMNS = 3
_ROUNDS, _DIVING_ROUNDS = 150, 4
_SMOOTHING = 0.7
_LISTING_STEPS, _LISTED_COLUMNS = 30_000, 6000
_NODES = 200
_TOLERANCE = 1e-3


class Parking(NamedTuple):
    """The chosen columns. No parking costs less than `bound`."""

    columns: tuple[Column, ...]
    cost: float
    bound: float

    @property
    def options(self) -> list[ParkingOption]:
        return [option for column in self.columns for option in column.options]

    @property
    def proved(self) -> bool:
        return self.cost - self.bound <= _TOLERANCE


class _Master:
    """Each row starts with a variable of its own, since CBC crashes on empty rows."""

    def __init__(self, tracks: Iterable[str], blocks: int, unparked: float, kind: str) -> None:
        self.model, self._kind = new_model(), kind
        self.blocks = [self.model.add_constr(self.model.add_var(obj=unparked) == 1) for _ in range(blocks)]
        self.tracks = {name: self.model.add_constr(self.model.add_var() == 1) for name in tracks}
        self.columns: dict[tuple[ParkingOption, ...], tuple[Column, mip.Var]] = {}

    def add(self, column: Column) -> bool:
        if not column.options or column.options in self.columns:
            return False
        rows = [self.tracks[column.options[0].track], *(self.blocks[option.block] for option in column.options)]
        variable = self.model.add_var(obj=column.cost, var_type=self._kind, column=mip.Column(rows, [1] * len(rows)))
        self.columns[column.options] = column, variable
        return True

    def used(self) -> list[tuple[float, Column]]:
        return [(share, column) for column, variable in self.columns.values() if (share := variable.x) > 1e-6]


class Partition:
    def __init__(
        self, tracks: Sequence[Track], blocks: int, unparked: float, control: Control, offer: Callable[[Parking], None]
    ) -> None:
        self._tracks = {track.options[0].track: track for track in tracks if track.options}
        self._blocks, self._unparked, self._control, self._offer = blocks, unparked, control, offer
        self._best = Parking((), blocks * unparked, self._plain_bound())
        self._prices: list[float] = []
        self._least: dict[str, float] = {}
        self._priced_bound = -math.inf

    def _plain_bound(self) -> float:
        """Each block at its best place as if it were alone, so that there is a bound however soon the work stops."""
        least = [self._unparked] * self._blocks
        for track in self._tracks.values():
            for option in track.options:
                least[option.block] = min(least[option.block], track.least_share(option))
        return sum(least)

    def solve(self) -> Parking:
        if not self._tracks:
            return self._best._replace(bound=self._best.cost)
        self._take(self._improved(()))
        if self._control.is_over():
            return self._best
        master = _Master(self._tracks, self._blocks, self._unparked, mip.CONTINUOUS)
        singles = (track.column([option]) for track in self._tracks.values() for option in track.options)
        cheapest = {
            (c.options[0].block, c.options[0].track): c for c in sorted(filter(None, singles), key=lambda c: -c.cost)
        }
        for column in (*self._best.columns, *cheapest.values()):
            master.add(column)
        self._generate(master, ())
        self._offer(self._best)
        if not self._best.proved:
            self._take(self._improved(self._dive(master)))
        if not self._best.proved and self._prices and not self._control.is_over():
            self._close([column for column, _ in master.columns.values()])
        return self._best

    def _cost(self, columns: Sequence[Column]) -> float:
        return (
            sum(column.cost - self._unparked * len(column.options) for column in columns)
            + self._unparked * self._blocks
        )

    def _take(self, columns: Sequence[Column]) -> None:
        if (cost := self._cost(columns)) < self._best.cost - _TOLERANCE:
            self._best = Parking(tuple(columns), cost, self._best.bound)
            self._offer(self._best)

    def _improved(self, columns: Sequence[Column]) -> list[Column]:
        """Move one block at a time to its cheapest place, until none gains or the time is over."""
        taken = dict.fromkeys(self._tracks, Column(0, ())) | {column.options[0].track: column for column in columns}
        options: dict[int, list[ParkingOption]] = {}
        for option in sorted((o for track in self._tracks.values() for o in track.options), key=lambda o: o.start):
            options.setdefault(option.block, []).append(option)
        gained = True
        while gained:
            gained = False
            for block, places in options.items():
                if self._control.is_over():
                    break
                rest, now = dict(taken), self._unparked
                for name, column in taken.items():
                    if len(others := [o for o in column.options if o.block != block]) < len(column.options):
                        rest[name] = self._tracks[name].column(others) or Column(0, ())
                        now = column.cost - rest[name].cost
                joined = (self._tracks[o.track].column((*rest[o.track].options, o)) for o in places)
                extra = [(c.cost - rest[c.options[0].track].cost, c) for c in joined if c]
                if extra and (best := min(extra, key=lambda pair: pair[0]))[0] < now - _TOLERANCE:
                    taken, gained = rest | {best[1].options[0].track: best[1]}, True
        return [column for column in taken.values() if column.options]

    def _generate(self, master: _Master, fixed: Sequence[Column]) -> bool:
        """Add columns until none is worth it. False if the linear program was left unsolved."""
        closed = {column.options[0].track for column in fixed}
        parked = {option.block for column in fixed for option in column.options}
        steady: list[float] = []
        for done in range(_DIVING_ROUNDS if fixed else _ROUNDS):
            if self._control.is_over() or solve(master.model, self._control.left, relax=True) is not Verdict.PROVED:
                return False
            if not fixed:
                self._control.progress("Generating track assignments", 0.4 + 0.3 * done / (done + 15))
            prices = [-math.inf if i in parked else row.pi for i, row in enumerate(master.blocks)]
            rents = {name: row.pi for name, row in master.tracks.items() if name not in closed}
            # The duals of a partition jump about, so their running mean finds the useful columns sooner.
            steady = [_SMOOTHING * a + (1 - _SMOOTHING) * b for a, b in zip(steady or prices, prices, strict=True)]
            attempts = [(prices, _NARROW)] if fixed else [(steady, _NARROW), (prices, _NARROW), (prices, _WIDE)]
            if not any(self._price(master, at, prices, rents, width) for at, width in attempts):
                return True
        if not fixed:
            self._price(master, steady, prices, rents, _WIDE)
        return solve(master.model, self._control.left, relax=True) is Verdict.PROVED

    def _price(
        self, master: _Master, at: list[float], prices: list[float], rents: dict[str, float], width: int
    ) -> bool:
        """Seek columns `at` some prices, and add those that pay at the true ones. It also gives a bound."""
        added, least = False, {}
        for name, rent in rents.items():
            if self._control.is_over():
                break
            found, least[name] = self._tracks[name].cheapest(at, width, _NEW_COLUMNS)
            for column in found:
                if column.cost - sum(prices[option.block] for option in column.options) - rent < -1e-6:
                    added |= master.add(column)
        if len(least) == len(self._tracks):
            # The Lagrangian bound holds at any prices, so it does not rest on the solver's word.
            bound = sum(min(price, self._unparked) for price in at) + sum(least.values())
            if bound > self._priced_bound:
                self._priced_bound, self._prices, self._least = bound, at, least
                self._best = self._best._replace(bound=max(bound, self._best.bound))
        return added

    def _dive(self, master: _Master) -> list[Column]:
        """Fix the columns that the relaxation likes best, and generate anew for the rest."""
        fixed: list[Column] = []
        solved = not self._control.is_over() and solve(master.model, self._control.left, relax=True) is Verdict.PROVED
        while solved and (free := [(share, column) for share, column in master.used() if column not in fixed]):
            self._control.progress("Choosing track assignments", 0.7 + 0.2 * len(fixed) / len(self._tracks))
            free.sort(key=lambda pair: -pair[0])
            for column in [column for share, column in free if share > 0.95] or [free[0][1]]:
                master.columns[column.options][1].lb = 1
                fixed.append(column)
            solved = self._generate(master, fixed)
        return fixed

    def _close(self, generated: list[Column]) -> None:
        """A better parking can only use columns within the gap. If they can all be listed, the best is proved."""
        self._control.progress("Closing the gap", 0.9)
        gap, prices = self._best.cost - self._priced_bound + _TOLERANCE, self._prices
        listed: list[Column] = []
        complete = True
        for name, track in self._tracks.items():
            columns = track.within(prices, self._least[name] + gap, _LISTING_STEPS)
            if columns is None or len(listed) + len(columns) > _LISTED_COLUMNS:
                complete = False
                break
            listed += columns

        def excess(column: Column) -> float:
            return column.cost - sum(prices[o.block] for o in column.options) - self._least[column.options[0].track]

        if not complete:
            listed = sorted((column for column in generated if excess(column) <= gap), key=excess)[: 10 * self._blocks]
        master = _Master(self._tracks, self._blocks, self._unparked, mip.BINARY)
        for column in (*self._best.columns, *listed):
            master.add(column)
        verdict = solve(master.model, self._control.left, nodes=_NODES)
        if verdict.has_solution:
            self._take(self._improved([column for share, column in master.used() if share > 0.5]))
        if complete and verdict is Verdict.PROVED:
            self._best = self._best._replace(bound=self._best.cost)
