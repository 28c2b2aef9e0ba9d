"""Reading a table whose cells know their place, for error messages, and the values in its cells."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from shuntbench.formats.tables.reading.finding import read_rows
from shuntbench.formats.tables.reading.headings import Layout
from shuntbench.formats.tables.reading.numbers import plain_number
from shuntbench.formats.tables.reading.rows import Row as Row
from shuntbench.formats.tables.reading.rows import require_sound
from shuntbench.formats.tables.reading.source import Source, as_source
from shuntbench.formats.tables.reading.words import folded, meaning
from shuntbench.model.errors import InputError
from shuntbench.model.wording import listing

T = TypeVar("T")
YES_NO = {"yes": True, "no": False}


def number(text: str) -> float:
    """With a decimal point or comma. On its own, 1.250 has a decimal point, and 1,250 is refused as unclear."""
    return float(plain_number(text, None if "," in text else "."))


def whole_number(text: str) -> int:
    if not (value := number(text)).is_integer():
        raise InputError(f"'{text}' is not a whole number")
    return int(value)


def one_of(options: Mapping[str, T]) -> Callable[[str], T]:
    """Takes any letter case, and the Dutch and German words."""
    by_meaning = {folded(word): value for word, value in options.items()}

    def choose(text: str) -> T:
        if text in options:
            return options[text]
        if meaning(text) not in by_meaning:
            raise InputError(f"'{text}' is not {listing(options, 'or')}")
        return by_meaning[meaning(text)]

    return choose


def separated(separator: str) -> Callable[[str], tuple[str, ...]]:
    """A backslash keeps a separator that is part of a name."""

    def split(text: str) -> tuple[str, ...]:
        items = text.split(separator)
        if "\\" in text:
            items = [""]
            for escaped, letter in re.findall(rf"\\([\\{separator}])|(.)", text, re.S):
                items[-1:] = [items[-1], ""] if letter == separator else [items[-1] + escaped + letter]
        if not all(stripped := tuple(item.strip() for item in items)):
            raise InputError(f"'{text}' has an empty item beside a '{separator}'")
        return stripped

    return split


def joined(separator: str, items: Iterable[str]) -> str:
    """The text that `separated` reads as these items."""
    return separator.join(item.replace("\\", "\\\\").replace(separator, f"\\{separator}") for item in items)


@contextmanager
def at_rows(path: Path | Source, rows: Mapping[tuple[str, str], Row]) -> Iterator[None]:
    """Trace an error of the model back to the row of its subject."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{rows.get(error.subject or ('', ''), path)}: {error}") from None


def read_table(
    path: Path | Source, what: str, required: Sequence[str], optional: Sequence[str], notes: list[str]
) -> list[Row]:
    """The rows under the header, with numbers and times in their clean form. What is not read is named in `notes`."""
    rows = read_rows(as_source(path), Layout(what, tuple(required), tuple(optional)), notes)
    require_sound(rows)
    return rows
