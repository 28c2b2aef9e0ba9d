"""Runs a long job for a command: progress on standard error, and Ctrl+C keeps the best so far."""

import signal
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from typing import TypeVar

from shuntbench.cli.output import say
from shuntbench.jobs.runner import Ending, Worker
from shuntbench.model.errors import InputError

T = TypeVar("T")
_OVERTIME = 1.5
"""Seconds past its limit after which a job is stopped from outside."""
_PAUSE = 0.5
"""Seconds between two lines of progress."""


@contextmanager
def noting_signals() -> Iterator[list[int]]:
    """Inside, Ctrl+C and a termination signal end nothing, and are only added to the list."""
    asked: list[int] = []
    handlers = {n: signal.signal(n, lambda number, _: asked.append(number)) for n in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield asked
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)


def watch(
    function: Callable[..., T],
    *arguments: object,
    seconds: float,
    seed: int = 0,
    hear: Callable[[str], object] = lambda _: None,
    is_empty: Callable[[T], bool] = lambda _: False,
) -> Ending[T]:
    """`hear` gets the sentences that the job tells on its way. Raises InputError if the job does.

    A job that is cut short has no result if what it leaves `is_empty`.
    """
    heard = 0
    with noting_signals() as asked:
        with closing(Worker("shuntbench.solvers.cbc")) as worker:
            job, shown, quiet_until = worker.start(function, *arguments, seconds=seconds, seed=seed), "", 0.0
            while (ending := job.wait(0.05)) is None:
                for news in job.news[heard:]:
                    heard += 1
                    if isinstance(news, str):
                        hear(news)
                if not job.stopped and (asked or job.seconds > seconds + _OVERTIME):
                    job.stop()
                if job.text != shown and time.monotonic() > quiet_until:
                    shown, quiet_until = job.text, time.monotonic() + _PAUSE
                    say(f"{job.seconds:5.1f} s  {shown}", aside=True)
        if ending.refused:
            raise InputError(str(ending.error))
        if ending.cut_short:
            if ending.result is not None and is_empty(ending.result):
                ending = replace(ending, result=None)
            why = ending.error or ("stopped" if asked else "out of time")
            left = "nothing was found by then" if ending.result is None else "the best so far is kept"
            say(f"shuntbench: {why}; {left}", aside=True)
    return ending
