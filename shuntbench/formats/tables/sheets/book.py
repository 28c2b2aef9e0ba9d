"""All sheets of a project, with what has been typed but cannot be applied yet."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from shuntbench.formats.tables.sheets import demands
from shuntbench.formats.tables.sheets.closures import ClosureSheet
from shuntbench.formats.tables.sheets.crew import CrewSheet
from shuntbench.formats.tables.sheets.fleet import FleetSheet
from shuntbench.formats.tables.sheets.numbered_units import NumberedUnitSheet
from shuntbench.formats.tables.sheets.rows import Cells, Reading, SheetRow
from shuntbench.formats.tables.sheets.service_rules import ServiceRuleSheet
from shuntbench.formats.tables.sheets.sheet import RowChange, Sheet
from shuntbench.formats.tables.sheets.stock import StockSheet
from shuntbench.formats.tables.sheets.timetable import TimetableSheet
from shuntbench.model.project import Project
from shuntbench.model.refitting import refitted

AnySheet = Sheet[Any]
TIMETABLE, FLEET, STOCK, CLOSURES = TimetableSheet(), FleetSheet(), StockSheet(), ClosureSheet()
CREW, UNITS, SERVICES = CrewSheet(), NumberedUnitSheet(), ServiceRuleSheet()
SHEETS: tuple[AnySheet, ...] = (TIMETABLE, FLEET, STOCK, CLOSURES, CREW, UNITS, SERVICES)


@dataclass(frozen=True)
class Book:
    """An immutable value. The items of its rows are exactly what `project` has."""

    project: Project = field(default_factory=Project)
    rows: Mapping[AnySheet, tuple[SheetRow, ...]] = field(default_factory=lambda: dict.fromkeys(SHEETS, ()))

    def following(self, project: Project) -> Book:
        """For a project that was changed elsewhere. Rows keep their places and what was typed into them."""
        if project is self.project:
            return self
        anew = project.station is not self.project.station or project.calendar != self.project.calendar
        return Book(project, {sheet: _following(sheet, rows, project, anew) for sheet, rows in self.rows.items()})

    def edited(self, sheet: AnySheet, rows: Iterable[SheetRow]) -> Book:
        """With these rows in `sheet`. Every row that is whole is applied, also one that waited in another sheet."""
        rows = list(rows)
        book = self._applying(sheet, rows)
        # A train or a unit that comes again is only told apart once its first visit is in the project.
        before = self.project
        while sheet is TIMETABLE and book.project is not before and any(row.typed for row in book.rows[sheet]):
            before, book = book.project, book._applying(sheet, list(book.rows[sheet]))
        for other in self.rows:
            if other is not sheet and any(row.typed for row in book.rows[other]):
                book = book._applying(other, list(book.rows[other]))
        if TIMETABLE not in self.rows:
            return book
        calls = rows if sheet is TIMETABLE else self.rows[TIMETABLE]
        waiting = {row.serial for row in book.rows[TIMETABLE] if row.typed}
        # What is typed into Leaves with is the new demand.
        kept = [row for row in calls if demands.COLUMN not in row.typed or row.serial in waiting]
        return book._keeping(demands.asked_by(kept, self._trains))

    @property
    def _trains(self) -> tuple[SheetRow, ...]:
        return (*self.rows[TIMETABLE], *self.rows[STOCK])

    def _keeping(self, asked: Mapping[int, demands.Demands]) -> Book:
        """With the departures leaving with what they have `asked` for, or else with a notice."""
        if not asked:
            return self
        book, timetable = self, self.project.whole_timetable
        if (restored := demands.restored(timetable, asked, self._trains)) is not timetable:
            book = self.following(refitted(self.project, timetable=restored))
        calls = demands.remembering(timetable.calendar, asked, book.rows[TIMETABLE], book._trains)
        return Book(book.project, {**book.rows, TIMETABLE: calls})

    def _applying(self, sheet: AnySheet, rows: list[SheetRow]) -> Book:
        project, before = self.project, self.rows[sheet]
        # Emptying all of its cells deletes a row.
        rows = [row for row in rows if not row.typed or any(row.cells.values())]
        whole: dict[int, Any] = {}
        faults: dict[int, Cells] = {}
        for row in rows:
            if row.typed:
                reading = Reading(row)
                item = sheet.read(project, reading, row.item)
                if reading.faults:
                    faults[row.serial] = reading.faults
                else:
                    whole[row.serial] = item
        # A row that is refused keeps its old item, with which another row may clash in turn.
        while whole and (clashes := _clashes(sheet, project, rows, whole)):
            faults |= clashes
            whole = {serial: item for serial, item in whole.items() if serial not in clashes}
        staying = {row.serial for row in rows}
        changes = [RowChange(row.item, None) for row in before if row.item and row.serial not in staying]
        changes += [RowChange(row.item, whole[row.serial], row.is_alike) for row in rows if row.serial in whole]
        after = tuple(
            SheetRow(whole[row.serial], sheet.cells(project, whole[row.serial]), serial=row.serial)
            if row.serial in whole
            else replace(row, faults=faults.get(row.serial, {}))
            if row.typed or row.faults
            else row
            for row in rows
        )
        items = [row.item for row in after if row.item]
        book = Book(project, {**self.rows, sheet: after})
        if items == [row.item for row in before if row.item]:
            return book
        return book.following(sheet.stored(project, items, changes))


def _clashes(sheet: AnySheet, project: Project, rows: Sequence[SheetRow], whole: Mapping[int, Any]) -> dict[int, Cells]:
    """A name belongs to the row that already had it, or else to the first that asks."""
    taken = dict(sheet.claimed_elsewhere(project))
    owners = {}
    for row in rows:
        held = sheet.claims(project, row.item).keys() if row.item else set()
        for claim in held & sheet.claims(project, whole[row.serial]).keys() if row.serial in whole else held:
            owners[claim] = row.serial
    clashes: dict[int, Cells] = {}
    standing = [row.item for row in rows if row.item and row.serial not in whole]
    for row in (row for row in rows if row.serial in whole):
        claims = sheet.claims(project, whole[row.serial])
        for claim, column in claims.items():
            if claim in taken or owners.get(claim, row.serial) != row.serial:
                clashes[row.serial] = {column: f"{claim[0]} '{claim[1]}' is in {taken.get(claim, 'another row')} too"}
                break
        else:
            owners |= dict.fromkeys(claims, row.serial)
            if faults := sheet.clash(project, whole[row.serial], standing):
                clashes[row.serial] = faults
            else:
                standing.append(whole[row.serial])
    return clashes


def _following(sheet: AnySheet, rows: Sequence[SheetRow], project: Project, anew: bool) -> tuple[SheetRow, ...]:
    """`anew` if the station or the calendar has changed, on which the cells of an unchanged item can depend."""
    unlisted = Counter(sheet.parts(project))
    unchanged = set()
    for row in rows:
        parts = sheet.parts_of(row.item) if row.item else ()
        if all(unlisted[part] for part in parts):
            unlisted.subtract(parts)
            unchanged.add(row.serial)
    name = sheet.columns[0].key
    fresh: dict[int, SheetRow] = {}
    by_name: dict[str, list[int]] = {}
    for item in sheet.items(list(unlisted.elements())):
        row = SheetRow(item, sheet.cells(project, item))
        fresh[row.serial] = row
        by_name.setdefault(row[name], []).append(row.serial)
    result = []
    for row in rows:
        if row.serial in unchanged:
            result.append(replace(row, shown=sheet.cells(project, row.item)) if anew and row.item else row)
        elif namesakes := by_name.get(row.shown[name]):
            successor = fresh.pop(namesakes.pop(0))
            result.append(replace(row.accepting(), item=successor.item, shown=successor.shown).typing({}))
        elif row.typed:
            result.append(SheetRow(faults=row.faults, serial=row.serial).typing(row.cells))
    return (*result, *fresh.values())
