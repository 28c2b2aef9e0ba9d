"""Runs a method for the whole day, or Improve for a part of it, and keeps the plans that it has found."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, QSettings, Signal

from shuntbench.gui.document import Document
from shuntbench.gui.fewest.settings_dialog import recalled
from shuntbench.gui.focus import Focus
from shuntbench.gui.plan_all.search_settings import SearchSettings
from shuntbench.gui.steps.review import Review
from shuntbench.gui.steps.runner import Runner
from shuntbench.model.plan import Units
from shuntbench.model.project import Project
from shuntbench.planning.auto.result import Planned
from shuntbench.planning.auto.whole import improve
from shuntbench.planning.control import Outcome
from shuntbench.planning.fewest.settings import Area
from shuntbench.planning.jobs import Ending, Job
from shuntbench.planning.methods import DEFAULT_METHOD, METHODS, Method

_AREA_SECONDS = 15


class Planning(QObject):
    """`job` is the latest run's, and `before` the project that it started from. `chosen` is a place in `plans`."""

    changed = Signal()
    started = Signal()
    ended = Signal()

    def __init__(self, document: Document, focus: Focus, runner: Runner, review: Review, settings: QSettings) -> None:
        super().__init__(document)
        self._document, self._runner, self._review, self.settings = document, runner, review, settings
        self._focus = focus
        self.job: Job[Outcome] | None = None
        self.before, self.chosen = document.project, 0
        self._result: Planned | None = None
        self._reviewed: object = None
        for signal in (runner.changed, review.changed):
            signal.connect(self.changed)

    @property
    def is_running(self) -> bool:
        return self.job is not None and self.job is self._runner.job

    @property
    def result(self) -> Planned | None:
        """For as long as it is the one on show."""
        results = self._review.results
        return self._result if results and results[-1] is self._reviewed and not self._runner.job else None

    @property
    def plans(self) -> tuple[Project, ...]:
        """Those to choose from."""
        return self.result.alternatives if self.result and self._review.is_open else ()

    def run(self, name: str = DEFAULT_METHOD) -> None:
        method = METHODS[name].with_settings(recalled(self.settings, self._document.project))
        self._start(method, method.title, partial(self.run, name), method.run)

    def fewest_here(self, area: Area) -> None:
        method = METHODS["fewest-moves"].with_settings(
            replace(recalled(self.settings, self._document.project), area=area)
        )
        self._start(method._replace(seconds=_AREA_SECONDS), method.title, partial(self.fewest_here, area), method.run)

    def improve_selected(self) -> None:
        self.improve(tuple(unit for train in self._focus.trains for unit in train))

    def improve(self, units: Units) -> None:
        if units := tuple(unit for unit in units if unit in self._document.project.timetable.units):
            self._start(METHODS[DEFAULT_METHOD], "Improve", partial(self.improve, units), improve, units)
        else:
            self._document.said.emit("Select the trains to improve first; Ctrl+click selects several.")

    def _start(
        self, method: Method, title: str, again: Callable[[], None], function: Callable[..., Outcome], *more: object
    ) -> None:
        base, settings = self._document.project, SearchSettings.recalled(self.settings)
        if self._runner.job:
            self._document.said.emit(f"{self._runner.title} is still running. Esc stops it.")
        elif not base.timetable.sources:
            self._document.said.emit("There are no trains to plan.")
        else:
            self._review.accept()
            self._review.clear()
            seconds, then = settings.seconds or method.seconds, partial(self._ended, title, again)
            self._runner.start(title, function, base, *more, seconds=seconds, seed=settings.seed, then=then)
            self.job, self.before = self._runner.job, base
            self.changed.emit()
            self.started.emit()

    def _ended(self, title: str, again: Callable[[], None], ending: Ending[Outcome]) -> None:
        why = f"{title} did not finish: {ending.error}." if ending.error else f"{title} was stopped." * ending.stopped
        if (outcome := ending.result) is None:
            self._review.say(f"{why} Nothing is lost.")
            self.ended.emit()
            return

        def applied() -> None:
            self._result, self.chosen = outcome if isinstance(outcome, Planned) else None, 0
            self._reviewed = self._review.results[-1]
            if outcome.project.plan == self.before.plan:
                self._review.say(f"{why} It has found no better plan than the present one.".strip())
            else:
                self._review.say(why and f"{why} This is its best so far.")
            self.ended.emit()

        self._review.submit(title, self.before, outcome, applied=applied, again=again)

    def go_back(self) -> None:
        self._review.reject()

    def choose(self, index: int) -> None:
        """Put another of the plans under review."""

        def applied() -> None:
            self.chosen, self._reviewed = index, self._review.results[-1]
            self._review.say("")

        if (result := self.result) and index != self.chosen and 0 <= index < len(self.plans):
            self._review.swap(replace(result, project=result.alternatives[index]), applied=applied)
