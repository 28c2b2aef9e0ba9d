"""On which day a time lies that is typed without one."""

import re

from shuntbench.model.clock import DAY, parse_time
from shuntbench.model.timetable import Timetable, default_start

_PLAIN = re.compile(r"\s*([01]?[0-9]|2[0-3]):[0-9:]+\s*")
_UNTIL = re.compile(r"\.\.+|[–—]|\bto\b|\buntil\b| - ")
_HYPHEN = re.compile(r"(?<!(?<![0-9:.])[0-9]{4}(?=-[0-9]{2}-))(?<![0-9]{4}-[0-9]{2})-")
_LONGEST_SLIP = 6 * 3600


def passes_midnight(earlier: int, later: int) -> bool:
    """Whether the `later` of two times is on the next day. A small step back is more likely a slip."""
    return earlier - later >= _LONGEST_SLIP


def following(earlier: int, clock: int) -> int:
    """A time of day, on the day of an `earlier` clock time or just after its midnight."""
    same_day = earlier // DAY * DAY + clock
    return same_day + DAY * passes_midnight(earlier, same_day)


def eve_of(timetable: Timetable) -> int:
    """A span that is over by then misses a night's timetable, which it would meet on the next day. Otherwise 0."""
    return default_start(timetable.train_times) if timetable.end >= DAY and timetable.train_times else 0


def split_span(text: str) -> list[str]:
    """The times in `22:00-05:30`, `22:00..05:30` or `22:00 until 05:30`. The hyphens of a date stay."""
    # Beside a clearer mark, a hyphen belongs to an offset from UTC.
    return [time.strip() for time in (_UNTIL if _UNTIL.search(text) else _HYPHEN).split(text.strip())]


def is_plain(text: str) -> bool:
    return bool(_PLAIN.fullmatch(text))


def typed_time(timetable: Timetable, text: str, *, near: int | None = None, after: int | None = None) -> int:
    """A plain time follows the one that it comes `after`, or lies in the operating day that it is `near`."""
    calendar = timetable.calendar
    if not is_plain(text):
        return calendar.parse(text)
    clock = parse_time(text)
    if after is not None:
        return calendar.time_of(following(calendar.on_the_clock(after), clock))
    if not calendar:
        return clock + DAY * (clock < min(eve_of(timetable), timetable.start if timetable.stock else DAY))
    day = 0 if near is None else timetable.day_at(near)
    return calendar.time_of((day + (clock < timetable.day_begins)) * DAY + clock)
