"""Times and numbers in cells."""

from shuntbench.formats.tables.reading.times import clock_time
from shuntbench.formats.tables.table import whole_number
from shuntbench.model.clock import DAY, show_time
from shuntbench.model.errors import InputError

TIME_HELP = "22:10, 22:10:30, or 05:30+1 for the next day"


def read_time(text: str) -> int:
    return clock_time(text).seconds


def time_text(time: int) -> str:
    return show_time(time, seconds=True)


def read_seconds(text: str) -> int:
    if not 0 <= (seconds := whole_number(text)) <= DAY:
        raise InputError(f"'{text}' is not between 0 and {DAY} seconds")
    return seconds


def number_text(value: float | None) -> str:
    return "" if value is None else f"{value:.12g}"


def exact_text(value: str | float | None) -> str:
    """With every digit, so that it is read back as the same value."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else str(value) if isinstance(value, str) else repr(value).removesuffix(".0")
