"""The Fixes panel: the conflict in a sentence, and up to five ways to clear it."""

from shuntbench.checking.findings import Conflict
from shuntbench.editing.fixes import Fix
from shuntbench.gui.plan.panel import Panel
from shuntbench.gui.plan.searches import Searches
from shuntbench.gui.state.document import Document
from shuntbench.gui.state.focus import Focus
from shuntbench.gui.state.scene import ScenePreview
from shuntbench.gui.widgets.cards import Card
from shuntbench.gui.widgets.fields import label
from shuntbench.model.errors import InputError
from shuntbench.model.plan import Move
from shuntbench.model.wording import count, sentence
from shuntbench.solvers.repair.fixes import find_all_fixes
from shuntbench.stays.report import tell_activity


class FixesPanel(Panel):
    def __init__(self, document: Document, focus: Focus, searches: Searches) -> None:
        super().__init__(document, focus, searches, find_all_fixes)
        self.title = label(bold=True, wrap=True)
        self.form.addWidget(self.title, 0, 0)
        focus.conflict_shown.connect(self.take_selection)

    def take_selection(self) -> None:
        conflict = self.focus.conflict
        self.title.setText(sentence(conflict.message) if conflict else "No conflict selected")
        self.refresh()

    def request(self) -> Conflict:
        if self.focus.conflict is None:
            there = self.document.report.conflicts
            raise InputError("pick a conflict in the list under the chart" if there else "the plan has no conflict")
        return self.focus.conflict

    def card(self, fix: Fix) -> Card:
        project = self.document.project
        new = [step for step in fix.plan.activities if step not in project.plan.activities]
        moves = [f"{m.track} → {m.destination} at {project.show_time(m.start)}" for m in new if isinstance(m, Move)]
        more = len(fix.plan.moves) - len(project.plan.moves)
        effect = f"Clears {count(fix.clears, 'conflict')}"
        effect += f", with {count(abs(more), 'move')} {'more' if more > 0 else 'less'}" * bool(more)
        drawback = "\n".join(f"But {conflict.message}" for conflict in fix.conflicts[:2])
        details = "\n".join(tell_activity(project, step) for step in new)
        return Card(fix.title, fix.kind, (effect, ", ".join(moves)), drawback, details)

    def preview(self, fix: Fix) -> ScenePreview:
        return self.plan_preview(fix.plan, fix.units)

    def accept(self) -> None:
        if fix := self.chosen():
            self.document.edit(fix.applied_to(self.document.project), fix.title)
            self.accepted.emit()
