"""The settings of the greedy and the exact method. They are remembered with the window, and not in the project."""

from dataclasses import replace

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import (
    QDialogButtonBox,
    QFormLayout,
    QGridLayout,
    QGroupBox,
    QWidget,
)

from shuntbench.gui.widgets.fields import dialog_buttons, label
from shuntbench.gui.widgets.overlay_dialog import OverlayDialog, action_button
from shuntbench.gui.widgets.settings_form import SettingsForm, recalled, remember
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project
from shuntbench.model.settings import settings_in
from shuntbench.model.wording import listing, sentence
from shuntbench.solvers.fewest_movements.settings import FewestSettings


def fewest_settings(store: QSettings, project: Project) -> FewestSettings:
    """Groups to keep apart only hold for a fleet that has their subtypes."""
    settings = recalled(store, FewestSettings)
    try:
        settings.validate(project)
    except InputError:
        return replace(settings, apart=())
    return settings


class FewestSettingsDialog(OverlayDialog):
    def __init__(self, window: QWidget, project: Project, store: QSettings) -> None:
        super().__init__(window, "Greedy and Fewest movements")
        self._project, self._store = project, store
        self.summary, self.buttons = label(wrap=True), dialog_buttons(self, "Apply")
        self.summary.setMinimumHeight(2 * self.fontMetrics().height())
        grid, groups = QGridLayout(self), dict[str, QFormLayout]()
        for group in dict.fromkeys(setting.group for setting in settings_in(FewestSettings)):
            grid.addWidget(box := QGroupBox(group), len(groups) // 2, len(groups) % 2)
            groups[group] = QFormLayout(box)
        self._form = SettingsForm(self, settings_in(FewestSettings), groups.__getitem__)
        self.fields = self._form.fields
        self.fields["apart"].setProperty("placeholderText", ", ".join(list(project.subtypes)[:2]))
        defaults = action_button("Defaults", "Put every value back", lambda: self._form.fill(FewestSettings()))
        self.buttons.addButton(defaults, QDialogButtonBox.ButtonRole.ResetRole)
        self.buttons.accepted.connect(self._apply)
        for place, widget in enumerate((self.summary, self.buttons), 2):
            grid.addWidget(widget, place, 0, 1, 2)
        self._form.changed.connect(self._sum_up)
        self._form.fill(fewest_settings(store, project))

    def _sum_up(self) -> None:
        settings = self._form.values(FewestSettings)
        text, valid = "With these settings a result can be proved optimal. Point at a value to read more.", True
        try:
            settings.validate(self._project)
        except InputError as error:
            text, valid = sentence(str(error)), False
        if valid and settings.lossy:
            text = f"No result is called optimal, since {listing(settings.lossy)} may cut off a better plan."
        self.summary.setText(text)
        self.buttons.buttons()[0].setEnabled(valid)

    def _apply(self) -> None:
        remember(self._store, self._form.values(FewestSettings))
        self.accept()
