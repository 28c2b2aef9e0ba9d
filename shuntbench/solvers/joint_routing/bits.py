"""Sets of ticks as the bits of one integer, so that a whole time window is tried in one operation."""

from collections.abc import Iterator


def ones(first: int, end: int) -> int:
    """From `first` up to but without `end`."""
    first = max(first, 0)
    return (1 << end) - (1 << first) if end > first else 0


def lowest(bits: int) -> int:
    return (bits & -bits).bit_length() - 1


def each(bits: int) -> Iterator[int]:
    return (i for i, digit in enumerate(bin(bits)[:1:-1]) if digit == "1")


def nearest(bits: int, tick: int) -> int:
    tick = max(tick, 0)
    before, after = (bits & ones(0, tick)).bit_length() - 1, lowest(bits >> tick)
    return before if after < 0 or (before >= 0 and tick - before < after) else tick + after


def reaching(bits: int, ticks: int) -> int:
    """The starts of the spans of this many ticks that contain one of `bits`."""
    done = 1
    while 2 * done <= ticks:
        bits |= bits >> done
        done *= 2
    return bits | bits >> (ticks - done)


def waited(bits: int, free: int) -> int:
    """`bits`, and all that follows them through `free` ticks. The carry of a sum runs to the end of each stretch."""
    return bits | ((free + (bits & free)) ^ free)


def waited_for(bits: int, free: int) -> int:
    """`bits`, and all that leads to them through `free` ticks."""
    step = 1
    while free:
        bits |= bits >> step & free
        free &= free >> step
        step *= 2
    return bits


def edges(bits: int) -> int:
    """The first and last tick of each stretch."""
    return bits & ~(bits << 1 & bits >> 1)
