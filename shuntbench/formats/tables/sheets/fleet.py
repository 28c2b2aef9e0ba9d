"""The fleet: a row for each subtype."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import astuple, replace
from typing import Any

from shuntbench.editing.renaming_trains import with_subtypes_renamed
from shuntbench.formats.tables.sheets.rows import Cells, Reading
from shuntbench.formats.tables.sheets.sheet import Claim, RowChange, Sheet, SheetColumn, renamings
from shuntbench.formats.tables.station_tables import FLEET_CELLS
from shuntbench.formats.tables.table import YES_NO
from shuntbench.formats.tables.values import number_text, read_seconds, read_speed
from shuntbench.model.fleet import Subtype
from shuntbench.model.project import Project
from shuntbench.model.refitting import refitted

_TIMES = {
    "split_s": ("Split (s)", "The time to split"),
    "couple_s": ("Coupling (s)", "The time to couple"),
    "reversal_s": ("Reversal (s)", "The time to reverse, without the walk"),
    "walk_s": ("Walk (s)", "The time to walk along one unit"),
}


class FleetSheet(Sheet[Subtype]):
    title, noun = "Fleet", "subtype"
    invitation = (
        "Type a row for each kind of unit, or paste rows from a spreadsheet.\n"
        "Units of one type couple, and units of one subtype can stand in for each other."
    )
    personal = ("subtype",)
    columns = (
        SheetColumn("subtype", "Subtype", "Units of one subtype can stand in for each other", "Local4"),
        SheetColumn(
            "type", "Type", "Units of one type couple", "Local", lambda p: dict.fromkeys(s.type for s in p.fleet)
        ),
        SheetColumn("carriages", "Carriages", "The number in one unit", "4", numeric=True),
        SheetColumn("length_m", "Length (m)", "Of one unit", "76.5", numeric=True),
        SheetColumn("electric", "Electric", "yes if it needs catenary, or no", "yes", lambda _: YES_NO),
        *(
            SheetColumn(key, heading, f"{what}. If empty, the rules say", numeric=True, extra=True)
            for key, (heading, what) in _TIMES.items()
        ),
        SheetColumn(
            "speed_kmh", "Speed (km/h)", "When it is shunted. If empty, the rules say", numeric=True, extra=True
        ),
    )

    def parts(self, project: Project) -> Sequence[Hashable]:
        return project.fleet

    def items(self, parts: Sequence[Hashable]) -> list[Subtype]:
        return [part for part in parts if isinstance(part, Subtype)]

    def cells(self, project: Project, item: Subtype) -> Cells:
        return {column.key: _text(value) for column, value in zip(self.columns, astuple(item), strict=True)}

    def read(self, project: Project, row: Reading, old: Subtype | None) -> Subtype | None:
        before = dict(zip((column.key for column in self.columns), astuple(old) if old else (), strict=False))
        values: dict[str, Any] = {key: row.get(key, read, before.get(key)) for key, read in FLEET_CELLS.items()}
        values |= {key: row.optional(key, read_seconds, before.get(key)) for key in _TIMES}
        values["speed_kmh"] = row.optional("speed_kmh", read_speed, before.get("speed_kmh"))
        if row.changed("subtype") and "+" in (values["subtype"] or ""):
            row.faults["subtype"] = "a subtype cannot have a + in its name, since that joins units"
        # Each value is tried alone, so that the model's objection lands on its cell.
        sound = Subtype(values["subtype"] or "", "", 1, 1)
        for key, field in (("carriages", "carriages"), ("length_m", "length")):
            if values[key] is not None:
                with row.at(key):
                    replace(sound, **{field: values[key]})
        return None if row.faults else Subtype(*values.values())

    def claims(self, project: Project, item: Subtype) -> Mapping[Claim, str]:
        return {("subtype", item.name): "subtype"}

    def stored(self, project: Project, items: Sequence[Subtype], changes: Sequence[RowChange[Subtype]]) -> Project:
        pairs = [(old.name, new.name) for old, new, alike in changes if old and new and alike]
        names = renamings(pairs, project.subtypes, (subtype.name for subtype in items))
        timetable = with_subtypes_renamed(project.whole_timetable, names) if names else None
        return refitted(project, fleet=tuple(items), timetable=timetable)


def _text(value: str | bool | float | None) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value if isinstance(value, str) else number_text(value)
