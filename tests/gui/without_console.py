"""`shuntbench-window`, which is handed a file as macOS does it: `python -m tests.gui.without_console FILE REPORT`."""

import sys
from pathlib import Path


def solve_something(control):
    from shuntbench.solvers.cbc import add_row, new_model, solve

    model = new_model()
    add_row(model, [(1, model.add_var())], ">", 1)
    solve(model, 60)
    return "solved"


def start(file, report):
    from PySide6.QtCore import QTimer
    from PySide6.QtGui import QFileOpenEvent
    from PySide6.QtWidgets import QApplication, QMessageBox

    from shuntbench.cli.window import main
    from shuntbench.gui.app.main_window import MainWindow

    def scene(window):
        try:
            ending = window.bench.runner.worker.start(solve_something).wait()
            QApplication.sendEvent(QApplication.instance(), QFileOpenEvent(file))
            Path(report).write_text(f"{ending.error or ending.result}\n{window.findChild(QMessageBox).text()}")
        finally:
            QApplication.exit()

    MainWindow.show = lambda window: QTimer.singleShot(0, lambda: scene(window))
    return main([])


if __name__ == "__main__":
    sys.exit(start(*sys.argv[1:]))
