"""Asks for the name of a variant."""

from collections.abc import Callable

from PySide6.QtWidgets import QLineEdit, QWidget

from shuntbench.gui.widgets.form_dialog import FormDialog


class NameDialog(FormDialog):
    """It stays open, and says why, for as long as `use` refuses the name."""

    def __init__(self, parent: QWidget, title: str, verb: str, name: str, use: Callable[[str], None]) -> None:
        super().__init__(parent, title, verb)
        self._use = use
        self.field = QLineEdit(name, maxLength=80)
        self.field.setAccessibleName("Name")
        self.field.setMinimumWidth(40 * self.fontMetrics().horizontalAdvance("0"))
        self.field.selectAll()
        self.rows.addRow("Name of the variant", self.field)
        self.field.setFocus()

    def apply(self) -> None:
        self._use(self.field.text())
