"""The cells that describe a train's units, in the timetable and in the stock."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from shuntbench.editing.unit_numbers import Source
from shuntbench.formats.tables.sheets.rows import Cells, Reading
from shuntbench.formats.tables.sheets.sheet import Claim, SheetColumn
from shuntbench.formats.tables.table import joined, separated
from shuntbench.formats.tables.train_cells import composition, known_composition, need
from shuntbench.formats.tables.values import number_text
from shuntbench.model.clock import DAY
from shuntbench.model.errors import InputError, refuse_repeats, unknown
from shuntbench.model.fleet import Need, Unit
from shuntbench.model.project import Project
from shuntbench.model.station import Use
from shuntbench.model.trains import unit_ids
from shuntbench.model.wording import count, natural

ANY_UNIT = "?"
NONE_LEFT = "the train leaves no unit behind"
_PLACE = re.compile(r"(.*)\(([0-9]{1,3})(?:st|nd|rd|th)?\)", re.S)


def tracks(project: Project, *first: Use) -> list[str]:
    """Those of the `first` uses come first."""
    return [t.name for t in sorted(project.station.tracks, key=lambda t: (t.use not in first, natural(t.name)))]


def check_track(project: Project, cells: Cells, text: str) -> None:
    project.station.track(text)


def composition_column(key: str, heading: str) -> SheetColumn:
    return SheetColumn(
        key,
        heading,
        "Subtypes from side A to side B of the track, joined by +",
        "Local4+Local3",
        lambda project: project.subtypes,
        lambda project, _, text: known_composition(project.fleet, text),
        "+",
    )


def services_column(due: str) -> SheetColumn:
    explanation = f"Services and their minutes, joined by |. Due on {due}, or on one unit: clean 30 (2nd)"
    return SheetColumn(
        "services", "Services", explanation, "clean 30", lambda p: p.station.services, _check_offered, "|", extra=True
    )


UNITS = SheetColumn(
    "units",
    "Unit numbers",
    "From side A to side B, joined by +. If empty, they are named after the train",
    "1001.1+1001.2",
    extra=True,
)


def _check_offered(project: Project, cells: Cells, text: str) -> None:
    for wanted, _ in _placed_needs(text):
        if wanted.service not in project.station.services:
            raise InputError(f"no track offers it: {unknown('service', wanted.service, project.station.services)}")


def _placed_needs(text: str) -> list[tuple[Need, int | None]]:
    placed = []
    for item in separated("|")(text):
        match = _PLACE.fullmatch(item)
        wanted = need(match[1].strip() if match else item)
        if wanted.duration > 7 * DAY:
            raise InputError(f"'{item}' takes more than a week")
        placed.append((wanted, int(match[2]) if match else None))
    return placed


def _ordinal(place: int) -> str:
    return f"{place}{'th' if 10 < place < 14 else {1: 'st', 2: 'nd', 3: 'rd'}.get(place % 10, 'th')}"


def _need_text(wanted: Need) -> str:
    return f"{wanted.service} {number_text(round(wanted.duration / 60, 2))}"


def ids_of(source: Source) -> tuple[str, ...]:
    return tuple(unit.id for unit in source.units)


def subtypes_of(source: Source) -> tuple[str, ...]:
    return tuple(unit.subtype for unit in source.units)


def is_numbered(source: Source) -> bool:
    """Whether its units are just counted after the train."""
    return ids_of(source) == unit_ids(source.train, len(source.units))


def unit_cells(source: Source, column: str, going_on: Collection[str | None] = ()) -> Cells:
    """The composition in `column`, the services and the unit numbers."""
    staying = {unit.needs for unit in source.units if unit.id not in going_on}
    if len(staying) == 1 and not any(unit.needs for unit in source.units if unit.id in going_on):
        services = [_need_text(wanted) for wanted in staying.pop()]
    else:
        services = [f"{_need_text(n)} ({_ordinal(i)})" for i, unit in enumerate(source.units, 1) for n in unit.needs]
    return {
        column: joined("+", subtypes_of(source)),
        "services": " | ".join(joined("|", [service]) for service in services),
        "units": "" if is_numbered(source) else joined("+", (unit.number or unit.id for unit in source.units)),
    }


def read_units(row: Reading, column: str, train: str, old: Source | None) -> tuple[Unit, ...] | None:
    """Without their needs, which depend on the units that run on."""
    subtypes = row.get(column, composition, subtypes_of(old) if old else None)
    if subtypes is None:
        return None
    ids = unit_ids(train, len(subtypes))
    if old and row.has("units") and not row.changed("units"):
        ids = ids_of(old)[: len(ids)] + ids[len(old.units) :]
    else:
        ids = row.optional("units", separated("+")) or ids
    with row.at("units"):
        refuse_repeats("unit", ids)
        require_one_each(ids, subtypes)
        if ANY_UNIT in ids:
            raise InputError(f"a unit cannot be called '{ANY_UNIT}'")
        numbers = {unit.id: unit.number for unit in old.units} if old else {}
        return tuple(
            Unit(id_, subtype, number=numbers.get(id_, "")) for id_, subtype in zip(ids, subtypes, strict=True)
        )
    return None


def require_one_each(ids: Sequence[object], subtypes: Sequence[str]) -> None:
    if len(ids) != len(subtypes):
        raise InputError(f"this names {count(len(ids), 'unit')}, but the train has {len(subtypes)}")


def with_services(
    row: Reading, units: tuple[Unit, ...], going_on: Collection[str | None], old: Source | None
) -> tuple[Unit, ...]:
    """`old` is given if its units are in the same places and run on in the same way."""
    if old and not row.changed("services"):
        return tuple(replace(unit, needs=before.needs) for unit, before in zip(units, old.units, strict=True))
    placed = row.optional("services", _placed_needs) or []
    with row.at("services"):
        for wanted, place in placed:
            if place is None and all(unit.id in going_on for unit in units):
                raise InputError(f"{NONE_LEFT}; to name one, write '{_need_text(wanted)} (1st)'")
            if place is not None and not 1 <= place <= len(units):
                raise InputError(f"the train has no {_ordinal(place)} unit")
    return tuple(
        replace(unit, needs=tuple(n for n, place in placed if place == i or (not place and unit.id not in going_on)))
        for i, unit in enumerate(units, 1)
    )


def source_claims(source: Source) -> dict[Claim, str]:
    column = "train" if is_numbered(source) else "units"
    return {("train", source.train): "train"} | {("unit", unit): column for unit in ids_of(source)}
