"""Steps through the plan event by event. After Greedy or Fewest movements, the review page lists the events."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QHeaderView, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from shuntbench.gui.plan.navigation import Navigation
from shuntbench.gui.solve.controller import RunController
from shuntbench.gui.solve.fewest_movements.event_rows import EventRow, event_rows
from shuntbench.gui.state.document import Document
from shuntbench.gui.state.focus import Focus, Selection
from shuntbench.gui.widgets.fields import label, sized, tip
from shuntbench.gui.widgets.overlay_dialog import action_button
from shuntbench.solvers.fewest_movements.settings import FewestSettings


class EventsView(QWidget):
    def __init__(self, document: Document, focus: Focus, runs: RunController, navigation: Navigation) -> None:
        super().__init__()
        self._document, self._focus, self._runs, self._navigation = document, focus, runs, navigation
        self._listed: list[EventRow] = []
        self._shown: EventRow | None = None
        self.title, self.list = label(bold=True), QTreeWidget(columnCount=2)
        self.list.setAccessibleName("Events")
        self.list.setRootIsDecorated(False)
        self.list.setHeaderHidden(True)
        self.list.setAlternatingRowColors(True)
        self.list.setFrameShape(QFrame.Shape.NoFrame)
        self.list.setFont(sized(self.list.font(), 0.95))
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.header().setSectionResizeMode(0, QHeaderView.ResizeMode.ResizeToContents)
        self.back = action_button("Back", "Show the event before (Shift+E)", partial(self.step, -1))
        self.on = action_button("Step", "Show the next event in the diagram (E)", partial(self.step, 1))
        top, layout = QHBoxLayout(), QVBoxLayout(self)
        top.addWidget(self.title, 1)
        for button in (self.back, self.on):
            button.setFixedWidth(self.fontMetrics().horizontalAdvance("Back") + 26)
            top.addWidget(button)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addLayout(top)
        layout.addWidget(self.list)
        self.list.currentItemChanged.connect(self._pick)
        for signal in (runs.changed, document.changed):
            signal.connect(self._fill)
        self._fill()

    @property
    def _settings(self) -> FewestSettings | None:
        """Those of the run on show, if it was one of Greedy or Fewest movements."""
        details = self._runs.run.details if self._runs.run and self._runs.is_on_show else None
        return details if isinstance(details, FewestSettings) else None

    def _event_rows(self) -> list[EventRow]:
        area = self._settings.area if self._settings and self._runs.review.is_open else None
        return event_rows(self._document.report, area)

    def _fill(self) -> None:
        listed = self._event_rows() if self._settings else []
        self.setVisible(bool(listed))
        if listed != self._listed:
            self._listed, self._shown = listed, None
            self.list.blockSignals(True)
            self.list.clear()
            for one in listed:
                item = QTreeWidgetItem(self.list, [self._document.project.show_time(one.time), one.text])
                item.setToolTip(1, tip(one.text))
                if one.step is None:
                    item.setFont(1, sized(self.list.font(), bold=True))
            self.list.blockSignals(False)
            self.title.setText(f"{len(listed)} events")

    def step(self, by: int) -> None:
        """On from the event shown, or from the time cursor if that has been moved. A fresh result starts anew."""
        every, time = self._listed or self._event_rows(), self._focus.time
        if self._shown in every and self._shown and self._shown.moment == time:
            at = every.index(self._shown) + by
        elif self._listed and not self._shown and by > 0:
            at = 0
        else:
            at = sum(one.time < time for one in every) - (by < 0)
        if 0 <= at < len(every):
            self._show(every, at)
        else:
            self._document.said.emit(f"There is no {'later' if by > 0 else 'earlier'} event.")

    def _pick(self, item: QTreeWidgetItem | None) -> None:
        if item:
            self._show(self._listed, self.list.indexOfTopLevelItem(item))

    def _show(self, every: list[EventRow], at: int) -> None:
        self._shown = one = every[at]
        self._focus.select(Selection(one.units) if one.units else None, one.moment)
        self._focus.pick_step(one.step)
        self._navigation.reveal(one.track, one.moment)
        self._document.said.emit(f"{self._document.project.show_time(one.time)}  {one.text}")
        if item := self.list.topLevelItem(at):
            self.title.setText(f"Event {at + 1} of {len(every)}")
            self.list.blockSignals(True)
            self.list.setCurrentItem(item)
            self.list.blockSignals(False)
