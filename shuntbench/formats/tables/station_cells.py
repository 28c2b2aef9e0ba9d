"""The cells and rows of the station table that only an export usually has: the drawing, facilities and guesses."""

import re

from shuntbench.formats.tables.table import number
from shuntbench.formats.tables.values import exact_text, read_time, time_text
from shuntbench.model.clock import DAY
from shuntbench.model.errors import InputError
from shuntbench.model.station import Element, Point, Shape, Side

FACILITY, GUESS, ATTRIBUTION = "facility", "guess", "attribution"
"""Kinds of row that are no element."""


def hours_text(hours: tuple[int, int] | None) -> str:
    return " - ".join(map(time_text, hours or ()))


def read_hours(text: str) -> tuple[int, int]:
    if len(times := re.split(r"\.\.|[-–]", text)) != 2:
        raise InputError(f"'{text}' is not a span of time; write 22:00 - 06:00+1")
    start, end = map(read_time, times)
    return start, end + DAY * (end < start and end < DAY)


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
