"""A line at the foot of the window, for what should be read but need not interrupt."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMainWindow, QSizePolicy, QToolBar

from shuntbench.gui.widgets.fields import label, tip


class Notice(QToolBar):
    def __init__(self, window: QMainWindow) -> None:
        super().__init__("Notice", window)
        self.setMovable(False)
        self.toggleViewAction().setVisible(False)
        self.text = label(wrap=True)
        self.text.setContentsMargins(6, 2, 6, 2)
        self.text.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        # A label that wraps asks for the height that it would need in a narrow column.
        self.text.setMaximumHeight(2 * self.fontMetrics().lineSpacing() + 4)
        self.addWidget(self.text)
        self.addAction("Hide", self.hide)
        window.addToolBar(Qt.ToolBarArea.BottomToolBarArea, self)
        self.hide()

    def say(self, text: str) -> None:
        """An empty text takes the notice away."""
        self.text.setText(text)
        self.text.setToolTip(tip(text))
        self.setVisible(bool(text))
