"""A row of a sheet, and the reading of what has been typed into it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any, TypeVar

from shuntbench.model.errors import InputError

T = TypeVar("T")
Cells = Mapping[str, str]
MISSING = "this cell must be filled in"


@dataclass(frozen=True)
class SheetRow:
    """One row of a sheet.

    `shown` are the cells of `item`, which is in the project. `typed` are those that differ and wait to be applied.
    `faults` says by column why they cannot be. `serial` stays the same through all edits. `notices` say by column what
    an edit of other cells has changed, and `asked` is what the row demanded before that.
    """

    item: Any = None
    shown: Cells = field(default_factory=dict)
    typed: Cells = field(default_factory=dict)
    faults: Cells = field(default_factory=dict)
    serial: int = field(default_factory=count().__next__)
    notices: Cells = field(default_factory=dict)
    asked: tuple[Any, ...] = ()

    def __getitem__(self, column: str) -> str:
        return self.typed.get(column, self.shown.get(column, ""))

    @property
    def cells(self) -> Cells:
        return {**self.shown, **self.typed}

    def typing(self, cells: Cells) -> SheetRow:
        typed = {**self.typed, **{column: text.strip() for column, text in cells.items()}}
        return replace(self, typed={c: text for c, text in typed.items() if text != self.shown.get(c, "").strip()})

    def discarding(self) -> SheetRow:
        return replace(self.accepting(), typed={}, faults={})

    def accepting(self) -> SheetRow:
        """Without its notices."""
        return replace(self, notices={}, asked=()) if self.asked else self

    @property
    def is_alike(self) -> bool:
        """Whether it is still the same train or subtype, should its name be among the typed cells."""
        return len(self.typed) <= 2


class Reading:
    """Gathers the faults of all cells."""

    def __init__(self, row: SheetRow) -> None:
        self._row = row
        self.faults: dict[str, str] = {}

    def has(self, *columns: str) -> bool:
        return any(map(self._row.__getitem__, columns))

    def text(self, column: str) -> str:
        return self._row[column]

    def changed(self, *columns: str) -> bool:
        return any(column in self._row.typed for column in columns)

    @contextmanager
    def at(self, column: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.faults.setdefault(column, str(error))

    def get(self, column: str, read: Callable[[str], T], old: T | None = None) -> T | None:
        """A cell that has not been touched keeps its `old` value, which its text may not tell in full."""
        if old is not None and not self.changed(column):
            return old
        try:
            if not (text := self._row[column]):
                raise InputError(MISSING)
            return read(text)
        except InputError as error:
            self.faults.setdefault(column, str(error))
        return None

    def optional(self, column: str, read: Callable[[str], T], old: T | None = None) -> T | None:
        return self.get(column, read, old) if self.has(column) else None
