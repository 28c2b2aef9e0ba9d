"""Caching for functions of large immutable values."""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")


def by_identity(size: int) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """Remember the last `size` results by the identity of the positional arguments.

    Hashing a station or a timetable would cost as much as most of what is derived from it.
    """

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        # The arguments are kept with the result, so that their ids cannot be used again.
        results: dict[tuple[int, ...], tuple[object, T]] = {}

        @wraps(function)
        def cached(*args: P.args, **kwargs: P.kwargs) -> T:
            if kwargs:
                return function(*args, **kwargs)
            key = tuple(map(id, args))
            if (entry := results.get(key)) is None:
                results[key] = entry = args, function(*args, **kwargs)
                if len(results) > size:
                    del results[next(iter(results))]
            elif len(results) == size:
                results[key] = results.pop(key)
            return entry[1]

        return cached

    return decorate
