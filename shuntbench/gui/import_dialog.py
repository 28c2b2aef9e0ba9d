"""Asks for the input files, and stays open with the cause if they cannot be read."""

import os
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFileDialog, QGridLayout, QLineEdit, QPushButton, QWidget

from shuntbench.formats.importing import Imported, import_project
from shuntbench.gui.widgets import dialog_buttons, label
from shuntbench.model.errors import InputError

_FILES = {
    "station": ("Station", "a table, or a Robust-Rail location"),
    "timetable": ("Timetable", "a table, or a Robust-Rail scenario"),
    "fleet": ("Fleet", "a table; not for Robust-Rail"),
    "stock": ("Stock at the start", "optional table"),
    "closures": ("Closures", "optional table"),
    "crew": ("Crew", "optional table"),
    "plan": ("Plan", "optional Robust-Rail plan"),
}


class ImportDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Import a station and its timetable")
        self.setMinimumWidth(640)
        self.imported: Imported | None = None
        self.fields: dict[str, QLineEdit] = {}
        layout = QGridLayout(self)
        for row, (key, (title, hint)) in enumerate(_FILES.items()):
            self.fields[key] = field = QLineEdit(placeholderText=hint)
            field.setAccessibleName(title)
            browse = QPushButton("Browse…", autoDefault=False)
            browse.clicked.connect(partial(self._browse, key))
            for column, widget in enumerate((label(title), field, browse)):
                layout.addWidget(widget, row, column)
        self.problem = label(wrap=True, bold=True)
        self.problem.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        buttons = dialog_buttons(self, "Import")
        buttons.accepted.connect(self._import)
        layout.addWidget(self.problem, len(_FILES), 0, 1, 3)
        layout.addWidget(buttons, len(_FILES) + 1, 0, 1, 3)

    def _browse(self, key: str, _checked: bool = False) -> None:
        known = next((field.text() for field in (self.fields[key], *self.fields.values()) if field.text()), ".")
        kinds = "Tables and Robust-Rail files (*.csv *.tsv *.txt *.json);;All files (*)"
        if name := QFileDialog.getOpenFileName(self, _FILES[key][0], str(Path(known).parent), kinds)[0]:
            self.fields[key].setText(name)

    def _import(self) -> None:
        files = {key: os.path.expanduser(field.text().strip()) or None for key, field in self.fields.items()}  # noqa: PTH111
        try:
            if not (station := files.pop("station")):
                raise InputError("Choose the station's file.")
            self.imported = import_project(station, **files)
        except InputError as error:
            self.problem.setText(str(error))
            self.adjustSize()
        else:
            self.accept()
