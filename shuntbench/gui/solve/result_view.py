"""What the review page shows of a run: its curve, the causes known beforehand, and the results to choose from."""

from collections.abc import Sequence

from PySide6.QtWidgets import QSizePolicy, QVBoxLayout, QWidget

from shuntbench.gui.plan.compare.plans_dialog import PlansDialog
from shuntbench.gui.plan.compare.plans_view import NamedPlan
from shuntbench.gui.solve.controller import ResultChoice, RunController
from shuntbench.gui.solve.curve import Curve
from shuntbench.gui.state.document import Document
from shuntbench.gui.widgets.cards import Cards
from shuntbench.gui.widgets.fields import label
from shuntbench.gui.widgets.overlay_dialog import action_button
from shuntbench.solvers.plan_all.result import MoveBound, Point

_CAUSES_SHOWN = 3


class ResultView(QWidget):
    def __init__(self, document: Document, runs: RunController) -> None:
        super().__init__()
        self._document, self._runs = document, runs
        self._listed: Sequence[ResultChoice] = ()
        self.curve, self.causes, self.cards = Curve(), label(wrap=True, scale=0.9), Cards()
        self.cards.setAccessibleName("Results")
        self.cards.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.cards.setSizeAdjustPolicy(Cards.SizeAdjustPolicy.AdjustToContents)
        self.compare_button = action_button("Compare", "See these results side by side (C)", self.compare)
        self.compare_button.hide()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in (self.curve, self.causes, self.cards):
            layout.addWidget(widget)
        self.cards.currentRowChanged.connect(runs.choose)
        runs.changed.connect(self._refresh)
        runs.runner.ticked.connect(self._show_news)
        self._refresh()

    def _refresh(self) -> None:
        choices = self._runs.choices
        self.cards.blockSignals(True)
        if choices is not self._listed:
            self._listed = choices
            self.cards.show_cards([choice.card for choice in choices])
            self.cards.updateGeometry()
        self.cards.setCurrentRow(self._runs.chosen)
        self.cards.blockSignals(False)
        self.cards.setVisible(len(choices) > 1)
        self.compare_button.setVisible(bool(choices))
        self._show_news()

    def _show_news(self) -> None:
        runs, job = self._runs, self._runs.job
        news = job.news[:] if job and (runs.is_running or (runs.is_on_show and not runs.runner.job)) else []
        bounds, causes = [n for n in news if isinstance(n, MoveBound)], [n for n in news if isinstance(n, str)]
        self.setVisible(bool(bounds) or len(runs.choices) > 1)
        self.curve.setVisible(bool(bounds))
        self.causes.setVisible(bool(bounds and causes) and runs.is_running)
        if job and bounds:
            now = job.ending.seconds if job.ending else job.seconds
            points = [n for n in news if isinstance(n, Point)]
            self.curve.show_points(points, bounds[-1].moves, now, ended=bool(job.ending))
            more = [f"And {len(causes) - _CAUSES_SHOWN} more."] * (len(causes) > _CAUSES_SHOWN)
            self.causes.setText("\n\n".join(["No plan can be complete:", *causes[:_CAUSES_SHOWN], *more]))

    def compare(self) -> None:
        """The chosen result beside the next, or else the plan from before beside it."""
        runs, now = self._runs, self._document.project
        found, chosen = [(choice.name, choice.outcome.project) for choice in runs.choices], runs.chosen
        plans = [NamedPlan(name, now if now.plan == project.plan else project) for name, project in found]
        plans.append(NamedPlan("Before", runs.before))
        sides = (chosen, (chosen + 1) % len(found)) if len(found) > 1 else (1, 0)
        dialog = PlansDialog(self.window(), self._document, plans, *sides)
        dialog.taken.connect(lambda index: runs.choose(index) if index < len(found) else runs.review.reject())
        dialog.open()
