"""Finding the best circulation of a line for one goal, or for several side by side."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from shuntbench.circulation.answers import NONE_IN_TIME, Answer, require_solvable
from shuntbench.circulation.best import Best
from shuntbench.circulation.counting import CountingProgram
from shuntbench.circulation.elimination import eliminate
from shuntbench.circulation.flow import FlowProgram
from shuntbench.circulation.guiding import follow_counts
from shuntbench.circulation.program import Program, UnnamedSolution
from shuntbench.circulation.reasons import dead_ends, relaxations, summary, unserved
from shuntbench.circulation.searching import approach, prove, tidy
from shuntbench.circulation.transitions import Graphs
from shuntbench.jobs.control import Control
from shuntbench.model.circulation.circulation import MEASURES, Circulation, Goal, Objective
from shuntbench.model.circulation.line import CirculationMethod, Line
from shuntbench.solvers.cbc import Verdict

_NO_CAUSE_IN_TIME = "there is no circulation, and the time ran out before the cause was found"
_LARGE = 8000
"""With more nodes, the flow's relaxation alone may take all the time, so a first circulation must come before it."""


def circulate(line: Line, control: Control, *, hull: bool = True) -> Answer:
    """For the line's own goal. Raises InputError if the line is incomplete or contradicts itself."""
    return _Solver(line, hull=hull).answer(line.goal, control)


def circulate_each(line: Line, goals: Sequence[Goal], control: Control) -> tuple[Answer, ...]:
    """Each offer has all answers so far."""
    solver, answers = _Solver(line), list[Answer]()
    for number, goal in enumerate(goals):

        def progress(text: str, share: float, number: int = number, goal: Goal = goal) -> None:
            prefix = f"{MEASURES[goal.objective]}, {goal.limit_text}: " if len(goals) > 1 else ""
            control.progress(prefix + text, (number + share) / len(goals))

        if not control.stop():
            own = replace(control.share(1 / (len(goals) - number)), progress=progress)
            answers.append(solver.answer(goal, replace(own, offer=lambda new: control.offer((*answers, new)))))
            control.offer(tuple(answers))
    return tuple(answers)


class _Solver:
    def __init__(self, line: Line, *, hull: bool = True) -> None:
        require_solvable(line)
        self._line, self._hull = line, hull
        self._smallest: Best | None = None

    def answer(self, goal: Goal, control: Control) -> Answer:
        line, seated = self._line, Goal() if goal.smallest_fleet else goal
        if causes := unserved(line, seated) or (line.terms.ordered and dead_ends(_graphs(line, seated))):
            return Answer(goal, None, summary(causes), tuple(causes))

        def answer_with(found: Circulation) -> Answer:
            # A fleet that is not proved to be the smallest makes no optimum for the smallest fleet.
            is_sure = not goal.smallest_fleet or bool(self._smallest and self._smallest.is_settled)
            return Answer(goal, replace(found, goal=goal, proved=found.proved and is_sure))

        limited, start = goal, None
        if goal.smallest_fleet:
            smallest = self._smallest = self._smallest or self._best(Goal(), control.share(0.5), lambda _: None)
            if smallest.draft is None:
                return Answer(goal, None, self._reason(smallest, control))
            limited, start = Goal(goal.objective, round(smallest.value)), smallest.draft
        best = self._best(limited, control.share(0.85), lambda found: control.offer(answer_with(found)), start)
        if best.draft and not control.is_over():
            tidy(self._builder(line, limited, counted=True)(), best, control)
        if goal == Goal():
            self._smallest = best
        found = best.circulation
        return answer_with(found) if found else Answer(goal, None, self._reason(best, control))

    def _builder(self, line: Line, goal: Goal, *, counted: bool = False) -> Callable[[], Program]:
        if not line.terms.ordered:
            return lambda: CountingProgram(line, goal, hull=self._hull, counted=counted)
        graphs = _graphs(line, goal).connected()
        return lambda: FlowProgram(graphs, goal)

    def _best(
        self, goal: Goal, control: Control, offer: Callable[[Circulation], None], start: UnnamedSolution | None = None
    ) -> Best:
        line, best = self._line, Best(self._line, goal, offer)
        if start:
            best.consider(start)
        if not line.terms.ordered:
            approach(build := self._builder(line, goal), best, control)
            prove(build, best, control)
            return best
        graphs = _graphs(line, goal).connected()
        if line.terms.method is CirculationMethod.ELIMINATION:
            eliminate(graphs, best, control, hull=self._hull)
            return best
        build, is_large = partial(FlowProgram, graphs, goal), graphs.size > _LARGE
        if is_large:
            follow_counts(graphs, best, control.share(0.7))
        approach(build, best, control)
        if not is_large:
            follow_counts(graphs, best, control.share(0.4))
        prove(build, best, control)
        return best

    def _reason(self, best: Best, control: Control) -> str:
        if not best.is_settled:
            return NONE_IN_TIME
        control.progress("Finding out why there is no circulation", 0.9)
        undecided = False
        for line, goal, reason in relaxations(self._line, best.goal):
            if control.is_over():
                return _NO_CAUSE_IN_TIME
            program = self._builder(line, goal)()
            program.minimise([])
            if (verdict := program.solve(control.left / 2)).has_solution:
                return reason
            undecided |= verdict is Verdict.UNKNOWN
        if undecided:
            return _NO_CAUSE_IN_TIME
        return "no circulation meets the demand, the longest trains and the stations' rules together"


def _graphs(line: Line, goal: Goal) -> Graphs:
    return Graphs.of(line, may_be_short=goal.objective is Objective.SHORTAGE)
