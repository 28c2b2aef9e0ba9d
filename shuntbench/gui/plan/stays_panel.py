"""The Stays panel: five places to keep the selected train."""

from PySide6.QtWidgets import QCheckBox

from shuntbench.editing.crewing import crew_effect
from shuntbench.gui.plan.panel import Panel
from shuntbench.gui.plan.searches import Searches
from shuntbench.gui.state.document import Document
from shuntbench.gui.state.focus import Focus
from shuntbench.gui.views.descriptions import describe_future, describe_train
from shuntbench.gui.widgets.cards import Card
from shuntbench.gui.widgets.fields import TimeField, combo, label
from shuntbench.model.errors import InputError
from shuntbench.model.plan import Units
from shuntbench.model.wording import count, sentence
from shuntbench.stays import report
from shuntbench.stays.search import find_stays
from shuntbench.stays.stay import Stay
from shuntbench.stays.subject import StayRequest

_AS_MATCHED, _BEST, _KEEP = range(3)
"""The choices of departure that are not a train number."""


class StaysPanel(Panel):
    def __init__(self, document: Document, focus: Focus, searches: Searches) -> None:
        super().__init__(document, focus, searches, find_stays)
        self.title, self.subtitle = label(bold=True, wrap=True, scale=1.1), label(faint=True, wrap=True, scale=0.9)
        self.departure, self.via = combo("Departure"), combo("Via a service")
        self.since = TimeField(
            "", "Keep the train's plan up to this time, and plan anew from there", lambda: document.project
        )
        self.leave_room = QCheckBox("Leave room for unplanned trains")
        self.leave_room.setChecked(True)
        self.leave_room.setToolTip("Keep off platforms and service tracks when unplanned trains will need them")
        form = self.form
        form.addWidget(self.title, 0, 0, 1, 4)
        form.addWidget(self.leave_room, 4, 1, 1, 3)
        form.addWidget(self.subtitle, 1, 0, 1, 4)
        for row, column, text, widget in (
            (2, 0, "For", self.departure),
            (2, 2, "Via", self.via),
            (3, 0, "From", self.since),
            (3, 2, "Block", self.blocked),
        ):
            form.addWidget(label(text), row, column)
            form.addWidget(widget, row, column + 1)
        form.setColumnStretch(1, 3)
        form.setColumnStretch(3, 2)
        self.next_button = self.add_button(
            "Next move", "Accept only the next move (Shift+Enter)", self.accept_next_move
        )
        self.places_button = self.add_button(
            "Other places", "Five places for the chosen card's departure (P)", self.other_places
        )
        for signal in (self.departure.activated, self.via.activated, self.since.committed, self.leave_room.toggled):
            signal.connect(self.refresh)
        document.changed.connect(self._describe)
        self.answered.connect(self._keep_plan_in_view)

    def take_selection(self) -> None:
        self.via.clear()
        self.via.addItem("as due", None)
        for service in self.document.project.station.services:
            self.via.addItem(service, service)
        self.since.clear()
        self.since.near = self.focus.time
        self._describe()
        self.refresh()

    def _describe(self) -> None:
        project, selection, units = self.document.project, self.focus.selection, self.focus.selected_units
        task = self.document.report.task_of(units)
        self.departure.clear()
        for widget in (self.departure, self.since):
            widget.setEnabled(bool(units))
        self.via.setEnabled(selection is not None)
        self.since.setPlaceholderText(project.show_time(task.time) if task else "its arrival" if units else "")
        title, subtitle = "No train selected", ""
        if selection and selection.departure:
            departure = project.timetable.departure[selection.departure]
            title = f"{departure.train}  ·  {'+'.join(departure.subtypes)}"
            subtitle = f"due on {departure.track} at {project.show_time(departure.time)}; these trains could make it"
        elif task:
            title = describe_train(project, task.units)
            must = "" if task.leave_by is None else f", in the way by {project.show_time(task.leave_by)}"
            subtitle = f"on {task.track} from {project.show_time(task.time)}{must}; {task.message}"
        elif units:
            title, subtitle = describe_train(project, units), f"planned: {describe_future(project, units)}"
        self.title.setText(title)
        self.subtitle.setText(sentence(subtitle))
        self.subtitle.setVisible(bool(subtitle))
        if units:
            self._list_departures(task.units if task else units)

    def _list_departures(self, units: Units) -> None:
        project, fixed = self.document.project, self.document.project.timetable.fixed_units
        free = tuple(unit for unit in units if unit not in fixed)
        if not free or any(unit in project.departure_of for unit in free):
            self.departure.addItem(describe_future(project, free or units).removeprefix("leaves as "), _AS_MATCHED)
        if free:
            self.departure.addItem("best departures", _BEST)
            source, subtypes = project.timetable.source_of[free[0]], set(project.composition(free))
            for departure in sorted(project.timetable.departures, key=lambda departure: departure.time):
                places = zip(departure.subtypes, project.matching[departure.train], strict=True)
                if departure.time >= getattr(source, "time", 0) and any(
                    not unit and s in subtypes for s, unit in places
                ):
                    text = f"{departure.train} at {project.show_time(departure.time)}, {'+'.join(departure.subtypes)}"
                    self.departure.addItem(text, departure.train)
            self.departure.addItem("staying in the yard", _KEEP)
            self.departure.view().setMinimumWidth(self.departure.view().sizeHintForColumn(0) + 30)

    def request(self) -> StayRequest:
        selection, report, choice = self.focus.selection, self.document.report, self.departure.currentData()
        if selection is None:
            done = "every train is planned. Select one to see other places for it"
            raise InputError("pick a train in the to-do list, the diagram or the chart" if report.open_tasks else done)
        units = selection.units
        return StayRequest(
            train=report.project.train_name(units) if units else None,
            departure=selection.departure or (choice if isinstance(choice, str) else None),
            since=self.since.time(),
            via=self.via.currentData(),
            blocked=self.focus.blocked,
            rematch=choice == _BEST,
            keep=choice == _KEEP,
            leave_room=self.leave_room.isChecked(),
        )

    def _keep_plan_in_view(self) -> None:
        """Merely selecting a planned train must not show it somewhere else, or it could not be dragged."""
        units = self.focus.selected_units
        asked = self.since.text() or self.via.currentIndex() > 0 or self.departure.currentIndex() > 0
        if units and not asked and not self.document.report.task_of(units):
            self.cards.setCurrentRow(-1)

    def card(self, stay: Stay) -> Card:
        project = self.document.project
        lines = report.tell_outcome(project, stay), report.tell_course(project, stay), report.tell_figures(stay)
        details = "\n".join(report.tell_activity(project, activity) for activity in stay.activities)
        return Card(
            " → ".join(stay.tracks),
            count(stay.figures.moves, "move") + " in all" * (stay.figures.moves > len(stay.own_moves)),
            lines,
            report.tell_drawback(stay),
            details,
            crew_effect(project, stay.plan),
        )

    def enable_buttons(self) -> None:
        super().enable_buttons()
        stay = self.chosen()
        self.next_button.setEnabled(bool(stay and stay.figures.moves))
        self.places_button.setEnabled(bool(stay and self._other_places(stay) >= 0))

    def _other_places(self, stay: Stay) -> int:
        """The entry in the list of departures that asks for more stays like this one; -1 if there is no other."""
        entry = self.departure.findData(stay.departure or _KEEP)
        return -1 if entry == self.departure.currentIndex() else entry

    def other_places(self) -> None:
        if (stay := self.chosen()) and (entry := self._other_places(stay)) >= 0:
            self.departure.setCurrentIndex(entry)
            self.refresh()

    def accept(self) -> None:
        if stay := self.chosen():
            self.apply(stay.plan, f"Plan {self.document.project.train_name(stay.units)}")

    def accept_next_move(self) -> None:
        if stay := self.chosen():
            project = self.document.project
            self.apply(stay.next_move_only(project), f"Move {project.train_name(stay.units)}")
