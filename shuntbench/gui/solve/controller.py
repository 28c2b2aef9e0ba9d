"""The run controller: runs the jobs of any planning method, and puts the best result under review."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from shuntbench.gui.solve.review import Review
from shuntbench.gui.solve.runner import Runner
from shuntbench.gui.state.document import Document
from shuntbench.gui.widgets.cards import Card
from shuntbench.jobs.runner import Ending, Job
from shuntbench.solvers.outcome import Outcome


class Attempt(NamedTuple):
    """One job: `function(project, *arguments, control)`. It is killed `overtime` seconds past its limit."""

    title: str
    function: Callable[..., Outcome]
    seconds: int
    arguments: tuple[object, ...] = ()
    seed: int = 0
    overtime: int | None = None


class Finished(NamedTuple):
    """An attempt that has given a result."""

    attempt: Attempt
    outcome: Outcome
    seconds: float


class ResultChoice(NamedTuple):
    """A result that the planner can put under review."""

    name: str
    outcome: Outcome
    card: Card


class PlanningRun(NamedTuple):
    """What the planner has asked for. Its `attempts` run one after another on the same project.

    `choices` makes the list to choose from, the best first. Without any, the first result is reviewed by itself.
    `then` is told why the run was cut short, if it was, in place of the usual message and of `ended`.
    `details` is for the views that know this kind of run. `again` repeats it, if that takes more than starting it anew.
    """

    title: str
    attempts: tuple[Attempt, ...]
    choices: Callable[[Sequence[Finished]], list[ResultChoice]] = lambda _: []
    then: Callable[[str], object] | None = None
    details: object = None
    again: Callable[[], object] | None = None


class RunController(QObject):
    """`run` and `job` are the latest, and `before` is the project that they started from."""

    changed = Signal()
    started = Signal()
    ended = Signal()

    def __init__(self, document: Document, runner: Runner, review: Review) -> None:
        super().__init__(document)
        self._document, self.runner, self.review = document, runner, review
        self.run: PlanningRun | None = None
        self.job: Job[Outcome] | None = None
        self.before, self.chosen = document.project, 0
        self._finished: list[Finished] = []
        self._choices: list[ResultChoice] = []
        self._remarks: list[str] = []
        self._stop_at, self._overran = float("inf"), False
        self._reviewed: object = None
        runner.ticked.connect(self._watch_the_clock)
        for signal in (runner.changed, review.changed):
            signal.connect(self.changed)

    @property
    def is_running(self) -> bool:
        return self.job is not None and self.job is self.runner.job

    @property
    def is_on_show(self) -> bool:
        """Whether the review page still shows the result of the latest run."""
        results = self.review.results
        return bool(results) and results[-1] is self._reviewed

    @property
    def choices(self) -> Sequence[ResultChoice]:
        """For as long as one of them is under review."""
        return self._choices if self.is_on_show and self.review.is_open and not self.runner.job else ()

    def may_start(self) -> bool:
        """If not, the planner is told why."""
        if not self.runner.is_free():
            return False
        if not self._document.project.timetable.sources:
            self._document.said.emit("There are no trains to plan.")
        return bool(self._document.project.timetable.sources)

    def start(self, run: PlanningRun) -> None:
        """What is under review is accepted first."""
        if self.may_start():
            self.review.accept()
            self.review.clear()
            self.go_on_with(run)
            self.started.emit()

    def go_on_with(self, run: PlanningRun) -> None:
        """Its result joins those that are under review."""
        self.run, self.before, self._finished, self._remarks = run, self._document.project, [], []
        self._attempt(run, 0)

    def _attempt(self, run: PlanningRun, number: int) -> None:
        attempt, many = run.attempts[number], len(run.attempts)
        title = f"{attempt.title} ({number + 1} of {many})" if many > 1 else run.title
        self._stop_at = float("inf") if attempt.overtime is None else attempt.seconds + attempt.overtime
        self._overran, limits = False, {"seconds": attempt.seconds, "seed": attempt.seed}
        then = partial(self._end_attempt, run, number)
        self.runner.start(title, attempt.function, self.before, *attempt.arguments, then=then, **limits)
        self.job = self.runner.job
        self.changed.emit()

    def _watch_the_clock(self) -> None:
        if self.is_running and self.job and not self.job.stopped and self.job.seconds > self._stop_at:
            self._overran = True
            self.job.stop()

    def _end_attempt(self, run: PlanningRun, number: int, ending: Ending[Outcome]) -> None:
        attempt, stopped = run.attempts[number], ending.stopped and not self._overran
        if ending.error or stopped or not ending.result:
            how = f"did not finish: {ending.error}" if ending.error else "was stopped" if stopped else "ran out of time"
            self._remarks.append(f"{attempt.title} {how}.")
        if ending.result and not ending.refused:
            self._finished.append(Finished(attempt, ending.result, ending.seconds))
        if number + 1 < len(run.attempts) and not stopped:
            self._attempt(run, number + 1)
        elif self._finished:
            self._choices = run.choices(self._finished)
            best = self._choices[0].outcome if self._choices else self._finished[0].outcome
            again = run.again or partial(self.start, run)
            self.review.submit(run.title, self.before, best, applied=partial(self._applied, run, best), again=again)
        else:
            self.review.say(" ".join([*self._remarks, "Nothing is lost."]))
            self.ended.emit()

    def _applied(self, run: PlanningRun, best: Outcome) -> None:
        self.chosen, self._reviewed = 0, self.review.results[-1]
        remarks = self._remarks
        if best.project.plan == self.before.plan and not run.then:
            remarks = [*remarks, "It has found no better plan than the present one."]
        elif remarks and len(run.attempts) == 1:
            remarks = [*remarks, "This is its best so far."]
        if run.then:
            run.then(" ".join(remarks))
        else:
            self.review.say(" ".join(remarks))
            self.ended.emit()

    def choose(self, index: int) -> None:
        """Put another result under review."""

        def applied() -> None:
            self.chosen, self._reviewed = index, self.review.results[-1]
            self.review.say(" ".join(self._remarks))

        if index != self.chosen and 0 <= index < len(self.choices):
            self.review.swap(self.choices[index].outcome, applied=applied)
