"""A row of an imported table, and the problems that rows have."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, TypeVar

from shuntbench.formats.tables.reading.times import clock_time
from shuntbench.model.errors import InputError

T = TypeVar("T")
MISSING = "this cell must be filled in"
MOST_PROBLEMS = 1000
"""A table with more is the wrong table, and reading on would only take time."""
_MOST_TOLD = 30


class RowProblem(NamedTuple):
    """One fault in the input.

    `place` is the file and its sheet. The `cause` of a problem without a place names the file itself.
    """

    cause: str
    place: str = ""
    row: int | None = None
    column: str = ""
    table: str = ""

    def __str__(self) -> str:
        where = (self.place, self.row and f"row {self.row}", self.column and f"column '{self.column}'")
        return f"{', '.join(map(str, filter(None, where)))}: {self.cause}" if self.place else self.cause


class RowProblems(InputError):
    """All that is wrong with the input, a line for each."""

    def __init__(self, problems: Sequence[RowProblem]) -> None:
        more = [f"and {len(problems) - _MOST_TOLD} more problems"] * (len(problems) > _MOST_TOLD + 1)
        super().__init__("\n".join([*map(str, problems[:_MOST_TOLD] if more else problems), *more]))
        self.problems = tuple(problems)

    def __reduce__(self) -> tuple[object, ...]:
        return RowProblems, (self.problems,)


def problems_of(error: InputError) -> tuple[RowProblem, ...]:
    return error.problems if isinstance(error, RowProblems) else (RowProblem(str(error)),)


@dataclass(frozen=True, slots=True)
class Row:
    """`cells` are in their clean form, by key. `faults` has the first for each column, and under "" for the row."""

    path: Path | str
    line: int
    cells: dict[str, str]
    faults: dict[str, str] = field(default_factory=dict, compare=False)

    def __str__(self) -> str:
        return f"{self.path}, row {self.line}"

    def has(self, column: str) -> bool:
        return bool(self.cells.get(column))

    def get(self, column: str, read: Callable[[str], T]) -> T:
        try:
            if not self.has(column):
                raise InputError(MISSING)
            return read(self.cells[column])
        except InputError as error:
            raise RowProblems([RowProblem(str(error), str(self.path), self.line, column)]) from None

    def optional(self, column: str, read: Callable[[str], T]) -> T | None:
        return self.get(column, read) if self.has(column) else None

    def time(self, column: str) -> int:
        return self.get(column, clock_time).seconds

    def attempt(self, column: str, read: Callable[[str], T], *, needed: bool = True) -> T | None:
        """Like `get`, but a fault is kept, so that the other cells are read too."""
        if text := self.cells.get(column):
            try:
                return read(text)
            except InputError as error:
                self.faults.setdefault(column, str(error))
        elif needed:
            self.faults.setdefault(column, MISSING)
        return None

    @contextmanager
    def at(self, column: str = "") -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.faults.setdefault(column, str(error))


def until_too_many_problems(rows: Iterable[Row]) -> Iterator[Row]:
    """Each row, until so many have turned out faulty that the rest does not matter."""
    faulty = 0
    for row in rows:
        yield row
        if (faulty := faulty + bool(row.faults)) >= MOST_PROBLEMS:
            return


def require_sound(rows: Iterable[Row]) -> None:
    problems = [
        RowProblem(cause, str(row.path), row.line, column)
        for row in until_too_many_problems(rows)
        for column, cause in row.faults.items()
    ]
    if problems:
        raise RowProblems(problems)
