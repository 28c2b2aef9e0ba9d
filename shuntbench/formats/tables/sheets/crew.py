"""The crew list: a row for each person's shift."""

from collections.abc import Hashable, Mapping, Sequence

from shuntbench.editing.crewing import with_crew
from shuntbench.formats.tables.crew_table import overwork, read_breaks, read_roles
from shuntbench.formats.tables.sheets.rows import Cells, Reading
from shuntbench.formats.tables.sheets.sheet import Claim, RowChange, Sheet, SheetColumn, renamings
from shuntbench.formats.tables.values import TIME_HELP, read_time, time_text
from shuntbench.model.crew import Person, Role
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project
from shuntbench.model.station import Station


def _within_the_rules(project: Project, cells: Cells, _: str) -> None:
    for person in project.crew:
        if person.name == cells.get("name") and (remark := overwork(project.rules, person)):
            raise InputError(remark)


class CrewSheet(Sheet[Person]):
    title, noun = "Crew", "person"
    invitation = (
        "Type a row for each driver and shunter, or paste rows from a spreadsheet.\n"
        "Without any, the Crew step finds how many people the plan needs."
    )
    personal = ("name",)
    columns = (
        SheetColumn("name", "Name", "Someone with two shifts has two rows, with different names", "Night 1"),
        SheetColumn("role", "Role", "driver, shunter or driver|shunter", "driver", lambda _: list(Role), separator="|"),
        SheetColumn("from", "From", TIME_HELP, "22:00"),
        SheetColumn("until", "Until", TIME_HELP, "06:00+1", check=_within_the_rules),
        SheetColumn("breaks", "Breaks", "From and until, with a | between two breaks", "02:00+1 - 02:30+1"),
    )

    def parts(self, project: Project) -> Sequence[Hashable]:
        return project.crew

    def items(self, parts: Sequence[Hashable]) -> list[Person]:
        return [part for part in parts if isinstance(part, Person)]

    def cells(self, station: Station, item: Person) -> Cells:
        breaks = " | ".join(f"{time_text(start)} - {time_text(end)}" for start, end in item.breaks)
        shift = {"from": time_text(item.start), "until": time_text(item.end)}
        return {"name": item.name, "role": "|".join(item.roles), **shift, "breaks": breaks}

    def read(self, project: Project, row: Reading, old: Person | None) -> Person | None:
        name, roles = row.get("name", str, old.name if old else None), row.get("role", read_roles)
        start = row.get("from", read_time, old.start if old else None)
        end = row.get("until", read_time, old.end if old else None)
        breaks = row.optional("breaks", read_breaks, old.breaks if old else None) or ()
        if name and roles and start is not None and end is not None:
            with row.at("until" if end <= start else "breaks"):
                return Person(name, roles, start, end, breaks)
        return None

    def claims(self, item: Person) -> Mapping[Claim, str]:
        return {("person", item.name): "name"}

    def stored(self, project: Project, items: Sequence[Person], changes: Sequence[RowChange[Person]]) -> Project:
        pairs = [(old.name, new.name) for old, new, alike in changes if old and new and alike]
        names = renamings(pairs, (person.name for person in project.crew), (person.name for person in items))
        return with_crew(project, tuple(items), names)
