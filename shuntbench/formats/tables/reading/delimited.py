"""CSV and TSV, with any usual separator."""

import csv
import io
import re
from collections import Counter
from contextlib import suppress
from itertools import islice

from shuntbench.formats.limits import CELLS
from shuntbench.formats.tables.cell_blocks import unguarded
from shuntbench.formats.tables.reading.grid import Filling, Grid, tidy
from shuntbench.formats.tables.reading.headings import HEADER_WITHIN, is_heading
from shuntbench.model.errors import InputError

_SEPARATORS = ",;\t|"
_DECLARED = re.compile(r'"?sep=([,;\t|])"?[,;\t]*(?=[\r\n])', re.I)
_SAMPLE = 50_000


def read_delimited(text: str) -> Grid:
    declared = _DECLARED.match(text)
    separator = declared[1] if declared else max(_SEPARATORS, key=lambda mark: _likelihood(text[:_SAMPLE], mark))
    text = text[declared.end() :] if declared else text
    CELLS.require(text.count(separator) + max(text.count("\n"), text.count("\r")))
    try:
        return _grid(text, separator, strict=True)
    except _Broken:
        return _grid(text, separator, strict=False)


class _Broken(InputError):
    pass


def _likelihood(sample: str, separator: str) -> tuple[int, int]:
    """The most headings that one row gets, and then how many rows agree on a width."""
    rows: list[list[str]] = []
    with suppress(csv.Error):
        rows += islice(csv.reader(io.StringIO(sample, newline=""), delimiter=separator), HEADER_WITHIN)
    headings = max((sum(map(is_heading, cells)) for cells in rows if len(cells) > 1), default=0)
    widths = Counter(len(cells) for cells in rows if len(cells) > 1)
    return headings if headings > 1 else 0, max((n * n * width for width, n in widths.items()), default=0)


def _grid(text: str, separator: str, *, strict: bool) -> Grid:
    """Unless it is `strict`, text may follow a closing quote, as long as no quote swallows other cells."""
    grid, filling, line = Grid(separator=separator), Filling(), 0
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=strict)
    try:
        for line, cells in enumerate(reader, 1):
            if not strict and any(separator in cell and ("\n" in cell or "\r" in cell) for cell in cells):
                raise _Broken(f"row {line}: broken CSV: a quote is not closed")
            filling.add(grid, line, [_plain(tidy(cell)) if cell else "" for cell in cells])
    except csv.Error as error:
        raise _Broken(f"row {line + 1}: broken CSV: {error}") from None
    return grid


def _plain(cell: str) -> str:
    """Without the marks that tell a spreadsheet to keep `02` or `=1+1` as text."""
    if cell.startswith('="') and cell.endswith('"') and cell.count('"') == 2:
        return cell[2:-1]
    return unguarded(cell) if cell.startswith("'") else cell
