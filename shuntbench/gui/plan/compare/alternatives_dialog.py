"""The cards of a panel side by side. Stations are wide and low, so each gets a row, and their times line up."""

from functools import partial

from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QCheckBox, QFrame, QHBoxLayout, QPlainTextEdit, QSizePolicy, QVBoxLayout

from shuntbench.gui.plan.compare.alternative import alternative_of
from shuntbench.gui.plan.compare.alternative_row import AlternativeRow
from shuntbench.gui.plan.compare.figure_table import BEST, FigureTable
from shuntbench.gui.plan.compare.pane import WHOLE
from shuntbench.gui.plan.panel import Panel
from shuntbench.gui.views.viewport import ZOOM_STEP, Viewport
from shuntbench.gui.widgets.fields import label, sized
from shuntbench.gui.widgets.overlay_dialog import OverlayDialog, action_button

_FEWEST = 2
_HINT = f"Blue and heavy: differs  ·  grey: shared by all  ·  {BEST} best  ·  1–5 choose  ·  Del drops  ·  wheel zooms"


class AlternativesDialog(OverlayDialog):
    """It closes as soon as the panel drops its cards, which any change of the project makes it do."""

    def __init__(self, panel: Panel) -> None:
        super().__init__(panel.window(), "Compare alternatives")
        self._panel, self._found, project = panel, panel.alternatives, panel.document.project
        self._alternatives = [alternative_of(panel, found) for found in self._found]
        self.place, self.time = Viewport((0.1, 6)), Viewport((0.005, 2))
        self.rows = [AlternativeRow(project, n, a, self.place, self.time) for n, a in enumerate(self._alternatives, 1)]
        self.boxes = [QCheckBox(str(number)) for number in range(1, len(self.rows) + 1)]
        self.chosen = max(panel.cards.currentRow(), 0)
        self.table, self.details = FigureTable(), QPlainTextEdit(readOnly=True)
        self.accept_button = action_button("Accept", "Accept the chosen alternative (Enter)", self.accept)
        self.accept_button.setDefault(True)
        self._lay_out()
        self._connect()
        self._compare()
        self.table.setFixedWidth(self.table.width_for(len(self.rows)))
        self.details.setFixedWidth(self.table.width())
        self.cover(panel.window())
        self.setFocus()

    def _lay_out(self) -> None:
        self.details.setAccessibleName("The chosen alternative")
        self.details.setFrameShape(QFrame.Shape.NoFrame)
        self.details.setFont(sized(self.font(), 0.9))
        self.details.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        rows, side, body, foot = QVBoxLayout(), QVBoxLayout(), QHBoxLayout(), QHBoxLayout()
        rows.setSpacing(2)
        for row in self.rows:
            rows.addWidget(row, 1)
        side.addWidget(self.table)
        side.addWidget(self.details, 1)
        body.addLayout(rows, 1)
        body.addLayout(side)
        foot.addWidget(label("Keep"))
        for box in self.boxes:
            box.setChecked(True)
            box.setToolTip("Keep this alternative in the comparison; at least two stay")
            foot.addWidget(box)
        hint = label(_HINT, faint=True, scale=0.9)
        hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        foot.addSpacing(16)
        foot.addWidget(hint, 1)
        foot.addWidget(action_button("Fit", "Frame what the alternatives use (A)", self._fit))
        foot.addWidget(self.accept_button)
        foot.addWidget(action_button("Close", "Back to the plan, without accepting (Esc)", self.reject))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 6, 6, 6)
        layout.addLayout(body, 1)
        layout.addLayout(foot)

    def _connect(self) -> None:
        for i, (row, box) in enumerate(zip(self.rows, self.boxes, strict=True)):
            row.pressed.connect(partial(self.choose, i))
            box.toggled.connect(self._compare)
            self.on_keys((str(i + 1),), partial(self.choose, i))
        self.on_keys(("Up",), partial(self._step, -1))
        self.on_keys(("Down",), partial(self._step, 1))
        self.on_keys(("Del", "Backspace"), self._drop)
        self.on_keys(("+", "="), partial(self._zoom, ZOOM_STEP))
        self.on_keys(("-",), partial(self._zoom, 1 / ZOOM_STEP))
        self.on_keys(("Left",), partial(self._pan, -0.15))
        self.on_keys(("Right",), partial(self._pan, 0.15))
        self.on_keys(("A",), self._fit)
        self.table.cellClicked.connect(self._choose_column)
        self._panel.cards_replaced.connect(self.reject)

    @property
    def kept(self) -> list[int]:
        return [i for i, box in enumerate(self.boxes) if box.isChecked()]

    def _compare(self) -> None:
        kept = self.kept
        for row, box in zip(self.rows, self.boxes, strict=True):
            box.setEnabled(len(kept) > _FEWEST or not box.isChecked())
            row.setVisible(box.isChecked())
            row.compare_with([self._alternatives[i].course for i in kept])
        self.choose(min(kept, key=lambda i: (abs(i - self.chosen), -i)))

    def choose(self, index: int) -> None:
        """One that was dropped comes back."""
        self.chosen = index
        self.boxes[index].setChecked(True)
        self._panel.choose(index)
        kept, chosen = self.kept, self._alternatives[index]
        for i, row in enumerate(self.rows):
            row.set_chosen(i == index)
        columns = [self._alternatives[i].figures for i in kept]
        self.table.show_figures([str(i + 1) for i in kept], columns, kept.index(index))
        card = chosen.card
        parts = f"{index + 1}:  {card.title}", "\n".join(filter(None, card.lines)), card.drawback, card.details
        self.details.setPlainText("\n\n".join(filter(None, parts)))
        self.accept_button.setText(f"Accept {index + 1}")
        self.accept_button.setEnabled(chosen.acceptable)

    def _choose_column(self, _: int, column: int) -> None:
        if column:
            self.choose(self.kept[column - 1])

    def _step(self, step: int) -> None:
        kept = self.kept
        self.choose(kept[(kept.index(self.chosen) + step) % len(kept)])

    def _drop(self) -> None:
        self.boxes[self.chosen].click()

    def _zoom(self, factor: float) -> None:
        self.place.zoom(factor, factor)
        self.time.zoom(factor, 1)

    def _pan(self, share: float) -> None:
        for port in (self.place, self.time):
            port.pan(QPointF(share * port.world.width(), 0))

    def _fit(self) -> None:
        self.place.fit(WHOLE)
        self.time.fit(WHOLE)

    def accept(self) -> None:
        panel = self._panel
        if panel.alternatives is self._found and self._alternatives[self.chosen].acceptable:
            panel.cards_replaced.disconnect(self.reject)
            panel.choose(self.chosen)
            super().accept()
            panel.accept()
