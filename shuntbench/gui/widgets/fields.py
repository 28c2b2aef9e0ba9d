"""Small widgets that keep users' text as text, whatever it looks like."""

import html
from collections.abc import Callable

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFont, QPalette
from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QLabel, QLineEdit, QMessageBox, QPushButton, QWidget

from shuntbench.model.errors import InputError
from shuntbench.model.project import Project
from shuntbench.model.typed_times import typed_time


def label(text: str = "", *, bold: bool = False, faint: bool = False, wrap: bool = False, scale: float = 1) -> QLabel:
    result = QLabel()
    result.setTextFormat(Qt.TextFormat.PlainText)
    result.setText(text)
    result.setWordWrap(wrap)
    result.setFont(sized(result.font(), scale, bold=bold))
    if faint:
        result.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    return result


def sized(font: QFont, scale: float = 1, *, bold: bool = False) -> QFont:
    result = QFont(font)
    result.setBold(bold)
    if scale != 1:
        result.setPointSizeF(font.pointSizeF() * scale)
    return result


def tip(text: str) -> str:
    """Qt reads a tooltip as HTML whenever it looks like HTML."""
    return f"<p style='white-space: pre'>{html.escape(text)}</p>" if text else ""


def menu_text(text: str) -> str:
    return text.replace("&", "&&")


def button(text: str, explanation: str) -> QPushButton:
    result = QPushButton(text)
    result.setToolTip(explanation)
    return result


def combo(name: str) -> QComboBox:
    """A list to choose from, which a long entry cannot widen."""
    result = QComboBox()
    result.setAccessibleName(name)
    result.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    result.setMinimumContentsLength(5)
    result.setMaxVisibleItems(20)
    return result


def dialog_buttons(dialog: QDialog, text: str) -> QDialogButtonBox:
    """The default button with this text, and Cancel. They have no icons, since Cancel's would be red."""
    buttons = QDialogButtonBox(dialog)
    buttons.addButton(text, QDialogButtonBox.ButtonRole.AcceptRole).setDefault(True)
    buttons.addButton("Cancel", QDialogButtonBox.ButtonRole.RejectRole).setAutoDefault(False)
    buttons.rejected.connect(dialog.reject)
    return buttons


def message_box(parent: QWidget | None, text: str, more: str = "") -> QMessageBox:
    box = QMessageBox(parent)
    box.setWindowTitle("shuntbench")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(f"{text}\n\n{more}".strip())
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return box


def tell(parent: QWidget, text: str, more: str = "", details: str = "") -> None:
    box = message_box(parent, text, more)
    box.setDetailedText(details)
    box.open()


class Field(QLineEdit):
    """A text field that says when the planner has finished changing it."""

    committed = Signal()

    def __init__(self, placeholder: str, explanation: str) -> None:
        super().__init__()
        self.setPlaceholderText(placeholder)
        self.setToolTip(explanation)
        self.setAccessibleName(explanation)
        self.editingFinished.connect(self._commit)

    def _commit(self) -> None:
        if self.isModified():
            self.setModified(False)
            self.committed.emit()


class TimeField(Field):
    """Shows and takes the days of a project. A plain time lies in the night that was last shown."""

    def __init__(self, placeholder: str, explanation: str, project: Callable[[], Project] = Project) -> None:
        super().__init__(placeholder, explanation)
        self._project = project
        self.near: int | None = None

    def time(self, after: int | None = None) -> int | None:
        """None if it is empty. Raises InputError if it is no time."""
        text = self.text().strip()
        return typed_time(self._project().timetable, text, near=self.near, after=after) if text else None

    def set_time(self, time: int | None) -> None:
        self.near = self.near if time is None else time
        self.setText("" if time is None else self._project().show_time(time, seconds=True))

    def is_valid(self) -> bool:
        try:
            return self.time() is not None
        except InputError:
            return False
