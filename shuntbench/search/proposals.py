"""What every search returns: ranked proposals, or the reason why there are few or none."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

T = TypeVar("T")
Stop = Callable[[], bool]
"""Asked now and then during a search, which returns the best so far once it says yes."""


def never() -> bool:
    return False


@dataclass(frozen=True)
class Proposals(Generic[T]):
    """The best first. `reason` says why there are fewer than were asked for, and is None otherwise."""

    alternatives: tuple[T, ...]
    reason: str | None
    seconds: float
