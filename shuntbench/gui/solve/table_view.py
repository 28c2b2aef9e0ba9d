"""Shows a table of a result."""

import re

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QHeaderView, QTableView, QWidget

from shuntbench.gui.widgets.fields import sized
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
    def __init__(self, calendar: Calendar, parent: QWidget) -> None:
        super().__init__(parent)
        self._calendar = calendar
        self.take(Table("", (), ()))

    def take(self, table: Table) -> None:
        self.beginResetModel()
        self.header, self._total = table.header, [table.rows[-1]] if table.has_total else []
        self.rows = [row + ("",) * (len(table.header) - len(row)) for row in table.rows]
        self.endResetModel()

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        side = Qt.AlignmentFlag.AlignRight if self._total and column else Qt.AlignmentFlag.AlignLeft
        return side | Qt.AlignmentFlag.AlignVCenter

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.header)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return self._alignment(index.column())
        if role == Qt.ItemDataRole.FontRole and self.rows[index.row()] in self._total:
            return sized(QFont(), bold=True)
        return self.rows[index.row()][index.column()] if role == Qt.ItemDataRole.DisplayRole else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> object:
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return self._alignment(section)
        named = orientation is Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole
        return self.header[section] if named else None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        if column >= 0:
            self.beginResetModel()
            self.rows.sort(
                key=lambda row: _order(self._calendar, row[column]), reverse=order is Qt.SortOrder.DescendingOrder
            )
            self.rows.sort(key=self._total.__contains__)
            self.endResetModel()


class TableView(QTableView):
    def __init__(self, calendar: Calendar) -> None:
        super().__init__(showGrid=False)
        self.cells = _Cells(calendar, self)
        self.setModel(self.cells)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setAlternatingRowColors(True)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.horizontalHeader().setResizeContentsPrecision(100)

    def show_table(self, table: Table) -> None:
        """In the order that the planner has chosen."""
        header = self.horizontalHeader()
        self.cells.take(table)
        self.cells.sort(header.sortIndicatorSection(), header.sortIndicatorOrder())

    def fit_columns(self) -> None:
        """The first takes the room that the others leave."""
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
