"""The units that are known by their numbers."""

import re
from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from shuntbench.checking.numbered_units import faults_of_unit
from shuntbench.formats.tables.sheets.rows import Cells, Reading
from shuntbench.formats.tables.sheets.sheet import Claim, RowChange, Sheet, SheetColumn
from shuntbench.formats.tables.table import joined, separated
from shuntbench.formats.tables.values import read_dated_time
from shuntbench.model.calendar import Calendar
from shuntbench.model.clock import DAY, parse_time
from shuntbench.model.errors import InputError, refuse_repeats, unknown
from shuntbench.model.fleet import LastDone, NumberedUnit
from shuntbench.model.in_effect import departure_called, in_effect
from shuntbench.model.project import Project
from shuntbench.model.refitting import refitted
from shuntbench.model.timetable import Timetable
from shuntbench.model.train_names import train_called, units_named

_LIST = separated("|")
_DAYS_BEFORE = re.compile(r"([0-9:]+) ?- ?([0-9]{1,3})")


def _check_subtype(project: Project, _: Cells, text: str) -> None:
    if text not in project.subtypes:
        raise InputError(unknown("subtype", text, project.subtypes))


def _check(column: str) -> Callable[[Project, Cells, str], None]:
    def check(project: Project, cells: Cells, _: str) -> None:
        for unit in (unit for unit in project.timetable.numbered_units if unit.number == cells.get("number")):
            for fault in faults_of_unit(project, unit):
                if fault.of_order == (column == "leaves_with"):
                    raise InputError(fault.text)

    return check


class NumberedUnitSheet(Sheet[NumberedUnit]):
    title, noun = "Units", "unit"
    invitation = (
        "List the units that you follow by number, if there are any.\n"
        "A service with an interval on the Services tab then falls due on each by itself."
    )
    personal = ("number", "arrives_with", "leaves_with")
    columns = (
        SheetColumn("number", "Number", "The unit's number", "2451"),
        SheetColumn("subtype", "Subtype", "From the Fleet tab", choices=lambda p: p.subtypes, check=_check_subtype),
        SheetColumn(
            "last_done",
            "Last done",
            "Services, each with when it was last done, joined by |. One that is missing is due at once",
            "wash 2027-02-27 22:00",
            lambda project: [rule.service for rule in project.timetable.service_rules],
            separator="|",
            extra=True,
        ),
        SheetColumn(
            "arrives_with",
            "Arrives with",
            "The trains that bring it, joined by |, unless they name it under Unit numbers. 1021.2 is the second unit",
            "1021 Mon",
            check=_check("arrives_with"),
            extra=True,
        ),
        SheetColumn(
            "leaves_with",
            "Must leave with",
            "The departures that it is ordered for, joined by |, such as the run to the workshop",
            "1036 Wed",
            check=_check("leaves_with"),
            extra=True,
        ),
    )

    def parts(self, project: Project) -> Sequence[Hashable]:
        return project.timetable.numbered_units

    def items(self, parts: Sequence[Hashable]) -> list[NumberedUnit]:
        return [part for part in parts if isinstance(part, NumberedUnit)]

    def cells(self, project: Project, item: NumberedUnit) -> Cells:
        done = (f"{one.service} {project.calendar.show_in_full(one.time)}" for one in item.last_done)
        trains = {"arrives_with": joined("|", item.visits), "leaves_with": joined("|", item.departures)}
        return {"number": item.number, "subtype": item.subtype, "last_done": joined("|", done), **trains}

    def read(self, project: Project, row: Reading, old: NumberedUnit | None) -> NumberedUnit | None:
        timetable, was = project.whole_timetable, old or NumberedUnit("", "")
        number = row.get("number", str, was.number or None) or ""
        subtype = row.get("subtype", str, was.subtype or None) or ""
        done = row.optional("last_done", lambda text: _last_done(project.calendar, text), was.last_done or None)
        visits = row.optional("arrives_with", lambda text: _visits(timetable, subtype, text), was.visits or None)
        departures = row.optional("leaves_with", lambda text: _departures(timetable, text), was.departures or None)
        return NumberedUnit(number, subtype, done or (), visits or (), departures or ())

    def claims(self, project: Project, item: NumberedUnit) -> Mapping[Claim, str]:
        return {("unit number", item.number): "number"} | {("visit", unit): "arrives_with" for unit in item.visits}

    def stored(
        self, project: Project, items: Sequence[NumberedUnit], changes: Sequence[RowChange[NumberedUnit]]
    ) -> Project:
        return refitted(project, timetable=replace(project.whole_timetable, numbered_units=tuple(items)))


def _last_done(calendar: Calendar, text: str) -> tuple[LastDone, ...]:
    found = tuple(_done(calendar, item) for item in _LIST(text))
    refuse_repeats("service", (one.service for one in found))
    return found


def _done(calendar: Calendar, text: str) -> LastDone:
    """A service's name may have several words, so the longest end that is a time is taken."""
    for gap in re.finditer(r":? +", text):
        service, when = text[: gap.start()], text[gap.end() :]
        with suppress(InputError):
            if match := _DAYS_BEFORE.fullmatch(when):
                return LastDone(service, calendar.time_of(parse_time(match[1]) - int(match[2]) * DAY))
            return LastDone(service, read_dated_time(calendar, when if ":" in when else f"{when} 00:00", earlier=True))
    example = f"{calendar.date_of(-2)} 22:00" if calendar else "22:00 -2' for two days before, or 'wash 06:00"
    raise InputError(f"'{text}' needs a service and when it was done, such as 'wash {example}'")


def _visits(timetable: Timetable, subtype: str, text: str) -> tuple[str, ...]:
    visits = []
    for name in _LIST(text):
        if len(own := [u for u in units_named(timetable, name) if timetable.units[u].subtype == subtype]) != 1:
            which = f"several; write {' or '.join(own)}" if own else "none"
            raise InputError(f"of the units of {name}, a {subtype} is needed, and there are {which}")
        visits += own
    return tuple(dict.fromkeys(visits))


def _departures(timetable: Timetable, text: str) -> tuple[str, ...]:
    names = tuple(dict.fromkeys(train_called(timetable, name) for name in _LIST(text)))
    for name in names:
        if name not in timetable.departure and not departure_called(in_effect(timetable), name):
            raise InputError(unknown("departure", name, timetable.departure))
    return names
