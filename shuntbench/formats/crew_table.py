"""The crew table: a row for each person's shift."""

import re
from pathlib import Path

from shuntbench.formats.files import at
from shuntbench.formats.sheets.values import read_time
from shuntbench.formats.table import at_rows, one_of, read_table, separated
from shuntbench.model.clock import show_duration
from shuntbench.model.crew import Person, Role, Span
from shuntbench.model.errors import InputError, refuse_repeats
from shuntbench.model.rules import Rules


def read_roles(text: str) -> tuple[Role, ...]:
    named = set(map(one_of({role.value: role for role in Role}), separated("|")(text)))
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


def read_crew(path: Path, rules: Rules, notes: list[str]) -> tuple[Person, ...]:
    crew, places = [], {}
    for row in read_table(path, "crew", ("name", "role", "from", "until"), ("breaks",), notes):
        name, roles = row.get("name", str), row.get("role", read_roles)
        shift = row.get("from", read_time), row.get("until", read_time)
        breaks = row.optional("breaks", read_breaks) or ()
        with at(f"{row}, column 'until'"):
            Person(name, roles, *shift)
        with at(f"{row}, column 'breaks'"):
            crew.append(Person(name, roles, *shift, breaks))
        places["person", name] = row
        if remark := overwork(rules, crew[-1]):
            notes.append(f"{row}: {remark}")
    with at_rows(path, places):
        refuse_repeats("person", (person.name for person in crew))
    return tuple(crew)
