"""A first plan: the present one without its conflicts, with the open trains placed in order of time."""

from collections.abc import Iterator
from dataclasses import replace
from random import Random

from shuntbench.checking.checker import check
from shuntbench.model.clock import FOREVER
from shuntbench.model.plan import Plan
from shuntbench.model.project import Project
from shuntbench.routing.proposals import Stop, without_collecting
from shuntbench.solvers.plan_all.choosing import InsertionParams
from shuntbench.solvers.plan_all.horizon import Span, cropped, days
from shuntbench.solvers.plan_all.merging import patched, patches_between
from shuntbench.solvers.plan_all.placing import Placing, slot_of
from shuntbench.solvers.plan_all.savings import Savings, savings_of
from shuntbench.solvers.plan_all.search_scope import SearchScope
from shuntbench.solvers.plan_all.ties import without_conflicts
from shuntbench.stays.effort import Limits

_LIMITS = Limits(route=100, journey=2_000, search=5_000, patience=4)
_LAST_RESORT = Limits(route=500, journey=5_000, search=12_000, patience=4)
_ATTEMPTS = 3
"""For each day of several. Mending it later is slower, and may borrow the next day's units and so pass the lack on."""


def first_plans(project: Project, scope: SearchScope, rng: Random, stop: Stop) -> Iterator[tuple[Project, Savings]]:
    """After each day: the plan so far, and the savings that the days so far offer."""
    free, held = scope.free, scope.held
    project, savings = without_conflicts(project, free, held), Savings()
    service_tracks = frozenset(track for facility in project.station.facilities for track in facility.tracks)
    params = InsertionParams(_LIMITS, _LAST_RESORT, tries=4, sharing=1, avoided_tracks=service_tracks)
    for span, before in days(project):
        if stop():
            return
        with without_collecting():
            part = cropped(project, span)
            savings = savings.plus(savings_of(part.with_plan(Plan()), stop))
            tries = 1 if span == Span() else _ATTEMPTS
            placed, params = _placed_day(part, replace(scope, savings=savings), before, tries, params, rng, stop)
            # A train that no departure of this span wants may yet serve a later one.
            plan = placed.plan if before == FOREVER else replace(placed.plan, kept=part.plan.kept)
            project = placed if span == Span() else patched(project, patches_between(part.plan, plan))
        if before == FOREVER and span != Span():
            project = without_conflicts(project, free, held)
        yield project, savings


def _placed_day(
    part: Project, scope: SearchScope, before: int, tries: int, params: InsertionParams, rng: Random, stop: Stop
) -> tuple[Project, InsertionParams]:
    """The best try, and the parameters for the days to come: timetables repeat, and so do their awkward trains."""
    attempts: list[tuple[int, Project]] = []
    for _ in range(tries):
        placed = Placing(part, scope.free, scope.savings, params, rng, stop).placed(before=before) or part
        if check(placed).objections_since(check(part)):
            placed = without_conflicts(placed, scope.free, scope.held)
        failed = _unplaced(placed, scope, before)
        attempts.append((len(failed), placed))
        if failed <= params.awkward or stop():
            break
        params = replace(params, awkward=params.awkward | failed)
    return min(attempts, key=lambda attempt: attempt[0])[1], params


def _unplaced(part: Project, scope: SearchScope, before: int) -> set[tuple[str, int]]:
    """The slots of the trains that could have been placed."""
    report = check(part)
    waiting = {task.units for task in report.open_tasks if task.train not in scope.doubtful}
    trains = (train for train in report.loose if train.units in waiting and not scope.free.isdisjoint(train.units))
    return {slot_of(train) for train in trains if train.since < before}


def settled(project: Project, scope: SearchScope, rng: Random, stop: Stop) -> Project:
    """With the trains that are left put out of the way, even if a departure then goes without."""
    if all(scope.free.isdisjoint(task.units) for task in check(project).open_tasks):
        return project
    params = InsertionParams(_LIMITS, tries=6, leave_room=False, settles=True)
    placed = Placing(project, scope.free, scope.savings, params, rng, stop).placed() or project
    return without_conflicts(placed, scope.free, scope.held)
