"""The timetable, fleet, stock, closures and rules, to edit."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPoint
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from shuntbench.formats.tables.sheets.book import SHEETS
from shuntbench.gui.command import Command
from shuntbench.gui.plan.conflict_list import ConflictList
from shuntbench.gui.state.document import Document
from shuntbench.gui.state.focus import Focus
from shuntbench.gui.tables.cell_commands import TABLE_MENU, cell_commands, show_cell_menu
from shuntbench.gui.tables.grid import GridView
from shuntbench.gui.tables.open_book import OpenBook
from shuntbench.gui.tables.rules_form import RulesForm
from shuntbench.gui.tables.sheet_page import SheetPage


class Tables(QWidget):
    hint = "Every change is checked at once. In a table F2 opens a cell, Alt+Down lists names, and Ctrl+V pastes."

    def __init__(self, document: Document, focus: Focus) -> None:
        super().__init__()
        self._open_book = OpenBook(document)
        self.pages = {sheet.title: SheetPage(sheet, self._open_book) for sheet in SHEETS}
        self.rules = RulesForm(document)
        self.tabs = QTabWidget(documentMode=True)
        for title, page in self.pages.items():
            self.tabs.addTab(page, title)
            page.menu_wanted.connect(self._show_menu)
            page.model.refreshed.connect(self._name_tabs)
        self.tabs.addTab(self.rules, "Rules")
        for field in self.rules.fields.values():
            field.judged.connect(self._name_rules_tab)
        self.conflicts = ConflictList(document, focus)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.tabs, 1)
        layout.addWidget(self.conflicts)
        self.tabs.currentChanged.connect(self._focus_page)
        document.changed.connect(self._refresh)

    @property
    def page(self) -> SheetPage | RulesForm:
        page = self.tabs.currentWidget()
        return page if isinstance(page, SheetPage) else self.rules

    def showEvent(self, event: QShowEvent) -> None:
        # The list's signs have the colours of the theme in which it was last filled.
        self.conflicts.fill()
        self._focus_page()

    def _focus_page(self) -> None:
        self.page.setFocus()

    def _refresh(self) -> None:
        if self.isVisible():
            self.page.refresh()
            self._name_tabs()

    def _name_tabs(self) -> None:
        for number, sheet in enumerate(SHEETS):
            self._name_tab(number, sheet.title, self._open_book.waiting(sheet))

    def _name_rules_tab(self) -> None:
        self._name_tab(len(SHEETS), "Rules", sum(field.fault.is_fault for field in self.rules.fields.values()))

    def _name_tab(self, number: int, title: str, waiting: int) -> None:
        self.tabs.setTabText(number, f"{title} ({waiting} not applied)" if waiting else title)

    def unapplied_rows(self) -> int:
        return sum(map(self._open_book.waiting, SHEETS))

    def finish_typing(self) -> None:
        """Take in the cell or field that is being typed."""
        for page in self.pages.values():
            page.grid.finish_typing()
        for field in self.rules.fields.values():
            field.editingFinished.emit()

    def show_rules(self) -> None:
        self.tabs.setCurrentWidget(self.rules)
        self._focus_page()

    def _turn(self, step: int) -> None:
        self.tabs.setCurrentIndex((self.tabs.currentIndex() + step) % self.tabs.count())

    def _filter(self) -> None:
        if isinstance(page := self.page, SheetPage):
            page.filter.setFocus()
            page.filter.selectAll()

    def _on_grid(self, action: Callable[[GridView], None]) -> None:
        # Del in the list of conflicts must not clear cells that the planner is not looking at.
        if isinstance(page := self.page, SheetPage) and not self.conflicts.hasFocus():
            page.grid.finish_typing()
            page.grid.setFocus()
            action(page.grid)

    def _cell_commands(self) -> list[Command]:
        return cell_commands("table", self, self._on_grid)

    def commands(self) -> list[Command]:
        return [
            *self._cell_commands(),
            Command("table_filter", TABLE_MENU, "&Filter", ("Ctrl+F",), self._filter, apart=True, workspace=self),
            Command("table_next", TABLE_MENU, "Ne&xt tab", ("Ctrl+PgDown",), partial(self._turn, 1), workspace=self),
            Command(
                "table_previous", TABLE_MENU, "Pre&vious tab", ("Ctrl+PgUp",), partial(self._turn, -1), workspace=self
            ),
        ]

    def _show_menu(self, at: QPoint) -> None:
        if isinstance(page := self.page, SheetPage):
            show_cell_menu(page, self._cell_commands(), at)
