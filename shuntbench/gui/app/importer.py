"""The window's ways to import: tables, a changed timetable, a list of movements, dropped files, the template."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from shuntbench.formats.osm.reading import is_map
from shuntbench.formats.project.project_file import is_project
from shuntbench.formats.template import save_template
from shuntbench.gui.app.files import Files
from shuntbench.gui.io.importing.dialog import ImportDialog
from shuntbench.gui.io.importing.drops import Drops
from shuntbench.gui.io.importing.list_dialog import ListDialog
from shuntbench.gui.state.document import Document
from shuntbench.gui.widgets.fields import tell
from shuntbench.model.project import Project
from shuntbench.model.wording import count


class Importer(QObject):
    def __init__(self, window: QWidget, document: Document, files: Files) -> None:
        super().__init__(window)
        self._window, self._document, self._files = window, document, files
        Drops(window).dropped.connect(self.take_files)

    def ask(self, *, into: bool | None = None) -> ImportDialog:
        before = self._document.project
        dialog = ImportDialog(self._window, before, into=into)
        dialog.template_asked.connect(lambda: self.save_template(dialog))
        dialog.map_chosen.connect(self._files.import_map)
        dialog.accepted.connect(lambda: self._take(dialog, unchanged=self._document.project is before))
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()
        return dialog

    def ask_for_movements(self) -> None:
        ListDialog(self._window, self._document.project, self._take_movements).open()

    def _take_movements(self, project: Project, notes: list[str]) -> None:
        if self._files.may_discard():
            self._files.adopt(project, saved=False)
            self._document.said.emit(f"Imported {count(len(project.movements.rows), 'movement')}. F6 routes them.")
            if notes:
                tell(self._window, "Imported, with these remarks:", "\n".join(notes[:12]), "\n".join(notes[12:]))

    def take_files(self, paths: Sequence[Path]) -> None:
        """A project is opened, a map gets its own dialog, and all else is imported."""
        if len(paths) == 1 and is_project(paths[0]):
            self._files.open(paths[0])
        elif len(paths) == 1 and is_map(paths[0]):
            self._files.import_map(paths[0])
        else:
            self.ask().take_files(paths)

    def save_template(self, parent: QWidget | None = None) -> None:
        self._files.write_file(parent or self._window, "the template", ".xlsx", save_template)

    def _take(self, dialog: ImportDialog, *, unchanged: bool) -> None:
        if not (imported := dialog.imported):
            return
        if not dialog.into:
            if not self._files.may_discard():
                return
            self._files.adopt(imported.project, saved=False)
        elif unchanged:
            self._document.edit(imported.project, "Import changed tables")
        else:
            tell(self._window, "Nothing is imported.", "The open project has changed meanwhile; import again.")
            return
        self._files.done.emit(f"Imported. {dialog.problem.text()}")
        if notes := imported.notes if not dialog.has_shown_notes else ():
            tell(
                self._window,
                f"Imported, with {count(len(notes), 'remark')}:",
                "\n".join(notes[:12]),
                "\n".join(notes[12:]),
            )
