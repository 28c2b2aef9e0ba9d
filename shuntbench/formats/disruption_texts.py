"""Disruptions as a planner types them, on the command line and in the window."""

from shuntbench.formats.table import number
from shuntbench.formats.train_cells import composition
from shuntbench.model.clock import DAY, parse_time
from shuntbench.model.errors import InputError
from shuntbench.model.timetable import Closure
from shuntbench.planning.repair.disruptions import Delay, Recomposition


def delay(train: str, minutes: str) -> Delay:
    seconds = 60 * number(minutes.strip())
    if abs(seconds) > 7 * DAY:
        raise InputError(f"{minutes} minutes is more than a week; cancel the train instead")
    return Delay(train, round(seconds))


def recomposition(train: str, subtypes: str, *, departing: bool = False) -> Recomposition:
    if not subtypes.strip():
        raise InputError("name the subtypes, as in SLT4+SLT6")
    return Recomposition(train, composition(subtypes), departing)


def closure(element: str, span: str) -> Closure:
    start, dots, end = span.partition("..")
    if not dots:
        raise InputError(f"'{span}' is not a time span; write 22:00..05:30+1")
    return Closure(element, parse_time(start), parse_time(end))
