"""A form for the project's rules."""

from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QCheckBox, QDialog, QDoubleSpinBox, QFormLayout, QWidget

from shuntbench.gui.widgets import dialog_buttons
from shuntbench.model.rules import Rules

_NUMBERS = {
    "headway": ("Headway between trains", " s"),
    "least_stand": ("Least stand after arriving, before leaving", " s"),
    "shunt_speed": ("Shunting speed", " km/h"),
    "line_speed": ("Speed of timetabled trains", " km/h"),
    "reversal_time": ("Reversal, without the walk", " s"),
    "walking_speed": ("Walking speed", " m/s"),
    "split_time": ("Split", " s"),
    "couple_time": ("Coupling", " s"),
    "service_time": ("A service that is not in the timetable", " s"),
    "free_through_routes": ("Through routes to keep free", ""),
}
_SWITCHES = {
    "hold_whole_route": "A move holds its whole route until it ends",
    "services_in_turn": "Coupled units are served one after the other",
    "stand_on_service_tracks": "Trains may stand on any service track",
}


class RulesDialog(QDialog):
    def __init__(self, parent: QWidget, rules: Rules) -> None:
        super().__init__(parent)
        self.setWindowTitle("Rules")
        self._rules = rules
        self.numbers: dict[str, QDoubleSpinBox] = {}
        self.switches: dict[str, QCheckBox] = {}
        layout = QFormLayout(self)
        for name, (title, unit) in _NUMBERS.items():
            is_speed, value = name.endswith("speed"), getattr(rules, name)
            self.numbers[name] = box = QDoubleSpinBox(suffix=unit, decimals=2 if is_speed else 0)
            box.setRange(0.01 if is_speed else 0, max(86_400, value))
            box.setValue(value)
            layout.addRow(title, box)
        for name, title in _SWITCHES.items():
            self.switches[name] = QCheckBox(title)
            self.switches[name].setChecked(getattr(rules, name))
            layout.addRow(self.switches[name])
        buttons = dialog_buttons(self, "Apply")
        buttons.accepted.connect(self.accept)
        layout.addRow(buttons)

    def rules(self) -> Rules:
        values: dict[str, Any] = {name: box.isChecked() for name, box in self.switches.items()}
        values |= {name: box.value() if box.decimals() else round(box.value()) for name, box in self.numbers.items()}
        return replace(self._rules, **values)
