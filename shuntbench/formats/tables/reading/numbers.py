"""Numbers with a decimal point or a decimal comma, thousands marks and units."""

import re
import unicodedata
from collections.abc import Iterable

from shuntbench.formats.tables.reading.grid import ExactNumber, Shown, value_of
from shuntbench.formats.tables.reading.headings import UNITS, unit_of
from shuntbench.model.errors import InputError

_COUNTS = ("carriages", "service_capacity", "cost", "first_class", "second_class")
_PLAIN = re.compile(r"[-+]?([0-9]{1,12}(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]{1,3})?")
_EITHER = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}([., '’])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)([.,])[0-9]+)?")
_MOST = 1e100
_OTHER_UNITS = {
    "m": re.compile(r"(?<![^\W\d])([kcdhm]m|kilomet\w+|ft|feet|foot|yds?|yards?|mi|miles?|ch|chains?)\b", re.I),
    "s": re.compile(r"(?<![^\W\d])(ms|m|min\w*|h|hrs?|hours?|u|uur|std|stunden?)\b|[0-9]:[0-9]", re.I),
}


def is_numeric(key: str) -> bool:
    return bool(unit_of(key)) or key.endswith(("_weight", "_seats", "_kmh")) or key in _COUNTS


def _bare(text: str, unit: str) -> str:
    text = text if text.isascii() else unicodedata.normalize("NFKC", text).replace("−", "-")
    if text[-1:].isalpha() and (word := next((w for w in UNITS.get(unit, ()) if text.lower().endswith(w)), None)):
        return text[: -len(word)].rstrip()
    return text


def plain_number(text: str, mark: str | None, unit: str = "") -> str:
    """With a decimal point. Only forms such as 1.250 and 1,250 need the decimal `mark`."""
    if isinstance(text, Shown):
        if unit and _OTHER_UNITS[unit].search(text):
            raise InputError(f"the cell's format shows '{text}', but this column is in {UNITS[unit][0]}")
        text = text.value
    bare = _bare(text, unit)
    if (either := _EITHER.fullmatch(bare)) and not isinstance(text, ExactNumber):
        thousands, decimal = bare.replace(either[1], ""), bare.replace(",", ".")
        if mark is None:
            raise InputError(f"'{text}' can be {thousands} or {float(decimal):g}; write {thousands} or {decimal}0")
        return decimal if either[1] == mark else thousands
    if not _PLAIN.fullmatch(bare):
        bare = (bare.replace(grouped[1], "") if (grouped := _GROUPED.fullmatch(bare)) else bare).replace(",", ".")
    if not _PLAIN.fullmatch(bare) or abs(float(bare)) > _MOST:
        raise InputError(f"'{text}' is not a number; write it as 1250 or 69.4")
    return bare


def decimal_mark(cells: Iterable[tuple[str, str]]) -> str | None:
    """The one that these numbers, each with its unit, leave no doubt about."""
    marks = set()
    for cell, unit in cells:
        text = value_of(cell)
        if ("," in text or "." in text) and not isinstance(text, ExactNumber):
            bare = _bare(text, unit)
            if _EITHER.fullmatch(bare):
                continue
            if grouped := _GROUPED.fullmatch(bare):
                marks.add(grouped[2] or {".": ",", ",": "."}.get(grouped[1]))
            elif _PLAIN.fullmatch(bare.replace(",", ".")):
                marks.add("," if "," in bare else ".")
    return marks.pop() if len(marks) == 1 else None
