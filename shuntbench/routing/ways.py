"""Ways from track to track, and the times at which a train can drive them."""

from typing import NamedTuple

from shuntbench.model.clock import FOREVER
from shuntbench.model.loops import meets_own_tail
from shuntbench.model.memo import by_identity
from shuntbench.model.reservations import Reservation, route_reservations
from shuntbench.model.station import Side
from shuntbench.model.timing import Pace
from shuntbench.routing.network import Leg, Network, Reach
from shuntbench.routing.traffic import Traffic
from shuntbench.routing.windows import ALWAYS, Windows, clip, common, shift


class Gate(NamedTuple):
    """When a train may come onto a track by one side, and the span in which its move must end."""

    entries: Windows = ALWAYS
    ends: tuple[int, int] = (-FOREVER, FOREVER)


ANY_EXIT = dict.fromkeys(Side, ALWAYS)
ANY_GATE = dict.fromkeys(Side, Gate())
LONGEST_MOVE = 3600
"""How far around a time the searches look for a move that starts or ends then."""


_PACES_KEPT = 96


class Way(NamedTuple):
    """A route with the times at which it may start. The train takes its place `entry` seconds after the start."""

    route: tuple[str, ...]
    reversals: int
    distance: float
    starts: Windows
    entry: int
    duration: int


@by_identity(2)
def _leg_times(network: Network) -> dict[Pace, dict[tuple[int, bool], tuple[int, list[Reservation]]]]:
    return {}


class RouteTimer:
    """Takes one train over legs of the network. Without `traffic` the station is empty, and time plays no part."""

    def __init__(self, reach: Reach, pace: Pace, traffic: Traffic | None) -> None:
        self.station, self.pace, self.traffic = reach.network.station, pace, traffic
        self._nodes = reach.network.nodes
        known = _leg_times(reach.network)
        known[pace] = self._timed = known.pop(pace, {})
        if len(known) > _PACES_KEPT:
            del known[next(iter(known))]

    def _timing(self, leg: Leg, first: bool) -> tuple[int, list[Reservation]]:
        if (id(leg), first) not in self._timed:
            elements = self._nodes[leg.source].element, *leg.links, self._nodes[leg.target].element
            piece = {"first": first, "reverses": leg.reverses}
            steps = self.pace.steps(self.station, tuple([element.name for element in elements]), 0, **piece)
            reserved = route_reservations(self.station, self.pace, steps, last=False, **piece)
            self._timed[id(leg), first] = steps[-1].enter, reserved
        return self._timed[id(leg), first]

    def drive(self, starts: Windows, legs: tuple[Leg, ...], elapsed: int) -> tuple[Windows, int]:
        """The start times that remain after the last of `legs`, and the seconds elapsed by then."""
        if self.traffic is None:
            return starts, 0
        leg, first = legs[-1], len(legs) == 1
        time, uses = self._timed.get((id(leg), first)) or self._timing(leg, first)
        if self.pace.whole_route:
            return self._hold_all(starts, legs, elapsed + time), elapsed + time
        for element, room, enter, leave, heading in uses:
            starts = self.traffic.allowed(starts, element, room, elapsed + enter, elapsed + leave, heading)
        return starts, elapsed + time

    def back(self, ends: Windows, leg: Leg) -> Windows:
        """When a train on its way may begin a leg, to end it at these times. Not for holding whole routes."""
        assert self.traffic
        time, uses = self._timing(leg, False)
        starts = shift(ends, -time)
        for element, room, enter, leave, heading in uses:
            starts = self.traffic.allowed(starts, element, room, enter, leave, heading)
        return starts

    def _hold_all(self, starts: Windows, legs: tuple[Leg, ...], until: int) -> Windows:
        assert self.traffic
        for i, leg in enumerate(legs):
            for element, room, _, _, heading in self._timing(leg, i == 0)[1]:
                starts = self.traffic.allowed(starts, element, room, 0, until, heading)
        return starts

    def finish(self, legs: tuple[Leg, ...], starts: Windows, gate: Gate) -> Way | None:
        """The route with all its start times, some of which the search may have left to better labels."""
        track, side = self._nodes[legs[-1].target]
        elapsed = sum(self._timing(leg, i == 0)[0] for i, leg in enumerate(legs))
        entry, duration = 0 if self.pace.whole_route else elapsed, elapsed + self.pace.pull_in(track)
        if self.traffic:
            starts = clip(common(starts, shift(gate.entries, -entry)), gate.ends[0] - duration, gate.ends[1] - duration)
            starts = self.traffic.allowed(starts, track.name, 0, entry, duration, side.other)
            starts = self.traffic.availability.move_starts(starts, duration)
            if self.pace.whole_route:
                starts = self._hold_all(starts, legs, duration)
            else:
                elapsed = 0
                for i in range(len(legs) if starts else 0):
                    starts, elapsed = self.drive(starts, legs[: i + 1], elapsed)
        if not starts:
            return None
        route = (*(e.name for leg in legs for e in (self._nodes[leg.source].element, *leg.links)), track.name)
        if meets_own_tail(self.station, route, self.pace.profile.length):
            return None
        distance = self.station.distance(route, self.pace.profile.length)
        return Way(route, sum(leg.reverses for leg in legs), distance, starts, entry, duration)
