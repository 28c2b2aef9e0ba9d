"""What happens after an error that nothing caught: it is logged, the work is kept, and the planner is told once."""

import logging
import sys
import textwrap
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QApplication

from shuntbench.gui.app.error_log import ErrorLog
from shuntbench.gui.app.main_window import MainWindow
from shuntbench.gui.widgets.fields import message_box
from shuntbench.model.errors import InputError

QUIET_SECONDS = 5
_log = logging.getLogger(__name__)


class ErrorReports(QObject):
    """A fault gets a message box the first time. A repeat gets a line in the status bar, at most every few seconds."""

    _caught = Signal(str, bool)

    def __init__(self, window: MainWindow, log: ErrorLog) -> None:
        super().__init__(window)
        self._window, self._log_file = window, log
        self._last_reported: dict[object, float] = {}
        self._reporting = False
        # Queued, since no box can open from inside a paint event or from another thread.
        self._caught.connect(self._tell, Qt.ConnectionType.QueuedConnection)

    @contextmanager
    def installed(self) -> Iterator[None]:
        before = sys.excepthook, threading.excepthook, sys.unraisablehook
        sys.excepthook = self._catch
        threading.excepthook = lambda fault: self._catch(fault.exc_type, fault.exc_value, fault.exc_traceback)
        sys.unraisablehook = lambda fault: self._catch(fault.exc_type, fault.exc_value, fault.exc_traceback)
        try:
            yield
        finally:
            sys.excepthook, threading.excepthook, sys.unraisablehook = before

    def _catch(self, kind: type[BaseException], error: BaseException | None, trace: TracebackType | None) -> None:
        if kind is SystemExit:
            return
        fault = kind, *[(frame.f_code, line) for frame, line in traceback.walk_tb(trace)][-1:]
        last, now = self._last_reported.get(fault), time.monotonic()
        if last is None or now - last >= QUIET_SECONDS:
            self._last_reported[fault] = now
            _log.error("Unexpected error", exc_info=error)
            cause = str(error) if isinstance(error, InputError) else traceback.format_exception_only(kind, error)[-1]
            self._caught.emit(textwrap.shorten(cause, 300, placeholder=" …"), last is None)
        # The traceback outlives this call. A painter in one of its frames would stay active, and crash Qt.
        traceback.clear_frames(trace)

    def _tell(self, cause: str, is_new: bool) -> None:
        kept, log = self._window.files.autosave.now(), self._log_file
        logged = f"The log cannot be written ({log.problem}):" if log.problem else "The details for a bug report are in"
        if self._reporting or not is_new:
            self._window.statusBar().showMessage(f"Something went wrong again. {logged} {log.path}", 10_000)
            return
        if self._window.document.history.isClean():
            state = "Your project is still open, and has no unsaved changes."
        elif kept:
            state = "Your project is still open, and your unsaved changes have been autosaved."
        else:
            state = "Your project is still open, but could not be autosaved. Save it now."
        parent = QApplication.activeModalWidget() or self._window
        box = message_box(parent, f"Something went wrong in shuntbench. {state}", f"{cause}\n\n{logged}\n{log.path}")
        box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        box.addButton("Continue", box.ButtonRole.AcceptRole)
        self._reporting = True
        box.finished.connect(self._told)
        box.destroyed.connect(self._told)
        box.open()

    def _told(self) -> None:
        self._reporting = False
