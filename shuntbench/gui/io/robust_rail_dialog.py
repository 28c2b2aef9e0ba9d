"""Asks which location a Robust-Rail plan is to be written for."""

from PySide6.QtWidgets import QCheckBox, QWidget

from shuntbench.gui.widgets.fields import label
from shuntbench.gui.widgets.form_dialog import FormDialog, path_in

_EXPLANATION = (
    "A Robust-Rail plan names track parts by the ids of one location file. Choose the one that you imported. "
    "Without one, a location and a scenario are written beside the plan."
)


class RobustRailDialog(FormDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "Export a Robust-Rail plan", "Export…")
        self.rows.addRow(label(_EXPLANATION, wrap=True))
        self.field = self.add_files({"Location": "optional"}, "Locations (*.json)")["Location"]
        self.unified = QCheckBox("In the unified dialect of Robust-Rail 2.x")
        self.unified.setEnabled(False)
        self.rows.addRow("", self.unified)
        self.field.textChanged.connect(lambda text: self.unified.setEnabled(bool(text.strip())))

    def options(self) -> dict[str, object]:
        location = path_in(self.field)
        return {"location": location, "unified": bool(location) and self.unified.isChecked()}
