"""Runs a method on a problem."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from shuntbench.jobs.control import Control
from shuntbench.model.errors import InputError
from shuntbench.solvers.joint_routing.grouping import groups, shortened
from shuntbench.solvers.joint_routing.improving import Improver
from shuntbench.solvers.joint_routing.placing import lightest
from shuntbench.solvers.joint_routing.problem import RoutingProblem, RoutingResult, Schedule
from shuntbench.solvers.joint_routing.reservation_table import FreeTime, ReservationTable
from shuntbench.solvers.joint_routing.settings import RoutingMethod, RoutingSettings
from shuntbench.solvers.joint_routing.ways import TaskWays

_PATIENCE, _WARM_PATIENCE = 400, 40
_WARM_SHARE = 0.3

Better = Callable[[Schedule, bool], None]
"""Hears of a whole schedule, and whether the solver comes next, which can only be stopped by ending the process."""


class TooLarge(InputError):
    """The exact model would need more memory than it may have."""


def solve(
    problem: RoutingProblem,
    fixed: Schedule,
    settings: RoutingSettings,
    control: Control,
    better: Better = lambda *_: None,
    ways: TaskWays | None = None,
) -> RoutingResult:
    """Plan all tasks around the `fixed` ones.

    Raises TooLarge if the exact model of all tasks would not fit in memory.
    """
    short = shortened(problem, settings.longest)
    run = _MethodRun(ReservationTable(short, fixed), ways or TaskWays(problem), settings, better)
    chosen = [i for i in range(len(problem.tasks)) if i not in fixed]
    parts = list(groups(short.tasks, chosen, settings))
    results = []
    if settings.method is RoutingMethod.SUCCESSIVE or len(parts) > 1:
        # An early move must not take the place of one that runs well and whose turn is still to come.
        run.keep_present([i for i in chosen if problem.least_change or problem.tasks[i].required])
    if settings.method is RoutingMethod.SUCCESSIVE:
        run.successively(chosen, control)
        parts = []
    for number, (group, ahead) in enumerate(parts):
        own = control.share(min(1, 1.5 / (len(parts) - number)))  # Most groups need less than their share.
        if len(parts) > 1:
            control.progress(f"Group {number + 1} of {len(parts)}", number / len(parts))
            own = replace(own, progress=lambda *_: None)
        if not control.stop():
            results.append(run.plan(group, ahead, own, alone=len(parts) == 1))
    schedule = dict(run.table.schedule)
    whole = len(parts) == len(results) == 1 and short.tasks == problem.tasks and not settings.fixed_routes
    fewest = len(schedule) == len(problem.tasks) or (whole and results[0].fewest)
    remark = next((result.remark for result in results if result.remark), None)
    return RoutingResult(schedule, fewest, whole and results[0].optimal, remark)


class _MethodRun:
    def __init__(self, table: ReservationTable, ways: TaskWays, settings: RoutingSettings, better: Better) -> None:
        self.table, self._problem, self._ways = table, table.problem, ways
        self._settings, self._tell = settings, better

    def _better(self, schedule: Schedule) -> None:
        self._tell(schedule, False)

    def successively(self, chosen: Sequence[int], control: Control) -> None:
        table, tasks = self.table, self._problem.tasks
        stay = self._problem.least_change
        waiting = sorted((i for i in chosen if not (stay and i in table.schedule)), key=lambda i: tasks[i].release)
        while (i := next((i for i in waiting if table.is_ready(i)), None)) is not None and not control.is_over():
            waiting.remove(i)
            old = table.take(i)[0] if i in table.schedule else None
            new = lightest(FreeTime(table, i), self._ways.graph(tasks[i]))
            if placed := new if not old or (new and new.weight < old.weight - 1) else old:
                table.put(i, placed)
                self._better(table.schedule)

    def keep_present(self, chosen: Sequence[int]) -> None:
        table, tasks = self.table, self._problem.tasks
        presents = {i: present for i in chosen if i not in table.schedule and (present := tasks[i].present)}
        # Where two clash, the one that is to blame gives way.
        table.offer({i: present for i, present in presents.items() if tasks[i].required})
        table.offer({i: present for i, present in presents.items() if i not in table.schedule})

    def plan(self, group: list[int], ahead: list[int], control: Control, *, alone: bool) -> RoutingResult:
        """Put the group in the table, as it is planned together with the tasks `ahead`."""
        table, settings, chosen = self.table, self._settings, sorted(group + ahead)
        kept = {i: table.schedule[i] for i in ahead if i in table.schedule}
        if self._problem.least_change or not (settings.fixed_routes and self._problem.is_list):
            self.keep_present(chosen)
        result = RoutingResult({})
        if settings.method is RoutingMethod.SEARCH:
            Improver(table, chosen, self._ways, control, self._better).run(_PATIENCE)
        else:
            if settings.warm:
                improver = Improver(
                    table, chosen, self._ways, control, self._better, fixed_routes=settings.fixed_routes
                )
                improver.run(_WARM_PATIENCE, _WARM_SHARE)
            result = self._exactly(chosen, control, alone=alone)
        for i in ahead:
            if i in table.schedule and i not in kept:
                table.take(i)
        return result

    def _exactly(self, chosen: list[int], control: Control, *, alone: bool) -> RoutingResult:
        # Imported here, so that the default method starts without the solver.
        from shuntbench.solvers.joint_routing.exact import ExactSolver, is_complete

        table = self.table
        self._tell(table.schedule, True)
        warm = {i: table.take(i)[0] for i in chosen if i in table.schedule}
        exact = ExactSolver(table, self._ways, chosen, warm, self._settings)
        result = exact.solve(control, lambda found: self._tell(table.schedule | found, True))
        if result.remark and alone and not result.fewest:
            raise TooLarge(result.remark)
        for i, placed in result.schedule.items():
            table.put(i, placed)
        if not result.optimal:
            result = result._replace(remark=result.remark or "the time ran out before the model was solved")
        if exact.grid > 1 and not self._settings.fixed_routes:
            Improver(table, chosen, self._ways, control).tidy()
        proves = exact.grid == 1 and is_complete(self._problem)
        return result if proves else RoutingResult(result.schedule, remark=result.remark)
