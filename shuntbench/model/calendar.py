"""The dates of a project, and how its times read.

A time is the seconds that have passed since 00:00 of the first day. A clock time is what the station's clocks show,
counted in the same way. The two differ once the clocks have changed.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from functools import cached_property, lru_cache
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

from shuntbench.model.clock import DAY, MAX_DAYS, parse_time, show_time
from shuntbench.model.day_names import MONTHS, WEEKDAYS, month_named, weekday_named
from shuntbench.model.errors import InputError, refuse_repeats, unknown

WEEK = 7
_YEARS = range(1900, 2200)
_ISO_DATE = re.compile(r"(?:[^\W\d]+\.?,? )?([0-9]{4})-([0-9]{1,2})-([0-9]{1,2})")
_DAY_AND_MONTH = re.compile(r"(?:[^\W\d]+\.?,? )?([0-9]{1,2})\.? ?([^\W\d]+)\.?(?: ([0-9]{4}))?")
_DAY_AND_TIME = re.compile(r"(.+?)[ T,]+([0-9]{1,2}:[0-9:]{2,5}(?: ?\+ ?[0-9]{1,3})?)(?: ?([-+][0-9]{2}:[0-9]{2}))?")


@dataclass(frozen=True)
class Holiday:
    """A date on which the trains, shifts and hours of another weekday hold. Monday is 0."""

    day: date
    runs_as: int

    def __post_init__(self) -> None:
        if self.runs_as not in range(WEEK):
            raise InputError(f"the holiday on {self.day} must run as a weekday from 0 to 6")


@dataclass(frozen=True)
class Calendar:
    """The operating days, from `first_day` to `last_day`. Without them it is false, and a time reads `05:30 +1`.

    Days are numbered from 0. Without a `zone` the clocks never change.
    """

    first_day: date | None = None
    last_day: date | None = None
    zone: str = ""
    holidays: tuple[Holiday, ...] = ()

    def __post_init__(self) -> None:
        if self.first_day is None or self.last_day is None:
            if self.first_day or self.last_day or self.zone or self.holidays:
                raise InputError("a calendar needs a first day and a last day")
            return
        if self.first_day.year not in _YEARS:
            raise InputError(f"the first day must be in the years {_YEARS[0]} to {_YEARS[-1]}")
        if self.last_day < self.first_day:
            raise InputError(f"the last day, {self.last_day}, lies before the first, {self.first_day}")
        if self.days > MAX_DAYS:
            raise InputError(f"a calendar can have at most {MAX_DAYS} days")
        refuse_repeats("holiday", (str(holiday.day) for holiday in self.holidays))
        try:
            ZoneInfo(self.zone or "UTC")
        except (ZoneInfoNotFoundError, ValueError, OSError):
            raise InputError(f"unknown time zone '{self.zone}'; write it like Europe/Amsterdam") from None

    def __bool__(self) -> bool:
        return self.first_day is not None

    def __str__(self) -> str:
        if not self:
            return "no dates"
        return f"{self.date_name(0)} – " * (self.days > 1) + self.date_name(self.days - 1, year=True)

    @cached_property
    def days(self) -> int:
        return (self.last_day - self.first_day).days + 1 if self.first_day and self.last_day else 0

    def date_of(self, day: int) -> date:
        assert self.first_day
        return self.first_day + timedelta(day)

    def day_of(self, when: date) -> int:
        return (when - self.date_of(0)).days

    def runs_as(self, day: int) -> int:
        """The weekday whose trains run on a day."""
        when = self.date_of(day)
        return next((holiday.runs_as for holiday in self.holidays if holiday.day == when), when.weekday())

    @cached_property
    def _changes(self) -> tuple[tuple[int, int], ...]:
        return _clock_changes(self.date_of(0), self.zone) if self.zone else ()

    def on_the_clock(self, time: int) -> int:
        return time + next((ahead for since, ahead in reversed(self._changes) if since <= time), 0)

    def time_of(self, clock: int, *, second: bool = False) -> int:
        """When the clocks first show this, or a `second` time. What they skip counts as if they had not changed."""
        before = 0
        for since, ahead in self._changes:
            if clock < since + (ahead if second and ahead < before else max(before, ahead)):
                break
            before = ahead
        return clock - before

    def first_from(self, clock: int) -> int:
        """When the clocks first show this or more."""
        time = self.time_of(clock)
        return time if self.on_the_clock(time) == clock else max(since for since, _ in self._changes if since <= time)

    def time_at(self, moment: datetime) -> int:
        """Of a moment with an offset from UTC. Without a zone the offset is taken to be the station's."""
        midnight = datetime.combine(self.date_of(0), datetime.min.time(), ZoneInfo(self.zone) if self.zone else None)
        return round(moment.timestamp() - midnight.replace(tzinfo=midnight.tzinfo or moment.tzinfo).timestamp())

    def day_name(self, day: int) -> str:
        """`Tue` where that is clear, and otherwise `Tue 9 Mar`."""
        is_clear = 0 <= day < WEEK and self.days <= WEEK
        return WEEKDAYS[self.date_of(day).weekday()] if is_clear else self.date_name(day)

    def date_name(self, day: int, *, year: bool = False) -> str:
        when = self.date_of(day)
        return f"{WEEKDAYS[when.weekday()]} {when.day} {MONTHS[when.month - 1]}" + f" {when.year}" * year

    def show(self, time: int, *, seconds: bool = False) -> str:
        """`Tue 05:30`. With `seconds`, they are shown unless they are zero."""
        if not self:
            return show_time(time, seconds=seconds)
        day, clock = divmod(self.on_the_clock(time), DAY)
        return f"{self.day_name(day)} {show_time(clock, seconds=seconds)}{self._offset(time)}"

    def show_in_full(self, time: int) -> str:
        """For tables, which may be read without the project: `Tue 2027-03-02 05:30`."""
        if not self:
            return show_time(time, seconds=True)
        day, clock = divmod(self.on_the_clock(time), DAY)
        when = self.date_of(day)
        return f"{WEEKDAYS[when.weekday()]} {when} {show_time(clock, seconds=True)}{self._offset(time)}"

    def show_clock(self, time: int, *, seconds: bool = False) -> str:
        """Without the day."""
        return show_time(self.on_the_clock(time) % DAY, seconds=seconds)

    def show_span(self, span: tuple[int, int], *, seconds: bool = True) -> str:
        """With dates, the end only names its day if that is another."""
        start, end = span
        same_day = self and self.on_the_clock(start) // DAY == self.on_the_clock(end) // DAY and not self._offset(end)
        until = self.show_clock(end, seconds=seconds) if same_day else self.show(end, seconds=seconds)
        return f"{self.show(start, seconds=seconds)} – {until}"

    def _offset(self, time: int) -> str:
        """The offset from UTC in the hour that comes twice, and otherwise nothing."""
        if not self.zone or self.time_of(clock := self.on_the_clock(time)) == self.time_of(clock, second=True):
            return ""
        midnight = datetime.combine(self.date_of(0), datetime.min.time(), ZoneInfo(self.zone))
        return datetime.fromtimestamp(midnight.timestamp() + time, midnight.tzinfo).isoformat()[-6:]

    def day_named(self, text: str) -> int | None:
        """Of `Tue`, `Tue 9 Mar` or `2027-03-09`; None if it is no day. A weekday is the first of that name."""
        text = " ".join(text.split())
        if not self:
            return None
        if (weekday := weekday_named(text)) is not None:
            return (weekday - self.date_of(0).weekday()) % WEEK
        if match := _ISO_DATE.fullmatch(text):
            dates = [(int(match[1]), int(match[2]), int(match[3]))]
        elif (match := _DAY_AND_MONTH.fullmatch(text)) and (month := month_named(match[2])):
            years = [int(match[3])] if match[3] else range(self.date_of(0).year - 1, self.date_of(self.days).year + 2)
            dates = [(year, month, int(match[1])) for year in years]
        else:
            return None
        days = [self.day_of(when) for parts in dates if (when := existing_date(*parts))]
        if (weekday := weekday_named(text.split()[0])) is not None:
            days = [day for day in days if self.date_of(day).weekday() == weekday]
        return min(days, key=lambda day: (max(-day, day - self.days, 0), day), default=None)

    def parse(self, text: str) -> int:
        """Read what `show` and `show_in_full` write, or a time that counts from the first day, such as `05:30+1`."""
        if not (match := _DAY_AND_TIME.fullmatch(text.strip())):
            try:
                return self.time_of(parse_time(text))
            except InputError:
                raise self._not_a_time(text) from None
        if (day := self.day_named(match[1])) is None or abs(day) > MAX_DAYS:
            raise self._not_a_time(text)
        clock = day * DAY + parse_time(match[2])
        later = self.time_of(clock, second=True)
        return later if match[3] and match[3] == self._offset(later) else self.time_of(clock)

    def _not_a_time(self, text: str) -> InputError:
        if self:
            return InputError(f"'{text}' is not a time; write {self.day_name(0)} 22:10, or {self.date_of(1)} 05:30")
        return InputError(f"'{text}' is not a time; write 22:10, or 05:30+1 for the next day")


def existing_date(year: int, month: int, day: int) -> date | None:
    try:
        return date(year, month, day)
    except ValueError:
        return None


def read_zone(text: str) -> str:
    """The time zone's own name, such as Europe/Amsterdam for `amsterdam`."""
    zones, wanted = sorted(available_timezones()), text.strip().casefold().replace(" ", "_")
    whole = (zone for zone in zones if zone.casefold() == wanted)
    if zone := next(whole, None) or next((z for z in zones if z.casefold().rpartition("/")[2] == wanted), None):
        return zone
    raise InputError(f"{unknown('time zone', text, zones)}; write it like Europe/Amsterdam")


@lru_cache(8)
def _clock_changes(first_day: date, zone: str) -> tuple[tuple[int, int], ...]:
    """Each time at which the clocks change, with how far they are ahead from then on."""
    midnight = datetime.combine(first_day, datetime.min.time(), ZoneInfo(zone))
    origin = midnight.astimezone(UTC)

    def ahead(time: int) -> int:
        shown = (origin + timedelta(seconds=time)).astimezone(midnight.tzinfo)
        return round((shown - midnight).total_seconds()) - time

    changes = []
    for end in range(DAY, (MAX_DAYS + 2 * WEEK) * DAY, DAY):
        if (now := ahead(end)) != ahead(end - DAY):
            changes.append((next(t for t in range(end - DAY, end + 1, 900) if ahead(t) == now), now))
    return tuple(changes)
