"""Putting the numbers and times of a table into their clean form. What one cell leaves open, the others may settle."""

import re
from collections.abc import Sequence
from datetime import date

from shuntbench.formats.limits import HORIZON
from shuntbench.formats.tables.reading.cell_values import NOT_CALCULATED
from shuntbench.formats.tables.reading.headings import Layout, unit_of
from shuntbench.formats.tables.reading.numbers import decimal_mark, is_numeric, plain_number
from shuntbench.formats.tables.reading.rows import Row
from shuntbench.formats.tables.reading.times import Calendar, Dates, Stamp, is_day_fraction, read_date, read_stamp
from shuntbench.model.clock import DAY
from shuntbench.model.errors import InputError

HOUR = 3600
_ERROR_CELL = re.compile(r"#{4,}|#[A-ZÄÖÜ/.]{3,14}0?[!?]|#(N/A|N/B|NV|WAARDE)|Err:5[0-9]{2}")
_CONTROL = re.compile("[\0-\x1f\x7f-\x9f\ufffd]")
_DASHES = frozenset(("-", "–", "—", "--"))
_SHORTEST_MONTH = 28


def clean(rows: Sequence[Row], layout: Layout, separator: str, calendar: Calendar) -> None:
    """Cells that cannot be read stay as they are, and get a fault."""
    for row in rows:
        for key, text in row.cells.items():
            if text in _DASHES:
                row.cells[key] = ""
            elif text and (fault := _damage(text)):
                row.faults[key] = fault
    _clean_numbers(rows, [key for key in layout.keys if is_numeric(key)], separator)
    if layout.times:
        _clean_times(rows, layout.times, calendar)


def _damage(text: str) -> str | None:
    if text == NOT_CALCULATED:
        return "this formula has no result; open the workbook in a spreadsheet and save it again"
    if text[0] in "#E" and _ERROR_CELL.fullmatch(text):
        return f"this cell holds the spreadsheet error {text}"
    if not (text.isascii() and text.isprintable()) and (odd := _CONTROL.search(text)):
        return f"this cell holds a character that is not text (U+{ord(odd[0]):04X})"
    return None


def _clean_numbers(rows: Sequence[Row], keys: Sequence[str], separator: str) -> None:
    cells = [(row, key) for row in rows for key in keys if row.has(key)]
    mark = decimal_mark((row.cells[key], unit_of(key)) for row, key in cells)
    for row, key in cells:
        text = row.cells[key]
        # Where commas separate the cells, a point is a decimal point.
        usual = "." if separator == "," and "," not in text else None
        try:
            row.cells[key] = plain_number(text, mark or usual, unit_of(key))
        except InputError as error:
            row.faults.setdefault(key, str(error))


def _clean_times(rows: Sequence[Row], keys: Sequence[str], calendar: Calendar) -> None:
    fractions = any(is_day_fraction(row.cells.get(key, "")) for row in rows for key in keys)
    stamped: list[tuple[Row, dict[str, Stamp]]] = []
    for row in rows:
        read = ((k, row.attempt(k, lambda text: read_stamp(text, day_fractions=fractions), needed=False)) for k in keys)
        stamped.append((row, {key: stamp for key, stamp in read if stamp}))
    _take_date_column(stamped)
    if dates := [stamp.dates for _, stamps in stamped for stamp in stamps.values() if stamp.dates]:
        _count_days(stamped, dates, calendar)
    calendar.is_set |= bool(rows)
    for row, stamps in stamped:
        row.cells.update((key, str(stamp)) for key, stamp in stamps.items())


def _take_date_column(stamped: Sequence[tuple[Row, dict[str, Stamp]]]) -> None:
    """It dates the first time of its row, and of the rows below that have no date."""
    dates, before = None, None
    for row, stamps in stamped:
        dates = row.attempt("date", read_date, needed=False) or dates
        for key, stamp in list(stamps.items())[:1]:
            if dates and not stamp.dates:
                stamps[key] = now = stamp._replace(dates=dates)
                if before and before.dates == dates and not now.marked and before.seconds - now.seconds > 20 * HOUR:
                    row.faults[key] = f"{stamp} follows {before} with the same date; write {stamp}+1 or {stamp}+0"
                else:
                    before = now


def _order(dates: Sequence[Dates], calendar: Calendar) -> int | None:
    """0 if the day comes first and 1 if the month does: the one that keeps the dates close together."""
    if calendar.month_first is not None:
        return int(calendar.month_first)
    readings = {}
    for order in (0, 1):
        days = [day for pair in dates if (day := pair[order])]
        if len(days) == len(dates):
            first = calendar.first_day or min(days)
            readings[order] = [(day - first).days for day in days]
    if len(readings) == 2 and readings[0] == readings[1]:
        return 0
    short = [order for order, days in readings.items() if len(readings) == 1 or max(map(abs, days)) < _SHORTEST_MONTH]
    if len(short) != 1:
        return None
    calendar.month_first = bool(short[0])
    return short[0]


def _count_days(stamped: Sequence[tuple[Row, dict[str, Stamp]]], dates: Sequence[Dates], calendar: Calendar) -> None:
    order = _order(dates, calendar)
    if order is None or (calendar.is_set and not calendar.first_day):
        row, key = next((row, key) for row, stamps in stamped for key, stamp in stamps.items() if stamp.dates)
        unclear = "the dates do not tell whether the day or the month comes first; write them as 2025-03-01"
        undated = "the timetable has no dates, so the day of this one is unknown; write 22:10 or 05:30+1"
        row.faults[key] = unclear if order is None else undated
        return
    first = calendar.first_day = calendar.first_day or min(pair[order] or date.max for pair in dates)
    for row, stamps in stamped:
        before = None
        for key, stamp in stamps.items():
            with row.at(key):
                stamps[key] = before = Stamp(_seconds(stamp, order, first, before), marked=True)


def _seconds(stamp: Stamp, order: int, first: date, before: Stamp | None) -> int:
    """A time without a date follows the one `before` it in its row."""
    if stamp.dates:
        if not (day := stamp.dates[order]):
            raise InputError("this date has its day and month in another order than the others")
        if not 0 <= (day - first).days < HORIZON.most:
            raise InputError(f"{day} is not within {HORIZON.most} days from the first day, {first}")
        return (day - first).days * DAY + stamp.seconds
    if before is None:
        raise InputError("this time has no date, while others have")
    seconds = before.seconds // DAY * DAY + stamp.seconds
    return seconds + DAY * (not stamp.marked and passes_midnight(before.seconds, seconds))


def passes_midnight(earlier: int, later: int) -> bool:
    """Whether the `later` of two times is on the next day. A small step back is more likely a slip."""
    return earlier - later >= 6 * HOUR
