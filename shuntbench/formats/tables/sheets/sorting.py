"""Finding and ordering rows by their text."""

from collections.abc import Iterable
from contextlib import suppress

from shuntbench.formats.tables.sheets.remarks import Remark
from shuntbench.formats.tables.sheets.rows import SheetRow
from shuntbench.formats.tables.table import number
from shuntbench.model.calendar import Calendar
from shuntbench.model.errors import InputError
from shuntbench.model.wording import natural


def matches(row: SheetRow, remark: Remark, words: Iterable[str]) -> bool:
    """Whether every word, in lower case, is somewhere in the row."""
    text = "\n".join((*row.cells.values(), remark.text)).casefold()
    return all(word in text for word in words)


def sort_key(calendar: Calendar, text: str) -> list[tuple[float, str]]:
    """Times and numbers go by their value: 05:30 +1 comes after 22:10, and track 2 before track 10."""
    for read in (calendar.parse, number):
        with suppress(InputError):
            return [(read(text), "")]
    return list(natural(text.casefold()))
