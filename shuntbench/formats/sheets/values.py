"""Times and numbers in cells."""

from shuntbench.formats.table import whole_number
from shuntbench.model.clock import DAY, parse_time, show_time
from shuntbench.model.errors import InputError
from shuntbench.model.timetable import MAX_DAYS

TIME_HELP = "22:10, 22:10:30, or 05:30+1 for the next day"


def read_time(text: str) -> int:
    if (time := parse_time(text)) > MAX_DAYS * DAY:
        raise InputError(f"'{text}' is more than {MAX_DAYS} days away")
    return time


def time_text(time: int) -> str:
    return show_time(time, seconds=True)


def read_seconds(text: str) -> int:
    if not 0 <= (seconds := whole_number(text)) <= DAY:
        raise InputError(f"'{text}' is not between 0 and {DAY} seconds")
    return seconds


def number_text(value: float | None) -> str:
    return "" if value is None else f"{value:.12g}"
