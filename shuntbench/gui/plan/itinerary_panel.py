"""The Itinerary panel: the selected train's day. Choosing a line picks that step or stay."""

from PySide6.QtCore import QEvent, QModelIndex, QPersistentModelIndex, QSize, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QFrame,
    QHeaderView,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from shuntbench.checking.occupancy import Stand
from shuntbench.editing.itinerary import ItineraryLine, itinerary
from shuntbench.gui.state.document import Document
from shuntbench.gui.state.focus import Focus
from shuntbench.gui.views.descriptions import describe_future, describe_train
from shuntbench.gui.views.icons import conflict_icon
from shuntbench.gui.widgets.fields import label, sized, tip
from shuntbench.model.wording import sentence


class ItineraryPanel(QWidget):
    def __init__(self, document: Document, focus: Focus) -> None:
        super().__init__()
        self._document, self._focus = document, focus
        self.lines: list[ItineraryLine] = []
        self.title, self.subtitle = label(bold=True, wrap=True, scale=1.1), label(faint=True, wrap=True, scale=0.9)
        self.list = QTreeWidget(columnCount=2)
        self.list.setRootIsDecorated(False)
        self.list.setAlternatingRowColors(True)
        self.list.setHeaderHidden(True)
        self.list.setAccessibleName("Itinerary")
        self.list.setFrameShape(QFrame.Shape.NoFrame)
        self.list.setWordWrap(True)
        self.list.setItemDelegate(_Roomy(self.list))
        self.list.setFont(sized(self.list.font(), 0.95))
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.header().setSectionResizeMode(0, QHeaderView.ResizeMode.ResizeToContents)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 6, 8, 6)
        for widget in (self.title, self.subtitle, self.list):
            layout.addWidget(widget)
        self.list.currentItemChanged.connect(self._pick)
        for signal in (document.changed, focus.selected):
            signal.connect(self._fill)

    def showEvent(self, event: QShowEvent) -> None:
        self._fill()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._fill()

    def _fill(self) -> None:
        if not self.isVisible():
            return
        project, units = self._document.project, self._focus.selected_units
        row = self.list.indexOfTopLevelItem(item) if (item := self.list.currentItem()) else -1
        old_title, self.lines = self.title.text(), itinerary(project, units)
        self.title.setText(describe_train(project, units) if units else "No train selected")
        pinned = "; pinned" * (not set(units).isdisjoint(project.plan.pinned))
        future = f"it {describe_future(project, units)}{pinned}" if units else "pick a train to see its day"
        self.subtitle.setText(sentence("it is still to be planned" if self._document.report.task_of(units) else future))
        own = [c for c in self._document.report.conflicts if not set(units).isdisjoint(c.units)]
        self.list.blockSignals(True)
        self.list.clear()
        for line in self.lines:
            item = QTreeWidgetItem(self.list, [project.show_time(line.start), f"{line.what}\n{line.details}"])
            if faults := [c.message for c in own if line.start <= c.start <= line.end]:
                item.setIcon(1, conflict_icon())
                item.setToolTip(1, tip("\n".join(faults)))
        if old_title == self.title.text() and (item := self.list.topLevelItem(row)):
            self.list.setCurrentItem(item)
        self.list.blockSignals(False)

    def _pick(self, item: QTreeWidgetItem | None) -> None:
        if item:
            line = self.lines[self.list.indexOfTopLevelItem(item)]
            self._focus.pick_step(None if isinstance(line.subject, Stand) else line.subject)
            self._focus.set_time(line.start)


class _Roomy(QStyledItemDelegate):
    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> QSize:
        return super().sizeHint(option, index) + QSize(8, 8)
