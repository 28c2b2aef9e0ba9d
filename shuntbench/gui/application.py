"""Starts Qt and shows the main window."""

import gc
import logging
import os
import sys
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from PySide6.QtCore import QEvent, QLibraryInfo, QtMsgType, Signal, qInstallMessageHandler
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from shuntbench.formats.examples import RESOURCES
from shuntbench.gui.ending import before_ending
from shuntbench.gui.error_log import ErrorLog
from shuntbench.gui.error_reports import ErrorReports
from shuntbench.gui.main_window import MainWindow
from shuntbench.gui.origin import Origin, load_with_origin
from shuntbench.gui.searches import Searches
from shuntbench.gui.user_folder import user_folder, user_settings
from shuntbench.model.project import Project


class _Application(QApplication):
    """macOS hands over a double-clicked file as an event, and not as an argument."""

    file_given = Signal(Path)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self.file_given.emit(Path(event.file()))
        return super().event(event)


def run(path: Path | None, advice: Callable[[Path], str]) -> int:
    loaded = load_with_origin(path) if path else None
    app = _start_qt(advice)
    settings = user_settings()
    with closing(ErrorLog(user_folder(settings))) as log, closing(Searches()) as searches:
        log.catch_crashes()
        try:
            window = MainWindow(settings, searches)
        except Exception:
            logging.getLogger(__name__).exception("The window could not be built")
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


def _begin(window: MainWindow, loaded: tuple[Project, Origin] | None) -> None:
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
    app = _Application(["shuntbench"])
    qInstallMessageHandler(None)
    app.setDesktopFileName("shuntbench")
    app.setWindowIcon(QIcon(str(RESOURCES / "icon.svg")))
    return app
