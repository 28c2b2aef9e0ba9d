"""Routes in pieces: a train that has started on a hop drives it to its end, and it can wait between two hops."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from shuntbench.model.headways import headways_of
from shuntbench.model.plan import Step
from shuntbench.model.reservations import Reservation, route_reservations, with_headway
from shuntbench.model.rules import Rules
from shuntbench.model.station import Side, Station
from shuntbench.model.timing import Pace, TrainProfile

REVERSE_WEIGHT = 10_000
WAIT_WEIGHT = 10
"""For tracks that have no weights. The wait weight is for 10 s on the way; waiting to start is then free."""
DRIVERS = ""
"""Stands for the limit on simultaneous moves, which is used like an element."""


@dataclass(frozen=True, eq=False)
class Hop:
    """Times count from its start. Its `uses` include the headway, and join up with those of the hops around it.

    The head enters the last track after `drive` seconds, the train takes its place in the row after `entry`, and
    the hop is over after `duration`. `wait_weight` is for a second on its first track.
    """

    route: tuple[str, ...]
    steps: tuple[Step, ...]
    uses: tuple[Reservation, ...]
    left_by: Side
    entered_by: Side
    first: bool
    last: bool
    reverses: bool
    drive: int
    entry: int
    duration: int
    room: float
    weight: float
    wait_weight: float


Path = tuple[Hop, ...]


@dataclass(frozen=True, eq=False)
class Placement:
    """A route with the time at which each of its hops starts. `weight` is that of its reversals and waits."""

    hops: Path
    times: tuple[int, ...]
    weight: float

    @property
    def start(self) -> int:
        return self.times[0]

    @property
    def entry(self) -> int:
        return self.times[-1] + self.hops[-1].entry

    @property
    def end(self) -> int:
        return self.times[-1] + self.hops[-1].duration

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        steps: list[Step] = []
        there = self.start
        for hop, time in zip(self.hops, self.times, strict=True):
            first, *rest = (Step(name, time + enter, time + leave) for name, enter, leave in hop.steps)
            steps += [first._replace(enter=there), *rest]
            there = time + hop.drive
        return tuple(steps)

    @cached_property
    def uses(self) -> list[Reservation]:
        """With the waits. What a hop uses of the next one's first track is joined to that."""
        uses: list[Reservation] = []
        there = None
        for hop, time in zip(self.hops, self.times, strict=True):
            own = [Reservation(name, room, time + start, time + end) for name, room, start, end, _ in hop.uses]
            if there is not None:
                since = uses.pop().start if uses[-1].element == hop.route[0] else there
                own[0] = own[0]._replace(start=since)
            uses += own
            there = time + hop.drive
        return uses


def placement(hops: Path, times: tuple[int, ...], release: int) -> Placement:
    weight, there = 0.0, release
    for hop, time in zip(hops, times, strict=True):
        weight += hop.weight + hop.wait_weight * (time - there)
        there = time + hop.drive
    return Placement(hops, times, weight)


class Timer:
    """Makes the hops of one kind of train."""

    def __init__(self, station: Station, rules: Rules, profile: TrainProfile) -> None:
        self.station, self.rules, self.pace = station, rules, Pace.shunting(rules, profile)
        self._known: dict[tuple[tuple[str, ...], bool, bool, bool], Hop] = {}

    def can_wait(self, name: str) -> bool:
        """A train that holds its whole route gains nothing by waiting."""
        element = self.station[name]
        return element.is_track and element.holds(self.pace.profile.length) and not self.pace.whole_route

    def hop(self, route: tuple[str, ...], *, first: bool, last: bool, reverses: bool = False) -> Hop:
        key = route, first, last, reverses
        if key not in self._known:
            steps = self.pace.steps(self.station, route, 0, first=first, reverses=reverses)
            self._known[key] = self._hop(steps, first, last, reverses)
        return self._known[key]

    def cut(self, route: tuple[str, ...]) -> Path:
        end, turns = len(route) - 1, self.station.reversals(route)
        stops = [0, *(i for i in range(1, end) if self.can_wait(route[i])), end]
        return tuple(
            self.hop(route[i : j + 1], first=i == 0, last=j == end, reverses=i in turns) for i, j in pairwise(stops)
        )

    def as_driven(self, steps: tuple[Step, ...], release: int) -> Placement:
        """A move of the plan with exactly its times."""
        start = steps[0].enter
        moved = tuple(Step(name, enter - start, leave - start) for name, enter, leave in steps)
        return placement((self._hop(moved, True, True, False),), (start,), min(release, start))

    def _hop(self, steps: tuple[Step, ...], first: bool, last: bool, reverses: bool) -> Hop:
        station, pace, route = self.station, self.pace, tuple(step.element for step in steps)
        turns = (0,) * reverses + station.reversals(route)
        reserved = route_reservations(station, pace, steps, first=first, last=last, reverses=reverses)
        # What it holds of the next hop's first track is joined to that hop's own reservation, headway and all.
        ahead = reserved[len(steps) - 1 :] if not last else []
        uses = [
            with_headway(headways_of(self.station, self.rules).longest, one)
            for one in reserved[: len(reserved) - len(ahead)]
        ] + ahead
        drive, duration = steps[-1].enter, steps[-1].leave if last else steps[-1].enter
        return Hop(
            route,
            steps if last else steps[:-1],
            tuple(uses),
            station.side(route[0], route[1]),
            station.side(route[-1], route[-2]),
            first,
            last,
            reverses,
            drive,
            0 if pace.whole_route else drive,
            duration,
            0 if first else reserved[0].room,
            self._weight(steps, turns, first),
            self._wait_weight(route[0], first),
        )

    def _wait_weight(self, track: str, first: bool) -> float:
        weight = self.station[track].wait_weight
        return max(0, (0 if first else WAIT_WEIGHT) if weight is None else weight) / 10

    def _weight(self, steps: tuple[Step, ...], turns: tuple[int, ...], first: bool) -> float:
        """Without Van Hove's timing a metre counts as 1, so that routes rank as everywhere else."""
        pace, weight = self.pace, 0.0
        for i in range(first, len(steps) - 1):
            element, turning = self.station[steps[i].element], i in turns
            if turning:
                weight += REVERSE_WEIGHT if element.reverse_weight is None else max(0, element.reverse_weight)
            if not pace.ahead:
                weight += round(pace.profile.length if turning else element.length)
            waits = steps[i + 1].enter - steps[i].enter - (pace.turn if turning else pace.cross)(element)
            weight += max(0, waits) * self._wait_weight(element.name, False)
        return weight
