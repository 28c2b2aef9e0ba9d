"""What the checker reports."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum

from shuntbench.model.plan import Units


class ConflictKind(StrEnum):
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
    PLATFORM = "platform"
    UNIT_TYPE = "unit_type"
    UNIT_NUMBER = "unit_number"
    MISFIT = "misfit"
    CREW_OVERLAP = "crew_overlap"
    CREW_WALK = "crew_walk"
    CREW_SHIFT = "crew_shift"
    CREW_BREAK = "crew_break"
    CREW_ROLE = "crew_role"


@dataclass(frozen=True)
class Conflict:
    """A broken rule. `units` are those of all the trains named; `message` says it in the planner's words."""

    kind: ConflictKind
    trains: tuple[str, ...]
    units: Units
    element: str
    start: int
    end: int
    message: str
    # Only a conflict of the crew names one.
    person: str = ""
    # The units, and the timetabled trains by their numbers, since a departure's units change as it is matched.
    parties: frozenset[tuple[str, str]] = frozenset()

    @property
    def identity(self) -> tuple[ConflictKind, str, int, str, frozenset[tuple[str, str]]]:
        """What makes it the same conflict in two plans."""
        return self.kind, self.element, self.start, self.person, self.parties


def parties_of(units: Iterable[str], trains: Iterable[str] = ()) -> frozenset[tuple[str, str]]:
    return frozenset([*(("unit", unit) for unit in units), *(("train", train) for train in trains)])


def not_among(conflicts: Sequence[Conflict], known: Iterable[Conflict]) -> tuple[Conflict, ...]:
    """The conflicts that are new. Each known one stands for one at its place and time, of the same or fewer trains."""
    if not conflicts:
        return ()
    unused: dict[object, list[Conflict]] = defaultdict(list)
    for conflict in known:
        unused[conflict.identity[:-1]].append(conflict)

    def takes_one(conflict: Conflict, fits: Callable[[Conflict, Conflict], bool]) -> bool:
        alike = unused[conflict.identity[:-1]]
        if old := next((old for old in alike if fits(conflict, old)), None):
            alike.remove(old)
        return old is not None

    # The closest pairs go first, so that the one left over is the one that is really new.
    left = [c for c in conflicts if not takes_one(c, lambda a, b: (a.parties, a.message) == (b.parties, b.message))]
    left = [c for c in left if not takes_one(c, lambda a, b: a.parties == b.parties)]
    return tuple([c for c in left if not takes_one(c, lambda a, b: a.parties <= b.parties)])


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
