"""Blocks of cells as the tab-separated text that spreadsheets copy and paste."""

import re
from collections.abc import Iterable

Block = list[list[str]]

# A spreadsheet runs text that starts like a formula, unless an apostrophe comes first.
_FORMULA = re.compile(r"'*\s*[=+\-@]")


def block_text(block: Iterable[Iterable[str]]) -> str:
    return "".join("\t".join(map(_written, cells)) + "\n" for cells in block)


def guarded(cell: str) -> str:
    return f"'{cell}" if _FORMULA.match(cell) else cell


def unguarded(cell: str) -> str:
    return cell.removeprefix("'") if _FORMULA.match(cell) else cell


def _written(cell: str) -> str:
    text = guarded(cell)
    return '"' + text.replace('"', '""') + '"' if re.search('["\t\r\n]', text) else text


def read_block(text: str, separator: str = "\t") -> Block:
    """Any text can be read: a quote that does not enclose a whole cell is part of it. All rows are equally long."""
    end = rf"({separator}|\r\n|\r|\n|\Z)"
    cell = re.compile(rf'"((?:[^"]|"")*+)"{end}|([^{separator}\r\n]*){end}')
    text = text.removeprefix("\ufeff")
    block: Block = []
    at, row_is_open = 0, False
    while (at < len(text) or row_is_open) and (match := cell.match(text, at)):
        value = match[3] if match[1] is None else match[1].replace('""', '"')
        if not row_is_open:
            block.append([])
        block[-1].append(unguarded(value).strip())
        at, row_is_open = match.end(), (match[2] or match[4]) == separator
    width = max(map(len, block), default=0)
    return [cells + [""] * (width - len(cells)) for cells in block]
