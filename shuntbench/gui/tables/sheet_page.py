"""A tab with one sheet: a filter, the table, and a line about the current cell."""

from collections import Counter
from functools import partial

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QPushButton, QSizePolicy, QVBoxLayout, QWidget

from shuntbench.formats.tables.sheets.book import AnySheet
from shuntbench.formats.tables.sheets.remarks import State
from shuntbench.gui.tables import grid_actions
from shuntbench.gui.tables.fault_line import FaultLine
from shuntbench.gui.tables.grid import GridView
from shuntbench.gui.tables.open_book import OpenBook
from shuntbench.gui.tables.sheet_model import SheetModel
from shuntbench.gui.widgets.fields import button, label
from shuntbench.model.wording import count


class SheetPage(QWidget):
    """`menu_wanted` carries a place on the screen."""

    menu_wanted = Signal(QPoint)

    def __init__(self, sheet: AnySheet, open_book: OpenBook) -> None:
        super().__init__()
        self.model = SheetModel(sheet, open_book)
        self.grid = GridView(self.model)
        self.filter = QLineEdit(placeholderText="Filter (Ctrl+F)", clearButtonEnabled=True)
        self.filter.setAccessibleName("Show only the rows with these words")
        self.filter.setFixedWidth(220)
        self.total, self.summary, self.cell_line = label(faint=True), FaultLine(), FaultLine()
        self.total.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Preferred)
        self._is_fresh = True
        self.buttons = {
            "add": self._button("Add row", "Go to the empty last row"),
            "duplicate": self._button("Duplicate", "Copy the selected rows (Ctrl+Shift+D)"),
            "delete": self._button("Delete rows", "Delete the selected rows (Ctrl+-)"),
        }
        self._arrange()
        self._connect()
        open_book.document.opened.connect(self._start_afresh)

    def _button(self, text: str, explanation: str) -> QPushButton:
        result = button(text, explanation)
        result.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        result.clicked.connect(self.grid.setFocus)
        return result

    def _arrange(self) -> None:
        top = QHBoxLayout()
        top.setContentsMargins(8, 6, 8, 6)
        top.setSpacing(8)
        for widget in (self.filter, self.total, self.summary, *self.buttons.values()):
            top.addWidget(widget, widget is self.summary)
        self.cell_line.setContentsMargins(8, 4, 8, 4)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(top)
        layout.addWidget(self.grid, 1)
        layout.addWidget(self.cell_line)
        self.setFocusProxy(self.grid)

    def _connect(self) -> None:
        grid = self.grid
        self.buttons["add"].clicked.connect(lambda: grid.go_to(len(self.model.rows), 0))
        self.buttons["duplicate"].clicked.connect(lambda: grid_actions.duplicate_rows(grid))
        self.buttons["delete"].clicked.connect(lambda: grid_actions.delete_rows(grid))
        grid.delegate.pasted.connect(partial(grid_actions.paste, grid))
        grid.selectionModel().currentChanged.connect(self._describe_cell)
        self.filter.textChanged.connect(self.model.show_only)
        self.filter.returnPressed.connect(self._go_to_found)
        self.model.refreshed.connect(self._describe)
        for view in (grid, grid.verticalHeader()):
            view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        grid.customContextMenuRequested.connect(lambda at: self.menu_wanted.emit(grid.viewport().mapToGlobal(at)))
        grid.verticalHeader().customContextMenuRequested.connect(self._menu_for_row)

    def _menu_for_row(self, at: QPoint) -> None:
        header = self.grid.verticalHeader()
        if (row := header.logicalIndexAt(at)) >= 0 and (row, 0) not in self.grid.chosen():
            self.grid.selectRow(row)
        self.menu_wanted.emit(header.mapToGlobal(at))

    def _go_to_found(self) -> None:
        self.grid.setFocus()
        self.grid.go_to(0, 0)

    def _start_afresh(self) -> None:
        self._is_fresh = True
        self.grid.finish_typing(keep=False)
        self.filter.clear()
        self.grid.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        self.model.refresh()
        if self._is_fresh:
            self._is_fresh = False
            self.grid.fit_columns()
            self.grid.go_to(0, 0)
            self._describe()

    def _describe(self) -> None:
        model = self.model
        self.grid.fit_columns(only_wider=True)
        every = count(len(model.all_rows), model.sheet.noun)
        self.total.setText(every if len(model.rows) == len(model.all_rows) else f"{len(model.rows)} of {every}")
        states = Counter(model.remark(row).state for row in model.all_rows)
        phrases = {
            State.WAITING: "with typing that is not applied, and will not be saved",
            State.MISFIT: "put aside for not fitting",
            State.DOUBTFUL: "to check",
        }
        told = "; ".join(f"{count(states[s], 'row')} {phrase}" for s, phrase in phrases.items() if states[s])
        self.summary.say(told and f"{told} (F8)", fault=bool(told))
        self._describe_cell()

    def _describe_cell(self) -> None:
        model, index = self.model, self.grid.currentIndex()
        column = model.columns[min(max(index.column(), 0), len(model.columns) - 1)]
        remark = model.remark(model.row(index.row()))
        if remark.state and (remark.state is not State.WAITING or self._has_text_at_fault(index.row())):
            self.cell_line.say(remark.text, fault=True)
        else:
            self.cell_line.say(f"{column.heading}: {column.help}", fault=False)

    def _has_text_at_fault(self, number: int) -> bool:
        """While a row is merely unfinished, how to fill in the cell helps more than that it is empty."""
        row = self.model.row(number)
        return any(row[column] for column in self.model.remark(row).causes)
