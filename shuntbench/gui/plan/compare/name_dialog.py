"""Asks for the name of a variant."""

from collections.abc import Callable

from PySide6.QtWidgets import QLineEdit, QVBoxLayout, QWidget

from shuntbench.gui.widgets.fields import dialog_buttons, label
from shuntbench.gui.widgets.overlay_dialog import OverlayDialog
from shuntbench.model.errors import InputError
from shuntbench.model.wording import sentence


class NameDialog(OverlayDialog):
    """It stays open, and says why, for as long as `use` refuses the name."""

    def __init__(self, parent: QWidget, title: str, verb: str, name: str, use: Callable[[str], None]) -> None:
        super().__init__(parent, title)
        self._use = use
        self.field, self.problem = QLineEdit(name, maxLength=80), label(bold=True, wrap=True)
        self.field.setAccessibleName("Name")
        self.field.setMinimumWidth(40 * self.fontMetrics().horizontalAdvance("0"))
        self.field.selectAll()
        buttons = dialog_buttons(self, verb)
        buttons.accepted.connect(self.accept)
        layout = QVBoxLayout(self)
        for widget in (label("Name of the variant"), self.field, self.problem, buttons):
            layout.addWidget(widget)
        self.field.setFocus()

    def accept(self) -> None:
        try:
            self._use(self.field.text())
        except InputError as error:
            self.problem.setText(sentence(str(error)))
        else:
            super().accept()
