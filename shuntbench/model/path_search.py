"""Dijkstra's algorithm, for every search over the station that does not ask when an element is free."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from heapq import heappop, heappush
from operator import itemgetter
from typing import Any, TypeVar

Label = TypeVar("Label", bound=tuple[Any, ...])
_LAST: Callable[[Any], Hashable] = itemgetter(-1)


def cheapest_first(
    starts: Iterable[Label],
    onward: Callable[[Label], Iterable[Label]],
    state: Callable[[Label], Hashable] = _LAST,
    paths: int = 1,
) -> Iterator[Label]:
    """The labels of the cheapest `paths` to each state, in order of cost.

    A label is a tuple that begins with its cost; what follows settles ties. `onward` gives the labels one step further
    on, and so defines the cost. The `state` of a label is its last item, unless another is given.
    The search goes only as far as its labels are asked for.
    """
    queue, taken = sorted(starts), dict[Hashable, int]()
    while queue:
        label = heappop(queue)
        if (count := taken.get(key := state(label), 0)) < paths:
            taken[key] = count + 1
            yield label
            for further in onward(label):
                if taken.get(state(further), 0) < paths:
                    heappush(queue, further)
