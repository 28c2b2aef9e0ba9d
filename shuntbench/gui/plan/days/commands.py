"""The Days menu."""

from collections.abc import Callable
from functools import partial

from shuntbench.editing.days.next_week import next_week
from shuntbench.gui.command import Command, CommandContext
from shuntbench.gui.plan.days.bar import DayBar
from shuntbench.gui.plan.days.copy_dialog import CopyDialog
from shuntbench.gui.solve.table_dialog import TableDialog
from shuntbench.gui.views.chart import Chart
from shuntbench.gui.widgets.overlay_dialog import action_button
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project
from shuntbench.model.wording import count, sentence
from shuntbench.solvers.outcome import Table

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


def start_next_week(context: CommandContext, may_discard: Callable[[], bool], adopt: Callable[[Project], None]) -> None:
    """Opens it in place of this week's project, with a list of what has changed."""
    document = context.document
    try:
        week, changes = next_week(document.project)
    except InputError as error:
        document.said.emit(sentence(str(error)))
        return
    if may_discard():
        adopt(week)
        left = count(len(document.report.open_tasks) + len(document.report.crew_tasks), "open task")
        document.said.emit(f"Started {week.calendar}: {count(len(week.plan.moves), 'move')} kept, {left}.")
        rows = [tuple(change) for change in changes] or [("Nothing", "", "the trains and closures are this week's")]
        table = Table(f"Changes for {week.calendar}", ("Change", "Of", "Details"), tuple(rows))
        TableDialog(context.window, table, week.calendar).show()
