"""Writing tables as an Excel workbook or as CSV. Whatever a name looks like, it stays text."""

import codecs
import csv
import io
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from shuntbench.formats.files import encoded, write_bytes
from shuntbench.formats.tables.cell_blocks import guarded
from shuntbench.formats.tables.project_tables import ProjectTable
from shuntbench.formats.tables.reading.layouts import GUIDE
from shuntbench.formats.tables.reading.numbers import is_numeric
from shuntbench.model.errors import InputError

_LONGEST_CELL = 32_767
_WIDTHS = (9, 40)
_A4 = 9
_FOR_PROGRAMS = ("route", "drawing")
"""These are so long that they would shrink a printed page beyond reading."""


def csv_bytes(table: ProjectTable) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(table.columns)
    for row in table.rows:
        writer.writerow(row.get(key, "") if is_numeric(key) else guarded(row.get(key, "")) for key in table.columns)
    # Without the byte order mark, Excel reads a code page.
    return codecs.BOM_UTF8 + encoded(text.getvalue())


def write_workbook(
    path: Path,
    tables: Sequence[ProjectTable],
    choices: Mapping[str, Sequence[str]] | None = None,
    guide: Sequence[Sequence[str]] = (),
) -> None:
    """A sheet for each table. `choices` are offered in the columns of these keys, and `guide` is a last sheet."""
    import xlsxwriter

    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        head = book.add_format({"bold": True, "bg_color": "#e3eefb", "bottom": 1, "num_format": "@"})
        # Text columns keep what is typed later as it is, such as 02 and 05:30+1.
        text = book.add_format({"num_format": "@"})
        for table in tables:
            sheet = book.add_worksheet(table.layout.what.title())
            for column, key in enumerate(table.columns):
                cells = [row.get(key, "") for row in table.rows]
                if max(map(len, cells), default=0) > _LONGEST_CELL:
                    raise InputError(f"{path}: a cell of '{key}' is longer than a workbook allows; export as CSV")
                _write_column(sheet, column, cells, None if is_numeric(key) else text, len(key))
                sheet.write_string(0, column, key, head)
                if choices and key in choices:
                    rule = {"validate": "list", "source": list(choices[key]), "error_type": "warning"}
                    sheet.data_validation(1, column, 9999, column, rule)
            _set_up(sheet, len(table.rows), table.columns)
        if guide:
            sheet = book.add_worksheet(GUIDE)
            for column, width in enumerate((12, 22, 110)):
                sheet.set_column(column, column, width)
                for line, row in enumerate(guide):
                    sheet.write_string(line, column, row[column], None if line else head)
    write_bytes(path, data.getvalue())


def _write_column(sheet: Any, column: int, cells: Sequence[str], text: object, heading: int) -> None:
    """Without a `text` format the cells are numbers."""
    width = max(_WIDTHS[0], heading + 4, min(_WIDTHS[1], 2 + max(map(len, cells), default=0)))
    sheet.set_column(column, column, width, text)
    for line, cell in enumerate(cells, 1):
        # A workbook keeps 16 digits of a number, which not every one survives.
        if cell and text is None and float(f"{float(cell):.16g}") == float(cell):
            sheet.write_number(line, column, float(cell))
        elif re.fullmatch("<r>.*</r>", cell, re.S):
            # XlsxWriter would take this for its own markup.
            sheet.write_rich_string(line, column, cell[0], cell[1], cell[2:], *filter(None, [text]))
        elif cell:
            sheet.write_string(line, column, cell, text)


def _set_up(sheet: Any, rows: int, columns: Sequence[str]) -> None:
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, rows, len(columns) - 1)
    sheet.ignore_errors({"number_stored_as_text": "A1:Z1048576"})
    if rows and columns[-1] in _FOR_PROGRAMS:
        sheet.print_area(0, 0, rows, len(columns) - 2)
    sheet.set_paper(_A4)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)
