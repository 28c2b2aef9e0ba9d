"""The trains that stand in the yard at the start."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace

from shuntbench.editing.renaming_trains import with_trains_renamed
from shuntbench.editing.unit_numbers import renamed_units, with_demands_following
from shuntbench.formats.tables.sheets import units
from shuntbench.formats.tables.sheets.rows import Cells, Reading
from shuntbench.formats.tables.sheets.sheet import Claim, RowChange, Sheet, SheetColumn
from shuntbench.formats.tables.sheets.visits import Visits
from shuntbench.model.project import Project
from shuntbench.model.station import Use
from shuntbench.model.trains import Stock


class StockSheet(Sheet[Stock]):
    title, noun = "Stock", "standing train"
    invitation = (
        "Type the trains that stand in the yard at the start, if there are any.\n"
        "List those on one track from side A to side B. The Rules tab says from when they may be moved."
    )
    personal = ("train", "units")
    ordered = True
    columns = (
        SheetColumn(
            "train", "Train", "A name of your choice. Trains on one track are listed from side A to side B", "S1"
        ),
        SheetColumn(
            "track",
            "Track",
            "Where it stands",
            choices=lambda project: units.tracks(project, Use.SIDING),
            check=units.check_track,
        ),
        units.composition_column("composition", "Composition"),
        units.services_column("every unit"),
        units.UNITS,
    )

    def parts(self, project: Project) -> Sequence[Hashable]:
        return project.whole_timetable.stock

    def items(self, parts: Sequence[Hashable]) -> list[Stock]:
        return [part for part in parts if isinstance(part, Stock)]

    def cells(self, project: Project, item: Stock) -> Cells:
        return {"train": item.train, "track": item.track, **units.unit_cells(item, "composition")}

    def implied(self, item: Stock) -> Cells:
        return {"units": "+".join(units.ids_of(item))}

    def read(self, project: Project, row: Reading, old: Stock | None) -> Stock | None:
        train = row.get("train", str, old.train if old else None) or ""
        track = row.get("track", str, old.track if old else None) or ""
        members = units.read_units(row, "composition", train, old)
        if members is None:
            return None
        same = old if old and len(old.units) == len(members) else None
        stock, timetable = Stock(train, track, units.with_services(row, members, (), same)), project.whole_timetable
        return Visits(timetable.arrivals, timetable.departures).source(stock) if row.changed("units") else stock

    def claims(self, project: Project, item: Stock) -> Mapping[Claim, str]:
        return units.source_claims(item)

    def claimed_elsewhere(self, project: Project) -> Mapping[Claim, str]:
        return {claim: "the timetable" for a in project.whole_timetable.arrivals for claim in units.source_claims(a)}

    def stored(self, project: Project, items: Sequence[Stock], changes: Sequence[RowChange[Stock]]) -> Project:
        before = project.whole_timetable
        after = replace(before, stock=tuple(items))
        alike = [(old, new) for old, new, is_alike in changes if old and new and is_alike]
        names = renamed_units(alike, before, after)
        return with_trains_renamed(project, with_demands_following(before, after, names), names, {})
