"""What can be done to the selected cells and rows. Each is one undo step."""

from collections.abc import Mapping

from PySide6.QtGui import QGuiApplication

from shuntbench.formats.tables.cell_blocks import block_text
from shuntbench.formats.tables.sheets.pasting import overwritten, read_pasted
from shuntbench.formats.tables.sheets.rows import SheetRow
from shuntbench.gui.tables.grid import GridView
from shuntbench.gui.widgets.fields import tell
from shuntbench.model.errors import InputError
from shuntbench.model.wording import count, listing, sentence


def _rows(grid: GridView) -> list[int]:
    """Without the empty last row."""
    return [number for number in dict.fromkeys(row for row, _ in grid.chosen()) if number < len(grid.cells.rows)]


def _what(grid: GridView, numbers: list[int]) -> str:
    model = grid.cells
    name = model.row(numbers[0])[model.columns[0].key] if len(numbers) == 1 else ""
    return f"{model.sheet.noun} {name}" if name else count(len(numbers), model.sheet.noun)


def _type(grid: GridView, texts: Mapping[tuple[int, int], str], step: str) -> None:
    model = grid.cells
    rows: dict[int, SheetRow] = {}
    for (number, column), text in texts.items():
        rows[number] = rows.get(number, model.row(number)).typing({model.columns[column].key: text})
    model.retype(rows, step)


def copy(grid: GridView, *, headings: bool = False) -> None:
    """Of a selection that is no rectangle, the cells in its rows and columns."""
    columns = [grid.cells.columns[i] for i in sorted({column for _, column in grid.chosen()})]
    block = [[column.heading for column in columns]] * headings
    block += [[grid.cells.row(number)[column.key] for column in columns] for number in _rows(grid)]
    if _rows(grid):
        QGuiApplication.clipboard().setText(block_text(block))


def clear(grid: GridView, verb: str = "Clear") -> None:
    cells = grid.chosen()
    _type(grid, dict.fromkeys(cells, ""), f"{verb} {count(len(cells), 'cell')}")


def cut(grid: GridView) -> None:
    copy(grid)
    clear(grid, "Cut")


def paste(grid: GridView) -> None:
    model, cells = grid.cells, grid.chosen()
    top, left = cells[0]
    try:
        lines, unread = read_pasted(model.sheet, QGuiApplication.clipboard().text(), left, model.project.calendar)
    except InputError as error:
        tell(grid, "Nothing was pasted.", sentence(str(error)))
        return
    if len(lines) == 1 and list(lines[0]) == [model.columns[left].key]:
        filled = [cell for cell in cells if cell[0] < len(model.rows)] or cells
        _type(grid, dict.fromkeys(filled, lines[0][model.columns[left].key]), f"Paste {count(len(filled), 'cell')}")
    elif lines:
        rows = overwritten(model.sheet, model.rows[top : top + len(lines)], lines)
        model.retype(dict(enumerate(rows, top)), f"Paste {count(len(lines), 'row')}")
        columns = [i for i, column in enumerate(model.columns) if column.key in lines[0]]
        grid.select_block(top, columns[0], min(top + len(lines), len(model.rows)) - 1, columns[-1])
    if unread:
        names = listing(f"'{name}'" for name in unread)
        tell(grid, f"{count(len(unread), 'column')} left out.", f"This table has no heading {names}.")


def fill_down(grid: GridView) -> None:
    """From the top selected row into the others, or into a single row from the one above."""
    model, cells = grid.cells, grid.chosen()
    top = cells[0][0]
    source = top - 1 if top == cells[-1][0] else top
    if source >= 0:
        texts = {(n, column): model.row(source)[model.columns[column].key] for n, column in cells if n > source}
        _type(grid, texts, f"Fill {count(len(texts), 'cell')}")


def insert_row(grid: GridView) -> None:
    model, top = grid.cells, grid.chosen()[0][0]
    if top < len(model.rows):
        model.exchange({top: [SheetRow(), model.rows[top]]}, (), "Insert a row")
    grid.go_to(top, 0)


def duplicate_rows(grid: GridView) -> None:
    """The copies wait for names of their own."""
    model = grid.cells
    if numbers := _rows(grid):
        blanks, last = dict.fromkeys(model.sheet.personal, ""), numbers[-1]
        copies = [SheetRow().typing({**model.rows[number].cells, **blanks}) for number in numbers]
        model.exchange({last: [model.rows[last], *copies]}, (), f"Duplicate {_what(grid, numbers)}")
        grid.go_to(last + 1, 0)


def delete_rows(grid: GridView) -> None:
    if numbers := _rows(grid):
        column = max(0, grid.currentIndex().column())
        grid.cells.exchange(dict.fromkeys(numbers, ()), (), f"Delete {_what(grid, numbers)}")
        grid.go_to(numbers[0], column)


def move_row(grid: GridView, step: int) -> None:
    model, (number, column) = grid.cells, grid.chosen()[0]
    other = number + step
    if model.sheet.ordered and min(number, other) >= 0 and max(number, other) < len(model.rows):
        model.exchange({number: [model.rows[other]], other: [model.rows[number]]}, (), f"Move {_what(grid, [number])}")
        grid.go_to(other, column)


def discard_typing(grid: GridView) -> None:
    model = grid.cells
    model.retype({number: model.rows[number].discarding() for number in _rows(grid)}, "Discard what was typed")


def next_remark(grid: GridView) -> None:
    """To the first marked cell of the next row that has a remark."""
    model, here = grid.cells, grid.currentIndex().row()
    for number in (*range(here + 1, len(model.rows)), *range(min(here + 1, len(model.rows)))):
        if (remark := model.remark(model.rows[number])).state:
            grid.go_to(number, next((i for i, c in enumerate(model.columns) if c.key in remark.causes), 0))
            return
