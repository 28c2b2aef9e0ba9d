"""How long things take under a project's rules."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from shuntbench.model.fleet import Need, Subtype
from shuntbench.model.plan import Step
from shuntbench.model.rules import Rules
from shuntbench.model.station import Element, Side, Station

LONGEST_HALT = 180
"""The seconds that a move may lose, at signals or by driving slowly, before its train counts as standing."""


def _whole_seconds(seconds: float) -> int:
    # The margin keeps 100 m at 30 km/h from rounding up to 13 s.
    return math.ceil(seconds - 1e-9)


class TrainProfile(NamedTuple):
    """All that routing needs to know of a train."""

    length: float
    electric: bool
    reversal_time: int
    types: frozenset[str] = frozenset()
    shunt_speed: float | None = None


def profile_of(rules: Rules, subtypes: Sequence[Subtype]) -> TrainProfile:
    length = sum(subtype.length for subtype in subtypes)
    fixed = max(rules.reversal_time if s.reversal_time is None else s.reversal_time for s in subtypes)
    walk = sum(s.length / rules.walking_speed if s.walk_time is None else s.walk_time for s in subtypes)
    electric, types = any(s.electric for s in subtypes), frozenset(s.type for s in subtypes)
    speed = min(s.shunt_speed or rules.shunt_speed for s in subtypes)
    return TrainProfile(length, electric, fixed + _whole_seconds(walk), types, speed)


def profile_of_length(rules: Rules, fleet: Sequence[Subtype], length: float, electric: bool) -> TrainProfile:
    """A train of which only the length is known reverses as slowly as any in the fleet would at that length."""
    scaled = [
        replace(s, length=length, walk_time=None if s.walk_time is None else round(s.walk_time * length / s.length))
        for s in fleet or [Subtype("", "", 0, length)]
    ]
    return TrainProfile(length, electric, max(profile_of(rules, [subtype]).reversal_time for subtype in scaled))


def split_time(rules: Rules, subtypes: Iterable[Subtype]) -> int:
    return max(rules.split_time if s.split_time is None else s.split_time for s in subtypes)


def couple_time(rules: Rules, subtypes: Iterable[Subtype]) -> int:
    return max(rules.couple_time if s.couple_time is None else s.couple_time for s in subtypes)


def service_time(rules: Rules, service: str, needs: Iterable[Iterable[Need]]) -> int:
    """For a train, given what each of its units needs."""
    per_unit = [sum(need.duration for need in own if need.service == service) for own in needs]
    return sum(per_unit) if rules.services_in_turn else max(per_unit, default=0)


def longest_move(rules: Rules, speeds: Iterable[float] = ()) -> int:
    """An hour, or more at a low speed. A train that is on its way for longer is parked in all but name."""
    return round(3600 * max(1, Rules.shunt_speed / min([rules.shunt_speed, *speeds])))


class Entry(NamedTuple):
    """How a train came onto its track: by which side, when it was wholly in, and whether by a shunt move."""

    side: Side | None
    time: int
    shunted: bool


def least_stay(rules: Rules, profile: TrainProfile, entry: Entry, side: Side | None, shunted: bool) -> int:
    """Seconds from coming in until the train may leave by `side`, by a shunt move or as a departure."""
    if entry.side is None or side is None or not (shunted or entry.shunted):
        return 0
    turns = side is entry.side and not rules.hold_ahead
    return max(profile.reversal_time if turns else 0, rules.least_stand if shunted != entry.shunted else 0)


def turn_time(rules: Rules, profile: TrainProfile, entry: Entry, side: Side | None) -> int:
    """Seconds that an arriving train needs before it can depart by `side`, without being shunted in between."""
    turns = side is not None and side is entry.side and not entry.shunted and not rules.hold_ahead
    return profile.reversal_time if turns else 0


@dataclass(frozen=True)
class Pace:
    """The running times of one train. The head starts at the end of its first track."""

    profile: TrainProfile
    speed: float
    whole_route: bool
    ahead: bool = False
    point: bool = False

    @classmethod
    def shunting(cls, rules: Rules, profile: TrainProfile) -> Pace:
        whole = rules.hold_whole_route
        return cls(
            profile,
            (profile.shunt_speed or rules.shunt_speed) / 3.6,
            whole,
            rules.hold_ahead and not whole,
            rules.point_trains,
        )

    @classmethod
    def timetabled(cls, rules: Rules, profile: TrainProfile) -> Pace:
        return cls(profile, rules.line_speed / 3.6, False)

    @property
    def clear(self) -> int:
        """From the head passing a point until the tail has."""
        return 0 if self.whole_route or self.point else _whole_seconds(self.profile.length / self.speed)

    def _speed_on(self, element: Element) -> float:
        return min(self.speed, element.speed / 3.6) if element.speed else self.speed

    def _slowed(self, track: Element) -> int:
        """The seconds that the train loses because its tail, too, keeps the speed of a slow track."""
        if not (track.speed and self.clear):
            return 0
        return _whole_seconds(self.profile.length / self._speed_on(track)) - self.clear

    def cross(self, element: Element) -> int:
        if element.traverse_time is not None:
            return element.traverse_time
        return _whole_seconds(element.length / self._speed_on(element)) + self._slowed(element)

    def turn(self, track: Element) -> int:
        """From the head entering a track until the other end leaves it again."""
        if self.ahead:
            return self.profile.reversal_time + max(self.cross(track), self.clear)
        running = 2 * self.cross(track) if self.whole_route else self.clear + 2 * self._slowed(track)
        return self.profile.reversal_time + running

    def pull_out(self, track: Element) -> int:
        return self.cross(track) if self.whole_route or self.ahead else self._slowed(track)

    def lead(self, element: Element) -> int:
        """How long before the head leaves this element it holds the next one."""
        return self.cross(element) if self.ahead else 0

    @property
    def room_to_turn(self) -> float:
        """The metres of a track that must be free of standing trains for a reversal."""
        return math.inf if self.ahead else self.profile.length

    def pull_in(self, track: Element) -> int:
        running = self.cross(track) if self.whole_route else self.clear + self._slowed(track)
        return running if self.ahead else max(1, running)

    def steps(
        self, station: Station, route: tuple[str, ...], start: int, *, first: bool = True, reverses: bool = False
    ) -> tuple[Step, ...]:
        """A route driven without waiting. A piece that is not the `first` starts as the head enters an element."""
        turns, clear, time = (0,) * reverses + station.reversals(route), self.clear, start
        steps = []
        for i, name in enumerate(route[:-1]):
            spend = self.pull_out if first and i == 0 else self.turn if i in turns else self.cross
            ahead = time + spend(station.by_name[name])
            steps.append(Step(name, time, ahead + clear))
            time = ahead
        return (*steps, Step(route[-1], time, time + self.pull_in(station[route[-1]])))
