"""Sets of whole seconds, as sorted tuples of disjoint (first, last) pairs."""

from collections.abc import Iterable

from shuntbench.model.clock import FOREVER

Windows = tuple[tuple[int, int], ...]
ALWAYS: Windows = ((-FOREVER, FOREVER),)


def window(first: int, last: int) -> Windows:
    return ((first, last),) if first <= last else ()


def union(spans: Iterable[tuple[int, int]]) -> Windows:
    merged: list[tuple[int, int]] = []
    for first, last in sorted(spans):
        if merged and first <= merged[-1][1] + 1:
            if last > merged[-1][1]:
                merged[-1] = merged[-1][0], last
        elif first <= last:
            merged.append((first, last))
    return tuple(merged)


def without(windows: Windows, cuts: Iterable[tuple[int, int]]) -> Windows:
    """`cuts` must be in order of their first seconds; they may overlap."""
    result = []
    remaining = iter(cuts)
    cut = next(remaining, None)
    for first, last in windows:
        while cut is not None and cut[0] <= last:
            if cut[1] >= first and cut[0] <= cut[1]:
                if cut[0] > first:
                    result.append((first, cut[0] - 1))
                first = cut[1] + 1
                if first > last:
                    break
            cut = next(remaining, None)
        if first <= last:
            result.append((first, last))
    return tuple(result)


def clip(windows: Windows, first: int, last: int) -> Windows:
    if first > last:
        return ()
    return tuple([(max(a, first), min(b, last)) for a, b in windows if b >= first and a <= last])


def common(one: Windows, two: Windows) -> Windows:
    return tuple([part for first, last in two for part in clip(one, first, last)])


def shift(windows: Windows, seconds: int) -> Windows:
    return tuple([(first + seconds, last + seconds) for first, last in windows])


def nearest(windows: Windows, time: int) -> int:
    return min((min(max(time, first), last) for first, last in windows), key=lambda t: abs(t - time))
