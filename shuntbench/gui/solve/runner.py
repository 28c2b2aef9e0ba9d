"""Runs one long job for the window."""

from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from shuntbench.gui.state.document import Document
from shuntbench.jobs.runner import Ending, Job, Worker

T = TypeVar("T")


class Runner(QObject):
    """`changed` is sent when a job starts or ends, and `ticked` while it runs. Opening another project cancels it."""

    changed = Signal()
    ticked = Signal()
    _ended = Signal(object)

    def __init__(self, document: Document, worker: Worker) -> None:
        super().__init__(document)
        self._document, self.worker, self.title = document, worker, ""
        self.job: Job[Any] | None = None
        self._then: Callable[[Ending[Any]], object] | None = None
        self._ticks = QTimer(self, interval=100)
        self._ticks.timeout.connect(self.ticked)
        self._ended.connect(self._end, Qt.ConnectionType.QueuedConnection)
        document.opened.connect(self.cancel)

    def is_free(self) -> bool:
        """If not, the planner is told so."""
        if self.job:
            self._document.said.emit(f"{self.title} is still running. Esc stops it.")
        return self.job is None

    def start(
        self,
        title: str,
        function: Callable[..., T],
        *arguments: object,
        seconds: float,
        seed: int = 0,
        then: Callable[[Ending[T]], object],
    ) -> None:
        """Run `function(*arguments, control)` instead of any job that is running."""
        self.stop()
        self.job = self.worker.start(function, *arguments, seconds=seconds, seed=seed, on_end=self._ended.emit)
        self.title, self._then = title, then
        self._ticks.start()
        self.changed.emit()

    def stop(self) -> None:
        if self.job and not self.job.stopped:
            self.job.stop()
            self.ticked.emit()

    def cancel(self) -> None:
        """Stop, and drop the result."""
        self.stop()
        self._forget()
        self.changed.emit()

    def _forget(self) -> None:
        self.job = self._then = None
        self._ticks.stop()

    def _end(self, job: Job[Any]) -> None:
        if job is self.job and job.ending and (then := self._then):
            self._forget()
            if job.stopped:
                self.worker.warm_up()
            try:
                then(job.ending)
            finally:
                self.changed.emit()
