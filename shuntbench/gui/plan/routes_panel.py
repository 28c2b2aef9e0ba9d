"""The Routes panel: five ways from a track to a track."""

from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QComboBox

from shuntbench.checking.occupancy import Stand
from shuntbench.editing.crewing import crew_effect
from shuntbench.formats.tables.table import number
from shuntbench.gui.plan.panel import Panel
from shuntbench.gui.plan.searches import Searches
from shuntbench.gui.state.document import Document
from shuntbench.gui.state.focus import Focus
from shuntbench.gui.state.scene import ScenePreview
from shuntbench.gui.views.descriptions import describe_train
from shuntbench.gui.widgets.cards import Card
from shuntbench.gui.widgets.fields import Field, TimeField, combo, label
from shuntbench.model.clock import show_duration
from shuntbench.model.errors import InputError
from shuntbench.model.wording import count, metres, natural
from shuntbench.stays.report import tell_route
from shuntbench.stays.routes import Route, RouteRequest, find_routes

_WINDOW = 30 * 60


class RoutesPanel(Panel):
    def __init__(self, document: Document, focus: Focus, searches: Searches) -> None:
        super().__init__(document, focus, searches, find_routes)
        self.train, self.origin, self.destination = combo("Train"), combo("From track"), combo("To track")
        self.length = Field("metres", "The train's length in metres")
        self.length.setText("110")
        self.at = TimeField(
            "empty station",
            "When the move starts; without a time the station is taken as empty",
            lambda: document.project,
        )
        self.until = TimeField("exactly", "The latest start, for a time window", lambda: document.project)
        self.electric, self.plain = QCheckBox("Electric"), QCheckBox("All routes")
        self.electric.setChecked(True)
        self.plain.setToolTip("Also show routes that differ by a crossover only")
        fields = ("Train", self.train), ("Length", self.length), ("From", self.origin), ("To", self.destination)
        for i, (text, widget) in enumerate((*fields, ("At", self.at), ("Until", self.until), ("Block", self.blocked))):
            self.form.addWidget(label(text), i // 2, i % 2 * 2)
            self.form.addWidget(widget, i // 2, i % 2 * 2 + 1)
        self.form.addWidget(self.electric, 3, 3)
        self.form.setColumnStretch(1, 1)
        self.form.setColumnStretch(3, 1)
        self.buttons.addStretch()
        self.buttons.addWidget(self.plain)
        for box in (self.origin, self.destination):
            box.setEditable(True)
            box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
            box.currentIndexChanged.connect(self.refresh)
        for signal in (
            self.length.committed,
            self.at.committed,
            self.until.committed,
            self.electric.toggled,
            self.plain.toggled,
        ):
            signal.connect(self.refresh)
        self.train.currentIndexChanged.connect(self._change_train)
        document.opened.connect(self._start_afresh)
        document.inputs_changed.connect(self._list_tracks)

    def _list_tracks(self) -> None:
        names = sorted((track.name for track in self.document.project.station.tracks), key=natural)
        for box in (self.origin, self.destination):
            chosen = box.currentText()
            box.clear()
            box.addItems(names)
            box.setCurrentIndex(box.findText(chosen))

    def _start_afresh(self) -> None:
        self._list_tracks()
        for box in (self.origin, self.destination):
            box.setCurrentIndex(-1)
        self.at.clear()
        self.until.clear()

    def set_end(self, box: QComboBox, track: str) -> None:
        box.setCurrentIndex(box.findText(track))
        stand = self._stand()
        if box is self.origin and (stand is None or stand.track != track):
            self.train.setCurrentIndex(self.train.count() - 1)

    def _stand(self) -> Stand | None:
        """Where the selected train is at the time cursor, or nearest to it."""
        units, time = set(self.focus.selected_units), self.focus.time
        stands = (s for s in self.document.report.occupancy.all_stands() if not units.isdisjoint(s.units))
        return min(stands, key=lambda s: max(s.start - time, time - s.end + 1, 0), default=None)

    def take_selection(self) -> None:
        project, stand = self.document.project, self._stand()
        self.train.clear()
        if stand:
            self.train.addItem(project.train_name(stand.units), stand.units)
            self.origin.setCurrentIndex(self.origin.findText(stand.track))
            move = next((m for m in project.plan.moves if m.units == stand.units and m.start == stand.end), None)
            ready = max((t.ready for t in self.document.report.loose if t.units == stand.units), default=stand.start)
            self.at.set_time(start := move.start if move else max(ready, min(self.focus.time, stand.end)))
            self.until.set_time(start + _WINDOW)
            self.destination.setCurrentIndex(self.destination.findText(move.destination) if move else -1)
        self.train.addItem("any train", None)
        self._change_train()

    def _change_train(self) -> None:
        project, units = self.document.project, self.train.currentData()
        if units:
            self.length.setText(f"{project.length(units):g}")
            self.electric.setChecked(any(subtype.electric for subtype in project.subtypes_of(units)))
        for widget in (self.length, self.electric):
            widget.setEnabled(not units)
        self.refresh()

    def request(self) -> RouteRequest:
        origin, destination, units = self.origin.currentText(), self.destination.currentText(), self.train.currentData()
        if not origin or not destination:
            raise InputError(f"choose the track to go {'to' if origin else 'from'}, here or with a right-click on it")
        at = self.at.time()
        return RouteRequest(
            origin=origin,
            destination=destination,
            length=None if units else number(self.length.text().strip()),
            electric=self.electric.isChecked(),
            train=self.document.project.train_name(units) if units else None,
            at=at,
            until=None if at is None else self.until.time(after=self.at.time()),
            blocked=self.focus.blocked,
            distinct=not self.plain.isChecked(),
        )

    def card(self, route: Route) -> Card:
        project, start, end = self.document.project, route.steps[0].enter, route.steps[-1].leave
        when = (
            f"{project.show_time(start, seconds=True)} – {project.show_time(end, seconds=True)} · " * self.at.is_valid()
        )
        lines = [f"{tell_route(route)} · {metres(route.distance)}", f"{when}driver {show_duration(end - start)}"]
        if self.plain.isChecked():
            lines.append(
                "Over "
                + ", ".join(n for n in route.elements if len(project.station[n].a_side + project.station[n].b_side) > 2)
            )
        drawbacks = [f"Conflict: {conflict.message}" for conflict in route.conflicts]
        drawbacks += [f"Unplans {count(route.dropped, 'later step')}"] * bool(route.dropped)
        details = (
            describe_train(project, route.units) if route.plan else "To accept a route, select a train and give a time"
        )
        crew = crew_effect(project, route.plan) if route.plan else ""
        return Card(
            " → ".join(route.tracks),
            count(route.reversals, "reversal"),
            tuple(lines),
            "\n".join(drawbacks),
            details,
            crew,
        )

    def preview(self, route: Route) -> ScenePreview:
        if route.plan is None:
            return ScenePreview((route.steps,), timed=self.at.is_valid())
        return replace(self.plan_preview(route.plan, route.units), routes=(route.steps,))

    def accept(self) -> None:
        if (route := self.chosen()) and route.plan:
            self.apply(route.plan, f"Move {self.document.project.train_name(route.units)} to {route.tracks[-1]}")
