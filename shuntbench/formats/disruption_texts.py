"""Disruptions as a planner types them, on the command line and in the window."""

import re

from shuntbench.formats.tables.reading.cleaning import passes_midnight
from shuntbench.formats.tables.table import number
from shuntbench.formats.tables.train_cells import composition
from shuntbench.model.clock import DAY, parse_time
from shuntbench.model.errors import InputError
from shuntbench.model.timetable import Closure, Timetable
from shuntbench.solvers.repair.disruptions import Delay, Recomposition
from shuntbench.solvers.repair.past import day_start

_UNTIL = re.compile(r"\.\.+|[-–—]|\bto\b|\buntil\b")


def delay(train: str, minutes: str) -> Delay:
    seconds = 60 * number(minutes.strip())
    if abs(seconds) > 7 * DAY:
        raise InputError(f"{minutes} minutes is more than a week; cancel the train instead")
    return Delay(train, round(seconds))


def recomposition(train: str, subtypes: str, *, departing: bool = False) -> Recomposition:
    if not subtypes.strip():
        raise InputError("name the subtypes, as in SLT4+SLT6")
    return Recomposition(train, composition(subtypes), departing)


def counted_from(timetable: Timetable, now: int | None) -> int:
    """The moment after which a time without a day is looked for."""
    return max(0, day_start(timetable)) if now is None else now


def closure(element: str, span: str, now: int = 0) -> Closure:
    """A span that names no day is the first that is not over by `now`: at 18:00, `01:00-04:00` is the coming night.

    An end that names no day, and is earlier on the clock than the start, is on the next day.
    """
    times = _UNTIL.split(span.strip())
    if len(times) != 2:
        raise InputError(f"'{span}' is not a time span; write 22:00-05:30")
    start, end = map(parse_time, times)
    if "+" not in times[1] and end < DAY:
        end += start // DAY * DAY
        end += DAY * passes_midnight(start, end)
    if "+" in times[0] or start >= DAY or end <= start:
        return Closure(element, start, end)
    if "+" in times[1]:
        # The start is on the day of `now`, or on the last day on which it comes before the end.
        return Closure(element, start + DAY * min(now // DAY, (end - start - 1) // DAY), end)
    shift = DAY * max(0, (now - end) // DAY + 1)
    return Closure(element, start + shift, end + shift)
