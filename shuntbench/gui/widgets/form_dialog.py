"""A dialog that asks for some values, and the fields that several such dialogs need."""

import os
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialogButtonBox, QFileDialog, QFormLayout, QHBoxLayout, QLineEdit, QVBoxLayout, QWidget

from shuntbench.gui.widgets.fields import TimeField, dialog_buttons, label
from shuntbench.gui.widgets.overlay_dialog import OverlayDialog, action_button
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project
from shuntbench.model.wording import sentence

TABLE_FILES = "Tables (*.csv *.tsv *.txt *.xlsx *.ods);;All files (*)"
_PROBLEM_LINES = 8


class FormDialog(OverlayDialog):
    """The fields are in `rows`. An InputError keeps the dialog open, and shows its cause."""

    def __init__(self, parent: QWidget, title: str, verb: str) -> None:
        super().__init__(parent, title)
        self.rows, self.buttons = QFormLayout(), dialog_buttons(self, verb)
        self.summary, self.problem = label(wrap=True), label(wrap=True, bold=True)
        self.problem.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.summary.setMinimumSize(50 * self.fontMetrics().averageCharWidth(), 3 * self.fontMetrics().height())
        self._go = self.buttons.buttons()[0]
        self.column = QVBoxLayout(self)
        self.column.addLayout(self.rows, 1)
        for widget in (self.summary, self.problem, self.buttons):
            self.column.addWidget(widget)
        self.summary.hide()
        self.problem.hide()
        self.buttons.accepted.connect(self.accept)

    def apply(self) -> Callable[[], object] | None:
        """Take the values. What it returns is done once the dialog has closed."""
        return None

    def described(self) -> str:
        """What would be done with the present values. Raises InputError if nothing can."""
        return ""

    def sum_up(self, *_: object) -> None:
        try:
            text, possible = self.described(), True
        except InputError as error:
            text, possible = sentence(str(error)), False
        self.summary.setText(text)
        self.summary.show()
        self._go.setEnabled(possible)

    def accept(self) -> None:
        try:
            then = self.apply()
        except InputError as error:
            self.problem.setText("\n".join(sentence(str(error)).splitlines()[:_PROBLEM_LINES]))
            self.problem.show()
            self.adjustSize()
        else:
            super().accept()
            if then:
                then()

    def add_button(self, text: str, explanation: str, action: Callable[[], object]) -> QWidget:
        """At the other end from the buttons that close the dialog."""
        self.buttons.addButton(added := action_button(text, explanation, action), QDialogButtonBox.ButtonRole.ResetRole)
        return added

    def add_files(self, hints: Mapping[str, str], kinds: str = TABLE_FILES) -> dict[str, QLineEdit]:
        """A row for each title, with a field for a file's name."""
        fields = {title: QLineEdit(placeholderText=hint) for title, hint in hints.items()}

        def browse(title: str) -> None:
            known = next((field.text() for field in (fields[title], *fields.values()) if field.text()), ".")
            if name := QFileDialog.getOpenFileName(self, title, str(Path(known).parent), kinds)[0]:
                fields[title].setText(name)

        for title, field in fields.items():
            field.setAccessibleName(title)
            self.rows.addRow(title, row := QHBoxLayout())
            row.addWidget(field)
            row.addWidget(action_button("Browse…", "Choose the file", partial(browse, title)))
        self.setMinimumWidth(660)
        return fields

    def span_fields(self, project: Project, start: int, end: int) -> tuple[TimeField, TimeField]:
        """For `span_in`. The summary follows them."""
        fields = TimeField("the start", "From", lambda: project), TimeField("the end", "Until", lambda: project)
        for field, time in zip(fields, (start, end), strict=True):
            field.set_time(time // 60 * 60)
            field.textChanged.connect(self.sum_up)
        return fields


def path_in(field: QLineEdit) -> Path | None:
    # Path.expanduser raises for a user who does not exist.
    return Path(os.path.expanduser(name)) if (name := field.text().strip()) else None  # noqa: PTH111


def span_in(start: TimeField, end: TimeField, whole: tuple[int, int]) -> tuple[int, int]:
    """An empty field stands for that end of the `whole` span."""
    typed = start.time(), end.time(after=start.time())
    first, last = (usual if time is None else time for time, usual in zip(typed, whole, strict=True))
    if last < first:
        raise InputError("the span ends before it starts")
    return first, last
