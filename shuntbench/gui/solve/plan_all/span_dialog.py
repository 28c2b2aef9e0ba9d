"""Asks for the time span to improve."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from shuntbench.gui.widgets.form_dialog import FormDialog, span_in
from shuntbench.model.clock import FOREVER
from shuntbench.model.errors import InputError
from shuntbench.model.plan import Units
from shuntbench.model.project import Project
from shuntbench.model.wording import count
from shuntbench.solvers.plan_all.scope import units_between


class SpanDialog(FormDialog):
    def __init__(self, window: QWidget, project: Project, start: int, end: int, use: Callable[[Units], object]) -> None:
        super().__init__(window, "Improve a time span", "Improve")
        self._project, self._use = project, use
        self.start, self.end = self.span_fields(project, start, end)
        self.rows.addRow("&From", self.start)
        self.rows.addRow("&Until", self.end)
        self.start.selectAll()
        self.sum_up()

    def _chosen(self) -> Units:
        if not (units := units_between(self._project, *span_in(self.start, self.end, (0, FOREVER)))):
            raise InputError("no train is shunted in this span")
        return units

    def described(self) -> str:
        trains = count(len({self._project.timetable.source_of[unit].train for unit in self._chosen()}), "train")
        return f"Plans anew the whole stay of {trains} that come, go or move in this span, but keeps the pins."

    def apply(self) -> Callable[[], object]:
        return partial(self._use, self._chosen())
