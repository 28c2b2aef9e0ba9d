"""The conflicts of the plan, between what is impossible and the warnings."""

from PySide6.QtCore import QSize
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QHeaderView, QTreeWidget, QTreeWidgetItem

from shuntbench.checking.findings import Conflict
from shuntbench.gui.plan.impossible_conflicts import impossible_conflicts
from shuntbench.gui.state.document import Document
from shuntbench.gui.state.focus import Focus
from shuntbench.gui.views.icons import conflict_icon
from shuntbench.gui.widgets.fields import tip
from shuntbench.gui.widgets.theme import colour, theme
from shuntbench.model.wording import count, sentence

_MESSAGE, _FIXES = 2, 3


class ConflictList(QTreeWidget):
    """A `steady` list keeps its height, so that the views above it do not move when an edit adds a conflict."""

    def __init__(self, document: Document, focus: Focus, *, steady: bool = False) -> None:
        super().__init__()
        self._document, self._focus, self._steady = document, focus, steady
        self._listed: tuple[Conflict, ...] = ()
        self.setAccessibleName("Conflicts")
        self.setColumnCount(4)
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.header().setSectionResizeMode(_MESSAGE, QHeaderView.ResizeMode.Stretch)
        self.itemSelectionChanged.connect(self._show)
        self.itemClicked.connect(self._click)
        self.itemDoubleClicked.connect(lambda: focus.fixes_asked.emit())
        document.changed.connect(self.fill)
        focus.looked.connect(self._follow)

    def height_for(self, rows: int) -> int:
        row = max(self.sizeHintForRow(0), self.fontMetrics().height() + 3)
        return self.header().sizeHint().height() + (rows * row + 2 if rows else 0)

    def minimumSizeHint(self) -> QSize:
        return QSize(100, self.height_for(0))

    def showEvent(self, event: QShowEvent) -> None:
        self.fill()
        self._follow()

    def fill(self) -> None:
        report = self._document.report
        self.blockSignals(True)
        self.clear()
        self.blockSignals(False)
        # The proofs take a moment, which edits in the other workspaces should not wait for.
        impossible = impossible_conflicts(report.project) if self._steady and self.isVisible() else ()
        self._listed = impossible + report.conflicts + report.warnings
        leads = ["Impossible: "] * len(impossible) + [""] * len(report.conflicts) + ["Warning: "] * len(report.warnings)
        summary = count(len(report.conflicts), "conflict") if report.conflicts else "No conflicts"
        summary += f"; {count(len(impossible), 'thing')} that no plan can do" * bool(impossible)
        summary += f"; {count(len(report.warnings), 'warning')}" * bool(report.warnings)
        self.setHeaderLabels(["Time", "Where", summary, ""])
        for column in (0, 1, _FIXES):
            self.setColumnHidden(column, not self._listed)
        icon, link = conflict_icon(), self.font()
        link.setUnderline(True)
        for lead, conflict in zip(leads, self._listed, strict=True):
            text = sentence(lead + conflict.message)
            item = QTreeWidgetItem(self, [self._document.project.show_time(conflict.start), conflict.element, text])
            item.setToolTip(_MESSAGE, tip(text))
            if not lead:
                item.setIcon(0, icon)
                item.setText(_FIXES, "Show fixes")
                item.setFont(_FIXES, link)
                item.setForeground(_FIXES, colour(theme().accent))
        if self._focus.conflict not in (None, *self._listed):
            self._focus.show_conflict(None)
        self._follow()
        if not self._steady:
            self.setFixedHeight(self.height_for(min(len(self._listed), 4)))

    def _chosen(self) -> Conflict | None:
        rows = [self.indexOfTopLevelItem(item) for item in self.selectedItems()]
        return self._listed[rows[0]] if rows and self._listed else None

    def _show(self) -> None:
        self._focus.show_conflict(self._chosen())

    def _follow(self) -> None:
        if (conflict := self._focus.conflict) != self._chosen():
            self.blockSignals(True)
            self.clearSelection()
            if conflict in self._listed and (item := self.topLevelItem(self._listed.index(conflict))):
                self.setCurrentItem(item)
            self.blockSignals(False)

    def _click(self, item: QTreeWidgetItem, column: int) -> None:
        self._show()
        if column == _FIXES and item.text(_FIXES):
            self._focus.fixes_asked.emit()
