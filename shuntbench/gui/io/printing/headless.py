"""Draws a project for the command line, with no display."""

import sys
from pathlib import Path

from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QApplication

from shuntbench.checking.checker import check
from shuntbench.formats.export.print_order import PrintOrder
from shuntbench.gui.io.printing.printout import save_printout
from shuntbench.gui.state.scene import Scene
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project


def draw(project: Project, order: PrintOrder, path: Path, kind: str) -> int:
    if not QApplication.instance():
        # Windows and macOS need no display server, and off screen Qt would not find their fonts.
        QApplication(["shuntbench", *["-platform", "offscreen"] * (sys.platform not in ("win32", "darwin"))])
    if not QFontDatabase.families():
        raise InputError(f"{path}: not written, since no font is installed. On Debian, install fonts-dejavu-core")
    return save_printout(Scene(check(project)), order, path, kind)
