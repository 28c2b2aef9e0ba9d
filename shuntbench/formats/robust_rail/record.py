"""Lenient access to Robust-Rail's JSON: numbers may be strings, and a missing key is 0, false or empty."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from shuntbench.formats.files import at, is_json, parse_json, read_text
from shuntbench.formats.tables.table import number, whole_number
from shuntbench.model.errors import InputError

NEWEST_SCHEMA = 3


@dataclass(frozen=True)
class Record:
    """A JSON object and its path in the file. Where several keys are given, the first that is present counts."""

    data: dict[str, Any]
    path: str = ""

    def __str__(self) -> str:
        return self.path or "the top level"

    def has(self, *keys: str) -> bool:
        return any(self.data.get(key) is not None for key in keys)

    def _find(self, keys: tuple[str, ...]) -> tuple[str, Any]:
        key = next((key for key in keys if self.has(key)), keys[0])
        return f"{self.path}.{key}".lstrip("."), self.data.get(key)

    def text(self, *keys: str) -> str:
        return _scalar(*self._find(keys))

    def number(self, *keys: str) -> float:
        path, value = self._find(keys)
        text = _scalar(path, value)
        with at(path):
            return number(text or "0")

    def integer(self, *keys: str) -> int:
        return _integer(*self._find(keys))

    def flag(self, key: str) -> bool:
        path, value = self._find((key,))
        if value not in (None, True, False, "true", "false"):
            raise InputError(f"{path}: expected true or false")
        return value in (True, "true")

    def record(self, *keys: str) -> Record:
        return _record(*self._find(keys))

    def records(self, *keys: str) -> list[Record]:
        return [_record(*item) for item in self._items(keys)]

    def integers(self, *keys: str) -> list[int]:
        return [_integer(*item) for item in self._items(keys)]

    def texts(self, *keys: str) -> list[str]:
        return [_scalar(*item) for item in self._items(keys)]

    def _items(self, keys: tuple[str, ...]) -> list[tuple[str, Any]]:
        path, value = self._find(keys)
        if not isinstance(value, list | None):
            raise InputError(f"{path}: expected a list")
        return [(f"{path}[{i}]", item) for i, item in enumerate(value or [])]

    def schema_version(self) -> int:
        version = self.integer("schemaVersion")
        if version > NEWEST_SCHEMA:
            raise InputError(f"schemaVersion: {version} is newer than {NEWEST_SCHEMA}, the newest that can be read")
        return version


def top_record(path: Path, what: str, keys: tuple[str, ...]) -> Record:
    """A file that must have one of these keys to be a Robust-Rail location, scenario or plan."""
    text = read_text(path)
    with at(path):
        top = Record(parse_json(text) if is_json(text) else {})
        if not top.has(*keys):
            raise InputError(f"is not a Robust-Rail {what}: it has no '{keys[0]}'")
        return top


def _scalar(path: str, value: Any) -> str:
    if isinstance(value, dict | list | bool):
        raise InputError(f"{path}: expected a number or text")
    return "" if value is None else str(value)


def _integer(path: str, value: Any) -> int:
    text = _scalar(path, value)
    with at(path):
        return whole_number(text or "0")


def _record(path: str, value: Any) -> Record:
    if not isinstance(value, dict | None):
        raise InputError(f"{path}: expected an object")
    return Record(value or {}, path)
