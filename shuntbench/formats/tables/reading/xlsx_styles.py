"""The styles of an Excel workbook: each one's format, and whether its font is struck through."""

from datetime import datetime
from typing import NamedTuple

from shuntbench.formats.limits import CELL_FORMATS
from shuntbench.formats.tables.reading.archive import Archive
from shuntbench.formats.tables.reading.cell_formats import CellFormat

_BUILT_IN = {
    "2": "0.00",
    **dict.fromkeys(map(str, (*range(14, 18), *range(27, 32), 36, *range(50, 59))), "d"),
    **dict.fromkeys(map(str, (*range(18, 23), *range(32, 36), 45, 46, 47)), "h"),
}


class Style(NamedTuple):
    format: CellFormat
    is_struck: bool = False


def is_on(value: str | None) -> bool:
    return value in ("1", "true")


def read_styles(archive: Archive, part: str, epoch: datetime) -> dict[str, Style]:
    """By the number with which cells name them."""
    codes, group, fonts = dict(_BUILT_IN), "", 0
    struck_fonts: set[str] = set()
    used: list[tuple[str, str]] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal group, fonts
        if tag in ("numFmts", "fonts", "cellStyleXfs", "cellXfs", "dxfs", "extLst"):
            group = tag
        elif (group, tag) == ("numFmts", "numFmt"):
            codes[attributes.get("numFmtId", "")] = attributes.get("formatCode", "")
        elif (group, tag) == ("fonts", "font"):
            fonts += 1
        elif (group, tag) == ("fonts", "strike") and is_on(attributes.get("val", "1")):
            struck_fonts.add(str(fonts - 1))
        elif (group, tag) == ("cellXfs", "xf"):
            used.append((codes.get(attributes.get("numFmtId", ""), ""), attributes.get("fontId", "0")))

    archive.walk(part, start)
    CELL_FORMATS.require(len(distinct := {code for code, _ in used}))
    formats = {code: CellFormat(code, epoch) for code in distinct}
    return {str(number): Style(formats[code], font in struck_fonts) for number, (code, font) in enumerate(used)}
