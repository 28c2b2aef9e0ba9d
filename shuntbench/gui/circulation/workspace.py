"""A line's trips and circulation: the diagram above, the other views and the tables below, the solver beside them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, partial

from PySide6.QtCore import QPoint, QSettings, Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QMenu, QSplitter, QTabWidget, QWidget

from shuntbench.circulation.sending import sendable
from shuntbench.formats.tables.sheets.line import LINE_SHEETS
from shuntbench.gui.circulation.distance_view import DistanceView
from shuntbench.gui.circulation.duty_view import DutyView
from shuntbench.gui.circulation.focus import LineFocus
from shuntbench.gui.circulation.goals_page import GoalsPage
from shuntbench.gui.circulation.import_dialog import LineImportDialog
from shuntbench.gui.circulation.options_dialog import OptionsDialog
from shuntbench.gui.circulation.seat_view import SeatView
from shuntbench.gui.circulation.send_dialog import SendDialog
from shuntbench.gui.circulation.side_panel import SidePanel
from shuntbench.gui.circulation.solving import Solving
from shuntbench.gui.circulation.stock_view import StockView
from shuntbench.gui.circulation.trip_box import choices_for
from shuntbench.gui.command import Command
from shuntbench.gui.solve.runner import Runner
from shuntbench.gui.state.document import Document
from shuntbench.gui.tables.cell_commands import cell_commands, show_cell_menu
from shuntbench.gui.tables.grid import GridView
from shuntbench.gui.tables.open_book import OpenBook
from shuntbench.gui.tables.sheet_page import SheetPage
from shuntbench.gui.widgets.fields import menu_text, tell
from shuntbench.model.circulation.circulation import Goal
from shuntbench.model.circulation.line import Line
from shuntbench.model.errors import InputError
from shuntbench.model.wording import sentence

_IN_MENU = 20


class CirculationWorkspace(QSplitter):
    """`sent` tells that the station has a new timetable."""

    hint = "F5 solves  ·  click a trip, or use the arrows  ·  P pins it  ·  the wheel zooms and dragging pans"
    sent = Signal()

    def __init__(self, document: Document, runner: Runner, settings: QSettings) -> None:
        super().__init__()
        self.document, self.focus, self.solving = document, LineFocus(document), Solving(document, runner, settings)
        self._open_book = OpenBook(document, LINE_SHEETS)
        self.diagram = DistanceView(self.focus, "Time-distance diagram")
        kinds = {"Duties": DutyView, "Stocks": StockView, "Seats": SeatView}
        self.views = {title: kind(self.focus, title) for title, kind in kinds.items()}
        self.goals = GoalsPage(self.compare, self.drop)
        self.pages = {sheet.title: SheetPage(sheet, self._open_book) for sheet in LINE_SHEETS}
        actions: dict[str, Callable[[], object]] = {"options": self.options, "import": self.read, "send": self.send}
        self.panel, self.tabs = SidePanel(self.focus, self.solving, actions), QTabWidget(documentMode=True)
        self._arrange()
        for view in (self.diagram, *self.views.values()):
            view.menu_asked.connect(self._trip_menu)
        for page in self.pages.values():
            page.menu_wanted.connect(self._cell_menu)
            page.model.refreshed.connect(self._name_tabs)
        self.pages["Trips"].grid.selectionModel().currentRowChanged.connect(self._select_row)
        self.focus.selected.connect(self._show_row)
        self.goals.chosen.connect(self.show_goal)
        self.tabs.currentChanged.connect(self._refresh)
        self.solving.changed.connect(self._refresh)
        self.solving.offered.connect(self._show_goals)
        document.changed.connect(self._refresh)
        document.ready.connect(self._begin)

    def _arrange(self) -> None:
        for title, page in self.pages.items():
            self.tabs.addTab(page, title)
        for title, view in self.views.items():
            self.tabs.addTab(view.in_scroller(), title)
        self.tabs.addTab(self.goals, "Objectives")
        left = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        left.addWidget(self.diagram)
        left.addWidget(self.tabs)
        left.setSizes([1000, 1000])
        self.addWidget(left)
        self.addWidget(self.panel)
        self.setStretchFactor(0, 1)
        self.setChildrenCollapsible(False)
        self.setSizes([1000, self.panel.minimumWidth()])

    def _begin(self) -> None:
        self.tabs.setCurrentIndex(len(self.pages) if self.focus.circulation else 0)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()
        if self.focus.line.trips:
            self.solving.runner.worker.warm_up()
        (self.diagram if self.focus.line.trips else self.pages["Trips"]).setFocus()

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        self.diagram.blamed = failure.trips if (failure := self.solving.failure) else ()
        for view in (self.diagram, *self.views.values()):
            view.refresh()
        self.panel.refresh()
        if isinstance(page := self.tabs.currentWidget(), SheetPage):
            page.refresh()
        self._show_goals()
        self._name_tabs()

    def _show_goals(self) -> None:
        if self.tabs.currentWidget() is self.goals:
            self.goals.show_line(self.solving.so_far)

    def _name_tabs(self) -> None:
        for number, sheet in enumerate(LINE_SHEETS):
            waiting = self._open_book.waiting(sheet)
            self.tabs.setTabText(number, f"{sheet.title} ({waiting} not applied)" if waiting else sheet.title)

    def _select_row(self) -> None:
        page = self.pages["Trips"]
        if page.grid.hasFocus():
            self.focus.select(page.model.row(page.grid.currentIndex().row()).item)

    def _show_row(self) -> None:
        page = self.pages["Trips"]
        if (trip := self.focus.trip) and not page.grid.hasFocus():
            for number in (number for number, row in enumerate(page.model.rows) if row.item == trip):
                page.grid.go_to(number, 0)

    def unapplied_rows(self) -> int:
        return sum(map(self._open_book.waiting, LINE_SHEETS))

    def finish_typing(self) -> None:
        for page in self.pages.values():
            page.grid.finish_typing()

    @cached_property
    def cell_commands(self) -> list[Command]:
        return cell_commands("line", self, self._on_grid)

    def _on_grid(self, action: Callable[[GridView], None]) -> None:
        # Del in the diagram must not clear cells that the planner is not looking at.
        if isinstance(page := self.tabs.currentWidget(), SheetPage) and self.tabs.isAncestorOf(self._focused()):
            page.grid.finish_typing()
            page.grid.setFocus()
            action(page.grid)

    def _focused(self) -> QWidget:
        return self.window().focusWidget() or self

    def _cell_menu(self, at: QPoint) -> None:
        if isinstance(page := self.tabs.currentWidget(), SheetPage):
            page.grid.setFocus()
            show_cell_menu(page, self.cell_commands, at)

    def _trip_menu(self, at: QPoint) -> None:
        if trip := self.focus.trip:
            menu, box = QMenu(self), self.panel.trip
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            menu.addAction("Unpin\tP" if trip.pinned else "Pin as it is\tP", box.toggle_pin)
            others = menu.addMenu("Pin, from front to rear")
            for composition, text in list(choices_for(self.focus.line, trip).items())[:_IN_MENU]:
                others.addAction(menu_text(text), partial(box.pin, composition))
            menu.addAction("Solve again\tF5", self.solving.solve)
            menu.popup(at)

    def turn(self, step: int) -> None:
        self.tabs.setCurrentIndex((self.tabs.currentIndex() + step) % self.tabs.count())
        (self.tabs.currentWidget() or self).setFocus()

    def filter(self) -> None:
        if isinstance(page := self.tabs.currentWidget(), SheetPage):
            page.filter.setFocus()
            page.filter.selectAll()

    def escape(self) -> None:
        if self.solving.runner.job:
            self.solving.runner.stop()
        elif self.diagram.hasFocus():
            self.focus.select(None)
        else:
            self.diagram.setFocus()

    def compare(self) -> None:
        self.tabs.setCurrentWidget(self.goals)
        self.solving.compare()

    def show_goal(self, goal: Goal) -> None:
        self.solving.edit(replace(self.focus.line, goal=goal), "Change the objective")

    def next_goal(self) -> None:
        line = self.focus.line
        if goals := [found.goal for found in line.circulations]:
            self.show_goal(goals[(goals.index(line.goal) + 1) % len(goals) if line.goal in goals else 0])

    def drop(self) -> None:
        line = self.focus.line
        rest = tuple(found for found in line.circulations if found.goal != line.goal)
        self.solving.edit(replace(line, circulations=rest), "Drop the circulation")

    def options(self) -> None:
        OptionsDialog(self.window(), self.document, self.solving).open()

    def read(self) -> None:
        dialog = LineImportDialog(self.window())
        dialog.imported.connect(self._take_import)
        dialog.open()

    def _take_import(self, line: Line, notes: Sequence[str]) -> None:
        self.solving.edit(replace(line, terms=self.focus.line.terms, goal=self.focus.line.goal), "Import a line")
        self.focus.show_all()
        self._remark("Imported, with these remarks:", notes)

    def send(self) -> None:
        try:
            sendable(self.document.project)
        except InputError as error:
            tell(self.window(), "Nothing can be sent yet.", sentence(str(error)))
            return
        dialog = SendDialog(self.window(), self.document)
        dialog.sent.connect(self.sent)
        dialog.sent.connect(partial(self._remark, "Sent, with these remarks:"))
        dialog.open()

    def _remark(self, title: str, notes: Sequence[str]) -> None:
        if notes:
            tell(self.window(), title, "\n".join(map(sentence, notes[:8])), "\n".join(notes[8:]))
