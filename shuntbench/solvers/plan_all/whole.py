"""Plan all and Improve, from the project as it is to the results as the planner gets them."""

import multiprocessing
import time
from contextlib import closing
from dataclasses import replace
from itertools import islice
from random import Random

from shuntbench.analysis.impossible import impossibilities
from shuntbench.checking.checker import check
from shuntbench.jobs.control import Control
from shuntbench.model.plan import Plan, Units
from shuntbench.model.project import Project
from shuntbench.model.wording import count
from shuntbench.routing.proposals import without_collecting
from shuntbench.solvers.outcome import Figure, Outcome
from shuntbench.solvers.plan_all.alternatives import appraisals, distinct, variants_of
from shuntbench.solvers.plan_all.annealing import Found, LaneTask
from shuntbench.solvers.plan_all.bound import least_moves
from shuntbench.solvers.plan_all.breakdown import breakdown_of, plan_to_resemble
from shuntbench.solvers.plan_all.finishing import Finishing
from shuntbench.solvers.plan_all.lanes import Lanes
from shuntbench.solvers.plan_all.like_days import empty_mornings, left_to_copies, patterns_of
from shuntbench.solvers.plan_all.loading import SearchScope
from shuntbench.solvers.plan_all.other_starts import complete_plans
from shuntbench.solvers.plan_all.pins import held_of, without_bookings
from shuntbench.solvers.plan_all.reasons import crew_notes, explained
from shuntbench.solvers.plan_all.result import MoveBound, Point
from shuntbench.solvers.plan_all.search import Score
from shuntbench.solvers.plan_all.ties import tied_to, without_conflicts
from shuntbench.solvers.plan_in_steps import PlanningStep, run_step, steps_for

_FEW_TRAINS = 8
"""So few are planned before a second process has started."""
_OFFERING = 0.04
"""The share of the time that may go into checking and offering plans that are only a little better."""
_PAUSE = 0.25
_STUCK, _EXPLAINING = 0.4, 0.2
"""Shares of the time limit."""


def plan_whole(project: Project, control: Control, *, iterations: int | None = None) -> Outcome:
    return improve(project, (), control, iterations=iterations)


@without_collecting()
def improve(
    project: Project, units: Units, control: Control, *, iterations: int | None = None, parallel: bool | None = None
) -> Outcome:
    """Plan these units anew, with those tied to them; without any, all. The result is never worse than the present.

    Unless told, it only starts a second process from within a worker, since a script must be written to allow that.
    """
    if PlanningStep.PARK not in steps_for(project):
        return run_step(project, PlanningStep.ROUTE, units, control)
    if parallel is None:
        parallel = multiprocessing.parent_process() is not None and not multiprocessing.current_process().daemon
    free = tied_to(project, units) if units else frozenset(project.timetable.units)
    trains = {project.timetable.source_of[unit].train for unit in free - project.timetable.fixed_units.keys()}
    with closing(Lanes(parallel=parallel and len(trains) > _FEW_TRAINS)) as lanes:
        return _PlanAllRun(project, free if units else None, iterations, control).outcome(lanes)


def scope_for(project: Project, free: frozenset[str] | None) -> SearchScope:
    """`free` is None for all units. People are only called in for a whole plan, and if they count."""
    aims, plan, timetable = project.aims, project.plan, project.timetable
    people = bool(project.crew or plan.assignments or (free is None and (aims.person or aims.walking)))
    if free is None:
        free = frozenset(timetable.units)
    else:
        # A train that calls may take one of the chosen units on.
        have, made = set(project.composition(free)), check(project).departed
        for d in (d for d in timetable.departures if d.train not in made and any(d.fixed) and not all(d.fixed)):
            if have.issuperset(name for name, unit in zip(d.subtypes, d.fixed, strict=True) if unit is None):
                free |= tied_to(project, tuple(filter(None, d.fixed)))
    return SearchScope(free, held_of(plan), aims, plan_to_resemble(project) if aims.likeness else Plan(), people)


class _PlanAllRun:
    """`free` is None for all units."""

    def __init__(self, project: Project, free: frozenset[str] | None, iterations: int | None, control: Control) -> None:
        self._project, self._free, self._control, self._iterations = project, free, control, iterations
        self._notes = tuple(f"{found.message}." for found in impossibilities(project))
        for note in self._notes:
            control.tell(note)
        self._bound = least_moves(project)
        control.tell(MoveBound(self._bound))
        self._scope, self._patterns = scope_for(project, free), patterns_of(project) if free is None else []
        self._finishing = Finishing(project, self._scope, self._patterns)
        self._point = Point(0, -1, -1)
        self._offered: Score | None = None
        self._quiet_until = 0.0

    def outcome(self, lanes: Lanes) -> Outcome:
        control, scope, project = self._control, self._scope, self._project
        self._offer(project, 0)
        start = without_conflicts(project.with_plan(without_bookings(project.plan)), scope.free, scope.held)
        units, departures = left_to_copies(project, self._patterns)
        scope = replace(scope, free=scope.free - units, skipped=departures)
        scope = replace(scope, fresh_days=tuple(empty_mornings(project.timetable))) if units else scope
        # Copies that do not fit their day are mended after the search.
        closing = min(0.04 * control.seconds, 1) if all(p.uniform for p in self._patterns) else 0.3 * control.seconds
        searching = control.before_closing(min(closing, 60), project, checks=25)
        self._search(lanes, start, scope, searching)
        if lanes.score.unplanned and self._free is None and not units:
            for other in islice(complete_plans(start, searching), 1):
                self._search(lanes, other, scope, searching)
        found = sorted((one for result in lanes.results() for one in result.plans), key=lambda one: one.score)
        projects = self._finished(found)
        if self._rank(project) <= self._rank(projects[0]):
            projects.insert(0, project)
        undone = self._finishing.undone
        projects = distinct([other for other in projects if undone(other) <= undone(projects[0])])
        self._offer(projects[0], lanes.iterations)
        self._notes += crew_notes(projects[0], self._free, control)
        projects = [explained(one, self._free, control if one is projects[0] else None) for one in projects]
        result = self._result(projects, lanes.iterations)
        appraised = appraisals(projects, scope.like)
        return replace(result, tables=(appraised[0].costs,), appraisals=appraised)

    def _search(self, lanes: Lanes, start: Project, scope: SearchScope, control: Control) -> None:
        """A search that has long been stuck ends early, to leave time for finding out what would cure it."""
        undone, since = (0, 0), control.began

        def is_stuck() -> bool:
            is_late = control.left < min(_EXPLAINING * control.seconds, 5)
            return is_late and any(undone) and time.monotonic() - since > _STUCK * control.seconds

        for _ in lanes.run(start, self._tasks(scope), replace(control, stop=lambda: is_stuck() or control.stop())):
            self._look(lanes)
            if lanes.score[:2] != undone:
                undone, since = lanes.score[:2], time.monotonic()

    def _tasks(self, scope: SearchScope) -> list[LaneTask]:
        rng, variants, total = Random(self._control.seed), variants_of(scope.aims), self._iterations
        counts = (None, None) if total is None else ((total + 1) // 2, total // 2)
        bound = self._bound if len(scope.free) == len(self._project.timetable.units) else 0
        task = LaneTask(scope, 0, None, bound=bound, persistent=not self._notes)
        return [
            task._replace(seed=rng.getrandbits(64), iterations=counts[i], variants=tuple(variants[i::2]))
            for i in range(2)
        ]

    def _finished(self, found: list[Found]) -> list[Project]:
        """The best first. Once the time is over, only as many as are needed for one sound plan."""
        projects: list[Project] = []
        for one in found:
            if projects and (self._control.is_over() or one.score[:2] > found[0].score[:2]):
                break
            projects.append(self._finishing.finished(one.plan, self._control))
        return sorted(projects, key=self._finishing.undone) or [self._project]

    def _rank(self, project: Project) -> tuple[tuple[int, int], float]:
        return self._finishing.undone(project), round(breakdown_of(project, self._scope.like).points, 3)

    def _look(self, lanes: Lanes) -> None:
        """The first complete plan is offered at once, and any other better one now and then."""
        score, now, control = lanes.score, time.monotonic(), self._control
        is_complete = not any(score[:2]) and (self._offered is None or any(self._offered[:2]))
        if (self._offered is None or score < self._offered) and (is_complete or now > self._quiet_until):
            self._offered = score
            best = min((result.plans[0] for result in lanes.results()), key=lambda one: one.score)
            project = self._finishing.finished(best.plan, None)
            undone, before = self._finishing.undone(project), self._finishing.undone(self._project)
            if undone < before or (undone == before and self._rank(project) < self._rank(self._project)):
                self._offer(project, lanes.iterations)
            self._quiet_until = time.monotonic() + max(_PAUSE, (time.monotonic() - now) / _OFFERING)
        counted = lanes.iterations / self._iterations if self._iterations else 0
        share = max(counted, (now - control.began) / control.seconds if control.seconds else 1)
        _, undone_now, moves = self._point
        text = f"{undone_now} to do, {count(moves, 'move')}" if undone_now else count(moves, "move")
        control.progress(text, min(share, 1))

    def _offer(self, project: Project, iterations: int) -> None:
        control, report = self._control, check(project)
        now = len(report.open_tasks) + len(report.crew_tasks) + len(report.conflicts), report.figures.moves
        if self._point[1:] != now:
            self._point = Point(time.monotonic() - control.began, *now)
            control.tell(self._point)
        control.offer(self._result([project], iterations))

    def _result(self, projects: list[Project], iterations: int) -> Outcome:
        report, bound = check(projects[0]), self._bound
        optimal = report.valid and report.figures.moves == bound
        figures = (
            Figure("lower_bound", "Lower bound on the moves", bound, str(bound)),
            Figure("optimal", "Fewest moves", optimal, "optimal" if optimal else "not proved"),
            Figure("iterations", "Iterations", iterations, str(iterations)),
        )
        return Outcome(projects[0], figures, self._notes, (), tuple(projects), bound, optimal)
