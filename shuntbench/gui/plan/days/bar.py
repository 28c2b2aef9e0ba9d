"""The row of days above the diagram."""

from collections import Counter

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QTabBar, QWidget

from shuntbench.checking.checker import Report
from shuntbench.editing.days.like_days import DayState, day_states, like_days
from shuntbench.gui.views.chart import Chart
from shuntbench.gui.views.icons import conflict_icon, ring_icon, tick_icon
from shuntbench.gui.widgets.fields import tip
from shuntbench.model.wording import count, listing

_DEPARTS = " ≠"


class DayBar(QWidget):
    """A tab for each operating day. The one of the time cursor is chosen."""

    def __init__(self, chart: Chart) -> None:
        super().__init__()
        self._chart, self._document, self._focus = chart, chart.document, chart.focus
        self._selected_day = 0
        self.tabs, self.for_like_days = QTabBar(), QCheckBox("All like days")
        self.tabs.setAccessibleName("Days")
        self.tabs.setDocumentMode(True)
        self.tabs.setDrawBase(False)
        self.tabs.setExpanding(False)
        self.tabs.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.tabs.setIconSize(self.tabs.iconSize() * 0.8)
        self.for_like_days.setToolTip("Make each decision on the like days too, wherever it fits (Shift+D)")
        self.for_like_days.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.row = QHBoxLayout(self)
        self.row.setContentsMargins(0, 0, 4, 0)
        self.row.addWidget(self.tabs, 1)
        self.row.addWidget(self.for_like_days)
        self.for_like_days.toggled.connect(self._set_scope)
        self._document.opened.connect(lambda: self.for_like_days.setChecked(False))
        self._document.changed.connect(self._fill)
        self._focus.looked.connect(self._follow_cursor)
        self._focus.selected.connect(self._follow_selection)

    @property
    def day(self) -> int:
        timetable = self._document.project.timetable
        return min(timetable.day_at(self._focus.time), max(timetable.calendar.days - 1, 0))

    def _set_scope(self, for_like_days: bool) -> None:
        self._document.for_like_days = for_like_days

    def showEvent(self, event: QShowEvent) -> None:
        self._fill()

    def _fill(self) -> None:
        report, calendar = self._document.report, self._document.project.calendar
        if self.isHidden() != (calendar.days < 2):
            self.setHidden(calendar.days < 2)
        if not self.isVisible():
            return
        while self.tabs.count() > calendar.days:
            self.tabs.removeTab(self.tabs.count() - 1)
        while self.tabs.count() < calendar.days:
            self.tabs.addTab("")
        tasks, conflicts = _by_day(report)
        groups = like_days(report.project.timetable)
        for day, state in enumerate(day_states(report.project)):
            name = calendar.date_name(day)
            self.tabs.setTabText(day, name.rpartition(" ")[0] + _DEPARTS * (state is DayState.DEPARTS))
            self.tabs.setTabIcon(day, conflict_icon() if conflicts[day] else ring_icon() if tasks[day] else tick_icon())
            others = listing(calendar.day_name(other) for other in groups[day] if other != day)
            facts = [f"{name}: {state}", count(tasks[day], "open task"), count(conflicts[day], "conflict")]
            self.tabs.setTabToolTip(day, tip("\n".join(facts + [f"like {others}"] * bool(others))))
            self.tabs.setAccessibleTabName(day, ", ".join(facts))
        self._follow_cursor()

    def _follow_cursor(self) -> None:
        if self.tabs.count():
            self.tabs.setCurrentIndex(self.day)

    def _follow_selection(self) -> None:
        """A train of another day takes the chart there. Within a day, the planner decides what it shows."""
        is_new, self._selected_day = self.day != self._selected_day, self.day
        if is_new and self._focus.selection and self.isVisible() and not self._chart.shows(self._focus.time):
            self._chart.show_day(self.day)


def _by_day(report: Report) -> tuple[Counter[int], Counter[int]]:
    """The open tasks and the conflicts."""
    timetable = report.project.timetable
    last = timetable.calendar.days - 1
    tasks = (min(timetable.day_at(task.time), last) for task in (*report.open_tasks, *report.crew_tasks))
    return Counter(tasks), Counter(min(timetable.day_at(conflict.start), last) for conflict in report.conflicts)
