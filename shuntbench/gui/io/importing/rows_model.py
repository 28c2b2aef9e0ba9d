"""Rows of plain text for a table view, some of whose cells have a problem."""

from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QAbstractItemView, QTableView

from shuntbench.gui.widgets.fields import tip
from shuntbench.gui.widgets.theme import colour, theme

Index = QModelIndex | QPersistentModelIndex
_NO_PARENT = QModelIndex()
_Role = Qt.ItemDataRole


class RowsModel(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.headings: Sequence[str] = ()
        self.labels: Sequence[str] = ()
        self.rows: Sequence[Sequence[str]] = ()
        self.faults: Mapping[tuple[int, int], str] = {}

    def show(
        self,
        headings: Sequence[str],
        rows: Sequence[Sequence[str]],
        labels: Sequence[str] = (),
        faults: Mapping[tuple[int, int], str] | None = None,
    ) -> None:
        """`faults` are by row and column."""
        self.beginResetModel()
        self.headings, self.rows, self.labels, self.faults = headings, rows, labels, faults or {}
        self.endResetModel()

    def rowCount(self, parent: Index = _NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = _NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.headings)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        names = self.headings if orientation == Qt.Orientation.Horizontal else self.labels
        return names[section] if role == _Role.DisplayRole and section < len(names) else None

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        text, fault = self.rows[index.row()][index.column()], self.faults.get((index.row(), index.column()))
        if role == _Role.DisplayRole:
            return f"⚠ {text}" if fault else text
        if role == _Role.ToolTipRole:
            return tip(fault or text[:300])
        if fault and role == _Role.BackgroundRole:
            return colour(theme().conflict, 40)
        if fault and role == _Role.FontRole:
            font = QFont()
            font.setBold(True)
            return font
        return None


class RowsView(QTableView):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.rows = RowsModel(self)
        self.setModel(self.rows)
        self.setAccessibleName(name)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setCornerButtonEnabled(False)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.verticalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        header = self.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setHighlightSections(False)
        header.setStretchLastSection(True)
        header.setResizeContentsPrecision(100)

    def fit_columns(self) -> None:
        for column in range(len(self.rows.headings) - 1):
            wanted = max(self.sizeHintForColumn(column), self.horizontalHeader().sectionSizeHint(column))
            self.setColumnWidth(column, min(wanted + 14, 22 * self.fontMetrics().height()))
