"""Asks to which days a day's plan is copied."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from shuntbench.editing.days.copying import copy_day
from shuntbench.editing.days.like_days import DayState, day_states, like_days
from shuntbench.editing.edit import Edit
from shuntbench.gui.state.document import Document
from shuntbench.gui.widgets.fields import combo
from shuntbench.gui.widgets.form_dialog import FormDialog
from shuntbench.gui.widgets.settings_form import TickList
from shuntbench.model.errors import InputError
from shuntbench.model.wording import listing, sentence


class CopyDialog(FormDialog):
    """It starts with `day` or, if that has no plan, with a planned day that is like it."""

    def __init__(self, window: QWidget, document: Document, day: int) -> None:
        super().__init__(window, "Copy a day's plan", "Copy")
        self._document, project = document, document.project
        self._groups, self._states = like_days(project.timetable), day_states(project)
        self._names = [project.calendar.date_name(one) for one in range(project.calendar.days)]
        self.source, self.targets = combo("The day to copy"), TickList(self._names)
        self.source.addItems(self._names)
        self.targets.setAccessibleName("The days to copy it to")
        self.rows.addRow("&Copy", self.source)
        self.rows.addRow("&To", self.targets)
        planned = [other for other in self._groups[day] if self._states[other] is not DayState.UNPLANNED]
        self.source.setCurrentIndex(day if day in planned or not planned else planned[0])
        self.source.currentIndexChanged.connect(self._tick_like_days)
        self.targets.itemChanged.connect(self.sum_up)
        self._tick_like_days()

    def _tick_like_days(self) -> None:
        day = self.source.currentIndex()
        self.targets.setValue(tuple(self._names[other] for other in self._groups[day] if other != day))
        for other in range(len(self._names)):
            self.targets.item(other).setHidden(other == day)
        self.sum_up()

    def _chosen(self) -> list[int]:
        return [self._names.index(name) for name in self.targets.value()]

    def described(self) -> str:
        day, name = self.source.currentIndex(), self._document.project.calendar.day_name
        if self._states[day] is DayState.UNPLANNED:
            raise InputError(f"nothing is planned on {name(day)}")
        if not self._chosen():
            raise InputError("tick the days to copy it to")
        planned = [name(other) for other in self._chosen() if self._states[other] is not DayState.UNPLANNED]
        replaced = f" This replaces the plan of {listing(planned)}, but for its pins." * bool(planned)
        return f"What fits is kept, and the other trains stay open tasks.{replaced}"

    def apply(self) -> Callable[[], object]:
        return partial(self._take, copy_day(self._document.project, self.source.currentIndex(), self._chosen()))

    def _take(self, edit: Edit) -> None:
        self._document.edit(edit.report.project, edit.title)
        self._document.said.emit(sentence(f"{edit.title}: {edit.note}"))
