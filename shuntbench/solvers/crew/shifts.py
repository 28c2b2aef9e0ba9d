"""The shift and the breaks of someone who is called in for a duty."""

from itertools import pairwise
from typing import NamedTuple

from shuntbench.model.crew import Person, Role, Span
from shuntbench.solvers.crew.duties import Chain, TaskTable

_ROUND = (3600, 900, 300, 60, 1)


class _Gap(NamedTuple):
    """Work stops at `earliest` and goes on at `resumed`. A break can start up to `latest`."""

    earliest: int
    latest: int
    resumed: int


def person_for(work: TaskTable, chain: Chain, name: str, role: Role) -> Person:
    """A full shift around the work, so that a task can still be moved or added by hand."""
    length, first, last = work.rules.longest_shift, work.starts[chain[0]], work.ends[chain[-1]]
    start = _round_time(max(last - length, min(first, 0)), first, (first + last - length) // 2)
    end, most = start + max(length, 1), work.rules.longest_stretch
    if breaks := _breaks(work, chain, (start, end)):
        # Idle ends are cut where they would call for another break.
        start, end = min(first, max(start, breaks[0][0] - most)), max(last, min(end, breaks[-1][1] + most))
    return Person(name, (role,), start, end, breaks)


def _round_time(earliest: int, latest: int, wanted: int) -> int:
    times = (
        round(min(max(wanted, earliest), latest) / step + nudge) * step for step in _ROUND for nudge in (0, -0.5, 0.5)
    )
    return next(time for time in times if earliest <= time <= latest)


def _breaks(work: TaskTable, chain: Chain, shift: Span) -> tuple[Span, ...]:
    """One near the middle of the shift if that is enough, and otherwise each as late as it can be."""
    rest, most = work.rules.break_time, work.rules.longest_stretch
    first, last, middle = work.starts[chain[0]], work.ends[chain[-1]], (sum(shift) - rest) // 2
    between = (_Gap(work.ends[i], work.ends[i] + work.spare[i][j] - rest, work.starts[j]) for i, j in pairwise(chain))
    idle = _Gap(shift[0], first - rest, first), _Gap(last, shift[1] - rest, last)
    gaps = [gap for gap in (*between, *idle) if gap.earliest <= gap.latest]
    enough = [gap for gap in gaps if gap.earliest - first <= most and last - gap.resumed <= most]
    taken = sorted(enough, key=lambda gap: max(gap.earliest - middle, middle - gap.latest))[:1]
    while not enough and last - first > most:
        taken.append(max(gap for gap in gaps if gap.earliest - first <= most))
        first = taken[-1].resumed
    starts = (_round_time(gap.earliest, gap.latest, middle) for gap in taken)
    return tuple((start, start + rest) for start in starts)
