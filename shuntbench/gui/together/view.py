"""What the review page shows of Route together: a card for each method's result."""

from PySide6.QtWidgets import QSizePolicy

from shuntbench.gui.cards import Card, Cards
from shuntbench.gui.compare.plans_dialog import PlansDialog
from shuntbench.gui.compare.plans_view import NamedPlan
from shuntbench.gui.compare.sheet import action_button
from shuntbench.gui.document import Document
from shuntbench.gui.together.running import Found, Together
from shuntbench.planning.together.settings import TITLES


class TogetherView(Cards):
    def __init__(self, document: Document, together: Together) -> None:
        super().__init__()
        self._document, self._together = document, together
        self._listed: list[Found] | None = None
        self.setAccessibleName("Results of the methods")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.compare_button = action_button("Compare", "See these results side by side (C)", self.compare)
        self.currentRowChanged.connect(together.choose)
        together.changed.connect(self._refresh)
        self.compare_button.hide()
        self.hide()

    def _refresh(self) -> None:
        found = self._together.found
        self.blockSignals(True)
        if found is not self._listed:
            self._listed = found
            self.show_cards([_card(one) for one in found])
            self.setMaximumHeight(sum(map(self.sizeHintForRow, range(len(found)))) + 2)
        self.setCurrentRow(self._together.chosen)
        self.blockSignals(False)
        self.setVisible(len(found) > 1)
        self.compare_button.setVisible(bool(found))

    def compare(self) -> None:
        """The chosen result beside the next, or else beside the plan from before."""
        together, now = self._together, self._document.project
        found, chosen = together.found, together.chosen
        plans = [NamedPlan(TITLES[m], now if now.plan == r.project.plan else r.project) for m, r, _ in found]
        plans.append(NamedPlan("Before", together.before))
        sides = (chosen, (chosen + 1) % len(found)) if len(found) > 1 else (1, 0)
        dialog = PlansDialog(self.window(), self._document, plans, *sides)
        dialog.taken.connect(lambda index: together.choose(index) if index < len(found) else together.go_back())
        dialog.open()


def _card(found: Found) -> Card:
    result = found.result
    parts = [f"weight {result.figure('weight'):,.0f}", f"{found.seconds:.1f} s", *["optimal"] * result.optimal]
    return Card(TITLES[found.method], f"{len(result.unplanned)} unplanned", ("  ·  ".join(parts),))
