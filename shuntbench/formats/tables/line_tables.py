"""The tables of a line: its stages, its unit types and the rules of its stations."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from shuntbench.formats.files import at
from shuntbench.formats.tables.reading.questions import Question
from shuntbench.formats.tables.reading.words import KnownNames, folded
from shuntbench.formats.tables.table import YES_NO, Row, at_rows, number, one_of, read_table, whole_number
from shuntbench.formats.tables.train_cells import composition
from shuntbench.formats.tables.values import read_time
from shuntbench.model.circulation.line import MOST, Line, StationRule, TrainEnd, Trip, UnitType, trip_name
from shuntbench.model.circulation.line_faults import line_faults
from shuntbench.model.clock import DAY
from shuntbench.model.errors import InputError
from shuntbench.model.spelling import misspelt
from shuntbench.model.wording import count


class Cell(NamedTuple):
    """How a column is read, and into which field of the model."""

    field: str
    read: Callable[[str], Any]
    required: bool = False


def _from(least: int, read: Callable[[str], float] = whole_number) -> Callable[[str], float]:
    def within(text: str) -> float:
        if not least <= (value := read(text)) <= MOST:
            raise InputError(f"'{text}' is not between {least} and {MOST:,}")
        return value

    return within


_read_end = one_of({end.value: end for end in TrainEnd})
TRIP_CELLS = {
    "train": Cell("train", str, required=True),
    "from": Cell("origin", str, required=True),
    "departure": Cell("departure", read_time, required=True),
    "to": Cell("destination", str, required=True),
    "arrival": Cell("arrival", read_time, required=True),
    "first_class": Cell("first_class", _from(0)),
    "second_class": Cell("second_class", _from(0), required=True),
    "km": Cell("km", _from(0, number)),
    "max_carriages": Cell("max_carriages", _from(1)),
    "next_train": Cell("next_train", str),
    "pinned": Cell("pinned", composition),
}
TYPE_CELLS = {
    "type": Cell("name", str, required=True),
    "carriages": Cell("carriages", _from(1), required=True),
    "first_class_seats": Cell("first_class", _from(0)),
    "second_class_seats": Cell("second_class", _from(0), required=True),
    "cost": Cell("cost", _from(0, number)),
    "available": Cell("available", _from(0)),
    "length_m": Cell("length", _from(1, number)),
    "family": Cell("family", str),
}
RULE_CELLS = {
    "station": Cell("station", str, required=True),
    "towards": Cell("towards", str),
    "couple": Cell("couple", _read_end),
    "uncouple": Cell("uncouple", _read_end),
    "reverses": Cell("reverses", one_of(YES_NO)),
}


Read = tuple[Row, dict[str, Any]]
"""A row with its values, by the model's fields."""


def _read(path: Path, what: str, cells: Mapping[str, Cell], notes: list[str]) -> list[Read]:
    required = [column for column, cell in cells.items() if cell.required]
    rows = read_table(path, what, required, [column for column in cells if column not in required], notes)
    return [
        (row, {c.field: row.get(column, c.read) for column, c in cells.items() if c.required or row.has(column)})
        for row in rows
    ]


def _spell_alike(rows: Sequence[Read], fields: Sequence[str], what: str, notes: list[str]) -> KnownNames:
    """A name in another letter case is put as most rows have it. One that differs a little more is asked about."""
    cells = [(row, values, field) for row, values in rows for field in fields if field in values]
    usual = misspelt(values[field] for _, values, field in cells)
    told, similar = set[str](), dict[str, str]()
    for row, values, field in cells:
        typed: str = values[field]
        values[field] = name = usual.get(typed, typed)
        if typed != name and typed not in told:
            notes.append(f"{row}: the {what} '{typed}' is taken to be '{name}'")
        # The signs in a number matter: 1.11 is not 11.1.
        letters = name if any(map(str.isdigit, name)) else folded(name)
        if (other := similar.setdefault(letters, name)) != name and typed not in told:
            notes.append(Question(f"{row}: is the {what} '{name}' the same as '{other}'? They are read as two"))
        told.add(typed)
    return KnownNames(values[field] for _, values, field in cells)


def _resolve(rows: Sequence[Read], field: str, names: KnownNames) -> None:
    for _, values in rows:
        if isinstance(value := values.get(field), tuple):
            values[field] = tuple(map(names.resolve, value))
        elif value:
            values[field] = names.resolve(value)


def _doubtful_total(types: Sequence[tuple[Row, UnitType]]) -> Iterator[Question]:
    """A last row that adds up the others, under a name that is not known for a total."""
    *others, last = [(kind.carriages, kind.first_class, kind.second_class) for _, kind in types]
    if len(others) > 1 and last == tuple(map(sum, zip(*others, strict=True))):
        row, kind = types[-1]
        yield Question(f"{row}: is '{kind.name}' a total? It has the sums of the rows above, but is read as a type")


def _trips(path: Path, rows: Sequence[Read], notes: list[str]) -> list[tuple[Row, Trip]]:
    """Times that jump back by more than half a day, within a trip or from a train's row to its next, pass midnight."""
    trips, latest, moved = [], dict[str, Trip](), 0
    for row, values in rows:
        typed, before = dict(values), latest.get(values["train"])
        if before and before.destination == values["origin"] and DAY / 2 < before.arrival - values["departure"] <= DAY:
            # After a longer stop it is more likely that the rows are not in order of time.
            values["departure"] += DAY * (values["departure"] + DAY - before.arrival <= 3600)
        if DAY / 2 < values["departure"] - values["arrival"] < DAY:
            values["arrival"] += DAY
        moved += values != typed
        with at(f"{row}, column 'arrival'"):
            latest[values["train"]] = trip = Trip(**values)
        trips.append((row, trip))
    if moved:
        notes.append(f"{path}: in {count(moved, 'row')}, a time just after midnight is taken to be on the next day")
    if not trips:
        raise InputError(f"{path}: has no stages")
    return trips


def read_line(stages: Path, unit_types: Path, rules: Path | None, notes: list[str]) -> Line:
    """Raises InputError with the file, the row and the cause."""
    trip_rows, type_rows = (
        _read(stages, "stages", TRIP_CELLS, notes),
        _read(unit_types, "unit types", TYPE_CELLS, notes),
    )
    rule_rows = _read(rules, "rules", RULE_CELLS, notes) if rules else []
    stations = _spell_alike(trip_rows, ("origin", "destination"), "station", notes)
    _spell_alike(type_rows, ("family",), "family", notes)
    _resolve(trip_rows, "next_train", _spell_alike(trip_rows, ("train",), "train", notes))
    _resolve(trip_rows, "pinned", KnownNames(values["name"] for _, values in type_rows))
    _resolve(rule_rows, "station", stations)
    _resolve(rule_rows, "towards", stations)
    trips, types = _trips(stages, trip_rows, notes), []
    for row, values in type_rows:
        with at(f"{row}, column 'type'"):
            types.append((row, UnitType(**values)))
    if not types:
        raise InputError(f"{unit_types}: has no unit types")
    notes += _doubtful_total(types)
    station_rules = [(row, StationRule(**values)) for row, values in rule_rows]
    places = {("trip", trip_name(trip)): row for row, trip in trips}
    places |= {("unit type", kind.name): row for row, kind in types}
    places |= {("station rule", rule.name): row for row, rule in station_rules}
    with at_rows(stages, places):
        line = Line(tuple(trip for _, trip in trips), tuple(kind for _, kind in types))
        line = replace(line, rules=tuple(rule for _, rule in station_rules))
    for item, column, message in line_faults(line)[:1]:
        row = next(row for row, known in (*trips, *station_rules) if known == item)
        raise InputError(f"{row}, column '{column}': {message}")
    return line
