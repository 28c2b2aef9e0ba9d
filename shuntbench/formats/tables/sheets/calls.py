"""A row of the timetable: a train's arrival, its departure, or both."""

import re
from dataclasses import replace
from typing import NamedTuple

from shuntbench.formats.tables.sheets.rows import Cells, Reading
from shuntbench.formats.tables.sheets.units import (
    ANY_UNIT,
    ids_of,
    read_units,
    require_one_each,
    subtypes_of,
    unit_cells,
    with_services,
)
from shuntbench.formats.tables.table import joined, separated
from shuntbench.formats.tables.train_cells import ARRIVAL, DEPARTURE, composition, require_order
from shuntbench.formats.tables.values import read_time, time_text
from shuntbench.model.calls import running_on
from shuntbench.model.errors import InputError, refuse_repeats
from shuntbench.model.station import Side, Station
from shuntbench.model.timetable import Arrival, Departure

STAYS = "stays"
Way = tuple[str | None, Side | None]
Fixed = tuple[str | None, ...]


class Call(NamedTuple):
    arrival: Arrival | None
    departure: Departure | None

    @property
    def first(self) -> Arrival | Departure:
        first = self.arrival or self.departure
        assert first
        return first


def read_way(station: Station, text: str) -> Way:
    """A line, a side of the track, or neither. The name of a track comes before the words."""
    if text not in station.by_name:
        if side := re.fullmatch(r"SIDE\s*([AB])", text.upper()):
            return None, Side(side[1])
        if text.lower() == STAYS:
            return None, None
    return text, None


def _way_text(train: Arrival | Departure) -> str:
    return train.line or (f"side {train.side}" if train.side else STAYS)


def fixed_text(departure: Departure) -> str:
    return joined("+", (unit or ANY_UNIT for unit in departure.fixed or (None,) * len(departure.subtypes)))


def _usual_fixed(station: Station, call: Call) -> tuple[Fixed, bool]:
    """The units that an import would let run on, and whether that is a guess for want of a route."""
    arrival, departure = call
    if not arrival or not departure:
        return (), False
    departure = replace(departure, fixed=())
    try:
        return running_on(station, arrival, departure).fixed, False
    except InputError:
        return running_on(station, replace(arrival, line=None), replace(departure, line=None)).fixed, True


def call_cells(station: Station, call: Call) -> Cells:
    arrival, departure = call
    cells = {"train": call.first.train, "platform": call.first.track}
    if arrival:
        cells |= {"from": _way_text(arrival), "arrival": time_text(arrival.time)}
        cells |= unit_cells(arrival, "arrives_as", departure.fixed if departure else ())
    if departure:
        cells |= {"to": _way_text(departure), "departure": time_text(departure.time)}
        cells["departs_as"] = joined("+", departure.subtypes)
        cells["leaves_with"] = "" if departure.fixed == _usual_fixed(station, call)[0] else fixed_text(departure)
    return cells


def read_call(station: Station, row: Reading, old: Call | None) -> Call | None:
    train = row.get("train", str, old.first.train if old else None) or ""
    track = row.get("platform", str, old.first.track if old else None) or ""
    old = old or Call(None, None)
    arrival = _arrival(station, row, train, track, old.arrival) if row.has(*ARRIVAL) else None
    departure = _departure(station, row, train, track, old.departure) if row.has(*DEPARTURE) else None
    if not row.has(*ARRIVAL, *DEPARTURE):
        row.faults["from"] = "fill in the arrival, the departure or both"
    for column, what, needed in (
        ("services", "an arrival", ARRIVAL),
        ("units", "an arrival", ARRIVAL),
        ("leaves_with", "a departure", DEPARTURE),
    ):
        if row.has(column) and not row.has(*needed):
            row.faults[column] = f"only a train with {what} can have this"
    if arrival and departure:
        with row.at("departure"):
            require_order(train, arrival.time, departure.time)
    if departure and (arrival or not row.has(*ARRIVAL)):
        departure = replace(departure, fixed=_fixed(station, row, arrival, departure, old))
    if arrival:
        same = _going_on(Call(arrival, departure)) == _going_on(old)
        units = with_services(row, arrival.units, departure.fixed if departure else (), old.arrival if same else None)
        arrival = replace(arrival, units=units)
    return Call(arrival, departure)


def _going_on(call: Call) -> list[bool]:
    fixed = call.departure.fixed if call.departure else ()
    return [unit in fixed for unit in ids_of(call.arrival)] if call.arrival else []


def _arrival(station: Station, row: Reading, train: str, track: str, old: Arrival | None) -> Arrival | None:
    way = row.get("from", lambda text: read_way(station, text), (old.line, old.side) if old else None)
    time = row.get("arrival", read_time, old.time if old else None)
    units = read_units(row, "arrives_as", train, old)
    if way == (None, None):
        row.faults["from"] = "a train comes from a line, from side A or from side B"
    return Arrival(train, track, time, units, *way) if way and units and time is not None else None


def _departure(station: Station, row: Reading, train: str, track: str, old: Departure | None) -> Departure | None:
    way = row.get("to", lambda text: read_way(station, text), (old.line, old.side) if old else None)
    time = row.get("departure", read_time, old.time if old else None)
    subtypes = row.get("departs_as", composition, old.subtypes if old else None)
    return Departure(train, track, time, subtypes, *way) if way and subtypes and time is not None else None


def _fixed(station: Station, row: Reading, arrival: Arrival | None, departure: Departure, old: Call) -> Fixed:
    if row.changed("leaves_with") or not old.departure:
        named = row.optional("leaves_with", separated("+"))
        if named is None:
            return _usual_fixed(station, Call(arrival, departure))[0]
        fixed: Fixed = tuple(None if unit == ANY_UNIT else unit for unit in named)
    elif not row.has("leaves_with") and (row.changed("arrives_as", "departs_as") or _usual_fixed(station, old)[1]):
        return _usual_fixed(station, Call(arrival, departure))[0]
    else:
        fixed = _following(old.departure.fixed, old.arrival, arrival)
    if not any(fixed):
        return ()
    own = dict(zip(ids_of(arrival), subtypes_of(arrival), strict=True)) if arrival else {}
    with row.at("leaves_with"):
        require_one_each(fixed, departure.subtypes)
        refuse_repeats("unit", filter(None, fixed))
        for unit, subtype in zip(fixed, departure.subtypes, strict=True):
            if unit and own.get(unit, subtype) != subtype:
                raise InputError(f"unit {unit} is a {own[unit]}, where the train departs with a {subtype}")
    return fixed


def _following(fixed: Fixed, old: Arrival | None, new: Arrival | None) -> Fixed:
    """The units in the same places of the arrival, whatever they are called now."""
    names = dict(zip(ids_of(old), ids_of(new), strict=False)) if old and new else {}
    return tuple(unit and names.get(unit, unit) for unit in fixed)
