"""A dialog that lies over the window."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QDialog, QPushButton, QWidget

from shuntbench.gui.widgets.fields import button
from shuntbench.gui.widgets.screen_fit import ScreenFit


class OverlayDialog(QDialog):
    """It is used once: closing deletes it, and with it its connections."""

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        ScreenFit(self)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)

    def cover(self, window: QWidget) -> None:
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self.setGeometry(window.geometry())

    def on_keys(self, keys: tuple[str, ...], action: Callable[[], object]) -> None:
        for key in keys:
            QShortcut(QKeySequence(key), self).activated.connect(action)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter on Close must close, and not press the default button."""
        focused = self.focusWidget()
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and isinstance(focused, QPushButton):
            focused.click()
        else:
            super().keyPressEvent(event)


def action_button(text: str, explanation: str, action: Callable[[], object]) -> QPushButton:
    result = button(text, explanation)
    result.setAutoDefault(False)
    # A click leaves the focus, and with it the meaning of Enter, where it was.
    result.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    result.clicked.connect(lambda: action())
    return result
