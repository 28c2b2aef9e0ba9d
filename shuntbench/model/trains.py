"""The trains of a timetable. Units and subtypes are always listed from side A to side B of their track.

`train` tells a train from all others. One that comes from a row with days is called `2001 Tue`; it then has its plain
`number`, and its operating `day`.
"""

from dataclasses import dataclass

from shuntbench.model.clock import DAY
from shuntbench.model.days import Days
from shuntbench.model.errors import InputError
from shuntbench.model.fleet import Unit
from shuntbench.model.station import MAX_LENGTH, Side


@dataclass(frozen=True)
class Portion:
    """`size` units of a train that have a row and a number of their own."""

    train: str
    size: int
    number: str = ""
    day: int | None = None
    route: tuple[str, ...] = ()
    coupled_to: str = ""
    came_as: str = ""


@dataclass(frozen=True)
class Arrival:
    """A train that comes from `line` or, in a yard without lines, appears from `side` of its track.

    It passes the elements of its `route` in that order. If it is `coupled_to` another number, the two become one
    arrival that has them as its `portions`.
    """

    train: str
    track: str
    time: int
    units: tuple[Unit, ...]
    line: str | None = None
    side: Side | None = None
    route: tuple[str, ...] = ()
    number: str = ""
    day: int | None = None
    coupled_to: str = ""
    portions: tuple[Portion, ...] = ()


@dataclass(frozen=True)
class Departure:
    """A train that must leave for `line`, or by `side`. With neither, it must stand on its track at the end.

    `fixed` names the unit for each place where the timetable leaves no choice, as when a train runs on. The `ordered`
    places are fixed by the table of units. `came_as` is the arrival that runs on as this train, if that has another
    number or track. The rest is as for an arrival.
    """

    train: str
    track: str
    time: int
    subtypes: tuple[str, ...]
    line: str | None = None
    side: Side | None = None
    fixed: tuple[str | None, ...] = ()
    route: tuple[str, ...] = ()
    number: str = ""
    day: int | None = None
    coupled_to: str = ""
    portions: tuple[Portion, ...] = ()
    came_as: str = ""
    ordered: tuple[int, ...] = ()

    @property
    def leaves(self) -> bool:
        return self.line is not None or self.side is not None


@dataclass(frozen=True)
class Passing:
    """A train that runs from line to line, and is never shunted.

    Its head enters `track` at `time`, and it waits at the far end for `stop` seconds.
    """

    train: str
    track: str
    time: int
    length: float
    origin: str
    destination: str
    stop: int = 0
    route: tuple[str, ...] = ()
    number: str = ""
    day: int | None = None

    def __post_init__(self) -> None:
        if not 0 < self.length <= MAX_LENGTH:
            raise InputError(f"train {self.train} cannot be {self.length:g} m long")
        if not 0 <= self.stop <= DAY:
            raise InputError(f"train {self.train} only passes, so it cannot stop for more than a day")


@dataclass(frozen=True)
class Stock:
    """A train that stands in the yard at the start. Those on one track are listed from side A to side B."""

    train: str
    track: str
    units: tuple[Unit, ...]


Train = Arrival | Departure | Passing


@dataclass(frozen=True)
class Call:
    """A row of the timetable: an arrival, a departure or both, or a passing train.

    With `days` it repeats, and its times are clock times from 00:00 of each of those days.
    """

    arrival: Arrival | None = None
    departure: Departure | None = None
    passing: Passing | None = None
    days: Days | None = None

    def __post_init__(self) -> None:
        if self.days and not self.trains:
            raise InputError("a row with days needs a train")

    @property
    def trains(self) -> tuple[Train, ...]:
        return tuple(filter(None, (self.arrival, self.departure, self.passing)))

    @property
    def first(self) -> Train:
        return self.trains[0]


def number_of(train: Train | Portion) -> str:
    """Without the day."""
    return train.number or train.train


def unit_ids(train: str, number_of_units: int) -> tuple[str, ...]:
    """Of units that have no number."""
    return tuple(f"{train}.{place}" for place in range(1, number_of_units + 1))
