"""Plan all and Improve, from the project as it is to the results as the planner gets them."""

import multiprocessing
import time
from contextlib import closing
from dataclasses import replace

from shuntbench.analysis.impossible import impossibilities
from shuntbench.checking.checker import check
from shuntbench.jobs.control import Control
from shuntbench.model.plan import Units
from shuntbench.model.project import Project
from shuntbench.model.wording import count
from shuntbench.solvers.outcome import Figure, Outcome
from shuntbench.solvers.plan_all.bound import least_moves
from shuntbench.solvers.plan_all.lanes import Lanes
from shuntbench.solvers.plan_all.optimiser import Optimiser
from shuntbench.solvers.plan_all.pins import held_of, without_bookings
from shuntbench.solvers.plan_all.reasons import hindrances
from shuntbench.solvers.plan_all.result import MoveBound, Point
from shuntbench.solvers.plan_all.score import score_of
from shuntbench.solvers.plan_all.search_scope import SearchScope
from shuntbench.solvers.plan_all.ties import tied_to
from shuntbench.solvers.plan_in_steps import PlanningStep, run_step, steps_for
from shuntbench.solvers.steps.routing.fitting import fitted_in

_FEW_TRAINS = 5
"""So few are planned before a second process has started."""
_QUICK_CREW = 0.05
_FITTING = 0.15
"""The share of the time that is left when trains that are still open are routed together with the others."""


def plan_whole(project: Project, control: Control, *, iterations: int | None = None) -> Outcome:
    return improve(project, (), control, iterations=iterations)


def improve(
    project: Project, units: Units, control: Control, *, iterations: int | None = None, parallel: bool | None = None
) -> Outcome:
    """Plan these units anew, with those tied to them; without any, all. The result is never worse than the present.

    Unless told, it only starts a second process from within a worker, since a script must be written to allow that.
    """
    if PlanningStep.PARK not in steps_for(project):
        return run_step(project, PlanningStep.ROUTE, units, control)
    free = tied_to(project, units) if units else frozenset(project.timetable.units)
    if parallel is None:
        parallel = multiprocessing.parent_process() is not None and not multiprocessing.current_process().daemon
    run = _PlanAllRun(project, free if units else None, iterations, control)
    searching = run.before_closing()
    with closing(Lanes(searching, parallel=parallel and len(free) > _FEW_TRAINS)) as lanes:
        doubtful = frozenset(name for found in impossibilities(project) for name in found.trains + found.departures)
        scope = SearchScope(free, held_of(project.plan), doubtful)
        optimiser = Optimiser(_trains_only(project), scope, run.bound, iterations, searching)
        run.tell(optimiser)
        rounds = optimiser.rounds(lanes)
        for _ in rounds:
            run.tell(optimiser)
            if searching.left < _FITTING * searching.seconds:
                break
        for fitted in fitted_in(optimiser.elite.projects[0], free, searching.share(0.8), others=not units):
            optimiser.elite.offer(fitted)
            run.tell(optimiser)
        for _ in rounds:
            run.tell(optimiser)
    return run.finished(optimiser)


def _trains_only(project: Project) -> Project:
    """Without all that the search has no use for, and would pay for at every step."""
    plan = replace(without_bookings(project.plan), assignments=(), called_in=(), hindrances=())
    return Project("", project.station, project.fleet, project.timetable, project.rules, plan)


class _PlanAllRun:
    """`free` is None for all units."""

    def __init__(self, project: Project, free: frozenset[str] | None, iterations: int | None, control: Control) -> None:
        self._project, self._free, self._control = project, free, control
        self._iterations = iterations
        self._has_crew = bool(project.crew or project.plan.assignments)
        self._notes = tuple(f"{found.message}." for found in impossibilities(project))
        for note in self._notes:
            control.tell(note)
        self.bound = least_moves(project)
        control.tell(MoveBound(self.bound))
        self._curve: list[Point] = []
        self._shown: list[Project] = []

    def before_closing(self) -> Control:
        """Without what is kept of the time limit for the crew and for the reasons."""
        control = self._control
        if self._has_crew:
            return control.before_closing(min(0.2 * control.seconds, 5), self._project, checks=16)
        return control.before_closing(min(0.1 * control.seconds, 0.5), self._project, checks=8)

    def tell(self, optimiser: Optimiser) -> None:
        control, projects = self._control, optimiser.elite.projects
        if list(map(id, projects)) != list(map(id, self._shown)):
            self._shown, report = projects, check(projects[0])
            now = len(report.open_tasks) + len(report.train_conflicts), report.figures.moves
            if not self._curve or self._curve[-1][1:] != now:
                self._curve.append(Point(time.monotonic() - control.began, *now))
                control.tell(self._curve[-1])
            control.offer(self._result([self._whole(project) for project in projects], optimiser))
        _, undone, moves = self._curve[-1]
        counted = optimiser.iterations / self._iterations if self._iterations else 0
        share = max(counted, (time.monotonic() - control.began) / control.seconds if control.seconds else 1)
        control.progress(f"{undone} to do, {count(moves, 'move')}" if undone else count(moves, "move"), min(share, 1))

    def _whole(self, found: Project) -> Project:
        """The planner's project with a plan that the search has found."""
        plan, before = found.plan, self._project.plan
        if (plan.activities, plan.matches, plan.kept) == (before.activities, before.matches, before.kept):
            return self._project
        own = replace(before, matches=plan.matches, kept=plan.kept).with_activities(plan.activities)
        return self._project.with_plan(own)

    def finished(self, optimiser: Optimiser) -> Outcome:
        control = self._control
        projects = [self._explained(self._whole(project), i) for i, project in enumerate(optimiser.elite.projects)]
        if self._has_crew:
            # The others first, quickly, so that the best gets all the time that is left.
            quick = replace(control, seconds=_QUICK_CREW if self._iterations is None else 0)
            others = [self._staffed(project, replace(quick, began=time.monotonic())) for project in projects[1:]]
            projects = [self._staffed(projects[0], control), *others]
        projects.sort(key=_rank)
        if _rank(self._project) < _rank(projects[0]):
            projects = [self._project, *projects[:-1]]
        return self._result(projects, optimiser)

    def _explained(self, project: Project, place: int) -> Project:
        control = self._control
        enough = control.share(0.3 if self._has_crew else 0.8)
        found = tuple(hindrances(project, self._free, lambda: place > 0 or enough.is_over()))
        named = {unit for hindrance in found for unit in hindrance.units}
        others = [h for h in project.plan.hindrances if self._free is not None and named.isdisjoint(h.units)]
        if (*others, *found) == project.plan.hindrances:
            return project
        return project.with_plan(replace(project.plan, hindrances=(*others, *found)))

    def _staffed(self, project: Project, control: Control) -> Project:
        if project is self._project and not _rank(project)[1]:
            return project
        units = tuple(unit for unit in project.timetable.units if unit in (self._free or ()))
        silent = Control(control.seconds, control.seed, control.stop, began=control.began)
        return run_step(project, PlanningStep.CREW, units, silent).project

    def _result(self, projects: list[Project], optimiser: Optimiser) -> Outcome:
        report, bound, iterations = check(projects[0]), self.bound, optimiser.iterations
        optimal = report.valid and report.figures.moves == bound
        figures = (
            Figure("lower_bound", "Lower bound on the moves", bound, str(bound)),
            Figure("optimal", "Fewest moves", optimal, "optimal" if optimal else "not proved"),
            Figure("iterations", "Iterations", iterations, str(iterations)),
        )
        return Outcome(projects[0], figures, self._notes, (), tuple(projects), bound, optimal)


def _rank(project: Project) -> tuple[int, ...]:
    """With the crew, which counts after the trains and before the moves."""
    report, score = check(project), score_of(project)
    return score.faults, len(report.crew_tasks) + len(report.conflicts) - len(report.train_conflicts), *score[1:]
