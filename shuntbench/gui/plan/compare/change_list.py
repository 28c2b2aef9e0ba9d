"""The changes between two plans, one to a line."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QHeaderView, QTreeWidget, QTreeWidgetItem

from shuntbench.checking.change_wording import ChangeText
from shuntbench.gui.widgets.fields import sized, tip
from shuntbench.gui.widgets.padded_delegate import PaddedDelegate


class ChangeList(QTreeWidget):
    picked = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.listed: Sequence[ChangeText] = ()
        self.setAccessibleName("Changes")
        self.setFont(sized(self.font(), 0.92))
        self.setColumnCount(4)
        self.setItemDelegate(PaddedDelegate(self))
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.setAlternatingRowColors(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.header().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        for column in (0, 1):
            self.header().setSectionResizeMode(column, QHeaderView.ResizeMode.ResizeToContents)
        self.itemSelectionChanged.connect(self._pick)
        self.itemClicked.connect(self._pick)

    def show_changes(self, before: str, after: str, changes: Sequence[ChangeText]) -> None:
        self.clear()
        self.listed = changes
        self.setHeaderLabels(["Change", "Train", before, after])
        for told in changes:
            texts = [f"{told.sign}  {told.what}", told.train, told.before, told.after]
            item = QTreeWidgetItem(self, texts)
            for column in (2, 3):
                item.setToolTip(column, tip(texts[column]))

    def _pick(self) -> None:
        for item in self.selectedItems():
            self.picked.emit(self.listed[self.indexOfTopLevelItem(item)])
