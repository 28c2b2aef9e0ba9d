"""Model 2 by the paper's method: thin out the graphs for Model 1's optimum, and raise that value if need be."""

import math
from collections import defaultdict

import mip

from shuntbench.circulation.best import Best
from shuntbench.circulation.compositions import Composition
from shuntbench.circulation.counting import CountingProgram
from shuntbench.circulation.program import Sum, UnnamedSolution, solution_of, value_of
from shuntbench.circulation.searching import solve_below
from shuntbench.circulation.transitions import Graphs
from shuntbench.jobs.control import Control
from shuntbench.model.circulation.circulation import Goal
from shuntbench.model.circulation.line import Trip
from shuntbench.solvers.cbc import Verdict


class NodeProgram(CountingProgram):
    """Model 1 with a binary for each node, which needs one of the nodes before it: the paper's (9) to (12)."""

    def __init__(self, graphs: Graphs, goal: Goal, *, hull: bool) -> None:
        super().__init__(graphs.line, goal, hull=hull, counted=True)
        self.chosen: dict[Trip, dict[Composition, mip.Var]] = {}
        for trip, nodes in graphs.nodes.items():
            self.chosen[trip] = flags = {node: self.model.add_var(var_type=mip.BINARY) for node in nodes}
            self.row([(1, flag) for flag in flags.values()], "=", 1)
            for name, number in self.numbers[trip].items():
                self.row([(-1, number), *((node.count(name), flag) for node, flag in flags.items())], "=", 0)
            if first := self.line.predecessor.get(trip):
                before: dict[Composition, Sum] = defaultdict(list)
                for old, new in graphs.arcs[trip]:
                    before[new].append((1, self.chosen[first][old]))
                for node, flag in flags.items():
                    self.row([*before[node], (-1, flag)], ">", 0)
                # Otherwise a train could lend its units to another while it stands at the platform.
                self.row([(1, flag) for flag in self.shunts.get(trip, ())], "<", 1)

    def draft(self) -> UnnamedSolution:
        return solution_of(self.chosen)


def eliminate(graphs: Graphs, best: Best, control: Control, *, hull: bool) -> None:
    """The paper raises the bound by the least step. Here the step doubles, so that kilometres take few rounds too."""
    line, goal, rounds = graphs.line, best.goal, 0
    while not best.is_settled and not control.is_over():
        control.progress(f"Round {rounds + 1}: solving without the order of units", 0.1)
        counting = CountingProgram(line, goal, hull=hull)
        step = counting.step
        counting.row(counting.objective, ">", best.bound - step / 2)
        verdict = counting.solve(control.left * 0.7)
        if verdict is not Verdict.PROVED:
            best.raise_bound(math.inf if verdict is Verdict.INFEASIBLE else 0, step)
            if best.draft is None and not best.is_settled and not control.is_over():
                _find_any(NodeProgram(graphs, goal, hull=hull), best, control)
            return
        best.raise_bound(value_of(counting.objective), step)
        if best.is_settled:
            return
        ceiling = min(best.bound + step * 2**rounds, best.value)
        counting = CountingProgram(line, goal, hull=hull)
        counting.row(counting.objective, "<", ceiling - step / 2)
        reduced = subproblem_elimination(graphs, counting, control.share(0.5))
        control.progress(f"Round {rounds + 1}: {reduced.size:,} of {graphs.size:,} compositions are left", 0.6)
        if all(reduced.nodes.values()):
            solve_below(NodeProgram(reduced, goal, hull=hull), best, ceiling, control.left * 0.8)
        else:
            best.raise_bound(ceiling, step)
        if best.draft is None and not control.is_over():
            _find_any(NodeProgram(graphs, goal, hull=hull), best, control)
        rounds += 1


def _find_any(program: NodeProgram, best: Best, control: Control) -> None:
    """Without this, the bound would rise for ever on a line that has no circulation."""
    program.minimise([])
    if (verdict := program.solve(control.left)).has_solution:
        best.consider(program.draft())
    elif verdict is Verdict.INFEASIBLE:
        best.raise_bound(math.inf, program.step)


def subproblem_elimination(graphs: Graphs, counting: CountingProgram, control: Control) -> Graphs:
    """Drop the nodes with a number of units that the relaxation of `counting` does not allow, then the disconnected.

    The allowed numbers form a range, so each solution that is seen spares the tests of all numbers within it.
    """
    variables = {(trip, name): x for trip, numbers in counting.numbers.items() for name, x in numbers.items()}
    low, high = dict.fromkeys(variables, math.inf), dict.fromkeys(variables, -math.inf)
    impossible = set()
    for done, (place, x) in enumerate(variables.items()):
        control.progress(f"Eliminating compositions for {place[0]}", 0.1 + 0.5 * done / len(variables))
        limits = x.lb, x.ub
        for number in sorted({node.count(place[1]) for node in graphs.nodes[place[0]]}):
            if low[place] <= number <= high[place] or control.is_over():
                continue
            x.lb = x.ub = number
            verdict = counting.solve(control.left, relax=True)
            if verdict is Verdict.INFEASIBLE:
                impossible.add((*place, number))
            elif verdict is Verdict.PROVED:
                for other, variable in variables.items():
                    low[other], high[other] = min(low[other], variable.x - 1e-6), max(high[other], variable.x + 1e-6)
        x.lb, x.ub = limits
    names = graphs.line.types
    return graphs.keeping(lambda trip, node: all((trip, name, node.count(name)) not in impossible for name in names))
