"""The shortest path through all yard states, by A*."""

import heapq
from collections import Counter
from collections.abc import Callable
from itertools import accumulate
from typing import NamedTuple

from shuntbench.routing.proposals import Stop, without_collecting
from shuntbench.solvers.fewest_movements.bound import LowerBound
from shuntbench.solvers.fewest_movements.kinds import State
from shuntbench.solvers.fewest_movements.state_space import Shunt, StateSpace
from shuntbench.solvers.fewest_movements.symmetry import folding

NO_BOUND = 10**6
_BYTES_PER_STATE, _BYTES_PER_TRACK = 700, 16


class _Node(NamedTuple):
    state: State
    gap: int
    cost: int
    spent: int
    shunt: Shunt | None
    parent: "_Node | None"


class ExactSearch:
    """A search that can be taken up again. No plan has fewer movements than `least`.

    Once it is `finished`, `path` has that many, or else nothing beats the last `below` that it was given. If it
    `has_dropped` states, by the horizon or by the limit on their number, `least` stays what it was until then.
    """

    def __init__(self, space: StateSpace, stop: Stop) -> None:
        self._space, self._fold, settings = space, folding(space), space.settings
        self._bound: Callable[[State, int], int] = LowerBound(space, stop) if settings.lower_bound else lambda *_: 0
        self._most = settings.memory * 2**20 // (_BYTES_PER_STATE + _BYTES_PER_TRACK * space.size)
        # For each gap, how many trains to be planned have come or gone before it.
        self._levels = [0, *accumulate(event.free for event in space.events)]
        self._below = NO_BOUND
        self.path: list[tuple[int, Shunt]] | None = None
        self.finished = self.out_of_memory = self.has_dropped = False
        self.states, self.least = 0, self._bound(space.empty, 0)
        self._begin(_Node(space.empty, 0, 0, 0, None, None))

    def _begin(self, root: _Node) -> None:
        self._queue = [(root.cost + self._bound(root.state, root.gap), 0, 0, 0, root)]
        self._costs: dict[tuple[State, int, int], int] = {}
        self._kept: Counter[int] = Counter()
        self._settled = self._levels[root.gap]

    @without_collecting()
    def run(self, below: int, is_over: Callable[[], bool]) -> None:
        """Look for a plan with fewer movements than `below`."""
        self._below = below = min(below, self._below)
        while not (self.finished or self.out_of_memory):
            least = min(self._queue[0][0], below) if self._queue else below
            if not self.has_dropped:
                self.least = max(self.least, least)
            self.finished = least == below
            if self.finished or is_over():
                break
            node = (entry := heapq.heappop(self._queue))[-1]
            is_beaten = self._costs.get((self._fold(node.state), node.gap, node.spent), node.cost) < node.cost
            if not (is_beaten or self._drops(node)) and not self._expand(node, is_over):
                heapq.heappush(self._queue, entry)
                break
            self.out_of_memory = 0 < self._most < len(self._costs)

    def _drops(self, node: _Node) -> bool:
        """States come in order of cost, so the first after an event are the cheapest."""
        settings = self._space.settings
        if node.shunt:
            return False
        if settings.horizon and self._levels[node.gap] > self._settled + settings.horizon:
            while node.parent and self._levels[node.parent.gap] > self._settled:
                node = node.parent
            self._begin(node)
        else:
            self._kept[node.gap] += 1
            if not 0 < settings.keep_states < self._kept[node.gap]:
                return False
        self.has_dropped = True
        return True

    def _expand(self, node: _Node, is_over: Callable[[], bool]) -> bool:
        """False if it is cut short: on a large station one state has thousands of moves."""
        space, limit, (state, gap, cost, spent) = self._space, self._space.settings.most_between, node[:4]
        if (after := space.happen(state, space.events[gap])) is not None:
            if gap + 1 == len(space.events):
                self.path, self.finished = _path_to(node), True
                return True
            self._add(_Node(after, gap + 1, cost, 0, None, node))
        most = min(self._below - cost - 1, limit - spent if limit else NO_BOUND)
        for n, (shunt, after) in enumerate(space.shunts(state, gap, most) if space.may_move[gap] and most else (), 1):
            price = shunt.way.cost
            self._add(_Node(after, gap, cost + price, spent + price if limit else 0, shunt, node))
            if not n % 100 and is_over():
                return False
        return True

    def _add(self, node: _Node) -> None:
        key = self._fold(node.state), node.gap, node.spent
        if self._costs.get(key, NO_BOUND) > node.cost:
            self._costs[key] = node.cost
            self.states += 1
            if (least := node.cost + self._bound(node.state, node.gap)) < self._below:
                # Of equally promising states the one that has come furthest goes first.
                heapq.heappush(self._queue, (least, -node.gap, -node.cost, self.states, node))


def _path_to(end: _Node) -> list[tuple[int, Shunt]]:
    path = []
    node: _Node | None = end
    while node:
        if node.shunt:
            path.append((node.gap, node.shunt))
        node = node.parent
    return path[::-1]
