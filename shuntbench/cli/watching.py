"""Runs a long job for a command: progress on standard error, and Ctrl+C keeps the best so far."""

import signal
import time
from collections.abc import Callable
from contextlib import closing
from typing import TypeVar

from shuntbench.cli.output import say
from shuntbench.model.errors import InputError
from shuntbench.planning.jobs import Ending, Worker

T = TypeVar("T")
_OVERTIME = 1.5
"""Seconds past its limit after which a job is stopped from outside."""
_PAUSE = 0.5
"""Seconds between two lines of progress."""


def watch(
    function: Callable[..., T],
    *arguments: object,
    seconds: float,
    seed: int = 0,
    hear: Callable[[str], object] = lambda _: None,
) -> Ending[T]:
    """`hear` gets the sentences that the job tells on its way. Raises InputError if the job does."""
    heard = 0
    asked: list[int] = []
    handlers = {n: signal.signal(n, lambda number, _: asked.append(number)) for n in (signal.SIGINT, signal.SIGTERM)}
    try:
        with closing(Worker("shuntbench.planning.solver")) as worker:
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
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
    if ending.refused:
        raise InputError(str(ending.error))
    if ending.error or ending.stopped:
        why = ending.error or ("stopped" if asked else "out of time")
        say(
            f"shuntbench: {why}; {'nothing has changed' if ending.result is None else 'the best so far is kept'}",
            aside=True,
        )
    return ending
