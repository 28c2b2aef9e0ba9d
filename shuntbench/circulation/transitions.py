"""The transition graphs: a node for each composition of a trip, an arc for each change that a station allows."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from shuntbench.circulation.compositions import TOO_MANY, Composition, compositions_for
from shuntbench.model.circulation.line import Line, StationRule, TrainEnd, Trip
from shuntbench.model.errors import InputError

Arc = tuple[Composition, Composition]
_MOST_ARCS = 400_000


def _shortened(composition: Composition, end: TrainEnd) -> Iterator[tuple[int, Composition]]:
    """What remains when units go from this end, with the place at which it starts."""
    for size in range(1, len(composition)):
        if end in (TrainEnd.REAR, TrainEnd.EITHER):
            yield 0, composition[:size]
        if end in (TrainEnd.FRONT, TrainEnd.EITHER):
            yield len(composition) - size, composition[-size:]


def _turned(rule: StationRule, composition: Composition) -> Composition:
    return composition[::-1] if rule.reverses else composition


def _arcs(rule: StationRule, arriving: list[Composition], leaving: list[Composition]) -> list[Arc]:
    arcs = [(old, _turned(rule, old)) for old in arriving]
    arcs += [(old, new) for old in arriving for _, new in _shortened(_turned(rule, old), rule.uncouple)]
    arcs += [(old, new) for new in leaving for _, old in _shortened(_turned(rule, new), rule.couple)]
    before, after = set(arriving), set(leaving)
    return [arc for arc in dict.fromkeys(arcs) if arc[0] in before and arc[1] in after]


def places_after(rule: StationRule, old: Composition, new: Composition) -> list[int | None]:
    """For each unit of `new`, its place in `old`; None for one that is coupled."""
    step = -1 if rule.reverses else 1
    places: list[int | None] = list(range(len(old)))
    if len(new) > len(old):
        start = next(start for start, rest in _shortened(new[::step], rule.couple) if rest == old)
        return [*[None] * start, *places, *[None] * (len(new) - len(old) - start)][::step]
    start = next((start for start, rest in _shortened(old[::step], rule.uncouple) if rest == new), 0)
    return places[::step][start : start + len(new)]


@dataclass(frozen=True)
class Graphs:
    """The transition graphs of a line.

    `arcs` lead into a trip from the one before it. A trip without `nodes` cannot be run.
    """

    line: Line
    nodes: dict[Trip, list[Composition]]
    arcs: dict[Trip, list[Arc]]

    @staticmethod
    def of(line: Line, *, may_be_short: bool) -> Graphs:
        nodes = {trip: compositions_for(line, trip, may_be_short=may_be_short) for trip in line.running}
        arcs, room = {}, _MOST_ARCS
        for first, second in line.successor.items():
            arcs[second] = _arcs(line.rule_between(first, second), nodes[first], nodes[second])
            if (room := room - len(arcs[second])) < 0:
                raise InputError(TOO_MANY)
        return Graphs(line, nodes, arcs)

    @property
    def size(self) -> int:
        return sum(map(len, self.nodes.values()))

    def reachable(self) -> dict[Trip, set[Composition]]:
        """The nodes that a path from the train's first trip leads to."""
        reached: dict[Trip, set[Composition]] = {}
        for trip, nodes in self.nodes.items():
            reached[trip] = set(nodes)
            if first := self.line.predecessor.get(trip):
                reached[trip] &= {new for old, new in self.arcs[trip] if old in reached[first]}
        return reached

    def connected(self) -> Graphs:
        """Disconnection elimination: only the nodes on a path through the whole day stay."""
        alive, arcs = self.reachable(), {}
        for trip in reversed(self.nodes):
            if first := self.line.predecessor.get(trip):
                arcs[trip] = [arc for arc in self.arcs[trip] if arc[0] in alive[first] and arc[1] in alive[trip]]
                alive[first] = {old for old, _ in arcs[trip]}
        return Graphs(self.line, {t: [n for n in nodes if n in alive[t]] for t, nodes in self.nodes.items()}, arcs)

    def keeping(self, wanted: Callable[[Trip, Composition], bool]) -> Graphs:
        nodes = {trip: [node for node in nodes if wanted(trip, node)] for trip, nodes in self.nodes.items()}
        return Graphs(self.line, nodes, self.arcs).connected()
