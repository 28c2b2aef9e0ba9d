"""The numbers and times of a spreadsheet's cells, as text."""

import math
import re
from datetime import datetime, timedelta

from shuntbench.formats.tables.reading.grid import ExactNumber, Shown, tidy
from shuntbench.model.clock import DAY, MAX_DAYS

UNREADABLE = "#VALUE!"
NOT_CALCULATED = "#FORMULA!"
EPOCH = datetime(1899, 12, 30)
"""Day 0 of a spreadsheet."""
_DURATION = re.compile(r"P(?:(\d{1,6})D)?T?(?:(\d{1,9})H)?(?:(\d{1,9})M)?(?:(\d{1,9}(?:\.\d+)?)S)?")
_CLOCK = re.compile(r"()T?(\d{1,5}):(\d\d)(?::(\d\d(?:\.\d+)?))?(?:Z|[-+]\d\d:?\d\d)?")


def shown_as(text: str, value: str) -> str:
    """A cell that shows `text` for its `value`. One that shows nothing still has its value."""
    if text == value or (text := tidy(text)) in ("", value):
        return value
    shown = Shown(text)
    shown.value = value
    return shown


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
        return ExactNumber(plain)
    before, _, after = plain.lstrip("-").partition(".")
    after = after.ljust(min(decimals, 20), "0")
    return ExactNumber("-" * (value < 0) + before.zfill(min(digits, 20)) + "." * bool(after) + after)


def time_cell(days: float, *, with_clock: bool = True, epoch: datetime = EPOCH) -> str:
    """A few days are a time such as 29:30, and more are a date."""
    if not 0 <= days < 2_000_000:
        return UNREADABLE
    seconds = round(days * DAY)
    if days <= MAX_DAYS and (with_clock or seconds % DAY):
        return f"{seconds // 3600:02}:{seconds // 60 % 60:02}" + f":{seconds % 60:02}" * bool(seconds % 60)
    moment = epoch + timedelta(seconds=seconds)
    return moment.isoformat(" ") if with_clock or seconds % DAY else moment.date().isoformat()


def with_day_mark(time: str, shown: str) -> str:
    """A format such as `hh:mm"+1"` puts a time on the next day, unless its value already does."""
    mark = re.search(r"(\+ ?[0-9])\)? *$", shown)
    return time + mark[1] if mark and re.fullmatch(r"([01][0-9]|2[0-3]):[0-9:]+", time) else time


def iso_days(text: str, epoch: datetime = EPOCH) -> float | None:
    """A duration or a time in ISO 8601 as days, and a date as days since `epoch`. A time zone is ignored."""
    if match := _DURATION.fullmatch(text) or _CLOCK.fullmatch(text):
        return sum(float(n or 0) * s for n, s in zip(match.groups(), (DAY, 3600, 60, 1), strict=True)) / DAY
    try:
        moment = datetime.fromisoformat(text).replace(tzinfo=None)
    except ValueError:
        return None
    return (moment - (epoch if moment >= epoch else EPOCH)) / timedelta(days=1)
