"""Runs searches in another process, so that the window never waits and a crash costs nothing."""

import logging
import multiprocessing
from collections.abc import Callable
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal

from shuntbench.gui import worker
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project
from shuntbench.search.proposals import Proposals, Stop

Answer = Callable[[Proposals[Any]], None]


class Searches(QObject):
    """One search at a time: a newer question cancels the one before, whose answer is never delivered."""

    _finished = Signal(int, object)

    def __init__(self) -> None:
        super().__init__()
        self._context = multiprocessing.get_context("spawn")
        self._wanted = self._context.RawValue("q", 0)
        self._number = 0
        self._answer: Answer | None = None
        self._finished.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self._pool = self._new_pool()

    def _new_pool(self) -> ProcessPoolExecutor:
        pool = ProcessPoolExecutor(1, self._context, worker.start, (self._wanted,))
        pool.submit(worker.warm_up)
        return pool

    def ask(
        self, search: Callable[[Project, Any, Stop], Proposals[Any]], project: Project, request: object, answer: Answer
    ) -> None:
        self.cancel()
        self._answer, number = answer, self._number
        try:
            future = self._pool.submit(worker.run, number, search, project, request)
        except BrokenProcessPool:
            self._pool = self._new_pool()
            future = self._pool.submit(worker.run, number, search, project, request)
        future.add_done_callback(lambda done: self._finished.emit(number, done))

    def cancel(self) -> None:
        self._number += 1
        self._wanted.value, self._answer = self._number, None

    def stop(self) -> None:
        """Have the running search answer with the best that it has so far."""
        self._wanted.value = -1

    def _deliver(self, number: int, future: Future[Proposals[Any] | None]) -> None:
        if not future.cancelled() and (fault := future.exception()) and not isinstance(fault, InputError):
            logging.getLogger(__name__).error("A search failed", exc_info=fault)
        if number != self._number or self._answer is None:
            return
        answer, self._answer = self._answer, None
        error = future.exception()
        if isinstance(error, BrokenProcessPool):
            answer(Proposals((), "the search ended unexpectedly; nothing is lost, so try again", 0))
        elif error:
            answer(Proposals((), str(error) if isinstance(error, InputError) else f"the search failed: {error!r}", 0))
        else:
            answer(future.result() or Proposals((), "the search was stopped", 0))

    def close(self) -> None:
        self.cancel()
        self._pool.shutdown(cancel_futures=True)
