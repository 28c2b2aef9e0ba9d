"""The days and the times of a row. With days, its times count from 00:00 of each; without, they are the project's."""

from collections.abc import Callable

from shuntbench.formats.tables.reading.days import NIGHT_STEP
from shuntbench.formats.tables.reading.operating_days import DAYS_HELP, read_days
from shuntbench.formats.tables.reading.times import Stamp, clock_time
from shuntbench.formats.tables.sheets.rows import Reading
from shuntbench.formats.tables.sheets.sheet import SheetColumn
from shuntbench.formats.tables.values import read_dated_time, time_text
from shuntbench.model.calendar import Calendar
from shuntbench.model.clock import DAY
from shuntbench.model.days import Days
from shuntbench.model.errors import InputError
from shuntbench.model.timetable import Timetable
from shuntbench.model.typed_times import eve_of, following

DAYS = SheetColumn(
    "days",
    "Days",
    f"On which it repeats: {DAYS_HELP}. Its times then count from 00:00 of each",
    "Mon-Fri",
    lambda project: ["daily", "Mon-Fri", "Mon-Thu", "Fri", "Sat", "Sun", "Sat-Sun"] * bool(project.calendar),
    extra=True,
)
NEEDS_CALENDAR = "days need a calendar; give the project a first day under Rules"


def cell_time(calendar: Calendar, days: Days | None, time: int) -> str:
    return time_text(time) if days else calendar.show_in_full(time)


def days_text(days: Days | None) -> str:
    return str(days) if days else ""


class RowTimes:
    """Reads the times of one row. A plain time passes midnight as it would in an import."""

    def __init__(self, timetable: Timetable, row: Reading, old_days: Days | None) -> None:
        self._timetable, self._calendar, self._row = timetable, timetable.calendar, row
        self.days = row.optional("days", read_days, old_days)
        if self.days and not self._calendar:
            row.faults["days"], self.days = NEEDS_CALENDAR, None
        self._keeps_its_kind = bool(self.days) == bool(old_days)
        # The day that the row's times count from, where it has just got days or lost them.
        self._day = next(iter(old_days.within(self._calendar)), 0) if old_days and not self.days else None

    def old(self, time: int | None) -> int | None:
        """The time that a cell had, unless it now counts from another day."""
        return time if self._keeps_its_kind else None

    def clock(self, time: int) -> int:
        return time if self.days else self._calendar.on_the_clock(time)

    def time(self, clock: int) -> int:
        return clock if self.days else self._calendar.time_of(clock)

    def first(self, column: str, old: int | None) -> int | None:
        """The first time of a train's row."""
        return self._row.get(column, lambda text: self._read(text, self._train_clock, old), self.old(old))

    def after(self, column: str, earlier: int | None, old: int | None) -> int | None:
        if earlier is None:
            return self.first(column, old)

        def place(clock: int, _: int | None) -> int:
            return following(self.clock(earlier), clock)

        return self._row.get(column, lambda text: self._read(text, place, old), self.old(old))

    def span(self, old: tuple[int, int] | None) -> tuple[int, int] | None:
        """From and until. A plain span that would be over before a night's trains come is after midnight."""
        old_start, old_end = old or (None, None)
        start = self._row.get("from", lambda text: self._read(text, self._near, old_start), self.old(old_start))
        end = self.after("until", start, old_end) if start is not None else self.first("until", old_end)
        if start is None or end is None:
            return None
        is_plain = all(self._row.changed(key) and self._is_plain(key) for key in ("from", "until"))
        is_early = is_plain and not self.days and start < end <= eve_of(self._timetable)
        return (start + DAY, end + DAY) if is_early else (start, end)

    def _is_plain(self, column: str) -> bool:
        return (stamp := clock_in(self._row.text(column))) is not None and not stamp.marked

    def _read(self, text: str, place: Callable[[int, int | None], int], old: int | None) -> int:
        if stamp := clock_in(text):
            if self._day is not None and not self.days:
                return self._calendar.time_of(self._day * DAY + stamp.seconds)
            return self.time(stamp.seconds if stamp.marked else place(stamp.seconds, self.old(old)))
        return self.dated(text)

    def dated(self, text: str) -> int:
        """A time that names its day."""
        time = read_dated_time(self._calendar, text)
        if not self.days:
            return time
        clock = self._calendar.on_the_clock(time)
        if self._day is None:
            # An early train belongs to the night before, unless only its own date is among the days.
            either = (self._timetable.day_at(time), clock // DAY)
            self._day = next((day for day in either if self.days.includes(self._calendar, day)), either[0])
        return max(0, clock - self._day * DAY)

    def _near(self, clock: int, old: int | None) -> int:
        """In a project with dates, a time that is changed stays in its operating day."""
        if self.days or old is None or not self._calendar:
            return clock
        return (self._timetable.day_at(old) + (clock < self._timetable.day_begins)) * DAY + clock

    def _train_clock(self, clock: int, old: int | None) -> int:
        if self.days or (self._calendar and old is not None):
            return self._near(clock, old)
        times = [time for time in self._timetable.train_times if time != old]
        is_morning = clock < eve_of(self._timetable) or (times and DAY > min(times) > clock + NIGHT_STEP)
        return clock + DAY * bool(is_morning)


def clock_in(text: str) -> Stamp | None:
    """None unless it is a time without a weekday or a date."""
    try:
        return clock_time(text)
    except InputError:
        return None
