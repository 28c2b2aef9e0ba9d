"""A CSV table whose cells know their place, for error messages."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from shuntbench.formats.files import at, is_json, read_text
from shuntbench.model.clock import parse_time
from shuntbench.model.errors import InputError
from shuntbench.model.wording import count, listing

T = TypeVar("T")
YES_NO = {"yes": True, "no": False}
_NUMBER = re.compile(r"[-+]?([0-9]{1,12}(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]{1,2})?")


def number(text: str) -> float:
    if not _NUMBER.fullmatch(text):
        raise InputError(f"'{text}' is not a number; write it as 1250 or 69.4")
    return float(text)


def whole_number(text: str) -> int:
    if not number(text).is_integer():
        raise InputError(f"'{text}' is not a whole number")
    return int(number(text))


def one_of(options: Mapping[str, T]) -> Callable[[str], T]:
    def choose(text: str) -> T:
        if text.lower() not in options:
            raise InputError(f"'{text}' is not {listing(options, 'or')}")
        return options[text.lower()]

    return choose


def separated(separator: str) -> Callable[[str], tuple[str, ...]]:
    def split(text: str) -> tuple[str, ...]:
        items = tuple(item.strip() for item in text.split(separator))
        if not all(items):
            raise InputError(f"'{text}' has an empty item beside a '{separator}'")
        return items

    return split


@dataclass(frozen=True)
class Row:
    path: Path
    line: int
    cells: dict[str, str]

    def __str__(self) -> str:
        return f"{self.path}, row {self.line}"

    def has(self, column: str) -> bool:
        return bool(self.cells.get(column))

    def get(self, column: str, read: Callable[[str], T]) -> T:
        with at(f"{self}, column '{column}'"):
            if not self.has(column):
                raise InputError("this cell must be filled in")
            return read(self.cells[column])

    def optional(self, column: str, read: Callable[[str], T]) -> T | None:
        return self.get(column, read) if self.has(column) else None

    def time(self, column: str) -> int:
        return self.get(column, parse_time)


@contextmanager
def at_rows(path: Path, rows: Mapping[tuple[str, str], Row]) -> Iterator[None]:
    """Trace an error of the model back to the row of its subject."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{rows.get(error.subject or ('', ''), path)}: {error}") from None


def read_table(path: Path, what: str, required: Sequence[str], optional: Sequence[str], notes: list[str]) -> list[Row]:
    """The rows under the header. Columns that are not read are named in `notes`."""
    text = read_text(path)
    if is_json(text):
        raise InputError(f"{path}: is JSON, where a {what} table is expected")
    first_line = text.lstrip().splitlines()[0]
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=max(",;\t", key=first_line.count), strict=True)
    try:
        lines = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader if "".join(cells).strip()]
    except csv.Error as error:
        raise InputError(f"{path}, row {reader.line_num}: broken CSV: {error}") from None
    if not lines:
        raise InputError(f"{path}: is empty")
    top, header = lines[0][0], [name.lower() for name in lines[0][1]]
    if missing := [f"'{name}'" for name in required if name not in header]:
        raise InputError(f"{path}, row {top}: not a {what} table: its header lacks {listing(missing)}")
    if repeated := [name for name in header if name and header.count(name) > 1]:
        raise InputError(f"{path}, row {top}: the column '{repeated[0]}' is there twice")
    if extra := [f"'{name}'" for name in header if name and name not in (*required, *optional)]:
        notes.append(f"{path}: {count(len(extra), 'column')} not read: {listing(extra)}")
    for line, cells in lines[1:]:
        if any(cells[len(header) :]):
            raise InputError(f"{path}, row {line}: has {len(cells)} cells, but the header has {len(header)}")
    return [Row(path, line, dict(zip(header, cells, strict=False))) for line, cells in lines[1:]]
