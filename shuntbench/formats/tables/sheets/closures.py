"""The times at which tracks and switches cannot be used."""

from collections.abc import Hashable, Sequence

from shuntbench.formats.tables.sheets.row_times import DAYS, RowTimes, cell_time, days_text
from shuntbench.formats.tables.sheets.rows import Cells, Reading
from shuntbench.formats.tables.sheets.sheet import RowChange, Sheet, SheetColumn
from shuntbench.formats.tables.sheets.units import tracks
from shuntbench.formats.tables.values import TIME_HELP
from shuntbench.model.project import Project
from shuntbench.model.refitting import refitted
from shuntbench.model.repeating import closure_rows, spans_of, with_closures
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
        DAYS,
    )

    def parts(self, project: Project) -> Sequence[Hashable]:
        return closure_rows(project.whole_timetable)

    def items(self, parts: Sequence[Hashable]) -> list[Closure]:
        return [part for part in parts if isinstance(part, Closure)]

    def on_its_days(self, project: Project, item: Closure) -> Sequence[Hashable]:
        return spans_of(project.calendar, [item])

    def cells(self, project: Project, item: Closure) -> Cells:
        start, end = (cell_time(project.calendar, item.days, time) for time in (item.start, item.end))
        return {"track": item.element, "from": start, "until": end, "days": days_text(item.days)}

    def read(self, project: Project, row: Reading, old: Closure | None) -> Closure | None:
        element = row.get("track", str, old.element if old else None) or ""
        times = RowTimes(project.timetable, row, old.days if old else None)
        if not (span := times.span((old.start, old.end) if old else None)):
            return None
        if span[1] <= span[0]:
            start = cell_time(project.calendar, times.days, span[0])
            row.faults["until"] = f"the closure of '{element}' must end after its start, {start}"
            return None
        return Closure(element, *span, times.days)

    def stored(self, project: Project, items: Sequence[Closure], changes: Sequence[RowChange[Closure]]) -> Project:
        return refitted(project, timetable=with_closures(project.whole_timetable, items))
