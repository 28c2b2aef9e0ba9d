"""A project as the rows of its tables, which an import reads back unchanged."""

from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import astuple
from typing import NamedTuple

from shuntbench.formats.tables.plan_table import plan_cells
from shuntbench.formats.tables.reading.days import NIGHT_STEP, eve_of
from shuntbench.formats.tables.reading.headings import Layout
from shuntbench.formats.tables.reading.layouts import FLEET, LAYOUTS
from shuntbench.formats.tables.settings_table import settings_cells
from shuntbench.formats.tables.sheets.book import CLOSURES, CREW, STOCK
from shuntbench.formats.tables.sheets.calls import Call, call_cells
from shuntbench.formats.tables.station_cells import ATTRIBUTION, FACILITY, GUESS, hours_text, shape_text
from shuntbench.formats.tables.table import joined
from shuntbench.formats.tables.values import exact_text
from shuntbench.model.clock import DAY
from shuntbench.model.project import Project
from shuntbench.model.station import Element, Facility, Station
from shuntbench.model.timetable import Timetable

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
    order = _PLAN_ORDER if name == "plan" else (*layout.required, *layout.optional)
    return ProjectTable(layout, tuple(key for key in order if key in used), rows)


def _rows(project: Project, name: str) -> Sequence[Cells]:
    station, timetable = project.station, project.whole_timetable
    match name:
        case "station":
            return list(_station_rows(station))
        case "fleet":
            return [dict(zip(FLEET.keys, map(exact_text, astuple(s)), strict=True)) for s in project.fleet]
        case "timetable":
            return list(_timetable_rows(station, timetable))
        case "stock":
            return [STOCK.cells(station, train) for train in timetable.stock]
        case "closures":
            return _spans(((CLOSURES.cells(station, c), c.end) for c in timetable.closures), timetable)
        case "crew":
            return _spans(((CREW.cells(station, person), person.end) for person in project.crew), timetable)
        case "settings":
            return settings_cells(project.name, timetable.start, project.rules)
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
    }
    return {key: exact_text(value) for key, value in values.items()}


def _facility_cells(facility: Facility) -> dict[str, str]:
    services = joined("|", facility.services)
    return {
        "services": services,
        "service_capacity": exact_text(facility.capacity),
        "hours": hours_text(facility.hours),
    }


def _calls(timetable: Timetable) -> Iterator[Call]:
    """In an order that keeps both that of the arrivals and that of the departures."""
    arrivals, departures = deque(timetable.arrivals), deque(timetable.departures)
    together = {
        a.train for a in arrivals if (d := timetable.departure.get(a.train)) and d.track == a.track and d.time >= a.time
    }
    while arrivals and departures:
        arrival, departure = arrivals[0], departures[0]
        if arrival.train == departure.train and arrival.train in together:
            yield Call(arrivals.popleft(), departures.popleft())
        elif departure.train not in together and (arrival.train in together or departure.time < arrival.time):
            yield Call(None, departures.popleft())
        else:
            together.discard(arrival.train)
            yield Call(arrivals.popleft(), None)
    yield from (Call(arrival, None) for arrival in arrivals)
    yield from (Call(None, departure) for departure in departures)


def _timetable_rows(station: Station, timetable: Timetable) -> Iterator[Cells]:
    """A time of the first day gets +0 where it could be taken for one after midnight."""
    latest = 0
    for call in _calls(timetable):
        cells, time = dict(call_cells(station, call)), call.first.time
        if time < DAY and (latest >= DAY or latest - time > NIGHT_STEP):
            cells["arrival" if call.arrival else "departure"] += " +0"
        latest = max(latest, time)
        yield cells


def _spans(rows: Iterable[tuple[Cells, int]], timetable: Timetable) -> list[Cells]:
    """Each row comes with its end. One of the first day gets +0 where it could be taken for the next."""
    eve = eve_of(timetable)
    return [{**cells, "from": f"{cells['from']} +0"} if end <= min(eve, DAY - 1) else cells for cells, end in rows]
