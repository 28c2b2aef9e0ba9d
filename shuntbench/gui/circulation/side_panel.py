"""The goal, the Solve button, the result's figures, and the selected trip with its pin."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import (
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QProgressBar,
    QScrollArea,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from shuntbench.circulation.reasons import notes_on
from shuntbench.circulation.report import standing, terms_text
from shuntbench.gui.circulation.focus import LineFocus
from shuntbench.gui.circulation.solving import Solving
from shuntbench.gui.circulation.trip_box import TripBox
from shuntbench.gui.widgets.fields import combo, label
from shuntbench.gui.widgets.overlay_dialog import action_button
from shuntbench.gui.widgets.theme import colour, theme
from shuntbench.model.circulation.circulation import MEASURES, Goal, Objective, show_amount
from shuntbench.model.circulation.line import MOST
from shuntbench.model.wording import count, sentence

_FLEETS = ("Any", "The smallest", "At most")


def _rule() -> QFrame:
    line = QFrame(frameShape=QFrame.Shape.HLine)
    line.setForegroundRole(QPalette.ColorRole.Mid)
    return line


class SidePanel(QWidget):
    def __init__(self, focus: LineFocus, solving: Solving, actions: dict[str, Callable[[], object]]) -> None:
        super().__init__()
        self._focus, self._solving = focus, solving
        self.objective, self.fleet = combo("What to minimise"), combo("The limit on the fleet")
        self.objective.addItems(list(MEASURES.values()))
        self.fleet.addItems(_FLEETS)
        self.limit = QSpinBox(minimum=1, maximum=MOST)
        self.limit.setKeyboardTracking(False)
        self.limit.setToolTip("Carriages in the whole fleet")
        self.limit.setAccessibleName(self.limit.toolTip())
        self.limit.setFixedWidth(self.fontMetrics().horizontalAdvance("0000") + 30)
        self.terms, self.doing = label(faint=True, wrap=True, scale=0.9), label(faint=True, wrap=True, scale=0.9)
        self.solve_button = action_button("Solve", "Find the best circulation (F5)", solving.solve)
        self.stop_button = action_button("Stop", "Stop, and keep the best so far (Esc)", solving.runner.stop)
        self.options_button = action_button("Options…", "Order, cycle, length and more (F7)", actions["options"])
        self.import_button = action_button("Import…", "Read the tables of a line", actions["import"])
        self.send_button = action_button("Send to station…", "Make one station's timetable (Ctrl+T)", actions["send"])
        self.progress = QProgressBar(textVisible=False, maximum=1000)
        self.progress.setFixedHeight(8)
        self.standing, self.trouble = label(bold=True, wrap=True), label(wrap=True)
        self.names, self.values, self.notes = label(faint=True), label(), label(faint=True, wrap=True, scale=0.9)
        self.values.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.trip = TripBox(focus, solving)
        self._arrange()
        for box in (self.objective, self.fleet):
            box.activated.connect(self._set_goal)
        self.limit.valueChanged.connect(self._set_goal)
        solving.offered.connect(self._show_standing)
        solving.runner.ticked.connect(self._show_progress)

    def _arrange(self) -> None:
        form, figures = QGridLayout(), QHBoxLayout()
        form.addWidget(label("Minimise"), 0, 0)
        form.addWidget(self.objective, 0, 1, 1, 2)
        form.addWidget(label("Fleet"), 1, 0)
        form.addLayout(self._row(self.fleet, self.limit), 1, 1, 1, 2)
        form.setColumnStretch(1, 1)
        figures.addWidget(self.names, 1)
        figures.addWidget(self.values)
        body = QVBoxLayout(page := QWidget())
        body.setContentsMargins(10, 8, 10, 0)
        body.setSpacing(6)
        body.addLayout(form)
        body.addWidget(self.terms)
        body.addLayout(self._row(self.solve_button, self.stop_button, self.options_button))
        for widget in (self.progress, self.doing, _rule(), self.trouble, self.standing):
            body.addWidget(widget)
        body.addLayout(figures)
        for below in (self.notes, _rule(), self.trip):
            body.addWidget(below)
        body.addStretch()
        scroller = QScrollArea(widgetResizable=True)
        scroller.setFrameShape(QFrame.Shape.NoFrame)
        scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        scroller.setWidget(page)
        layout, bottom = QVBoxLayout(self), self._row(self.import_button, self.send_button)
        layout.setContentsMargins(0, 0, 0, 0)
        bottom.setContentsMargins(10, 0, 10, 8)
        layout.addWidget(scroller, 1)
        layout.addLayout(bottom)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("0") * 36)

    @staticmethod
    def _row(*widgets: QWidget) -> QHBoxLayout:
        row = QHBoxLayout()
        for widget in widgets:
            row.addWidget(widget)
        return row

    def _set_goal(self) -> None:
        fleet, line = self.fleet.currentIndex(), self._focus.line
        goal = Goal(
            list(MEASURES)[self.objective.currentIndex()], self.limit.value() if fleet == 2 else None, fleet == 1
        )
        self._solving.edit(replace(line, goal=goal), "Change the objective")

    def refresh(self) -> None:
        line, seen = self._focus.line, self._focus.seen
        goal, busy = line.goal, self._solving.is_running
        self.objective.setCurrentIndex(list(MEASURES).index(goal.objective))
        self.fleet.setCurrentIndex(2 if goal.fleet_limit else int(goal.smallest_fleet))
        self.limit.setVisible(bool(goal.fleet_limit))
        if carriages := goal.fleet_limit or (seen and int(seen.figures[Objective.CARRIAGES])):
            self.limit.blockSignals(True)
            self.limit.setValue(carriages)
            self.limit.blockSignals(False)
        self.terms.setText(terms_text(line))
        self.solve_button.setVisible(not busy)
        for widget in (self.stop_button, self.progress, self.doing):
            widget.setVisible(busy)
        self._show_progress()
        self._show_standing()
        rows = [(MEASURES[o], show_amount(value)) for o, value in seen.figures.items()] if seen else []
        rows += [(f"Units of {name}"[:24], str(number)) for name, number in seen.fleet.items()] if seen else []
        self.names.setText("\n".join(name for name, _ in rows))
        self.values.setText("\n".join(value for _, value in rows))
        self.notes.setText(" ".join(map(sentence, list(notes_on(line))[:4])) if line.running else "")
        self._show_trouble()
        for text in (self.names, self.values, self.notes, self.trouble):
            text.setVisible(bool(text.text()))
        self.trip.refresh()

    def _show_standing(self) -> None:
        line = self._solving.so_far
        text = standing(line, found) if (found := line.circulation) else "No circulation for this objective yet"
        self.standing.setText(text if found is self._focus.circulation else f"So far: {text}")

    def _show_trouble(self) -> None:
        failure, seen, text = self._solving.failure, self._focus.seen, ""
        if failure:
            text = f"Not solved: {failure.reason}."
        elif seen and seen.faults:
            more = f", and {count(len(seen.faults) - 1, 'more fault')}" * (len(seen.faults) > 1)
            text = f"Solve again: {seen.faults[0].message}{more}."
        self.trouble.setText(text and f"⚠ {text}")
        self._colour_trouble()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._colour_trouble()

    def _colour_trouble(self) -> None:
        palette = QPalette()
        palette.setColor(QPalette.ColorRole.WindowText, colour(theme().conflict))
        self.trouble.setPalette(palette)

    def _show_progress(self) -> None:
        if (job := self._solving.runner.job) and self._solving.is_running:
            self.progress.setValue(round(1000 * min(max(job.share, 0), 1)))
            self.doing.setText("Stopping…" if job.stopped else f"{job.seconds:.0f} s  ·  {job.text or 'Starting'}")
