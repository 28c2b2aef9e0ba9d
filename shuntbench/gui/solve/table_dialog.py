"""A table of a result, in a window of its own that can stay open beside the plan."""

import re

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtWidgets import QApplication, QHBoxLayout, QTableView, QVBoxLayout, QWidget

from shuntbench.formats.tables.cell_blocks import block_text
from shuntbench.gui.widgets.overlay_dialog import OverlayDialog, action_button
from shuntbench.model.calendar import Calendar
from shuntbench.model.errors import InputError
from shuntbench.model.wording import natural
from shuntbench.solvers.outcome import Table

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()


def _order(calendar: Calendar, cell: str) -> list[tuple[int, str]]:
    try:
        return [(calendar.parse(cell), "")]
    except InputError:
        return natural(re.sub(r"(?<=\d),(?=\d{3})", "", cell))


class _Cells(QAbstractTableModel):
    def __init__(self, table: Table, calendar: Calendar, parent: QWidget) -> None:
        super().__init__(parent)
        self.header, self._calendar = table.header, calendar
        self.rows = [row + ("",) * (len(table.header) - len(row)) for row in table.rows]

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.header)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> str | None:
        return self.rows[index.row()][index.column()] if role == Qt.ItemDataRole.DisplayRole else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> str | None:
        named = orientation is Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole
        return self.header[section] if named else None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        if column >= 0:
            self.beginResetModel()
            self.rows.sort(
                key=lambda row: _order(self._calendar, row[column]), reverse=order is Qt.SortOrder.DescendingOrder
            )
            self.endResetModel()


class TableDialog(OverlayDialog):
    def __init__(self, window: QWidget, table: Table, calendar: Calendar) -> None:
        super().__init__(window, table.title)
        self.cells, self.view = _Cells(table, calendar, self), QTableView(showGrid=False)
        view, header = self.view, self.view.horizontalHeader()
        view.setModel(self.cells)
        view.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        view.setAlternatingRowColors(True)
        view.setWordWrap(False)
        view.verticalHeader().hide()
        view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setResizeContentsPrecision(100)
        view.setSortingEnabled(True)
        view.resizeColumnsToContents()
        width, height = header.length() + 60, view.verticalHeader().length() + 100
        header.setStretchLastSection(True)
        buttons, layout = QHBoxLayout(), QVBoxLayout(self)
        buttons.addWidget(action_button("Copy", "Copy the table, for a spreadsheet (Ctrl+C)", self.copy))
        buttons.addStretch()
        buttons.addWidget(action_button("Close", "Close (Esc)", self.reject))
        layout.addWidget(view)
        layout.addLayout(buttons)
        self.on_keys(("Ctrl+C",), self.copy)
        self.resize(min(max(width, 320), window.width() - 80), min(height, window.height() - 120))

    def copy(self) -> None:
        QApplication.clipboard().setText(block_text([self.cells.header, *self.cells.rows]))
