"""Notices when someone else has changed the open project's file."""

from pathlib import Path

from PySide6.QtCore import QEvent, QObject, QTimer, Signal
from PySide6.QtWidgets import QApplication, QWidget

from shuntbench.formats.files import ABSENT, UNREADABLE, fingerprint, same_place
from shuntbench.gui.app.file_origin import FileOrigin


class FileWatch(QObject):
    """When the planner returns to the window, `changed` or `removed` is sent once for each new state of the file."""

    changed = Signal()
    removed = Signal()

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.origin: FileOrigin | None = None
        self._told: str | None = None
        window.installEventFilter(self)

    def watch(self, origin: FileOrigin | None) -> None:
        self.origin, self._told = origin, None

    def is_gone(self) -> bool:
        return self.origin is not None and fingerprint(self.origin.path) == ABSENT

    def objection(self, target: Path) -> str:
        """What the planner must be told before the project is written to `target`, if anything."""
        if not (self.origin and same_place(target, self.origin.path)):
            return ""
        self._told = present = fingerprint(target)
        if present == self.origin.fingerprint:
            return ""
        if present == ABSENT:
            return f"{target.name} has been moved or removed since you opened or saved it."
        if present == UNREADABLE:
            return f"{target.name} cannot be read, so someone else may have changed it."
        return f"{target.name} has been changed by someone else since you opened or saved it."

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.WindowActivate:
            QTimer.singleShot(0, self, self._look)
        return False

    def _look(self) -> None:
        # The window is activated again when a dialog closes, so nothing is missed.
        if not self.origin or QApplication.activeModalWidget():
            return
        present = fingerprint(self.origin.path)
        if present not in (self.origin.fingerprint, self._told, UNREADABLE):
            self._told = present
            (self.removed if present == ABSENT else self.changed).emit()
