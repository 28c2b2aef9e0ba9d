"""Finding a table in a file: its sheet, its header and its rows."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import NamedTuple

from shuntbench.formats.tables.reading.cleaning import clean
from shuntbench.formats.tables.reading.dating import TableDates
from shuntbench.formats.tables.reading.grid import Grid
from shuntbench.formats.tables.reading.headings import UNITS, Header, Layout, find_header, unit_of
from shuntbench.formats.tables.reading.numbers import is_numeric
from shuntbench.formats.tables.reading.questions import hidden_and_struck, row_numbers
from shuntbench.formats.tables.reading.rows import Row, RowProblem, RowProblems
from shuntbench.formats.tables.reading.source import Source
from shuntbench.formats.tables.reading.times import read_date
from shuntbench.formats.tables.reading.unread_columns import unread_columns
from shuntbench.formats.tables.reading.words import KnownNames, folded
from shuntbench.model.day_names import weekday_named
from shuntbench.model.errors import InputError, unknown
from shuntbench.model.wording import count, listing

_TOTAL = re.compile(
    r"\W*(sum|som|all|alle|samen|average|mean|gemiddelde?|durchschnitt|mittelwert|[σ∑])\W*"
    r"|(.*\W)?((sub|grand|eind|tussen)?tota(l|ls|al|len)"
    r"|(zwischen|end|gesamt)?summe|(ins)?gesamt(ergebnis)?|sum of)(\W.*)?"
)
_UNIT_WORDS = {*UNITS["m"], *UNITS["s"], "min", "hhmm", "hmm", "uumm", "hhmmss", "km", "ft", ""}


class FoundTable(NamedTuple):
    grid: Grid
    header: Header


def sheets_with(source: Source, layout: Layout) -> list[FoundTable]:
    """Those that have the table's name, or else all its columns. A name does not count against another's columns."""
    found = [FoundTable(grid, find_header(grid, layout, source.columns)) for grid in source.content.grids if grid.rows]
    found = [one for one in found if not one.grid.hidden] or found
    whole = [one for one in found if not one.header.missing(layout)]
    named = [one for one in whole or found if layout.is_title(one.grid.name) and len(one.header.columns) > 1]
    return named or whole


def find_table(source: Source, layout: Layout) -> FoundTable:
    """The likeliest sheet, whose header may still lack columns."""
    content = source.content
    if content.is_json:
        raise InputError(f"{source}: is JSON, where a {layout.what} table is expected")
    grids = {grid.name: grid for grid in content.grids}
    if source.sheet is not None:
        if (name := KnownNames(grids).resolve(source.sheet)) not in grids:
            raise InputError(f"{source}: has an {unknown('sheet', source.sheet, grids)}")
        return FoundTable(grids[name], find_header(grids[name], layout, source.columns))
    if len(grids) > 1 and (found := sheets_with(source, layout)):
        if len(found) > 1:
            names = listing(f"'{one.grid.name}'" for one in found)
            raise InputError(f"{source}: the sheets {names} each hold a {layout.what} table; choose one")
        return found[0]
    every = (FoundTable(grid, find_header(grid, layout, source.columns)) for grid in grids.values())
    return max(every, key=lambda one: (layout.is_title(one.grid.name), len(one.header.columns), bool(one.grid.rows)))


def read_rows(
    source: Source, layout: Layout, notes: list[str], dates: TableDates | None = None, tracks: Collection[str] = ()
) -> list[Row]:
    """The rows under the header, some perhaps with faults. What is not read is named in `notes`.

    The station's `tracks` tell whether an unread column holds platforms.
    """
    grid, header = find_table(source, layout)
    place = source.place(grid)
    if not grid.rows:
        raise InputError(f"{place}: is empty")
    _require_columns(source, layout, FoundTable(grid, header))
    notes += [note for text in source.content.notes if (note := f"{source}: {text}") not in notes]
    rows = rows_under(place, FoundTable(grid, header), layout, notes, dates)
    lines = {row.line for row in rows}
    notes += hidden_and_struck(place, grid, header, lines)
    body = [cells for line, cells in grid.rows[header.position + 1 :] if line in lines]
    notes += unread_columns(place, layout, header, body, source.columns, tracks)
    return rows


def rows_under(place: str, found: FoundTable, layout: Layout, notes: list[str], dates: TableDates | None) -> list[Row]:
    """With the columns that the header has."""
    rows = list(_rows(place, found, layout, notes))
    wanted = clean(rows, layout, found.grid.separator, dates)
    if dates and len(wanted) < len(rows):
        notes.append(f"{place}: {count(len(rows) - len(wanted), 'row')} left out, as not within {dates.calendar}")
    return wanted


def _require_columns(source: Source, layout: Layout, found: FoundTable) -> None:
    grid, header = found
    causes = [
        f"{unknown('column', key, layout.keys)} in the choice of columns"
        if key not in layout.keys
        else f"there is no heading '{heading}', which was chosen for '{key}'"
        for key, heading in source.columns.items()
        if key not in layout.keys or (heading and key not in header.columns)
    ]
    if missing := [f"'{key}'" for key in header.missing(layout)]:
        others = [f"'{cell[:40]}'" for i, cell in enumerate(header.cells) if cell and i not in header.columns.values()]
        advice = f"; rename or choose from {listing(others[:10])}" * bool(others and header.columns)
        causes.append(f"not a {layout.what} table: its header lacks {listing(missing)}{advice}")
    for key, names in header.twice.items():
        as_what = f", as {listing(map(repr, names))}; choose one" * (len(set(names)) > 1)
        causes.append(f"the column '{key}' is there twice{as_what}")
    if causes:
        raise RowProblems([RowProblem(cause, source.place(grid), grid.rows[header.position][0]) for cause in causes])


def _rows(place: str, found: FoundTable, layout: Layout, notes: list[str]) -> Iterator[Row]:
    grid, header = found
    body, width, skipped = grid.rows[header.position + 1 :], len(header.cells), []
    spilled, heading = False, dict[str, str]()
    for i, (line, cells) in enumerate(body):
        row = Row(place, line, {key: cells[n] if n < len(cells) else "" for key, n in header.columns.items()})
        filled = [text for text in row.cells.values() if text]
        if cells == header.cells:
            continue
        if i == 0 and filled and all(folded(text) in _UNIT_WORDS for text in filled) and _has_units(row):
            if row.faults:
                raise RowProblems([RowProblem(cause, place, line, key) for key, cause in row.faults.items()])
        elif layout.times and (day := _day_heading(cells, layout)):
            heading = day
        elif not filled or _is_remark(cells, filled) or _is_total(cells, row, layout):
            skipped.append(line)
        else:
            if len(cells) > width and grid.separator:
                row.faults[""] = f"has {len(cells)} cells, but the header has {width}"
                row.faults[""] += "; put a number with a decimal comma in quotes" * (grid.separator == ",")
            spilled |= len(cells) > width and not grid.separator
            row.cells.update((key, text) for key, text in heading.items() if not row.has(key))
            yield row
    if spilled:
        notes.append(f"{place}: the cells to the right of the headings are not read")
    if skipped:
        notes.append(f"{place}: not read, as a title, remark or total: {row_numbers(skipped)}")


def _day_heading(cells: list[str], layout: Layout) -> dict[str, str] | None:
    """The cells that a row with nothing but a date or a weekday gives to the rows below it."""
    if len(filled := list(filter(None, cells))) != 1 or filled[0].isdecimal():
        return None
    if weekday_named(filled[0]) is not None and "days" in layout.keys:
        return {"days": filled[0]}
    with suppress(InputError):
        read_date(filled[0])
        return {"date": filled[0]}
    return None


def _has_units(row: Row) -> bool:
    """Whether the row gives the units of the columns. A unit other than the column's is a fault."""
    for key, text in row.cells.items():
        if unit_of(key) and folded(text) not in (*UNITS[unit_of(key)], ""):
            row.faults[key] = f"its unit must be {unit_of(key)}, not {text}"
    return sum(map(bool, row.cells.values())) < len(row.cells)


def _is_remark(cells: list[str], filled: list[str]) -> bool:
    """A lone name or number is more likely a row that is not finished."""
    first = next(filter(None, cells))
    if (re.match("#|//", first) and len(filled) < 3) or not any(re.search(r"\w", text) for text in filled):
        return True
    return sum(map(bool, cells)) == 1 and bool(re.search(r"[^\W\d]{3}", first)) and (" " in first or ":" in first)


def _is_total(cells: list[str], row: Row, layout: Layout) -> bool:
    """A row that is called a total or a subtotal, and has only numbers where other rows have names."""
    required = {key: row.cells.get(key, "") for key in layout.required}
    names = {text for text in required.values() if text[:1].isalpha()}
    label = next(iter(names)) if names else next(filter(None, cells))
    if len(names) > 1 or not _TOTAL.fullmatch(label[:80].lower()):
        return False
    if not all(re.search(r"\w", text) or text == label for text in required.values()):
        return True
    # Where nothing can be added up, or the row has its times, it is a track or a train of that name.
    return label in required.values() and any(map(is_numeric, required)) and not layout.times
