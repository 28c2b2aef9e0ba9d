"""The settings table: the project's name, the start of its day, and its rules."""

from collections.abc import Callable
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from shuntbench.formats.tables.reading.finding import read_rows
from shuntbench.formats.tables.reading.layouts import SETTINGS
from shuntbench.formats.tables.reading.rows import require_sound, until_too_many_problems
from shuntbench.formats.tables.reading.source import Source, as_source
from shuntbench.formats.tables.reading.words import KnownNames
from shuntbench.formats.tables.table import YES_NO, number, one_of, whole_number
from shuntbench.formats.tables.values import exact_text, read_time, time_text
from shuntbench.model.errors import InputError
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
_READERS: dict[str, Callable[[str], Any]] = {"name": str, "start": read_time, **_RULES}


def settings_cells(name: str, start: int, rules: Rules) -> list[dict[str, str]]:
    values = {"name": name, "start": time_text(start)} | {rule: exact_text(getattr(rules, rule)) for rule in _RULES}
    return [{"setting": setting, "value": value} for setting, value in values.items()]


def read_settings(path: Path | Source, rules: Rules, notes: list[str]) -> tuple[str | None, int | None, Rules]:
    """The name and the start, if the table has them, and `rules` with those that it gives."""
    rows, names, values = read_rows(as_source(path), SETTINGS, notes), KnownNames(_READERS), dict[str, Any]()
    for row in until_too_many_problems(rows):
        if setting := row.attempt("setting", lambda text: names.require("setting", text.replace(" ", "_"))):
            if setting in values:
                row.faults["setting"] = f"'{setting}' is listed twice"
            values[setting] = value = row.attempt("value", _READERS[setting], needed=False)
            if setting in _RULES and value is not None:
                with row.at("value"):
                    rules = replace(rules, **{setting: value})
    require_sound(rows)
    return values.get("name"), values.get("start"), rules
