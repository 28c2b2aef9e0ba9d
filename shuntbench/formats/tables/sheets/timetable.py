"""The timetable: a row for each call."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

from shuntbench.editing.renaming_trains import with_trains_renamed
from shuntbench.editing.unit_numbers import renamed_units, with_demands_following
from shuntbench.formats.tables.sheets import units
from shuntbench.formats.tables.sheets.calls import STAYS, Call, call_cells, fixed_text, read_call, read_way
from shuntbench.formats.tables.sheets.rows import Cells, Reading
from shuntbench.formats.tables.sheets.sheet import Claim, RowChange, Sheet, SheetColumn, renamings
from shuntbench.formats.tables.table import separated
from shuntbench.formats.tables.values import TIME_HELP
from shuntbench.model.errors import InputError, unknown
from shuntbench.model.line_routes import line_route
from shuntbench.model.project import Project
from shuntbench.model.station import Station, Use
from shuntbench.model.timetable import Arrival, Departure, Timetable, default_start

T = TypeVar("T")


def _ways(project: Project, *more: str) -> list[str]:
    lines = {track.name for track in project.station.tracks if track.use is Use.LINE}
    return [*(name for name in units.tracks(project) if name in lines), "side A", "side B", *more]


def _check_way(project: Project, cells: Cells, text: str, *, inwards: bool) -> None:
    station, platform = project.station, cells.get("platform", "")
    if line := read_way(station, text)[0]:
        station.track(line)
        if platform in station.by_name and station[platform].is_track:
            line_route(station, *((line, platform) if inwards else (platform, line)))


def _check_units(project: Project, cells: Cells, text: str) -> None:
    known = project.whole_timetable.units
    for unit in separated("+")(text):
        if unit != units.ANY_UNIT and unit not in known:
            raise InputError(unknown("unit", unit, known))


class TimetableSheet(Sheet[Call]):
    title, noun = "Timetable", "train"
    invitation = (
        "Type a train into the first row, or paste rows from a spreadsheet.\n"
        "A train that ends here has only From, Arrival and Arrives as; one that starts here only To, Departure and "
        "Departs as.\nIts units are subtypes from the Fleet tab."
    )
    personal = ("train", "units", "leaves_with")
    columns = (
        SheetColumn("train", "Train", "Its number. A number can arrive once and depart once", "1001"),
        SheetColumn(
            "platform",
            "Platform",
            "The track at which it calls",
            choices=lambda project: units.tracks(project, Use.PLATFORM),
            check=units.check_track,
        ),
        SheetColumn(
            "from",
            "From",
            "The line it comes from, or side A or side B of its track. Empty if it starts here",
            choices=_ways,
            check=partial(_check_way, inwards=True),
        ),
        SheetColumn("arrival", "Arrival", TIME_HELP, "22:10"),
        units.composition_column("arrives_as", "Arrives as"),
        SheetColumn(
            "to",
            "To",
            f"The line it leaves for, side A or side B, or '{STAYS}' if it must stand there. Empty if it ends here",
            choices=lambda project: _ways(project, STAYS),
            check=partial(_check_way, inwards=False),
        ),
        SheetColumn("departure", "Departure", TIME_HELP, "05:30+1"),
        units.composition_column("departs_as", "Departs as"),
        units.services_column("the units that the train leaves behind"),
        units.UNITS,
        SheetColumn(
            "leaves_with",
            "Leaves with",
            "The unit for each place, joined by +, with ? for any. If empty, as many units as possible run on",
            "1001.1+1001.2",
            choices=lambda project: project.whole_timetable.units,
            check=_check_units,
            separator="+",
            extra=True,
        ),
    )

    def parts(self, project: Project) -> Sequence[Hashable]:
        return (*project.whole_timetable.arrivals, *project.whole_timetable.departures)

    def items(self, parts: Sequence[Hashable]) -> list[Call]:
        departures = {part.train: part for part in parts if isinstance(part, Departure)}
        calls = []
        for arrival in (part for part in parts if isinstance(part, Arrival)):
            onward = departures.get(arrival.train)
            together = onward and onward.track == arrival.track and onward.time >= arrival.time
            calls.append(Call(arrival, departures.pop(arrival.train) if together else None))
        calls += [Call(None, departure) for departure in departures.values()]
        return sorted(calls, key=lambda call: call.first.time)

    def parts_of(self, item: Call) -> tuple[Hashable, ...]:
        return tuple(filter(None, item))

    def cells(self, station: Station, item: Call) -> Cells:
        return call_cells(station, item)

    def implied(self, item: Call) -> Cells:
        return {
            "units": "+".join(units.ids_of(item.arrival)) if item.arrival else "",
            "leaves_with": fixed_text(item.departure) if item.departure and item.departure.fixed else "",
        }

    def read(self, project: Project, row: Reading, old: Call | None) -> Call | None:
        return read_call(project.station, row, old)

    def claims(self, item: Call) -> Mapping[Claim, str]:
        claims = units.source_claims(item.arrival) if item.arrival else {}
        if item.departure:
            claims["departure", item.departure.train] = "train"
            claims |= {("departing unit", unit): "leaves_with" for unit in item.departure.fixed if unit}
        return claims

    def claimed_elsewhere(self, project: Project) -> Mapping[Claim, str]:
        return {claim: "the stock" for stock in project.whole_timetable.stock for claim in units.source_claims(stock)}

    def stored(self, project: Project, items: Sequence[Call], changes: Sequence[RowChange[Call]]) -> Project:
        before, nothing = project.whole_timetable, Call(None, None)
        pairs = [(change.old or nothing, change.new or nothing) for change in changes]
        after = replace(
            before,
            arrivals=_exchanged(before.arrivals, ((old.arrival, new.arrival) for old, new in pairs)),
            departures=_exchanged(before.departures, ((old.departure, new.departure) for old, new in pairs)),
        )
        alike = [pair for pair, change in zip(pairs, changes, strict=True) if change.alike]
        arrivals = [(old.arrival, new.arrival) for old, new in alike if old.arrival and new.arrival]
        trains = [(old.departure.train, new.departure.train) for old, new in alike if old.departure and new.departure]
        names = renamed_units(arrivals, before, after)
        after = with_demands_following(before, _started(before, after), names)
        return with_trains_renamed(project, after, names, renamings(trains, before.departure, after.departure))


def _exchanged(parts: tuple[T, ...], pairs: Iterable[tuple[T | None, T | None]]) -> tuple[T, ...]:
    """Each new part takes the place of the old one, so that an edit and its reverse give the same project."""
    listed = list(pairs)
    successors = dict(listed)
    added = (new for old, new in listed if old is None)
    return tuple(filter(None, (*(successors.get(part, part) for part in parts), *added)))


def _started(before: Timetable, after: Timetable) -> Timetable:
    """Without stock the start only says where the chart begins, so it keeps ahead of the first train."""
    times = [a.time for a in after.arrivals] + [d.time for d in after.departures]
    is_first = before == Timetable()
    if after.stock or not times or not (is_first or min(times) < after.start):
        return after
    return replace(after, start=default_start(times))
