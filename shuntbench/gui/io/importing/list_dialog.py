"""Asks for a list of movements, and stays open with the cause if it cannot be read."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QCheckBox, QSpinBox, QWidget

from shuntbench.formats.export.schedule_file import carried_from
from shuntbench.formats.importing import import_project
from shuntbench.formats.tables.movement_list import read_movements
from shuntbench.gui.widgets.form_dialog import FormDialog, path_in
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project

_FILES = {
    "Movements": "a table of train, from, to, release and deadline",
    "Station": "a table",
    "Reservations": "optional table of track, from and until",
}


class ListDialog(FormDialog):
    """`use` gets the new project, and what was assumed or left unread."""

    def __init__(self, window: QWidget, present: Project, use: Callable[[Project, list[str]], object]) -> None:
        super().__init__(window, "Import a list of movements", "Import")
        self._present, self._use = present, use
        self.fields = self.add_files(_FILES)
        if present.station.elements:
            self.fields["Station"].setPlaceholderText("a table; if empty, the station that is open")
        self.length = QSpinBox(maximum=2000, suffix=" m")
        self.length.setSpecialValueText("points")
        self.length.setAccessibleName("Train length")
        self.length.setToolTip("For trains that have no length_m in the table")
        self.keep = QCheckBox("&Keep the present moves of the trains that are listed again")
        self.length.setMaximumWidth(self.length.sizeHint().width())
        self.rows.addRow("Train length", self.length)
        self.rows.addRow("", self.keep)
        self.keep.setChecked(scheduled := bool(present.movements.rows and present.plan.moves))
        self.keep.setVisible(scheduled)

    def _read(self, notes: list[str]) -> Project:
        movements, station_file, reservations = map(path_in, self.fields.values())
        station = self._present.station
        if not movements or not (station_file or station.elements):
            raise InputError(f"choose the file of the {'station' if movements else 'movements'}")
        if station_file:
            imported = import_project(station_file)
            station = imported.project.station
            notes += imported.notes
        project = read_movements(station, movements, notes, self.length.value() or None, reservations)
        if not (self.keep.isChecked() and station == self._present.station):
            return project
        rules = replace(self._present.rules, point_trains=project.rules.point_trains)
        return carried_from(self._present, replace(project, rules=rules))

    def apply(self) -> Callable[[], object]:
        notes: list[str] = []
        return partial(self._use, self._read(notes), notes)
