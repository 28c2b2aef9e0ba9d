"""Opens a field on a cell, and hands what was typed to the model."""

from PySide6.QtCore import QEvent, QObject, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QStyleOptionViewItem, QWidget

from shuntbench.gui.tables.cell_editor import LEAVING_KEYS, CellEditor
from shuntbench.gui.tables.cell_painter import CellPainter
from shuntbench.gui.tables.sheet_model import Index


class CellDelegate(CellPainter):
    """`left` carries the key with which the planner left a cell."""

    left = Signal(int)
    pasted = Signal()

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        column = self._model.columns[index.column()]
        editor = CellEditor(parent, column.choices(self._model.project), column.separator)
        editor.setAccessibleName(column.heading)
        editor.setTextMargins(3, 0, 0, 0)
        editor.finished.connect(self._finish)
        editor.pasted.connect(self._paste)
        return editor

    def updateEditorGeometry(self, editor: QWidget, option: QStyleOptionViewItem, index: Index) -> None:
        # The frame of the current cell stays in sight.
        editor.setGeometry(option.rect.adjusted(2, 2, -2, -2))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        # The editor takes these keys itself, since those that come through its list pass no filter.
        if isinstance(event, QKeyEvent) and event.key() in LEAVING_KEYS:
            return False
        return super().eventFilter(watched, event)

    def _finish(self, key: int) -> None:
        editor = self.sender()
        self.commitData.emit(editor)
        self.closeEditor.emit(editor, QAbstractItemDelegate.EndEditHint.NoHint)
        self.left.emit(key)

    def _paste(self) -> None:
        self.closeEditor.emit(self.sender(), QAbstractItemDelegate.EndEditHint.NoHint)
        self.pasted.emit()
