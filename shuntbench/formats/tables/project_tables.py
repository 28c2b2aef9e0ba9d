"""A project as the rows of its tables, which an import reads back unchanged."""

from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import astuple
from typing import NamedTuple

from shuntbench.formats.tables.plan_table import plan_cells
from shuntbench.formats.tables.reading.days import NIGHT_STEP
from shuntbench.formats.tables.reading.headings import Layout
from shuntbench.formats.tables.reading.layouts import FLEET, LAYOUTS
from shuntbench.formats.tables.settings_table import settings_cells
from shuntbench.formats.tables.sheets.book import CLOSURES, CREW, SERVICES, STOCK, UNITS
from shuntbench.formats.tables.sheets.calls import call_cells
from shuntbench.formats.tables.sheets.crew import shift_rows
from shuntbench.formats.tables.sheets.sheet import Sheet
from shuntbench.formats.tables.station_cells import ATTRIBUTION, FACILITY, GUESS, hours_text, shape_text
from shuntbench.formats.tables.table import joined
from shuntbench.formats.tables.values import exact_text
from shuntbench.model.clock import DAY
from shuntbench.model.in_effect import running_coupled
from shuntbench.model.project import Project
from shuntbench.model.repeating import Span, call_rows, calls_of, closure_rows
from shuntbench.model.station import Element, Facility, Station
from shuntbench.model.timetable import Timetable
from shuntbench.model.trains import Arrival, Call, Departure, Passing, Train
from shuntbench.model.typed_times import eve_of

Cells = Mapping[str, str]
_ALWAYS_SHOWN = ("services", "breaks")
_PLAN_ORDER = (
    *("start", "end", "activity", "train", "track", "to", "reverses_on", "service", "leaves_as", "place", "person"),
    *("units", "route"),
)


class ProjectTable(NamedTuple):
    layout: Layout
    columns: tuple[str, ...]
    rows: Sequence[Cells]


def table_of(project: Project, name: str) -> ProjectTable:
    """With the optional columns that hold something. Trains that do not fit are listed too."""
    layout, rows = LAYOUTS[name], _rows(project, name)
    used = {key for row in rows for key, text in row.items() if text}.union(layout.required, _ALWAYS_SHOWN)
    if name == "timetable" and _has_coinciding_trains(project.timetable):
        # Without the column, an import would take such trains to be coupled.
        used.add("coupled_to")
    order = _PLAN_ORDER if name == "plan" else (*layout.required, *layout.optional)
    return ProjectTable(layout, tuple(key for key in order if key in used), rows)


def _has_coinciding_trains(timetable: Timetable) -> bool:
    return bool(running_coupled(timetable.arrivals)) or bool(running_coupled(timetable.departures))


def _rows(project: Project, name: str) -> Sequence[Cells]:
    station, timetable = project.station, project.whole_timetable
    match name:
        case "station":
            return list(_station_rows(station))
        case "fleet":
            return [dict(zip(FLEET.keys, map(exact_text, astuple(s)), strict=True)) for s in project.fleet]
        case "timetable":
            return list(_timetable_rows(project))
        case "stock":
            return [STOCK.cells(project, train) for train in timetable.stock]
        case "closures":
            return _spans(project, CLOSURES, closure_rows(timetable))
        case "crew":
            return _spans(project, CREW, shift_rows(project))
        case "units":
            return [UNITS.cells(project, unit) for unit in timetable.numbered_units]
        case "services":
            return [SERVICES.cells(project, rule) for rule in timetable.service_rules]
        case "settings":
            return settings_cells(project)
    return plan_cells(project)


def _station_rows(station: Station) -> Iterator[Cells]:
    shapes = {shape.name: shape_text(shape) for shape in station.drawing}
    # An import lists the facilities of single tracks first, in the order of the rows.
    waiting = deque(station.facilities)
    for element in station.elements:
        cells = _element_cells(element) | {"drawing": shapes.get(element.name, "")}
        if waiting and waiting[0].services and (waiting[0].name, *waiting[0].tracks) == (element.name,) * 2:
            cells |= _facility_cells(waiting.popleft())
        yield cells
    for facility in waiting:
        where = {"name": facility.name, "kind": FACILITY, "applies_to": joined("|", facility.tracks)}
        yield where | _facility_cells(facility)
    for guess in station.guesses:
        yield {"name": guess.text, "kind": GUESS, "applies_to": joined("|", guess.elements)}
    if station.attribution:
        yield {"name": station.attribution, "kind": ATTRIBUTION}


def _element_cells(element: Element) -> dict[str, str]:
    x, y = element.position or (None, None)
    values: dict[str, str | float | None] = {
        "name": element.name,
        "kind": element.kind,
        "length_m": element.length,
        "a_side": joined("|", element.a_side),
        "b_side": joined("|", element.b_side),
        "use": element.use,
        "reverse": element.reverse if element.is_track else None,
        "catenary": None if element.catenary else False,
        "x_m": x,
        "y_m": y,
        "traverse_s": element.traverse_time,
        "wait_weight": element.wait_weight,
        "reverse_weight": element.reverse_weight,
        "longest_stand_s": element.longest_stand,
        "arrive_on_occupied": element.arrive_on_occupied,
        "alight_s": element.alighting_time,
        "prepare_s": element.preparation_time,
        "most_types": element.most_types,
        "barred_types": joined("|", element.barred_types),
        "speed_kmh": element.speed,
        "headway_s": element.headway,
        "following_headway_s": element.following_headway,
    }
    return {key: exact_text(value) for key, value in values.items()}


def _facility_cells(facility: Facility) -> dict[str, str]:
    services = joined("|", facility.services)
    return {
        "services": services,
        "service_capacity": exact_text(facility.capacity),
        "hours": hours_text(facility),
    }


def _calls(trains: Sequence[Train]) -> Iterator[Call]:
    """In an order that keeps both that of the arrivals and that of the departures, as far as can be."""
    arrivals = deque(train for train in trains if isinstance(train, Arrival))
    departures = deque(train for train in trains if isinstance(train, Departure))
    onward = {c.arrival: c.departure for c in calls_of(trains) if c.arrival and c.departure}
    together = set(onward.values())
    while arrivals and departures:
        arrival, departure = arrivals[0], departures[0]
        if (
            onward.get(arrival) is not departure
            and departure not in together
            and (arrival in onward or departure.time < arrival.time)
        ):
            yield Call(None, departures.popleft())
        elif (own := onward.get(arrival)) and (own is departure or own.came_as):
            departures.remove(own)
            yield Call(arrivals.popleft(), own)
        else:
            together -= {own}
            yield Call(arrivals.popleft(), None)
    yield from (Call(arrival, None) for arrival in arrivals)
    yield from (Call(None, departure) for departure in departures)
    yield from (Call(passing=train) for train in trains if isinstance(train, Passing))


def _timetable_rows(project: Project) -> Iterator[Cells]:
    """A time of the first day gets +0 where it could be taken for one after midnight."""
    latest, (repeating, others) = 0, call_rows(project.whole_timetable)
    for call in (*repeating, *_calls(others)):
        cells, time = dict(call_cells(project, call)), call.first.time
        if time < DAY and (latest >= DAY or latest - time > NIGHT_STEP) and not project.calendar:
            cells["departure" if call.first is call.departure else "arrival"] += " +0"
        latest = max(latest, time)
        yield cells


def _spans(project: Project, sheet: Sheet[Span], rows: Iterable[Span]) -> list[Cells]:
    """A span of the first day gets +0 where it could be taken for one of the next."""
    eve = 0 if project.calendar else min(eve_of(project.whole_timetable), DAY - 1)
    every = ((sheet.cells(project, row), row.end) for row in rows)
    return [{**cells, "from": f"{cells['from']} +0"} if end <= eve else cells for cells, end in every]
