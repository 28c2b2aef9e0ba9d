"""A planner who changes a project and answers the window's questions."""

from contextlib import contextmanager
from dataclasses import replace

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QMessageBox


def rename(window, name):
    window.document.edit(replace(window.document.project, name=name), "Rename")
    return window.document.project


def click(box, title):
    next(button for button in box.buttons() if button.text().replace("&", "") == title).click()


@contextmanager
def answering(*titles):
    """Click these buttons in the boxes that come up, which must be just as many. Gives the boxes' texts."""
    left, texts = list(titles), []

    def answer():
        if isinstance(box := QApplication.activeModalWidget(), QMessageBox):
            texts.append(box.text())
            try:
                click(box, left.pop(0))
            except Exception:
                box.reject()
                raise

    timer = QTimer(interval=1, timeout=answer)
    timer.start()
    try:
        yield texts
    finally:
        timer.stop()
    assert not left
