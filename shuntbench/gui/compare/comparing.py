"""Opens the comparisons."""

from shuntbench.editing.variants import is_present
from shuntbench.gui.command import Command
from shuntbench.gui.compare import variant_actions
from shuntbench.gui.compare.alternatives_dialog import AlternativesDialog
from shuntbench.gui.compare.variants_dialog import VariantsDialog
from shuntbench.gui.panel import Panel
from shuntbench.gui.workbench import Workbench

_MENU = "&Compare"


class Comparing:
    def __init__(self, bench: Workbench) -> None:
        self._bench, self._document = bench, bench.document
        for panel in bench.findChildren(Panel):
            panel.compare_button.clicked.connect(self.compare_alternatives)

    def commands(self) -> list[Command]:
        return [
            Command("compare", _MENU, "&Alternatives side by side", ("C",), self.compare_alternatives),
            Command("save_variant", _MENU, "&Save the plan as a variant…", ("Ctrl+B",), self.save_variant, apart=True),
            Command("variants", _MENU, "&Variants…", ("Ctrl+Shift+B",), self.show_variants),
            Command("compare_plans", _MENU, "&Plans side by side", ("Shift+C",), self.compare_plans),
        ]

    def compare_alternatives(self) -> None:
        panel = self._bench.panel
        if self._bench.shows_plans:
            self._bench.plan_all.compare()
        elif self._bench.shows_schedules:
            self._bench.together_view.compare()
        elif panel.can_compare:
            AlternativesDialog(panel).open()
        else:
            self._document.said.emit("Comparing needs at least two cards in the panel.")

    def save_variant(self) -> None:
        variant_actions.save(self._bench.window(), self._document)

    def show_variants(self) -> None:
        VariantsDialog(self._bench.window(), self._document).open()

    def compare_plans(self) -> None:
        """From the latest variant that differs to the present plan, so that the changes are those made since."""
        project = self._document.project
        if not project.variants:
            self._document.said.emit("There is no variant to compare with. Save the plan as one first (Ctrl+B).")
            return
        others = [n for n, variant in enumerate(project.variants, 1) if not is_present(project, variant.name)]
        variant_actions.compare(self._bench.window(), self._document, max(others, default=len(project.variants)), 0)
