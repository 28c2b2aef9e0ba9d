"""One sheet as Qt's views see it: sorted, filtered, and with an empty last row to type into."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal

from shuntbench.formats.tables.sheets.book import AnySheet
from shuntbench.formats.tables.sheets.remarks import Remark, State, remark_on
from shuntbench.formats.tables.sheets.rows import SheetRow
from shuntbench.formats.tables.sheets.sorting import matches, sort_key
from shuntbench.gui.tables.open_book import OpenBook
from shuntbench.gui.widgets.fields import tip
from shuntbench.model.project import Project

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_TYPABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable
_NOTHING = Remark(State.FINE, {}, "")


class SheetModel(QAbstractTableModel):
    """After the sheet's columns comes one for remarks.

    Sorting and filtering are done once, when they are asked for, so that a row does not move while it is edited.
    """

    refreshed = Signal()

    def __init__(self, sheet: AnySheet, open_book: OpenBook) -> None:
        super().__init__()
        self.sheet, self.columns, self._open_book = sheet, sheet.columns, open_book
        self.rows: list[SheetRow] = []
        self._book = open_book.empty
        self._remarks: dict[int, Remark] = {}
        self._hidden: set[int] = set()
        self._rank: dict[int, int] = {}

    @property
    def project(self) -> Project:
        return self._book.project

    @property
    def all_rows(self) -> tuple[SheetRow, ...]:
        return self._book.rows[self.sheet]

    def refresh(self) -> None:
        if (book := self._open_book.book) is not self._book:
            self._book, self._remarks = book, {}
            self._arrange()

    def _arrange(self) -> None:
        """A reset would lose the selection and the scroll position, so rows only come and go at the end."""
        rows = [row for row in self.all_rows if row.serial not in self._hidden]
        rows.sort(key=lambda row: self._rank.get(row.serial, len(self._rank)))
        old, new = len(self.rows), len(rows)
        if new > old:
            self.beginInsertRows(_ROOT, old + 1, new)
            self.rows = rows
            self.endInsertRows()
        elif new < old:
            self.beginRemoveRows(_ROOT, new + 1, old)
            self.rows = rows
            self.endRemoveRows()
        self.rows = rows
        self.dataChanged.emit(self.index(0, 0), self.index(new, len(self.columns)))
        self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, new)
        self.refreshed.emit()

    def show_only(self, text: str) -> None:
        words = text.casefold().split()
        self._hidden = {row.serial for row in self.all_rows if words and not matches(row, self.remark(row), words)}
        self._arrange()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        rows = []
        if 0 <= column < len(self.columns):
            key, down = self.columns[column].key, order is Qt.SortOrder.DescendingOrder
            rows = sorted(
                (row for row in self.all_rows if row[key]),
                key=lambda row: sort_key(self.project.calendar, row[key]),
                reverse=down,
            )
        elif column == len(self.columns):
            rows = [row for row in self.all_rows if self.remark(row).state]
        self._rank = {row.serial: place for place, row in enumerate(rows)}
        self._arrange()

    def row(self, number: int) -> SheetRow:
        return self.rows[number] if 0 <= number < len(self.rows) else SheetRow()

    def remark(self, row: SheetRow) -> Remark:
        if not row.item and not row.typed:
            return _NOTHING
        if row.serial not in self._remarks:
            self._remarks[row.serial] = remark_on(self.sheet, self.project, row)
        return self._remarks[row.serial]

    def exchange(self, successors: Mapping[int, Sequence[SheetRow]], added: Iterable[SheetRow], text: str) -> None:
        """One edit. `successors` take the place of the shown row with that number, and `added` rows come last."""
        by_serial = {self.rows[number].serial: rows for number, rows in successors.items()}
        ranks = {new.serial: self._rank[old] for old, rows in by_serial.items() if old in self._rank for new in rows}
        self._rank |= ranks
        rows = [new for row in self.all_rows for new in by_serial.get(row.serial, (row,))]
        self._open_book.edit(self.sheet, [*rows, *(row for row in added if row.typed)], text)
        self.refresh()

    def retype(self, rows: Mapping[int, SheetRow], text: str) -> None:
        """Numbers past the last row add rows. A row without any text goes."""
        known = {n: [row] if row.item or row.typed else [] for n, row in rows.items() if n < len(self.rows)}
        self.exchange(known, (row for number, row in rows.items() if number not in known), text)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows) + 1

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns) + 1

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _TYPABLE if index.column() < len(self.columns) else Qt.ItemFlag.NoItemFlags

    def cause(self, index: Index) -> str:
        """What is wrong with a cell, or for the last column with its row."""
        remark = self.remark(self.row(index.row()))
        if index.column() == len(self.columns):
            return remark.text
        return remark.causes.get(self.columns[index.column()].key, "")

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role in (Role.DisplayRole, Role.EditRole, Role.AccessibleTextRole):
            is_remark = index.column() == len(self.columns)
            return self.cause(index) if is_remark else self.row(index.row())[self.columns[index.column()].key]
        if role == Role.ToolTipRole:
            return tip(self.cause(index))
        return self.cause(index) if role == Role.AccessibleDescriptionRole else None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        row, column = self.row(index.row()), self.columns[index.column()]
        if (typed := row.typing({column.key: str(value)})) != row:
            name = row[self.columns[0].key] or typed[self.columns[0].key]
            self.retype({index.row(): typed}, f"Change “{column.heading}” of {self.sheet.noun} {name}".strip())
        return True

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation is Qt.Orientation.Vertical:
            if role == Role.DisplayRole:
                return str(section + 1) if section < len(self.rows) else "+"
            return tip(self.remark(self.row(section)).text) if role == Role.ToolTipRole else None
        column = self.columns[section] if section < len(self.columns) else None
        if role == Role.DisplayRole:
            return column.heading if column else "Remark"
        return tip(column.help) if column and role == Role.ToolTipRole else None
