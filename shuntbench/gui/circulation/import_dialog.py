"""Asks for the tables of a line, and stays open with the cause if they cannot be read."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from shuntbench.formats.tables.line_tables import read_line
from shuntbench.gui.widgets.fields import label
from shuntbench.gui.widgets.form_dialog import FormDialog, path_in
from shuntbench.model.errors import InputError

_FILES = {
    "Trips": "train, from, departure, to, arrival, first_class, second_class",
    "Unit types": "type, carriages, first_class_seats, second_class_seats, cost",
    "Station rules": "optional: station, towards, couple, uncouple, reverses",
}


class LineImportDialog(FormDialog):
    """`imported` carries the line and the notes on it."""

    imported = Signal(object, list)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "Import a line", "Import")
        self.rows.addRow(label("These replace the project's line. Its station and plan stay.", faint=True))
        self.fields = list(self.add_files(_FILES).values())

    def apply(self) -> Callable[[], object]:
        (stages, types, rules), notes = map(path_in, self.fields), list[str]()
        if not (stages and types):
            raise InputError("choose the files of the trips and of the unit types")
        return partial(self.imported.emit, read_line(stages, types, rules, notes), notes)
