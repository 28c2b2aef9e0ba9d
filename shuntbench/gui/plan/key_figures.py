"""The plan's key figures, in one line."""

from PySide6.QtWidgets import QHBoxLayout, QWidget

from shuntbench.checking.roster import drivers_of
from shuntbench.gui.state.document import Document
from shuntbench.gui.widgets.fields import label
from shuntbench.model.clock import show_duration

_NAMES = ("Open tasks", "Conflicts", "Moves", "Reversals", "Distance", "Driver time", "Drivers")


class KeyFigures(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.verdict = label(bold=True)
        self.values = {name: label(bold=True) for name in _NAMES}
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 8, 0)
        layout.setSpacing(5)
        layout.addWidget(self.verdict)
        for name, value in self.values.items():
            layout.addSpacing(12)
            layout.addWidget(label(name, faint=True))
            layout.addWidget(value)
        document.changed.connect(self._fill)

    def _fill(self) -> None:
        report = self._document.report
        figures = report.figures
        counts = len(report.open_tasks + report.crew_tasks), len(report.conflicts), figures.moves, figures.reversals
        texts = (*map(str, counts), f"{figures.distance / 1000:.1f} km", show_duration(figures.driver_time))
        texts += (str(drivers_of(report.project)),)
        for value, text in zip(self.values.values(), texts, strict=True):
            value.setText(text)
        self.verdict.setText("✓ Valid" if report.valid and report.project.timetable.sources else "")
