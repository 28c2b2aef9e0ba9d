"""What an empty project shows: the ways to get a station."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QGridLayout, QPushButton, QWidget

from shuntbench.gui.widgets.fields import label


class Welcome(QWidget):
    def __init__(self, choices: Sequence[tuple[QAction, str]]) -> None:
        super().__init__()
        self.buttons: list[QPushButton] = []
        layout = QGridLayout(self)
        layout.setAlignment(Qt.AlignmentFlag.AlignCenter)
        layout.setSpacing(12)
        layout.addWidget(label("Start with a station and its timetable", bold=True, scale=1.6), 0, 0, 1, 2)
        layout.addWidget(
            label("Then pick a train, compare five places to keep it, and accept one.", faint=True), 1, 0, 1, 2
        )
        layout.setRowMinimumHeight(2, 8)
        for row, (action, explanation) in enumerate(choices, 3):
            button = QPushButton(action.text())
            button.setMinimumSize(190, 34)
            button.clicked.connect(action.trigger)
            self.buttons.append(button)
            layout.addWidget(button, row, 0)
            layout.addWidget(label(explanation), row, 1)
