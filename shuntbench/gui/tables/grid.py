"""A table that takes keys as a spreadsheet does."""

from PySide6.QtCore import QEvent, QItemSelection, QItemSelectionModel, QRect, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QFrame, QTableView

from shuntbench.gui.tables.cell_delegate import CellDelegate
from shuntbench.gui.tables.cell_editor import LEAVING_KEYS, CellEditor
from shuntbench.gui.tables.cell_painter import MARGIN, SIGN
from shuntbench.gui.tables.headers import Headings, RowNumbers
from shuntbench.gui.tables.sheet_model import SheetModel
from shuntbench.gui.widgets.theme import colour, theme

Key = Qt.Key
_WIDEST = 230
_CENTRED = Qt.AlignmentFlag.AlignHCenter | Qt.TextFlag.TextWordWrap


def _is_text(event: QKeyEvent) -> bool:
    held = event.modifiers() & ~(Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.KeypadModifier)
    return bool(event.text()) and event.text().isprintable() and not held


class GridView(QTableView):
    def __init__(self, model: SheetModel) -> None:
        super().__init__()
        self.cells = model
        self.delegate = CellDelegate(model)
        self._first_tabbed: int | None = None
        self.setAccessibleName(model.sheet.title)
        self.setVerticalHeader(RowNumbers(model))
        self.setHorizontalHeader(Headings(model))
        self.setModel(model)
        self.setItemDelegate(self.delegate)
        self.setFrameShape(QFrame.Shape.NoFrame)
        # The cells draw the lines, since the style's cannot be seen in the dark theme.
        self.setShowGrid(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        triggers = QTableView.EditTrigger
        self.setEditTriggers(triggers.DoubleClicked | triggers.AnyKeyPressed)
        self.setSortingEnabled(not model.sheet.ordered)
        self.delegate.left.connect(self._leave)
        model.refreshed.connect(self.viewport().update)

    def fit_columns(self, *, only_wider: bool = False) -> None:
        metrics, model = self.fontMetrics(), self.cells
        for i, column in enumerate(model.columns):
            longest = max((row[column.key] for row in model.rows), key=len, default="")
            example = next(iter(column.choices(model.project)), "") if not model.all_rows else ""
            text = max(metrics.horizontalAdvance(text) for text in (longest, example, column.example, "0000"))
            # Room is left for the sort arrow in the heading, and for the sign of a fault in a cell.
            width = min(max(text, metrics.horizontalAdvance(column.heading)) + MARGIN + SIGN + 4, _WIDEST)
            self.setColumnWidth(i, max(width, self.columnWidth(i)) if only_wider else width)

    @property
    def editor(self) -> CellEditor | None:
        editor = self.indexWidget(self.currentIndex())
        return editor if isinstance(editor, CellEditor) else None

    def finish_typing(self, *, keep: bool = True) -> None:
        if editor := self.editor:
            if keep:
                self.commitData(editor)
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)

    def chosen(self) -> list[tuple[int, int]]:
        """The row and column of each selected cell, in reading order."""
        width, current = len(self.cells.columns), self.currentIndex()
        cells = {
            (row, column)
            for part in self.selectionModel().selection().toList()
            for row in range(part.top(), part.bottom() + 1)
            for column in range(part.left(), min(part.right() + 1, width))
        }
        return sorted(cells) or [(max(current.row(), 0), max(current.column(), 0))]

    def go_to(self, row: int, column: int) -> None:
        index = self.cells.index(max(0, min(row, len(self.cells.rows))), column)
        self.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def select_block(self, top: int, left: int, bottom: int, right: int) -> None:
        self.go_to(top, left)
        block = QItemSelection(self.currentIndex(), self.cells.index(min(bottom, len(self.cells.rows)), right))
        self.selectionModel().select(block, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def _leave(self, key: int) -> None:
        """Enter goes down, and back to the column at which a run of Tabs began."""
        row, column, width = self.currentIndex().row(), max(0, self.currentIndex().column()), len(self.cells.columns)
        if key in (Key.Key_Tab, Key.Key_Backtab):
            self._first_tabbed = column if self._first_tabbed is None else self._first_tabbed
            self.go_to(*divmod(max(0, row * width + column + (1 if key == Key.Key_Tab else -1)), width))
        elif key in LEAVING_KEYS:
            self.go_to(row + 1, column if self._first_tabbed is None else self._first_tabbed)
            self._first_tabbed = None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, held = event.key(), event.modifiers()
        if key in LEAVING_KEYS and not held & Qt.KeyboardModifier.ControlModifier:
            self._leave(key)
        elif key == Key.Key_F2:
            self.edit(self.currentIndex())
            if editor := self.editor:
                editor.deselect()
        elif key == Key.Key_Backspace or (key == Key.Key_Down and held & Qt.KeyboardModifier.AltModifier):
            self.edit(self.currentIndex())
            if editor := self.editor:
                (editor.clear if key == Key.Key_Backspace else editor.list_all)()
        else:
            if key in (Key.Key_Up, Key.Key_Down, Key.Key_Left, Key.Key_Right, Key.Key_Home, Key.Key_End):
                self._first_tabbed = None
            super().keyPressEvent(event)

    def event(self, event: QEvent) -> bool:
        # A letter starts typing in the cell, even where the workspace has it as a key.
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride and _is_text(event):
            event.accept()
            return True
        return super().event(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._first_tabbed = None
        super().mousePressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not any(row.item for row in self.cells.all_rows):
            top = self.rowViewportPosition(len(self.cells.rows)) + 3 * self.rowHeight(0)
            area = QRect(24, top, self.viewport().width() - 48, self.viewport().height())
            with QPainter(self.viewport()) as painter:
                painter.setPen(colour(theme().faint))
                painter.drawText(area, _CENTRED, self.cells.sheet.invitation)
