"""The shortest path through all yard states, by A*."""

import heapq
from collections.abc import Callable
from typing import NamedTuple

from shuntbench.planning.fewest.bound import Bound
from shuntbench.planning.fewest.kinds import State
from shuntbench.planning.fewest.puzzle import Puzzle, Shunt
from shuntbench.planning.fewest.symmetry import folding

NO_BOUND = 10**6
_BYTES_PER_STATE, _BYTES_PER_TRACK = 700, 16


class _Node(NamedTuple):
    state: State
    gap: int
    cost: int
    spent: int
    shunt: Shunt | None
    parent: "_Node | None"


class Exact:
    """A search that can be taken up again. No plan has fewer movements than `least`.

    Once it is `finished`, `path` has that many, or else nothing beats the last `below` that it was given.
    """

    def __init__(self, puzzle: Puzzle) -> None:
        self._puzzle, self._fold = puzzle, folding(puzzle)
        self._bound: Callable[[State, int], int] = Bound(puzzle) if puzzle.settings.lower_bound else lambda *_: 0
        self.least = self._bound(puzzle.empty, 0)
        self._queue = [(self.least, 0, 0, 0, _Node(puzzle.empty, 0, 0, 0, None, None))]
        self._costs: dict[tuple[State, int, int], int] = {}
        self._most = puzzle.settings.memory * 2**20 // (_BYTES_PER_STATE + _BYTES_PER_TRACK * puzzle.size)
        self._below = NO_BOUND
        self.path: list[tuple[int, Shunt]] | None = None
        self.finished = self.out_of_memory = False
        self.states = 0

    def run(self, below: int, is_over: Callable[[], bool]) -> None:
        """Look for a plan with fewer movements than `below`."""
        self._below = below = min(below, self._below)
        puzzle, queue, limit = self._puzzle, self._queue, self._puzzle.settings.most_between
        while not (self.finished or self.out_of_memory):
            if not queue or queue[0][0] >= below:
                self.least, self.finished = below, True
                break
            self.least = max(self.least, queue[0][0])
            if is_over():
                break
            node = (entry := heapq.heappop(queue))[-1]
            state, gap, cost, spent = node[:4]
            if self._costs.get((self._fold(state), gap, spent), cost) < cost:
                continue
            if (after := puzzle.happen(state, puzzle.events[gap])) is not None:
                if gap + 1 == len(puzzle.events):
                    self.path, self.least, self.finished = _path_to(node), cost, True
                    break
                self._add(_Node(after, gap + 1, cost, 0, None, node))
            most = min(below - cost - 1, limit - spent if limit else NO_BOUND)
            for shunt, after in puzzle.shunts(state, gap, most) if puzzle.may_move[gap] and most > 0 else ():
                price = shunt.way.cost
                self._add(_Node(after, gap, cost + price, spent + price if limit else 0, shunt, node))
                # On a large station one state has thousands of moves.
                if not self.states % 50 and is_over():
                    heapq.heappush(queue, entry)
                    return
            self.out_of_memory = 0 < self._most < self.states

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
