"""The parts of a plan as the search holds them: trains between two actions, and the actions that join them."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

from shuntbench.model.clock import FOREVER
from shuntbench.model.crew import Person
from shuntbench.model.fleet import Need, Subtype
from shuntbench.model.plan import Activity, Step, Units
from shuntbench.model.station import Side
from shuntbench.model.timing import Entry, Pace, TrainProfile
from shuntbench.model.trains import Departure
from shuntbench.solvers.plan_all.route_table import RouteTable
from shuntbench.solvers.plan_all.tracks import Occupation, Span, TrackState
from shuntbench.solvers.plan_all.traffic import Drive, Footprint


@dataclass(eq=False, slots=True)
class Consist:
    """All that follows from a train's subtypes, whatever their order."""

    subtypes: tuple[Subtype, ...]
    profile: TrainProfile
    pace: Pace
    split_time: int
    couple_time: int
    tables: tuple[RouteTable, ...]


class Passage(NamedTuple):
    """A move needs so much `room` on a track on its way, between these seconds after its start."""

    track: TrackState
    room: float
    start: int
    end: int


@dataclass(eq=False, slots=True)
class TimedRoute:
    """A route as one consist drives it. The train `joins` the row on its destination so long after its start.

    It may not start in the spans in which one of its elements is `closed`. Only one that was planned elsewhere keeps
    its `steps`, counted from its start.
    """

    route: tuple[str, ...]
    footprint: Footprint
    duration: int
    joins: int
    exit: Side
    entry: Side
    turns_round: bool
    reversals: int
    distance: float
    passages: tuple[Passage, ...]
    closed: list[Span]
    steps: tuple[Step, ...] = ()


class Due(NamedTuple):
    unit: str
    need: Need
    optional: bool = False


@dataclass(eq=False, slots=True)
class YardTrain:
    """A train on a track, from the action that it is `made_by` until the `next`. Without a next one it is loose.

    `places` and `entries` are those of its units, and `entry` is the latest. It is `ready` to go on, and may be shunted
    once it has `alighted`. It has worked until `idle_from`. `late` is how likely it is to be late by then.
    """

    units: Units
    members: frozenset[str]
    subtypes: tuple[str, ...]
    consist: Consist
    track: TrackState
    places: tuple[Occupation, ...]
    entries: tuple[Entry, ...]
    entry: Entry
    came: int
    ready: int
    alighted: int
    idle_from: int
    due: tuple[Due, ...]
    served_here: bool = False
    late: float = 0
    made_by: Operation | None = None
    next: Operation | None = None

    def subtypes_of(self, units: Units) -> tuple[str, ...]:
        return self.subtypes if units == self.units else tuple([self.subtypes[self.units.index(u)] for u in units])


@dataclass(eq=False, slots=True)
class Target:
    """A departure that needs planning. `bound` has the unit of each place that is given, and None for the others."""

    departure: Departure
    track: TrackState
    side: Side | None
    consist: Consist
    bound: tuple[str | None, ...]
    drive: Drive
    placeholder: Occupation


class OperationKind(IntEnum):
    MOVE = 0
    SPLIT = 1
    COUPLING = 2
    SERVICE = 3
    DEPARTURE = 4
    KEEPING = 5


@dataclass(eq=False, slots=True)
class Shift:
    """One person's tasks, in order of time. Someone who is called in has no hours yet, and if new no `person`."""

    person: Person | None
    roles: tuple[str, ...]
    start: int
    end: int
    breaks: tuple[Span, ...] = ()
    tasks: list[Operation] = field(default_factory=list)
    starts: list[int] = field(default_factory=list)


@dataclass(eq=False, slots=True)
class Operation:
    """An activity, a departure, or keeping a train in the yard. It turns the trains `before` into those `after`.

    It needs a person if it has a `role`. One that is `held` stays in the plan. One that was taken from a plan has that
    `activity`. `risk` is how likely it is to make a departure late, and `slack` the margin of a departure. Its
    `cost` leaves out what depends on other actions.
    """

    kind: OperationKind
    before: tuple[YardTrain, ...]
    after: tuple[YardTrain, ...]
    units: Units
    members: frozenset[str]
    origin: str
    destination: str
    start: int
    end: int
    role: str = ""
    shift: Shift | None = None
    route: TimedRoute | None = None
    drive: Drive | None = None
    passing: tuple[tuple[TrackState, Occupation], ...] = ()
    service: str = ""
    target: Target | None = None
    risk: float = 0
    slack: int = FOREVER
    cost: float = 0
    held: bool = False
    activity: Activity | None = None
