"""The station and fleet tables."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from shuntbench.formats.files import at
from shuntbench.formats.limits import ELEMENTS
from shuntbench.formats.tables.reading.finding import read_rows
from shuntbench.formats.tables.reading.layouts import FLEET, STATION
from shuntbench.formats.tables.reading.operating_days import read_days
from shuntbench.formats.tables.reading.rows import require_sound, until_too_many_problems
from shuntbench.formats.tables.reading.source import Source, as_source
from shuntbench.formats.tables.reading.words import KnownNames, meaning
from shuntbench.formats.tables.station_cells import ATTRIBUTION, FACILITY, GUESS, read_hours, read_shape
from shuntbench.formats.tables.table import YES_NO, Row, at_rows, number, one_of, separated, whole_number
from shuntbench.formats.tables.values import read_seconds, read_speed
from shuntbench.formats.twin_connections import separate_twins
from shuntbench.model.errors import InputError
from shuntbench.model.fleet import Subtype
from shuntbench.model.station import ENDS, Element, Facility, Guess, Kind, Side, Station, Use

FLEET_CELLS: dict[str, Callable[[str], Any]] = {
    "subtype": str,
    "type": str,
    "carriages": whole_number,
    "length_m": number,
    "electric": one_of(YES_NO),
}
"""How each column is read, in the order of a subtype's fields."""
_REMARKS = (FACILITY, GUESS, ATTRIBUTION)
_KIND = one_of({kind.value: kind for kind in Kind})
_USE, _YES, _LIST = one_of({use.value: use for use in Use}), one_of(YES_NO), separated("|")
_SIDES = {Side.A: "a_side", Side.B: "b_side"}


def read_station(path: Path | Source, notes: list[str]) -> Station:
    every = read_rows(as_source(path), STATION, notes)
    remarks: dict[str, list[Row]] = {kind: [] for kind in _REMARKS}
    rows: list[Row] = []
    for row in every:
        remarks.get(row.cells["kind"].lower(), rows).append(row)
    with at(path):
        ELEMENTS.require(len(rows))
    names = KnownNames(row.cells["name"] for row in rows if row.has("name"))
    read = [(row, element) for row in until_too_many_problems(rows) if (element := _element(row, names))]
    _check_connections(rows, read)
    facilities = [_facility(row, element) for row, element in read if row.has("services")]
    facilities += [_facility_on(row, _elements(row, names)) for row in until_too_many_problems(remarks[FACILITY])]
    guesses = tuple(Guess(row.attempt("name", str) or "", _elements(row, names)) for row in remarks[GUESS])
    shapes = [row.attempt("drawing", partial(read_shape, element), needed=False) for row, element in read]
    require_sound(every)
    if not any(element.is_track for _, element in read):
        raise InputError(f"{path}: the station has no tracks")
    elements = tuple(separate_twins([element for _, element in read], notes))
    drawing = tuple(filter(None, shapes))
    if drawing and len(drawing) < len(elements):
        notes.append(f"{path}: the drawing does not fit every element, so the diagram is laid out automatically")
        drawing = ()
    attribution = " ".join(row.cells["name"] for row in remarks[ATTRIBUTION])
    with at_rows(path, {("element", element.name): row for row, element in read}):
        return Station(elements, tuple(filter(None, facilities)), drawing, attribution, guesses)


def _element(row: Row, names: KnownNames) -> Element | None:
    name, kind = row.attempt("name", str), row.attempt("kind", _KIND)
    length = row.attempt("length_m", number, needed=kind in (Kind.TRACK, Kind.LINK)) or 0
    a_side, b_side = (_neighbours(row, side, names) for side in Side)
    use = row.attempt("use", _USE, needed=False)
    reverse = bool(row.attempt("reverse", _YES, needed=kind is Kind.TRACK))
    catenary = row.attempt("catenary", _YES, needed=False) is not False
    x, y = (row.attempt(key, number, needed=row.has("x_m") or row.has("y_m")) for key in ("x_m", "y_m"))
    traverse = row.attempt("traverse_s", whole_number, needed=False)
    weights = (row.attempt(key, number, needed=False) for key in ("wait_weight", "reverse_weight"))
    position = None if x is None or y is None else (x, y)
    times = (row.attempt(key, read_seconds, needed=False) for key in ("longest_stand_s", "alight_s", "prepare_s"))
    local = next(times), row.attempt("arrive_on_occupied", _YES, needed=False), next(times), next(times)
    types = (
        row.attempt("most_types", whole_number, needed=False),
        row.attempt("barred_types", _names, needed=False) or (),
    )
    headways = (row.attempt(key, read_seconds, needed=False) for key in ("headway_s", "following_headway_s"))
    running = row.attempt("speed_kmh", read_speed, needed=False), next(headways), next(headways)
    rest = (position, traverse, next(weights), next(weights), *local, *types, *running)
    if name and kind and not row.faults:
        with row.at():
            return Element(name, kind, length, a_side, b_side, use, reverse, catenary, *rest)
    return None


def _neighbours(row: Row, side: Side, names: KnownNames) -> tuple[str, ...]:
    listed = row.attempt(_SIDES[side], _LIST) or ()
    if len(listed) == 1 and listed[0] not in names and len(pair := re.split(r"\s*[,;]\s*", listed[0])) == 2:
        listed = tuple(pair)
    found = []
    for text in listed:
        if (name := names.resolve(text)) not in names.known and (name := meaning(text)) not in ENDS:
            cause = f"side {side} of '{row.cells['name']}' has an {names.unknown('neighbour', text)}"
            row.faults[""] = f"{row.faults['']}; {cause}" if "" in row.faults else cause
        found.append(name)
    return tuple(found)


def _check_connections(rows: Sequence[Row], read: Sequence[tuple[Row, Element]]) -> None:
    """The model would stop at the first of these."""
    first: dict[str, Row] = {}
    for row in rows:
        if row.has("name") and (other := first.setdefault(row.cells["name"], row)) is not row:
            row.faults.setdefault("", f"element '{row.cells['name']}' is listed twice, first in row {other.line}")
    sound = {element.name: element for row, element in read if not row.faults}
    for row, element in read:
        for side in Side:
            for name in element.neighbours(side):
                if name in sound and not sound[name].side_of(element.name):
                    cause = f"lists '{name}' on side {side}, but '{name}' does not list it back (one-sided connection)"
                    row.faults.setdefault("", f"'{element.name}' {cause}")


def _names(text: str) -> tuple[str, ...]:
    return _LIST(text if "|" in text else re.sub("[,;] ", "|", text))


def _facility(row: Row, element: Element) -> Facility | None:
    if not element.is_track:
        row.faults.setdefault("", f"'{element.name}' is not a track, so it cannot have services")
    return _facility_on(row, (element.name,))


def _facility_on(row: Row, tracks: tuple[str, ...]) -> Facility | None:
    services = row.attempt("services", _names, needed=False) or ()
    capacity = row.attempt("service_capacity", whole_number, needed=False)
    days = row.attempt("days", read_days, needed=False)
    hours = row.attempt("hours", partial(read_hours, days=days), needed=False) or read_hours("", days)
    with row.at():
        return Facility(row.cells["name"], services, tracks, capacity, *hours)
    return None


def _elements(row: Row, names: KnownNames) -> tuple[str, ...]:
    def read(text: str) -> tuple[str, ...]:
        return tuple(names.require("element", name) for name in _LIST(text))

    return row.attempt("applies_to", read, needed=False) or ()


def read_fleet(path: Path | Source, notes: list[str]) -> tuple[Subtype, ...]:
    rows = read_rows(as_source(path), FLEET, notes)
    fleet, first, types = [], dict[str, Row](), KnownNames()
    for row in until_too_many_problems(rows):
        if row.has("type") and (usual := types.adopt(row.cells["type"])) != row.cells["type"]:
            notes.append(f"{row}: the type '{row.cells['type']}' is taken to be '{usual}'")
            row.cells["type"] = usual
        values: list[Any] = [row.attempt(column, read) for column, read in FLEET_CELLS.items()]
        values += [row.attempt(column, read_seconds, needed=False) for column in FLEET.optional[:-1]]
        values.append(row.attempt("speed_kmh", read_speed, needed=False))
        if values[0] and (other := first.setdefault(values[0], row)) is not row:
            row.faults.setdefault("", f"subtype '{values[0]}' is listed twice, first in row {other.line}")
        if not row.faults:
            with row.at():
                fleet.append(Subtype(*values))
    require_sound(rows)
    return tuple(fleet)
