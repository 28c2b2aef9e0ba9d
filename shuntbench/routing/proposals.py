"""What every search returns: ranked proposals, or the reason why there are few or none."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Generic, TypeVar

T = TypeVar("T")
Stop = Callable[[], bool]
"""Asked now and then during a search, which returns the best so far once it says yes."""


def never() -> bool:
    return False


@contextmanager
def without_collecting() -> Iterator[None]:
    """A search makes so many small tuples that Python's cycle collector would take an eighth of its time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@dataclass(frozen=True)
class Proposals(Generic[T]):
    """The best first. `reason` says why there are fewer than were asked for, and is None otherwise."""

    alternatives: tuple[T, ...]
    reason: str | None
    seconds: float
