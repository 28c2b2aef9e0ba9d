"""The circulations for different objectives, side by side. Clicking a column shows that one in the views."""

from collections.abc import Callable
from textwrap import fill

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QHBoxLayout, QScrollArea, QVBoxLayout, QWidget

from shuntbench.circulation.replay import replay
from shuntbench.circulation.report import quality
from shuntbench.gui.plan.compare.figure_table import FigureTable
from shuntbench.gui.plan.compare.figures import ComparedFigure
from shuntbench.gui.widgets.fields import label
from shuntbench.gui.widgets.overlay_dialog import action_button
from shuntbench.model.circulation.circulation import MEASURES, Circulation, Goal, show_amount
from shuntbench.model.circulation.line import Line

_HEADING = 14
"""The letters that a column has room for when six stand side by side."""


def figures_of(line: Line, found: Circulation) -> list[ComparedFigure]:
    """One that is out of date or faulty does not compete for the ticks."""
    seen = replay(line, found)
    counts = seen.valid and found.digest == line.digest
    figures = [
        ComparedFigure(MEASURES[o], show_amount(value), value if counts else None) for o, value in seen.figures.items()
    ]
    figures += [ComparedFigure(f"Units of {name}", str(seen.fleet[name])) for name in line.types]
    return [*figures, ComparedFigure("Optimum", quality(line, found))]


class GoalsPage(QScrollArea):
    chosen = Signal(Goal)

    def __init__(self, compare: Callable[[], object], drop: Callable[[], object]) -> None:
        super().__init__()
        self.table, self.hint = FigureTable(), label(faint=True, wrap=True)
        self.compare_button = action_button("Compare objectives", "Solve for each in turn (Shift+F5)", compare)
        self.drop_button = action_button("Drop this one", "Forget the circulation on show", drop)
        self._goals: list[Goal] = []
        top, layout = QHBoxLayout(), QVBoxLayout(page := QWidget())
        top.addWidget(self.hint, 1)
        top.addWidget(self.compare_button)
        top.addWidget(self.drop_button)
        layout.setContentsMargins(8, 6, 8, 6)
        layout.addLayout(top)
        layout.addWidget(self.table)
        layout.addStretch()
        self.setWidget(page)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.table.cellClicked.connect(lambda _, column: self._choose(column))
        self.table.horizontalHeader().sectionClicked.connect(self._choose)
        self.table.viewport().setCursor(Qt.CursorShape.PointingHandCursor)

    def _choose(self, column: int) -> None:
        if column:
            self.chosen.emit(self._goals[column - 1])

    def show_line(self, line: Line) -> None:
        self._goals = goals = [found.goal for found in line.circulations]
        self.table.setVisible(bool(goals))
        self.drop_button.setEnabled(line.goal in goals)
        self.hint.setText(
            "Each column is the best for its heading. Click one to see it in the views."
            if goals
            else "Each objective that you solve for gets a column here."
        )
        if goals:
            titles = [f"{fill(MEASURES[goal.objective], _HEADING)}\n{goal.limit_text}" for goal in goals]
            columns = [figures_of(line, found) for found in line.circulations]
            self.table.show_figures(titles, columns, goals.index(line.goal) if line.goal in goals else -1)
            self.table.setMaximumWidth(self.fontMetrics().horizontalAdvance("0") * 24 * (len(goals) + 1))
