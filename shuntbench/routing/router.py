"""The one router: best routes by reversals, then distance, over the elements' free time.

It is an A* search whose labels carry the start times that are still possible. Further routes come from Lawler's
partition: each found route splits the rest into those that follow it up to some point and then differ.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import count, islice
from typing import NamedTuple

from shuntbench.model.clock import FOREVER
from shuntbench.model.loops import Tail
from shuntbench.model.plan import Step
from shuntbench.model.project import Project
from shuntbench.model.station import Side
from shuntbench.model.timing import Pace, TrainProfile
from shuntbench.routing.network import REVERSAL, Leg, reach_for
from shuntbench.routing.traffic import Traffic
from shuntbench.routing.ways import Gate, RouteTimer, Way
from shuntbench.routing.windows import Windows, clip, union, without

EXACT_LABELS = 1500
"""After so many labels a search keeps only the best label on each element, and may then miss a roundabout route."""
_DOUBT = 25
"""After so many labels without a route, a search looks whether its destination can be entered at all."""
_LOOK_BACK = 12

Exits = Mapping[Side, Windows]
Gates = Mapping[Side, Gate]


class Router:
    """Routes for one train. Without `traffic` the station is empty. `labels` counts the work done."""

    def __init__(
        self,
        project: Project,
        profile: TrainProfile,
        blocked: frozenset[str],
        traffic: Traffic | None = None,
        reversal: float = REVERSAL,
    ) -> None:
        self.station, self.traffic = project.station, traffic
        self.pace = Pace.shunting(project.rules, profile)
        self.reach = reach_for(project.station, profile, blocked, reversal)
        self.timer = RouteTimer(self.reach, self.pace, traffic)
        self.labels = 0
        self._feeders: dict[object, set[str] | None] = {}

    def steps(self, way: Way, start: int) -> tuple[Step, ...]:
        return self.pace.steps(self.station, way.route, start)

    def best(
        self,
        origin: str,
        exits: Exits,
        destination: str,
        gates: Gates,
        turned: bool | None = None,
        labels: int = FOREVER,
    ) -> Way | None:
        """The best route that is found within so many `labels`, and that turns the train round or not if asked.

        It never takes a detour merely to arrive later.
        """
        search = Search(self, origin, exits, destination, gates, distinct=True, exact_labels=0)
        return next(search.ways(turned, labels), None)

    def is_shut_out(self, origin: str, destination: str, gates: Gates, *, look: bool) -> bool:
        """Whether traffic bars every way in. Unless it may `look`, it only tells what it knows already.

        A search from the origin would flood the whole station to find that out.
        """
        key = destination, *gates.items()
        if look and key not in self._feeders and self.traffic and not self.pace.whole_route:
            self._feeders[key] = self._feeders_of(self.traffic, destination, gates)
        feeders = self._feeders.get(key)
        return feeders is not None and origin not in feeders

    def _feeders_of(self, traffic: Traffic, track: str, gates: Gates) -> set[str] | None:
        """The elements from which a track may be reached in time; None if they are many."""
        network, feeders, pull_in = self.reach.network, set(), self.pace.pull_in(self.station[track])
        todo = []
        for side, (entries, (first, last)) in gates.items():
            times = clip(entries, first - pull_in, last - pull_in)
            todo.append((network.track_node(track, side), traffic.allowed(times, track, 0, 0, pull_in, side.other)))
        for node, times in islice(todo, _LOOK_BACK):
            for leg, _ in self.reach.into[node] if times else ():
                feeders.add(name := network.nodes[leg.source].element.name)
                if name != track and (starts := self.timer.back(times, leg)):
                    todo.append((leg.source, starts))
        return feeders if len(todo) <= _LOOK_BACK else None

    def along(self, route: tuple[str, ...], exits: Exits, gates: Gates) -> Way | None:
        """A given route with the times at which it is free; None if there are none, or the train cannot take it."""
        left_by, entered_by = self.station.side(route[0], route[1]), self.station.side(route[-1], route[-2])
        nodes, at = self.reach.network.nodes, 0
        legs: list[Leg] = []
        ahead = [self.reach.way_out(route[0], left_by)]
        while at < len(route) - 1:
            for leg in filter(None, ahead):
                names = (*(link.name for link in leg.links), nodes[leg.target].element.name)
                if route[at + 1 : at + 1 + len(names)] == names:
                    break
            else:
                return None
            legs.append(leg)
            at, ahead = at + len(names), [onward for onward, _ in self.reach.legs[leg.target]]
        if not exits.get(left_by) or entered_by not in gates:
            return None
        return self.timer.finish(tuple(legs), exits[left_by], gates[entered_by])

    def ranked(self, origin: str, exits: Exits, destination: str, gates: Gates, distinct: bool) -> Iterator[Way]:
        """Routes from the best on; if `distinct`, only the best over each sequence of tracks.

        No route enters an element twice in the same direction, or passes over its own origin or destination.
        """
        return Search(self, origin, exits, destination, gates, distinct, EXACT_LABELS).ways(None, FOREVER)


@dataclass
class Branch:
    """The routes that begin with `prefix` and do not go on with any of `banned`.

    Only the `watched` nodes, as bits, are kept from being entered twice, since labels that differ in those cannot
    beat each other. If the best route repeats another node, that one is watched too and the branch starts again.
    """

    prefix: tuple[object, ...] = ()
    banned: frozenset[object] = frozenset()
    watched: int = 0
    reached: dict[object, Windows] = field(default_factory=dict)
    done: bool = False


class Label(NamedTuple):
    """A partial route, with the start times at which it is free."""

    node: int
    cost: float
    elapsed: int
    starts: Windows
    visited: int
    reversed_oddly: bool
    legs: tuple[Leg, ...]
    followed: int
    tail: Tail = ()


class Search:
    """One run of the router. Without a `destination` it spreads to every track."""

    def __init__(
        self,
        router: Router,
        origin: str,
        exits: Exits,
        destination: str | None,
        gates: Gates,
        distinct: bool,
        exact_labels: int,
    ) -> None:
        self._router, self._reach, self._nodes = router, router.reach, router.reach.network.nodes
        self._origin, self._exits, self._destination, self._distinct = origin, exits, destination, distinct
        self._gates = {side: gate for side, gate in gates.items() if gate.entries}
        self._ahead = [0.0] * len(self._nodes) if destination is None else router.reach.costs_to(destination)
        self._exact_until = router.labels + exact_labels
        self._queue: list[tuple[float, int, Label, Branch]] = []
        self._order = count(0, -1)

    def ways(self, turned: bool | None, labels: int) -> Iterator[Way]:
        router, gates = self._router, self._gates
        if self._origin == self._destination or not gates or self._is_shut_out(look=False):
            return
        latest = max(gate.ends[1] if router.pace.whole_route else gate.entries[-1][1] for gate in gates.values())
        last_label, doubt = router.labels + labels, router.labels + _DOUBT
        coarse = turned is None and self._exact_until <= router.labels
        self._begin(Branch())
        while self._queue and router.labels < last_label:
            _, _, label, branch = heapq.heappop(self._queue)
            if branch.done:
                continue
            router.labels += 1
            if router.labels == doubt and self._is_shut_out(look=True):
                return
            if (
                coarse
                and (before := branch.reached.get((label.node, label.followed, False, None, label.tail)))
                and not without(label.starts, before)
            ):
                continue
            # A leg is only timed once its label is the best, since most labels never get that far.
            starts, elapsed = router.timer.drive(label.starts, label.legs, label.elapsed)
            if not starts or starts[0][0] + elapsed > latest:
                continue
            element, side = self._nodes[label.node]
            if element.name != self._destination:
                self._go_on(Label(label.node, label.cost, elapsed, starts, *label[4:]), branch, turned is not None)
                continue
            left_by = self._left_by(label.legs)
            fits = side in gates and turned in (None, (left_by is side) != label.reversed_oddly)
            if fits and (way := router.timer.finish(label.legs, self._exits[left_by], gates[side])):
                branch.done = True
                if label.visited.bit_count() == len(label.legs):
                    yield way
                self._divide(branch, label.legs)

    def _is_shut_out(self, *, look: bool) -> bool:
        goal = self._destination
        return goal is not None and self._router.is_shut_out(self._origin, goal, self._gates, look=look)

    def _left_by(self, legs: tuple[Leg, ...]) -> Side:
        return self._nodes[legs[0].source].side.other

    def _mark(self, leg: Leg) -> object:
        """What a leg adds to the sequence by which routes are told apart; None for nothing."""
        element = self._nodes[leg.target].element
        return id(leg) if not self._distinct else element.name if element.is_track else None

    def _begin(self, branch: Branch) -> None:
        for side, starts in self._exits.items():
            if starts and (leg := self._reach.way_out(self._origin, side)):
                self._extend(Label(leg.source, 0, 0, starts, 0, False, (), 0), leg, leg.link_length, branch)

    def _go_on(self, label: Label, branch: Branch, turning_matters: bool) -> None:
        """Extend the label with those of its start times that no better label has had here."""
        router = self._router
        exactly = None
        if router.labels < self._exact_until:
            # A label then only beats those that are here at the very same moments, and none if it holds all its way.
            holds_all = router.traffic is not None and router.pace.whole_route
            exactly = label.visited & branch.watched, router.labels if holds_all else label.elapsed
        turned = turning_matters and label.reversed_oddly != (self._left_by(label.legs) is Side.A)
        key = label.node, label.followed, turned, exactly, label.tail
        if before := branch.reached.get(key):
            if not (starts := without(label.starts, before)):
                return
            label = label._replace(starts=starts)
        branch.reached[key] = union(before + label.starts) if before else label.starts
        for leg, cost in self._reach.legs[label.node]:
            self._extend(label, leg, cost, branch)

    def _extend(self, label: Label, leg: Leg, cost: float, branch: Branch) -> None:
        node, cost, followed = leg.target, label.cost + cost, label.followed
        taboo = label.visited & branch.watched if self._router.labels < self._exact_until else label.visited
        if (
            taboo >> node & 1
            or (ahead := self._ahead[node]) == math.inf
            or self._nodes[node].element.name == self._origin
        ):
            return
        if followed <= len(branch.prefix) and (mark := self._mark(leg)) is not None:
            if mark in branch.banned if followed == len(branch.prefix) else mark != branch.prefix[followed]:
                return
            followed += 1
        if (tail := self._reach.tail_after(label.tail, leg) if self._reach.short_loops else ()) is None:
            return
        odd, visited = label.reversed_oddly != leg.reverses, label.visited | 1 << node
        child = Label(node, cost, label.elapsed, label.starts, visited, odd, (*label.legs, leg), followed, tail)
        # Rounding lets equal routes tie, and the newest of those goes first, straight to the destination.
        # `round` would take a tenth of this method's time.
        bound = ((cost + ahead) * 1e4 + 0.5) // 1 / 1e4
        heapq.heappush(self._queue, (bound, next(self._order), child, branch))

    def _divide(self, branch: Branch, legs: tuple[Leg, ...]) -> None:
        """Begin the branches that are left of one whose best route is known."""
        entered = [leg.target for leg in legs]
        if repeated := sum(1 << node for node in set(entered) if entered.count(node) > 1):
            self._begin(Branch(branch.prefix, branch.banned, branch.watched | repeated))
            return
        marks = tuple(mark for leg in legs if (mark := self._mark(leg)) is not None)
        forks = [] if self._distinct else self._labels_along(legs)
        for i in range(len(branch.prefix), len(marks)):
            banned = (branch.banned if i == len(branch.prefix) else frozenset()) | {marks[i]}
            if forks and i:
                # A plain prefix is one route: it need not be searched again, and watching it costs nothing.
                self._go_on(forks[i - 1], Branch(marks[:i], banned, forks[i - 1].visited), False)
            else:
                self._begin(Branch(marks[:i], banned))

    def _labels_along(self, legs: tuple[Leg, ...]) -> list[Label]:
        label, labels = Label(0, 0, 0, self._exits[self._left_by(legs)], 0, False, (), 0), []
        for i, leg in enumerate(legs, 1):
            cost = leg.link_length if i == 1 else next(c for other, c in self._reach.legs[leg.source] if other is leg)
            starts, elapsed = self._router.timer.drive(label.starts, legs[:i], label.elapsed)
            visited, odd = label.visited | 1 << leg.target, label.reversed_oddly != leg.reverses
            tail = self._reach.tail_after(label.tail, leg) or ()
            label = Label(leg.target, label.cost + cost, elapsed, starts, visited, odd, legs[:i], i, tail)
            labels.append(label)
        return labels
