"""The toolbar's row of steps."""

from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QEnterEvent, QIcon
from PySide6.QtWidgets import QHBoxLayout, QMenu, QToolButton, QWidget

from shuntbench.gui.solve.plan_all.commands import PlanAllButton
from shuntbench.gui.solve.runner import Runner
from shuntbench.gui.solve.steps.stepping import MAIN_STEPS, Stepping
from shuntbench.gui.state.document import Document
from shuntbench.gui.views.icons import ring_icon, tick_icon
from shuntbench.gui.widgets.fields import label
from shuntbench.solvers.plan_in_steps import PlanningStep

EXPLANATIONS = {
    PlanningStep.MATCH: "Decide which arriving units make up which departure",
    PlanningStep.ESTIMATE: "Work out what it costs to bring each block to each siding",
    PlanningStep.PARK: "Book a track for each block",
    PlanningStep.SERVICE: "Book the cleaning, washing and checks",
    PlanningStep.ROUTE: "Turn the bookings into timed moves",
    PlanningStep.CREW: "Give each move a driver, and each split or coupling a shunter",
}
_MENU = (("all_steps", "all_afresh", "step_estimate"), ("selected_only",), ("show_matching", "step_settings"))


class StepBar(QWidget):
    """A tick marks a step that is done, and a ring that fills the one that is running."""

    def __init__(self, document: Document, stepping: Stepping, runner: Runner, commands: Mapping[str, QAction]) -> None:
        super().__init__()
        self._stepping, self._runner, self._commands = stepping, runner, commands
        self.row = QHBoxLayout(self)
        self.row.setContentsMargins(0, 0, 2, 0)
        self.row.setSpacing(0)
        self.steps: dict[PlanningStep, QToolButton] = {}
        for step in MAIN_STEPS:
            if self.steps:
                self.row.addWidget(label("›", faint=True))
            self.steps[step] = self._button(step.title(), EXPLANATIONS[step], commands[f"step_{step}"])
            self.steps[step].setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            self.steps[step].setIconSize(self.steps[step].iconSize() * 0.8)
        self.row.addSpacing(6)
        self.next = self._button("Next", "Run the next step; the arrow has all steps and more", commands["next_step"])
        self.next.setPopupMode(QToolButton.ToolButtonPopupMode.MenuButtonPopup)
        self.next.setMenu(menu := QMenu(self))
        for group in _MENU:
            menu.addSeparator()
            menu.addActions([commands[name] for name in group])
        self.stop = self._button("Stop", "Stop, and keep the best so far (Esc)", commands["stop_run"])
        for button in (self.next, self.stop):
            button.setAutoRaise(False)
            button.setFixedWidth(self.fontMetrics().horizontalAdvance("Selected") + 26)
        self.plan_all = PlanAllButton(document, commands)
        self.row.addSpacing(6)
        self.row.addWidget(self.plan_all)
        commands["selected_only"].setCheckable(True)
        stepping.changed.connect(self.refresh)
        runner.ticked.connect(self._show_progress)
        self.refresh()

    def _button(self, text: str, explanation: str, action: QAction) -> QToolButton:
        button, key = QToolButton(autoRaise=True), action.shortcut().toString()
        button.setText(text)
        button.setToolTip(f"{explanation} ({key})" if key else explanation)
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        button.clicked.connect(action.trigger)
        self.row.addWidget(button)
        return button

    def enterEvent(self, event: QEnterEvent) -> None:
        self._runner.worker.warm_up()

    def refresh(self) -> None:
        done, busy = self._stepping.done, self._runner.job is not None
        icons: dict[bool, QIcon] = {True: tick_icon(), False: ring_icon()}
        for step, button in self.steps.items():
            button.setIcon(icons[step in done])
            button.setAccessibleDescription("done" if step in done else "to do")
        self.next.setText("Selected" if self._stepping.selected_only else "Next")
        self._commands["selected_only"].setChecked(self._stepping.selected_only)
        self.stop.hide()
        self.next.setVisible(not busy)
        self.stop.setVisible(busy)
        self._show_progress()

    def _show_progress(self) -> None:
        if (job := self._runner.job) and (step := self._stepping.running) in self.steps and step:
            self.steps[step].setIcon(ring_icon(max(job.share, 0.1)))
