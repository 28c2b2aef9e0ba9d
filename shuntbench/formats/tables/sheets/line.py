"""The sheets of a line: its trips, its unit types and the rules of its stations."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from shuntbench.formats.tables.line_tables import RULE_CELLS, TRIP_CELLS, TYPE_CELLS, Cell
from shuntbench.formats.tables.sheets.rows import Cells, Reading
from shuntbench.formats.tables.sheets.sheet import Claim, Item, RowChange, Sheet, SheetColumn, renamings
from shuntbench.formats.tables.table import YES_NO, joined
from shuntbench.formats.tables.values import TIME_HELP, number_text, time_text
from shuntbench.model.circulation.line import StationRule, TrainEnd, Trip, UnitType, trip_name
from shuntbench.model.circulation.line_faults import line_faults
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project


def _text(field: str, value: Any) -> str:
    if field in ("departure", "arrival"):
        return time_text(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, tuple):
        return joined("+", value)
    return str(value) if isinstance(value, str) else number_text(value)


def _cells(table: Mapping[str, Cell], item: object) -> Cells:
    return {column: _text(cell.field, getattr(item, cell.field)) for column, cell in table.items()}


def _contradiction(column: str) -> Callable[[Project, Cells, str], None]:
    def check(project: Project, cells: Cells, _: str) -> None:
        for item, at, message in line_faults(project.line):
            if at == column and _cells(TRIP_CELLS if isinstance(item, Trip) else RULE_CELLS, item) == cells:
                raise InputError(message)

    return check


def _stations(project: Project) -> Iterable[str]:
    return project.line.stations


class _LineSheet(Sheet[Item]):
    """`part` is the line's field. The model's objection to a whole row lands in the column `blamed`."""

    table: Mapping[str, Cell]
    kind: type[Item]
    part: str
    blamed: str

    def parts(self, project: Project) -> Sequence[Hashable]:
        return tuple(getattr(project.line, self.part))

    def items(self, parts: Sequence[Hashable]) -> list[Item]:
        return [part for part in parts if isinstance(part, self.kind)]

    def cells(self, project: Project, item: Item) -> Cells:
        return _cells(self.table, item)

    def read(self, project: Project, row: Reading, old: Item | None) -> Item | None:
        values = {
            cell.field: row.get(column, cell.read, getattr(old, cell.field, None))
            for column, cell in self.table.items()
            if cell.required or row.has(column)
        }
        if not row.faults:
            with row.at(self.blamed):
                return self.kind(**values)
        return None

    def stored(self, project: Project, items: Sequence[Item], changes: Sequence[RowChange[Item]]) -> Project:
        parts: dict[str, Any] = {self.part: tuple(items)}
        return replace(project, line=replace(project.line, **parts))


class TripSheet(_LineSheet[Trip]):
    title, noun = "Trips", "trip"
    invitation = "Type a row for each run from one station to the next, paste rows, or import the tables."
    table, kind, part, blamed = TRIP_CELLS, Trip, "trips", "arrival"
    columns = (
        SheetColumn(
            "train", "Train", "The rows of one train follow each other by time", "3021", check=_contradiction("train")
        ),
        SheetColumn(
            "from",
            "From",
            "A station at which the demand or the train can change",
            "Den Helder",
            _stations,
            _contradiction("from"),
        ),
        SheetColumn("departure", "Departure", TIME_HELP, "07:04", check=_contradiction("departure")),
        SheetColumn("to", "To", "The next such station", "Amsterdam", _stations, _contradiction("to")),
        SheetColumn("arrival", "Arrival", TIME_HELP, "07:39"),
        SheetColumn("first_class", "1st class", "The seats needed", numeric=True),
        SheetColumn("second_class", "2nd class", "The seats needed", numeric=True),
        SheetColumn(
            "km", "km", "If no trip between these stations has any, a minute counts as one", numeric=True, extra=True
        ),
        SheetColumn(
            "max_carriages", "Longest", "The most carriages that its platforms allow", numeric=True, extra=True
        ),
        SheetColumn(
            "next_train",
            "Goes on as",
            "On a train's last trip: the train that it becomes, as on turning back",
            choices=lambda project: project.line.trains,
            check=_contradiction("next_train"),
            extra=True,
        ),
        SheetColumn(
            "pinned",
            "Pinned",
            "The unit types that it must have, from front to rear, joined by +",
            "Unit3+Unit4",
            lambda project: project.line.types,
            _contradiction("pinned"),
            separator="+",
            extra=True,
        ),
    )

    def claims(self, project: Project, item: Trip) -> Mapping[Claim, str]:
        return {("trip", trip_name(item)): "departure"}


class UnitTypeSheet(_LineSheet[UnitType]):
    title, noun = "Unit types", "unit type"
    invitation = "Type a row for each kind of unit that may run the line."
    personal = ("type",)
    table, kind, part, blamed = TYPE_CELLS, UnitType, "unit_types", "type"
    columns = (
        SheetColumn("type", "Type", "At the station it is the subtype of this name", "Unit3", lambda p: p.subtypes),
        SheetColumn("carriages", "Carriages", "The number in one unit", numeric=True),
        SheetColumn("first_class_seats", "1st class", "The seats in one unit", numeric=True),
        SheetColumn("second_class_seats", "2nd class", "The seats in one unit", numeric=True),
        SheetColumn("cost", "Cost", "Of one unit. If empty, 1 for each carriage", numeric=True, extra=True),
        SheetColumn(
            "available", "Available", "How many units there are. If empty, any number", numeric=True, extra=True
        ),
        SheetColumn("length_m", "Length (m)", "Of one unit; only the station needs it", numeric=True, extra=True),
        SheetColumn("family", "Family", "Only types of one family couple. Leave it empty if all do", extra=True),
    )

    def claims(self, project: Project, item: UnitType) -> Mapping[Claim, str]:
        return {("unit type", item.name): "type"}

    def stored(self, project: Project, items: Sequence[UnitType], changes: Sequence[RowChange[UnitType]]) -> Project:
        pairs = [(old.name, new.name) for old, new, alike in changes if old and new and alike]
        line, names = project.line, renamings(pairs, project.line.types, (kind.name for kind in items))
        line = line.with_pins({t.key: tuple(names.get(n, n) for n in t.pinned) for t in line.trips if t.pinned})
        return replace(project, line=replace(line, unit_types=tuple(items)))


class StationRuleSheet(_LineSheet[StationRule]):
    title, noun = "Station rules", "rule"
    invitation = (
        "Without a rule, units are coupled to the front of an arriving train and uncoupled from the rear of a leaving "
        "one.\nA train reverses where it goes back the way it came."
    )
    personal = ("towards",)
    table, kind, part, blamed = RULE_CELLS, StationRule, "rules", "station"
    columns = (
        SheetColumn("station", "Station", "Where trains call", "Den Helder", _stations, _contradiction("station")),
        SheetColumn(
            "towards",
            "Towards",
            "The next station, if the rule is for one direction only",
            "Den Helder",
            _stations,
            _contradiction("towards"),
        ),
        SheetColumn(
            "couple",
            "Couple",
            "To the front or rear of the arriving train, either, or no",
            "either",
            lambda _: TrainEnd,
        ),
        SheetColumn(
            "uncouple", "Uncouple", "From the front or rear of the leaving train, either, or no", "", lambda _: TrainEnd
        ),
        SheetColumn(
            "reverses", "Reverses", "yes or no. If empty, only a train that turns back does", "", lambda _: YES_NO
        ),
    )

    def claims(self, project: Project, item: StationRule) -> Mapping[Claim, str]:
        return {("rule for", item.name): "towards"}


LINE_SHEETS: tuple[Sheet[Any], ...] = (TripSheet(), UnitTypeSheet(), StationRuleSheet())
