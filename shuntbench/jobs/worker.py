"""What runs in a worker process. It imports no Qt, so that it starts fast and stays small."""

import importlib
import multiprocessing
import os
import pickle
import signal
import threading
import time
import traceback
from collections.abc import Callable
from dataclasses import fields, replace
from enum import Enum, auto
from functools import partial
from typing import Any, TypeVar

from shuntbench.jobs.control import Control
from shuntbench.model.errors import InputError
from shuntbench.model.plan import Plan
from shuntbench.model.project import Project
from shuntbench.routing.proposals import Stop

T = TypeVar("T")


class MessageKind(Enum):
    """What a worker tells of its job. Each of the last three ends it."""

    BEGUN = auto()
    PROGRESS = auto()
    OFFER = auto()
    NEWS = auto()
    DONE = auto()
    REFUSED = auto()
    FAILED = auto()


def sharing_parts(project: Project, known: Project | None) -> Project:
    """With the parts of `known` where they are equal. Caches go by identity, which pickling loses."""
    if known is None:
        return project
    parts = {field.name: getattr(known, field.name) for field in fields(known)}
    same = {name: part for name, part in parts.items() if part == getattr(project, name)}
    if "plan" not in same:
        same["plan"] = _sharing_decisions(project.plan, known.plan)
    return known if all(same.get(name) is part for name, part in parts.items()) else replace(project, **same)


def _sharing_decisions(plan: Plan, known: Plan) -> Plan:
    """So that the checker sees which days are unchanged."""
    lists = ("matches", "moves", "splits", "couplings", "services")
    old = {item: item for name in lists for item in getattr(known, name)}
    shared: dict[str, Any] = {name: tuple(old.get(item, item) for item in getattr(plan, name)) for name in lists}
    return replace(plan, **shared)


def serve(connection: Any, stopped: Any, modules: tuple[str, ...]) -> None:
    """`stopped` is a shared number: the jobs up to that one are to stop."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # Only so that a job may start a worker of its own, which ends with this one.
    multiprocessing.current_process().daemon = False
    threading.Thread(target=_end_with_parent, daemon=True).start()
    for name in modules:
        importlib.import_module(name)
    server = _Server(connection, stopped)
    try:
        while True:
            server.answer(connection.recv_bytes())
    except (EOFError, OSError):
        os._exit(0)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)


class _Server:
    def __init__(self, connection: Any, stopped: Any) -> None:
        self._connection, self._stopped = connection, stopped
        self._project: Project | None = None
        self._sending = threading.Lock()

    def _tell(self, word: MessageKind, *content: object) -> None:
        with self._sending:
            self._connection.send((word, content))

    def answer(self, order: bytes) -> None:
        try:
            self._run(*pickle.loads(order))
        except InputError as error:
            self._tell(MessageKind.REFUSED, str(error))
        except Exception as error:
            self._tell(MessageKind.FAILED, repr(error), traceback.format_exc())

    def _run(self, number: int, function: Callable[..., Any], arguments: list[Any], seconds: float, seed: int) -> None:
        for i, argument in enumerate(arguments):
            if isinstance(argument, Project):
                self._project = arguments[i] = sharing_parts(argument, self._project)
        self._tell(MessageKind.BEGUN)
        control = Control(
            seconds,
            seed,
            lambda: bool(self._stopped.value >= number),
            partial(self._tell, MessageKind.PROGRESS),
            # Most offers are overtaken before anybody looks at them, so they are only unpacked on demand.
            lambda offer: self._tell(MessageKind.OFFER, pickle.dumps(offer)),
            tell=partial(self._tell, MessageKind.NEWS),
        )
        result = None if control.stop() else function(*arguments, control)
        self._tell(MessageKind.DONE, result, time.monotonic() - control.began)


def run_search(search: Callable[[Project, Any, Stop], T], project: Project, request: object, control: Control) -> T:
    """A search as a job."""
    return search(project, request, control.stop)
