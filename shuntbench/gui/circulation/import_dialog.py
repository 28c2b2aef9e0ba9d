"""Asks for the tables of a line, and stays open with the cause if they cannot be read."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFileDialog, QGridLayout, QLineEdit, QWidget

from shuntbench.formats.tables.line_tables import read_line
from shuntbench.gui.widgets.fields import dialog_buttons, label
from shuntbench.gui.widgets.overlay_dialog import OverlayDialog, action_button
from shuntbench.model.errors import InputError

_FILES = {
    "Trips": "train, from, departure, to, arrival, first_class, second_class",
    "Unit types": "type, carriages, first_class_seats, second_class_seats, cost",
    "Station rules": "optional: station, towards, couple, uncouple, reverses",
}


class LineImportDialog(OverlayDialog):
    """`imported` carries the line and the notes on it."""

    imported = Signal(object, list)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "Import a line")
        self.setMinimumWidth(680)
        self.fields: list[QLineEdit] = []
        layout = QGridLayout(self)
        layout.addWidget(label("These replace the project's line. Its station and plan stay.", faint=True), 0, 0, 1, 3)
        for row, (title, hint) in enumerate(_FILES.items(), 1):
            self.fields.append(field := QLineEdit(placeholderText=hint))
            field.setAccessibleName(title)
            browse = action_button("Browse…", "Choose a CSV file or a workbook", partial(self._browse, field))
            for column, widget in enumerate((label(title), field, browse)):
                layout.addWidget(widget, row, column)
        self.problem, buttons = label(wrap=True, bold=True), dialog_buttons(self, "Import")
        self.problem.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        buttons.accepted.connect(self._import)
        layout.addWidget(self.problem, len(_FILES) + 1, 0, 1, 3)
        layout.addWidget(buttons, len(_FILES) + 2, 0, 1, 3)

    def _browse(self, field: QLineEdit) -> None:
        known = next((one.text() for one in (field, *self.fields) if one.text()), ".")
        kinds = "Tables (*.csv *.tsv *.txt *.xlsx *.xls *.ods);;All files (*)"
        if name := QFileDialog.getOpenFileName(self, field.accessibleName(), str(Path(known).parent), kinds)[0]:
            field.setText(name)

    def _import(self) -> None:
        stages, types, rules = (Path(text) if (text := field.text().strip()) else None for field in self.fields)
        notes: list[str] = []
        try:
            if not (stages and types):
                raise InputError("Choose the files of the trips and of the unit types.")
            line = read_line(stages, types, rules, notes)
        except InputError as error:
            self.problem.setText("\n".join(str(error).splitlines()[:8]))
            self.adjustSize()
        else:
            self.accept()
            self.imported.emit(line, notes)
