"""The timetable: a row for each call."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from typing import TypeVar

from shuntbench.editing.renaming_trains import with_trains_renamed
from shuntbench.editing.unit_numbers import renamed_units, with_demands_following
from shuntbench.formats.tables.sheets import units
from shuntbench.formats.tables.sheets.calls import STAYS, call_cells, fixed_text, read_call, read_way
from shuntbench.formats.tables.sheets.row_times import DAYS
from shuntbench.formats.tables.sheets.rows import Cells, Reading, SheetRow
from shuntbench.formats.tables.sheets.sheet import Claim, RowChange, Sheet, SheetColumn, renamings
from shuntbench.formats.tables.sheets.visits import Visits, repeated_numbers, with_its_date
from shuntbench.formats.tables.table import separated
from shuntbench.formats.tables.values import TIME_HELP
from shuntbench.model.clock import DAY
from shuntbench.model.errors import InputError, unknown
from shuntbench.model.line_routes import line_route, route_of
from shuntbench.model.project import Project
from shuntbench.model.repeating import call_rows, calls_of, calls_on_their_days, with_calls
from shuntbench.model.station import Use
from shuntbench.model.timetable import Timetable, default_start
from shuntbench.model.trains import Arrival, Call, Departure, Passing, number_of

T = TypeVar("T")


def _ways(project: Project, *more: str) -> list[str]:
    lines = {track.name for track in project.station.tracks if track.use is Use.LINE}
    return [*(name for name in units.tracks(project) if name in lines), "side A", "side B", *more]


def _check_way(project: Project, cells: Cells, text: str, *, inwards: bool) -> None:
    station = project.station
    platform = (not inwards and cells.get("departure_platform")) or cells.get("platform", "")
    if line := read_way(station, text)[0]:
        station.track(line)
        if platform in station.by_name and station[platform].is_track:
            line_route(station, *((line, platform) if inwards else (platform, line)))


def _check_units(project: Project, cells: Cells, text: str) -> None:
    known = project.whole_timetable.units
    if cells.get("days"):
        return
    for unit in separated("+")(text):
        if unit != units.ANY_UNIT and unit not in known:
            raise InputError(unknown("unit", unit, known))


def _check_route(project: Project, cells: Cells, _: str) -> None:
    if call := read_call(project, Reading(SheetRow(typed=cells)), None):
        for train in call.trains:
            route_of(project.station, train)


def _check_coupled(project: Project, cells: Cells, text: str) -> None:
    numbers = {text, cells.get("train", ""), cells.get("departing_train", "")}
    trains = project.timetable.calling
    if not any(sum(number_of(portion) in numbers for portion in train.portions) > 1 for train in trains):
        raise InputError(f"no train {text} comes or leaves on the same line and platform at the same time")


class TimetableSheet(Sheet[Call]):
    title, noun = "Timetable", "train"
    invitation = (
        "Type a train into the first row, or paste rows from a spreadsheet.\n"
        "A train that ends here has only From, Arrival and Arrives as; one that starts here only To, Departure and "
        "Departs as.\nIts units are subtypes from the Fleet tab."
    )
    personal = ("train", "units", "leaves_with")
    columns = (
        SheetColumn("train", "Train", "Its number. A number can arrive once and depart once on each day", "1001"),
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
        DAYS,
        SheetColumn(
            "departing_train", "Departing train", "The number under which it leaves, if that is another", extra=True
        ),
        SheetColumn(
            "departure_platform",
            "Departure platform",
            "The track from which it leaves, if that is another",
            choices=lambda project: units.tracks(project, Use.PLATFORM),
            check=units.check_track,
            extra=True,
        ),
        SheetColumn(
            "coupled_to",
            "Coupled to",
            "The train of which it is a portion, where they share line, platform and time. The upper row is at side A",
            check=_check_coupled,
            extra=True,
        ),
        SheetColumn(
            "length_m",
            "Length (m)",
            "For a train that only passes, and has no composition. Its time is when its head enters the track",
            numeric=True,
            extra=True,
        ),
        SheetColumn(
            "route",
            "Route",
            "Some or all of the elements from line to line, with the platform, joined by |. If empty, the shortest",
            choices=lambda project: project.station.by_name,
            check=_check_route,
            separator="|",
            extra=True,
        ),
    )

    def parts(self, project: Project) -> Sequence[Hashable]:
        repeating, others = call_rows(project.whole_timetable)
        return (*repeating, *others)

    def items(self, parts: Sequence[Hashable]) -> list[Call]:
        others = calls_of(part for part in parts if isinstance(part, Arrival | Departure | Passing))
        return sorted([*(part for part in parts if isinstance(part, Call)), *others], key=lambda call: call.first.time)

    def parts_of(self, item: Call) -> tuple[Hashable, ...]:
        return (item,) if item.days else item.trains

    def on_its_days(self, project: Project, item: Call) -> Sequence[Hashable]:
        return [train for call in _by_day(project, item).values() for train in call.trains]

    def cells(self, project: Project, item: Call) -> Cells:
        return call_cells(project, item)

    def implied(self, item: Call) -> Cells:
        return {
            "units": "+".join(units.ids_of(item.arrival)) if item.arrival else "",
            "leaves_with": fixed_text(item.departure) if item.departure and item.departure.fixed else "",
        }

    def read(self, project: Project, row: Reading, old: Call | None) -> Call | None:
        call, timetable = read_call(project, row, old), project.whole_timetable
        if not call or call.days or row.faults or not timetable.trains:
            return call
        own = self.on_its_days(project, old) if old else ()
        if project.calendar and row.changed("train", "days"):
            namesakes = (t for t in timetable.trains if number_of(t) == call.first.train and t not in own)
            if repeated_numbers([call, *calls_of(namesakes)]):
                return with_its_date(project.calendar, call)
        if row.changed("units", "leaves_with") and row.has("units", "leaves_with"):
            visits = Visits((source for source in timetable.sources if source not in own), timetable.departures)
            return visits.leaving(visits.arriving(call))
        return call

    def claims(self, project: Project, item: Call) -> Mapping[Claim, str]:
        claims = units.source_claims(item.arrival) if item.arrival else {}
        if item.departure:
            claims["departure", item.departure.train] = "departing_train" if item.departure.came_as else "train"
            claims |= {("departing unit", unit): "leaves_with" for unit in item.departure.fixed if unit}
        if item.passing:
            claims["passing train", item.passing.train] = "train"
        if not item.days:
            return claims
        days = [project.calendar.day_name(day) for day in item.days.within(project.calendar)]
        return {(what, f"{name} {day}"): column for (what, name), column in claims.items() for day in days}

    def claimed_elsewhere(self, project: Project) -> Mapping[Claim, str]:
        return {claim: "the stock" for stock in project.whole_timetable.stock for claim in units.source_claims(stock)}

    def stored(self, project: Project, items: Sequence[Call], changes: Sequence[RowChange[Call]]) -> Project:
        before, nothing = project.whole_timetable, Call()
        pairs = [(change.old or nothing, change.new or nothing) for change in changes]
        if before.repeating_calls or any(call.days for call in (*items, *(old for old, _ in pairs))):
            after = with_calls(before, items)
        else:
            after = replace(
                before,
                arrivals=_exchanged(before.arrivals, ((old.arrival, new.arrival) for old, new in pairs)),
                departures=_exchanged(before.departures, ((old.departure, new.departure) for old, new in pairs)),
                passing=_exchanged(before.passing, ((old.passing, new.passing) for old, new in pairs)),
            )
        alike = [
            pair
            for change in changes
            if change.alike and change.old and change.new
            for pair in _same_trains(project, change.old, change.new)
        ]
        arrivals = [(old.arrival, new.arrival) for old, new in alike if old.arrival and new.arrival]
        trains = [(old.departure.train, new.departure.train) for old, new in alike if old.departure and new.departure]
        names = renamed_units(arrivals, before, after)
        after = with_demands_following(before, _started(before, after), names)
        return with_trains_renamed(project, after, names, renamings(trains, before.departure, after.departure))


def _by_day(project: Project, call: Call) -> dict[int, Call]:
    return calls_on_their_days(project.calendar, [call])[0] if call.days else {0: call}


def _same_trains(project: Project, old: Call, new: Call) -> list[tuple[Call, Call]]:
    """Day by day. A row that gets days or loses them keeps its plan for the one train that it has in both forms."""
    before, after = _by_day(project, old), _by_day(project, new)
    if bool(old.days) == bool(new.days):
        return [(call, after[day]) for day, call in before.items() if day in after]
    pairs = product(before.values(), after.values())
    return [(one, other) for one, other in pairs if abs(one.first.time - other.first.time) < DAY // 2]


def _exchanged(parts: tuple[T, ...], pairs: Iterable[tuple[T | None, T | None]]) -> tuple[T, ...]:
    """Each new part takes the place of the old one, so that an edit and its reverse give the same project."""
    listed = list(pairs)
    successors = dict(listed)
    added = (new for old, new in listed if old is None)
    return tuple(filter(None, (*(successors.get(part, part) for part in parts), *added)))


def _started(before: Timetable, after: Timetable) -> Timetable:
    """Without stock the start only says where the chart begins, so it keeps ahead of the first train."""
    times, is_first = after.train_times, before == Timetable(calendar=before.calendar)
    if after.stock or not times or not (is_first or min(times) < after.start):
        return after
    return replace(after, start=default_start(times))
