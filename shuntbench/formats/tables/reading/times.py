"""Times as people write them: 5:30, 05.30, 0530, 29:30, 05:30+1, 5:30 PM, or with a date."""

import re
import unicodedata
from datetime import date
from typing import NamedTuple

from shuntbench.formats.limits import HORIZON
from shuntbench.formats.tables.reading.cell_values import EPOCH, time_cell
from shuntbench.model.calendar import existing_date
from shuntbench.model.clock import DAY, show_time
from shuntbench.model.day_names import WEEKDAYS, month_named, weekday_named
from shuntbench.model.errors import InputError

_CLOCK = re.compile(
    r"(?:([0-9]{1,5}) ?: ?|([0-9]{1,2})[.,uh]?)([0-5][0-9])(?:(?<=[:. ]..)[:.]([0-5][0-9])(?:[.,]0+)?)?"
    r" ?(?:([ap])\.?m\.?|uhr|uur|u|h)? ?(?:\(?\+ ?([0-9]{1,4})d?\)?)?"
)
_DATE = re.compile(
    r"(?:[^\W\d]{2,10}[.,]? )?(?:([0-9]{4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})"
    r"|([0-9]{1,2})([-/.])([0-9]{1,2})\5([0-9]{4}|[0-9]{2})"
    r"|([0-9]{1,2})\.?[- ]([^\W\d]{3,9})\.?[- ]([0-9]{4}|[0-9]{2}))"
    r"(?:$|t|,? +)"
)
DATE = (
    r"(?:[0-9]{4}[-/][0-9]{1,2}[-/][0-9]{1,2}|[0-9]{1,2}(?P<mark>[-/.])[0-9]{1,2}(?P=mark)[0-9]{4}"
    r"|[0-9]{1,2}\.?[- ][^\W\d]{3,9}\.?[- ][0-9]{4})(?: 00:00(?::00)?)?"
)
"""A date with its year, within other text."""
_ZONE = re.compile(r"(?<=[0-9]) ?(?:z|([-+])([01][0-9]):?([0-5][0-9]))$")
_FRACTION = re.compile(r"[0-9]{1,5}([.,][0-9]+)?")
_LONG_FRACTION = re.compile(r"[0-9]{1,5}[.,][0-9]{5,}")

Dates = tuple[date | None, date | None]
"""A date if the day comes first, and if the month does. Where that is beyond doubt, both are the same."""


class Stamp(NamedTuple):
    """A time as it was written. It is `marked` if it tells its day, as 05:30+1, 05:30+0 and 29:30 do.

    `offset` is the seconds by which it says that it is ahead of UTC.
    """

    seconds: int
    marked: bool
    dates: Dates | None = None
    offset: int | None = None

    def __str__(self) -> str:
        return show_time(self.seconds, seconds=True).replace(" ", "") + "+0" * (self.marked and self.seconds < DAY)


def _normal(text: str) -> str:
    return (text if text.isascii() else unicodedata.normalize("NFKC", text)).strip().lower()


def clock_time(text: str) -> Stamp:
    """A time without a date."""
    if not (match := _CLOCK.fullmatch(_normal(text))):
        if re.fullmatch(r"[0-9]{1,2}([.,][0-9])?", text):
            cause = "can be hours or minutes, or a time that has lost a zero"
            raise InputError(f"'{text}' is not a time: it {cause}; write it as 05:30")
        raise InputError(f"'{text}' is not a time; write 22:10, or 05:30+1 for the next day")
    hours = int(match[1] or match[2])
    if match[5]:
        if hours > 12:
            raise InputError(f"'{text}' is not a time: with AM or PM the hours end at 12")
        hours = hours % 12 + 12 * (match[5] == "p")
    seconds = int(match[6] or 0) * DAY + hours * 3600 + int(match[3]) * 60 + int(match[4] or 0)
    if seconds > HORIZON.most * DAY:
        raise InputError(f"'{text}' is more than {HORIZON.most} days away, which is the limit")
    return Stamp(seconds, bool(match[6]) or hours >= 24)


def is_day_fraction(text: str) -> bool:
    """Whether it is a time cell that has lost its format, such as 0.229166667 for 05:30."""
    if not _LONG_FRACTION.fullmatch(text):
        return False
    minutes = float(text.replace(",", ".")) * DAY / 60
    return abs(minutes - round(minutes)) < 0.01


def read_stamp(text: str, *, day_fractions: bool = False) -> Stamp:
    if day_fractions and _FRACTION.fullmatch(text):
        if not re.search("[.,]", text) and 1 < int(text) <= 2 * 2400:
            raise InputError(f"'{text}' can be a time or a number of days, as other times here are; write it as 05:30")
        text = time_cell(float(text.replace(",", ".")))
    if len(text) < 8 or not (match := _DATE.match(normal := _normal(text))):
        return clock_time(text)
    if not (clock := _ZONE.sub("", normal[match.end() :])):
        raise InputError(f"'{text}' is a date without a time")
    try:
        stamp = clock_time(clock)
    except InputError:
        raise InputError(f"'{text}' is not a time; write 22:10, 05:30+1 or 2025-03-01 22:10") from None
    offset = None
    if zone := _ZONE.search(normal[match.end() :]):
        offset = int(f"{zone[1]}1") * (int(zone[2]) * 3600 + int(zone[3]) * 60) if zone[1] else 0
    return stamp._replace(dates=_dates(text, match), offset=offset)


def read_clear_date(text: str) -> date:
    """A date on its own. With hyphens the day comes first, as in Dutch."""
    day_first, month_first = read_date(text)
    if day_first and month_first and day_first != month_first and "/" in text:
        raise InputError(f"'{text}' does not tell whether the day or the month comes first; write {day_first}")
    clear = day_first or month_first
    assert clear
    return clear


def read_date(text: str) -> Dates:
    normal = _normal(text)
    if re.fullmatch("[3-7][0-9]{4}", normal):
        return (date.fromordinal(EPOCH.toordinal() + int(normal)),) * 2
    match = _DATE.match(re.sub(r"^(20..)(..)(..)$", r"\1-\2-\3", normal) if normal.isdecimal() else normal)
    if not match or normal[match.end() :].strip("0:."):
        raise InputError(f"'{text}' is not a date; write 2025-03-01")
    return _dates(text, match)


def _dates(text: str, match: re.Match[str]) -> Dates:
    if match[1]:
        dates: Dates = (_date(match[1], int(match[2]), int(match[3])),) * 2
    elif match[8]:
        dates = (_date(match[10], month_named(match[9]) or 0, int(match[8])),) * 2
    else:
        one, two = int(match[4]), int(match[6])
        dates = _date(match[7], two, one), _date(match[7], *((two, one) if match[5] == "." else (one, two)))
    if not any(dates):
        raise InputError(f"'{text}' has a date that does not exist")
    if (weekday := weekday_named(match[0].split()[0])) is None:
        return dates
    day_first, month_first = (when if when and when.weekday() == weekday else None for when in dates)
    if not (day_first or month_first):
        when = next(filter(None, dates))
        raise InputError(f"'{text}' has the wrong weekday or the wrong date: {when} is a {WEEKDAYS[when.weekday()]}")
    return day_first, month_first


def _date(year: str, month: int, day: int) -> date | None:
    return existing_date(int(year) + 2000 * (len(year) == 2), month, day)
