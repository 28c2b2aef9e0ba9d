"""Plans a project again with one relief, and lets the checker tell what that has cured."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from random import Random
from typing import NamedTuple

from shuntbench.checking.checker import check
from shuntbench.checking.findings import ConflictKind, OpenTask, not_among
from shuntbench.model.aims import Aims, Preset
from shuntbench.model.plan import Plan
from shuntbench.model.project import Project
from shuntbench.routing.proposals import Stop, without_collecting
from shuntbench.solvers.plan_all.loading import SearchScope, load
from shuntbench.solvers.plan_all.pins import held_of, without_bookings
from shuntbench.solvers.plan_all.reliefs import Relief
from shuntbench.solvers.plan_all.search import RuinAndRecreate
from shuntbench.solvers.plan_all.ties import without_conflicts
from shuntbench.solvers.plan_all.writing import plan_of

_PATIENCE, _PER_TRAIN, _MOST_ITERATIONS = 30, 6, 300
"""A trial ends after so many iterations without less being open: some, and more for each train."""
_TEMPERATURE = 0.2


class Trial(NamedTuple):
    """The project as it is `planned` with the `relief`, or with none. It has less open, and nothing else is worse."""

    relief: Relief | None
    planned: Project

    def cures(self, task: OpenTask) -> bool:
        """For an open train or departure."""
        report = check(self.planned)
        return task.train in report.departed if task.is_departure else report.task_of(task.units) is None


def tried(project: Project, relief: Relief | None, free: frozenset[str] | None, stop: Stop) -> Trial | None:
    """None unless less is left open. The relief of the result is no larger than its plan needs."""
    planned = planned_again(relief.applied(project) if relief else project, project, free, stop)
    if not _is_better(planned, project):
        return None
    if relief is None:
        return Trial(None, planned)
    # A search with other data takes another course, and may find by chance what needs no relief.
    for less in (None, relief.as_used(project, planned)):
        kept = None if less == relief else _carried_over(planned, less.applied(project) if less else project)
        if kept and _undone(kept) == _undone(planned) and _is_better(kept, project):
            return Trial(less, kept)
    return Trial(relief, planned)


def _carried_over(planned: Project, project: Project) -> Project | None:
    """The project with the other's plan. None if that breaks its pins, or names a unit that it lacks."""
    plan = replace(planned.plan, pinned=project.plan.pinned, wishes=project.plan.wishes)
    fits = project.timetable.units.keys() >= plan.units.keys() and not project.plan.pins_broken_by(plan)
    return replace(project, plan=plan) if fits else None


def planned_again(project: Project, original: Project, free: frozenset[str] | None, stop: Stop) -> Project:
    """Only so far as to leave fewer trains and departures open. Units that the `original` lacks are free too."""
    units, plan = project.timetable.units.keys(), project.plan
    own = frozenset(units if free is None else free | (units - original.timetable.units.keys()))
    # People who are called in are never short, so they are left out.
    bare = replace(plan, hindrances=()) if project.crew else replace(plan, hindrances=(), assignments=(), called_in=())
    scope = SearchScope(own, held_of(plan), Aims().for_preset(Preset.MOVES), Plan(), bool(project.crew))
    start = without_conflicts(replace(project, plan=without_bookings(bare)), own, scope.held)
    with without_collecting():
        loaded = load(start, scope, Random(0))
        search = RuinAndRecreate(loaded)
        unstaffed = search.best_score.unstaffed
        search.construct(stop)
        patience, gained_at = _PATIENCE + _PER_TRAIN * min(len(loaded.sources), 20), 0
        while loaded.sources and search.iterations < min(gained_at + patience, _MOST_ITERATIONS) and not stop():
            if (left := search.best_score[:2]) <= (0, unstaffed):
                break
            search.iterate(_TEMPERATURE)
            if search.best_score[:2] < left:
                gained_at = search.iterations
        search.settle()
    found = without_conflicts(start.with_plan(plan_of(loaded, scope, search.best)), own, scope.held)
    return replace(found, plan=replace(found.plan, wishes=plan.wishes))


def _undone(project: Project) -> tuple[int, int, int]:
    report = check(project)
    return len(report.open_tasks), len(report.crew_tasks), len(report.conflicts)


def _is_better(after: Project, before: Project) -> bool:
    """A later departure may clash with another train, which is only a warning, but no cure."""
    new, old = check(after), check(before)
    if len(new.open_tasks) >= len(old.open_tasks) or len(new.crew_tasks) > len(old.crew_tasks):
        return False
    warnings = [warning for warning in new.warnings if warning.kind is not ConflictKind.SERVICE]
    return not (not_among(new.conflicts, old.conflicts) or not_among(warnings, old.warnings))


class Trials:
    """Those of one project, each made once. There are at most so `many`, whatever the time allows."""

    def __init__(self, project: Project, free: frozenset[str] | None, stop: Stop, many: int) -> None:
        self._project, self._free, self._stop, self._many = project, free, stop, many
        self._made: dict[Relief | None, Trial | None] = {}

    @property
    def is_over(self) -> bool:
        return len(self._made) >= self._many or self._stop()

    @property
    def successes(self) -> list[Trial]:
        return [trial for trial in self._made.values() if trial]

    def without_relief(self) -> None:
        """This trial is made even if the others are used up."""
        if None not in self._made and not self._stop():
            self._made[None] = tried(self._project, None, self._free, self._stop)

    def first_success(self, reliefs: Iterable[Relief], helps: Callable[[Trial], bool]) -> Trial | None:
        """One that has been made already, or else the first of these that `helps`."""
        found = next(filter(helps, self.successes), None)
        if found or self.is_over:
            return found
        for relief in reliefs:
            if relief not in self._made:
                trial = self._made[relief] = tried(self._project, relief, self._free, self._stop)
                if trial and helps(trial):
                    return trial
                if self.is_over:
                    break
        return None
