"""Disruptions as a planner types them, on the command line and in the window."""

from shuntbench.formats.tables.table import number
from shuntbench.formats.tables.train_cells import composition
from shuntbench.model.calendar import Calendar
from shuntbench.model.clock import DAY
from shuntbench.model.errors import InputError
from shuntbench.model.timetable import Closure, Timetable
from shuntbench.model.typed_times import following, is_plain, split_span
from shuntbench.solvers.repair.disruptions import Delay, Recomposition
from shuntbench.solvers.repair.past import day_start

_UNDATED = Calendar()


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


def closure(element: str, span: str, now: int = 0, calendar: Calendar = _UNDATED) -> Closure:
    """A span that names no day is the first that is not over by `now`: at 18:00, `01:00-04:00` is the coming night.

    An end that names no day, and is earlier on the clock than the start, is on the next day.
    """
    if len(times := split_span(span)) != 2:
        raise InputError(f"'{span}' is not a time span; write 22:00-05:30")
    start, end, now = (calendar.on_the_clock(time) for time in (*map(calendar.parse, times), now))
    has_no_day = is_plain(times[1]) or times[1] == "24:00"
    if is_plain(times[1]):
        end = following(start, end)
    if is_plain(times[0]) and start < end:
        # With a day at its end, it starts on the day of `now`, or on the last day on which that is before the end.
        days = max(0, (now - end) // DAY + 1) if has_no_day else min(now // DAY, (end - start - 1) // DAY)
        start, end = start + days * DAY, end + days * DAY * has_no_day
    if end <= start:
        raise InputError(
            f"the closure of '{element}' must end after its start, {calendar.show(calendar.time_of(start))}"
        )
    return Closure(element, calendar.first_from(start), calendar.first_from(end))
