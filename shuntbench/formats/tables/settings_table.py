"""The settings table: the project's name, its calendar, the start of its day, and its rules."""

from collections.abc import Callable
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, NamedTuple

from shuntbench.formats.tables.reading.finding import read_rows
from shuntbench.formats.tables.reading.layouts import SETTINGS
from shuntbench.formats.tables.reading.operating_days import holidays_text, read_holidays
from shuntbench.formats.tables.reading.rows import require_sound, until_too_many_problems
from shuntbench.formats.tables.reading.source import Source, as_source
from shuntbench.formats.tables.reading.times import read_clear_date
from shuntbench.formats.tables.reading.words import KnownNames
from shuntbench.formats.tables.table import YES_NO, Row, number, one_of, whole_number
from shuntbench.formats.tables.values import exact_text
from shuntbench.model.calendar import read_zone
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project
from shuntbench.model.rules import Rules

_MOST = 10**7


def _bounded(read: Callable[[str], float]) -> Callable[[str], float]:
    def bounded(text: str) -> float:
        if (value := read(text)) > _MOST:
            raise InputError(f"'{text}' is too large")
        return value

    return bounded


_BY_TYPE: dict[object, Callable[[str], Any]] = {
    bool: one_of(YES_NO),
    int: _bounded(whole_number),
    float: _bounded(number),
}
_RULES = {field.name: _BY_TYPE[field.type] for field in fields(Rules)}
_READERS: dict[str, Callable[[str], Any]] = {
    **{"name": str, "start": str, "first_day": read_clear_date, "last_day": read_clear_date},
    **{"time_zone": read_zone, "holidays": read_holidays},
    **_RULES,
}
_CALENDAR = {"first_day": "first_day", "last_day": "last_day", "time_zone": "zone", "holidays": "holidays"}


class Settings(NamedTuple):
    """What the table gives. `calendar` has the fields that it names. `start` can only be read once that is known.

    `calendar_row` is the row to blame if those fields make no calendar.
    """

    name: str | None
    start: Row | None
    calendar: dict[str, Any]
    rules: Rules
    calendar_row: Row | None = None


def settings_cells(project: Project) -> list[dict[str, str]]:
    calendar, values = project.calendar, {"name": project.name}
    if calendar:
        values |= {"first_day": str(calendar.first_day), "last_day": str(calendar.last_day)}
        values |= {"time_zone": calendar.zone, "holidays": holidays_text(calendar.holidays)}
    values["start"] = calendar.show_in_full(project.timetable.start)
    values |= {rule: exact_text(getattr(project.rules, rule)) for rule in _RULES}
    return [{"setting": setting, "value": value} for setting, value in values.items()]


def read_settings(path: Path | Source, rules: Rules, notes: list[str]) -> Settings:
    """With `rules` for those that it does not give."""
    filled: dict[str, Row] = {}
    rows, names, values = read_rows(as_source(path), SETTINGS, notes), KnownNames(_READERS), dict[str, Any]()
    for row in until_too_many_problems(rows):
        if setting := row.attempt("setting", lambda text: names.require("setting", text.replace(" ", "_"))):
            if setting in values:
                row.faults["setting"] = f"'{setting}' is listed twice"
            values[setting] = value = row.attempt("value", _READERS[setting], needed=False)
            filled |= {setting: row} if value else {}
            if setting in _RULES and value is not None:
                with row.at("value"):
                    rules = replace(rules, **{setting: value})
    require_sound(rows)
    calendar = {field: values[key] for key, field in _CALENDAR.items() if values.get(key)}
    blamed = next((filled[key] for key in ("last_day", "holidays", "first_day") if key in filled), None)
    return Settings(values.get("name"), filled.get("start"), calendar, rules, blamed)
