"""Routing together, from the project as it is to a result that the checker has accepted."""

from __future__ import annotations

import time
from dataclasses import replace

from shuntbench.checking.checker import check
from shuntbench.jobs.control import Control
from shuntbench.model.project import Project
from shuntbench.routing.proposals import without_collecting
from shuntbench.solvers.joint_routing.from_list import ListProblem
from shuntbench.solvers.joint_routing.from_plan import PlanProblem
from shuntbench.solvers.joint_routing.problem import RoutingResult, Schedule
from shuntbench.solvers.joint_routing.report import routed, unplanned_in
from shuntbench.solvers.joint_routing.scope import RoutingScope
from shuntbench.solvers.joint_routing.settings import RoutingSettings
from shuntbench.solvers.joint_routing.solving import solve
from shuntbench.solvers.joint_routing.ways import TaskWays
from shuntbench.solvers.outcome import Outcome
from shuntbench.solvers.restaffing import staffed
from shuntbench.solvers.steps.routing.drafting import as_booked
from shuntbench.solvers.steps.routing.fitting import fitted_in

_PAUSE = 0.4
"""Seconds between two offers, since each has to be checked."""
_EXPLAINING = 1.0
"""The most seconds that are kept, or taken, for the delays of the unplanned moves."""


def route_together(project: Project, scope: RoutingScope, settings: RoutingSettings, control: Control) -> Outcome:
    """It adds no conflict and keeps all pins. Raises InputError if the exact model would not fit in memory."""
    if project.movements.rows:
        return _RoutingRun(project, ListProblem(project, scope.rows(project)), settings, control).solved(1)
    with without_collecting():
        control.progress("Drafting the moves", 0)
        draft = as_booked(project, scope.booked(project), control.share(0.5).is_over, scope.moves(project))
    moves = {*scope.moves(draft), *(set(draft.plan.moves) - set(project.plan.moves))}
    waiting = (*scope.booked(project), *scope.left_over(project))
    for services_slide in (True, False):
        run = _RoutingRun(project, PlanProblem(draft, moves, services_slide=services_slide), settings, control)
        result = run.solved(0.7 if waiting or (services_slide and draft.plan.services) else 1)
        # The model knows nothing of a facility's hours and capacity, so a service that slides may break them.
        if not run.was_rejected or not draft.plan.services:
            break
    first = result
    for fitted in fitted_in(result.project, waiting, control, others=scope == RoutingScope()):
        control.offer(result := run.with_fitted(first, fitted))
    told = {unit for one in result.unplanned for unit in one.units}
    left = (
        task
        for task in check(result.project).open_tasks
        if told.isdisjoint(task.units) and set(task.units) & set(waiting)
    )
    why = "the time ran out" if control.is_over() else "no way was found by moving the other trains' moves"
    return replace(result, notes=(*result.notes, *(f"{task.train} is not routed: {why}." for task in left)))


class _RoutingRun:
    def __init__(
        self, project: Project, posed: ListProblem | PlanProblem, settings: RoutingSettings, control: Control
    ) -> None:
        self._project, self._posed, self._settings, self._control = (
            project,
            posed,
            settings,
            control,
        )
        self._problem = replace(posed.problem, least_change=settings.least_change)
        self._ways = TaskWays(self._problem)
        self._best: tuple[Schedule, Project] | None = None
        self._offered = 0.0
        self.was_rejected = False

    def solved(self, share: float) -> Outcome:
        control, problem = self._control, self._problem
        own = control.share(share)
        own = replace(own, seconds=own.seconds - min(_EXPLAINING * 0.7, own.seconds / 10))
        result = solve(problem, self._posed.fixed, self._settings, own, self._hear, self._ways)
        self._consider(result.schedule)
        if not self._best or problem.score(self._best[0]) > problem.score(result.schedule):
            self.was_rejected = True
            self._consider(self._without_offenders(result.schedule))
            result = RoutingResult(
                {}, remark="the best schedule was refused, since it would add a conflict or lose a good move"
            )
        if not self._best:
            return routed(self._project, self._project, problem, result._replace(schedule=self._presents()), ())
        control.offer(self._told(result))
        enough = replace(control, seconds=max(control.left, _EXPLAINING), began=time.monotonic())
        return self._told(result, enough)

    def _presents(self) -> Schedule:
        moves = {move.steps for move in self._project.plan.moves}
        return {i: t.present for i, t in enumerate(self._problem.tasks) if t.present and t.present.steps in moves}

    def _hear(self, schedule: Schedule, urgent: bool) -> None:
        if (urgent or time.monotonic() > self._offered + _PAUSE) and self._consider(schedule):
            self._control.offer(self._told(RoutingResult(schedule)))
            self._offered = time.monotonic()

    def _applied(self, schedule: Schedule) -> Project:
        """A train whose drafted moves are all unplanned keeps its bookings."""
        plan, before = self._posed.plan(schedule), self._project.plan
        return self._project.with_plan(replace(plan, bookings=before.bookings, hindrances=before.hindrances))

    def _consider(self, schedule: Schedule) -> bool:
        """Take it if it is the best so far, loses no move that ran well, and the checker agrees."""
        problem = self._problem
        if self._best and problem.score(schedule) >= problem.score(self._best[0]):
            return False
        if any(task.required and i not in schedule for i, task in enumerate(problem.tasks)):
            return False
        found = self._applied(schedule)
        if check(found).objections_since(check(self._project)) or self._project.plan.pins_broken_by(found.plan):
            return False
        self._best = dict(schedule), found
        return True

    def _without_offenders(self, schedule: Schedule) -> Schedule:
        tasks, left = self._problem.tasks, dict(schedule)
        while conflicts := check(self._applied(left)).objections_since(check(self._project)):
            units = set(conflicts[0].units)
            guilty = [i for i in left if not tasks[i].required and not units.isdisjoint(tasks[i].units)]
            if not guilty:
                break
            del left[max(guilty)]
            for i in sorted(left):
                if any(before not in left for before in tasks[i].after):
                    del left[i]
        return left

    def _told(self, result: RoutingResult, control: Control | None = None) -> Outcome:
        """Only with a `control` are the delays worked out."""
        assert self._best
        schedule, found = self._best
        rows = self._posed.rows if isinstance(self._posed, ListProblem) else None
        unplanned = tuple(unplanned_in(self._problem, schedule, self._ways, rows, control))
        found = staffed(self._project, found) if control else found
        return routed(self._project, found, self._problem, result._replace(schedule=schedule), unplanned)

    def with_fitted(self, first: Outcome, fitted: Project) -> Outcome:
        """After trains that the `first` result left over have been fitted in."""
        report, fitted = check(fitted), staffed(first.project, fitted)
        unplanned = tuple(one for one in first.unplanned if report.task_of(one.units))
        result = RoutingResult(
            self._best[0] if self._best else {}, remark="the trains left over were fitted in on any track"
        )
        more = len(fitted.plan.moves) - len(first.project.plan.moves)
        return routed(self._project, fitted, self._problem, result, unplanned, more)
