"""The dates in a table, and the calendar that they are counted in."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta, timezone
from zoneinfo import ZoneInfo, available_timezones

from shuntbench.formats.limits import HORIZON
from shuntbench.formats.tables.reading.rows import Row
from shuntbench.formats.tables.reading.times import Dates, Stamp, read_date
from shuntbench.model.calendar import Calendar
from shuntbench.model.clock import DAY
from shuntbench.model.errors import InputError
from shuntbench.model.typed_times import following

Stamped = Sequence[tuple[Row, dict[str, Stamp]]]

_SHORTEST_MONTH = 28
_NEARLY_A_DAY = 20 * 3600
_LIKELY_ZONES = ("Europe/Amsterdam", "Europe/London", "Europe/Helsinki", "America/New_York", "America/Chicago")


@dataclass
class TableDates:
    """What the tables of one import share. Without a `calendar`, the first table with dates or days gives one.

    That cannot be once the trains are `undated`. While the calendar is `open_ended`, its last day is still to be
    found. With `selects`, the rows of other dates are left out. `zone` is for a calendar that is still to come.
    `notes` say what was assumed.
    """

    calendar: Calendar = field(default_factory=Calendar)
    undated: bool = False
    open_ended: bool = False
    selects: bool = False
    zone: str = ""
    month_first: bool | None = None
    notes: list[str] = field(default_factory=list)


def date_times(stamped: Stamped, dates: TableDates) -> dict[int, dict[str, int]]:
    """The times of each row that has a date, by the row's id. A row outside the selected days has none."""
    _take_date_columns(stamped)
    dated = [(row, stamps) for row, stamps in stamped if any(stamp.dates for stamp in stamps.values())]
    if not dated:
        return {}
    order = _order([stamp.dates for _, stamps in dated for stamp in stamps.values() if stamp.dates], dates)
    if order is None or (dates.undated and not dates.calendar):
        row, key = next((row, key) for row, stamps in dated for key, stamp in stamps.items() if stamp.dates)
        unclear = "the dates do not tell whether the day or the month comes first; write them as 2025-03-01"
        undated = "the timetable has no dates, so the day of this one is unknown; write 22:10 or 05:30+1"
        row.faults[key] = unclear if order is None else f"{undated}, or give the project a first day"
        return {}
    firsts = {id(row): _first_date(stamps, order) for row, stamps in dated}
    with dated[0][0].at():
        _settle_calendar(dated, list(filter(None, firsts.values())), order, dates)
    if not (calendar := dates.calendar):
        return {}
    found: dict[int, dict[str, int]] = {}
    for row, stamps in stamped:
        times, first = dict[str, int](), firsts.get(id(row))
        if first and (rest := _from_first_day(calendar, stamps, order)):
            stamps.update(rest)
            first = calendar.first_day
            dates.notes.append(f"row {row.line} begins before the first day, so it counts from {calendar.show(0)}")
        if dates.selects and first and not 0 <= calendar.day_of(first) < calendar.days:
            found[id(row)] = {}
        elif first or not row.has("days"):
            for key, stamp in stamps.items():
                with row.at(key):
                    times[key] = _time(calendar, stamp, order, max(times.values(), default=None))
            found |= {id(row): times} if times else {}
    return found


def _from_first_day(calendar: Calendar, stamps: dict[str, Stamp], order: int) -> dict[str, Stamp]:
    """The part of a closure or shift that has begun before the first day and reaches into it; otherwise nothing."""
    since, until = stamps.get("from"), stamps.get("until")
    if not (since and until and since.dates and (begins := since.dates[order])):
        return {}
    ends = (until.dates and until.dates[order]) or begins
    clock = until.seconds if until.dates or until.marked else following(since.seconds, until.seconds)
    if not calendar.day_of(begins) * DAY + since.seconds < 0 < (end := calendar.day_of(ends) * DAY + clock):
        return {}
    first_day = (calendar.first_day,) * 2
    return {"from": Stamp(0, True, first_day), "until": until._replace(seconds=end, dates=first_day)}


def _first_date(stamps: dict[str, Stamp], order: int) -> date | None:
    return next((stamp.dates[order] for stamp in stamps.values() if stamp.dates), None)


def _take_date_columns(stamped: Stamped) -> None:
    """A time may have a date column of its own. `date` is for the first time of its row, and of the rows below."""
    dates, before = None, None
    for row, stamps in stamped:
        for key in (key for key, stamp in stamps.items() if not stamp.dates):
            stamps[key] = stamps[key]._replace(dates=row.attempt(f"{key}_date", read_date, needed=False))
        dates = row.attempt("date", read_date, needed=False) or dates
        for key, stamp in list(stamps.items())[:1]:
            if dates and not stamp.dates and (row.has("date") or not row.has("days")):
                stamps[key] = now = stamp._replace(dates=dates)
                if before and before.dates == dates and not now.marked and before.seconds - now.seconds > _NEARLY_A_DAY:
                    row.faults[key] = f"{stamp} follows {before} with the same date; write {stamp}+1 or {stamp}+0"
                else:
                    before = now


def _order(pairs: Sequence[Dates], dates: TableDates) -> int | None:
    """0 if the day comes first and 1 if the month does: the one that keeps the dates close together."""
    if dates.month_first is not None:
        return int(dates.month_first)
    readings = {}
    for order in (0, 1):
        days = [day for pair in pairs if (day := pair[order])]
        if len(days) == len(pairs):
            first = dates.calendar.first_day or min(days)
            readings[order] = [(day - first).days for day in days]
    if len(readings) == 2 and readings[0] == readings[1]:
        return 0
    short = [order for order, days in readings.items() if len(readings) == 1 or max(map(abs, days)) < _SHORTEST_MONTH]
    if len(short) != 1:
        return None
    dates.month_first = bool(short[0])
    return short[0]


def _settle_calendar(dated: Stamped, days: Sequence[date], order: int, dates: TableDates) -> None:
    first = dates.calendar.first_day or min(days, default=date.min)
    if not dates.calendar or dates.open_ended:
        last = max([first, *(day for day in days if (day - first).days < HORIZON.most)])
        dates.calendar = replace(dates.calendar, first_day=first, last_day=last, zone=dates.calendar.zone or dates.zone)
    moments = [moment for _, stamps in dated for stamp in stamps.values() if (moment := _moment(stamp, order))]
    if not dates.calendar.zone and len({moment.utcoffset() for moment in moments}) > 1:
        dates.calendar = replace(dates.calendar, zone=_zone_of(moments))
        dates.notes.append(f"the clocks change in the table, so its time zone is taken to be {dates.calendar.zone}")


def _moment(stamp: Stamp, order: int) -> datetime | None:
    if stamp.offset is None or not (day := stamp.dates and stamp.dates[order]):
        return None
    zone = timezone(timedelta(seconds=stamp.offset))
    return datetime.combine(day, datetime.min.time(), zone) + timedelta(seconds=stamp.seconds)


def _zone_of(moments: Sequence[datetime]) -> str:
    for name in (*_LIKELY_ZONES, *sorted(available_timezones())):
        if all(moment.astimezone(ZoneInfo(name)).utcoffset() == moment.utcoffset() for moment in moments):
            return name
    raise InputError("no time zone has the offsets from UTC that these times have; give the station's time zone")


def _time(calendar: Calendar, stamp: Stamp, order: int, before: int | None) -> int:
    """A time without a date follows the one `before` it in its row."""
    if stamp.dates:
        if not (when := stamp.dates[order]):
            raise InputError("this date has its day and month in another order than the others")
        moment = _moment(stamp, order)
        time = calendar.time_at(moment) if moment else calendar.time_of(calendar.day_of(when) * DAY + stamp.seconds)
        if time < 0:
            raise InputError(f"{when} lies before the first day, {calendar.first_day}")
        if calendar.day_of(when) >= HORIZON.most:
            raise InputError(f"{when} is not within {HORIZON.most} days from the first day, {calendar.first_day}")
        return time
    if before is None:
        raise InputError("this time has no date, while others have")
    clock = calendar.on_the_clock(before)
    return calendar.time_of(clock // DAY * DAY + stamp.seconds if stamp.marked else following(clock, stamp.seconds))
