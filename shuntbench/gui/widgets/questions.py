"""Questions whose buttons say what they do."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtWidgets import QMessageBox, QPushButton, QWidget

from shuntbench.gui.widgets.fields import message_box


def question(parent: QWidget, text: str, more: str, answers: Mapping[str, Callable[[], object]]) -> QMessageBox:
    """Enter gives the first answer and Esc the last, which must lose nothing."""
    box = message_box(parent, text, more)
    # With one role for all, they keep their order.
    buttons = [box.addButton(title, QMessageBox.ButtonRole.ActionRole) for title in answers]
    for button, answer in zip(buttons, answers.values(), strict=True):
        button.clicked.connect(lambda _=False, answer=answer: answer())
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    return box


def ask(parent: QWidget, text: str, more: str, *answers: str, careful: bool = False) -> str:
    """Wait for one of the answers. It is the last if the program is ended meanwhile; with `careful`, on Enter too."""
    given = [answers[-1]]
    box = question(parent, text, more, {answer: partial(given.append, answer) for answer in answers})
    if careful and isinstance(last := box.escapeButton(), QPushButton):
        box.setDefaultButton(last)
    box.exec()
    return given[-1]
