"""Two whole plans side by side, chosen from any list of named projects."""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QSplitter, QVBoxLayout, QWidget

from shuntbench.checking.change_wording import ChangeText, place_of, tell_change
from shuntbench.checking.difference import difference
from shuntbench.gui.plan.compare.change_list import ChangeList
from shuntbench.gui.plan.compare.figure_table import FigureTable
from shuntbench.gui.plan.compare.figures import plan_figures
from shuntbench.gui.plan.compare.plan_chart import ChangeMark, PlanChart
from shuntbench.gui.state.focus import Focus, Selection
from shuntbench.gui.widgets.fields import combo, label
from shuntbench.model.plan import Move
from shuntbench.model.project import Project
from shuntbench.model.wording import count

_SIGNS = {"+": "added", "−": "removed", "≠": "changed"}


class NamedPlan(NamedTuple):
    name: str
    project: Project


class PlansView(QSplitter):
    """The changes lead from the left plan to the right one. `heads` take more widgets beside each plan's name."""

    pair_changed = Signal()

    def __init__(self, plans: Sequence[NamedPlan], left: int = 0, right: int = 1) -> None:
        super().__init__(Qt.Orientation.Vertical)
        self.plans, self.focus = plans, Focus()
        self.choices = combo("Left plan"), combo("Right plan")
        self.charts = PlanChart(self.focus), PlanChart(self.focus)
        self.heads = QHBoxLayout(), QHBoxLayout()
        self.table, self.changes, self.summary = FigureTable(), ChangeList(), label(wrap=True)
        self._following = False
        self._lay_out()
        for choice, index in zip(self.choices, (left, right), strict=True):
            choice.addItems([plan.name for plan in plans])
            choice.setCurrentIndex(min(index, len(plans) - 1))
            choice.currentIndexChanged.connect(self._compare)
        for chart, other in (self.charts, self.charts[::-1]):
            chart.port.sigRangeChanged.connect(partial(self._follow, chart, other))
            chart.port.sigRangeChangedManually.connect(partial(self._follow, chart, other))
        self.changes.picked.connect(self._show_change)
        self._compare()

    def _lay_out(self) -> None:
        top, bottom = QWidget(), QWidget()
        charts, lists = QGridLayout(top), QHBoxLayout(bottom)
        for column, (head, choice, chart) in enumerate(zip(self.heads, self.choices, self.charts, strict=True)):
            head.addWidget(choice, 1)
            charts.addLayout(head, 0, column)
            charts.addWidget(chart, 1, column)
            charts.setColumnStretch(column, 1)
        self.table.setFixedWidth(44 * self.fontMetrics().horizontalAdvance("0"))
        lists.addWidget(self.table, 0, Qt.AlignmentFlag.AlignTop)
        lists.addLayout(right := QVBoxLayout(), 1)
        right.addWidget(self.summary)
        right.addWidget(self.changes, 1)
        for layout, widget in ((charts, top), (lists, bottom)):
            layout.setContentsMargins(0, 0, 0, 0)
            self.addWidget(widget)
        self.setChildrenCollapsible(False)
        self.setSizes([6900, 3100])

    @property
    def pair(self) -> tuple[NamedPlan, NamedPlan]:
        left, right = (self.plans[choice.currentIndex()] for choice in self.choices)
        return left, right

    def _follow(self, leader: PlanChart, other: PlanChart, *_: object) -> None:
        # A chart with another timetable has other limits, and must not pull the leader back to them.
        if not self._following:
            self._following = True
            other.follow(leader)
            self._following = False

    def _compare(self) -> None:
        (left, before), (right, after) = self.pair
        first = self.charts[0]
        zoomed = None if first.port.follows_size else first.projection().world
        self.focus.select(None)
        changes = [tell_change(before, after, change) for change in difference(before.plan, after.plan)]
        for side, (chart, project) in enumerate(zip(self.charts, (before, after), strict=True)):
            chart.marks, chart.picked = [mark for told in changes if not (mark := self._mark(told, side)).absent], None
            chart.document.open(project, None)
        if zoomed:
            first.port.follows_size = False
            first.port.show_range(zoomed)
        reports = [chart.document.report for chart in self.charts]
        self.table.show_figures([left, right], [plan_figures(report) for report in reports])
        self.changes.show_changes(left, right, changes)
        uneven = len(reports[0].open_tasks) != len(reports[1].open_tasks)
        self.summary.setText(_summary(changes) + " One plan leaves more open, which flatters its figures." * uneven)
        self.pair_changed.emit()

    def _mark(self, told: ChangeText, side: int) -> ChangeMark:
        decisions = told.change.before, told.change.after
        source = side if decisions[side] else 1 - side
        ends = place_of(self.pair[source].project, decisions[side] or told.change.decisions[0])
        return ChangeMark(told.sign, told.change.units, ends, absent=source != side)

    def _show_change(self, told: ChangeText) -> None:
        for side, chart in enumerate(self.charts):
            chart.picked = self._mark(told, side)
        if told.times:
            self.charts[0].reveal(told.tracks, told.times)
        self.focus.select(Selection(told.change.units))


def _summary(changes: Sequence[ChangeText]) -> str:
    if not changes:
        return "The two plans are the same."
    moves = Counter(told.sign for told in changes if isinstance(told.change.decisions[0], Move))
    others = len(changes) - moves.total()
    counts = ", ".join(f"{moves[sign]} {word}" for sign, word in _SIGNS.items())
    return f"Moves: {counts}" + f"; {count(others, 'other change')}" * bool(others) + "."
