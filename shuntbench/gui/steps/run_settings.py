"""How the planner likes runs to go. It is remembered with the window, and not in the project."""

from dataclasses import asdict, dataclass

from PySide6.QtCore import QSettings

from shuntbench.planning.methods import TIME_LIMIT
from shuntbench.planning.stages import Halts

LONGEST = 86_400


@dataclass(frozen=True)
class RunSettings(Halts):
    """`seconds` is the time limit of each step."""

    seconds: int = TIME_LIMIT

    @classmethod
    def recalled(cls, settings: QSettings) -> "RunSettings":
        def number(key: str, most: int) -> int:
            text = str(settings.value(f"runs/{key}"))
            return int(text) if text.isdecimal() and len(text) < 9 and int(text) <= most else int(getattr(cls, key))

        lacking, unplanned, crowded = (bool(number(key, 1)) for key in ("lacking", "unplanned", "crowded"))
        return cls(lacking, unplanned, crowded, number("full", 100), max(1, number("seconds", LONGEST)))

    def remember(self, settings: QSettings) -> None:
        for key, value in asdict(self).items():
            settings.setValue(f"runs/{key}", int(value))
