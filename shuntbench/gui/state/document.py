"""The open project, with its undo history."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from shuntbench.checking.checker import check
from shuntbench.editing.days.like_days import on_like_days
from shuntbench.gui.state.scene import Scene
from shuntbench.model.project import Project


class Document(QObject):
    """`changed` is sent for every edit, undo and redo. For another project it comes between `opened` and `ready`.

    `inputs_changed` comes before it if an edit has replaced the station, fleet or timetable. `said` carries a line
    for the status bar.
    """

    opened = Signal()
    inputs_changed = Signal()
    changed = Signal()
    said = Signal(str)
    ready = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.history = QUndoStack(self)
        self.path: Path | None = None
        self.for_like_days = False
        self._take(Project())

    def _take(self, project: Project) -> None:
        report = check(project)
        self.project, self.report, self.scene = project, report, Scene(report)

    def open(self, project: Project, path: Path | None, *, saved: bool = True) -> None:
        self._take(project)
        self.path = path
        self.history.clear()
        if not saved:
            self.history.resetClean()
        self.opened.emit()
        self.changed.emit()
        self.ready.emit()

    def edit(self, project: Project, text: str) -> None:
        """Make `project` the present one, as one undo step."""
        if project != self.project:
            # Should the checker fail on it, it does so before the history has changed.
            check(project)
            self._step(lambda: self.history.push(_Replace(self._take, self.project, project, text)))

    def decide(self, project: Project, text: str) -> str:
        """An edit of some trains' plans. `for_like_days` it is made on those too, and the result says how that went."""
        project, note = on_like_days(self.project, project) if self.for_like_days else (project, "")
        self.edit(project, text)
        return note

    def undo(self) -> None:
        self._step(self.history.undo)

    def redo(self) -> None:
        self._step(self.history.redo)

    def _step(self, change: Callable[[], None]) -> None:
        old = self.project
        change()
        new = self.project
        if not (old.station is new.station and old.fleet is new.fleet and old.timetable is new.timetable):
            self.inputs_changed.emit()
        self.changed.emit()


class _Replace(QUndoCommand):
    def __init__(self, take: Callable[[Project], None], before: Project, after: Project, text: str) -> None:
        super().__init__(text)
        self._take, self._before, self._after = take, before, after

    def redo(self) -> None:
        self._take(self._after)

    def undo(self) -> None:
        self._take(self._before)
