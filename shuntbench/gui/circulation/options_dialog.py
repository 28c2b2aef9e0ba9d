"""The terms on which a line is circulated."""

from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QSpinBox, QWidget

from shuntbench.gui.circulation.solving import Solving
from shuntbench.gui.state.document import Document
from shuntbench.gui.widgets.fields import TimeField, combo
from shuntbench.gui.widgets.form_dialog import FormDialog
from shuntbench.model.circulation.line import MOST, PEAK_END, CirculationMethod, Terms
from shuntbench.model.settings import LONGEST_RUN

_METHODS = {CirculationMethod.FLOW: "Flow over the transitions", CirculationMethod.ELIMINATION: "Elimination (slower)"}


class OptionsDialog(FormDialog):
    def __init__(self, parent: QWidget, document: Document, solving: Solving) -> None:
        super().__init__(parent, "Options for the circulation", "OK")
        self._document, self._solving, terms = document, solving, document.project.line.terms
        self.ordered = QCheckBox("Mind the order of the units in a train")
        self.cyclic = QCheckBox("Each station ends the day with the stock that it began with")
        self.peak = QCheckBox("Morning peak alone: trips before")
        self.peak_end = TimeField("10:30", "The end of the morning peak")
        self.longest = QSpinBox(maximum=MOST, suffix=" carriages")
        self.longest.setSpecialValueText("Not given")
        self.reuse = QSpinBox(maximum=24 * 60, suffix=" min")
        self.seconds = QSpinBox(minimum=1, maximum=LONGEST_RUN, suffix=" s")
        self.method = combo("The method for the order of units")
        self.method.addItems(list(_METHODS.values()))
        self.method.setCurrentIndex(list(_METHODS).index(terms.method))
        self.ordered.toggled.connect(self.method.setEnabled)
        self.peak.toggled.connect(self.peak_end.setEnabled)
        self.peak.toggled.connect(self.cyclic.setDisabled)
        self.method.setEnabled(False)
        self.peak_end.setEnabled(False)
        self.peak_end.set_time(terms.peak_end or PEAK_END)
        for box, on in ((self.ordered, terms.ordered), (self.cyclic, terms.cyclic), (self.peak, terms.peak_end)):
            box.setChecked(bool(on))
        self.longest.setValue(terms.max_carriages or 0)
        self.reuse.setValue(terms.reuse_time // 60)
        self.seconds.setValue(solving.seconds)
        self.rows.addRow(self.ordered)
        self.rows.addRow(self.cyclic)
        self.rows.addRow(self.peak, self.peak_end)
        self.rows.addRow("Longest train", self.longest)
        self.rows.addRow("Before a unit joins another train", self.reuse)
        self.rows.addRow("Method", self.method)
        self.rows.addRow("Time limit for each objective", self.seconds)
        self.method.setMinimumContentsLength(22)

    def apply(self) -> None:
        line, peak = self._document.project.line, self.peak.isChecked()
        terms = Terms(
            self.ordered.isChecked(),
            self.cyclic.isChecked() and not peak,
            self.longest.value() or None,
            60 * self.reuse.value(),
            (self.peak_end.time() or PEAK_END) if peak else None,
            list(_METHODS)[self.method.currentIndex()],
        )
        self._solving.seconds = self.seconds.value()
        self._solving.edit(replace(line, terms=terms), "Change the circulation's options")
