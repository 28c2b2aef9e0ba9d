"""Asks for a list of movements, and stays open with the cause if it cannot be read."""

import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QFileDialog, QGridLayout, QLineEdit, QPushButton, QSpinBox, QWidget

from shuntbench.formats.export.schedule_file import carried_from
from shuntbench.formats.importing import import_project
from shuntbench.formats.tables.movement_list import read_movements
from shuntbench.gui.widgets.fields import dialog_buttons, label
from shuntbench.gui.widgets.overlay_dialog import OverlayDialog
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project

_FILES = {
    "Movements": "a table of train, from, to, release and deadline",
    "Station": "a table",
    "Reservations": "optional table of track, from and until",
}


class ListDialog(OverlayDialog):
    """`use` gets the new project, and what was assumed or left unread."""

    def __init__(self, window: QWidget, present: Project, use: Callable[[Project, list[str]], object]) -> None:
        super().__init__(window, "Import a list of movements")
        self._present, self._use = present, use
        self.setMinimumWidth(640)
        self.fields: dict[str, QLineEdit] = {}
        layout = QGridLayout(self)
        for row, (title, hint) in enumerate(_FILES.items()):
            self.fields[title] = field = QLineEdit(placeholderText=hint)
            field.setAccessibleName(title)
            browse = QPushButton("Browse…", autoDefault=False)
            browse.clicked.connect(partial(self._browse, title))
            for column, widget in enumerate((label(title), field, browse)):
                layout.addWidget(widget, row, column)
        if present.station.elements:
            self.fields["Station"].setPlaceholderText("a table; if empty, the station that is open")
        self.length = QSpinBox(maximum=2000, suffix=" m")
        self.length.setSpecialValueText("points")
        self.length.setAccessibleName("Train length")
        self.length.setToolTip("For trains that have no length_m in the table")
        self.keep = QCheckBox("&Keep the present moves of the trains that are listed again")
        self.problem, buttons = label(wrap=True, bold=True), dialog_buttons(self, "Import")
        self.problem.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        layout.addWidget(label("Train length"), len(_FILES), 0)
        layout.addWidget(self.length, len(_FILES), 1, Qt.AlignmentFlag.AlignLeft)
        layout.addWidget(self.keep, len(_FILES) + 1, 1, 1, 2)
        for row, wide in enumerate((self.problem, buttons), len(_FILES) + 2):
            layout.addWidget(wide, row, 0, 1, 3)
        self.keep.setChecked(scheduled := bool(present.movements.rows and present.plan.moves))
        self.keep.setVisible(scheduled)
        buttons.accepted.connect(self._import)

    def _browse(self, title: str, _checked: bool = False) -> None:
        known = next((field.text() for field in (self.fields[title], *self.fields.values()) if field.text()), ".")
        kinds = "Tables (*.csv *.tsv *.txt);;All files (*)"
        if name := QFileDialog.getOpenFileName(self, title, str(Path(known).parent), kinds)[0]:
            self.fields[title].setText(name)

    def _read(self, notes: list[str]) -> Project:
        names = (os.path.expanduser(field.text().strip()) for field in self.fields.values())  # noqa: PTH111
        movements, station_file, reservations = (Path(name) if name else None for name in names)
        station = self._present.station
        if not movements or not (station_file or station.elements):
            raise InputError(f"Choose the file of the {'station' if movements else 'movements'}.")
        if station_file:
            imported = import_project(station_file)
            station = imported.project.station
            notes += imported.notes
        project = read_movements(station, movements, notes, self.length.value() or None, reservations)
        if not (self.keep.isChecked() and station == self._present.station):
            return project
        rules = replace(self._present.rules, point_trains=project.rules.point_trains)
        return carried_from(self._present, replace(project, rules=rules))

    def _import(self) -> None:
        notes: list[str] = []
        try:
            project = self._read(notes)
        except InputError as error:
            self.problem.setText(str(error))
            self.adjustSize()
        else:
            self.accept()
            self._use(project, notes)
