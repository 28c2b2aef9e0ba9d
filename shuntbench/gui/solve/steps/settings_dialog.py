"""The weights and limits of the steps, and when a run stops for the planner."""

from dataclasses import replace

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import (
    QFormLayout,
    QTabWidget,
    QWidget,
)

from shuntbench.gui.state.document import Document
from shuntbench.gui.widgets.fields import combo, label
from shuntbench.gui.widgets.form_dialog import FormDialog
from shuntbench.gui.widgets.settings_form import SettingsForm, TickList, recalled, remember
from shuntbench.model.preferences import Preferences, Scenario
from shuntbench.model.settings import settings_in
from shuntbench.solvers.stages import RunSettings


class SettingsDialog(FormDialog):
    def __init__(self, window: QWidget, document: Document, store: QSettings) -> None:
        super().__init__(window, "Weights and limits", "Apply")
        self._document, self._store, project = document, store, document.project
        self.tabs, self.scenario = QTabWidget(), combo("Scenario")
        self.scenario.addItems(list(Scenario))
        self.scenario.setMinimumWidth(max(map(self.fontMetrics().horizontalAdvance, Scenario)) + 70)
        self.scenario.setPlaceholderText("Your own weights")
        settings, pages = (*settings_in(Preferences), *settings_in(RunSettings)), dict[str, QFormLayout]()
        for group in dict.fromkeys(setting.group for setting in settings):
            self.tabs.addTab(page := QWidget(), group)
            pages[group] = QFormLayout(page)
        pages["Park"].addRow("Scenario", self.scenario)
        standing = {track.name for track in project.station.tracks if project.allows_standing(track.name)}
        tracks = TickList(standing | set(project.preferences.unwanted_tracks))
        tracks.setMaximumHeight(8 * self.fontMetrics().height())
        self._form = form = SettingsForm(self, settings, pages.__getitem__, {"unwanted_tracks": tracks})
        self.fields = form.fields
        form.changed.connect(self._show_scenario)
        form.fill(project.preferences, recalled(store, RunSettings))
        self.scenario.activated.connect(self._take_scenario)
        self.add_button("Defaults", "Put every value back", lambda: form.fill(Preferences(), RunSettings()))
        self.rows.addRow(self.tabs)
        self.rows.addRow(label("A weight is a cost in metres of driving. Point at a value to read more.", faint=True))
        self.rows.addRow(label("Plan all follows the scenario and the unwanted tracks too.", faint=True))

    def _show_scenario(self) -> None:
        self.scenario.setCurrentIndex(self.scenario.findText(self._form.values(Preferences).scenario or ""))

    def _take_scenario(self, row: int) -> None:
        self._form.fill(self._form.values(Preferences).for_scenario(list(Scenario)[row]))

    def apply(self) -> None:
        remember(self._store, self._form.values(RunSettings))
        project = replace(self._document.project, preferences=self._form.values(Preferences))
        self._document.edit(project, "Change the weights")
