"""New, open, import, save and export. Whatever fails leaves the open project as it was."""

from pathlib import Path

from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from shuntbench.formats.examples import load_example
from shuntbench.formats.files import refuse_overwriting
from shuntbench.formats.project_file import SUFFIX, load_project, save_project
from shuntbench.formats.work_list import save_work_list
from shuntbench.gui.document import Document
from shuntbench.gui.import_dialog import ImportDialog
from shuntbench.gui.widgets import message_box, tell
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project

_PROJECTS = f"Projects (*{SUFFIX} *.json);;All files (*)"
_RECENT = 8
_Answer = QMessageBox.StandardButton


class Files(QObject):
    """`done` carries a line for the status bar."""

    done = Signal(str)

    def __init__(self, window: QWidget, document: Document, settings: QSettings) -> None:
        super().__init__(window)
        self._window, self._document, self._settings = window, document, settings

    def recent(self) -> list[Path]:
        stored = self._settings.value("recent") or []
        # Some settings formats give a list of one back as its only item.
        return [Path(name) for name in (stored if isinstance(stored, list) else [stored]) if isinstance(name, str)]

    def _remember(self, path: Path) -> None:
        paths = dict.fromkeys([path.resolve(), *self.recent()])
        self._settings.setValue("recent", [str(known) for known in paths][:_RECENT])

    def adopt(self, project: Project, path: Path | None = None) -> None:
        self._document.open(project, path)
        if path:
            self._remember(path)

    def resume(self) -> None:
        """The project of last time or, on the first start, the small example."""
        last = next((path for path in self.recent() if path.exists()), None)
        if last is None or not self.open(last):
            self.adopt(load_example("terminus"))

    def may_discard(self) -> bool:
        if self._document.history.isClean():
            return True
        box = message_box(self._window, f"Save the changes to {self._document.project.name or 'this project'}?")
        box.setStandardButtons(_Answer.Save | _Answer.Discard | _Answer.Cancel)
        box.setDefaultButton(_Answer.Save)
        for button in box.buttons():
            button.setIcon(QIcon())
        answer = box.exec()
        return self.save() if answer == _Answer.Save else answer == _Answer.Discard

    def new(self) -> None:
        if self.may_discard():
            self.adopt(Project())

    def open_example(self, name: str) -> None:
        if self.may_discard():
            self.adopt(load_example(name))

    def choose_and_open(self) -> None:
        if name := QFileDialog.getOpenFileName(self._window, "Open a project", str(self._folder()), _PROJECTS)[0]:
            self.open(Path(name))

    def open(self, path: Path) -> bool:
        try:
            project, had_changes = load_project(path), not self._document.history.isClean()
            if not self.may_discard():
                return False
            # The planner may just have saved those changes to this very file.
            self.adopt(load_project(path) if had_changes else project, path)
        except InputError as error:
            tell(self._window, "The project cannot be opened.", str(error))
            return False
        return True

    def import_files(self) -> None:
        dialog = ImportDialog(self._window)
        dialog.accepted.connect(lambda: self._take_import(dialog))
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def _take_import(self, dialog: ImportDialog) -> None:
        if (imported := dialog.imported) and self.may_discard():
            self._document.open(imported.project, None, saved=False)
            if imported.notes:
                tell(
                    self._window,
                    "Imported, with these remarks:",
                    "\n".join(imported.notes[:12]),
                    "\n".join(imported.notes[12:]),
                )

    def _folder(self) -> Path:
        known = self._document.path or next(iter(self.recent()), None)
        return known.parent if known else Path.cwd()

    def _choose_target(self, title: str, kinds: str, suffix: str, stem: str) -> Path | None:
        dialog = QFileDialog(self._window, title, str(self._folder()), kinds)
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(suffix)
        dialog.selectFile(stem + suffix)
        return Path(dialog.selectedFiles()[0]) if dialog.exec() else None

    def _stem(self) -> str:
        return self._document.path.stem if self._document.path else self._document.project.name or "project"

    def save(self) -> bool:
        return self._save_to(self._document.path) if self._document.path else self.save_as()

    def save_as(self) -> bool:
        path = self._choose_target("Save the project", _PROJECTS, SUFFIX, self._stem())
        return path is not None and self._save_to(path)

    def _save_to(self, path: Path) -> bool:
        try:
            save_project(self._document.project, path)
        except InputError as error:
            tell(self._window, "The project is not saved.", str(error))
            return False
        self._document.path = path
        self._document.history.setClean()
        self._remember(path)
        self.done.emit(f"Saved {path}")
        return True

    def export_work_list(self) -> None:
        if path := self._choose_target(
            "Export the work list", "Work list (*.json)", ".json", f"{self._stem()} work list"
        ):
            try:
                refuse_overwriting(path, [self._document.path])
                save_work_list(self._document.project, path)
            except InputError as error:
                tell(self._window, "The work list is not written.", str(error))
            else:
                self.done.emit(f"Wrote {path}")
