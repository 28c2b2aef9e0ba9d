"""The numbers of the selected train's units, and the departures that they are ordered for."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QComboBox, QGridLayout, QWidget

from shuntbench.editing.new_timetable import effect_of
from shuntbench.editing.numbered_units import has_own_number, ordered_departure, possible_departures, with_number
from shuntbench.gui.plan.by_hand.actions import HandEdits
from shuntbench.gui.widgets.fields import combo, label
from shuntbench.gui.widgets.form_dialog import FormDialog
from shuntbench.model.project import Project
from shuntbench.model.unit_visits import visits_of
from shuntbench.model.wording import listing, natural, some


class UnitDialog(FormDialog):
    """Raises InputError if no train is selected."""

    def __init__(self, window: QWidget, hand: HandEdits) -> None:
        self._document, self._units = hand.document, hand.trains()[0]
        super().__init__(window, f"Units of {hand.project.train_name(self._units)}", "Apply")
        self.numbers = [self._number_field(hand.project, unit) for unit in self._units]
        self.departures = [self._departure_field(hand.project, unit) for unit in self._units]
        self.rows.addRow(grid := QGridLayout())
        for column, title in enumerate(("Unit", "Number", "Must leave with")):
            grid.addWidget(label(title, faint=True), 0, column)
        for row, unit in enumerate(self._units):
            name = label(f"{unit}, {hand.project.timetable.units[unit].subtype}")
            for column, widget in enumerate((name, self.numbers[row], self.departures[row])):
                grid.addWidget(widget, row + 1, column)
        self.rows.addRow(label("The Units tab under Tables says when each service was last done.", faint=True))
        self._shown = self._values()
        (self.departures[0] if self.numbers[0].currentText() else self.numbers[0]).setFocus()

    @staticmethod
    def _number_field(project: Project, unit: str) -> QComboBox:
        field, subtype = combo(f"The number of {unit}"), project.timetable.units[unit].subtype
        field.setEditable(True)
        field.setMinimumContentsLength(8)
        field.addItems(
            sorted((u.number for u in project.timetable.numbered_units if u.subtype == subtype), key=natural)
        )
        field.setCurrentText(visits_of(project.timetable).number.get(unit, ""))
        field.setEnabled(not has_own_number(project, unit))
        return field

    @staticmethod
    def _departure_field(project: Project, unit: str) -> QComboBox:
        field, departures = combo(f"The departure of {unit}"), possible_departures(project, unit)
        field.setMinimumContentsLength(34)
        field.addItem("Any departure" if departures else "As the timetable says", "")
        for d in departures:
            field.addItem(f"{d.train} at {project.show_time(d.time)}" + f", to {d.line}" * bool(d.line), d.train)
        field.setCurrentIndex(max(field.findData(ordered_departure(project, unit)), 0))
        field.setEnabled(bool(departures))
        return field

    def _values(self) -> list[tuple[str, str]]:
        pairs = zip(self.numbers, self.departures, strict=True)
        return [(number.currentText().strip(), departure.currentData()) for number, departure in pairs]

    def apply(self) -> Callable[[], object] | None:
        project, told = self._document.project, []
        for unit, (number, departure), shown in zip(self._units, self._values(), self._shown, strict=True):
            if (number, departure) != shown:
                project = with_number(project, unit, number, departure)
                told.append(f"{number} for {departure}" if departure else f"{unit} as {number or 'any unit'}")
        return partial(self._take, project, f"Set unit {listing(told)}") if told else None

    def _take(self, project: Project, title: str) -> None:
        unplanned = effect_of(self._document.project, project).unplanned
        self._document.edit(project, title)
        self._document.said.emit(title + f"; to plan again: {some(unplanned)}" * bool(unplanned) + ".")
