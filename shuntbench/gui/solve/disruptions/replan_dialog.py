"""The Replan dialog: what has happened, up to five repairs, and the chosen one beside the present plan."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPlainTextEdit, QPushButton, QVBoxLayout, QWidget

from shuntbench.checking.change_wording import tell_change
from shuntbench.gui.plan.compare.plans_view import NamedPlan, PlansView
from shuntbench.gui.solve.disruptions.form import DisruptionForm
from shuntbench.gui.solve.disruptions.repair_card import repair_card
from shuntbench.gui.solve.runner import Runner
from shuntbench.gui.state.document import Document
from shuntbench.gui.state.focus import Focus
from shuntbench.gui.widgets.cards import Cards
from shuntbench.gui.widgets.fields import label, sized
from shuntbench.gui.widgets.overlay_dialog import OverlayDialog, action_button
from shuntbench.jobs.runner import Ending
from shuntbench.jobs.worker import sharing_parts
from shuntbench.model.errors import InputError
from shuntbench.model.wording import listing, sentence
from shuntbench.routing.proposals import Proposals
from shuntbench.solvers.repair.disruptions import described
from shuntbench.solvers.repair.replanning import TIME_LIMIT, Repair, repairs_job

_INTRODUCTION = (
    "Add what has happened. Each repair is shown here beside the present plan.\n"
    "What began before now stays as it is, and so do pinned trains."
)


class ReplanDialog(OverlayDialog):
    """Any change of the document closes it, so a repair is always one of the present plan."""

    def __init__(self, parent: QWidget, document: Document, focus: Focus, runner: Runner) -> None:
        super().__init__(parent, "Replan after a disruption")
        self._document, self._runner = document, runner
        self.repairs: tuple[Repair, ...] = ()
        self.searching = False
        self.view: PlansView | None = None
        self.form, self.cards, self.note = DisruptionForm(document.project, focus), Cards(), label(wrap=True, scale=0.9)
        self.left_undone, self._empty = QPlainTextEdit(readOnly=True), label(_INTRODUCTION, faint=True)
        self.accept_button = action_button("Accept", "Take the disruption and this repair (Enter)", self.accept)
        self.stop_button = action_button("Stop", "Stop, and show the best so far (Esc)", runner.stop)
        self._right = QVBoxLayout()
        self._now: int | None = None
        # A chart can only zoom once it has its size.
        self._laid_out = QTimer(self, singleShot=True, interval=0)
        self._laid_out.timeout.connect(self._reveal)
        self._lay_out()
        self.form.changed.connect(self._search)
        self.form.refused.connect(lambda cause: self.note.setText(sentence(cause)))
        self.cards.currentRowChanged.connect(self._show_chosen)
        self.cards.itemDoubleClicked.connect(lambda _: self.accept())
        for row in range(5):
            self.on_keys((str(row + 1),), partial(self._choose_plan, row + 1))
        self.finished.connect(self._cancel)
        runner.ticked.connect(self._show_progress)
        document.changed.connect(self.reject)
        self.cover(parent.window())
        self._search()
        (self.form.detail if self.form.name.currentText() else self.form.name).setFocus()

    def _lay_out(self) -> None:
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.left_undone.setAccessibleName("What is left undone")
        self.left_undone.setFrameShape(QFrame.Shape.NoFrame)
        self.left_undone.setFont(sized(self.font(), 0.9))
        self.left_undone.setFixedHeight(4 * self.fontMetrics().height())
        side, buttons, layout = QWidget(), QHBoxLayout(), QHBoxLayout(self)
        side.setFixedWidth(42 * self.fontMetrics().horizontalAdvance("0"))
        close = action_button("Close", "Back to the plan as it was (Esc)", self.reject)
        for button in (self.accept_button, self.stop_button, close):
            buttons.addWidget(button)
        column = QVBoxLayout(side)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.form)
        column.addWidget(self.note)
        column.addWidget(self.cards, 1)
        column.addLayout(buttons)
        self._right.addWidget(self._empty, 1)
        self._right.addWidget(self.left_undone)
        layout.setContentsMargins(8, 8, 8, 8)
        layout.addWidget(side)
        layout.addLayout(self._right, 1)

    def _cancel(self) -> None:
        if self.searching:
            self.searching = False
            self._runner.cancel()

    def _search(self) -> None:
        """Without a disruption there may still be conflicts to repair, as after an edit of the timetable."""
        self._cancel()
        document, form, text = self._document, self.form, ""
        try:
            self._now = form.now.time()
        except InputError as error:
            text = sentence(str(error))
        else:
            if form.disruptions or document.report.train_conflicts:
                arguments = document.project, list(form.disruptions), self._now
                self.searching, text = True, "Searching…"
                self._runner.start("Replan", repairs_job, *arguments, seconds=TIME_LIMIT, then=self._take)
        self._show((), text)

    def _show_progress(self) -> None:
        if self.searching and (job := self._runner.job) and job.text:
            self.note.setText(f"Searching for {job.seconds:.0f} s. Best so far: {job.text}")

    def _take(self, ending: Ending[Proposals[Repair]]) -> None:
        self.searching = False
        found = ending.result or Proposals((), "the search was stopped", 0)
        known = self._document.project
        repairs = tuple(replace(repair, project=sharing_parts(repair.project, known)) for repair in found.alternatives)
        self._show(repairs, sentence(ending.error or found.reason or "; ".join(repairs[0].past if repairs else ())))
        if repairs and not self.form.has_entry:
            self.cards.setFocus()

    def _show(self, repairs: tuple[Repair, ...], text: str) -> None:
        if self.view:
            self.view.hide()
            self.view.deleteLater()
        self.repairs, self.view = repairs, None
        if repairs:
            plans = [NamedPlan(f"Repair {n}", repair.project) for n, repair in enumerate(repairs, 1)]
            self.view = PlansView([NamedPlan("Present plan", self._document.project), *plans])
            self.view.choices[1].activated.connect(self._choose_plan)
            self._right.insertWidget(0, self.view, 1)
            # A chart has no rows to zoom to until it is shown, and Qt would show it some time later.
            self.view.show()
        self._empty.setVisible(not repairs)
        self.note.setText(text)
        self.stop_button.setEnabled(self.searching)
        self.cards.show_cards([repair_card(self._document.project, repair) for repair in repairs])
        self._show_chosen()

    @property
    def chosen(self) -> Repair | None:
        row = self.cards.currentRow()
        return self.repairs[row] if 0 <= row < len(self.repairs) else None

    def _choose_plan(self, index: int) -> None:
        if 0 < index <= len(self.repairs):
            self.cards.setCurrentRow(index - 1)

    def _show_chosen(self) -> None:
        repair = self.chosen
        self.accept_button.setEnabled(repair is not None)
        self.left_undone.setPlainText("\n".join(repair.notes) if repair else "")
        self.left_undone.setVisible(bool(repair and repair.notes))
        if repair and self.view:
            self.view.choices[1].setCurrentIndex(self.cards.currentRow() + 1)
            self._laid_out.start()

    def _reveal(self) -> None:
        if (repair := self.chosen) and self.view:
            told = [tell_change(self._document.project, repair.project, change) for change in repair.changes]
            if self._now is not None:
                self.view.focus.set_time(self._now)
            if times := [time for change in told for time in change.times]:
                self.view.charts[0].reveal([track for change in told for track in change.tracks], times)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter finishes typing; only outside the form does it accept."""
        focused, key = self.focusWidget(), event.key()
        if key == Qt.Key.Key_Escape and self.searching:
            self._runner.stop()
        elif key == Qt.Key.Key_Delete and focused is self.form.list:
            self.form.remove()
        elif key not in (Qt.Key.Key_Return, Qt.Key.Key_Enter) or isinstance(focused, QPushButton):
            super().keyPressEvent(event)
        elif not (focused and self.form.isAncestorOf(focused)):
            self.accept()
        elif self.form.has_entry:
            self.form.add()
        elif focused is not self.form.now:
            self.focusNextChild()

    def accept(self) -> None:
        if repair := self.chosen:
            what = listing(map(partial(described, self._document.project), self.form.disruptions))
            self._document.changed.disconnect(self.reject)
            super().accept()
            self._document.edit(repair.project, f"Replan: {what}" if what else "Repair the conflicts")
