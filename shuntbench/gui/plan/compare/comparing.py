"""Opens the comparisons."""

from collections.abc import Callable

from shuntbench.editing.variants import is_present
from shuntbench.gui.command import Command, CommandContext
from shuntbench.gui.plan.compare import variant_actions
from shuntbench.gui.plan.compare.variants_dialog import VariantsDialog

_MENU = "&Compare"


class Comparing:
    def __init__(self, context: CommandContext, compare_alternatives: Callable[[], None]) -> None:
        self._context, self._document, self._compare_alternatives = context, context.document, compare_alternatives

    def commands(self) -> list[Command]:
        return [
            Command("compare", _MENU, "&Alternatives side by side", ("C",), self._compare_alternatives),
            Command("save_variant", _MENU, "&Save the plan as a variant…", ("Ctrl+B",), self.save_variant, apart=True),
            Command("variants", _MENU, "&Variants…", ("Ctrl+Shift+B",), self.show_variants),
            Command("compare_plans", _MENU, "&Plans side by side", ("Shift+C",), self.compare_plans),
        ]

    def save_variant(self) -> None:
        variant_actions.save(self._context.window, self._document)

    def show_variants(self) -> None:
        VariantsDialog(self._context.window, self._document).open()

    def compare_plans(self) -> None:
        """From the latest variant that differs to the present plan, so that the changes are those made since."""
        project = self._document.project
        if not project.variants:
            self._document.said.emit("There is no variant to compare with. Save the plan as one first (Ctrl+B).")
            return
        others = [n for n, variant in enumerate(project.variants, 1) if not is_present(project, variant.name)]
        variant_actions.compare(self._context.window, self._document, max(others, default=len(project.variants)), 0)
