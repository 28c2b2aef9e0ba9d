"""Runs the panels' searches as jobs, so that the window never waits and a crash costs nothing."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal

from shuntbench.jobs.runner import Job, Worker
from shuntbench.jobs.worker import run_search
from shuntbench.model.project import Project
from shuntbench.routing.proposals import Proposals, Stop

Answer = Callable[[Proposals[Any]], None]


class Searches(QObject):
    """One search at a time: a newer question cancels the one before, whose answer is never delivered.

    Long jobs go to `solvers`, a second process that starts when it is first wanted, so the panels answer meanwhile.
    """

    _finished = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._worker, self.solvers = Worker(), Worker("shuntbench.solvers.cbc")
        self._job: Job[Proposals[Any]] | None = None
        self._answer: Answer | None = None
        self._finished.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self._worker.warm_up()

    def ask(
        self, search: Callable[[Project, Any, Stop], Proposals[Any]], project: Project, request: object, answer: Answer
    ) -> None:
        self._job = self._worker.start(run_search, search, project, request, on_end=self._finished.emit)
        self._answer = answer

    def cancel(self) -> None:
        self.stop()
        self._job = self._answer = None

    def stop(self) -> None:
        """Have the running search answer with the best that it has so far. It listens, so it is never killed."""
        if self._job:
            self._job.stop(None)

    def _deliver(self, job: Job[Proposals[Any]]) -> None:
        if job is not self._job or self._answer is None or job.ending is None:
            return
        answer, ending, self._job, self._answer = self._answer, job.ending, None, None
        advice = "; nothing is lost, so try again" * (not ending.refused)
        answer(ending.result or Proposals((), ending.error + advice if ending.error else "the search was stopped", 0))

    def close(self) -> None:
        self.cancel()
        self._worker.close()
        self.solvers.close()
