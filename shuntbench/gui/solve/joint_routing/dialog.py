"""Asks which moves to route together, and by which methods."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from PySide6.QtWidgets import (
    QCheckBox,
    QDialogButtonBox,
    QGridLayout,
    QHBoxLayout,
    QLayout,
    QRadioButton,
    QVBoxLayout,
    QWidget,
)

from shuntbench.gui.solve.joint_routing.settings_form import Tuning, TuningForm
from shuntbench.gui.state.focus import Focus
from shuntbench.gui.widgets.fields import TimeField, dialog_buttons, label
from shuntbench.gui.widgets.overlay_dialog import OverlayDialog, action_button
from shuntbench.model.clock import FOREVER, show_time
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


class TogetherDialog(OverlayDialog):
    """It starts with the methods and settings of the `last` order."""

    def __init__(
        self, window: QWidget, project: Project, focus: Focus, last: Order, use: Callable[[Order], object]
    ) -> None:
        super().__init__(window, "Route together")
        self._project, self._use = project, use
        self._units = tuple(unit for train in focus.trains for unit in train)
        self.everything, self.in_span = QRadioButton("&All moves"), QRadioButton("&From")
        self.selected = QRadioButton(f"Those of the &selected trains ({len(focus.trains)})")
        self.start, self.end = TimeField("the start", "From"), TimeField("the end", "Until")
        self.methods = {method: QCheckBox(TITLES[method]) for method in RoutingMethod}
        self.least_change = QCheckBox("&Change as little as possible")
        self.least_change.setToolTip("For fitting one more move in: the moves that run well stay, wherever they can")
        self.form, self.summary = TuningForm(last.tuning), label(wrap=True)
        self.more = action_button("S&ettings", "The time limit, and the settings of the methods", self._toggle_form)
        self.buttons = dialog_buttons(self, "Route")
        self._lay_out()
        self.selected.setEnabled(bool(self._units))
        # One selected train is mostly just the open task in hand.
        (self.selected if len(focus.trains) > 1 else self.everything).setChecked(True)
        self.least_change.setChecked(last.least_change)
        for field, time in ((self.start, focus.time), (self.end, focus.time + _SPAN)):
            field.setText(show_time(time))
            field.textEdited.connect(lambda: self.in_span.setChecked(True))
            field.textChanged.connect(self._count)
        for method, box in self.methods.items():
            box.setChecked(method in last.methods)
        for button in (self.everything, self.in_span, self.selected, *self.methods.values(), self.least_change):
            button.toggled.connect(self._count)
        self.buttons.accepted.connect(self._go)
        self._count()

    def _lay_out(self) -> None:
        span, grid, left, body, foot = QHBoxLayout(), QGridLayout(), QVBoxLayout(), QHBoxLayout(), QHBoxLayout()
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
        left.addSpacing(8)
        left.addWidget(self.summary, 1)
        self.summary.setMinimumHeight(2 * self.fontMetrics().height() + 2)
        body.setSpacing(20)
        left.setSpacing(6)
        body.addLayout(left)
        body.addWidget(self.form)
        self.form.hide()
        foot.addWidget(self.more)
        foot.addWidget(self.buttons, 1)
        layout = QVBoxLayout(self)
        layout.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
        layout.addLayout(body)
        layout.addLayout(foot)

    def _toggle_form(self) -> None:
        self.form.setVisible(self.form.isHidden())

    def _scope(self) -> RoutingScope:
        if not self.in_span.isChecked():
            return RoutingScope(self._units if self.selected.isChecked() else ())
        start, end = self.start.time() or 0, self.end.time()
        if end is not None and end < start:
            raise InputError("the span ends before it starts; a time on the next day reads like 05:30 +1")
        return RoutingScope(span=(start, FOREVER if end is None else end))

    def _ticked(self) -> tuple[RoutingMethod, ...]:
        return tuple(method for method, box in self.methods.items() if box.isChecked())

    def _described(self) -> str:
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

    def _count(self) -> None:
        try:
            text, possible = self._described(), True
        except InputError as error:
            text, possible = f"{str(error)[:1].upper()}{str(error)[1:]}.", False
        self.summary.setText(text)
        self.form.enable_for(self._ticked())
        for button in self.buttons.buttons():
            if self.buttons.buttonRole(button) is QDialogButtonBox.ButtonRole.AcceptRole:
                button.setEnabled(possible)

    def _go(self) -> None:
        order = Order(self._scope(), self._ticked(), self.least_change.isChecked(), self.form.tuning())
        self.accept()
        self._use(order)
