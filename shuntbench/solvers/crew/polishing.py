"""Local search on chosen duties: take up tasks that are left, free a person, walk less."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations

from shuntbench.jobs.control import Control
from shuntbench.solvers.crew.covering import Pick
from shuntbench.solvers.crew.duties import Chain, TaskTable

_LONGEST_PIECE = 3


def polished(
    work: TaskTable, picks: Sequence[Pick], tasks: Iterable[int], control: Control, *, walking: bool
) -> list[Pick]:
    """Never worse than `picks`. Only with `walking` are pieces exchanged between two duties, which takes longer."""
    duties, left = list(picks), set(tasks).difference(*(pick.chain for pick in picks))
    settled: set[tuple[Pick, Pick]] = set()
    improved = True
    while improved and not control.is_over():
        left = {i for i in sorted(left) if not _insert(duties, i)}
        improved = _free_someone(duties)
        for a, b in combinations(range(len(duties)), 2) if walking else ():
            while (pair := (duties[a], duties[b])) not in settled and not control.is_over():
                duties[a], duties[b] = _exchanged(work, *pair)
                if (duties[a], duties[b]) == pair:
                    settled.add(pair)
                else:
                    improved = True
        duties = [duty for duty in duties if duty.chain]
    return duties


def _insert(duties: list[Pick], task: int) -> bool:
    for n, (source, chain) in enumerate(duties):
        if source.allows(longer := tuple(sorted((*chain, task)))):
            duties[n] = Pick(source, longer)
            return True
    return False


def _free_someone(duties: list[Pick]) -> bool:
    for duty in sorted((duty for duty in duties if duty.source.cost), key=lambda duty: len(duty.chain)):
        others = [other for other in duties if other is not duty]
        if all(_insert(others, task) for task in duty.chain):
            duties[:] = others
            return True
    return False


def _exchanged(work: TaskTable, one: Pick, two: Pick) -> tuple[Pick, Pick]:
    def cost(a: Chain, b: Chain) -> tuple[int, int]:
        return one.source.cost * bool(a) + two.source.cost * bool(b), work.walking(a) + work.walking(b)

    allowed = (p for p in _exchanges(one.chain, two.chain) if one.source.allows(p[0]) and two.source.allows(p[1]))
    a, b = min([(one.chain, two.chain), *allowed], key=lambda pair: cost(*pair))
    return Pick(one.source, a), Pick(two.source, b)


def _exchanges(a: Chain, b: Chain) -> Iterator[tuple[Chain, Chain]]:
    """Two people swap all that they do in some span of time: a short one, or up to the start or the end."""
    cuts = [(bisect_left(a, i), bisect_left(b, i)) for i in sorted(a + b)] + [(len(a), len(b))]
    for n, (i, j) in enumerate(cuts[:-1]):
        for k, m in cuts[1:] if n == 0 else dict.fromkeys([*cuts[n + 1 : n + 1 + _LONGEST_PIECE], cuts[-1]]):
            yield a[:i] + b[j:m] + a[k:], b[:j] + a[i:k] + b[m:]
