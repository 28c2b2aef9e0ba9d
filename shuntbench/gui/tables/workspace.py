"""The timetable, fleet, stock, closures and rules, to edit."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QKeySequence, QShowEvent
from PySide6.QtWidgets import QMenu, QTabWidget, QVBoxLayout, QWidget

from shuntbench.formats.sheets.book import SHEETS
from shuntbench.gui.command import Command
from shuntbench.gui.conflict_list import ConflictList
from shuntbench.gui.document import Document
from shuntbench.gui.focus import Focus
from shuntbench.gui.tables import grid_actions as actions
from shuntbench.gui.tables.grid import Grid
from shuntbench.gui.tables.open_book import OpenBook
from shuntbench.gui.tables.rules_form import RulesForm
from shuntbench.gui.tables.sheet_page import SheetPage

_MENU = "&Table"
_ONLY_IF_ORDERED = ("table_row_up", "table_row_down")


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
        book = self._open_book.book
        for number, sheet in enumerate(SHEETS):
            self._name_tab(number, sheet.title, sum(bool(row.typed) for row in book.rows[sheet]))

    def _name_rules_tab(self) -> None:
        self._name_tab(len(SHEETS), "Rules", sum(field.fault.is_fault for field in self.rules.fields.values()))

    def _name_tab(self, number: int, title: str, waiting: int) -> None:
        self.tabs.setTabText(number, f"{title} ({waiting} not applied)" if waiting else title)

    def unapplied_rows(self) -> int:
        return sum(bool(row.typed) for rows in self._open_book.book.rows.values() for row in rows)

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

    def _on_grid(self, action: Callable[[Grid], None]) -> None:
        # Del in the list of conflicts must not clear cells that the planner is not looking at.
        if isinstance(page := self.page, SheetPage) and not self.conflicts.hasFocus():
            page.grid.finish_typing()
            page.grid.setFocus()
            action(page.grid)

    def _cell_commands(self) -> list[Command]:
        def command(name: str, title: str, keys: str, action: Callable[[Grid], None], apart: bool = False) -> Command:
            run = partial(self._on_grid, action)
            return Command(f"table_{name}", _MENU, title, tuple(keys.split()), run, apart, self)

        return [
            command("cut", "Cu&t", "Ctrl+X", actions.cut),
            command("copy", "&Copy", "Ctrl+C", actions.copy),
            command("copy_headed", "Copy with &headings", "Ctrl+Shift+C", partial(actions.copy, headings=True)),
            command("paste", "&Paste", "Ctrl+V", actions.paste),
            command("clear", "C&lear", "Del", actions.clear),
            command("fill", "F&ill down", "Ctrl+D", actions.fill_down),
            command("insert", "I&nsert a row", "Ctrl++ Ctrl+= Ins", actions.insert_row, apart=True),
            command("duplicate", "D&uplicate rows", "Ctrl+Shift+D", actions.duplicate_rows),
            command("delete", "&Delete rows", "Ctrl+-", actions.delete_rows),
            command("row_up", "Move stock towards side &A", "Alt+Shift+Up", partial(actions.move_row, step=-1)),
            command("row_down", "Move stock towards side &B", "Alt+Shift+Down", partial(actions.move_row, step=1)),
            command("discard", "Di&scard what is not applied", "Shift+Esc", actions.discard_typing, apart=True),
            command("next_remark", "Next &remark", "F8", actions.next_remark),
        ]

    def commands(self) -> list[Command]:
        return [
            *self._cell_commands(),
            Command("table_filter", _MENU, "&Filter", ("Ctrl+F",), self._filter, apart=True, workspace=self),
            Command("table_next", _MENU, "Ne&xt tab", ("Ctrl+PgDown",), partial(self._turn, 1), workspace=self),
            Command("table_previous", _MENU, "Pre&vious tab", ("Ctrl+PgUp",), partial(self._turn, -1), workspace=self),
        ]

    def _show_menu(self, at: QPoint) -> None:
        is_ordered = isinstance(self.page, SheetPage) and self.page.model.sheet.ordered
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for command in self._cell_commands():
            if command.apart:
                menu.addSeparator()
            if is_ordered or command.name not in _ONLY_IF_ORDERED:
                key = QKeySequence(command.keys[0]).toString(QKeySequence.SequenceFormat.NativeText)
                menu.addAction(f"{command.title}\t{key}", command.run)
        menu.popup(at)
