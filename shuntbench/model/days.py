"""The operating days on which a row of a table applies."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from itertools import groupby

from shuntbench.model.calendar import WEEK, Calendar
from shuntbench.model.day_names import WEEKDAYS
from shuntbench.model.errors import InputError


@dataclass(frozen=True)
class Days:
    """These `weekdays`, of which Monday is 0, and these `dates`, but none of the `exceptions`."""

    weekdays: tuple[int, ...] = ()
    dates: tuple[date, ...] = ()
    exceptions: tuple[date, ...] = ()

    def __post_init__(self) -> None:
        if not (self.weekdays or self.dates) or not set(self.weekdays) <= set(range(WEEK)):
            raise InputError("the days must name a weekday from 0 to 6, or a date")

    def includes(self, calendar: Calendar, day: int) -> bool:
        when = calendar.date_of(day)
        return when not in self.exceptions and (when in self.dates or calendar.runs_as(day) in self.weekdays)

    def within(self, calendar: Calendar) -> list[int]:
        return [day for day in range(calendar.days) if self.includes(calendar, day)]

    def without(self, gone: Iterable[date]) -> Days | None:
        """None if no day is left."""
        dropped = set(gone)
        dates = tuple(when for when in self.dates if when not in dropped)
        exceptions = tuple(sorted(dropped.union(self.exceptions))) if self.weekdays else self.exceptions
        return Days(self.weekdays, dates, exceptions) if self.weekdays or dates else None

    def __str__(self) -> str:
        """`Mon-Thu|Sun except 2027-03-03`."""
        weekdays = ["daily"] if len(self.weekdays) == WEEK else weekday_spans(self.weekdays)
        exceptions = "|".join(_date_spans(self.exceptions))
        return "|".join(weekdays + _date_spans(self.dates)) + f" except {exceptions}" * bool(exceptions)


DAILY = Days(tuple(range(WEEK)))


def runs_of_days(numbers: Iterable[int]) -> list[tuple[int, int]]:
    """The first and last of each run of consecutive numbers."""
    runs = (list(run) for _, run in groupby(enumerate(sorted(numbers)), lambda pair: pair[1] - pair[0]))
    return [(run[0][1], run[-1][1]) for run in runs]


def weekday_spans(weekdays: Iterable[int]) -> list[str]:
    return [WEEKDAYS[first] + f"-{WEEKDAYS[last]}" * (last > first) for first, last in runs_of_days(weekdays)]


def _date_spans(dates: Iterable[date]) -> list[str]:
    runs = runs_of_days(when.toordinal() for when in dates)
    return [f"{date.fromordinal(first)}" + f"..{date.fromordinal(last)}" * (last > first) for first, last in runs]
