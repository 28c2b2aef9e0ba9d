"""Rolling stock."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from operator import attrgetter

from shuntbench.model.errors import InputError
from shuntbench.model.station import MAX_LENGTH, SPEEDS

_ORDER = attrgetter("order")


@dataclass(frozen=True)
class Subtype:
    """Units of one `type` couple; those of one subtype are interchangeable.

    The times, in seconds, and the speed, in km/h, replace the rules' where they are given. A reversal then takes the
    train's longest `reversal_time` plus every unit's `walk_time`.
    """

    name: str
    type: str
    carriages: int
    length: float
    electric: bool = True
    split_time: int | None = None
    couple_time: int | None = None
    reversal_time: int | None = None
    walk_time: int | None = None
    shunt_speed: float | None = None

    def __post_init__(self) -> None:
        subject = ("subtype", self.name)
        if not 0 < self.length <= MAX_LENGTH:
            raise InputError(f"subtype '{self.name}' cannot be {self.length:g} m long", subject)
        numbers = (self.carriages, self.split_time, self.couple_time, self.reversal_time, self.walk_time)
        if any(number is not None and number < 0 for number in numbers):
            raise InputError(f"subtype '{self.name}' has a negative time or number of carriages", subject)
        if self.shunt_speed is not None and not SPEEDS[0] <= self.shunt_speed <= SPEEDS[1]:
            raise InputError(f"subtype '{self.name}' needs a speed from {SPEEDS[0]} to {SPEEDS[1]} km/h", subject)


@dataclass(frozen=True)
class Need:
    """A service that a unit must get before it leaves, and how many seconds it takes.

    Of two that have an `order`, the lower comes first.
    """

    service: str
    duration: int
    order: int = 0

    def __post_init__(self) -> None:
        if self.duration < 0:
            raise InputError(f"service '{self.service}' has a negative duration")


def services_in_order(needs: Sequence[Need]) -> tuple[str, ...]:
    return tuple({need.service: None for need in sorted(needs, key=_ORDER)}) if needs else ()


def must_precede(needs: Sequence[Need], service: str) -> list[str]:
    """The services that a unit with these needs must get before this one."""
    order = max((need.order for need in needs if need.service == service), default=0)
    return [need.service for need in needs if 0 < need.order < order]


def left_after(needs: Sequence[Need], offered: Collection[str]) -> tuple[Need, ...]:
    """What a unit still needs after it has had all that it can of the services that are offered."""
    waiting = min((need.order for need in needs if need.order and need.service not in offered), default=None)
    return tuple(need for need in needs if need.service not in offered or (waiting and need.order > waiting))


@dataclass(frozen=True)
class Unit:
    """One visit of a unit. Its `number` is only given where that is not its id.

    It may do without the `optional` services. Where the service rules have changed its needs, `listed_needs` are
    those of its row.
    """

    id: str
    subtype: str
    needs: tuple[Need, ...] = ()
    number: str = ""
    optional: tuple[Need, ...] = ()
    listed_needs: tuple[Need, ...] | None = None


@dataclass(frozen=True)
class ServiceRule:
    """A service falls due on a numbered unit every `interval` seconds, if that is not 0, and then takes `duration`."""

    service: str
    duration: int | None = None
    interval: int = 0
    order: int = 0
    optional: bool = False

    def __post_init__(self) -> None:
        if min(self.duration or 0, self.interval, self.order) < 0:
            raise InputError(f"service '{self.service}' has a negative duration, interval or order")
        if self.interval and self.duration is None:
            raise InputError(f"service '{self.service}' has an interval, so it needs its minutes")


@dataclass(frozen=True)
class LastDone:
    service: str
    time: int


@dataclass(frozen=True)
class NumberedUnit:
    """A unit that is known by its number.

    `visits` are the ids that it has in the timetable and the stock, besides those that name its number themselves.
    It is ordered to leave with each of the `departures`.
    """

    number: str
    subtype: str
    last_done: tuple[LastDone, ...] = ()
    visits: tuple[str, ...] = ()
    departures: tuple[str, ...] = ()
