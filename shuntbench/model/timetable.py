"""What is given: the trains that come and go, the stock at the start, and closures.

Units and subtypes are always listed from side A to side B of their track.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from shuntbench.model.clock import DAY, show_time
from shuntbench.model.errors import InputError, refuse_repeats
from shuntbench.model.fleet import Unit
from shuntbench.model.station import Side

MAX_DAYS = 1000


_LEAD_IN = 2 * 3600


def default_start(times: Iterable[int]) -> int:
    """The stock at the start may be moved some time before the first train."""
    return max(0, min(times, default=0) - _LEAD_IN)


@dataclass(frozen=True)
class Arrival:
    """A train that comes from `line` or, in a yard without lines, appears from `side` of its track."""

    train: str
    track: str
    time: int
    units: tuple[Unit, ...]
    line: str | None = None
    side: Side | None = None


@dataclass(frozen=True)
class Departure:
    """A train that must leave for `line`, or by `side`. With neither, it must stand on its track at the end.

    `fixed` names the unit for each place where the timetable leaves no choice, as when a train runs on.
    """

    train: str
    track: str
    time: int
    subtypes: tuple[str, ...]
    line: str | None = None
    side: Side | None = None
    fixed: tuple[str | None, ...] = ()

    @property
    def leaves(self) -> bool:
        return self.line is not None or self.side is not None


@dataclass(frozen=True)
class Stock:
    """A train that stands in the yard at the start. Those on one track are listed from side A to side B."""

    train: str
    track: str
    units: tuple[Unit, ...]


@dataclass(frozen=True)
class Closure:
    """No train may use or stand on `element` from `start` until `end`."""

    element: str
    start: int
    end: int

    def __post_init__(self) -> None:
        if self.end <= self.start:
            raise InputError(f"the closure of '{self.element}' must end after its start, {show_time(self.start)}")


@dataclass(frozen=True)
class Timetable:
    """`start` is when the stock at the start may first be moved."""

    arrivals: tuple[Arrival, ...] = ()
    departures: tuple[Departure, ...] = ()
    stock: tuple[Stock, ...] = ()
    closures: tuple[Closure, ...] = ()
    start: int = 0

    def __post_init__(self) -> None:
        refuse_repeats("train", (source.train for source in self.sources))
        refuse_repeats("departure", (departure.train for departure in self.departures))
        refuse_repeats("unit", (unit.id for source in self.sources for unit in source.units))
        refuse_repeats("departing unit", (unit for d in self.departures for unit in d.fixed if unit))
        for source in self.sources:
            if not source.units:
                raise InputError(f"train {source.train} has no units", ("train", source.train))
        for arrival in self.arrivals:
            if (arrival.line is None) == (arrival.side is None):
                raise InputError(f"train {arrival.train} needs a line or a side to come from", ("train", arrival.train))
        for departure in self.departures:
            if not departure.subtypes or len(departure.fixed) not in (0, len(departure.subtypes)):
                raise InputError(f"departure {departure.train} has no composition", ("departure", departure.train))
        if not all(0 <= time <= MAX_DAYS * DAY for time in (self.start, *self._times())):
            raise InputError(f"times must lie within {MAX_DAYS} days after 00:00 of the first day")

    def _times(self) -> list[int]:
        return [arrival.time for arrival in self.arrivals] + [departure.time for departure in self.departures]

    @cached_property
    def sources(self) -> tuple[Stock | Arrival, ...]:
        return self.stock + self.arrivals

    @cached_property
    def end(self) -> int:
        return max([self.start, *self._times()])

    def time_of(self, source: Stock | Arrival) -> int:
        """When a train is first there."""
        return source.time if isinstance(source, Arrival) else self.start

    @cached_property
    def units(self) -> dict[str, Unit]:
        return {unit.id: unit for source in self.sources for unit in source.units}

    @cached_property
    def source_of(self) -> dict[str, Stock | Arrival]:
        """The train that brings each unit."""
        return {unit.id: source for source in self.sources for unit in source.units}

    @cached_property
    def departure(self) -> dict[str, Departure]:
        return {departure.train: departure for departure in self.departures}

    @cached_property
    def fixed_places(self) -> dict[str, tuple[str | None, ...]]:
        """For each departure, the unit in each place where the timetable names one."""
        return {d.train: d.fixed or (None,) * len(d.subtypes) for d in self.departures}

    @cached_property
    def fixed_units(self) -> dict[str, str]:
        """The departure of each unit that the timetable gives one."""
        return {unit: departure.train for departure in self.departures for unit in departure.fixed if unit}
