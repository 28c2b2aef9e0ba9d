"""How long Plan all searches, and from which seed. It is remembered with the window, and not in the project."""

from dataclasses import asdict, dataclass

from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import QFormLayout, QSpinBox, QWidget

from shuntbench.gui.compare.sheet import Sheet
from shuntbench.gui.steps.run_settings import LONGEST
from shuntbench.gui.widgets import dialog_buttons, label
from shuntbench.planning.methods import DEFAULT_METHOD, METHODS

_LAST_SEED = 999_999


@dataclass(frozen=True)
class SearchSettings:
    """With 0 `seconds`, each method has its own limit."""

    seconds: int = 0
    seed: int = 0

    @classmethod
    def recalled(cls, settings: QSettings) -> "SearchSettings":
        def number(key: str, most: int) -> int:
            text = str(settings.value(f"plan_all/{key}"))
            return int(text) if text.isdecimal() and len(text) < 9 and int(text) <= most else 0

        return cls(number("seconds", LONGEST), number("seed", _LAST_SEED))

    def remember(self, settings: QSettings) -> None:
        for key, value in asdict(self).items():
            settings.setValue(f"plan_all/{key}", value)


class SearchSettingsDialog(Sheet):
    def __init__(self, window: QWidget, settings: QSettings) -> None:
        super().__init__(window, "Time limit and seed")
        self._settings, now = settings, SearchSettings.recalled(settings)
        self.seconds, self.seed = QSpinBox(maximum=LONGEST, suffix=" s"), QSpinBox(maximum=_LAST_SEED)
        self.seconds.setSpecialValueText("As usual")
        self.seconds.setSingleStep(5)
        usual = METHODS[DEFAULT_METHOD].seconds
        form = QFormLayout(self)
        for title, field, value, explanation in (
            ("&Time limit", self.seconds, now.seconds, f"Plan all usually takes {usual} s at most. 0 is as usual."),
            ("&Seed", self.seed, now.seed, "Another seed leads to other plans."),
        ):
            field.setAlignment(Qt.AlignmentFlag.AlignRight)
            field.setValue(value)
            form.addRow(title, field)
            form.addRow("", label(explanation, faint=True, scale=0.9))
        form.addRow(buttons := dialog_buttons(self, "Apply"))
        buttons.accepted.connect(self._apply)
        self.seconds.selectAll()

    def _apply(self) -> None:
        SearchSettings(self.seconds.value(), self.seed.value()).remember(self._settings)
        self.accept()
