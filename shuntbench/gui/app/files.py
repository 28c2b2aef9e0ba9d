"""New, open, import, recover, save and export. Whatever fails leaves the open project as it was."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QFileDialog, QMainWindow, QMessageBox, QWidget

from shuntbench.formats.examples import load_example
from shuntbench.formats.export.exporting import ROBUST_RAIL, Export, Format
from shuntbench.formats.files import ABSENT, Exported, fingerprint, refuse_overwriting
from shuntbench.formats.osm.reading import MAP_ENDINGS
from shuntbench.formats.project.project_file import SUFFIX, save_project
from shuntbench.gui.app.autosave import Autosave
from shuntbench.gui.app.autosave_slots import claim_leftovers
from shuntbench.gui.app.file_origin import FileOrigin, load_with_origin
from shuntbench.gui.app.file_watch import FileWatch
from shuntbench.gui.app.notice import Notice
from shuntbench.gui.app.recovery_dialog import RecoveryDialog
from shuntbench.gui.app.user_folder import user_folder
from shuntbench.gui.io.file_names import file_stem
from shuntbench.gui.io.osm.dialog import MapDialog
from shuntbench.gui.io.robust_rail_dialog import RobustRailDialog
from shuntbench.gui.state.document import Document
from shuntbench.gui.widgets.fields import message_box, tell
from shuntbench.gui.widgets.questions import ask, question
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project
from shuntbench.model.wording import count, listing, sentence

_PROJECTS = f"Projects (*{SUFFIX} *.json);;All files (*)"
_RECENT = 8
_SAVE_AS = "Save as…"
_Answer = QMessageBox.StandardButton


class Files(QObject):
    """`done` carries a line for the status bar."""

    done = Signal(str)
    map_imported = Signal()

    def __init__(self, window: QMainWindow, document: Document, settings: QSettings) -> None:
        super().__init__(window)
        self._window, self._document, self._settings = window, document, settings
        self.unapplied_rows: Callable[[], int] = lambda: 0
        self._watch, self.notice = FileWatch(window), Notice(window)
        self._watch.changed.connect(self._offer_reload)
        self._watch.removed.connect(self._tell_removed)
        self.autosave = Autosave(self, document, user_folder(settings) / "autosaves", lambda: self._watch.origin)
        self.autosave.trouble.connect(self._tell_autosave_trouble)

    def recent(self) -> list[Path]:
        stored = self._settings.value("recent") or []
        # Some settings formats give a list of one back as its only item.
        return [Path(name) for name in (stored if isinstance(stored, list) else [stored]) if isinstance(name, str)]

    def _remember(self, path: Path) -> None:
        paths = dict.fromkeys([path.resolve(), *self.recent()])
        self._settings.setValue("recent", [str(known) for known in paths][:_RECENT])

    def adopt(self, project: Project, source: Path | FileOrigin | None = None, *, saved: bool = True) -> None:
        origin = FileOrigin.of(source) if isinstance(source, Path) else source
        self._document.open(project, origin.path if origin else None, saved=saved)
        self._watch.watch(origin)
        if origin:
            self._remember(origin.path)

    def resume(self) -> None:
        """The project of last time or, on the first start, the small example."""
        last = next((path for path in self.recent() if fingerprint(path) != ABSENT), None)
        if last is None or not self.open(last):
            self.adopt(load_example("terminus"))

    def may_close(self) -> bool:
        if closing := self.may_discard():
            self.autosave.close(keep=False)
        return closing

    def may_discard(self) -> bool:
        gone = self._watch.is_gone()
        if self._document.history.isClean() and not gone:
            return self._may_drop_typing()
        path = self._document.path
        name = path.name if path else self._document.project.name or "this project"
        more = f"{path} has been moved or removed." if gone else ""
        box = message_box(self._window, f"Save the changes to {name}?", more)
        box.setStandardButtons(_Answer.Save | _Answer.Discard | _Answer.Cancel)
        box.setDefaultButton(_Answer.Save)
        box.button(_Answer.Discard).setText("Discard")
        for button in box.buttons():
            button.setIcon(QIcon())
        answer = box.exec()
        return self.save() and self._may_drop_typing() if answer == _Answer.Save else answer == _Answer.Discard

    def _may_drop_typing(self) -> bool:
        if not (rows := self.unapplied_rows()):
            return True
        more = "A row is only saved once it is whole. Its table says what is missing."
        box = message_box(self._window, f"Discard the typing in {count(rows, 'row')} that could not be applied?", more)
        box.setStandardButtons(_Answer.Discard | _Answer.Cancel)
        box.setDefaultButton(_Answer.Cancel)
        box.button(_Answer.Discard).setText("Discard")
        for button in box.buttons():
            button.setIcon(QIcon())
        return box.exec() == _Answer.Discard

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
            # Read first, so that no question is asked for a file that cannot be opened.
            loaded = load_with_origin(path)
            if not self.may_discard():
                return False
            # The planner may just have saved to this very file.
            self.adopt(*(loaded if FileOrigin.of(path) == loaded[1] else load_with_origin(path)))
        except InputError as error:
            tell(self._window, "The project cannot be opened.", str(error))
            return False
        return True

    def _offer_reload(self) -> None:
        if not (path := self._document.path):
            return
        answers: dict[str, Callable[[], object]]
        reload, keep = partial(self._reload, path), self._mark_unsaved
        if self._document.history.isClean():
            more, answers = "You have no unsaved changes.", {"Reload": reload, "Keep mine": keep}
        else:
            more = "You have unsaved changes. To keep both versions, save yours under another name."
            answers = {_SAVE_AS: self.save_as, "Reload and drop my changes": reload, "Keep mine": keep}
        text = f"{path.name} has been changed by someone else."
        question(self._window, text, f"{path}\n\n{more}", answers).open()

    def _reload(self, path: Path) -> None:
        try:
            self.adopt(*load_with_origin(path))
        except InputError as error:
            self._mark_unsaved()
            tell(self._window, "The project cannot be reloaded, so your version stays open.", str(error))
        else:
            self.done.emit(f"Reloaded {path}")

    def _tell_removed(self) -> None:
        self._mark_unsaved()
        tell(self._window, f"{self._document.path} has been moved or removed.", "The project is still open, unsaved.")

    def _mark_unsaved(self) -> None:
        """No state in the history is that of the file any more."""
        self._document.history.resetClean()
        self.done.emit("The open project differs from its file")

    def _tell_autosave_trouble(self, problem: str) -> None:
        self.notice.say(problem and f"Autosave is not working, so save your work yourself for now. {problem}")

    def offer_recovery(self) -> bool:
        """False if there is nothing to recover."""
        if leftovers := claim_leftovers(self.autosave.folder):
            dialog = RecoveryDialog(self._window, leftovers)
            dialog.finished.connect(lambda accepted: self._end_recovery(dialog, bool(accepted)))
            dialog.open()
        return bool(leftovers)

    def recover(self) -> None:
        if not self.offer_recovery():
            self.done.emit("There is no unsaved work to recover")

    def _end_recovery(self, dialog: RecoveryDialog, accepted: bool) -> None:
        others = dialog.leftovers.copy()
        try:
            if accepted and (chosen := dialog.chosen).project and self.may_discard():
                self.adopt(chosen.project, chosen.origin, saved=False)
                self.autosave.take_over(chosen.slot)
                others = [other for other in others if other is not chosen]
                rest = f"; {len(others)} more under File > Recover unsaved work" if others else ""
                self.done.emit(f"Recovered {chosen.name}{rest}")
        finally:
            for other in others:
                other.slot.release()
            dialog.deleteLater()

    def choose_map(self) -> None:
        kinds = f"OpenStreetMap extracts ({' '.join(f'*.{ending}' for ending in MAP_ENDINGS)});;All files (*)"
        if name := QFileDialog.getOpenFileName(self._window, "Import a map", str(self._folder()), kinds)[0]:
            self.import_map(Path(name))

    def import_map(self, path: Path) -> None:
        def take() -> None:
            if dialog.mapped and self.may_discard():
                self.adopt(Project(dialog.mapped.name or path.stem, dialog.mapped.station), saved=False)
                self.map_imported.emit()

        dialog = MapDialog(self._window, path)
        dialog.accepted.connect(take)
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def _folder(self) -> Path:
        known = self._document.path or next(iter(self.recent()), None)
        return known.parent if known else Path.cwd()

    def _choose_target(
        self, title: str, kinds: str, suffix: str, stem: str, parent: QWidget | None = None
    ) -> Path | None:
        dialog = QFileDialog(parent or self._window, title, str(self._folder()), kinds)
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(suffix)
        dialog.selectFile(stem + suffix)
        return Path(dialog.selectedFiles()[0]) if dialog.exec() else None

    def stem(self) -> str:
        """How the names that are offered for files begin."""
        return self._document.path.stem if self._document.path else file_stem(self._document.project.name)

    def save(self) -> bool:
        return self._save_to(self._document.path) if self._document.path else self.save_as()

    def save_as(self) -> bool:
        path = self._choose_target("Save the project", _PROJECTS, SUFFIX, self.stem())
        return path is not None and self._save_to(path)

    def _save_to(self, path: Path) -> bool:
        if objection := self._watch.objection(path):
            if fingerprint(path) == ABSENT:
                anyway, more = "Save it there again", "The project is not saved yet."
            else:
                anyway, more = "Overwrite", "Overwriting loses their changes. Under another name, both are kept."
            answer = ask(self._window, objection, f"{path}\n\n{more}", _SAVE_AS, anyway, "Cancel")
            if answer != anyway:
                return answer == _SAVE_AS and self.save_as()
        try:
            save_project(self._document.project, path)
        except InputError as error:
            more = f"{error}\n\nYour work is still open, and nothing was overwritten."
            answer = ask(self._window, "The project is not saved.", more, _SAVE_AS, "Cancel")
            return answer == _SAVE_AS and self.save_as()
        self._document.path = path
        self._watch.watch(FileOrigin.of(path))
        self._document.history.setClean()
        self._remember(path)
        self.done.emit(f"Saved {path}")
        return True

    def export(self, chosen: Format, **options: Any) -> None:
        if chosen is ROBUST_RAIL and not options:
            dialog = RobustRailDialog(self._window)
            dialog.accepted.connect(lambda: self.export(chosen, **dialog.options()))
            dialog.open()
            return

        def write(path: Path) -> None:
            result = chosen.write(Export(self._document.project, path, **options))
            if isinstance(result, Exported) and (result.notes or len(result.files) > 1):
                names = listing(file.name for file in result.files)
                tell(self._window, f"Wrote {names}.", "\n".join(map(sentence, result.notes[:12])))

        self.write_file(self._window, chosen.what, chosen.ending, write)

    def write_file(self, parent: QWidget, what: str, ending: str, write: Callable[[Path], object]) -> None:
        """Ask where, and say so if it fails."""
        noun = what.removeprefix("the ")
        kinds = f"{noun.capitalize()} (*{ending})"
        if path := self._choose_target(f"Export {what}", kinds, ending, f"{self.stem()} {noun}", parent):
            try:
                refuse_overwriting(path, [self._document.path])
                write(path)
            except InputError as error:
                tell(parent, f"The {noun} is not written.", str(error))
            else:
                self.done.emit(f"Wrote {path}")
