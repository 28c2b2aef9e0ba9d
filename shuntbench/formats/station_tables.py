"""The station and fleet tables."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from shuntbench.formats.files import at
from shuntbench.formats.table import YES_NO, Row, at_rows, number, one_of, read_table, separated, whole_number
from shuntbench.formats.twin_connections import separate_twins
from shuntbench.model.errors import InputError, refuse_repeats
from shuntbench.model.fleet import Subtype
from shuntbench.model.station import Element, Facility, Kind, Station, Use

_STATION_COLUMNS = ("name", "kind", "length_m", "a_side", "b_side", "use", "reverse")
_OPTIONAL_COLUMNS = (
    *("services", "service_capacity", "catenary", "x_m", "y_m"),
    *("traverse_s", "wait_weight", "reverse_weight"),
)
FLEET_CELLS: dict[str, Callable[[str], Any]] = {
    "subtype": str,
    "type": str,
    "carriages": whole_number,
    "length_m": number,
    "electric": one_of(YES_NO),
}
"""How each column is read, in the order of a subtype's fields."""


def read_station(path: Path, notes: list[str]) -> Station:
    rows = read_table(path, "station", _STATION_COLUMNS, _OPTIONAL_COLUMNS, notes)
    elements = [_element(row) for row in rows]
    if not any(element.is_track for element in elements):
        raise InputError(f"{path}: the station has no tracks")
    facilities = [_facility(row, e) for row, e in zip(rows, elements, strict=True) if row.has("services")]
    with at_rows(path, {("element", e.name): row for row, e in zip(rows, elements, strict=True)}):
        return Station(tuple(separate_twins(elements, notes)), tuple(facilities))


def _element(row: Row) -> Element:
    name, kind = row.get("name", str), row.get("kind", one_of({kind.value: kind for kind in Kind}))
    length = row.get("length_m", number) if kind in (Kind.TRACK, Kind.LINK) else row.optional("length_m", number)
    a_side, b_side = row.get("a_side", separated("|")), row.get("b_side", separated("|"))
    use = row.optional("use", one_of({use.value: use for use in Use}))
    reverse = row.get("reverse", one_of(YES_NO)) if kind is Kind.TRACK else row.optional("reverse", one_of(YES_NO))
    catenary = row.optional("catenary", one_of(YES_NO)) is not False
    position = (row.get("x_m", number), row.get("y_m", number)) if row.has("x_m") or row.has("y_m") else None
    traverse = row.optional("traverse_s", whole_number)
    weights = row.optional("wait_weight", number), row.optional("reverse_weight", number)
    with at(row):
        return Element(
            name, kind, length or 0, a_side, b_side, use, bool(reverse), catenary, position, traverse, *weights
        )


def _facility(row: Row, element: Element) -> Facility:
    services, capacity = row.get("services", separated("|")), row.optional("service_capacity", whole_number)
    with at(row):
        if not element.is_track:
            raise InputError(f"'{element.name}' is not a track, so it cannot have services")
        return Facility(element.name, services, (element.name,), capacity)


def read_fleet(path: Path, notes: list[str]) -> tuple[Subtype, ...]:
    rows = read_table(path, "fleet", tuple(FLEET_CELLS), (), notes)
    fleet = []
    for row in rows:
        values = [row.get(column, read) for column, read in FLEET_CELLS.items()]
        with at(row):
            fleet.append(Subtype(*values))
    with at_rows(path, {("subtype", subtype.name): row for row, subtype in zip(rows, fleet, strict=True)}):
        refuse_repeats("subtype", (subtype.name for subtype in fleet))
    return tuple(fleet)
