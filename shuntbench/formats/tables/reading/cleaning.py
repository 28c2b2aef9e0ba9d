"""Putting the numbers and times of a table into their clean form. What one cell leaves open, the others may settle."""

import re
from collections.abc import Sequence
from contextlib import suppress

from shuntbench.formats.tables.reading.cell_values import NOT_CALCULATED
from shuntbench.formats.tables.reading.dating import TableDates, date_times
from shuntbench.formats.tables.reading.headings import Layout, unit_of
from shuntbench.formats.tables.reading.numbers import decimal_mark, is_numeric, plain_number
from shuntbench.formats.tables.reading.rows import Row
from shuntbench.formats.tables.reading.times import Stamp, is_day_fraction, read_stamp
from shuntbench.model.calendar import Calendar
from shuntbench.model.day_names import weekday_named
from shuntbench.model.errors import InputError

_ERROR_CELL = re.compile(r"#{4,}|#[A-ZÄÖÜ/.]{3,14}0?[!?]|#(N/A|N/B|NV|WAARDE)|Err:5[0-9]{2}")
_CONTROL = re.compile("[\0-\x1f\x7f-\x9f\ufffd]")
_WITHOUT_YEAR = re.compile(r".{0,15}[^\W\d]{2}[.,]? [0-9]{1,2}:.+")
_DASHES = frozenset(("-", "–", "—", "--"))


def clean(rows: Sequence[Row], layout: Layout, separator: str, dates: TableDates | None) -> list[Row]:
    """Cells that cannot be read stay as they are, and get a fault. Returns the rows of the days that are wanted.

    Without `dates` to share, a time with a date is counted from the table's first day.
    """
    for row in rows:
        for key, text in row.cells.items():
            if text in _DASHES:
                row.cells[key] = ""
            elif text and (fault := _damage(text)):
                row.faults[key] = fault
    _clean_numbers(rows, [key for key in layout.keys if is_numeric(key)], separator)
    return _clean_times(rows, layout.times, dates) if layout.times else list(rows)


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


def _date_weekdays(rows: Sequence[Row], keys: Sequence[str], calendar: Calendar) -> None:
    """Only the calendar can tell the date of `Thu 01:00` or `4 Mar 01:00`."""
    for row, key in ((row, key) for row in rows for key in keys if _WITHOUT_YEAR.fullmatch(row.cells.get(key, ""))):
        if calendar:
            with suppress(InputError):
                row.cells[key] = calendar.show_in_full(calendar.parse(row.cells[key]))
        elif weekday_named(row.cells[key].split()[0]) is not None:
            row.faults[key] = f"'{row.cells[key]}' names a weekday, so give the first day, or write its date"


def _clean_times(rows: Sequence[Row], keys: Sequence[str], shared: TableDates | None) -> list[Row]:
    fractions = any(is_day_fraction(row.cells.get(key, "")) for row in rows for key in keys)
    if shared:
        _date_weekdays(rows, keys, shared.calendar)
    stamped: list[tuple[Row, dict[str, Stamp]]] = []
    for row in rows:
        read = ((k, row.attempt(k, lambda text: read_stamp(text, day_fractions=fractions), needed=False)) for k in keys)
        stamped.append((row, {key: stamp for key, stamp in read if stamp}))
    dates = shared or TableDates()
    times = date_times(stamped, dates)
    for row, stamps in stamped:
        row.cells.update((key, str(stamp)) for key, stamp in stamps.items() if key not in row.faults or not stamp.dates)
        for key, time in times.get(id(row), {}).items():
            row.cells[key] = dates.calendar.show_in_full(time) if shared else str(Stamp(time, marked=True))
    return [row for row in rows if times.get(id(row)) != {}]
