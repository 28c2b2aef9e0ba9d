"""Starts Qt and shows the main window."""

import os
import sys
import traceback
from collections.abc import Callable
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QLibraryInfo, QSettings, QtMsgType, qInstallMessageHandler
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from shuntbench.formats.examples import RESOURCES
from shuntbench.formats.project_file import load_project
from shuntbench.gui.main_window import MainWindow
from shuntbench.gui.searches import Searches
from shuntbench.gui.widgets import tell


def run(path: Path | None, advice: Callable[[Path], str]) -> int:
    project = load_project(path) if path else None
    app = _start_qt(advice)
    window = MainWindow(QSettings("shuntbench", "shuntbench"), searches := Searches())
    if project and path:
        window.files.adopt(project, path)
    else:
        window.files.resume()

    def report(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        details = "".join(traceback.format_exception(kind, error, trace))
        tell(window, "Something went wrong. Your project is unchanged.", str(error), details)

    sys.excepthook = report
    window.show()
    try:
        return app.exec()
    finally:
        searches.close()


def _start_qt(advice: Callable[[Path], str]) -> QApplication:
    def on_message(kind: QtMsgType, _context: object, _text: str) -> None:
        if kind == QtMsgType.QtFatalMsg:
            plugins = Path(QLibraryInfo.path(QLibraryInfo.LibraryPath.PluginsPath))
            print(f"shuntbench: {advice(plugins)}", file=sys.stderr, flush=True)
            # Qt aborts as soon as this returns.
            os._exit(2)

    qInstallMessageHandler(on_message)
    app = QApplication(["shuntbench"])
    qInstallMessageHandler(None)
    app.setWindowIcon(QIcon(str(RESOURCES / "icon.svg")))
    return app
