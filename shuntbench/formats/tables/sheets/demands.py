"""The units that Leaves with names, while their numbers are edited in other cells.

Moving a number to another train takes two edits or more, and the first looks like a renaming. So a row remembers what
it asked for, says so while it gets something else, and asks for that number again as soon as a train brings it.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from shuntbench.editing.unit_numbers import Source, demand_text
from shuntbench.formats.tables.sheets.rows import SheetRow
from shuntbench.formats.tables.sheets.units import is_numbered
from shuntbench.model.calendar import Calendar
from shuntbench.model.timetable import Timetable
from shuntbench.model.trains import Stock

COLUMN = "leaves_with"


class NamedUnit(NamedTuple):
    """A unit's number, and the train that brings it: with the serial of its row, and the unit's place in it."""

    unit: str
    source: Source | None = None
    serial: int = -1
    place: int = 0


Demands = tuple[NamedUnit | None, ...]
"""One for each place of a departure."""


def _brought(rows: Iterable[SheetRow]) -> dict[str, NamedUnit]:
    sources = ((row.item if isinstance(row.item, Stock) else row.item.arrival, row.serial) for row in rows if row.item)
    return {
        unit.id: NamedUnit(unit.id, source, serial, place)
        for source, serial in sources
        if source
        for place, unit in enumerate(source.units)
    }


def _demands(row: SheetRow, brought: Mapping[str, NamedUnit]) -> Demands:
    fixed = row.item.departure.fixed if row.item and row.item.departure else ()
    return tuple(brought.get(unit, NamedUnit(unit)) if unit else None for unit in fixed)


def asked_by(calls: Sequence[SheetRow], trains: Sequence[SheetRow]) -> dict[int, Demands]:
    """By the serial of each of the `calls` that names units. `trains` are the rows of the timetable and the stock."""
    naming = [row for row in calls if (row.asked or row.shown.get(COLUMN)) and not row.shown.get("days")]
    brought = _brought(trains) if naming else {}
    return {row.serial: row.asked or _demands(row, brought) for row in naming}


def _is_same(old: NamedUnit, new: NamedUnit | None, serials: Collection[int]) -> bool:
    if new is None or old.source is None or new.source is None:
        return new is not None and old.unit == new.unit and old.source is None
    # A row that is deleted and pasted again is the same train.
    is_same_train = old.serial == new.serial or (old.serial not in serials and old.source.train == new.source.train)
    # A name such as 1001.2 says no more than the place in the train.
    return is_same_train and old.place == new.place and (old.unit == new.unit or is_numbered(old.source))


def _differing(
    asked: Mapping[int, Demands], trains: Sequence[SheetRow]
) -> Iterator[tuple[SheetRow, list[tuple[int, NamedUnit, NamedUnit | None]]]]:
    """The rows that no longer get what they asked for: each place, with what was asked and what it gets."""
    brought, serials = _brought(trains), {row.serial for row in trains}
    for row in trains:
        if (old := asked.get(row.serial)) and len(new := _demands(row, brought)) == len(old):
            pairs = enumerate(zip(old, new, strict=True))
            if places := [(i, was, now) for i, (was, now) in pairs if was and not _is_same(was, now, serials)]:
                yield row, places


def restored(timetable: Timetable, asked: Mapping[int, Demands], trains: Sequence[SheetRow]) -> Timetable:
    """Each departure has the numbers that it asked for, as far as a train brings them and no other departure has."""
    wanted: dict[str, tuple[str, int]] = {}
    for row, places in _differing(asked, trains):
        for place, was, _ in places:
            if was.unit in timetable.units:
                wanted.setdefault(was.unit, (row.item.departure.train, place))
    held = {unit: (d.train, place) for d in timetable.departures for place, unit in enumerate(d.fixed) if unit}
    # A number that another departure has is only free if that one gets its own back.
    while taken := [unit for unit in wanted if unit in held and held[unit] not in wanted.values()]:
        wanted = {unit: place for unit, place in wanted.items() if unit not in taken}
    if not (units := {place: unit for unit, place in wanted.items() if held.get(unit) != place}):
        return timetable
    departures = (
        replace(d, fixed=tuple(units.get((d.train, place), unit) for place, unit in enumerate(d.fixed)))
        for d in timetable.departures
    )
    return replace(timetable, departures=tuple(departures))


def remembering(
    calendar: Calendar, asked: Mapping[int, Demands], calls: Sequence[SheetRow], trains: Sequence[SheetRow]
) -> tuple[SheetRow, ...]:
    """The `calls`, each with what it `asked` for and a notice if it gets something else."""
    notices = {
        row.serial: "; ".join(
            f"{row['train']} now leaves with {demand_text(calendar, now.unit, now.source) if now else 'any unit'} "
            f"instead of {demand_text(calendar, was.unit, was.source)}"
            for _, was, now in places
            if now is None or now.source or now.unit != was.unit
        )
        for row, places in _differing(asked, trains)
    }
    return tuple(
        replace(row, asked=asked[row.serial], notices={COLUMN: notice} if notice else {})
        if (notice := notices.get(row.serial)) is not None
        else row.accepting()
        for row in calls
    )
