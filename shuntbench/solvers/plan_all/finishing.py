"""Makes the planner's project of a plan that the search has found. The checker has the last word on it."""

from dataclasses import replace

from shuntbench.checking.checker import check
from shuntbench.jobs.control import Control
from shuntbench.model.plan import Plan
from shuntbench.model.project import Project
from shuntbench.solvers.plan_all.annealing import LaneTask, run_lane
from shuntbench.solvers.plan_all.like_days import Pattern, with_copies
from shuntbench.solvers.plan_all.loading import SearchScope
from shuntbench.solvers.plan_all.pins import without_bookings
from shuntbench.solvers.plan_all.ties import without_conflicts
from shuntbench.solvers.plan_all.writing import with_found

_CONFLICT = 3
"""A train without a plan leaves two open tasks, its own and its departure's, and that is better than a conflict."""
_MENDING = 3000
"""The most iterations for mending the copies of a day."""
_LIKENESS = 300


class Finishing:
    def __init__(self, project: Project, scope: SearchScope, patterns: list[Pattern]) -> None:
        self._project, self._scope, self._patterns = project, scope, patterns

    def undone(self, project: Project) -> tuple[int, int]:
        """Of the trains, and of the crew. A track wish that is not kept counts as a conflict."""
        report, nothing = check(project), check(replace(project, plan=Plan())) if project.plan.wishes else None
        wishes = len(report.plan_warnings_since(nothing)) if nothing else 0
        crew = len(report.crew_tasks) + len(report.conflicts) - len(report.train_conflicts)
        return _CONFLICT * (len(report.objections) + wishes) + len(report.open_tasks), crew

    def finished(self, plan: Plan, control: Control | None) -> Project:
        """With a `control`, the copies for the like days are mended where they do not fit."""
        found = self._sound(with_found(self._project, plan, self._scope))
        if self._patterns:
            copies = with_copies(found, self._patterns)
            copied = self._sound(copies)
            may_differ = copied is not copies or not all(pattern.uniform for pattern in self._patterns)
            if control and may_differ and any(self.undone(copied)):
                copied = self._mended(copied, control)
            found = min(copied, found, key=self.undone)
        return self._as_given(found.plan)

    def _sound(self, project: Project) -> Project:
        return without_conflicts(project, self._scope.free, self._scope.held)

    def _mended(self, project: Project, control: Control) -> Project:
        """With as few changes as can be."""
        scope = replace(self._scope, aims=replace(self._scope.aims, likeness=_LIKENESS), like=project.plan)
        start = project.with_plan(without_bookings(project.plan))
        quiet = replace(control.share(0.5), offer=lambda _: None)
        found = run_lane(start, LaneTask(scope, control.seed, _MENDING, cool=True), quiet)
        return self._sound(with_found(project, found.plans[0].plan, scope))

    def _as_given(self, plan: Plan) -> Project:
        """With the planner's own bookings and wishes."""
        project, before = self._project, self._project.plan
        own = replace(plan, bookings=before.bookings, wishes=before.wishes, hindrances=before.hindrances)
        return project if own == before else with_found(project, own, self._scope)
