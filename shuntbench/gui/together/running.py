"""Runs the methods that the planner has ticked, one after another, and puts the best result under review."""

from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from shuntbench.gui.document import Document
from shuntbench.gui.steps.review import Review
from shuntbench.gui.steps.runner import Runner
from shuntbench.gui.together.dialog import Order
from shuntbench.planning.jobs import Ending, Job
from shuntbench.planning.together.routing import route_together
from shuntbench.planning.together.scope import Scope
from shuntbench.planning.together.settings import TITLES, Method, usual_seconds
from shuntbench.planning.together.telling import Routed

TITLE = "Route together"
_OVERTIME = 3
"""Seconds past its limit after which a solver is stopped from outside."""


class Found(NamedTuple):
    method: Method
    result: Routed
    seconds: float


class Together(QObject):
    """`before` is the project that the latest run started from, and `chosen` a place in `found`."""

    changed = Signal()
    started = Signal()
    ended = Signal()

    def __init__(self, document: Document, runner: Runner, review: Review) -> None:
        super().__init__(document)
        self._document, self._runner, self._review = document, runner, review
        self.order, self.before, self.chosen = Order(Scope()), document.project, 0
        self._found: list[Found] = []
        self._remarks: list[str] = []
        self._job: Job[Routed] | None = None
        self._limit, self._overran = 0, False
        self._reviewed: object = None
        runner.ticked.connect(self._watch_the_clock)
        for signal in (runner.changed, review.changed):
            signal.connect(self.changed)

    @property
    def found(self) -> list[Found]:
        """For as long as one of them is under review."""
        review = self._review
        is_mine = review.is_open and review.results[-1:] and review.results[-1] is self._reviewed
        return self._found if is_mine and not self._runner.job else []

    def run(self, order: Order) -> None:
        if self._runner.job:
            self._document.said.emit(f"{self._runner.title} is still running. Esc stops it.")
            return
        self._review.accept()
        self._review.clear()
        self.order, self.before, self._found, self._remarks = order, self._document.project, [], []
        self._start(0)
        self.started.emit()

    def _start(self, number: int) -> None:
        order, base, method = self.order, self.before, self.order.methods[number]
        self._limit, self._overran = order.tuning.seconds or usual_seconds(method, order.scope.size(base)), False
        title = f"{TITLES[method]} ({number + 1} of {len(order.methods)})" if len(order.methods) > 1 else TITLE
        arguments = base, order.scope, order.settings(method)
        self._runner.start(title, route_together, *arguments, seconds=self._limit, then=partial(self._ended, number))
        self._job = self._runner.job

    def _watch_the_clock(self) -> None:
        job = self._job if self._job is self._runner.job else None
        if job and not job.stopped and job.seconds > self._limit + _OVERTIME:
            self._overran = True
            job.stop()

    def _ended(self, number: int, ending: Ending[Routed]) -> None:
        method, stopped = self.order.methods[number], ending.stopped and not self._overran
        if ending.error or stopped or not ending.result:
            how = f"did not finish: {ending.error}" if ending.error else "was stopped" if stopped else "ran out of time"
            self._remarks.append(f"{TITLES[method]} {how}.")
        if ending.result and not ending.refused:
            self._found.append(Found(method, ending.result, ending.seconds))
        if number + 1 < len(self.order.methods) and not stopped:
            self._start(number + 1)
        elif self._found:
            self._found.sort(key=self._rank)
            again = partial(self.run, self.order)
            self._review.submit(TITLE, self.before, self._found[0].result, applied=self._applied, again=again)
        else:
            self._review.say(" ".join([*self._remarks, "Nothing is lost."]))
            self.ended.emit()

    def _rank(self, found: Found) -> tuple[float, ...]:
        result = found.result
        changed = result.figure("changed") * self.order.least_change
        return result.undone, len(result.unplanned), changed, result.figure("weight"), -result.optimal

    def _applied(self) -> None:
        self.chosen, self._reviewed = 0, self._review.results[-1]
        same = self._found[0].result.project.plan == self.before.plan
        self._review.say(" ".join(self._remarks + ["Nothing better than the present plan was found."] * same))
        self.ended.emit()

    def choose(self, index: int) -> None:
        """Put another method's result under review."""

        def applied() -> None:
            self.chosen, self._reviewed = index, self._review.results[-1]
            self._review.say(" ".join(self._remarks))

        if index != self.chosen and 0 <= index < len(self.found):
            self._review.swap(self._found[index].result, applied=applied)

    def go_back(self) -> None:
        self._review.reject()
