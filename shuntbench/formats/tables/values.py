"""Times and numbers in cells."""

from contextlib import suppress

from shuntbench.formats.tables.reading.times import clock_time, read_stamp
from shuntbench.formats.tables.table import number, whole_number
from shuntbench.model.calendar import Calendar
from shuntbench.model.clock import DAY, MAX_DAYS, show_time
from shuntbench.model.errors import InputError
from shuntbench.model.station import SPEEDS

TIME_HELP = "22:10, 22:10:30, or 05:30+1 for the next day"


def read_time(text: str) -> int:
    return clock_time(text).seconds


def read_dated_time(calendar: Calendar, text: str, *, earlier: bool = False) -> int:
    """A time that may name its day. Only if it may be `earlier` can it lie before the first day."""
    with suppress(InputError):
        return calendar.time_of(read_time(text))
    if not calendar:
        if read_stamp(text).dates:
            raise InputError(f"'{text}' has a date, but the project has no first day; give it one under Rules")
        return read_time(text)
    try:
        time = calendar.parse(text)
    except InputError as error:
        try:
            stamp = read_stamp(text)
        except InputError:
            raise error from None
        days = (calendar.day_of(when) for when in stamp.dates or () if when)
        time = calendar.time_of(min(days, key=abs) * DAY + stamp.seconds)
    if (time < 0 and not earlier) or abs(time) > MAX_DAYS * DAY:
        raise InputError(f"'{text}' is not within {MAX_DAYS} days from the first day, {calendar.first_day}")
    return time


def time_text(time: int) -> str:
    return show_time(time, seconds=True)


def read_seconds(text: str) -> int:
    if not 0 <= (seconds := whole_number(text)) <= DAY:
        raise InputError(f"'{text}' is not between 0 and {DAY} seconds")
    return seconds


def read_speed(text: str) -> float:
    if not SPEEDS[0] <= (speed := number(text.lower().removesuffix("km/h").strip())) <= SPEEDS[1]:
        raise InputError(f"'{text}' is not between {SPEEDS[0]} and {SPEEDS[1]} km/h")
    return speed


def number_text(value: float | None) -> str:
    return "" if value is None else f"{value:.12g}"


def exact_text(value: str | float | None) -> str:
    """With every digit, so that it is read back as the same value."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else str(value) if isinstance(value, str) else repr(value).removesuffix(".0")
