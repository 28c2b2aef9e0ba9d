"""Asks which location a Robust-Rail plan is to be written for."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QFileDialog, QGridLayout, QLineEdit, QPushButton, QWidget

from shuntbench.gui.widgets.fields import dialog_buttons, label
from shuntbench.gui.widgets.screen_fit import ScreenFit

_EXPLANATION = (
    "A Robust-Rail plan names track parts by the ids of one location file. Choose the one that you imported. "
    "Without one, a location and a scenario are written beside the plan."
)


class RobustRailDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export a Robust-Rail plan")
        ScreenFit(self)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(560)
        self.field = QLineEdit(placeholderText="optional")
        self.field.setAccessibleName("Location")
        self.unified = QCheckBox("In the unified dialect of Robust-Rail 2.x")
        self.unified.setEnabled(False)
        browse, buttons = QPushButton("Browse…", autoDefault=False), dialog_buttons(self, "Export…")
        layout = QGridLayout(self)
        layout.addWidget(label(_EXPLANATION, wrap=True), 0, 0, 1, 3)
        for column, widget in enumerate((label("Location"), self.field, browse)):
            layout.addWidget(widget, 1, column)
        layout.addWidget(self.unified, 2, 1, 1, 2)
        layout.addWidget(buttons, 3, 0, 1, 3)
        self.field.textChanged.connect(lambda text: self.unified.setEnabled(bool(text.strip())))
        browse.clicked.connect(lambda: self._browse())
        buttons.accepted.connect(self.accept)

    def _browse(self) -> None:
        if name := QFileDialog.getOpenFileName(self, "Location", self.field.text(), "Locations (*.json)")[0]:
            self.field.setText(name)

    def options(self) -> dict[str, object]:
        name = self.field.text().strip()
        return {"location": Path(name) if name else None, "unified": bool(name) and self.unified.isChecked()}
