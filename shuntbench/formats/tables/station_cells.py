"""The cells and rows of the station table that only an export usually has: the drawing, facilities and guesses."""

import re

from shuntbench.formats.tables.reading.operating_days import read_days
from shuntbench.formats.tables.table import number
from shuntbench.formats.tables.values import exact_text, read_time, time_text
from shuntbench.model.clock import DAY
from shuntbench.model.days import DAILY, Days
from shuntbench.model.errors import InputError
from shuntbench.model.station import DayHours, Element, Facility, Point, Shape, Side

FACILITY, GUESS, ATTRIBUTION = "facility", "guess", "attribution"
"""Kinds of row that are no element."""

_TIME = r"[0-9][0-9:.,]*?[^-–\s]*?(?: ?(?:[ap]\.?m\.?|uhr|uur))?(?: ?\(?\+ ?[0-9]+d?\)?)?"
_HOURS = re.compile(rf"(?:(.+?):? +)??({_TIME}) *(?:\.\.|[-–]) *({_TIME})", re.I)


def hours_text(facility: Facility) -> str:
    spans = [" - ".join(map(time_text, facility.hours))] if facility.hours else []
    return "; ".join(spans + [f"{h.days} {time_text(h.start)} - {time_text(h.end)}" for h in facility.hours_by_day])


def read_hours(text: str, days: Days | None = None) -> tuple[tuple[int, int] | None, tuple[DayHours, ...]]:
    """`22:00-06:00`, or `Mon-Fri 22:00-06:00; Sat 10:00-18:00`. Hours that name no days hold on `days`."""
    spans: list[tuple[Days | None, int, int]] = [(days, 0, DAY)] if days and not text.strip() else []
    for item in filter(None, map(str.strip, text.split(";"))):
        if not (match := _HOURS.fullmatch(item)):
            raise InputError(
                f"'{item}' is not a span of time; write 22:00-06:00, or Mon-Fri 22:00-06:00; Sat 10:00-18:00"
            )
        start, end = read_time(match[2]), read_time(match[3])
        spans.append((read_days(match[1]) if match[1] else days, start, end + DAY * (end < start and end < DAY)))
    if len(spans) == 1 and not spans[0][0]:
        return spans[0][1:], ()
    return None, tuple(DayHours(own or DAILY, start, end) for own, start, end in spans)


def shape_text(shape: Shape) -> str:
    """The side that faces left, the line, and each leg, as in `A / 0 1 4 1 / / 5 2`."""
    lines = (" ".join(exact_text(n) for point in points for n in point) for points in (shape.line, *shape.legs))
    return " / ".join((shape.left, *lines)).strip()


def read_shape(element: Element, text: str) -> Shape | None:
    """None if the element has been changed so that it no longer fits."""
    left, *lines = (part.strip() for part in text.split("/"))
    if left not in ("A", "B") or not lines or any(len(line.split()) % 2 for line in lines):
        raise InputError("this is not a drawing as an export writes it; empty the cell")
    shape = Shape(element.name, _points(lines[0]), Side(left), tuple(map(_points, lines[1:])))
    return None if shape.problem(element) else shape


def _points(text: str) -> tuple[Point, ...]:
    numbers = list(map(number, text.split()))
    return tuple(zip(numbers[::2], numbers[1::2], strict=True))
