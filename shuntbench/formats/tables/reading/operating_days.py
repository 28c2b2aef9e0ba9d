"""Operating days as people write them: Mon-Fri, ma t/m vr, täglich außer So, 12345, or dates."""

import re
from collections.abc import Iterable, Iterator
from datetime import date, timedelta

from shuntbench.formats.tables.reading.times import DATE, read_clear_date
from shuntbench.model.calendar import WEEK, Calendar, Holiday
from shuntbench.model.clock import MAX_DAYS
from shuntbench.model.day_names import WEEKDAYS, weekday_named
from shuntbench.model.days import Days
from shuntbench.model.errors import InputError

DAYS_HELP = "daily, Mon-Thu, Fri|Sun, 12345 or a date, and exceptions as in Mon-Fri except 2027-03-03"

_GROUPS = {
    range(7): "daily everyday dagelijks täglich taeglich taglich tgl tägl all alle",
    range(5): "weekdays weekday workdays werkdagen werkdag weekdagen doordeweeks wochentags arbeitstage",
    # In German timetables Saturday is a working day.
    range(6): "werktags werktage",
    range(5, 7): "weekend weekends weekeinde wochenende",
}
_GROUP = {word: weekdays for weekdays, words in _GROUPS.items() for word in words.split()}
_FILLERS = frozenset(
    "and en und on op am an only alleen nur every each elke iedere jeden from van von day days dagen tag tage".split()  # noqa: SIM905
)
_EVERY_DAY = re.compile(r"\b(?:(?:every|each) day|(?:elke|iedere) dag|jeden tag)\b")
_SINCE = re.compile(r"\b(?:from|van|von)\b")
_HOLIDAYS = re.compile(r"\b(?:(?:public |bank )?holidays?|feestdag(?:en)?|feiertag(?:en?|s)?)\b")
_SUNDAYS_AND = re.compile(r"\b(?:zon|sonn)- (?=en |und )")
_SUNDAY = WEEK - 1
_EXCEPT = re.compile(r"\b(?:except|but not|not|behalve|niet|uitgezonderd|außer|ausser|nicht|ohne)\b")
_THROUGH = r"\.\.|[-–—]|t/m\b|tot en met\b|(?:to|through|thru|until|tot|tm|bis)\b"
_TOKEN = re.compile(rf"(?P<date>{DATE})|(?P<through>{_THROUGH})|(?P<word>[^\W\d_]+|[0-9]+)|[\s,;|/&+.()]+|(?P<odd>.)")
_WEEKDAY_AND_DATE = re.compile(rf"([^\W\d_]+ ?[-–] ?)?\b([^\W\d_]+)\.?(,?) (?={DATE})")
_HOLIDAY = re.compile(r"(.*?)\s*(?:\bas an?\b|\bas\b|\bals\b|\bwie\b|=)\s*(\S+)", re.I)


def read_days(text: str) -> Days:
    words = _SUNDAYS_AND.sub("sun ", _EVERY_DAY.sub("daily", text.lower()))
    wanted, *unwanted = _EXCEPT.split(words, maxsplit=1)
    try:
        weekdays, dates = _listed(wanted)
        not_weekdays, exceptions = _listed("".join(unwanted))
        if unwanted and not (not_weekdays or exceptions or _HOLIDAYS.search(unwanted[0])):
            raise InputError("no exception follows")
        weekdays = weekdays if weekdays or dates or not unwanted else set(range(WEEK))
        # In `Mon-Fri 2027-03-01..2027-03-31` the dates could add to the weekdays or limit them.
        if "|" not in wanted and any(when.weekday() in weekdays for when in dates):
            raise InputError("put a | between weekdays and further dates, or write FIRST..LAST except Sat-Sun")
        weekdays, dates = weekdays - not_weekdays, {when for when in dates if when.weekday() not in not_weekdays}
        # A holiday runs as a Sunday, so naming holidays beside Sundays adds nothing. Anything else cannot be held.
        if _HOLIDAYS.search(words) and (_SUNDAY in weekdays) != bool(_HOLIDAYS.search(wanted)):
            raise InputError("holidays run as Sundays, so give their dates here")
        return Days(tuple(sorted(weekdays)), tuple(sorted(dates)), tuple(sorted(exceptions)))
    except InputError as error:
        cause = "" if str(error).startswith("the days must") else f": {error}"
        raise InputError(f"'{text}' are not days{cause}; write {DAYS_HELP}") from None


def _listed(text: str) -> tuple[set[int], set[date]]:
    if (weekdays := _seven_places(text.strip())) is not None:
        return weekdays, set()
    weekdays, dates = set(), set[date]()
    items = list(_items(_WEEKDAY_AND_DATE.sub(_without_weekday, _HOLIDAYS.sub("", text))))
    if _SINCE.search(text) and (None not in items or (isinstance(items[-1], date) and items[-2] is not None)):
        raise InputError("a span needs a first and a last day, in that order")
    for i, item in enumerate(items):
        if isinstance(item, date):
            dates.add(item)
        elif item is not None:
            weekdays.update(item)
        else:
            match items[max(i - 1, 0)], items[min(i + 1, len(items) - 1)]:
                case date() as first, date() as last if 0 <= (last - first).days <= MAX_DAYS:
                    dates.update(first + timedelta(n) for n in range((last - first).days))
                case [int() as first], [int() as last]:
                    weekdays.update((first + n) % WEEK for n in range((last - first) % WEEK))
                case _:
                    raise InputError("a span needs a first and a last day, in that order")
    return weekdays, dates


def _without_weekday(match: re.Match[str]) -> str:
    """In `Mon 1 March 2027` the weekday belongs to the date. In `Mon-Fri 2027-03-06` it does not."""
    ends_a_span = match[1] and weekday_named(match[1].rstrip(" -–")) is not None
    if ends_a_span or weekday_named(match[2]) is None or not (dated := _TOKEN.match(match.string, match.end())):
        return match[0]
    try:
        read_clear_date(f"{match[2]} {dated[0]}")
    except InputError:
        # After a comma it can be the next item of a list.
        if match[3]:
            return match[0]
        raise
    return match[1] or ""


def _seven_places(text: str) -> set[int] | None:
    """`1111100`, `12345--` or `MTWTF..`."""
    blanks = "0.-_"
    if len(text) != WEEK:
        return None
    for marks in ("1111111", "xxxxxxx", "1234567", "mtwtfss", "mdwdvzz", "mdmdfss"):
        if all(sign in (mark, *blanks) for sign, mark in zip(text, marks, strict=True)):
            return {weekday for weekday, sign in enumerate(text) if sign not in blanks}
    return None


def _items(text: str) -> Iterator[list[int] | date | None]:
    """None joins the two ends of a span."""
    for match in _TOKEN.finditer(text):
        if word := match["word"]:
            if (weekday := weekday_named(word)) is not None:
                yield [weekday]
            elif word in _GROUP:
                yield list(_GROUP[word])
            elif set(word) <= set("1234567") and list(word) == sorted(set(word)):
                yield [int(digit) - 1 for digit in word]
            elif weekdays := _run_together(word):
                yield weekdays
            elif word not in _FILLERS:
                raise InputError(f"'{word}' is no day")
        elif match["date"]:
            yield read_clear_date(match["date"])
        elif match["through"]:
            yield None
        elif match["odd"]:
            raise InputError(f"'{match['odd']}' has no meaning here")


def _run_together(word: str) -> list[int]:
    """`MoTuWe`."""
    named = [weekday_named(word[start : start + 2]) for start in range(0, len(word), 2)]
    weekdays = [weekday for weekday in named if weekday is not None]
    return weekdays if weekdays == named == sorted(set(weekdays)) else []


def week_for(rows: Iterable[Days], within: date) -> Calendar:
    """The days that rows are most likely for: their dates, or else their weekdays in the week of `within`."""
    listed = list(rows)
    weekdays = {weekday for days in listed for weekday in days.weekdays}
    dates = [when for days in listed for when in (*days.dates, *days.exceptions)]
    if not weekdays:
        return Calendar(min(dates), max(dates))
    # A night from Sunday to Monday starts on the Sunday.
    length, first = min((max((other - weekday) % WEEK for other in weekdays), weekday) for weekday in weekdays)
    within = min(dates, default=within)
    first_day = within - timedelta((within.weekday() - first) % WEEK)
    return Calendar(first_day, first_day + timedelta(length))


def read_holidays(text: str) -> tuple[Holiday, ...]:
    """`2027-03-29 as Sun|2027-05-06`. A holiday runs as a Sunday unless it says otherwise."""
    holidays = []
    for item in filter(None, map(str.strip, re.split(r"[|;,]", text))):
        match = _HOLIDAY.fullmatch(item)
        if (runs_as := weekday_named(match[2]) if match else _SUNDAY) is None:
            raise InputError(f"'{item}' is not a holiday; write 2027-03-29 as Sun")
        holidays.append(Holiday(read_clear_date(match[1] if match else item), runs_as))
    return tuple(sorted(holidays, key=lambda holiday: holiday.day))


def holidays_text(holidays: Iterable[Holiday]) -> str:
    return " | ".join(f"{holiday.day} as {WEEKDAYS[holiday.runs_as]}" for holiday in holidays)
