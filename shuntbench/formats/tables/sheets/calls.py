"""A row of the timetable: a train's arrival, its departure or both, or a train that only passes."""

import re
from dataclasses import replace
from functools import partial

from shuntbench.formats.tables.sheets.row_times import RowTimes, cell_time, days_text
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
from shuntbench.formats.tables.table import joined, number, separated
from shuntbench.formats.tables.train_cells import ARRIVAL, DEPARTURE, composition
from shuntbench.formats.tables.values import number_text
from shuntbench.model.calls import running_on
from shuntbench.model.clock import DAY
from shuntbench.model.errors import InputError, refuse_repeats
from shuntbench.model.project import Project
from shuntbench.model.station import Side, Station
from shuntbench.model.trains import Arrival, Call, Departure, Passing

STAYS = "stays"
Way = tuple[str | None, Side | None]
Fixed = tuple[str | None, ...]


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
    arrival, departure = call.arrival, call.departure
    if not arrival or not departure:
        return (), False
    departure = replace(departure, fixed=())
    try:
        return running_on(station, arrival, departure).fixed, False
    except InputError:
        return running_on(station, replace(arrival, line=None), replace(departure, line=None)).fixed, True


def call_cells(project: Project, call: Call) -> Cells:
    arrival, departure, first = call.arrival, call.departure, call.first
    text = partial(cell_time, project.calendar, call.days)
    cells = {"train": first.train, "platform": first.track, "days": days_text(call.days), "route": _route_text(call)}
    if train := call.passing:
        cells |= {"from": train.origin, "arrival": text(train.time), "length_m": number_text(train.length)}
        return cells | {"to": train.destination, "departure": text(train.time + train.stop)}
    if arrival:
        cells |= {"from": _way_text(arrival), "arrival": text(arrival.time), "coupled_to": arrival.coupled_to}
        cells |= unit_cells(arrival, "arrives_as", departure.fixed if departure else ())
    if departure:
        cells |= {"to": _way_text(departure), "departure": text(departure.time), "coupled_to": departure.coupled_to}
        cells["departs_as"] = joined("+", departure.subtypes)
        usual = _usual_fixed(project.station, call)[0]
        cells["leaves_with"] = "" if departure.fixed == usual else fixed_text(departure)
        cells["departing_train"] = departure.train * (departure.train != first.train)
        cells["departure_platform"] = departure.track * (departure.track != first.track)
    return cells


def _route_text(call: Call) -> str:
    if not any(train.route for train in call.trains):
        return ""
    if call.passing:
        return joined("|", call.passing.route)
    coming, going = (train.route if train else () for train in (call.arrival, call.departure))
    return joined("|", (*coming, *dict.fromkeys(train.track for train in call.trains), *going))


def read_call(project: Project, row: Reading, old: Call | None) -> Call | None:
    station, old = project.station, old or Call()
    times = RowTimes(project.timetable, row, old.days)
    train, track = row.get("train", str) or "", row.get("platform", str) or ""
    if row.has("length_m") and not row.has("arrives_as", "departs_as"):
        return _passing(row, times, train, track, old.passing)
    arrival = _arrival(station, row, times, (train, track), old.arrival) if row.has(*ARRIVAL) else None
    onward = row.text("departing_train") or train, row.text("departure_platform") or track
    departure = _departure(station, row, times, onward, old.departure, arrival) if row.has(*DEPARTURE) else None
    if not row.has(*ARRIVAL, *DEPARTURE):
        row.faults["from"] = "fill in the arrival, the departure or both"
    for columns, what, needed in (
        (("services", "units"), "an arrival", ARRIVAL),
        (("leaves_with", "departing_train", "departure_platform"), "a departure", DEPARTURE),
    ):
        for column in (column for column in columns if row.has(column) and not row.has(*needed)):
            row.faults[column] = f"only a train with {what} can have this"
    if row.has("length_m"):
        row.faults["length_m"] = "this is for a train that only passes, and has no composition"
    if arrival and departure:
        _require_order(project, row, times, train, (arrival.time, departure.time))
        departure = replace(departure, came_as=train * (onward != (train, track)))
    with row.at("route"):
        arrival, departure = _with_route(row.optional("route", separated("|")) or (), arrival, departure)
    if departure and (arrival or not row.has(*ARRIVAL)):
        departure = replace(departure, fixed=_fixed(station, row, arrival, departure, old))
    if arrival:
        same = _going_on(Call(arrival, departure)) == _going_on(old)
        units = with_services(row, arrival.units, departure.fixed if departure else (), old.arrival if same else None)
        arrival = replace(arrival, units=units)
    return Call(arrival, departure, days=times.days) if arrival or departure else None


def _require_order(project: Project, row: Reading, times: RowTimes, train: str, stay: tuple[int, int]) -> None:
    if stay[1] < stay[0]:
        comes, leaves = (cell_time(project.calendar, times.days, time) for time in stay)
        advice = "name the day" if project.calendar and not times.days else "add +1 for the next day"
        row.faults.setdefault("departure", f"train {train} leaves at {leaves}, before it arrives at {comes}; {advice}")


def _passing(row: Reading, times: RowTimes, train: str, track: str, old: Passing | None) -> Call | None:
    """One of its two times is enough."""
    first = "departure" if row.has("departure") and not row.has("arrival") else "arrival"
    comes = times.first(first, old.time if old and row.has("arrival") else None)
    leaves = times.after("departure", comes, old.time + old.stop if old else None) if row.has("departure") else comes
    if old and leaves is not None and not row.changed("departure") and times.old(old.time) is not None:
        leaves = None if comes is None else comes + old.stop
    length, origin, destination = row.get("length_m", number), row.get("from", str), row.get("to", str)
    for column in ("services", "units", "leaves_with", "departing_train", "departure_platform", "coupled_to"):
        if row.has(column):
            row.faults[column] = "a train that only passes cannot have this"
    if comes is None or leaves is None or length is None or not (origin and destination):
        return None
    if leaves < comes:
        row.faults["departure"] = f"train {train} leaves before it arrives"
    route = row.optional("route", separated("|")) or ()
    with row.at("length_m" if leaves - comes <= DAY else "departure"):
        passing = Passing(train, track, comes, length, origin, destination, max(leaves - comes, 0), route)
        return Call(passing=passing, days=times.days)
    return None


def _with_route(
    route: tuple[str, ...], arrival: Arrival | None, departure: Departure | None
) -> tuple[Arrival | None, Departure | None]:
    """The arrival gets what comes before its platform, and the departure what comes after."""
    coming = going = route
    if route and arrival and departure and not {arrival.track, departure.track} <= set(route):
        raise InputError(f"the route must name the platform, {arrival.track}, between the way in and the way out")
    if arrival and arrival.track in route:
        coming = route[: route.index(arrival.track)]
    if departure and departure.track in route:
        going = route[len(route) - route[::-1].index(departure.track) :]
    if (arrival and coming and not arrival.line) or (departure and going and not departure.line):
        raise InputError("only a train with a line has a route")
    return arrival and replace(arrival, route=coming), departure and replace(departure, route=going)


def _going_on(call: Call) -> list[bool]:
    fixed = call.departure.fixed if call.departure else ()
    return [unit in fixed for unit in ids_of(call.arrival)] if call.arrival else []


def _arrival(
    station: Station, row: Reading, times: RowTimes, where: tuple[str, str], old: Arrival | None
) -> Arrival | None:
    way = row.get("from", lambda text: read_way(station, text), (old.line, old.side) if old else None)
    time = times.first("arrival", old.time if old else None)
    units = read_units(row, "arrives_as", where[0], old)
    if way == (None, None):
        row.faults["from"] = "a train comes from a line, from side A or from side B"
    if not (way and units) or time is None:
        return None
    return Arrival(*where, time, units, *way, coupled_to=row.text("coupled_to"))


def _departure(
    station: Station,
    row: Reading,
    times: RowTimes,
    where: tuple[str, str],
    old: Departure | None,
    arrival: Arrival | None,
) -> Departure | None:
    way = row.get("to", lambda text: read_way(station, text), (old.line, old.side) if old else None)
    time = times.after("departure", arrival.time if arrival else None, old.time if old else None)
    subtypes = row.get("departs_as", composition, old.subtypes if old else None)
    if not (way and subtypes) or time is None:
        return None
    return Departure(*where, time, subtypes, *way, coupled_to=row.text("coupled_to"))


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
