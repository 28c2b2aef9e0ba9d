"""The times at which tracks and switches cannot be used."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

from shuntbench.formats.tables.sheets.rows import Cells, Reading
from shuntbench.formats.tables.sheets.sheet import RowChange, Sheet, SheetColumn
from shuntbench.formats.tables.sheets.units import tracks
from shuntbench.formats.tables.values import TIME_HELP, read_time, time_text
from shuntbench.model.project import Project
from shuntbench.model.refitting import refitted
from shuntbench.model.station import Station
from shuntbench.model.timetable import Closure


class ClosureSheet(Sheet[Closure]):
    title, noun = "Closures", "closure"
    invitation = "Type the tracks and switches that are closed for a time, if there are any."
    columns = (
        SheetColumn(
            "track",
            "Track",
            "A track, switch or any other element",
            choices=lambda project: dict.fromkeys([*tracks(project), *project.station.by_name]),
            check=lambda project, _, text: project.station.element(text),
        ),
        SheetColumn("from", "From", TIME_HELP, "23:00"),
        SheetColumn("until", "Until", TIME_HELP, "04:30+1"),
    )

    def parts(self, project: Project) -> Sequence[Hashable]:
        return project.whole_timetable.closures

    def items(self, parts: Sequence[Hashable]) -> list[Closure]:
        return [part for part in parts if isinstance(part, Closure)]

    def cells(self, station: Station, item: Closure) -> Cells:
        return {"track": item.element, "from": time_text(item.start), "until": time_text(item.end)}

    def read(self, project: Project, row: Reading, old: Closure | None) -> Closure | None:
        element = row.get("track", str, old.element if old else None) or ""
        start = row.get("from", read_time, old.start if old else None)
        end = row.get("until", read_time, old.end if old else None)
        if start is not None and end is not None:
            with row.at("until"):
                return Closure(element, start, end)
        return None

    def stored(self, project: Project, items: Sequence[Closure], changes: Sequence[RowChange[Closure]]) -> Project:
        return refitted(project, timetable=replace(project.whole_timetable, closures=tuple(items)))
