"""Runs a method on a problem."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from shuntbench.model.errors import InputError
from shuntbench.planning.control import Control
from shuntbench.planning.together.board import Board, FreeTime
from shuntbench.planning.together.grouping import groups, shortened
from shuntbench.planning.together.improving import Improver
from shuntbench.planning.together.placing import lightest
from shuntbench.planning.together.problem import Problem, Result, Schedule
from shuntbench.planning.together.settings import Method, Settings
from shuntbench.planning.together.ways import Ways

_PATIENCE, _WARM_PATIENCE = 400, 40
_WARM_SHARE = 0.3

Better = Callable[[Schedule, bool], None]
"""Hears of a whole schedule, and whether the solver comes next, which can only be stopped by ending the process."""


class TooLarge(InputError):
    pass


def solve(
    problem: Problem,
    fixed: Schedule,
    settings: Settings,
    control: Control,
    better: Better = lambda *_: None,
    ways: Ways | None = None,
) -> Result:
    """Plan all tasks around the `fixed` ones.

    Raises TooLarge if the exact model of all tasks would not fit in memory.
    """
    short = shortened(problem, settings.longest)
    run = _Run(Board(short, fixed), ways or Ways(problem), settings, better)
    chosen = [i for i in range(len(problem.tasks)) if i not in fixed]
    parts = list(groups(short.tasks, chosen, settings))
    results = []
    if settings.method is Method.SUCCESSIVE or len(parts) > 1:
        # An early move must not take the place of one that runs well and whose turn is still to come.
        run.keep_present([i for i in chosen if problem.least_change or problem.tasks[i].precious])
    if settings.method is Method.SUCCESSIVE:
        run.successively(chosen, control)
        parts = []
    for number, (group, ahead) in enumerate(parts):
        own = control.share(min(1, 1.5 / (len(parts) - number)))  # Most groups need less than their share.
        if len(parts) > 1:
            control.progress(f"Group {number + 1} of {len(parts)}", number / len(parts))
            own = replace(own, progress=lambda *_: None)
        if not control.stop():
            results.append(run.plan(group, ahead, own, alone=len(parts) == 1))
    schedule = dict(run.board.schedule)
    whole = len(parts) == len(results) == 1 and short.tasks == problem.tasks and not settings.fixed_routes
    fewest = len(schedule) == len(problem.tasks) or (whole and results[0].fewest)
    remark = next((result.remark for result in results if result.remark), None)
    return Result(schedule, fewest, whole and results[0].optimal, remark)


class _Run:
    def __init__(self, board: Board, ways: Ways, settings: Settings, better: Better) -> None:
        self.board, self._problem, self._ways = board, board.problem, ways
        self._settings, self._tell = settings, better

    def _better(self, schedule: Schedule) -> None:
        self._tell(schedule, False)

    def successively(self, chosen: Sequence[int], control: Control) -> None:
        board, tasks = self.board, self._problem.tasks
        stay = self._problem.least_change
        waiting = sorted((i for i in chosen if not (stay and i in board.schedule)), key=lambda i: tasks[i].release)
        while (i := next((i for i in waiting if board.is_ready(i)), None)) is not None and not control.is_over():
            waiting.remove(i)
            old = board.take(i)[0] if i in board.schedule else None
            new = lightest(FreeTime(board, i), self._ways.graph(tasks[i]))
            if placed := new if not old or (new and new.weight < old.weight - 1) else old:
                board.put(i, placed)
                self._better(board.schedule)

    def keep_present(self, chosen: Sequence[int]) -> None:
        board, tasks = self.board, self._problem.tasks
        presents = {i: present for i in chosen if i not in board.schedule and (present := tasks[i].present)}
        # Where two clash, the one that is to blame gives way.
        board.offer({i: present for i, present in presents.items() if tasks[i].precious})
        board.offer({i: present for i, present in presents.items() if i not in board.schedule})

    def plan(self, group: list[int], ahead: list[int], control: Control, *, alone: bool) -> Result:
        """Put the group on the board, as it is planned together with the tasks `ahead`."""
        board, settings, chosen = self.board, self._settings, sorted(group + ahead)
        kept = {i: board.schedule[i] for i in ahead if i in board.schedule}
        if self._problem.least_change or not (settings.fixed_routes and self._problem.is_list):
            self.keep_present(chosen)
        result = Result({})
        if settings.method is Method.SEARCH:
            Improver(board, chosen, self._ways, control, self._better).run(_PATIENCE)
        else:
            if settings.warm:
                improver = Improver(
                    board, chosen, self._ways, control, self._better, fixed_routes=settings.fixed_routes
                )
                improver.run(_WARM_PATIENCE, _WARM_SHARE)
            result = self._exactly(chosen, control, alone=alone)
        for i in ahead:
            if i in board.schedule and i not in kept:
                board.take(i)
        return result

    def _exactly(self, chosen: list[int], control: Control, *, alone: bool) -> Result:
        # Imported here, so that the default method starts without the solver.
        from shuntbench.planning.together.exact import Exact, is_complete

        board = self.board
        self._tell(board.schedule, True)
        warm = {i: board.take(i)[0] for i in chosen if i in board.schedule}
        exact = Exact(board, self._ways, chosen, warm, self._settings)
        result = exact.solve(control, lambda found: self._tell(board.schedule | found, True))
        if result.remark and alone and not result.fewest:
            raise TooLarge(result.remark)
        for i, placed in result.schedule.items():
            board.put(i, placed)
        if not result.optimal:
            result = result._replace(remark=result.remark or "the time ran out before the model was solved")
        if exact.grid > 1 and not self._settings.fixed_routes:
            Improver(board, chosen, self._ways, control).tidy()
        proves = exact.grid == 1 and is_complete(self._problem)
        return result if proves else Result(result.schedule, remark=result.remark)
