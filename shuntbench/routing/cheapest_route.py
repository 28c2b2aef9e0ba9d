"""The router with the planner's weights: the cheapest route and start time together (Occupied Network A*).

Labels come in order of route cost, so each start time is first reached by its cheapest route. The search goes on
until no dearer route can gain enough by starting nearer the preferred time.
"""

from __future__ import annotations

import heapq
import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from shuntbench.model.headways import Heading
from shuntbench.model.preferences import Preferences
from shuntbench.model.station import Side
from shuntbench.routing.network import Leg
from shuntbench.routing.router import Branch, Exits, Gates, Label, Router, Search
from shuntbench.routing.traffic import Traffic
from shuntbench.routing.ways import Way
from shuntbench.routing.windows import Windows, clip, nearest, without

_LABELS_PER_NODE = 3


class RouteCosts(NamedTuple):
    """What a route and its start time cost.

    `preferred` is a start time. `busy` has the spans of the other moves, which need drivers of their own.
    """

    preferences: Preferences
    preferred: int
    busy: Sequence[tuple[int, int]] = ()

    def deviation(self, start: int) -> float:
        return abs(start - self.preferred) * self.preferences.deviation_weight / 60

    def cheapest_start(self, way: Way) -> tuple[float, int]:
        """The cost of the way, and its start."""
        preferences, walk = self.preferences, self.preferences.walking_allowance * 60
        first, last = way.starts[0][0], way.starts[-1][1]
        spans = [(start - walk - way.duration, end + walk) for start, end in self.busy]
        spans = [(start, end) for start, end in spans if start < last and first < end]
        # The cost is linear between these times.
        times = {nearest(way.starts, self.preferred), *(time for span in way.starts for time in span)}
        times.update(time for span in spans for time in span if clip(way.starts, time, time))
        cost, _, start = min(
            (
                self.deviation(time) + preferences.simultaneous_weight * sum(a < time < b for a, b in spans),
                abs(time - self.preferred),
                time,
            )
            for time in times
        )
        return cost + way.distance + preferences.reversal_weight * way.reversals, start


class Priced(NamedTuple):
    """A way with its cheapest start."""

    way: Way
    start: int
    cost: float


class Reached(NamedTuple):
    """The cheapest way onto a track by one side. `over` has the tracks that it passes or reverses on."""

    cost: float
    toll: float
    start: int
    elapsed: int
    turned: bool
    over: tuple[str, ...]
    in_time: bool = True


class Backwards(Traffic):
    """The traffic with time reversed.

    For searching from where a move ends: the start times are then its end times, and the tail leads.
    """

    def allowed(self, starts: Windows, element: str, room: float, enter: int, leave: int, heading: Heading) -> Windows:
        # On a slip or crossing, a search from the end does not know where the train goes next.
        onward = heading.other if isinstance(heading, Side) else None
        return super().allowed(starts, element, room, -leave, -enter, onward)


def cheapest(
    router: Router,
    origin: str,
    exits: Exits,
    destination: str,
    gates: Gates,
    turned: bool | None,
    route_costs: RouteCosts,
) -> Priced | None:
    """None if there is no route within the three stop limits. The `router` must have the same reversal weight."""
    return _Weighed(router, origin, exits, destination, gates, route_costs, {}).cheapest(turned)


def spread(
    router: Router, origin: str, exits: Exits, route_costs: RouteCosts, tolls: Mapping[str, float]
) -> dict[tuple[str, Side], Reached]:
    """The cheapest way to each side of each track, where passing over some tracks costs a toll."""
    return _Weighed(router, origin, exits, None, {}, route_costs, tolls).spread()


class _Weighed(Search):
    def __init__(
        self,
        router: Router,
        origin: str,
        exits: Exits,
        destination: str | None,
        gates: Gates,
        route_costs: RouteCosts,
        tolls: Mapping[str, float],
    ) -> None:
        super().__init__(router, origin, exits, destination, gates, distinct=True, exact_labels=0)
        self._route_costs, self._tolls, self._preferences = route_costs, tolls, route_costs.preferences
        self._branch = Branch()
        self._ceiling = math.inf

    def _extend(self, label: Label, leg: Leg, cost: float, branch: Branch) -> None:
        if leg.reverses and sum(one.reverses for one in label.legs) >= self._preferences.most_reversals:
            return
        toll = self._tolls.get(self._nodes[leg.source].element.name, 0) if label.legs else 0
        super()._extend(label, leg, cost + toll, branch)

    def _labels(self, most: float, turning_matters: bool) -> Iterator[Label]:
        """Each timed, and with only the start times at which it could still beat the `_ceiling`."""
        router, route_costs, branch = self._router, self._route_costs, self._branch
        per_second = self._preferences.deviation_weight / 60
        self._begin(branch)
        while self._queue and most > 0:
            bound, _, label, _ = heapq.heappop(self._queue)
            if bound >= self._ceiling or bound > self._preferences.most_route_cost:
                return
            starts = label.starts
            if per_second and self._ceiling < math.inf:
                slack = int((self._ceiling - bound) / per_second)
                starts = clip(starts, route_costs.preferred - slack, route_costs.preferred + slack)
            turned = turning_matters and label.reversed_oddly != (self._left_by(label.legs) is Side.A)
            before = branch.reached.get((label.node, label.followed, turned, None, label.tail))
            if not (starts := without(starts, before) if before else starts):
                continue
            most -= 1
            router.labels += 1
            starts, elapsed = router.timer.drive(starts, label.legs, label.elapsed)
            if starts:
                yield Label(label.node, label.cost, elapsed, starts, *label[4:])

    def cheapest(self, turned: bool | None) -> Priced | None:
        best, gates, whole = None, self._gates, self._router.pace.whole_route
        if self._origin == self._destination or not gates:
            return None
        latest = max(gate.ends[1] if whole else min(gate.ends[1], gate.entries[-1][1]) for gate in gates.values())
        for label in self._labels(self._preferences.most_iterations, turned is not None):
            element, side = self._nodes[label.node]
            left_by = self._left_by(label.legs)
            if not (starts := clip(label.starts, label.starts[0][0], latest - label.elapsed)):
                continue
            if element.name != self._destination:
                self._go_on(label._replace(starts=starts), self._branch, turned is not None)
                continue
            fits = side in gates and turned in (None, (left_by is side) != label.reversed_oddly)
            if fits and (way := self._router.timer.finish(label.legs, self._exits[left_by], gates[side])):
                cost, start = self._route_costs.cheapest_start(way)
                if cost < self._ceiling:
                    best, self._ceiling = Priced(way, start, cost), cost
        return best

    def spread(self) -> dict[tuple[str, Side], Reached]:
        found: dict[tuple[str, Side], Reached] = {}
        visits: Counter[int] = Counter()
        for label in self._labels(math.inf, False):
            visits[label.node] += 1
            if visits[label.node] > _LABELS_PER_NODE:
                continue
            element, side = self._nodes[label.node]
            if element.is_track:
                start = nearest(label.starts, self._route_costs.preferred)
                cost, known = label.cost + self._route_costs.deviation(start), found.get((element.name, side))
                if known is None or cost < known.cost + known.toll:
                    passed = (self._nodes[leg.source].element for leg in label.legs[1:])
                    over = tuple(one.name for one in passed if one.is_track)
                    toll = sum(self._tolls.get(name, 0) for name in over)
                    turned = (self._left_by(label.legs) is side) != label.reversed_oddly
                    found[element.name, side] = Reached(cost - toll, toll, start, label.elapsed, turned, over)
            self._go_on(label, self._branch, False)
        return found
