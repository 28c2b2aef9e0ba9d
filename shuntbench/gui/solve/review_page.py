"""The Steps tab: the progress of a run, then its figures, notes and tables, and the verdict on it."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QProgressBar,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from shuntbench.gui.solve.review import Review
from shuntbench.gui.solve.runner import Runner
from shuntbench.gui.solve.table_dialog import TableDialog
from shuntbench.gui.widgets.fields import label, menu_text
from shuntbench.gui.widgets.overlay_dialog import action_button
from shuntbench.solvers.outcome import Outcome, Table

_INTRODUCTION = (
    "Plan all (F9) makes the whole plan at one press.\n\n"
    "Or run a step from the toolbar, the next one with F5, or all that remain with Shift+F5.\n\n"
    "A result goes into the plan, where you can change or pin any part before you accept or reject it."
)
_NOTES_SHOWN = 6


class ReviewPage(QWidget):
    """It knows nothing of the steps, so any job that gives an `Outcome` can use it."""

    def __init__(self, runner: Runner, review: Review, go_on: Callable[[], object]) -> None:
        super().__init__()
        self._runner, self._review = runner, review
        self._shown: list[int] | None = None
        self.heading, self.message = label(bold=True), label(wrap=True)
        self.progress = QProgressBar(textVisible=False, maximum=1000)
        self.progress.setFixedHeight(8)
        self.doing = label(faint=True)
        self.doing.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.results = QScrollArea(widgetResizable=True)
        self.results.setFrameShape(QFrame.Shape.NoFrame)
        self.results.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.accept_button = action_button("Accept", "Keep the result (Enter)", review.accept)
        self.go_on_button = action_button("Go on", "Accept, and run what comes next (F5)", go_on)
        self.reject_button = action_button("Reject", "Back to the plan before this run (Ctrl+Backspace)", review.reject)
        self.stop_button = action_button("Stop", "Stop, and keep the best so far (Esc)", runner.stop)
        self.top, buttons, layout = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        self._layout = layout
        self.top.addWidget(self.heading, 1)
        for button in (self.accept_button, self.go_on_button, self.reject_button, self.stop_button):
            buttons.addWidget(button)
        layout.setContentsMargins(8, 6, 8, 6)
        layout.setSpacing(6)
        layout.addLayout(self.top)
        for widget in (self.progress, self.doing, self.message):
            layout.addWidget(widget)
        layout.addWidget(self.results, 1)
        layout.addLayout(buttons)
        runner.changed.connect(self._refresh)
        runner.ticked.connect(self._show_progress)
        review.changed.connect(self._refresh)
        self._refresh()

    def add_view(self, view: QWidget) -> None:
        """A job's own view, above the results. It shows and hides itself."""
        self._layout.insertWidget(self._layout.indexOf(self.results), view)

    def add_list(self, view: QWidget) -> None:
        """Likewise, but below the results and with most of the room."""
        self._layout.insertWidget(self._layout.indexOf(self.results) + 1, view, 2)

    def _refresh(self) -> None:
        review, busy = self._review, self._runner.job is not None
        idle = "Last result" if review.results else "Plan the whole day"
        under_review = f"Review {review.title}" if review.is_open else idle
        self.heading.setText(f"Running {self._runner.title}" if busy else under_review)
        self.message.setText(review.message)
        self.message.setVisible(bool(review.message))
        for button in (self.accept_button, self.go_on_button, self.reject_button):
            button.setEnabled(review.is_open)
            button.setVisible(not busy)
        for widget in (self.progress, self.doing, self.stop_button):
            widget.setVisible(busy)
        self._show_progress()
        if (shown := [busy and not review.results, *map(id, review.results)]) != self._shown:
            self._shown = shown
            self.results.setWidget(self._sheet(introduce=not busy))
            self._renew_tables()

    def _renew_tables(self) -> None:
        """A table that is open follows the result under review."""
        tables = {table.title: table for _, outcome in self._review.results for table in outcome.tables}
        for dialog in self.findChildren(TableDialog):
            if table := tables.get(dialog.windowTitle()):
                dialog.view.show_table(table)

    def _show_progress(self) -> None:
        if job := self._runner.job:
            self.progress.setValue(round(1000 * min(max(job.share, 0), 1)))
            self.doing.setText("Stopping…" if job.stopped else f"{job.seconds:.0f} s  ·  {job.text or 'Starting'}")

    def _sheet(self, *, introduce: bool) -> QWidget:
        """The latest result comes first."""
        sheet, results = QWidget(), self._review.results
        layout = QVBoxLayout(sheet)
        layout.setContentsMargins(0, 0, 4, 0)
        layout.setSpacing(5)
        if introduce and not results:
            layout.addWidget(label(_INTRODUCTION, faint=True, wrap=True))
        for title, outcome in reversed(results):
            if len(results) > 1 or not self._review.is_open:
                layout.addWidget(label(title, bold=True))
            self._add(layout, outcome)
            layout.addSpacing(8)
        layout.addStretch()
        return sheet

    def _add(self, layout: QVBoxLayout, outcome: Outcome) -> None:
        grid = QGridLayout()
        grid.setVerticalSpacing(2)
        grid.setColumnStretch(0, 1)
        for row, figure in enumerate(outcome.figures):
            grid.addWidget(label(figure.title, faint=True, wrap=True), row, 0)
            grid.addWidget(label(figure.text), row, 1, Qt.AlignmentFlag.AlignRight)
        layout.addLayout(grid)
        for note in outcome.notes[:_NOTES_SHOWN]:
            layout.addWidget(label(note, wrap=True, scale=0.9))
        notes = Table(f"All {len(outcome.notes)} notes", ("Note",), tuple((note,) for note in outcome.notes))
        for table in (*[notes] * (len(outcome.notes) > _NOTES_SHOWN), *outcome.tables):
            layout.addWidget(self._opener(table))

    def _opener(self, table: Table) -> QPushButton:
        button = action_button(menu_text(f"{table.title}…"), "Show this table", partial(self._open, table))
        button.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        return button

    def _open(self, table: Table) -> None:
        TableDialog(self, table, self._review.document.project.calendar).show()
