"""The settings of the methods, which stay out of sight until they are wanted."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from PySide6.QtWidgets import QComboBox, QFormLayout, QSpinBox, QWidget

from shuntbench.gui.widgets import label
from shuntbench.planning.together.settings import Method, Selection, Settings, Sorting, settings_of

_SORTINGS = {
    Sorting.RELEASE: "Release",
    Sorting.RELEASE_BACKWARD: "Release, last first",
    Sorting.DEADLINE: "Deadline",
    Sorting.DEADLINE_BACKWARD: "Deadline, last first",
    Sorting.WINDOW: "Shortest window",
    Sorting.LISTED: "As listed",
}
_SELECTIONS = {
    Selection.SIZE: "Size",
    Selection.SPAN: "Span",
    Selection.SPAN_AND_SIZE: "Span and size",
    Selection.SPAN_OR_SIZE: "Span or size",
    Selection.DESTINATION: "Same destination",
    Selection.ORIGIN: "Same origin",
    Selection.TIGHTEST: "Around the tightest",
}
_ROLLING, _SHIFTED = settings_of(Method.ROLLING), settings_of(Method.SHIFTED)
_IN_GROUPS = {Method.DECOMPOSED, Method.ROLLING}


class Tuning(NamedTuple):
    """`seconds` is for each method, and 0 for its usual limit. Each method takes what concerns it from `values`."""

    seconds: int = 0
    values: Settings = replace(_ROLLING, longest=_SHIFTED.longest)

    def settings(self, method: Method) -> Settings:
        values = self.values
        return replace(
            values,
            method=method,
            longest=values.longest if method is Method.SHIFTED else None,
            selection=values.selection if method in _IN_GROUPS else Selection.ALL,
            ahead=values.ahead if method is Method.ROLLING else 0,
        )


def _number(value: int, least: int, most: int, unit: str = "", at_least: str = "") -> QSpinBox:
    box = QSpinBox(minimum=least, maximum=most, suffix=unit and f" {unit}")
    box.setSpecialValueText(at_least)
    box.setValue(value)
    return box


def _choice(titles: Collection[str], index: int) -> QComboBox:
    box = QComboBox()
    box.addItems(list(titles))
    box.setCurrentIndex(index)
    return box


class SettingsForm(QWidget):
    def __init__(self, tuning: Tuning) -> None:
        super().__init__()
        values = tuning.values
        self.seconds = _number(tuning.seconds, 0, 36_000, "s", "usual")
        self.longest = _number((values.longest or 60) // 60, 1, 1440, "min")
        self.sorting = _choice(_SORTINGS.values(), list(_SORTINGS).index(values.sorting))
        self.selection = _choice(_SELECTIONS.values(), list(_SELECTIONS).index(values.selection))
        self.group, self.span = _number(values.size, 1, 100, "moves"), _number(values.span // 60, 0, 1440, "min")
        self.ahead = _number(values.ahead, 0, 100, "moves")
        self.grid = _number(values.grid or 0, 0, 600, "s", "usual")
        self.memory = _number(values.memory, 1, 256_000, "MB")
        exact = set(Method) - {Method.SEARCH, Method.SUCCESSIVE}
        self._rows: dict[str, tuple[QWidget, Collection[Method]]] = {
            "Time limit, each": (self.seconds, set(Method)),
            "Longest window": (self.longest, {Method.SHIFTED}),
            "Sort by": (self.sorting, _IN_GROUPS),
            "Group by": (self.selection, _IN_GROUPS),
            "Size": (self.group, _IN_GROUPS),
            "Span": (self.span, _IN_GROUPS),
            "Look ahead": (self.ahead, {Method.ROLLING}),
            "Step of time": (self.grid, exact),
            "Memory": (self.memory, exact),
        }
        form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        form.addRow(label("Settings", bold=True))
        for title, (field, _) in self._rows.items():
            field.setAccessibleName(title)
            form.addRow(title, field)

    def enable_for(self, methods: Collection[Method]) -> None:
        for field, concerned in self._rows.values():
            field.setEnabled(any(method in concerned for method in methods))

    def tuning(self) -> Tuning:
        values = Settings(
            longest=self.longest.value() * 60,
            sorting=list(_SORTINGS)[self.sorting.currentIndex()],
            selection=list(_SELECTIONS)[self.selection.currentIndex()],
            size=self.group.value(),
            span=self.span.value() * 60,
            ahead=self.ahead.value(),
            grid=self.grid.value() or None,
            memory=self.memory.value(),
        )
        return Tuning(self.seconds.value(), values)
