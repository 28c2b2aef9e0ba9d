"""Time is whole seconds from 00:00 of the first day."""

import re

from shuntbench.model.errors import InputError

DAY = 86_400
MAX_DAYS = 1000
FOREVER = 10**9
"""Later than any plan. An integer, so that times never turn into floats."""

_TIME = re.compile(r"([0-9]{1,3}):([0-5][0-9])(?::([0-5][0-9]))?\s*(?:\+\s*([0-9]{1,3}))?")


def parse_time(text: str) -> int:
    """Read `05:30`, `05:30:15` or `05:30+1`."""
    match = _TIME.fullmatch(text.strip())
    if not match:
        raise InputError(f"'{text}' is not a time; write 22:10, or 05:30+1 for the next day")
    hours, minutes, seconds, days = (int(part or 0) for part in match.groups())
    return days * DAY + hours * 3600 + minutes * 60 + seconds


def show_time(time: int, *, seconds: bool = False) -> str:
    """`05:30 +1`. With `seconds`, they are shown unless they are zero."""
    days, rest = divmod(time, DAY)
    clock = f"{rest // 3600:02}:{rest % 3600 // 60:02}"
    if seconds and rest % 60:
        clock += f":{rest % 60:02}"
    return f"{clock} {days:+}" if days else clock


def show_duration(seconds: int) -> str:
    if seconds < 120:
        return f"{seconds} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes:02} min" if hours else f"{minutes} min"
