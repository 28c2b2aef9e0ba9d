"""The settings of the methods, which stay out of sight until they are wanted."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import NamedTuple

from PySide6.QtWidgets import QFormLayout, QWidget

from shuntbench.gui.widgets.fields import label
from shuntbench.gui.widgets.settings_form import SettingsForm
from shuntbench.model.settings import LONGEST_RUN, setting, settings_in
from shuntbench.solvers.joint_routing.settings import CONCERNED, RoutingMethod, RoutingSettings, settings_of


@dataclass(frozen=True)
class _TimeLimit:
    seconds: int = setting(0, "", "Time limit, each", unit="s", most=LONGEST_RUN, zero="Usual")


class Tuning(NamedTuple):
    """The settings that the planner has chosen.

    `seconds` is for each method, and 0 for its usual limit. Each method takes what concerns it from `values`.
    """

    seconds: int = 0
    values: RoutingSettings = replace(
        settings_of(RoutingMethod.ROLLING), longest=settings_of(RoutingMethod.SHIFTED).longest
    )

    def settings(self, method: RoutingMethod) -> RoutingSettings:
        own = (one.key for one in settings_in(RoutingSettings) if method in CONCERNED[one.group])
        return RoutingSettings(method, **{key: getattr(self.values, key) for key in own})


class TuningForm(QWidget):
    def __init__(self, tuning: Tuning) -> None:
        super().__init__()
        layout = QFormLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addRow(label("Settings", bold=True))
        self._form = SettingsForm(self, (*settings_in(_TimeLimit), *settings_in(RoutingSettings)), lambda _: layout)
        self._form.fill(_TimeLimit(tuning.seconds), tuning.values)
        self.fields = self._form.fields

    def enable_for(self, methods: Collection[RoutingMethod]) -> None:
        for one in settings_in(RoutingSettings):
            self.fields[one.key].setEnabled(not CONCERNED[one.group].isdisjoint(methods))

    def tuning(self) -> Tuning:
        return Tuning(self._form.values(_TimeLimit).seconds, self._form.values(RoutingSettings))
