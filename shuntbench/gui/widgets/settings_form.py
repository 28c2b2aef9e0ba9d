"""The fields of a form for settings that describe themselves, and their values as the window remembers them."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QSettings, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QLineEdit, QListWidget, QListWidgetItem, QSpinBox

from shuntbench.model.settings import Setting, groups_in, settings_in
from shuntbench.model.wording import natural

T = TypeVar("T")


def recalled(store: QSettings, described: type[T]) -> T:
    """The class names the place of its values in `SAVED_AS`."""
    prefix = described.SAVED_AS  # type: ignore[attr-defined]
    return described(**{s.key: s.read(str(store.value(prefix + s.key, ""))) for s in settings_in(described)})


def remember(store: QSettings, values: Any) -> None:
    for setting in settings_in(values):
        store.setValue(values.SAVED_AS + setting.key, setting.text(getattr(values, setting.key)))


class TickList(QListWidget):
    """Names to tick, in columns. Those of a set are sorted."""

    def __init__(self, names: set[str] | list[str]) -> None:
        super().__init__()
        self.setWrapping(True)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        for name in sorted(names, key=natural) if isinstance(names, set) else names:
            QListWidgetItem(name, self).setCheckState(Qt.CheckState.Unchecked)

    def _items(self) -> list[QListWidgetItem]:
        return [self.item(row) for row in range(self.count())]

    def value(self) -> tuple[str, ...]:
        return tuple(item.text() for item in self._items() if item.checkState() is Qt.CheckState.Checked)

    def untick(self, names: tuple[str, ...]) -> None:
        for item in self._items():
            if item.text() in names:
                item.setCheckState(Qt.CheckState.Unchecked)

    def setValue(self, names: tuple[str, ...]) -> None:
        for item in self._items():
            item.setCheckState(Qt.CheckState.Checked if item.text() in names else Qt.CheckState.Unchecked)


SettingField = QCheckBox | QComboBox | QLineEdit | QSpinBox | TickList


class SettingsForm(QObject):
    """A field for each setting, in the layout that `place` gives for its group. `lists` are the fields for tracks."""

    changed = Signal()

    def __init__(
        self,
        parent: QObject,
        settings: Iterable[Setting],
        place: Callable[[str], QFormLayout],
        lists: Mapping[str, TickList] | None = None,
    ) -> None:
        super().__init__(parent)
        self._settings = {setting.key: setting for setting in settings}
        self.fields: dict[str, SettingField] = {}
        for key, setting in self._settings.items():
            self.fields[key] = field = lists[key] if lists and key in lists else self._field(setting)
            field.setToolTip(setting.explanation)
            field.setAccessibleName(setting.title)
            if isinstance(field, QCheckBox):
                place(setting.group).addRow(field)
            else:
                place(setting.group).addRow(setting.title, field)

    def _field(self, setting: Setting) -> SettingField:
        field: SettingField
        if isinstance(setting.default, bool):
            field = QCheckBox(setting.title)
            field.toggled.connect(self.changed)
            return field
        if setting.choices:
            field = QComboBox()
            field.addItems(list(setting.choices.values()))
            field.currentIndexChanged.connect(self.changed)
        elif isinstance(setting.default, tuple):
            field = QLineEdit()
            field.textChanged.connect(self.changed)
        else:
            least = 0 if setting.zero else int(setting.least)
            field = QSpinBox(minimum=least, maximum=int(setting.most), suffix=f" {setting.unit}".rstrip())
            field.setSpecialValueText(setting.zero)
            field.setStepType(QSpinBox.StepType.AdaptiveDecimalStepType)
            field.setAlignment(Qt.AlignmentFlag.AlignRight)
            field.valueChanged.connect(self.changed)
        field.setFixedWidth(field.fontMetrics().horizontalAdvance("Around the tightest") + 36)
        return field

    def fill(self, *sources: object) -> None:
        self.blockSignals(True)
        for source in sources:
            for key in (setting.key for setting in settings_in(source) if setting.key in self.fields):
                setting, field, value = self._settings[key], self.fields[key], getattr(source, key)
                if isinstance(field, QCheckBox):
                    field.setChecked(value)
                elif isinstance(field, QComboBox):
                    field.setCurrentIndex(list(setting.choices).index(value))
                elif isinstance(field, QLineEdit):
                    field.setText(setting.text(value))
                else:
                    field.setValue(value // setting.scale if isinstance(field, QSpinBox) else value)
        self.blockSignals(False)
        self.changed.emit()

    def values(self, described: type[T]) -> T:
        return described(**{one.key: self._value(self._settings[one.key]) for one in settings_in(described)})

    def _value(self, setting: Setting) -> object:
        field = self.fields[setting.key]
        if isinstance(field, QCheckBox):
            return field.isChecked()
        if isinstance(field, QComboBox):
            return list(setting.choices)[field.currentIndex()]
        if isinstance(field, QLineEdit):
            return groups_in(field.text())
        return field.value() * setting.scale if isinstance(field, QSpinBox) else field.value()
