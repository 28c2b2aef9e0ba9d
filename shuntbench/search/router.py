"""The one router: best routes by reversals, then distance, over the elements' free time.

It is an A* search whose labels carry the start times that are still possible. Further routes come from Lawler's
partition: each found route splits the rest into those that follow it up to some point and then differ.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

from shuntbench.checking.holds import WHOLE_TRACK
from shuntbench.model.clock import FOREVER
from shuntbench.model.memo import by_identity
from shuntbench.model.plan import Step
from shuntbench.model.project import Project
from shuntbench.model.station import Side
from shuntbench.model.timing import Build, Pace
from shuntbench.search.network import Leg, Reach, reach_of
from shuntbench.search.traffic import Traffic
from shuntbench.search.windows import ALWAYS, Windows, clip, common, shift, union, without

EXACT_LABELS = 6000
"""After so many labels a search keeps only the best label on each element, and may then miss a roundabout route."""

_Use = tuple[str, float, int, int]
"""An element, the room needed on it, and the seconds into a leg at which it is entered and left."""


class Gate(NamedTuple):
    """When a train may come onto a track by one side, and the span in which its move must end."""

    entries: Windows = ALWAYS
    ends: tuple[int, int] = (-FOREVER, FOREVER)


ANY_EXIT = dict.fromkeys(Side, ALWAYS)
ANY_GATE = dict.fromkeys(Side, Gate())
LONGEST_MOVE = 3600
"""How far around a time the searches look for a move that starts or ends then."""


class Way(NamedTuple):
    """A route with the times at which it may start. The train takes its place `entry` seconds after the start."""

    route: tuple[str, ...]
    reversals: int
    distance: float
    starts: Windows
    entry: int
    duration: int


@dataclass
class _Branch:
    """The routes that begin with `prefix` and do not go on with any of `banned`.

    Only the `watched` nodes, as bits, are kept from being entered twice, since labels that differ in those cannot
    beat each other. If the best route repeats another node, that one is watched too and the branch starts again.
    """

    prefix: tuple[object, ...] = ()
    banned: frozenset[object] = frozenset()
    watched: int = 0
    reached: dict[object, Windows] = field(default_factory=dict)
    done: bool = False


class _Label(NamedTuple):
    node: int
    cost: float
    elapsed: int
    starts: Windows
    visited: int
    reversed_oddly: bool
    legs: tuple[Leg, ...]
    followed: int


@by_identity(32)
def _leg_times(reach: Reach) -> dict[Pace, dict[tuple[int, bool], tuple[int, list[_Use]]]]:
    return {}


class Router:
    """Routes for one train. Without `traffic` the station is empty. `labels` counts the work done."""

    def __init__(self, project: Project, build: Build, blocked: frozenset[str], traffic: Traffic | None = None) -> None:
        self.station, self.traffic = project.station, traffic
        self.pace = Pace.shunting(project.rules, build)
        self.reach = reach_of(project.station, build.length, build.electric, blocked)
        self._nodes = self.reach.network.nodes
        self._timed = _leg_times(self.reach).setdefault(self.pace, {})
        self._all_held = traffic is not None and self.pace.whole_route
        self.labels = 0

    def steps(self, way: Way, start: int) -> tuple[Step, ...]:
        return self.pace.steps(self.station, way.route, start)

    def best(
        self,
        origin: str,
        exits: Mapping[Side, Windows],
        destination: str,
        gates: Mapping[Side, Gate],
        turned: bool | None = None,
        labels: int = FOREVER,
    ) -> Way | None:
        """The best route that is found within so many `labels`, and that turns the train round or not if asked.

        It never takes a detour merely to arrive later.
        """
        return next(self._search(origin, exits, destination, gates, turned, self.labels + labels, 0, True), None)

    def ranked(
        self, origin: str, exits: Mapping[Side, Windows], destination: str, gates: Mapping[Side, Gate], distinct: bool
    ) -> Iterator[Way]:
        """Routes from the best on; if `distinct`, only the best over each sequence of tracks.

        No route enters an element twice in the same direction, or passes over its own origin or destination.
        """
        return self._search(origin, exits, destination, gates, None, FOREVER, EXACT_LABELS, distinct)

    def _timing(self, leg: Leg, first: bool) -> tuple[int, list[_Use]]:
        if (id(leg), first) not in self._timed:
            pace, element = self.pace, self._nodes[leg.source].element
            time = (pace.pull_out if first else pace.turn if leg.reverses else pace.cross)(element)
            room = 0 if first else pace.build.length if leg.reverses else WHOLE_TRACK
            clear = pace.clear
            uses = [] if first and pace.whole_route else [(element.name, room, 0, time + clear)]
            for link in leg.links:
                uses.append((link.name, 0, time, (time := time + pace.cross(link)) + clear))
            self._timed[id(leg), first] = time, uses
        return self._timed[id(leg), first]

    def _drive(self, starts: Windows, legs: tuple[Leg, ...], elapsed: int) -> tuple[Windows, int]:
        """The start times that remain after the last of `legs`, and the seconds elapsed by then."""
        if self.traffic is None:
            return starts, 0
        time, uses = self._timing(legs[-1], len(legs) == 1)
        if self.pace.whole_route:
            return self._hold_all(starts, legs, elapsed + time), elapsed + time
        for element, room, enter, leave in uses:
            starts = self.traffic.allowed(starts, element, room, elapsed + enter, elapsed + leave)
        return starts, elapsed + time

    def _hold_all(self, starts: Windows, legs: tuple[Leg, ...], until: int) -> Windows:
        assert self.traffic
        for i, leg in enumerate(legs):
            for element, room, _, _ in self._timing(leg, i == 0)[1]:
                starts = self.traffic.allowed(starts, element, room, 0, until)
        return starts

    def _finish(self, legs: tuple[Leg, ...], starts: Windows, gate: Gate) -> Way | None:
        """The route with all its start times, some of which the search may have left to better labels."""
        track = self._nodes[legs[-1].target].element
        elapsed = sum(self._timing(leg, i == 0)[0] for i, leg in enumerate(legs))
        entry, duration = 0 if self.pace.whole_route else elapsed, elapsed + self.pace.pull_in(track)
        if self.traffic:
            starts = clip(common(starts, shift(gate.entries, -entry)), gate.ends[0] - duration, gate.ends[1] - duration)
            starts = self.traffic.allowed(starts, track.name, 0, entry, duration)
            if self.pace.whole_route:
                starts = self._hold_all(starts, legs, duration)
            else:
                elapsed = 0
                for i in range(len(legs) if starts else 0):
                    starts, elapsed = self._drive(starts, legs[: i + 1], elapsed)
        if not starts:
            return None
        route = (*(e.name for leg in legs for e in (self._nodes[leg.source].element, *leg.links)), track.name)
        distance = self.station.distance(route, self.pace.build.length)
        return Way(route, sum(leg.reverses for leg in legs), distance, starts, entry, duration)

    def _mark(self, leg: Leg, distinct: bool) -> object:
        """What a leg adds to the sequence by which routes are told apart; None for nothing."""
        element = self._nodes[leg.target].element
        return id(leg) if not distinct else element.name if element.is_track else None

    def _branches_after(self, branch: _Branch, legs: tuple[Leg, ...], distinct: bool) -> Iterator[_Branch]:
        """What is left of a branch once its best route is known."""
        entered = [leg.target for leg in legs]
        if repeated := sum(1 << node for node in set(entered) if entered.count(node) > 1):
            yield _Branch(branch.prefix, branch.banned, branch.watched | repeated)
            return
        marks = tuple(mark for leg in legs if (mark := self._mark(leg, distinct)) is not None)
        for i in range(len(branch.prefix), len(marks)):
            banned = branch.banned if i == len(branch.prefix) else frozenset()
            # A plain prefix is the same for every label, so watching it costs nothing.
            yield _Branch(marks[:i], banned | {marks[i]}, 0 if distinct else sum(1 << node for node in entered[:i]))

    def _search(
        self,
        origin: str,
        exits: Mapping[Side, Windows],
        destination: str,
        gates: Mapping[Side, Gate],
        turned: bool | None,
        last_label: int,
        exact_labels: int,
        distinct: bool,
    ) -> Iterator[Way]:
        nodes, reach = self._nodes, self.reach
        gates = {side: gate for side, gate in gates.items() if gate.entries}
        if origin == destination or not gates:
            return
        ahead = reach.costs_to(destination)
        latest = max(gate.ends[1] if self.pace.whole_route else gate.entries[-1][1] for gate in gates.values())
        exact_until = self.labels + exact_labels
        queue: list[tuple[float, int, _Label, _Branch]] = []
        order = count(0, -1)

        def extend(label: _Label, leg: Leg, cost: float, branch: _Branch) -> None:
            node, cost, followed = leg.target, label.cost + cost, label.followed
            repeats = (label.visited & branch.watched if self.labels < exact_until else label.visited) >> node & 1
            if repeats or ahead[node] == math.inf or nodes[node].element.name == origin:
                return
            if followed <= len(branch.prefix) and (mark := self._mark(leg, distinct)) is not None:
                if mark in branch.banned if followed == len(branch.prefix) else mark != branch.prefix[followed]:
                    return
                followed += 1
            odd, visited = label.reversed_oddly != leg.reverses, label.visited | 1 << node
            child = _Label(node, cost, label.elapsed, label.starts, visited, odd, (*label.legs, leg), followed)
            # Rounding lets equal routes tie, and the newest of those goes first, straight to the destination.
            heapq.heappush(queue, (round(cost + ahead[node], 4), next(order), child, branch))

        def begin(branch: _Branch) -> None:
            for side, starts in exits.items():
                if starts and (leg := reach.way_out(origin, side)):
                    extend(_Label(leg.source, 0, 0, starts, 0, False, (), 0), leg, leg.link_length, branch)

        begin(_Branch())
        while queue and self.labels < last_label:
            _, _, label, branch = heapq.heappop(queue)
            if branch.done:
                continue
            self.labels += 1
            # A leg is only timed once its label is the best, since most labels never get that far.
            starts, elapsed = self._drive(label.starts, label.legs, label.elapsed)
            if not starts or starts[0][0] + elapsed > latest:
                continue
            element, side = nodes[label.node]
            if element.name == destination:
                left_by = nodes[label.legs[0].source].side.other
                fits = side in gates and turned in (None, (left_by is side) != label.reversed_oddly)
                if fits and (way := self._finish(label.legs, exits[left_by], gates[side])):
                    branch.done = True
                    if label.visited.bit_count() == len(label.legs):
                        yield way
                    for other in self._branches_after(branch, label.legs, distinct):
                        begin(other)
                continue
            # While the search is exact, a label only beats those that are there at the very same moments.
            fine = self.labels < exact_until and (
                label.visited & branch.watched,
                self.labels if self._all_held else elapsed,
            )
            key = label.node, label.followed, label.reversed_oddly and turned is not None, fine
            if before := branch.reached.get(key):
                if not (starts := without(starts, before)):
                    continue
                branch.reached[key] = union(before + starts)
            else:
                branch.reached[key] = starts
            label = _Label(label.node, label.cost, elapsed, starts, *label[4:])
            for leg, cost in reach.legs[label.node]:
                extend(label, leg, cost, branch)
