"""The one way to run a long computation: in a spawned process, so that Stop works and a crash costs nothing."""

from __future__ import annotations

import logging
import multiprocessing
import pickle
import signal
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from multiprocessing import resource_tracker
from multiprocessing.process import BaseProcess
from queue import SimpleQueue
from typing import Any, Generic, TypeVar

from shuntbench.jobs.worker import MessageKind, serve

T = TypeVar("T")
GRACE = 0.6
"""Seconds that a job gets to answer Stop by itself, before its process is killed."""
CRASHED = "the solver's process ended unexpectedly"
OVERTIME = 120
"""A job that is silent for this much longer than its time limit counts as crashed. CBC can hang as it crashes."""
_LONGEST_WAIT = 10**6
_SPAWN = multiprocessing.get_context("spawn")


@dataclass(frozen=True)
class Ending(Generic[T]):
    """How a job has ended.

    `result` is what the job returned, or else its last offer, or else None. `error` says why it could not finish;
    `refused` if that is the fault of its input.
    """

    result: T | None
    seconds: float
    stopped: bool = False
    error: str | None = None
    refused: bool = False

    @property
    def cut_short(self) -> bool:
        return self.stopped or self.error is not None


class Job(Generic[T]):
    """A computation that runs in a worker.

    Read `text`, `share`, `news`, `offers` and `best()` at any time. `ending` is set once it is over.
    """

    def __init__(self, worker: Worker, number: int, limit: float, on_end: Callable[[Job[T]], object] | None) -> None:
        self.patience = min(limit + OVERTIME, _LONGEST_WAIT)
        self._worker, self.number, self._on_end = worker, number, on_end
        self.text, self.share, self.offers = "", 0.0, 0
        self.news: list[object] = []
        self.stopped = False
        self.ending: Ending[T] | None = None
        self._began: float | None = None
        self._offer: bytes | None = None
        self._over = threading.Event()

    @property
    def seconds(self) -> float:
        """Without the start of the process."""
        return 0 if self._began is None else time.monotonic() - self._began

    def best(self) -> T | None:
        return None if self._offer is None else pickle.loads(self._offer)

    def stop(self, grace: float | None = GRACE) -> None:
        """Ask for the best so far. A solver does not listen, so after `grace` the last offer must do."""
        self.stopped = True
        self._worker.stop(self, grace)

    def wait(self, seconds: float | None = None) -> Ending[T] | None:
        self._over.wait(seconds)
        return self.ending

    def hear(self, word: MessageKind, content: tuple[Any, ...]) -> None:
        match word:
            case MessageKind.BEGUN:
                self._began = time.monotonic()
            case MessageKind.PROGRESS:
                self.text, self.share = content
            case MessageKind.OFFER:
                self._offer, self.offers = content[0], self.offers + 1
            case MessageKind.NEWS:
                self.news.append(content[0])
            case MessageKind.DONE:
                self._end(Ending(content[0], content[1], self.stopped))
            case MessageKind.REFUSED:
                self.give_up(content[0], refused=True)
            case MessageKind.FAILED:
                logging.getLogger(__name__).error("A job failed\n%s", content[1])
                self.give_up(f"the computation failed: {content[0]}")

    def give_up(self, error: str | None, *, refused: bool = False) -> None:
        self._end(Ending(self.best(), self.seconds, self.stopped, error, refused))

    def _end(self, ending: Ending[T]) -> None:
        self.ending = ending
        self._over.set()
        if self._on_end:
            self._on_end(self)


class Worker:
    """A process for one job at a time. It is kept for the next job, replaced if it dies, and ends with its parent.

    It imports `modules` as it starts.
    """

    def __init__(self, *modules: str) -> None:
        self._modules, self._numbers = modules, count(1)
        self._stopped = _SPAWN.RawValue("q", 0)
        self._orders: SimpleQueue[tuple[Job[Any], bytes] | None] = SimpleQueue()
        self._lock = threading.Lock()
        self._process: BaseProcess | None = None
        self._connection: Any = None
        self._latest: Job[Any] | None = None
        self._running: Job[Any] | None = None
        self._closed = False
        self._thread = threading.Thread(target=self._attend, daemon=True)
        self._thread.start()

    @property
    def pid(self) -> int | None:
        return self._process.pid if self._process else None

    def warm_up(self) -> None:
        """Start the process in the background, so that the first job need not wait for it."""
        self._orders.put(None)

    def start(
        self,
        function: Callable[..., T],
        *arguments: object,
        seconds: float = 60,
        seed: int = 0,
        on_end: Callable[[Job[T]], object] | None = None,
    ) -> Job[T]:
        """Run `function(*arguments, control)`, and ask an earlier job to stop. Another thread calls `on_end`."""
        if self._latest and not self._latest.ending:
            self._latest.stop(None)
        self._latest = job = Job(self, next(self._numbers), seconds, on_end)
        # Packed here, since this thread goes on filling the arguments' caches.
        self._orders.put((job, pickle.dumps((job.number, function, list(arguments), seconds, seed))))
        return job

    def stop(self, job: Job[Any], grace: float | None) -> None:
        self._stopped.value = max(self._stopped.value, job.number)
        if grace is not None and not job.ending:
            timer = threading.Timer(grace, self._kill_during, (job,))
            timer.daemon = True
            timer.start()

    def _kill_during(self, job: Job[Any]) -> None:
        with self._lock:
            # An earlier job that is still running has been stopped too, and keeps this one waiting.
            if self._process and self._running and self._running.number <= job.number and not self._running.ending:
                self._process.kill()

    def close(self) -> None:
        with self._lock:
            self._closed = True
            if self._latest:
                self._latest.stopped = True
            if self._process:
                self._process.kill()
        self._orders.put(None)
        self._thread.join()

    def _attend(self) -> None:
        if hasattr(signal, "pthread_sigmask"):
            # Ctrl+C is for the parent to answer, and a worker inherits this mask. Starting the tracker would lift it.
            resource_tracker.ensure_running()
            signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        while not (self._closed and self._orders.empty()):
            job, order = self._orders.get() or (None, b"")
            try:
                self._carry_out(job, order)
            except Exception as error:
                died = self._process is not None and isinstance(error, EOFError | OSError)
                self._discard()
                if not died:
                    logging.getLogger(__name__).exception("A job could not be run")
                if job and not job.ending:
                    job.give_up(f"the computation failed: {error!r}" if not died else None if job.stopped else CRASHED)
        self._discard()

    def _carry_out(self, job: Job[Any] | None, order: bytes) -> None:
        if self._is_dead():
            self._discard()
        with self._lock:
            wanted = not (self._closed or (job and job.stopped))
            if wanted and not self._process:
                self._spawn()
            self._running = job
        if job and wanted:
            self._connection.send_bytes(order)
            while not job.ending:
                if not self._connection.poll(job.patience):
                    raise TimeoutError
                job.hear(*self._connection.recv())
        elif job:
            job.give_up(None)

    def _is_dead(self) -> bool:
        return self._process is not None and not self._process.is_alive()

    def _spawn(self) -> None:
        mine, theirs = _SPAWN.Pipe()
        with theirs:
            process = _SPAWN.Process(target=serve, args=(theirs, self._stopped, self._modules), daemon=True)
            process.start()
        self._process, self._connection = process, mine

    def _discard(self) -> None:
        with self._lock:
            process, self._process = self._process, None
        if process:
            process.kill()
            process.join()
            self._connection.close()
