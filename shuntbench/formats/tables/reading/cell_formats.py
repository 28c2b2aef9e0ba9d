"""What an Excel format code makes of a cell: a time, or a number or text with the format's own text around it."""

import operator
import re
from datetime import datetime
from typing import NamedTuple

from shuntbench.formats.tables.reading.cell_values import UNREADABLE, number_cell, shown_as, time_cell, with_day_mark

_TOKEN = re.compile(r'"([^"]*)"?|\\(.)|[_*].|\[\$([^]-]*)[^]]*\]|(\[[^]]*\]|general|am/pm|e[-+]|.)', re.I | re.S)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?[0-9]+(?:\.[0-9]+)?)\]")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "<>": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
_DIGITS = ("0", "#", "?")
_LONGEST = 255
"""Excel allows no longer code. A longer text is no name, and gets nothing added."""


class _Token(NamedTuple):
    """`code` is empty for literal text."""

    text: str
    code: str = ""


class _Section:
    """One of the parts between a format's semicolons."""

    def __init__(self, tokens: list[_Token]) -> None:
        conditions = (match for token in tokens if (match := _CONDITION.fullmatch(token.code)))
        self.condition = next(((_COMPARISONS[match[1]], float(match[2])) for match in conditions), None)
        # Of all that stands in brackets, only elapsed time is shown.
        self._tokens = [token for token in tokens if not re.match(r"\[(?![hms]+\])", token.code)]
        self._codes = [token.code for token in self._tokens]
        codes = "".join(self._codes).replace("general", "#")
        self.is_text, self.has_clock = "@" in codes, bool(re.search("[hs]", codes))
        # Only the fractions of a second put digits into a time, so the m of `0.0 m` is no month.
        self.is_time = bool(re.search("[hsdmy]", codes)) and not re.search("[0#?]", re.sub(r"s\]?\.0+", "", codes))
        self.literal = "".join(token.text for token in self._tokens if not token.code or token.code in "+0123456789")
        # A percentage, an exponent, a fraction or a count of thousands shows other digits than the value has.
        self._is_scaled = bool(re.search(r"%|e[-+]|[0#?]/[1-9#?]|[0#?],(?![0#?])", codes))
        places = [i for i, code in enumerate(self._codes) if code in (*_DIGITS, "general", "@")]
        self._start, self._end = (places[0], places[-1] + 1) if places else (0, 0)
        whole, _, decimals = "".join(self._codes[self._start : self._end]).partition(".")
        self._zeros = max(whole.count("0"), 1), decimals.count("0")
        self._before = "".join(token.text for token in self._tokens[: self._start] if token.code != ".")
        self._after = "".join(token.text for token in self._tokens[self._end :] if token.code != ".")
        self._is_divided = any(
            code not in (*_DIGITS, "general", ".", ",") for code in self._codes[self._start : self._end]
        )

    def around(self, value: str) -> str:
        return shown_as(self._before + value + self._after, value)

    def number(self, text: str) -> str:
        if self._is_scaled or not self._end:
            words = self._after if not self._end and re.search(r"\w", self._after) else ""
            return shown_as(words, number_cell(text))
        value = number_cell(text, *self._zeros)
        if value.startswith("-"):
            return value
        if self._is_divided and value.isdecimal():
            return shown_as(self._before + self._divided(value) + self._after, value)
        return self.around(value)

    def _divided(self, digits: str) -> str:
        """As `00":"00` shows 530: the digits fill their places from the right, and the first takes the rest."""
        shown = ""
        for token in reversed(self._tokens[self._start : self._end]):
            if token.code in _DIGITS:
                digits, shown = digits[:-1], digits[-1:] + shown
            elif token.code != ",":
                shown = token.text + shown
        return digits + shown


class CellFormat:
    def __init__(self, code: str, epoch: datetime) -> None:
        parts: list[list[_Token]] = [[]]
        for match in _TOKEN.finditer(code[:_LONGEST]):
            if match[4] == ";":
                parts.append([])
            else:
                parts[-1].append(_Token(match[match.lastindex] if match.lastindex else "", (match[4] or "").lower()))
        sections = [_Section(tokens) for tokens in parts[:4]]
        self._for_text = next((section for section in sections if section.is_text), None)
        self._for_numbers = [section for section in sections[:3] if not section.is_text]
        self._epoch = epoch

    def text(self, value: str) -> str:
        return self._for_text.around(value) if self._for_text and 0 < len(value) <= _LONGEST else value

    def number(self, text: str) -> str:
        plain = number_cell(text)
        if plain == UNREADABLE or not (section := self._section(float(plain))):
            return plain
        return self.time(float(plain), with_clock=section.has_clock) if section.is_time else section.number(text)

    def time(self, days: float, *, with_clock: bool) -> str:
        section = self._section(days)
        return with_day_mark(
            time_cell(days, with_clock=with_clock, epoch=self._epoch), section.literal if section else ""
        )

    def _section(self, value: float) -> _Section | None:
        sections = self._for_numbers
        if any(section.condition for section in sections):
            return next((s for s in sections if not s.condition or s.condition[0](value, s.condition[1])), None)
        if not sections:
            return None
        # Midnight stays a time, also where a format shows zero as a dash.
        return sections[2] if value == 0 and len(sections) > 2 and not sections[0].is_time else sections[0]
