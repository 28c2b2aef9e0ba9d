"""A line: its trips with their demand for seats, the unit types, and what may be done at each station."""

from __future__ import annotations

import hashlib
import math
from dataclasses import astuple, dataclass, field, replace
from enum import StrEnum
from functools import cached_property
from itertools import pairwise
from typing import Any

from shuntbench.model.circulation.circulation import Circulation, Goal, TripKey
from shuntbench.model.clock import DAY, MAX_DAYS, show_time
from shuntbench.model.errors import InputError, refuse_repeats

PEAK_END = 10 * 3600 + 1800
USUAL_LENGTH = 12
MOST = 1_000_000
"""No count, distance or cost is larger, which keeps the solver's arithmetic exact enough."""


def _require_range(what: str, value: float | None, least: float, subject: tuple[str, str] | None = None) -> None:
    if value is not None and not least <= value <= MOST:
        raise InputError(f"{what} must lie between {least:g} and {MOST:,}, not {value:g}", subject)


@dataclass(frozen=True)
class UnitType:
    """Types of one `family` couple. Without a `cost`, a carriage costs 1. There are at most `available` units."""

    name: str
    carriages: int
    first_class: int = 0
    second_class: int = 0
    cost: float | None = None
    available: int | None = None
    length: float | None = None
    family: str = ""

    def __post_init__(self) -> None:
        subject = ("unit type", self.name)
        if not self.name or "+" in self.name:
            raise InputError("a unit type needs a name without a +, since that joins units", subject)
        for what, value in (("carriages", self.carriages), ("length", self.length)):
            _require_range(f"the {what} of type {self.name}", value, 1, subject)
        for value in (self.first_class, self.second_class, self.cost, self.available):
            _require_range(f"the seats, cost and number of type {self.name}", value, 0, subject)

    @property
    def price(self) -> float:
        return self.carriages if self.cost is None else round(self.cost, 3)


@dataclass(frozen=True)
class Trip:
    """A train's run between two stations. The last trip of a train may name the `next_train` that it becomes.

    `pinned` are the unit types that the planner wants, from front to rear.
    """

    train: str
    origin: str
    departure: int
    destination: str
    arrival: int
    first_class: int = 0
    second_class: int = 0
    km: float | None = None
    max_carriages: int | None = None
    next_train: str = ""
    pinned: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not (self.train and self.origin and self.destination):
            raise InputError("a trip needs a train and two stations")
        if not 0 <= self.departure < self.arrival <= MAX_DAYS * DAY:
            raise InputError(f"{self} must arrive after it leaves; add +1 for the next day")
        for value in (self.first_class, self.second_class, self.km):
            _require_range(f"the seats and kilometres of {self}", value, 0)
        _require_range(f"the most carriages of {self}", self.max_carriages, 1)

    def __str__(self) -> str:
        return f"{self.train} {self.origin}-{self.destination} ({show_time(self.departure)})"

    @property
    def key(self) -> TripKey:
        return self.train, self.departure


class TrainEnd(StrEnum):
    FRONT = "front"
    REAR = "rear"
    EITHER = "either"
    NO = "no"


@dataclass(frozen=True)
class StationRule:
    """What may be done to a train at a station.

    For trains that call at `station` and go on `towards` the next one, or anywhere if that is empty. `couple` is an end
    of the arriving train and `uncouple` one of the leaving train. Unless `reverses` says otherwise, a train reverses if
    it goes back to where it came from.
    """

    station: str
    towards: str = ""
    couple: TrainEnd = TrainEnd.FRONT
    uncouple: TrainEnd = TrainEnd.REAR
    reverses: bool | None = None

    @property
    def name(self) -> str:
        return f"{self.station} towards {self.towards}" if self.towards else self.station


class CirculationMethod(StrEnum):
    FLOW = "flow"
    ELIMINATION = "elimination"


@dataclass(frozen=True)
class Terms:
    """A unit that leaves a train waits `reuse_time` seconds before it joins another.

    With `peak_end`, only the trips that leave before that time count. The `method` is for `ordered` trains.
    """

    ordered: bool = True
    cyclic: bool = False
    max_carriages: int | None = None
    reuse_time: int = 0
    peak_end: int | None = None
    method: CirculationMethod = CirculationMethod.FLOW

    def __post_init__(self) -> None:
        _require_range("the most carriages in a train", self.max_carriages, 1)
        if not 0 <= self.reuse_time <= DAY:
            raise InputError("the time before a unit is used again must lie between 0 and 24 hours")
        if self.cyclic and self.peak_end is not None:
            raise InputError("the morning peak alone is no whole day, so it cannot be cyclic")


@dataclass(frozen=True)
class Line:
    """`circulations` has at most one for each goal. They stay when the line is edited, and are then out of date."""

    trips: tuple[Trip, ...] = ()
    unit_types: tuple[UnitType, ...] = ()
    rules: tuple[StationRule, ...] = ()
    terms: Terms = field(default_factory=Terms)
    goal: Goal = field(default_factory=Goal)
    circulations: tuple[Circulation, ...] = ()

    def __post_init__(self) -> None:
        refuse_repeats("trip", (trip_name(trip) for trip in self.trips))
        refuse_repeats("unit type", (kind.name for kind in self.unit_types))
        refuse_repeats("station rule", (rule.name for rule in self.rules))

    @cached_property
    def types(self) -> dict[str, UnitType]:
        return {kind.name: kind for kind in self.unit_types}

    @cached_property
    def stations(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for trip in self.trips for name in (trip.origin, trip.destination)))

    @cached_property
    def running(self) -> tuple[Trip, ...]:
        """The trips that need units, in order of departure."""
        end = self.terms.peak_end
        return tuple(sorted((t for t in self.trips if end is None or t.departure < end), key=lambda t: t.departure))

    @cached_property
    def trains(self) -> dict[str, list[Trip]]:
        """All trips of each train, in order of departure."""
        trains: dict[str, list[Trip]] = {}
        for trip in sorted(self.trips, key=lambda trip: trip.departure):
            trains.setdefault(trip.train, []).append(trip)
        return trains

    def continuation(self, trip: Trip) -> Trip | None:
        """The first trip of its `next_train` that it is in time for."""
        later = self.trains.get(trip.next_train, ())
        return next((t for t in later if t.origin == trip.destination and t.departure >= trip.arrival), None)

    @cached_property
    def successor(self) -> dict[Trip, Trip]:
        """For each running trip, the next one of the same train, if it goes on."""
        pairs = {
            first: second
            for trips in self.trains.values()
            for first, second in pairwise(trips)
            if first.destination == second.origin and first.arrival <= second.departure
        }
        pairs |= {trip: then for trip in self.trips if (then := self.continuation(trip))}
        running = set(self.running)
        return {first: second for first, second in pairs.items() if second in running}

    @cached_property
    def predecessor(self) -> dict[Trip, Trip]:
        return {second: first for first, second in self.successor.items()}

    def rule_between(self, first: Trip, second: Trip) -> StationRule:
        """The rule for a train's call, with `reverses` filled in."""
        rules, station = self._rules, second.origin
        rule = rules.get((station, second.destination)) or rules.get((station, "")) or StationRule(station)
        return replace(rule, reverses=first.origin == second.destination) if rule.reverses is None else rule

    @cached_property
    def _rules(self) -> dict[tuple[str, str], StationRule]:
        return {(rule.station, rule.towards): rule for rule in self.rules}

    def longest(self, trip: Trip) -> int | None:
        """The most carriages. Only where order is ignored can there be no limit."""
        limits = [limit for limit in (trip.max_carriages, self.terms.max_carriages) if limit]
        return min(limits, default=self.assumed_length if self.terms.ordered else None)

    @cached_property
    def assumed_length(self) -> int:
        """The usual limit, or more if a pin or the busiest trip needs it."""
        lengths = [USUAL_LENGTH]
        for trip in self.running:
            needs = [kind.carriages * units for kind in self.unit_types if (units := units_needed(kind, trip))]
            pinned = sum(self.types[name].carriages for name in trip.pinned if name in self.types)
            lengths += [pinned, min(needs, default=0)]
        return max(lengths)

    @cached_property
    def _distances(self) -> dict[frozenset[str], float]:
        return {frozenset((t.origin, t.destination)): t.km for t in self.trips if t.km is not None}

    def given_km(self, trip: Trip) -> float | None:
        """Its own, or else that of another trip between the same stations."""
        return self._distances.get(frozenset((trip.origin, trip.destination))) if trip.km is None else trip.km

    def km(self, trip: Trip) -> float:
        """Where no distance is given, a minute counts as a kilometre."""
        return round((trip.arrival - trip.departure) / 60 if (km := self.given_km(trip)) is None else km, 3)

    @cached_property
    def period(self) -> int:
        """The whole days after which a cyclic timetable repeats, in seconds."""
        return DAY * (1 + (self.running[-1].departure - self.running[0].departure) // DAY) if self.running else DAY

    @cached_property
    def digest(self) -> str:
        """Changes with anything that a circulation depends on, but not with the order of the rows."""
        parts: list[Any] = [
            *self.trips,
            *self.unit_types,
            *self.rules,
            replace(self.terms, method=CirculationMethod.FLOW),
        ]
        # A saved file does not keep 4 and 4.0 apart.
        texts = (repr([float(v) if isinstance(v, int) else v for v in astuple(part)]) for part in parts)
        return hashlib.sha256("\n".join(sorted(texts)).encode(errors="replace")).hexdigest()[:16]

    @property
    def circulation(self) -> Circulation | None:
        """The one for the present goal."""
        return next((found for found in self.circulations if found.goal == self.goal), None)

    def with_circulation(self, new: Circulation) -> Line:
        return replace(self, circulations=tuple({found.goal: found for found in (*self.circulations, new)}.values()))

    def with_pins(self, pins: dict[TripKey, tuple[str, ...]]) -> Line:
        """An empty composition unpins."""
        return replace(self, trips=tuple(replace(t, pinned=pins[t.key]) if t.key in pins else t for t in self.trips))


def trip_name(trip: Trip) -> str:
    return f"{trip.train} at {show_time(trip.departure, seconds=True)}"


def units_needed(kind: UnitType, trip: Trip) -> int | None:
    """To seat everyone with this type alone; None if it lacks a class that is wanted."""
    classes = [(trip.first_class, kind.first_class), (trip.second_class, kind.second_class)]
    if any(wanted and not seats for wanted, seats in classes):
        return None
    return max([1, *(math.ceil(wanted / seats) for wanted, seats in classes if wanted)])
