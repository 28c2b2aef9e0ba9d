"""Whole plans side by side, over the window, with a button to take either."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from shuntbench.gui.plan.compare.figure_table import BEST
from shuntbench.gui.plan.compare.plans_view import NamedPlan, PlansView
from shuntbench.gui.state.document import Document
from shuntbench.gui.views.viewport import ZOOM_STEP
from shuntbench.gui.widgets.fields import label
from shuntbench.gui.widgets.overlay_dialog import OverlayDialog, action_button

_HINT = f"+ only on the right  ·  − only on the left  ·  ≠ changed  ·  {BEST} better  ·  click a change to see it"


class PlansDialog(OverlayDialog):
    """`taken` gives the place in `plans` of the one to use. Any change of the document closes the dialog.

    A plan whose project is the document's own cannot be taken.
    """

    taken = Signal(int)

    def __init__(
        self, parent: QWidget, document: Document, plans: Sequence[NamedPlan], left: int = 0, right: int = 1
    ) -> None:
        super().__init__(parent, "Compare plans")
        self._project = document.project
        self.view = view = PlansView(plans, left, right)
        self.take_buttons = [
            action_button("Switch to this plan", "Make this the present plan", partial(self._take, side))
            for side in (0, 1)
        ]
        for head, button in zip(view.heads, self.take_buttons, strict=True):
            head.addWidget(button)
        chart, hint = view.charts[0], label(_HINT, faint=True, scale=0.9)
        hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        layout, foot = QVBoxLayout(self), QHBoxLayout()
        foot.addWidget(hint, 1)
        foot.addWidget(action_button("Fit", "Show the whole day (A)", chart.fit))
        foot.addWidget(action_button("Close", "Back to the plan (Esc)", self.reject))
        layout.setContentsMargins(6, 6, 6, 6)
        layout.addWidget(view, 1)
        layout.addLayout(foot)
        self.on_keys(("+", "="), partial(chart.zoom, ZOOM_STEP, 1))
        self.on_keys(("-",), partial(chart.zoom, 1 / ZOOM_STEP, 1))
        self.on_keys(("Ctrl++", "Ctrl+="), partial(chart.zoom, 1, ZOOM_STEP))
        self.on_keys(("Ctrl+-",), partial(chart.zoom, 1, 1 / ZOOM_STEP))
        self.on_keys(("A",), chart.fit)
        view.pair_changed.connect(self._enable)
        document.changed.connect(self.reject)
        self._enable()
        self.cover(parent.window())
        view.changes.setFocus()

    def _enable(self) -> None:
        for button, plan in zip(self.take_buttons, self.view.pair, strict=True):
            button.setEnabled(plan.project is not self._project)

    def _take(self, side: int) -> None:
        self.taken.emit(self.view.choices[side].currentIndex())
