"""Runs the planning steps one after another, until they are done or the planner is wanted."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import dropwhile

from PySide6.QtCore import QObject, Signal

from shuntbench.gui.command import CommandContext
from shuntbench.gui.solve.controller import Attempt, PlanningRun, RunController
from shuntbench.gui.widgets.settings_form import recalled
from shuntbench.model.plan import Plan, Units
from shuntbench.model.wording import count, listing
from shuntbench.solvers.plan_in_steps import PlanningStep, run_step
from shuntbench.solvers.stages import RunSettings, steps_done

STEPS = tuple(PlanningStep)
MAIN_STEPS: tuple[PlanningStep, ...] = tuple(step for step in STEPS if step is not PlanningStep.ESTIMATE)
"""Park makes its own estimates, so Estimate only runs when it is asked for."""
_NAMED = 3
_REMEMBERED = 50


@dataclass
class _StepRun:
    """`steps` are those still to come. With `afresh`, the first takes up trains that have moves as well."""

    steps: list[PlanningStep]
    units: Units
    afresh: bool
    told: set[tuple[str, ...]] = field(default_factory=set)


class Stepping(QObject):
    changed = Signal()
    started = Signal()
    paused = Signal(object)
    """With the last step that has run, once the planner is wanted."""

    def __init__(self, context: CommandContext, runs: RunController) -> None:
        super().__init__(context.document)
        document, focus, runner, review = context.document, context.focus, runs.runner, runs.review
        self._document, self._focus, self._runs, self._runner, self._review = document, focus, runs, runner, review
        self._store, self.selected_only = context.store, False
        self._run: _StepRun | None = None
        # A step that had nothing to do leaves no trace in the plan, but is done all the same.
        self._ran: list[tuple[Plan, Units, frozenset[PlanningStep]]] = []
        document.opened.connect(self._forget)
        focus.selected.connect(lambda: self.changed.emit() if self.selected_only else None)
        review.closed.connect(self._end_run)
        for signal in (document.changed, runner.changed, review.changed):
            signal.connect(self.changed)

    def _forget(self) -> None:
        self._run, self._ran = None, []

    def _end_run(self) -> None:
        if not self._runner.job:
            self._run = None

    @property
    def _units(self) -> Units:
        return tuple(unit for train in self._focus.trains for unit in train) if self.selected_only else ()

    @property
    def done(self) -> frozenset[PlanningStep]:
        project = self._document.project
        ran = (
            steps for plan, units, steps in reversed(self._ran) if plan is project.plan and units in ((), self._units)
        )
        return steps_done(project) | next(ran, frozenset())

    @property
    def running(self) -> PlanningStep | None:
        return self._run.steps[0] if self._run and self._run.steps and self._runner.job else None

    @property
    def waiting(self) -> list[PlanningStep]:
        """The rest of a run that has stopped for the planner."""
        return self._run.steps if self._run and self._review.is_open and not self._runner.job else []

    def remaining(self) -> list[PlanningStep]:
        done = self.done
        return list(dropwhile(done.__contains__, MAIN_STEPS))

    def set_selected_only(self, selected_only: bool) -> None:
        self.selected_only = selected_only
        self.changed.emit()

    def run_next(self) -> None:
        self.run(self.remaining()[:1])

    def run_all(self, *, afresh: bool = False) -> None:
        """For selected trains every step runs, since the plan as a whole does not tell what they have had."""
        self.run(MAIN_STEPS if afresh or self.selected_only else self.remaining(), afresh=afresh)

    def run(self, steps: Sequence[PlanningStep], *, afresh: bool = False) -> None:
        units = self._units
        if not self._runs.may_start():
            return
        if self.selected_only and not units:
            self._document.said.emit("Select trains first, or run the steps for all trains.")
        elif not steps:
            self._document.said.emit("All steps are done. Click a step to run it again.")
        else:
            self._begin(_StepRun(list(steps), units, afresh))

    def go_on(self) -> None:
        """Accept, and take up the rest of the run or else the next step."""
        if self.waiting and self._run:
            self._begin(self._run)
        else:
            if not self._runner.job:
                self._review.accept()
            self.run_next()

    def _begin(self, run: _StepRun) -> None:
        self._review.clear()
        self._start(run)
        self.started.emit()

    def _start(self, run: _StepRun) -> None:
        self._run, step, base = run, run.steps[0], self._document.project
        units = tuple(unit for unit in run.units if unit in base.timetable.units)
        if run.units and not units:
            self._review.say("The selected trains are no longer in the timetable.")
            return
        units = units or tuple(base.timetable.units) * run.afresh
        attempt = Attempt(step.title(), run_step, recalled(self._store, RunSettings).seconds, (step, units))
        then = partial(self._applied, run, self.done)
        self._runs.go_on_with(PlanningRun(step.title(), (attempt,), then=then, again=partial(self._start, run)))

    def _applied(self, run: _StepRun, done: frozenset[PlanningStep], interruption: str) -> None:
        project, step = self._document.project, run.steps[0]
        if not interruption:
            earlier = done.intersection(STEPS[: STEPS.index(step)])
            self._ran = [*self._ran[-_REMEMBERED:], (project.plan, run.units, earlier | {step})]
            run.steps, run.afresh = run.steps[1:], False
        self._run = run
        met = recalled(self._store, RunSettings).met_by(project) if run.steps else {}
        new = [text for key, text in met.items() if key not in run.told]
        run.told.update(met)
        if run.steps and not (interruption or new):
            self._start(run)
            return
        reasons = listing([*new[:_NAMED], *[count(len(new) - _NAMED, "other")] * (len(new) > _NAMED)])
        self._review.say(interruption or f"Stopped for you: {reasons}." * bool(new))
        self.paused.emit(step)
