"""The planner's desk: the to-do list, the two views, the conflicts and the panels, and how they work together."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QLineEdit,
    QMenu,
    QPushButton,
    QSplitter,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from shuntbench.gui.chart import Chart
from shuntbench.gui.conflict_list import ConflictList
from shuntbench.gui.diagram import Diagram
from shuntbench.gui.document import Document
from shuntbench.gui.focus import Focus
from shuntbench.gui.panel import Panel
from shuntbench.gui.routes_panel import RoutesPanel
from shuntbench.gui.searches import Searches
from shuntbench.gui.stays_panel import StaysPanel
from shuntbench.gui.todo import ToDo, selection_of
from shuntbench.gui.widgets import menu_text
from shuntbench.model.clock import FOREVER


class Workbench(QSplitter):
    hint = "1–5 choose  ·  Enter accepts  ·  N next task  ·  drag a train to move it  ·  right-click for more"

    def __init__(self, document: Document, focus: Focus, searches: Searches) -> None:
        super().__init__()
        self.document, self.focus, self._searches = document, focus, searches
        # First of all, so that no widget ever sees a selection from another project.
        document.opened.connect(self._forget)
        document.givens_changed.connect(lambda: focus.keep_to(document.project))
        self.todo, self.conflicts = ToDo(document, focus), ConflictList(document, focus)
        self.diagram, self.chart = Diagram(document, focus), Chart(document, focus)
        self.stays, self.routes = StaysPanel(document, focus, searches), RoutesPanel(document, focus, searches)
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(self.stays, "Stays")
        self.tabs.addTab(self.routes, "Routes")
        self.views = views = QSplitter(Qt.Orientation.Vertical)
        middle = QWidget()
        layout = QVBoxLayout(middle)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(views, 1)
        layout.addWidget(self.conflicts)
        for view in (self.diagram, self.chart):
            views.addWidget(view)
            view.setMinimumSize(240, 90)
            view.track_menu_asked.connect(self._track_menu)
        for stretch, widget in ((0, self.todo), (1, middle), (0, self.tabs)):
            self.addWidget(widget)
            self.setStretchFactor(self.count() - 1, stretch)
        em = self.fontMetrics().horizontalAdvance("0")
        self.setSizes([27 * em, 96 * em, 46 * em])
        views.setSizes([4500, 5500])
        self.setChildrenCollapsible(False)
        document.ready.connect(self._begin)
        self.stays.accepted.connect(self.select_first_task)
        self.routes.accepted.connect(self._follow_train)
        self.tabs.currentChanged.connect(self._switch_panel)
        self._switch_panel()

    @property
    def panel(self) -> Panel:
        return self.routes if self.tabs.currentWidget() is self.routes else self.stays

    def _switch_panel(self) -> None:
        for panel in (self.stays, self.routes):
            panel.set_active(panel is self.panel and self.isVisible())

    def showEvent(self, event: QShowEvent) -> None:
        self._switch_panel()

    def hideEvent(self, event: QHideEvent) -> None:
        self._switch_panel()

    def _forget(self) -> None:
        self.focus.show_preview(None)
        self.focus.select(None, self.document.project.timetable.start)
        self.focus.block(frozenset())

    def _begin(self) -> None:
        self.tabs.setCurrentWidget(self.stays if self.document.project.timetable.sources else self.routes)
        self.select_first_task()
        self.todo.setFocus()

    def select_first_task(self) -> None:
        if tasks := self.document.report.open_tasks:
            self.focus.select(selection_of(tasks[0]), tasks[0].time)
        else:
            self.focus.select(None)

    def select_next_task(self, step: int) -> None:
        tasks = self.document.report.open_tasks
        chosen = [i for i, task in enumerate(tasks) if selection_of(task) == self.focus.selection]
        if tasks:
            task = tasks[(chosen[0] + step) % len(tasks) if chosen else 0]
            self.focus.select(selection_of(task), task.time)

    def _follow_train(self) -> None:
        """After a route is accepted, go on from where it ends."""
        if task := self.document.report.task_of(self.focus.selected_units):
            self.focus.select(selection_of(task), task.time)
        else:
            self.select_first_task()

    def enter(self) -> None:
        """Enter finishes typing, or presses the button that has the focus; only otherwise does it accept."""
        widget = QApplication.focusWidget()
        if isinstance(widget, QPushButton):
            widget.click()
        elif isinstance(widget, QLineEdit) or (isinstance(widget, QComboBox) and widget.isEditable()):
            self.panel.cards.setFocus()
            self.panel.refresh()
        else:
            self.panel.accept()

    def escape(self) -> None:
        if self.panel.searching:
            self._searches.stop()
        else:
            self.focus.select(None)

    def unplan(self) -> None:
        """Take back all that was decided for the selected train."""
        if (selection := self.focus.selection) and selection.units:
            project, units = self.document.project, selection.units
            plan = project.plan.cut(units, -FOREVER).unmatched(units)
            self.document.edit(project.with_plan(plan), f"Unplan {project.train_name(units)}")
            if plan != project.plan:
                self._follow_train()

    def plan_from_cursor(self) -> None:
        self.tabs.setCurrentWidget(self.stays)
        self.stays.since.set_time(self.focus.time)
        self.stays.refresh()

    def zoom(self, factor: float) -> None:
        """The diagram if it has the focus or the pointer, and otherwise the chart's time."""
        if self.diagram.hasFocus() or (self.diagram.underMouse() and not self.chart.hasFocus()):
            self.diagram.zoom(factor, factor)
        else:
            self.chart.zoom(factor, 1)

    def show_all(self) -> None:
        self.diagram.show_all()
        self.chart.fit()

    def zoom_to_selection(self) -> None:
        focus, timetable = self.focus, self.document.project.timetable
        if focus.conflict:
            self.diagram.show_elements([focus.conflict.element])
            self.chart.show_span(focus.conflict.start, min(focus.conflict.end, timetable.end), [focus.conflict.element])
            return
        preview, units = focus.preview, frozenset(focus.selected_units)
        scene = (preview and preview.scene) or self.document.scene
        bars = scene.bars_of(preview.units if preview else units)
        routes = (
            preview.routes if preview else [m.steps for m in scene.project.plan.moves if not units.isdisjoint(m.units)]
        )
        tracks = [bar.stand.track for bar in bars]
        if names := tracks + [step.element for steps in routes for step in steps]:
            self.diagram.show_elements(names)
        if bars:
            start = min(bar.start for bar in bars)
            self.chart.show_span(start, max(start, min(max(bar.end for bar in bars), timetable.end)), tracks)

    def _track_menu(self, track: str, place: QPoint) -> None:
        menu, name, blocked = QMenu(self), menu_text(track), self.focus.blocked
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction(f"Route from {name}", lambda: self._route(self.routes.origin, track))
        menu.addAction(f"Route to {name}", lambda: self._route(self.routes.destination, track))
        menu.addAction(
            f"{'Unblock' if track in blocked else 'Block'} {name}", lambda: self.focus.block(blocked ^ {track})
        )
        menu.popup(place)

    def _route(self, end: QComboBox, track: str) -> None:
        self.tabs.setCurrentWidget(self.routes)
        self.routes.set_end(end, track)
