"""Tabs that give up their padding before they start to scroll."""

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QTabBar, QTabWidget

_LEAST_PADDING = 8


class _Bar(QTabBar):
    def minimumTabSizeHint(self, index: int) -> QSize:
        width = self.fontMetrics().horizontalAdvance(self.tabText(index)) + _LEAST_PADDING
        return QSize(width, self.tabSizeHint(index).height())


class CompactTabs(QTabWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setTabBar(_Bar(self))
        self.setDocumentMode(True)
