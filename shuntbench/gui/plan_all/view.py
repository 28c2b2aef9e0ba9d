"""What the review page shows of Plan all: the curve, the causes known beforehand, and the plans to choose from."""

from PySide6.QtWidgets import QSizePolicy, QVBoxLayout, QWidget

from shuntbench.gui.cards import Card, Cards
from shuntbench.gui.compare.plans_dialog import PlansDialog
from shuntbench.gui.compare.plans_view import NamedPlan
from shuntbench.gui.compare.sheet import action_button
from shuntbench.gui.document import Document
from shuntbench.gui.plan_all.curve import Curve
from shuntbench.gui.plan_all.planning import Planning
from shuntbench.gui.steps.runner import Runner
from shuntbench.gui.widgets import label
from shuntbench.model.wording import count
from shuntbench.planning.auto.result import Bound, Point, Summary

_CAUSES_SHOWN = 3


class PlanAllView(QWidget):
    def __init__(self, document: Document, planning: Planning, runner: Runner) -> None:
        super().__init__()
        self._document, self._planning = document, planning
        self._listed: tuple[Summary, ...] = ()
        self.curve, self.causes, self.cards = Curve(), label(wrap=True, scale=0.9), Cards()
        self.cards.setAccessibleName("Plans")
        self.cards.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.cards.setSizeAdjustPolicy(Cards.SizeAdjustPolicy.AdjustToContents)
        self.compare_button = action_button("Compare", "See these plans side by side (C)", self.compare)
        self.compare_button.hide()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in (self.curve, self.causes, self.cards):
            layout.addWidget(widget)
        self.cards.currentRowChanged.connect(planning.choose)
        planning.changed.connect(self._refresh)
        runner.ticked.connect(self._show_news)
        self._refresh()

    def _refresh(self) -> None:
        planning, result = self._planning, self._planning.result
        summaries = result.summaries if result and len(planning.plans) > 1 else ()
        self.cards.blockSignals(True)
        if summaries is not self._listed:
            self._listed = summaries
            self.cards.show_cards([_card(summary) for summary in summaries])
            self.cards.updateGeometry()
        self.cards.setCurrentRow(planning.chosen)
        self.cards.blockSignals(False)
        self.cards.setVisible(bool(summaries))
        self.compare_button.setVisible(bool(planning.plans))
        self._show_news()

    def _show_news(self) -> None:
        planning, job = self._planning, self._planning.job
        news = job.news[:] if job and (planning.is_running or planning.result) else []
        bounds, causes = [n for n in news if isinstance(n, Bound)], [n for n in news if isinstance(n, str)]
        self.setVisible(bool(bounds))
        if job and bounds:
            now = job.ending.seconds if job.ending else job.seconds
            points = [n for n in news if isinstance(n, Point)]
            self.curve.show_points(points, bounds[-1].moves, now, ended=bool(job.ending))
            more = [f"And {len(causes) - _CAUSES_SHOWN} more."] * (len(causes) > _CAUSES_SHOWN)
            self.causes.setText("\n\n".join(["No plan can be complete:", *causes[:_CAUSES_SHOWN], *more]))
            self.causes.setVisible(bool(causes) and planning.is_running)

    def compare(self) -> None:
        """The chosen plan beside the next, or else beside the plan from before."""
        planning, now = self._planning, self._document.project
        found, chosen = planning.plans, planning.chosen
        plans = [NamedPlan(f"Plan {n}", now if now.plan == p.plan else p) for n, p in enumerate(found, 1)]
        plans.append(NamedPlan("Before", planning.before))
        other = (chosen + 1) % len(found) if len(found) > 1 else 1
        dialog = PlansDialog(self.window(), self._document, plans, chosen, other)
        dialog.taken.connect(lambda index: planning.choose(index) if index < len(found) else planning.go_back())
        dialog.open()


def _card(summary: Summary) -> Card:
    undone, score, differing = summary
    title = f"{count(differing, 'train')} planned otherwise" if differing else "The best found"
    figures = count(score.reversals, "reversal"), f"{score.distance / 1000:.1f} km", count(score.drivers, "driver")
    details = f"{count(score.mixed_tracks, 'siding')} with mixed subtypes; the drivers are those who drive at once"
    return Card(title, count(score.moves, "move"), (" · ".join(figures),), f"{undone} to do" * bool(undone), details)
