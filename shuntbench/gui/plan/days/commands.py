"""The Days menu."""

from collections.abc import Callable
from functools import partial

from shuntbench.gui.command import Command, CommandContext
from shuntbench.gui.plan.days.bar import DayBar
from shuntbench.gui.plan.days.copy_dialog import CopyDialog
from shuntbench.gui.views.chart import Chart
from shuntbench.gui.widgets.overlay_dialog import action_button

DAYS_MENU = "&Days"
_NO_DAYS = "This needs a project of several days. Give it a first and a last day under Edit > Rules."


class DayCommands:
    """`on_day` is called once the time cursor has gone to another day."""

    def __init__(self, context: CommandContext, chart: Chart, on_day: Callable[[], None]) -> None:
        self._context, self._chart, self._on_day = context, chart, on_day
        self.bar = DayBar(chart)
        self.bar.tabs.tabBarClicked.connect(self.go_to)
        self.bar.row.addWidget(action_button("Copy…", "Copy this day's plan to other days (Ctrl+Shift+C)", self.copy))

    def commands(self) -> list[Command]:
        return [
            Command("next_day", DAYS_MENU, "&Next day", ("PgDown",), partial(self._step, 1)),
            Command("previous_day", DAYS_MENU, "&Previous day", ("PgUp",), partial(self._step, -1)),
            Command("copy_day", DAYS_MENU, "&Copy this day's plan…", ("Ctrl+Shift+C",), self.copy, apart=True),
            Command("like_days", DAYS_MENU, "Decide for &all like days, or not", ("Shift+D",), self._switch_scope),
        ]

    def _has_days(self) -> bool:
        if self._context.document.project.calendar.days < 2:
            self._context.document.said.emit(_NO_DAYS)
            return False
        return True

    def _step(self, step: int) -> None:
        if self._has_days():
            self.go_to(self.bar.day + step)

    def go_to(self, day: int) -> None:
        """The time cursor keeps its time of day."""
        timetable, focus = self._context.document.project.timetable, self._context.focus
        if 0 <= day < timetable.calendar.days:
            (start, end), since = timetable.span_of(day), focus.time - timetable.span_of(self.bar.day)[0]
            self._chart.show_day(day)
            focus.set_time(min(start + max(since, 0), end - 1))
            self._on_day()

    def _switch_scope(self) -> None:
        if self._has_days():
            self.bar.for_like_days.toggle()

    def copy(self) -> None:
        if self._has_days():
            CopyDialog(self._context.window, self._context.document, self.bar.day).open()
