"""What runs in the search process. It imports no Qt, so that it starts fast and stays small."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from typing import Any, TypeVar

from shuntbench.model.project import Project
from shuntbench.search.proposals import Stop

Request = TypeVar("Request")
Result = TypeVar("Result")


@dataclass
class _Memory:
    wanted: Any = None
    project: Project | None = None


_memory = _Memory()


def start(wanted: Any) -> None:
    """`wanted` is a shared number: that of the search whose answer the window is waiting for."""
    _memory.wanted = wanted
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_window, daemon=True).start()


def _end_with_window() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)


def run(
    number: int, search: Callable[[Project, Request, Stop], Result], project: Project, request: Request
) -> Result | None:
    if _memory.wanted.value != number:
        return None
    if last := _memory.project:
        # What is derived from a station or a timetable is cached by identity, which pickling loses.
        parts = {field.name: getattr(last, field.name) for field in fields(last)}
        same = {name: part for name, part in parts.items() if part == getattr(project, name)}
        project = last if len(same) == len(parts) else replace(project, **same)
    _memory.project = project
    return search(project, request, lambda: bool(_memory.wanted.value != number))


def warm_up() -> None:
    """A first task, so that the process starts and loads the searches while the window is being built."""
