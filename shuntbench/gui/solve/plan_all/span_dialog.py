"""Asks for the time span to improve."""

from collections.abc import Callable

from PySide6.QtWidgets import QDialogButtonBox, QFormLayout, QWidget

from shuntbench.gui.widgets.fields import TimeField, dialog_buttons, label
from shuntbench.gui.widgets.overlay_dialog import OverlayDialog
from shuntbench.model.clock import FOREVER, show_time
from shuntbench.model.errors import InputError
from shuntbench.model.plan import Units
from shuntbench.model.project import Project
from shuntbench.model.wording import count
from shuntbench.solvers.plan_all.scope import units_between


class SpanDialog(OverlayDialog):
    def __init__(self, window: QWidget, project: Project, start: int, end: int, use: Callable[[Units], object]) -> None:
        super().__init__(window, "Improve a time span")
        self._project, self._use = project, use
        self._units: Units = ()
        self.start, self.end = TimeField("the start", "From"), TimeField("the end", "Until")
        self.summary, self.buttons = label(wrap=True), dialog_buttons(self, "Improve")
        self.summary.setMinimumSize(46 * self.fontMetrics().averageCharWidth(), 3 * self.fontMetrics().height())
        form = QFormLayout(self)
        for title, field, time in (("&From", self.start, start), ("&Until", self.end, end)):
            field.setText(show_time(time))
            field.textChanged.connect(self._count)
            form.addRow(title, field)
        form.addRow(self.summary)
        form.addRow(self.buttons)
        self.buttons.accepted.connect(self._go)
        self.start.selectAll()
        self._count()

    def _count(self) -> None:
        try:
            self._units = self._chosen()
        except InputError as error:
            self._units, text = (), f"{str(error)[:1].upper()}{str(error)[1:]}."
        else:
            trains = count(len({self._project.timetable.source_of[unit].train for unit in self._units}), "train")
            text = f"Plans anew the whole stay of {trains} that come, go or move in this span, but keeps the pins."
        self.summary.setText(text)
        for button in self.buttons.buttons():
            if self.buttons.buttonRole(button) is QDialogButtonBox.ButtonRole.AcceptRole:
                button.setEnabled(bool(self._units))

    def _chosen(self) -> Units:
        start, end = self.start.time() or 0, self.end.time()
        if end is not None and end < start:
            raise InputError("the span ends before it starts; a time on the next day reads like 05:30 +1")
        if not (units := units_between(self._project, start, FOREVER if end is None else end)):
            raise InputError("no train is shunted in this span")
        return units

    def _go(self) -> None:
        self.accept()
        self._use(self._units)
