"""The timetable, fleet, stock, closures and rules, to edit."""

from PySide6.QtWidgets import QWidget

from shuntbench.gui.command import Command
from shuntbench.gui.document import Document
from shuntbench.gui.focus import Focus


class Tables(QWidget):
    hint = ""

    def __init__(self, document: Document, focus: Focus) -> None:
        super().__init__()

    def commands(self) -> list[Command]:
        return []
