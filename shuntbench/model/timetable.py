"""What is given: the trains that come and go, the stock at the start, and closures, with their calendar."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

from shuntbench.model.calendar import Calendar
from shuntbench.model.clock import DAY, MAX_DAYS, show_time
from shuntbench.model.days import Days
from shuntbench.model.errors import InputError, refuse_repeats
from shuntbench.model.fleet import NumberedUnit, ServiceRule, Unit
from shuntbench.model.trains import Arrival, Call, Departure, Passing, Stock

_HOUR = 3600
_LEAD_IN = 2 * _HOUR


def default_start(times: Iterable[int]) -> int:
    """The stock at the start may be moved some time before the first train."""
    return max(0, min(times, default=0) - _LEAD_IN)


@dataclass(frozen=True)
class Closure:
    """No train may use or stand on `element` from `start` until `end`. With `days`, that is on each of them."""

    element: str
    start: int
    end: int
    days: Days | None = None

    def __post_init__(self) -> None:
        if self.end <= self.start:
            raise InputError(f"the closure of '{self.element}' must end after its start, {show_time(self.start)}")


@dataclass(frozen=True)
class Timetable:
    """`start` is when the stock at the start may first be moved.

    The trains and closures of all days are listed one by one, and are all that is planned and checked. The rows
    that they come from are kept as `repeating_calls` and `repeating_closures`.
    """

    arrivals: tuple[Arrival, ...] = ()
    departures: tuple[Departure, ...] = ()
    stock: tuple[Stock, ...] = ()
    closures: tuple[Closure, ...] = ()
    start: int = 0
    passing: tuple[Passing, ...] = ()
    calendar: Calendar = field(default_factory=Calendar)
    repeating_calls: tuple[Call, ...] = ()
    repeating_closures: tuple[Closure, ...] = ()
    numbered_units: tuple[NumberedUnit, ...] = ()
    service_rules: tuple[ServiceRule, ...] = ()

    def __post_init__(self) -> None:
        refuse_repeats("train", (source.train for source in self.sources))
        refuse_repeats("departure", (departure.train for departure in self.departures))
        refuse_repeats("passing train", (train.train for train in self.passing))
        refuse_repeats("unit", (unit.id for source in self.sources for unit in source.units))
        refuse_repeats("departing unit", (unit for d in self.departures for unit in d.fixed if unit))
        refuse_repeats("unit number", (unit.number for unit in self.numbered_units))
        refuse_repeats("service", (rule.service for rule in self.service_rules))
        for source in self.sources:
            if not source.units:
                raise InputError(f"train {source.train} has no units", ("train", source.train))
        for arrival in self.arrivals:
            if (arrival.line is None) == (arrival.side is None):
                raise InputError(f"train {arrival.train} needs a line or a side to come from", ("train", arrival.train))
        for departure in self.departures:
            if not departure.subtypes or len(departure.fixed) not in (0, len(departure.subtypes)):
                raise InputError(f"departure {departure.train} has no composition", ("departure", departure.train))
        times = (self.start, *self.train_times, *(train.time for train in self.passing))
        if not all(0 <= time <= MAX_DAYS * DAY for time in times):
            raise InputError(f"times must lie within {MAX_DAYS} days after 00:00 of the first day")
        self._validate_days()

    def _validate_days(self) -> None:
        repeating: tuple[Call | Closure, ...] = (*self.repeating_calls, *self.repeating_closures)
        if repeating and not self.calendar:
            raise InputError("rows with days need a calendar")
        if not all(row.days for row in repeating) or any(closure.days for closure in self.closures):
            raise InputError("a row has days if it repeats, and only then")
        for train in self.trains:
            if train.day is not None and not (self.calendar and 0 <= train.day <= MAX_DAYS):
                raise InputError(f"the day of train {train.train} is not in the calendar")

    @cached_property
    def train_times(self) -> list[int]:
        """Of all arrivals and departures."""
        return [arrival.time for arrival in self.arrivals] + [departure.time for departure in self.departures]

    @property
    def calling(self) -> tuple[Arrival | Departure, ...]:
        return (*self.arrivals, *self.departures)

    @property
    def trains(self) -> tuple[Arrival | Departure | Passing, ...]:
        return (*self.arrivals, *self.departures, *self.passing)

    @cached_property
    def sources(self) -> tuple[Stock | Arrival, ...]:
        return self.stock + self.arrivals

    @cached_property
    def end(self) -> int:
        return max([self.start, *self.train_times])

    @cached_property
    def day_begins(self) -> int:
        """The time of day at which an operating day begins: the whole hour before the first train."""
        clock, rows = self.calendar.on_the_clock, self.repeating_calls
        times = [row.first.time for row in rows] or map(clock, self.train_times)
        return min(times, default=0) % DAY // _HOUR * _HOUR

    def day_at(self, time: int) -> int:
        """The operating day in which a time lies."""
        return max(0, (self.calendar.on_the_clock(time) - self.day_begins) // DAY)

    def day_of(self, train: Stock | Arrival | Departure | Passing) -> int:
        return 0 if isinstance(train, Stock) else self.day_at(train.time) if train.day is None else train.day

    def span_of(self, day: int) -> tuple[int, int]:
        """When an operating day begins and ends."""
        first, last = (self.calendar.time_of(n * DAY + self.day_begins) for n in (day, day + 1))
        return first, last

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
    def source(self) -> dict[str, Stock | Arrival]:
        return {source.train: source for source in self.sources}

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
