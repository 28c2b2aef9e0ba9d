"""Keeps a copy of unsaved work for as long as it is unsaved."""

import logging
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from shuntbench.gui.app.autosave_slots import Slot
from shuntbench.gui.app.file_origin import FileOrigin
from shuntbench.gui.state.document import Document
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project

DELAY_MS = 1000
RETRY_MS = 15_000
_log = logging.getLogger(__name__)


class Autosave(QObject):
    """`trouble` carries the cause when autosaving begins to fail, and an empty text when it works again."""

    trouble = Signal(str)
    _written = Signal(str)

    def __init__(
        self, parent: QObject, document: Document, folder: Path, origin: Callable[[], FileOrigin | None]
    ) -> None:
        super().__init__(parent)
        self.folder, self._document, self._origin = folder, document, origin
        self._slot: Slot | None = None
        self._failing = self._closed = False
        # A slow disk must not hold up the window. One thread keeps writes and removals in their order.
        self._disk = ThreadPoolExecutor(1, "autosave")
        self._job: Future[object] | None = None
        self._soon, self._retry = QTimer(self, singleShot=True), QTimer(self, singleShot=True)
        for timer in (self._soon, self._retry):
            timer.timeout.connect(self._write_in_background)
        self._written.connect(self._note_result, Qt.ConnectionType.QueuedConnection)
        document.opened.connect(self._drop)
        document.changed.connect(self._follow)
        document.history.cleanChanged.connect(self._follow)

    @property
    def _needed(self) -> bool:
        return not (self._closed or self._document.history.isClean())

    def _follow(self) -> None:
        if not self._needed:
            self._drop()
        # Not started anew, or a steady stream of edits would put it off for ever.
        elif not self._soon.isActive():
            self._soon.start(DELAY_MS)

    def _drop(self) -> None:
        self._soon.stop()
        if slot := self._slot:
            self._slot, self._job = None, self._disk.submit(slot.remove)

    def _own_slot(self) -> Slot:
        self._slot = self._slot or Slot.new(self.folder)
        return self._slot

    def _write_in_background(self) -> None:
        if self._job and not self._job.done():
            self._soon.start(DELAY_MS)
        elif self._needed:
            self._job = self._disk.submit(self._write, self._own_slot(), self._document.project, self._origin())

    def _write(self, slot: Slot, project: Project, origin: FileOrigin | None) -> bool:
        problem = ""
        try:
            slot.write(project, origin)
        # Whatever the cause: this also runs while an unexpected error is being reported.
        except Exception as error:
            problem = str(error) if isinstance(error, InputError) else f"{slot.file}: cannot be written: {error!r}"
            if not self._failing:
                _log.error("Autosave failed", exc_info=error)
        self._written.emit(problem)
        return not problem

    def _note_result(self, problem: str) -> None:
        if problem:
            self._retry.start(RETRY_MS)
        if bool(problem) != self._failing:
            self._failing = bool(problem)
            self.trouble.emit(problem)

    def _wait(self) -> None:
        if self._job:
            self._job.result()

    def now(self) -> bool:
        """Bring the disk up to date before returning. False if there is unsaved work and it could not be written."""
        self._wait()
        return not self._needed or self._write(self._own_slot(), self._document.project, self._origin())

    def take_over(self, slot: Slot) -> None:
        """Go on in the slot that the open project was recovered from, so that it is never without a copy."""
        self._drop()
        self._slot = slot

    def close(self, *, keep: bool) -> None:
        """With `keep`, unsaved work is left for the next start."""
        if keep:
            self.now()
            if self._slot:
                self._slot.release()
                self._slot = None
        self._closed = True
        self._drop()
        self._wait()
