"""The conflicts of the plan, and below them the warnings about the timetable."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QFrame, QHeaderView, QTreeWidget, QTreeWidgetItem

from shuntbench.checking.findings import Conflict
from shuntbench.gui.brushes import paint_conflict
from shuntbench.gui.document import Document
from shuntbench.gui.focus import Focus
from shuntbench.gui.widgets import tip
from shuntbench.model.clock import show_time
from shuntbench.model.wording import count, sentence


class ConflictList(QTreeWidget):
    def __init__(self, document: Document, focus: Focus) -> None:
        super().__init__()
        self._document, self._focus = document, focus
        self._listed: tuple[Conflict, ...] = ()
        self.setAccessibleName("Conflicts")
        self.setColumnCount(3)
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.itemSelectionChanged.connect(self._show)
        self.itemClicked.connect(self._show)
        document.changed.connect(self.fill)

    def fill(self) -> None:
        report = self._document.report
        self._listed = ()
        self.clear()
        self._listed = report.conflicts + report.warnings
        summary = count(len(report.conflicts), "conflict") if report.conflicts else "No conflicts"
        summary += f"; {count(len(report.warnings), 'warning')} about the timetable" * bool(report.warnings)
        self.setHeaderLabels([*(("Time", "Where") if self._listed else ("", "")), summary])
        for column in (0, 1):
            self.setColumnHidden(column, not self._listed)
        icon = _icon()
        for i, conflict in enumerate(self._listed):
            text = sentence(conflict.message if i < len(report.conflicts) else f"warning: {conflict.message}")
            item = QTreeWidgetItem(self, [show_time(conflict.start), conflict.element, text])
            item.setToolTip(2, tip(text))
            if i < len(report.conflicts):
                item.setIcon(0, icon)
        # With nothing to list, only the heading takes room from the views.
        rows = min(len(self._listed), 4)
        self.setFixedHeight(self.header().sizeHint().height() + (rows * self.sizeHintForRow(0) + 2 if rows else 0))

    def _show(self) -> None:
        rows = [self.indexOfTopLevelItem(item) for item in self.selectedItems()]
        self._focus.show_conflict(self._listed[rows[0]] if rows and self._listed else None)


def _icon() -> QIcon:
    picture = QPixmap(32, 32)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        painter.scale(2, 2)
        paint_conflict(painter, QPointF(8, 8.5), chosen=False)
    return QIcon(picture)
