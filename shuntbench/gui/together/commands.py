"""Route together, and the import of a list of movements, in the menus."""

from __future__ import annotations

from typing import TYPE_CHECKING

from shuntbench.gui.command import Command
from shuntbench.gui.together.dialog import TogetherDialog
from shuntbench.gui.together.list_dialog import ListDialog
from shuntbench.gui.widgets import tell
from shuntbench.model.project import Project
from shuntbench.model.wording import count

if TYPE_CHECKING:
    from shuntbench.gui.main_window import MainWindow
    from shuntbench.gui.workbench import Workbench


def together_command(bench: Workbench) -> Command:
    return Command("route_together", "&Steps", "Route to&gether…", ("F6",), lambda: ask_to_route(bench), apart=True)


def ask_to_route(bench: Workbench) -> None:
    TogetherDialog(bench.window(), bench.document.project, bench.focus, bench.together.order, bench.together.run).open()


def import_command(window: MainWindow) -> Command:
    def take(project: Project, notes: list[str]) -> None:
        if window.files.may_discard():
            window.files.adopt(project, saved=False)
            window.document.said.emit(f"Imported {count(len(project.movements.rows), 'movement')}. F6 routes them.")
            if notes:
                tell(window, "Imported, with these remarks:", "\n".join(notes[:12]), "\n".join(notes[12:]))

    def ask() -> None:
        ListDialog(window, window.document.project, take).open()

    return Command("import_movements", "&File", "Import a &list of movements…", (), ask)
