"""Asks which moves to route together, and by which methods."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from PySide6.QtWidgets import (
    QCheckBox,
    QGridLayout,
    QHBoxLayout,
    QLayout,
    QRadioButton,
    QVBoxLayout,
    QWidget,
)

from shuntbench.gui.solve.joint_routing.settings_form import Tuning, TuningForm
from shuntbench.gui.state.focus import Focus
from shuntbench.gui.widgets.fields import label
from shuntbench.gui.widgets.form_dialog import FormDialog, span_in
from shuntbench.model.clock import FOREVER
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project
from shuntbench.model.wording import count
from shuntbench.solvers.joint_routing.scope import RoutingScope
from shuntbench.solvers.joint_routing.settings import TITLES, RoutingMethod, RoutingSettings

_SPAN = 2 * 3600
_EXPLAINED = {
    RoutingMethod.SEARCH: "the usual choice: the most moves in the least time",
    RoutingMethod.EXACT: "can prove that a short list is solved best",
    RoutingMethod.SUCCESSIVE: "each on its best route, in order of time",
    RoutingMethod.FIXED_ROUTES: "the shortest routes, with the times chosen together",
    RoutingMethod.SHIFTED: "the exact model with shorter time windows",
    RoutingMethod.DECOMPOSED: "the exact model, a few moves at a time",
    RoutingMethod.ROLLING: "in groups, each with the next moves in view",
}


class Order(NamedTuple):
    """What the planner has asked for."""

    scope: RoutingScope
    methods: tuple[RoutingMethod, ...] = (RoutingMethod.SEARCH,)
    least_change: bool = False
    tuning: Tuning = Tuning()

    def settings(self, method: RoutingMethod) -> RoutingSettings:
        return replace(self.tuning.settings(method), least_change=self.least_change)


class TogetherDialog(FormDialog):
    """It starts with the methods and settings of the `last` order."""

    def __init__(
        self, window: QWidget, project: Project, focus: Focus, last: Order, use: Callable[[Order], object]
    ) -> None:
        super().__init__(window, "Route together", "Route")
        self._project, self._use = project, use
        self._units = tuple(unit for train in focus.trains for unit in train)
        self.everything, self.in_span = QRadioButton("&All moves"), QRadioButton("&From")
        self.selected = QRadioButton(f"Those of the &selected trains ({len(focus.trains)})")
        self.start, self.end = self.span_fields(project, focus.time, focus.time + _SPAN)
        self.methods = {method: QCheckBox(TITLES[method]) for method in RoutingMethod}
        self.least_change = QCheckBox("&Change as little as possible")
        self.least_change.setToolTip("For fitting one more move in: the moves that run well stay, wherever they can")
        self.form = TuningForm(last.tuning)
        self.more = self.add_button("S&ettings", "The time limit, and the settings of the methods", self._toggle_form)
        self._lay_out()
        self.selected.setEnabled(bool(self._units))
        # One selected train is mostly just the open task in hand.
        (self.selected if len(focus.trains) > 1 else self.everything).setChecked(True)
        self.least_change.setChecked(last.least_change)
        for field in (self.start, self.end):
            field.textEdited.connect(lambda: self.in_span.setChecked(True))
        for method, box in self.methods.items():
            box.setChecked(method in last.methods)
        for button in (self.everything, self.in_span, self.selected, *self.methods.values(), self.least_change):
            button.toggled.connect(self.sum_up)
        self.sum_up()

    def _lay_out(self) -> None:
        span, grid, left, body = QHBoxLayout(), QGridLayout(), QVBoxLayout(), QHBoxLayout()
        for widget in (self.in_span, self.start, label("until"), self.end):
            span.addWidget(widget)
        for field in (self.start, self.end):
            field.setFixedWidth(12 * self.fontMetrics().horizontalAdvance("0"))
        span.addStretch()
        for row, (method, box) in enumerate(self.methods.items()):
            grid.addWidget(box, row, 0)
            grid.addWidget(label(_EXPLAINED[method], faint=True, scale=0.9), row, 1)
        left.addWidget(label("Moves", bold=True))
        left.addWidget(self.everything)
        left.addWidget(self.selected)
        left.addLayout(span)
        left.addWidget(self.least_change)
        left.addSpacing(8)
        left.addWidget(label("Method (tick several to compare them)", bold=True))
        left.addLayout(grid)
        left.addStretch()
        body.setSpacing(20)
        left.setSpacing(6)
        body.addLayout(left)
        body.addWidget(self.form)
        self.form.hide()
        self.rows.addRow(body)
        self.column.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)

    def _toggle_form(self) -> None:
        self.form.setVisible(self.form.isHidden())

    def _scope(self) -> RoutingScope:
        if not self.in_span.isChecked():
            return RoutingScope(self._units if self.selected.isChecked() else ())
        return RoutingScope(span=span_in(self.start, self.end, (0, FOREVER)))

    def _ticked(self) -> tuple[RoutingMethod, ...]:
        return tuple(method for method, box in self.methods.items() if box.isChecked())

    def described(self) -> str:
        self.form.enable_for(self._ticked())
        project, scope = self._project, self._scope()
        if not self._ticked():
            raise InputError("tick at least one method")
        if not scope.size(project):
            raise InputError("there is nothing to route here; a train needs moves or a booked track first")
        if project.movements.rows:
            return f"Chooses routes and times for {count(len(scope.rows(project)), 'movement')} of the list."
        sources = project.timetable.source_of
        waiting = {sources[unit].train for unit in (*scope.booked(project), *scope.left_over(project))}
        more = f", and for {count(len(waiting), 'train')} still to be routed" * bool(waiting)
        return (
            f"Chooses routes and times for {count(len(scope.moves(project)), 'move')}{more}. Pinned trains keep theirs."
        )

    def apply(self) -> Callable[[], object]:
        order = Order(self._scope(), self._ticked(), self.least_change.isChecked(), self.form.tuning())
        return partial(self._use, order)
