"""Solving one program in stages, since a solver that is stopped leaves neither a solution nor a true bound."""

import heapq
import math
from collections.abc import Callable

from shuntbench.circulation.best import Best, tie_weights
from shuntbench.circulation.program import Program, Sum, UnnamedSolution, times, value_of
from shuntbench.jobs.control import Control
from shuntbench.solvers.cbc import Verdict

_NEAR_NODES = 100
_MOST_BRANCHES = 60
_FLEETS_TRIED = 3
Ranges = tuple[tuple[float, float], ...]


def approach(build: Callable[[], Program], best: Best, control: Control) -> None:
    """Relaxations give a bound, and their neighbourhoods a first circulation."""
    if best.is_settled or control.is_over():
        return
    control.progress("Finding a bound", 0.05)
    for fleet in _promising_fleets(build(), best, control):
        if not best.is_settled and not control.is_over():
            control.progress("Finding a good circulation", 0.15)
            program = build()
            _hold(program, fleet)
            weight = 1000 / (max((factor for factor, _ in program.objective), default=0) or 1)
            program.minimise(times(weight, program.objective) + _ties(program))
            _solve_nearby(program, best, None, control.share(0.3))


def prove(build: Callable[[], Program], best: Best, control: Control) -> None:
    if not best.is_settled and not control.is_over():
        control.progress("Looking for a better one, or the proof that there is none", 0.35)
        solve_below(build(), best, best.value, control.left)


def _hold(program: Program, ranges: Ranges) -> None:
    for variable, (least, most) in zip(program.fleet.values(), ranges, strict=True):
        variable.lb, variable.ub = least, most


def _promising_fleets(program: Program, best: Best, control: Control) -> list[Ranges]:
    """Branch on the numbers of units alone. Most of the relaxation's gap is in those, and each bound is a true one."""
    waiting: list[tuple[float, Ranges]] = [(0, tuple((x.lb, x.ub) for x in program.fleet.values()))]
    whole: list[tuple[float, Ranges]] = []
    for _ in range(_MOST_BRANCHES):
        if not waiting or control.is_over() or (whole and waiting[0][0] >= min(whole)[0] - program.step / 2):
            break
        _hold(program, ranges := waiting[0][1])
        verdict = program.solve(control.left, relax=True)
        if verdict is Verdict.UNKNOWN:
            break
        heapq.heappop(waiting)
        if verdict is Verdict.INFEASIBLE:
            continue
        value, numbers = value_of(program.objective), [x.x for x in program.fleet.values()]
        at = max(range(len(numbers)), key=lambda i: abs(numbers[i] - round(numbers[i])))
        if abs(numbers[at] - round(numbers[at])) < 1e-5:
            whole.append((value, tuple((round(number),) * 2 for number in numbers)))
            continue
        for part in ((ranges[at][0], math.floor(numbers[at])), (math.ceil(numbers[at]), ranges[at][1])):
            heapq.heappush(waiting, (value, (*ranges[:at], part, *ranges[at + 1 :])))
    best.raise_bound(min((value for value, _ in (*waiting, *whole)), default=math.inf), program.step)
    return [ranges for _, ranges in sorted(whole) or waiting][:_FLEETS_TRIED]


def solve_below(program: Program, best: Best, ceiling: float, seconds: float) -> None:
    """`program` must have every circulation whose value is less than `ceiling`."""
    if math.isfinite(ceiling):
        program.row(program.objective, "<", ceiling - program.step / 2)
    verdict = program.solve(seconds)
    if verdict.has_solution:
        best.consider(program.draft())
    if verdict in (Verdict.PROVED, Verdict.INFEASIBLE):
        best.raise_bound(min(best.value, ceiling), program.step)


def tidy(program: Program, best: Best, control: Control) -> None:
    """Most objectives leave much open, which a solver fills with needless units and movements."""
    control.progress("Leaving out needless units and movements", 0.9)
    program.row(program.objective, "<", best.value + program.step / 2)
    program.minimise(_ties(program))
    _solve_nearby(program, best, best.draft, control)


def _ties(program: Program) -> Sum:
    weights = tie_weights(program.line)
    return [term for objective, weight in weights.items() for term in times(weight, program.measures[objective])]


def _solve_nearby(program: Program, best: Best, also: UnnamedSolution | None, control: Control) -> None:
    if program.solve(control.left, relax=True) is Verdict.PROVED and not control.is_over():
        program.narrow(also)
        if program.solve(control.left, nodes=_NEAR_NODES).has_solution:
            best.consider(program.draft())
