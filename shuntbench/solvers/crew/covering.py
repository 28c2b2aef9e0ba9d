"""Choosing duties: the most tasks, then the fewest people. Column generation gives the bound and guides a dive."""

import math
from collections.abc import Callable, Sequence
from itertools import islice
from typing import NamedTuple

import mip
import numpy as np

from shuntbench.jobs.control import Control
from shuntbench.solvers.cbc import Verdict, add_row, new_model, solve
from shuntbench.solvers.crew.duties import NEVER, CalledIn, Chain, DutySource, Listed, TaskTable, Values

_FEW_DUTIES = 600
"""With no more than these, all are listed and the choice is exact."""
_FEW_RECOMBINED = 800
_RECOMBINING = 1.0
"""Seconds."""
_ROUNDS, _DIVING_ROUNDS = 120, 12
_SMOOTHING = 0.6
_TINY = 1e-6


class Pick(NamedTuple):
    """A duty that is chosen, and who works it."""

    source: DutySource
    chain: Chain


class Relaxation(NamedTuple):
    """The solution of the linear program."""

    bound: float
    prices: Values
    shares: dict[Pick, float]


class Covering:
    """A choice costs one for each person who is added, and `penalty` for each task that is left.

    `picks` is the best choice so far, and no choice costs less than `bound`.
    """

    def __init__(self, work: TaskTable, sources: Sequence[Listed | CalledIn], control: Control) -> None:
        self._work, self._sources, self._control = work, sources, control
        self.tasks = frozenset(i for source in sources for i in source.own)
        has_pool = any(isinstance(source, CalledIn) for source in sources)
        self.penalty = 2 if has_pool else len(sources) + 1
        self._start = self._least_duties()
        self.picks = self._completed([], np.zeros(work.size))
        self.bound = 0
        self._known = dict.fromkeys([*self._start, *self.picks])

    def cost(self, picks: Sequence[Pick]) -> int:
        left = len(self.tasks) - sum(len(pick.chain) for pick in picks)
        return self.penalty * left + sum(pick.source.cost for pick in picks if pick.chain)

    @property
    def is_proved(self) -> bool:
        return self.cost(self.picks) <= self.bound

    def consider(self, picks: list[Pick]) -> None:
        if self.cost(picks) < self.cost(self.picks):
            self.picks = picks

    def solve(self, polish: Callable[[list[Pick]], list[Pick]]) -> None:
        if self.is_proved or self._control.is_over() or self._solve_exactly():
            return
        self.picks = polish(self.picks)
        if self._control.is_over():
            return
        self._known |= dict.fromkeys(self.picks)
        root = self._relax([], _ROUNDS, None)
        self.bound = max(0, math.ceil(root.bound - _TINY))
        fixed: list[Pick] = []
        relaxed = root
        while not self.is_proved and relaxed.shares and not self._control.is_over():
            self.consider(polish(self._completed(fixed, relaxed.prices)))
            if self.is_proved:
                break
            shares = relaxed.shares
            ranked = sorted(shares, key=lambda pick: (-round(shares[pick], 3), -len(pick.chain)))
            if not (pick := next((pick for pick in ranked if self._leaves_room([*fixed, pick])), None)):
                break
            fixed.append(pick)
            relaxed = self._relax(fixed, _DIVING_ROUNDS, self.bound)
        self.consider(self._completed(fixed, relaxed.prices))
        if not self.is_proved and not self._control.is_over():
            self._recombine(root.prices)

    def _least_duties(self) -> list[Pick]:
        usable, picks = set(self.tasks), []
        for source in self._sources:
            if isinstance(source, Listed) and source.kept:
                picks.append(Pick(source, source.least(usable)))
                usable -= set(picks[-1].chain)
        return picks

    def _owed(self, fixed: Sequence[Pick]) -> list[Pick]:
        """The least duties of those with kept tasks who have no duty yet."""
        return [pick for pick in self._start if all(pick.source is not other.source for other in fixed)]

    def _leaves_room(self, fixed: Sequence[Pick]) -> bool:
        return all(set(pick.chain).isdisjoint(fixed[-1].chain) for pick in self._owed(fixed))

    def _rest(self, fixed: Sequence[Pick]) -> tuple[set[int], list[DutySource]]:
        taken = {pick.source for pick in fixed if isinstance(pick.source, Listed)}
        tasks = set(self.tasks).difference(*(pick.chain for pick in fixed))
        return tasks, [source for source in self._sources if source not in taken]

    def _completed(self, fixed: Sequence[Pick], prices: Values) -> list[Pick]:
        """Greedily: the dearest duty of what is left, again and again."""
        picks = list(fixed)
        while True:
            tasks, sources = self._rest(picks)
            owed = self._owed(picks)
            if not owed and self._control.is_over():
                return _first_fit(picks, tasks, sources)
            tasks -= {i for pick in owed[1:] for i in pick.chain}
            worth = np.full(self._work.size, NEVER)
            worth[list(tasks)] = prices[list(tasks)] + 0.01
            candidates = [owed[0].source] if owed else sources
            offers = [(value, Pick(source, chain)) for source in candidates for value, chain in source.best(worth)[:1]]
            if not offers:
                return picks
            picks.append(max(offers, key=lambda offer: offer[0])[1])

    def _relax(self, fixed: Sequence[Pick], rounds: int, enough: int | None) -> Relaxation:
        """Of what `fixed` leaves. It ends early once the whole costs no more than `enough`."""
        tasks, sources = self._rest(fixed)
        spent = sum(pick.source.cost for pick in fixed)
        centre, bound = np.zeros(self._work.size), 0.0
        if not tasks or not sources:
            return Relaxation(bound, centre, {})
        master = _CoveringMaster(sorted(tasks), sources, self.penalty)
        for source, chain in self._known:
            rest = tuple(i for i in chain if i in tasks)
            if rest and source in sources and source.allows(rest):
                master.add(Pick(source, rest))
        shares: dict[Pick, float] = {}
        for _ in range(rounds):
            if solve(master.model, self._control.left, relax=True) is not Verdict.PROVED:
                break
            value, duals, shares = master.read(self._work.size)
            if enough is not None and spent + value <= enough + _TINY:
                return Relaxation(bound, np.maximum(duals, 0), shares)
            added = 0
            # The duals jump about, so they are first tried mixed with the best prices so far.
            for weight in (_SMOOTHING, 0):
                prices = np.where(duals > NEVER, weight * centre + (1 - weight) * np.maximum(duals, 0), NEVER)
                offers = {source: source.best(prices) for source in sources}
                if (found := self._bound_at(prices, offers)) > bound:
                    bound, centre = found, np.maximum(prices, 0)
                picks = [Pick(source, chain) for source in sources for _, chain in offers[source]]
                for pick in [pick for pick in picks if master.gains_by(pick, duals)]:
                    added += master.add(pick)
                    self._known[pick] = None
                if added:
                    break
            limit = min(math.ceil(value - _TINY), self.cost(self.picks) - spent)
            if not added or math.ceil(bound - _TINY) >= limit or self._control.is_over():
                break
        return Relaxation(bound, centre, shares)

    def _bound_at(self, prices: Values, offers: dict[DutySource, list[tuple[float, Chain]]]) -> float:
        """Lagrange's bound, which holds for any prices up to the penalty, however far the solver got."""
        bound = float(prices[prices > NEVER].sum())
        for source, found in offers.items():
            gain = found[0][0] - source.cost if found else 0
            # A better choice than the best so far cannot have more people than that one costs.
            bound -= max(gain, 0) * (self.cost(self.picks) if isinstance(source, CalledIn) else 1)
        return bound

    def _solve_exactly(self) -> bool:
        """Also for the least walking."""
        every = list(islice((Pick(s, chain) for s in self._sources for chain in s.every()), _FEW_DUTIES + 1))
        if len(every) > _FEW_DUTIES:
            return False
        work = self._work
        scale = 1 + sum(max(row) for row in work.walk)
        costs = {pick: scale * self._net_cost(pick) + work.walking(pick.chain) for pick in every}
        verdict, picks = self._choose(costs, self._control.left)
        if verdict is Verdict.PROVED:
            self.picks, self.bound = picks, self.cost(picks)
        return verdict is Verdict.PROVED

    def _recombine(self, prices: Values) -> None:
        """The best choice among the most promising duties that were met on the way."""
        ranked = sorted(self._known, key=lambda pick: pick.source.cost - prices[list(pick.chain)].sum())
        costs = {pick: self._net_cost(pick) for pick in (*self.picks, *ranked[:_FEW_RECOMBINED])}
        verdict, picks = self._choose(costs, min(self._control.left, _RECOMBINING))
        if verdict.has_solution:
            self.consider(picks)

    def _net_cost(self, pick: Pick) -> int:
        return pick.source.cost - self.penalty * len(pick.chain)

    def _choose(self, costs: dict[Pick, int], seconds: float) -> tuple[Verdict, list[Pick]]:
        model = new_model()
        chosen = {pick: model.add_var(var_type=mip.BINARY, obj=cost) for pick, cost in costs.items()}
        for i in self.tasks:
            add_row(model, [(1, x) for pick, x in chosen.items() if i in pick.chain], "<", 1)
        for source in self._sources:
            if isinstance(source, Listed):
                own = [(1.0, x) for pick, x in chosen.items() if pick.source is source]
                add_row(model, own, "=" if source.kept else "<", 1)
        verdict = solve(model, seconds)
        return verdict, [pick for pick, x in chosen.items() if verdict.has_solution and x.x > 0.5]


def _first_fit(fixed: Sequence[Pick], tasks: set[int], sources: Sequence[DutySource]) -> list[Pick]:
    """For when the time is over: each task in turn goes to the first new duty that can take it, or starts another."""
    picks, idle = list[Pick](), list(sources)
    for task in sorted(tasks):
        for n, (busy, chain) in enumerate(picks):
            if busy.allows((*chain, task)):
                picks[n] = Pick(busy, (*chain, task))
                break
        else:
            if source := next((source for source in idle if source.allows((task,))), None):
                picks.append(Pick(source, (task,)))
                if isinstance(source, Listed):
                    idle.remove(source)
    return [*fixed, *picks]


class _CoveringMaster:
    """The linear programme: each task at least once or paid for, each listed person at most once."""

    def __init__(self, tasks: Sequence[int], sources: Sequence[DutySource], penalty: int) -> None:
        self.model = model = new_model()
        self._penalty = penalty
        self._rows = {i: model.add_constr(model.add_var(obj=penalty) >= 1) for i in tasks}
        self._limits = {s: model.add_constr(model.add_var() <= 1) for s in sources if isinstance(s, Listed)}
        self._columns: dict[Pick, mip.Var] = {}
        self._person_prices: dict[DutySource, float] = {}

    def add(self, pick: Pick) -> bool:
        if pick in self._columns:
            return False
        rows = [self._rows[i] for i in pick.chain]
        rows += [self._limits[pick.source]] if isinstance(pick.source, Listed) else []
        self._columns[pick] = self.model.add_var(obj=pick.source.cost, column=mip.Column(rows, [1] * len(rows)))
        return True

    def read(self, size: int) -> tuple[float, Values, dict[Pick, float]]:
        duals = np.full(size, NEVER)
        duals[list(self._rows)] = np.clip([row.pi for row in self._rows.values()], 0, self._penalty)
        self._person_prices = {source: -row.pi for source, row in self._limits.items()}
        shares = {pick: share for pick, column in self._columns.items() if (share := column.x) > _TINY}
        return self.model.objective_value, duals, shares

    def gains_by(self, pick: Pick, duals: Values) -> bool:
        return bool(duals[list(pick.chain)].sum() > pick.source.cost + self._person_prices.get(pick.source, 0) + _TINY)
