"""The settings of the greedy and the exact method. They are remembered with the window, and not in the project."""

from dataclasses import replace
from enum import StrEnum
from typing import Any

from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialogButtonBox,
    QFormLayout,
    QGridLayout,
    QGroupBox,
    QHBoxLayout,
    QLineEdit,
    QSpinBox,
    QWidget,
)

from shuntbench.gui.compare.sheet import Sheet, action_button
from shuntbench.gui.widgets import dialog_buttons, label
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project
from shuntbench.model.wording import listing, sentence
from shuntbench.planning.fewest.settings import OPTIONS, Settings, groups_in

_MOST = 99_999
Field = QCheckBox | QComboBox | QLineEdit | QSpinBox


def _text(value: object) -> str:
    if isinstance(value, tuple):
        return ", ".join("+".join(group) for group in value)
    return str(int(value) if isinstance(value, bool) else value)


def _value(text: str, usual: Any) -> Any:
    if isinstance(usual, tuple):
        return groups_in(text)
    if isinstance(usual, StrEnum):
        return next((rule for rule in type(usual) if rule == text), usual)
    return type(usual)(int(text)) if text.isdecimal() and len(text) <= len(str(_MOST)) else usual


def recalled(store: QSettings, project: Project) -> Settings:
    """Groups to keep apart only hold for a fleet that has their subtypes."""
    texts = {key: str(store.value(f"fewest/{key}", "")) for key in OPTIONS}
    settings = Settings(**{key: _value(text, getattr(Settings, key)) for key, text in texts.items()})
    try:
        settings.validate(project)
    except InputError:
        return replace(settings, apart=())
    return settings


class FewestSettingsDialog(Sheet):
    def __init__(self, window: QWidget, project: Project, store: QSettings) -> None:
        super().__init__(window, "Greedy and Fewest movements")
        self._project, self._store = project, store
        self.fields: dict[str, Field] = {}
        self.summary, self.buttons = label(wrap=True), dialog_buttons(self, "Apply")
        self.summary.setMinimumHeight(2 * self.fontMetrics().height())
        grid, forms = QGridLayout(self), dict[str, QFormLayout]()
        for key, option in OPTIONS.items():
            if option.group not in forms:
                grid.addWidget(box := QGroupBox(option.group), len(forms) // 2, len(forms) % 2)
                forms[option.group] = QFormLayout(box)
            self.fields[key] = field = self._field(key)
            field.setToolTip(option.explanation)
            if isinstance(field, QCheckBox):
                forms[option.group].addRow(field)
            else:
                field.setFixedWidth(16 * self.fontMetrics().horizontalAdvance("0"))
                row = QHBoxLayout()
                row.addStretch()
                row.addWidget(field)
                field.setAccessibleName(option.title)
                forms[option.group].addRow(option.title, row)
        defaults = action_button("Defaults", "Put every value back", lambda: self._fill(Settings()))
        self.buttons.addButton(defaults, QDialogButtonBox.ButtonRole.ResetRole)
        self.buttons.accepted.connect(self._apply)
        for place, widget in enumerate((self.summary, self.buttons), 2):
            grid.addWidget(widget, place, 0, 1, 2)
        self._fill(recalled(store, project))

    def _field(self, key: str) -> Field:
        usual, option = getattr(Settings, key), OPTIONS[key]
        if isinstance(usual, bool):
            return QCheckBox(option.title)
        if isinstance(usual, StrEnum):
            rules = QComboBox()
            for rule in type(usual):
                rules.addItem(rule.replace("-", " ").capitalize(), rule.value)
            return rules
        if isinstance(usual, tuple):
            line = QLineEdit(placeholderText=", ".join(list(self._project.subtypes)[:2]))
            line.textChanged.connect(self._sum_up)
            return line
        number = QSpinBox(maximum=_MOST)
        number.setSpecialValueText(option.zero)
        number.setAlignment(Qt.AlignmentFlag.AlignRight)
        number.valueChanged.connect(self._sum_up)
        return number

    def _fill(self, settings: Settings) -> None:
        for key, field in self.fields.items():
            value = getattr(settings, key)
            if isinstance(field, QCheckBox):
                field.setChecked(value)
            elif isinstance(field, QComboBox):
                field.setCurrentIndex(field.findData(value.value))
            elif isinstance(field, QLineEdit):
                field.setText(_text(value))
            else:
                field.setValue(value)
        self._sum_up()

    def _texts(self) -> dict[str, str]:
        def read(field: Field) -> object:
            if isinstance(field, QCheckBox):
                return field.isChecked()
            if isinstance(field, QComboBox):
                return field.currentData()
            return field.text() if isinstance(field, QLineEdit) else field.value()

        return {key: _text(read(field)) for key, field in self.fields.items()}

    def _sum_up(self) -> None:
        settings = Settings(**{key: _value(text, getattr(Settings, key)) for key, text in self._texts().items()})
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
        for key, text in self._texts().items():
            self._store.setValue(f"fewest/{key}", text)
        self.accept()
