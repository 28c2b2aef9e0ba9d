"""The numbers and times of a spreadsheet's cells, as text."""

import math
from datetime import datetime, timedelta

from shuntbench.formats.tabular.grid import Exact
from shuntbench.model.clock import DAY
from shuntbench.model.timetable import MAX_DAYS

UNREADABLE = "#VALUE!"
NOT_CALCULATED = "#FORMULA!"
EPOCH = datetime(1899, 12, 30)
"""Day 0 of a spreadsheet."""


def number_cell(text: str, digits: int = 1, decimals: int = 0) -> str:
    """With the zeros that its format shows, as in track 02 or the time 05.30. Nothing is rounded away."""
    try:
        value = float(text)
    except ValueError:
        return UNREADABLE
    if not math.isfinite(value):
        return UNREADABLE
    if value.is_integer() and abs(value) < 1e15:
        plain = str(int(value))
    elif "e" in (plain := repr(value)):
        return Exact(plain)
    before, _, after = plain.lstrip("-").partition(".")
    after = after.ljust(min(decimals, 20), "0")
    return Exact("-" * (value < 0) + before.zfill(min(digits, 20)) + "." * bool(after) + after)


def time_cell(days: float, *, with_clock: bool = True, epoch: datetime = EPOCH) -> str:
    """A few days are a time such as 29:30, and more are a date."""
    if not 0 <= days < 2_000_000:
        return UNREADABLE
    seconds = round(days * DAY)
    if days <= MAX_DAYS and (with_clock or seconds % DAY):
        return f"{seconds // 3600:02}:{seconds // 60 % 60:02}" + f":{seconds % 60:02}" * bool(seconds % 60)
    moment = epoch + timedelta(seconds=seconds)
    return moment.isoformat(" ") if with_clock or seconds % DAY else moment.date().isoformat()
