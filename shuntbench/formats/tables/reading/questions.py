"""Notes that the planner should answer, and those on what a sheet hides or strikes through."""

from collections.abc import Collection, Iterator, Sequence

from shuntbench.formats.tables.reading.grid import Grid, Strike
from shuntbench.formats.tables.reading.headings import Header, column_letters
from shuntbench.model.wording import listing, some

_MOST_NAMED = 20


class Question(str):
    """A note on something that makes the import wrong if the planner meant it otherwise."""

    __slots__ = ()


def row_numbers(lines: Sequence[int]) -> str:
    return f"row{'s' * (len(lines) > 1)} {some(list(map(str, lines)), _MOST_NAMED)}"


def hidden_and_struck(place: str, grid: Grid, header: Header, lines: Collection[int]) -> Iterator[Question]:
    """For the rows that are read. All of them are, since a forgotten filter would otherwise lose trains."""

    def asked(what: str, number: int, state: str) -> Question:
        be, it = ("are", "them") if number > 1 else ("is", "it")
        return Question(f"{place}: {what} {be} {state}, but read all the same. Not wanted? Then delete {it}")

    read = sorted(header.columns.values())
    if grid.hidden:
        yield asked("the sheet", 1, "hidden")
    if hidden := sorted(grid.hidden_rows.intersection(lines)):
        yield asked(row_numbers(hidden), len(hidden), "hidden or filtered out")
    if columns := [header.name_of(i) for i in read if any(i in hidden for hidden in grid.hidden_columns)]:
        yield asked(f"the column{'s' * (len(columns) > 1)} {listing(columns)}", len(columns), "hidden")
    struck = [(line, i, strikes[i]) for line, strikes in grid.strikes.items() for i in read if i in strikes]
    if whole := sorted({line for line, _, strike in struck if strike is Strike.WHOLE and line in lines}):
        has, it = ("have", "them") if len(whole) > 1 else ("has", "it")
        yield Question(
            f"{place}: {row_numbers(whole)} {has} cells that are struck through, but read all the same. "
            f"Cancelled? Then delete {it}"
        )
    if parts := [(line, i) for line, i, strike in struck if strike is Strike.PART and line in lines]:
        cells = some([f"{column_letters(i)}{line}" for line, i in parts], _MOST_NAMED)
        rows = row_numbers(sorted({line for line, _ in parts}))
        yield Question(
            f"{place}: in {rows}, the text that is struck through in {cells} is left out. Is the rest right?"
        )
