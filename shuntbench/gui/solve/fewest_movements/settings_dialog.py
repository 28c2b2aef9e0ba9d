"""The settings of the greedy and the exact method. They are remembered with the window, and not in the project."""

from dataclasses import replace

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import (
    QFormLayout,
    QGridLayout,
    QGroupBox,
    QWidget,
)

from shuntbench.gui.widgets.form_dialog import FormDialog
from shuntbench.gui.widgets.settings_form import SettingsForm, recalled, remember
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project
from shuntbench.model.settings import settings_in
from shuntbench.model.wording import listing
from shuntbench.solvers.fewest_movements.settings import FewestSettings


def fewest_settings(store: QSettings, project: Project) -> FewestSettings:
    """Groups to keep apart only hold for a fleet that has their subtypes."""
    settings = recalled(store, FewestSettings)
    try:
        settings.validate(project)
    except InputError:
        return replace(settings, apart=())
    return settings


class FewestSettingsDialog(FormDialog):
    def __init__(self, window: QWidget, project: Project, store: QSettings) -> None:
        super().__init__(window, "Greedy and Fewest movements", "Apply")
        self._project, self._store = project, store
        self.rows.addRow(grid := QGridLayout())
        groups: dict[str, QFormLayout] = {}
        for group in dict.fromkeys(setting.group for setting in settings_in(FewestSettings)):
            grid.addWidget(box := QGroupBox(group), len(groups) // 2, len(groups) % 2)
            groups[group] = QFormLayout(box)
        self._form = SettingsForm(self, settings_in(FewestSettings), groups.__getitem__)
        self.fields = self._form.fields
        self.fields["apart"].setProperty("placeholderText", ", ".join(list(project.subtypes)[:2]))
        self.add_button("Defaults", "Put every value back", lambda: self._form.fill(FewestSettings()))
        self._form.changed.connect(self.sum_up)
        self._form.fill(fewest_settings(store, project))

    def described(self) -> str:
        settings = self._form.values(FewestSettings)
        settings.validate(self._project)
        if settings.lossy:
            return f"No result is called optimal, since {listing(settings.lossy)} may cut off a better plan."
        return "With these settings a result can be proved optimal. Point at a value to read more."

    def apply(self) -> None:
        remember(self._store, self._form.values(FewestSettings))
