"""What the checker reports."""

from dataclasses import dataclass
from enum import StrEnum

from shuntbench.model.plan import Units


class Problem(StrEnum):
    HEADWAY = "headway"
    BLOCKED = "blocked"
    OVERFULL = "overfull"
    ROUTE = "route"
    REVERSAL = "reversal"
    STANDING = "standing"
    TIME = "time"
    COMPOSITION = "composition"
    SERVICE = "service"
    CAPACITY = "capacity"
    CATENARY = "catenary"
    CLOSURE = "closure"
    THROUGH_ROUTES = "through_routes"
    MISFIT = "misfit"
    CREW_OVERLAP = "crew_overlap"
    CREW_WALK = "crew_walk"
    CREW_SHIFT = "crew_shift"
    CREW_BREAK = "crew_break"
    CREW_ROLE = "crew_role"


@dataclass(frozen=True)
class Conflict:
    """A broken rule. `units` are those of all the trains named; `message` says it in the planner's words."""

    kind: Problem
    trains: tuple[str, ...]
    units: Units
    element: str
    start: int
    end: int
    message: str
    # Only a conflict of the crew names one.
    person: str = ""

    @property
    def identity(self) -> tuple[Problem, str, int]:
        """What makes it the same conflict in two plans, although its trains may have been matched since."""
        return self.kind, self.element, self.start


@dataclass(frozen=True)
class OpenTask:
    """A decision still to be made: for a train that stands on `track` from `time`, or for a departure that lacks units.

    `leave_by` is when the train first gets in another's way.
    """

    train: str
    units: Units
    track: str
    time: int
    composition: tuple[str, ...]
    message: str
    leave_by: int | None = None

    @property
    def is_departure(self) -> bool:
        return not self.units


@dataclass(frozen=True)
class Figures:
    """Distance is in metres; driver time is the seconds spent in moves."""

    moves: int = 0
    reversals: int = 0
    distance: float = 0
    driver_time: int = 0
    splits: int = 0
    couplings: int = 0
    services: int = 0
