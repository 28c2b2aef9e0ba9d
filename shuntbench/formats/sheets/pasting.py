"""Putting copied cells into a sheet."""

from collections.abc import Sequence
from typing import NamedTuple

from shuntbench.formats.cell_blocks import Block, read_block
from shuntbench.formats.sheets.book import AnySheet
from shuntbench.formats.sheets.rows import Cells, Row
from shuntbench.model.errors import InputError
from shuntbench.model.wording import count

MAX_ROWS = 20_000


class Pasted(NamedTuple):
    """`unread` names the headings that the sheet does not have."""

    lines: list[Cells]
    unread: list[str]


def read_pasted(sheet: AnySheet, text: str, column: int) -> Pasted:
    """Cells go under their headings if the first row has headings, and otherwise from `column` on."""
    block = read_block(text)
    if len(block) > MAX_ROWS:
        raise InputError(f"{len(block):,} rows are too many; paste at most {MAX_ROWS:,} at a time")
    if not block:
        raise InputError("there is no text on the clipboard")
    # Headings also tell the text of a CSV file from one column that happens to hold commas.
    for candidate in (block, *(read_block(text, mark) for mark in ",;" if len(block[0]) == 1 and mark in block[0][0])):
        if keys := _headings(sheet, candidate):
            filled = [any(cells) for cells in zip(*candidate[1:], strict=True)]
            unread = [name for name, key, used in zip(candidate[0], keys, filled, strict=False) if used and not key]
            lines: list[Cells] = [{k: c for k, c in zip(keys, cells, strict=True) if k} for cells in candidate[1:]]
            return Pasted(lines, [name or "(no heading)" for name in unread])
    keys = [one.key for one in sheet.columns[column:]]
    if any(any(cells[len(keys) :]) for cells in block):
        raise InputError(
            f"the copied cells are {count(len(block[0]), 'column')} wide, but from {sheet.columns[column].heading} on "
            f"there is room for {len(keys)}; start further left, or copy the headings too"
        )
    return Pasted([dict(zip(keys, cells, strict=False)) for cells in block], [])


def _headings(sheet: AnySheet, block: Block) -> list[str]:
    """The column of each cell in the first row, or nothing if that row is not headings."""
    known = {name.casefold(): column.key for column in sheet.columns for name in (column.key, column.heading)}
    keys = [known.get(cell.casefold(), "") for cell in block[0]]
    found = [key for key in keys if key]
    if len(found) < 2 and not (found and len(keys) == 1 and len(block) > 1):
        return []
    if repeated := [cell for cell, key in zip(block[0], keys, strict=True) if found.count(key) > 1]:
        raise InputError(f"the column '{repeated[0]}' is there twice")
    return keys


def overwritten(sheet: AnySheet, targets: Sequence[Row], lines: Sequence[Cells]) -> list[Row]:
    """A row for each line, to replace `targets`, which may be fewer.

    Whole rows are told by their names, so that a table that comes back in another order keeps what was not copied.
    """
    name = sheet.columns[0].key
    below = [*targets, *(Row() for _ in lines[len(targets) :])]
    if not sheet.personal or not all(column.extra or column.key in lines[0] for column in sheet.columns):
        return [row.typing(line) for row, line in zip(below, lines, strict=True)]
    by_name: dict[str, list[Row]] = {}
    for row in targets:
        by_name.setdefault(row[name], []).append(row)
    namesakes = [rows.pop(0) if (rows := by_name.get(line[name])) else None for line in lines]
    used = {row.serial for row in namesakes if row}
    result = []
    for line, namesake, row in zip(lines, namesakes, below, strict=True):
        is_renamed = row.serial not in used and row.typing(line).is_alike
        result.append((namesake or (row if is_renamed else Row())).typing(line))
    return result
