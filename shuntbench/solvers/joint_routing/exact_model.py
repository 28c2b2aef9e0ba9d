"""Disjoint paths in the time-expanded network as a mixed integer program: a unit of flow for each planned task."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import combinations, pairwise
from operator import itemgetter

import mip

from shuntbench.jobs.control import Control
from shuntbench.model.reservations import Reservation
from shuntbench.solvers import cbc
from shuntbench.solvers.joint_routing.exact_stays import TaskTimes, add_stays
from shuntbench.solvers.joint_routing.expansion import Arc, Expansion, Node
from shuntbench.solvers.joint_routing.hops import Hop, Placement, placement
from shuntbench.solvers.joint_routing.linear import NONE, ONE, Moment, Sum, at_most
from shuntbench.solvers.joint_routing.problem import Schedule
from shuntbench.solvers.joint_routing.reservation_table import ReservationTable
from shuntbench.solvers.joint_routing.ways import TaskWays

_Claim = tuple[int, int, int]
"""A span of time, and the number of the variable that uses an element in it."""


class OutOfTime(Exception):
    pass


class ExactModel:
    """For tasks that are not in the table. The placements of `warm`, and the present ones, are arcs of their own."""

    def __init__(
        self,
        table: ReservationTable,
        ways: TaskWays,
        expansions: Mapping[int, Expansion],
        warm: Schedule,
        control: Control,
    ) -> None:
        self._table, self._problem, self._ways, self._control = table, table.problem, ways, control
        self.model = cbc.new_model()
        self._variables: dict[int, mip.Var] = {}
        self._owner: dict[int, int] = {}
        self._claims: dict[str, list[_Claim]] = defaultdict(list)
        self._headings: dict[tuple[str, int], bool] = {}
        self._passes: dict[str, list[tuple[Reservation, mip.Var]]] = defaultdict(list)
        self._arcs: dict[int, list[tuple[Arc, mip.Var]]] = {}
        self._whole: dict[int, Placement] = {}
        self._timings: dict[int, TaskTimes] = {}
        self._start: list[tuple[mip.Var, float]] = []
        self.loss = NONE
        for i, expansion in expansions.items():
            self._add_task(i, expansion, warm.get(i))
        self.weight = Sum(0, tuple((arc.weight, x) for arcs in self._arcs.values() for arc, x in arcs if arc.weight))
        self._add_succession()
        self._add_disjointness()
        self._add_drivers()
        add_stays(self.model, table, self._timings, self._passes)

    def _check_time(self) -> None:
        if self._control.is_over():
            raise OutOfTime

    def _variable(self, i: int, kind: str = mip.BINARY) -> mip.Var:
        variable = self.model.add_var(ub=1, var_type=kind)
        self._variables[variable.idx], self._owner[variable.idx] = variable, i
        return variable

    def _add_task(self, i: int, expansion: Expansion, warm: Placement | None) -> None:
        self._check_time()
        problem, free, task = self._problem, expansion.free, self._problem.tasks[i]
        arcs = [(arc, self._variable(i, mip.BINARY if arc.hop else mip.CONTINUOUS)) for arc in expansion.arcs()]
        unchanged = NONE
        for placed in dict.fromkeys(filter(None, (warm, task.present if problem.least_change else None))):
            if free.allows(placed):
                hop = self._ways.timer(task.profile).as_driven(placed.steps, task.release).hops[0]
                arc = Arc((expansion.start, free.bit(placed.start)), None, hop, placed.start, placed.weight, None)
                arcs.append((arc, variable := self._variable(i)))
                self._whole[variable.idx] = placed
                self._start += [(variable, 1.0)] * (placed is warm)
                unchanged += Sum.of([variable] * (not problem.loss(i, placed)))
        if not (firsts := [(arc, x) for arc, x in arcs if arc.hop and arc.hop.first]):
            self.loss += Sum(problem.loss(i, None))
            return
        planned = Sum.of([variable := self._variable(i)])
        self._start += [(variable, 1.0)] * (warm is not None)
        self.loss += (ONE - planned) * problem.loss(i, None)
        if problem.least_change and task.present:
            self.loss += planned - unchanged
        self._arcs[i] = arcs
        self._add_flow(i, expansion, variable, sorted({arc.tail[1] for arc, _ in firsts}))
        self._add_claims(i)
        lasts = [(arc.time, arc.hop, Sum.of([x])) for arc, x in arcs if arc.hop and arc.hop.last]
        self._timings[i] = TaskTimes(
            Moment(self.model, ((a.time, a.hop.left_by, Sum.of([x])) for a, x in firsts if a.hop), planned),
            Moment(self.model, ((time + hop.entry, hop.entered_by, x) for time, hop, x in lasts), planned),
            Moment(self.model, ((time + hop.duration, hop.entered_by, x) for time, hop, x in lasts), planned),
        )

    def _add_flow(self, i: int, expansion: Expansion, planned: mip.Var, starts: list[int]) -> None:
        task, free = self._problem.tasks[i], expansion.free
        balance: dict[Node, list[tuple[float, mip.Var]]] = defaultdict(list)
        balance[expansion.start, starts[0]].append((1, planned))
        waits = [(free.zero, free.time(starts[0]), planned.idx)]
        for first, second in pairwise(starts):
            waiting = self._variable(i, mip.CONTINUOUS)
            balance[expansion.start, first].append((-1, waiting))
            balance[expansion.start, second].append((1, waiting))
            waits.append((free.time(first), free.time(second), waiting.idx))
        if task.appears is not None:
            self._claims[task.origin] += [wait for wait in waits if wait[0] < wait[1]]
        for arc, variable in self._arcs[i]:
            balance[arc.tail].append((-1, variable))
            if arc.head:
                balance[arc.head].append((1, variable))
        for terms in balance.values():
            cbc.add_row(self.model, terms, "=", 0)

    def _add_claims(self, i: int) -> None:
        stays_on = self._problem.stays_on
        # Only then can a train come back to an element within its own headway.
        returns = self._problem.project.headways.longest > self._problem.tasks[i].profile.reversal_time
        for arc, variable in self._arcs[i]:
            number, time = variable.idx, arc.time
            uses = (
                [Reservation(name, room, time + start, time + end) for name, room, start, end, _ in arc.hop.uses]
                if arc.hop
                else []
            )
            for use in [*uses, arc.wait] if arc.wait else uses:
                self._claims[use.element].append((use.start, use.end, number))
                if use.room and use.element in stays_on:
                    self._passes[use.element].append((use, variable))
            if returns and arc.hop:
                self._headings.update({(name, number): to_a for name, to_a in self._headings_of(arc.hop)})

    def _headings_of(self, hop: Hop) -> Iterator[tuple[str, bool]]:
        station = self._problem.project.station
        yield from ((name, ahead in station[name].a_side) for name, ahead in pairwise(hop.route))
        yield hop.route[-1], hop.route[-2] in station[hop.route[-1]].b_side

    def _add_succession(self) -> None:
        for i, timing in self._timings.items():
            for before in self._problem.tasks[i].after:
                if before not in self._table.schedule:
                    earlier = self._timings[before].start.whether if before in self._timings else NONE
                    at_most(self.model, timing.start.whether - earlier, 0)

    def _add_disjointness(self) -> None:
        """One train at a time on each element. Most such rows are part of a row of a neighbouring element."""
        tasks, owner = self._problem.tasks, self._owner
        plain: set[frozenset[int]] = set()
        for element, claims in self._claims.items():
            self._check_time()
            for row in _cliques(claims):
                if len(owners := {owner[number] for number in row}) < 2:
                    continue
                if self._headings or any(not owners.isdisjoint(self._problem.relatives[i]) for i in owners):
                    self._add_shared(element, row)
                elif len({tasks[i].units for i in owners}) > 1:
                    plain.add(row)
        containing: dict[int, list[frozenset[int]]] = defaultdict(list)
        for row in sorted(plain, key=len, reverse=True):
            if not any(row <= other for other in containing[min(row)]):
                self._check_time()
                cbc.add_row(self.model, [(1, self._variables[number]) for number in row], "<", 1)
                for number in row:
                    containing[number].append(row)

    def _add_shared(self, element: str, row: frozenset[int]) -> None:
        """A train keeps no headway to itself, nor to one with which it shares a unit."""
        drives: dict[frozenset[str], dict[object, list[mip.Var]]] = defaultdict(lambda: defaultdict(list))
        for number in row:
            i = self._owner[number]
            drive = i, self._headings.get((element, number))
            drives[frozenset(self._problem.tasks[i].units)][drive].append(self._variables[number])
        holding = {}
        for units, own in drives.items() if len(drives) > 1 else ():
            parts = [Sum.of(variables) for variables in own.values()]
            holding[units] = parts[0] if len(parts) == 1 else Sum.of([self.model.add_var(ub=1)])
            for part in parts if len(parts) > 1 else ():
                at_most(self.model, part - holding[units], 0)
        pairs = [(one, two) for one, two in combinations(holding, 2) if one.isdisjoint(two)]
        for group in [holding] if 2 * len(pairs) == len(holding) * (len(holding) - 1) else pairs:
            at_most(self.model, sum((holding[units] for units in group), NONE), 1)

    def _add_drivers(self) -> None:
        if not (most := self._problem.project.rules.simultaneous_moves):
            return
        fixed, timings = self._table.running(), self._timings.values()
        for time in sorted({time for timing in timings for time in timing.start.times} | {start for start, _ in fixed}):
            others = min(most, sum(start <= time < end for start, end in fixed))
            running = [
                start.by(time) - end.by(time) for start, _, end in timings if start.times[0] <= time < end.times[-1]
            ]
            if len(running) + others > most:
                at_most(self.model, sum(running, Sum(others)), most)

    def solve(self, objective: Sum, seconds: float, *, warm: bool) -> tuple[cbc.Verdict, Schedule]:
        self.model.objective = mip.xsum(factor * variable for factor, variable in objective.merged())
        if warm and self._start:
            self.model.start = self._start
        verdict = cbc.solve(self.model, seconds)
        found = {i: self._read(i) for i in self._arcs} if verdict.has_solution else {}
        return verdict, {i: placed for i, placed in found.items() if placed}

    def _read(self, i: int) -> Placement | None:
        taken = [(arc, variable) for arc, variable in self._arcs[i] if arc.hop and variable.x > 0.5]
        if not taken:
            return None
        if taken[0][1].idx in self._whole:
            return self._whole[taken[0][1].idx]
        hops, times = zip(*((a.hop, a.time) for a, _ in sorted(taken, key=lambda pair: pair[0].time)), strict=True)
        return placement(hops, times, self._problem.tasks[i].release)


def _cliques(claims: list[_Claim]) -> Iterator[frozenset[int]]:
    """The largest sets of claims that overlap."""
    now: list[_Claim] = []
    soonest = 0
    for claim in sorted(claims, key=itemgetter(0)):
        if now and claim[0] >= soonest:
            yield frozenset(map(itemgetter(2), now))
            now = [other for other in now if other[1] > claim[0]]
            soonest = min(map(itemgetter(1), now), default=claim[1])
        soonest = min(soonest, claim[1]) if now else claim[1]
        now.append(claim)
    yield frozenset(map(itemgetter(2), now))
