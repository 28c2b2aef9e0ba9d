"""How long Plan all searches, and from which seed. It is remembered with the window, and not in the project."""

from dataclasses import dataclass
from typing import ClassVar

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QWidget

from shuntbench.gui.widgets.fields import label
from shuntbench.gui.widgets.form_dialog import FormDialog
from shuntbench.gui.widgets.settings_form import SettingsForm, recalled, remember
from shuntbench.model.settings import LONGEST_RUN, setting, settings_in
from shuntbench.solvers.methods import DEFAULT_METHOD, METHODS

_USUAL = f"Plan all usually takes {METHODS[DEFAULT_METHOD].seconds} s at most."


@dataclass(frozen=True)
class SearchSettings:
    """With 0 `seconds`, each method has its own limit."""

    SAVED_AS: ClassVar[str] = "plan_all/"

    seconds: int = setting(0, "", "Time limit", _USUAL, unit="s", most=LONGEST_RUN, zero="As usual")
    seed: int = setting(0, "", "Seed", "Another seed leads to other plans.", most=999_999)


class SearchSettingsDialog(FormDialog):
    def __init__(self, window: QWidget, store: QSettings) -> None:
        super().__init__(window, "Time limit and seed", "Apply")
        self._store, layout = store, self.rows
        self._form = SettingsForm(self, settings_in(SearchSettings), lambda _: layout)
        self._form.fill(recalled(store, SearchSettings))
        self.fields = self._form.fields
        layout.addRow(label("\n".join(one.explanation for one in settings_in(SearchSettings)), faint=True, scale=0.9))

    def apply(self) -> None:
        remember(self._store, self._form.values(SearchSettings))
