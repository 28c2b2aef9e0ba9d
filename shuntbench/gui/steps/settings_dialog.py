"""The weights and limits of the steps, and when a run stops for the planner."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QDialogButtonBox,
    QFormLayout,
    QListWidget,
    QListWidgetItem,
    QSpinBox,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from shuntbench.gui.compare.sheet import Sheet, action_button
from shuntbench.gui.document import Document
from shuntbench.gui.steps.run_settings import LONGEST, RunSettings
from shuntbench.gui.widgets import combo, dialog_buttons, label
from shuntbench.model.preferences import SETTINGS, Preferences, Scenario, Setting
from shuntbench.model.wording import natural

_RUNS = (
    Setting("seconds", "Runs", "Time limit of a step", "s", "A step then gives the best that it has.", 1, LONGEST),
    Setting("lacking", "Runs", "Stop for a departure without units", "", "", 0, 1),
    Setting("unplanned", "Runs", "Stop for an unplanned block", "", "", 0, 1),
    Setting("crowded", "Runs", "Stop for a siding that is too full", "", "", 0, 1),
    Setting("full", "Runs", "Too full is over", "%", "The share of a siding's length, at its fullest moment.", 0, 100),
)


class TrackList(QListWidget):
    """Tracks to tick, in columns."""

    def __init__(self, tracks: set[str]) -> None:
        super().__init__()
        self.setWrapping(True)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        for name in sorted(tracks, key=natural):
            QListWidgetItem(name, self).setCheckState(Qt.CheckState.Unchecked)

    def _items(self) -> list[QListWidgetItem]:
        return [self.item(row) for row in range(self.count())]

    def value(self) -> tuple[str, ...]:
        return tuple(item.text() for item in self._items() if item.checkState() is Qt.CheckState.Checked)

    def untick(self, tracks: tuple[str, ...]) -> None:
        for item in self._items():
            if item.text() in tracks:
                item.setCheckState(Qt.CheckState.Unchecked)

    def setValue(self, tracks: tuple[str, ...]) -> None:
        for item in self._items():
            item.setCheckState(Qt.CheckState.Checked if item.text() in tracks else Qt.CheckState.Unchecked)


class SettingsDialog(Sheet):
    def __init__(self, window: QWidget, document: Document, settings: QSettings) -> None:
        super().__init__(window, "Weights and limits")
        self._document, self._settings = document, settings
        self.tabs, self.scenario = QTabWidget(), combo("Scenario")
        self.scenario.addItems(list(Scenario))
        self.scenario.setMinimumWidth(max(map(self.fontMetrics().horizontalAdvance, Scenario)) + 70)
        self.scenario.setPlaceholderText("Your own weights")
        self.fields: dict[str, QCheckBox | QSpinBox | TrackList] = {}
        self._forms: dict[str, QFormLayout] = {}
        for setting in SETTINGS:
            self._add(setting, getattr(document.project.preferences, setting.key))
        for setting in _RUNS:
            self._add(setting, getattr(RunSettings, setting.key))
        self._forms["Park"].insertRow(0, "Scenario", self.scenario)
        self._fill(document.project.preferences, RunSettings.recalled(settings))
        self.scenario.activated.connect(self._take_scenario)
        buttons = dialog_buttons(self, "Apply")
        defaults = action_button("Defaults", "Put every value back", lambda: self._fill(Preferences(), RunSettings()))
        buttons.addButton(defaults, QDialogButtonBox.ButtonRole.ResetRole)
        buttons.accepted.connect(self._apply)
        layout = QVBoxLayout(self)
        layout.addWidget(self.tabs)
        layout.addWidget(label("A weight is a cost in metres of driving. Point at a value to read more.", faint=True))
        layout.addWidget(buttons)

    def _add(self, setting: Setting, value: object) -> None:
        if setting.step not in self._forms:
            self.tabs.addTab(page := QWidget(), setting.step)
            self._forms[setting.step] = QFormLayout(page)
        form, project = self._forms[setting.step], self._document.project
        field: QCheckBox | QSpinBox | TrackList
        if isinstance(value, bool):
            form.addRow(field := QCheckBox(setting.title))
        elif isinstance(value, tuple):
            tracks = {track.name for track in project.station.tracks if project.allows_standing(track.name)}
            form.addRow(setting.title, field := TrackList(tracks | set(value)))
            field.setMaximumHeight(8 * self.fontMetrics().height())
        else:
            field = QSpinBox(minimum=setting.least, maximum=setting.most, suffix=f" {setting.unit}".rstrip())
            field.setStepType(QSpinBox.StepType.AdaptiveDecimalStepType)
            field.setAlignment(Qt.AlignmentFlag.AlignRight)
            field.setFixedWidth(self.fontMetrics().horizontalAdvance("1000000 m/min") + 36)
            field.valueChanged.connect(self._show_scenario)
            form.addRow(setting.title, field)
        field.setToolTip(setting.explanation)
        self.fields[setting.key] = field

    def _fill(self, *sources: Preferences | RunSettings) -> None:
        for key, value in (item for source in sources for item in vars(source).items()):
            field = self.fields[key]
            (field.setChecked if isinstance(field, QCheckBox) else field.setValue)(value)
        self._show_scenario()

    def _values(self, settings: tuple[Setting, ...]) -> dict[str, Any]:
        fields = {setting.key: self.fields[setting.key] for setting in settings}
        return {key: f.isChecked() if isinstance(f, QCheckBox) else f.value() for key, f in fields.items()}

    def _preferences(self) -> Preferences:
        return Preferences(**self._values(SETTINGS))

    def _show_scenario(self) -> None:
        self.scenario.setCurrentIndex(self.scenario.findText(self._preferences().scenario or ""))

    def _take_scenario(self, row: int) -> None:
        self._fill(self._preferences().for_scenario(list(Scenario)[row]))

    def _apply(self) -> None:
        RunSettings(**self._values(_RUNS)).remember(self._settings)
        self._document.edit(replace(self._document.project, preferences=self._preferences()), "Change the weights")
        self.accept()
