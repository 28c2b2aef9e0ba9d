"""The crew list: a row for each person's shift."""

import re
from collections.abc import Hashable, Sequence
from functools import partial

from shuntbench.editing.crewing import with_crew
from shuntbench.formats.tables.sheets.row_times import DAYS, RowTimes, cell_time, clock_in, days_text
from shuntbench.formats.tables.sheets.rows import Cells, Reading
from shuntbench.formats.tables.sheets.sheet import RowChange, Sheet, SheetColumn, renamings
from shuntbench.formats.tables.table import joined, one_of, separated
from shuntbench.formats.tables.values import TIME_HELP
from shuntbench.model.clock import DAY, show_duration
from shuntbench.model.crew import Person, Role, Span
from shuntbench.model.errors import InputError
from shuntbench.model.memo import by_identity
from shuntbench.model.project import Project
from shuntbench.model.repeating import span_rows, spans_of
from shuntbench.model.rules import Rules
from shuntbench.model.typed_times import split_span
from shuntbench.model.validation import overlap_text, overlapping_shifts


def read_roles(text: str, services: Sequence[str]) -> tuple[str, ...]:
    """A cleaner has the role `clean`, if that is a service."""
    roles = (*Role, *services)
    options = {word: role for role in services for word in (f"{role}er", f"{role}ers", f"{role}ing")}
    items = separated("|")(text if text in services or "|" in text else re.sub("[,;/+]", "|", text))
    named = {options.get(item.lower()) or one_of({str(role): role for role in roles})(item) for item in items}
    return tuple(dict.fromkeys(role for role in roles if role in named))


def _read_breaks(text: str, times: RowTimes, shift: Span) -> tuple[Span, ...]:
    """A time before the start of the shift is on the day on which it lies within it."""
    start, end = map(times.clock, shift)

    def placed(text: str) -> int:
        if not (stamp := clock_in(text)):
            return times.dated(text)
        clock = stamp.seconds
        later = clock + DAY * -((clock - start) // DAY)
        outside = clock if stamp.marked else start // DAY * DAY + clock
        return times.time(later if clock < start and later <= end else outside)

    spans = []
    for item in separated("|")(text):
        if len(ends := split_span(item)) != 2:
            raise InputError(f"'{item}' is not a break; write 23:30-00:00+1, with a | between two breaks")
        spans.append((placed(ends[0].strip()), placed(ends[1].strip())))
    return tuple(sorted(spans))


def _dated_fault(project: Project, name: str, shift: Span, breaks: Sequence[Span]) -> tuple[str, str] | None:
    """The column and the cause. A `Person` refuses the same, but cannot name the days."""
    if shift[1] <= shift[0]:
        return "until", f"the shift of {name} must end after its start, {project.show_time(shift[0])}"
    for start, end in breaks:
        if not shift[0] <= start < end <= shift[1]:
            span = project.calendar.show_span((start, end))
            return "breaks", f"the break {span} does not lie within the shift of {name}"
    return None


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


@by_identity(2)
def shift_rows(project: Project) -> list[Person]:
    return span_rows(project.calendar, project.crew, project.repeating_shifts)


def _within_the_rules(project: Project, cells: Cells, _: str) -> None:
    for shift in (shift for shift in shift_rows(project) if shift.name == cells.get("name")):
        is_own = cells.get("from") == cell_time(project.calendar, shift.days, shift.start)
        if is_own and (remark := overwork(project.rules, shift)):
            raise InputError(remark)


class CrewSheet(Sheet[Person]):
    title, noun = "Crew", "person"
    invitation = (
        "Type a row for each shift of a driver, shunter or cleaner, or paste rows from a spreadsheet.\n"
        "Without any, the Crew step finds how many people the plan needs."
    )
    personal = ("name",)
    columns = (
        SheetColumn("name", "Name", "Someone may have several rows, and a row may stand for a team", "Night 1"),
        SheetColumn(
            "role",
            "Role",
            "driver, shunter, or a service such as clean, joined by |. Such a service then needs a person",
            "driver",
            lambda project: [*Role, *project.station.services],
            separator="|",
        ),
        SheetColumn("from", "From", TIME_HELP, "22:00"),
        SheetColumn("until", "Until", TIME_HELP, "06:00+1", check=_within_the_rules),
        SheetColumn("breaks", "Breaks", "From and until, with a | between two breaks", "02:00+1 - 02:30+1"),
        DAYS,
    )

    def parts(self, project: Project) -> Sequence[Hashable]:
        return shift_rows(project)

    def items(self, parts: Sequence[Hashable]) -> list[Person]:
        return [part for part in parts if isinstance(part, Person)]

    def cells(self, project: Project, item: Person) -> Cells:
        text = partial(cell_time, project.calendar, item.days)
        breaks = " | ".join(f"{text(start)} - {text(end)}" for start, end in item.breaks)
        shift = {"from": text(item.start), "until": text(item.end), "days": days_text(item.days)}
        return {"name": item.name, "role": joined("|", item.roles), **shift, "breaks": breaks}

    def read(self, project: Project, row: Reading, old: Person | None) -> Person | None:
        name = row.get("name", str, old.name if old else None)
        roles = row.get("role", lambda text: read_roles(text, project.station.services), old.roles if old else None)
        times = RowTimes(project.timetable, row, old.days if old else None)
        if not (shift := times.span((old.start, old.end) if old else None)):
            return None
        kept = old.breaks if old and bool(old.days) == bool(times.days) else None
        if kept is None and not row.changed("breaks") and old and old.breaks:
            # Its times now count from another day, and the breaks move along.
            kept = tuple((since + shift[0] - old.start, until + shift[0] - old.start) for since, until in old.breaks)
        breaks = row.optional("breaks", lambda text: _read_breaks(text, times, shift), kept) or ()
        if project.calendar and not times.days and (fault := _dated_fault(project, name or "", shift, breaks)):
            row.faults.setdefault(*fault)
        elif name and roles:
            with row.at("until" if shift[1] <= shift[0] else "breaks"):
                return Person(name, roles, *shift, breaks, times.days)
        return None

    def clash(self, project: Project, item: Person, others: Sequence[Person]) -> Cells:
        shifts = spans_of(project.calendar, [item, *(other for other in others if other.name == item.name)])
        return next(({"name": overlap_text(project.calendar, *pair)} for pair in overlapping_shifts(shifts)), {})

    def stored(self, project: Project, items: Sequence[Person], changes: Sequence[RowChange[Person]]) -> Project:
        pairs = [(old.name, new.name) for old, new, alike in changes if old and new and alike]
        names = renamings(pairs, (person.name for person in project.crew), (person.name for person in items))
        return with_crew(project, tuple(items), names)
