"""Putting copied cells into a sheet."""

from collections.abc import Sequence
from typing import NamedTuple

from shuntbench.formats.tables.cell_blocks import Block, read_block
from shuntbench.formats.tables.reading.cleaning import clean
from shuntbench.formats.tables.reading.dating import TableDates
from shuntbench.formats.tables.reading.days import roll_rows, roll_spans
from shuntbench.formats.tables.reading.grid import tidy
from shuntbench.formats.tables.reading.headings import HEADER_WITHIN, Header, Layout, header_of
from shuntbench.formats.tables.reading.rows import Row as ImportedRow
from shuntbench.formats.tables.sheets.book import AnySheet
from shuntbench.formats.tables.sheets.rows import Cells, SheetRow
from shuntbench.model.calendar import Calendar
from shuntbench.model.errors import InputError
from shuntbench.model.timetable import Timetable
from shuntbench.model.wording import count

MAX_ROWS = 20_000
_UNDATED = Calendar()


class Pasted(NamedTuple):
    """The cells that a paste gives. `unread` names the headings that the sheet does not have."""

    lines: list[Cells]
    unread: list[str]


def read_pasted(sheet: AnySheet, text: str, column: int, calendar: Calendar = _UNDATED) -> Pasted:
    """Cells go under their headings if the first row has headings, and otherwise from `column` on."""
    block = read_block(text)
    if len(block) > MAX_ROWS:
        raise InputError(f"{len(block):,} rows are too many; paste at most {MAX_ROWS:,} at a time")
    if not block:
        raise InputError("there is no text on the clipboard")
    # Headings also tell the text of a CSV file from one column that happens to hold commas.
    for candidate in (block, *(read_block(text, mark) for mark in ",;" if len(block[0]) == 1 and mark in text)):
        if header := _header(sheet, candidate):
            return _under(sheet, header, candidate[header.position + 1 :], calendar)
    keys = [one.key for one in sheet.columns[column:]]
    if any(any(cells[len(keys) :]) for cells in block):
        raise InputError(
            f"the copied cells are {count(len(block[0]), 'column')} wide, but from {sheet.columns[column].heading} on "
            f"there is room for {len(keys)}; start further left, or copy the headings too"
        )
    return Pasted([dict(zip(keys, cells, strict=False)) for cells in block], [])


def _layout(sheet: AnySheet) -> Layout:
    return Layout(sheet.title, tuple(column.key for column in sheet.columns))


def _header(sheet: AnySheet, block: Block) -> Header | None:
    """The first row with headings, as the window or an import knows them. Only titles may stand above it."""
    keys = {column.heading.casefold(): column.key for column in sheet.columns}
    for position, cells in enumerate(block[:HEADER_WITHIN]):
        header = header_of([keys.get(cell.casefold(), cell) for cell in cells], _layout(sheet).keys, {}, position)
        if (
            len(header.columns) > 1
            or header.twice
            or (header.columns and len(cells) == 1 and len(block) > 1 and not position)
        ):
            for key in header.twice:
                raise InputError(f"the column '{cells[header.columns[key]]}' is there twice")
            return header._replace(cells=cells)
        if sum(map(bool, cells)) > 2:
            break
    return None


def _under(sheet: AnySheet, header: Header, block: Block, calendar: Calendar) -> Pasted:
    """Numbers and times are put as an import reads them. What it cannot read stays as it is, to be mended."""
    used = [any(cells) for cells in zip(*block, strict=True)]
    unread = [
        header.cells[i] or "(no heading)"
        for i, is_used in enumerate(used)
        if is_used and i not in header.columns.values()
    ]
    rows = [ImportedRow("", 0, {key: tidy(cells[i]) for key, i in header.columns.items()}) for cells in block]
    clean(rows, layout := _layout(sheet), "", TableDates(calendar) if calendar else None)
    if "until" in layout.times:
        roll_spans(rows, Timetable(), [])
    else:
        roll_rows(rows, layout.times, [])
    return Pasted([{key: text for key, text in row.cells.items() if not key.endswith("date")} for row in rows], unread)


def overwritten(sheet: AnySheet, targets: Sequence[SheetRow], lines: Sequence[Cells]) -> list[SheetRow]:
    """A row for each line, to replace `targets`, which may be fewer.

    Whole rows are told by their names, so that a table that comes back in another order keeps what was not copied.
    """
    name = sheet.columns[0].key
    below = [*targets, *(SheetRow() for _ in lines[len(targets) :])]
    if not sheet.personal or not all(column.extra or column.key in lines[0] for column in sheet.columns):
        return [row.typing(line) for row, line in zip(below, lines, strict=True)]
    by_name: dict[str, list[SheetRow]] = {}
    for row in targets:
        by_name.setdefault(row[name], []).append(row)
    namesakes = [rows.pop(0) if (rows := by_name.get(line[name])) else None for line in lines]
    used = {row.serial for row in namesakes if row}
    result = []
    for line, namesake, row in zip(lines, namesakes, below, strict=True):
        is_renamed = row.serial not in used and row.typing(line).is_alike
        result.append((namesake or (row if is_renamed else SheetRow())).typing(line))
    return result
