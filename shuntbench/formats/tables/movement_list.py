"""A table of movements, and one of the reservations around them."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from shuntbench.formats.files import at
from shuntbench.formats.tables.table import Row, number, one_of, read_table
from shuntbench.model.clock import DAY, MAX_DAYS, parse_time
from shuntbench.model.errors import InputError, unknown
from shuntbench.model.fleet import Subtype, Unit
from shuntbench.model.movements import Movement, MovementList
from shuntbench.model.project import Project
from shuntbench.model.rules import VAN_HOVE_RULES
from shuntbench.model.station import ENDS, Side, Station
from shuntbench.model.timetable import Closure, Timetable
from shuntbench.model.trains import Arrival
from shuntbench.model.wording import metres

_COLUMNS = ("train", "from", "to", "release", "deadline")
_OPTIONAL = ("entry_side", "exit_side", "service", "length_m")
_SIDE = one_of({"a": Side.A, "b": Side.B})
_DRAWN_LENGTH = 80


def read_movements(
    station: Station, path: Path, notes: list[str], length: float | None = None, reservations: Path | None = None
) -> Project:
    """A project under Van Hove's rules. Trains are points, unless the table or `length` gives them a length."""
    rows = read_table(path, "movement", _COLUMNS, _OPTIONAL, notes)
    if not rows:
        raise InputError(f"{path}: has no movements")
    overnight = not any("+" in row.cells.get(column, "") for row in rows for column in ("release", "deadline"))
    movements = tuple(_movement(station, row, overnight) for row in rows)
    single = len({movement.unit for movement in movements}) == len(movements)
    listed = MovementList(movements, single and any("entry_side" in row.cells for row in rows))
    points = length is None and not any(row.has("length_m") for row in rows)
    fallback = _drawn_length(station, movements) if points else length
    fleet: dict[float, Subtype] = {}
    arrivals = []
    for places in listed.by_unit.values():
        _require_chain(listed, places, rows)
        first, size = movements[places[0]], _length([rows[i] for i in places], fallback)
        with at(rows[places[0]]):
            name = "Train" if points else f"{size:g} m"
            subtype = fleet.setdefault(size, Subtype(name, "Train", 1, size, electric=False, walk_time=0))
        side = Side.B if station[first.origin].a_side[0] in ENDS else Side.A
        arrivals.append(Arrival(first.unit, first.origin, first.release, (Unit(first.unit, subtype.name),), side=side))
    closures = tuple(_reserved(station, reservations, notes, overnight)) if reservations else ()
    timetable = Timetable(tuple(arrivals), closures=closures, start=min(movement.release for movement in movements))
    rules = replace(VAN_HOVE_RULES, point_trains=points)
    with at(path):
        return Project(path.stem, station, tuple(fleet.values()), timetable, rules, movements=listed)


def _reserved(station: Station, path: Path, notes: list[str], overnight: bool) -> Iterator[Closure]:
    for row in read_table(path, "reservations", ("track", "from", "until"), (), notes):
        element = row.get("track", station.element)
        start, end = (row.get(column, _clock(overnight)) for column in ("from", "until"))
        with at(row):
            closure = Closure(element.name, start, end)
        yield closure


def _clock(overnight: bool) -> Callable[[str], int]:
    def read(text: str) -> int:
        if (time := parse_time(text)) > MAX_DAYS * DAY:
            raise InputError(f"times must lie within {MAX_DAYS} days after 00:00 of the first day")
        return time + DAY * (overnight and time < DAY // 2 and "+" not in text)

    return read


def _movement(station: Station, row: Row, overnight: bool) -> Movement:
    origin, destination = (row.get(column, station.track).name for column in ("from", "to"))
    release, deadline = (row.get(column, _clock(overnight)) for column in ("release", "deadline"))
    sides = row.optional("entry_side", _SIDE), row.optional("exit_side", _SIDE)
    train, service = row.get("train", str), row.optional("service", str)
    with at(row):
        if service and service not in station.services_on(destination):
            raise InputError(f"{unknown('service', service, station.services_on(destination))} on {destination}")
        if overnight and deadline < DAY <= release:
            raise InputError("a time before 12:00 is on the next day; for the first day write it as 11:30+0")
        return Movement(train, origin, destination, release, deadline, *sides, service)


def _require_chain(listed: MovementList, places: list[int], rows: list[Row]) -> None:
    for place in places:
        movement, after = listed.rows[place], listed.following(place)
        train = f"train {movement.unit}"
        if after is None:
            if movement.service:
                raise InputError(f"{rows[place]}: a service lasts until the next movement, but {train} has none")
        elif (onward := listed.rows[after]).origin != movement.destination:
            raise InputError(f"{rows[after]}: {train} stands on {movement.destination}, not on {onward.origin}")
        elif onward.release < movement.release:
            raise InputError(f"{rows[after]}: the movements of {train} must be listed in order of time")
        elif movement.service and onward.release <= movement.deadline:
            raise InputError(f"{rows[after]}: the release leaves {train} no time for '{movement.service}'")


def _length(rows: list[Row], fallback: float | None) -> float:
    given = [(row, row.get("length_m", number)) for row in rows if row.has("length_m")]
    for row, length in given:
        if length != given[0][1]:
            raise InputError(f"{row}: this train is {metres(given[0][1])} long in row {given[0][0].line}")
    return given[0][1] if given else rows[0].get("length_m", number) if fallback is None else fallback


def _drawn_length(station: Station, movements: tuple[Movement, ...]) -> float:
    """Points are drawn at a length at which all of them fit everywhere."""
    visits = Counter(track for _, track in {(m.unit, t) for m in movements for t in (m.origin, m.destination)})
    return min(_DRAWN_LENGTH, *(track.length / max(1, visits[track.name]) for track in station.tracks))
