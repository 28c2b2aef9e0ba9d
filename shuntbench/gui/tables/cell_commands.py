"""The commands for cells and rows, for any workspace that has tables."""

from collections.abc import Callable, Iterable
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from shuntbench.gui.command import Command
from shuntbench.gui.tables import grid_actions as actions
from shuntbench.gui.tables.grid import GridView
from shuntbench.gui.tables.sheet_page import SheetPage

TABLE_MENU = "&Table"
ONLY_IF_ORDERED = ("_row_up", "_row_down")


def cell_commands(
    prefix: str, workspace: QWidget, on_grid: Callable[[Callable[[GridView], None]], None]
) -> list[Command]:
    def command(name: str, title: str, keys: str, action: Callable[[GridView], None], apart: bool = False) -> Command:
        run = partial(on_grid, action)
        return Command(f"{prefix}_{name}", TABLE_MENU, title, tuple(keys.split()), run, apart, workspace)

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


def show_cell_menu(page: SheetPage, commands: Iterable[Command], at: QPoint) -> None:
    menu = QMenu(page)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    for command in commands:
        if command.apart:
            menu.addSeparator()
        if page.model.sheet.ordered or not command.name.endswith(ONLY_IF_ORDERED):
            key = QKeySequence(command.keys[0]).toString(QKeySequence.SequenceFormat.NativeText)
            menu.addAction(f"{command.title}\t{key}", command.run)
    menu.popup(at)
