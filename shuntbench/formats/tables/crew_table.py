"""The crew table: a row for each person's shift."""

import re
from pathlib import Path

from shuntbench.formats.tables.reading.days import roll_spans
from shuntbench.formats.tables.reading.finding import read_rows
from shuntbench.formats.tables.reading.layouts import CREW
from shuntbench.formats.tables.reading.rows import require_sound, until_too_many_problems
from shuntbench.formats.tables.reading.source import Source, as_source
from shuntbench.formats.tables.reading.times import Calendar
from shuntbench.formats.tables.table import Row, one_of, separated
from shuntbench.formats.tables.values import read_time
from shuntbench.model.clock import DAY, show_duration
from shuntbench.model.crew import Person, Role, Span
from shuntbench.model.errors import InputError
from shuntbench.model.rules import Rules
from shuntbench.model.timetable import Timetable


def read_roles(text: str) -> tuple[Role, ...]:
    named = set(map(one_of({role.value: role for role in Role}), separated("|")(re.sub("[,;/+]", "|", text))))
    return tuple(role for role in Role if role in named)


def read_breaks(text: str) -> tuple[Span, ...]:
    spans = []
    for item in separated("|")(text):
        if len(times := re.split(r"\.\.|[-–]", item)) != 2:
            raise InputError(f"'{item}' is not a break; write 23:30-00:00+1, with a | between two breaks")
        spans.append((read_time(times[0]), read_time(times[1])))
    return tuple(sorted(spans))


def overwork(rules: Rules, person: Person) -> str | None:
    """How a shift goes beyond the rules. It counts as typed all the same."""
    if person.end - person.start > rules.longest_shift:
        return f"the shift of {person.name} is longer than {show_duration(rules.longest_shift)}"
    times = [person.start, *(t for span in person.breaks if span[1] - span[0] >= rules.break_time for t in span)]
    if any(
        end - start > rules.longest_stretch for start, end in zip(times[::2], [*times[1::2], person.end], strict=True)
    ):
        rest, most = show_duration(rules.break_time), show_duration(rules.longest_stretch)
        return f"{person.name} has no break of {rest} for more than {most}"
    return None


def read_crew(
    path: Path | Source,
    rules: Rules,
    notes: list[str],
    timetable: Timetable | None = None,
    calendar: Calendar | None = None,
) -> tuple[Person, ...]:
    rows = read_rows(as_source(path), CREW, notes, calendar)
    roll_spans(rows, timetable or Timetable(), notes)
    crew, first = [], dict[str, Row]()
    for row in until_too_many_problems(rows):
        name, roles = row.attempt("name", str), row.attempt("role", read_roles)
        start, end = row.attempt("from", read_time), row.attempt("until", read_time)
        breaks = row.attempt("breaks", read_breaks, needed=False) or ()
        if name and (other := first.setdefault(name, row)) is not row:
            row.faults.setdefault("", f"person '{name}' is listed twice, first in row {other.line}")
        if name and roles and start is not None and end is not None:
            with row.at("until" if end <= start else "breaks"):
                crew.append(Person(name, roles, start, end, _within(breaks, start, end)))
                notes += [f"{row}: {remark}" for remark in [overwork(rules, crew[-1])] if remark]
    require_sound(rows)
    return tuple(crew)


def _within(breaks: tuple[Span, ...], start: int, end: int) -> tuple[Span, ...]:
    """A time before the start of a shift that passes midnight is on the next day."""

    def placed(time: int) -> int:
        later = time + DAY * -((time - start) // DAY)
        return later if time < start and later <= end else time

    return tuple(sorted((placed(one), placed(other)) for one, other in breaks))
