"""Model 1 as a guide to Model 2, for lines on which the flow's relaxation leaves much open."""

from shuntbench.circulation.best import Best
from shuntbench.circulation.counting import CountingProgram
from shuntbench.circulation.flow import FlowProgram
from shuntbench.circulation.program import UnnamedSolution, value_of
from shuntbench.circulation.transitions import Graphs
from shuntbench.jobs.control import Control
from shuntbench.solvers.cbc import Verdict

_CLOSE_ENOUGH = 0.005
"""With a smaller gap, the time is better spent on the proof."""
_NODES = 500


def follow_counts(graphs: Graphs, best: Best, control: Control) -> None:
    """Model 1's optimum is a bound, and an ordered circulation is often only a unit away from it on each trip."""

    def is_worthwhile() -> bool:
        return best.bound < best.value * (1 - _CLOSE_ENOUGH) and not control.is_over()

    if is_worthwhile():
        control.progress("Solving without the order of units", 0.25)
        counting = CountingProgram(graphs.line, best.goal)
        verdict = counting.solve(control.left / 2, nodes=_NODES)
        if verdict is Verdict.PROVED:
            best.raise_bound(value_of(counting.objective), counting.step)
        if verdict.has_solution and is_worthwhile():
            _solve_around(graphs, counting.draft(), best, control)
    before = None
    while best.draft and best.value != before and is_worthwhile():
        before = best.value
        _solve_around(graphs, best.draft, best, control)


def _solve_around(graphs: Graphs, guide: UnnamedSolution, best: Best, control: Control) -> None:
    """A train that cannot be put in order so near to the guide is left free."""
    control.progress("Trying a unit more or less on each trip", 0.3)
    names, wanted = graphs.line.types, guide.compositions
    near = graphs.keeping(lambda trip, node: sum(abs(node.count(n) - wanted[trip].count(n)) for n in names) <= 1)
    program = FlowProgram(
        graphs.keeping(lambda trip, node: node in near.nodes[trip] or not near.nodes[trip]), best.goal
    )
    if program.solve(control.left, nodes=_NODES).has_solution:
        best.consider(program.draft())
