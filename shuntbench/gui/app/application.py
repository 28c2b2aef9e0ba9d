"""Starts Qt and shows the main window."""

import gc
import logging
import os
import signal
import sys
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from PySide6.QtCore import QEvent, QLibraryInfo, QtMsgType, Signal, qInstallMessageHandler
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from shuntbench.formats.examples import RESOURCES
from shuntbench.gui.app.error_log import ErrorLog
from shuntbench.gui.app.error_reports import ErrorReports
from shuntbench.gui.app.file_origin import FileOrigin, load_with_origin
from shuntbench.gui.app.main_window import MainWindow
from shuntbench.gui.app.shutdown import before_ending
from shuntbench.gui.app.user_folder import user_folder, user_settings
from shuntbench.gui.plan.searches import Searches
from shuntbench.gui.widgets.fields import message_box
from shuntbench.gui.widgets.screen_fit import has_real_screen
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project


class _Application(QApplication):
    """macOS hands over a double-clicked file as an event, and not as an argument."""

    file_given = Signal(Path)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent) and event.file():
            self.file_given.emit(Path(event.file()))
        return super().event(event)


def run(path: Path | None, advice: Callable[[Path], str], *, in_terminal: bool) -> int:
    """What keeps the window from opening is raised. Unless `in_terminal`, a message box shows it first."""

    def tell(text: str, more: str) -> None:
        if not in_terminal:
            _tell_without_window(advice, text, more)

    try:
        loaded = load_with_origin(path) if path else None
    except Exception as error:
        tell("The project cannot be opened.", str(error) if isinstance(error, InputError) else f"{path}: {error!r}")
        raise
    app = _start_qt(advice)
    settings = user_settings()
    with closing(ErrorLog(user_folder(settings))) as log, closing(Searches()) as searches:
        log.catch_crashes()
        try:
            window = MainWindow(settings, searches)
        except Exception as error:
            logging.getLogger(__name__).exception("The window could not be built")
            tell("shuntbench cannot start.", f"{error!r}\n\nThe details for a bug report are in\n{log.path}")
            raise

        def keep() -> None:
            window.files.autosave.now()
            window.layout_memory.remember()
            settings.sync()

        with ErrorReports(window, log).installed(), before_ending(app, keep):
            app.file_given.connect(window.files.open)
            _begin(window, loaded)
            # Or every full garbage collection would go through all of Qt's classes, and stall a drag for 0.1 s.
            gc.freeze()
            try:
                return app.exec()
            finally:
                # If the planner closed the window, the question about unsaved work has settled this already.
                window.files.autosave.close(keep=True)
                # Left to the interpreter's end, the window would send events to filters that are half gone, and crash.
                window.hide()
                window.deleteLater()
                app.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def _tell_without_window(advice: Callable[[Path], str], text: str, more: str) -> None:
    if not QApplication.instance():
        _start_qt(advice)
    # Nobody could close a box that is on no screen.
    if has_real_screen():
        # Python would answer Ctrl+C only once the box is closed.
        handler = signal.signal(signal.SIGINT, signal.SIG_DFL)
        message_box(None, text, more).exec()
        signal.signal(signal.SIGINT, handler)


def _begin(window: MainWindow, loaded: tuple[Project, FileOrigin] | None) -> None:
    try:
        if loaded:
            window.files.adopt(*loaded)
        else:
            window.files.resume()
    # A fault that the last project brings out must not keep the window from ever opening again.
    except Exception as error:
        sys.excepthook(type(error), error, error.__traceback__)
    window.show()
    window.files.offer_recovery()


def _start_qt(advice: Callable[[Path], str]) -> _Application:
    def on_message(kind: QtMsgType, _context: object, _text: str) -> None:
        if kind == QtMsgType.QtFatalMsg:
            plugins = Path(QLibraryInfo.path(QLibraryInfo.LibraryPath.PluginsPath))
            print(f"shuntbench: {advice(plugins)}", file=sys.stderr, flush=True)
            # Qt aborts as soon as this returns.
            os._exit(2)

    qInstallMessageHandler(on_message)
    # macOS also sends the words of the command line as files to open, the script among them, unless Qt knows them.
    app = _Application(["shuntbench", *(word for word in sys.argv if not word.startswith("-"))])
    qInstallMessageHandler(None)
    app.setDesktopFileName("shuntbench")
    app.setWindowIcon(QIcon(str(RESOURCES / "icon.svg")))
    return app
