"""Tables saved as spreadsheets save them. A cell is text, a number, a time, a date, or a `Styled` number or text."""

import csv
import io
import zipfile
from datetime import datetime, timedelta
from typing import NamedTuple
from xml.sax.saxutils import escape

import xlsxwriter


class Styled(NamedTuple):
    value: float | str
    format: str
    shown: str


def rows_of(text):
    return list(csv.reader(text.strip().splitlines()))


def csv_text(rows, separator=",", **options):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\n", **options).writerows(rows)
    return text.getvalue()


def write_xlsx(path, sheets, **options):
    with xlsxwriter.Workbook(path, options) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    if isinstance(cell, timedelta):
                        sheet.write_number(r, c, cell / timedelta(days=1), book.add_format({"num_format": "[h]:mm"}))
                    elif isinstance(cell, datetime):
                        sheet.write_datetime(r, c, cell, book.add_format({"num_format": "d-m-yyyy h:mm"}))
                    elif isinstance(cell, Styled):
                        sheet.write(r, c, cell.value, book.add_format({"num_format": cell.format}))
                    elif cell != "":
                        sheet.write(r, c, cell)
    return path


def _ods_cell(cell):
    kind, value, shown = "string", "", cell
    if isinstance(cell, timedelta):
        minutes = round(cell.total_seconds() / 60)
        kind, value = "time", f'office:time-value="PT{minutes // 60}H{minutes % 60}M00S"'
    elif isinstance(cell, datetime):
        kind, value = "date", f'office:date-value="{cell.isoformat()}"'
    elif isinstance(cell, Styled) and isinstance(cell.value, str):
        value, shown = f'office:string-value="{cell.value}"', cell.shown
    elif isinstance(cell, Styled):
        kind, value, shown = "float", f'office:value="{cell.value}"', cell.shown
    elif isinstance(cell, bool):
        kind, value = "boolean", f'office:boolean-value="{str(cell).lower()}"'
    elif not isinstance(cell, str):
        kind, value = "float", f'office:value="{cell}"'
    text = f"<text:p>{escape(str(shown))}</text:p>"
    return f'<table:table-cell office:value-type="{kind}" {value}>{text}</table:table-cell>'


def ods_content(sheets):
    # Spreadsheets pad each row and each sheet to its full size.
    rest = '<table:table-cell table:number-columns-repeated="16000"/>'
    below = f'<table:table-row table:number-rows-repeated="1048000">{rest}</table:table-row>'
    tables = (
        f'<table:table table:name="{name}">'
        + "".join(f"<table:table-row>{''.join(map(_ods_cell, row))}{rest}</table:table-row>" for row in rows)
        + f"{below}</table:table>"
        for name, rows in sheets.items()
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    body = f"<office:body><office:spreadsheet>{''.join(tables)}</office:spreadsheet></office:body>"
    return f"<office:document-content {spaces}>{body}</office:document-content>"


def write_zip(path, parts):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


def read_zip(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def write_ods(path, sheets):
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return write_zip(path, {"mimetype": kind, "content.xml": ods_content(sheets)})
