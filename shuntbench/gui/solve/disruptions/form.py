"""Where the planner says what has happened, and when now is."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QListWidget, QListWidgetItem, QWidget

from shuntbench.formats import disruption_texts
from shuntbench.gui.state.focus import Focus
from shuntbench.gui.widgets.fields import Field, TimeField, combo, label
from shuntbench.gui.widgets.overlay_dialog import action_button
from shuntbench.model.calendar import Calendar
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project
from shuntbench.model.wording import natural
from shuntbench.solvers.repair.disruptions import (
    Cancellation,
    Disruption,
    PlatformChange,
    described,
    disrupted_timetable,
)
from shuntbench.solvers.repair.past import in_the_past


class _Kind(NamedTuple):
    """`detail` names what must be typed besides the train or track, if anything. `make` also takes now."""

    title: str
    detail: str
    make: Callable[[str, str, int, Calendar], Disruption]
    of_track: bool = False


def _timeless(make: Callable[[str, str], Disruption]) -> Callable[[str, str, int, Calendar], Disruption]:
    return lambda name, detail, *_: make(name, detail)


_departs_as = partial(disruption_texts.recomposition, departing=True)
_KINDS = (
    _Kind("A train is late", "Minutes", _timeless(disruption_texts.delay)),
    _Kind("A train is cancelled", "", _timeless(lambda train, _: Cancellation(train))),
    _Kind("A train arrives with other units", "Units", _timeless(disruption_texts.recomposition)),
    _Kind("A train leaves with other units", "Units", _timeless(_departs_as)),
    _Kind("A train uses another platform", "Platform", _timeless(PlatformChange)),
    _Kind("A track or switch closes", "When", disruption_texts.closure, of_track=True),
)


class DisruptionForm(QWidget):
    """`changed` is sent when the list or the time has changed, and `refused` with the cause of a bad entry."""

    changed = Signal()
    refused = Signal(str)

    def __init__(self, project: Project, focus: Focus) -> None:
        super().__init__()
        self._project, self._cursor = project, focus.time
        self.disruptions: list[Disruption] = []
        # Kept as typed, since the day of a plain time follows Now.
        self._entries: list[Callable[[int, Calendar], Disruption]] = []
        self.now = TimeField("nothing has happened yet", "What began before this time stays as it is", lambda: project)
        self.kind, self.name, self.detail = combo("What has happened"), combo("Train or track"), Field("", "How")
        self._name_label, self._detail_label = label(), label()
        self.list = QListWidget()
        self.list.setAccessibleName("Disruptions")
        # The day stands at the end of a line, where scrolling would hide it.
        self.list.setWordWrap(True)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setFixedHeight(4 * self.fontMetrics().height() + 14)
        self.add_button = action_button("Add", "Add this disruption, and look for repairs (Enter)", self.add)
        self.remove_button = action_button("Remove", "Take the chosen disruption off the list", self.remove)
        self.remove_button.setEnabled(False)
        self.name.setEditable(True)
        self.name.setInsertPolicy(self.name.InsertPolicy.NoInsert)
        self.kind.addItems([kind.title for kind in _KINDS])
        self._lay_out()
        self._show_kind()
        self.now.set_time(focus.time // 60 * 60)
        sources = (project.timetable.source_of[unit].train for unit in focus.selected_units)
        self.name.setEditText(next(sources, (focus.selection and focus.selection.departure) or ""))
        self.kind.currentIndexChanged.connect(self._show_kind)
        self.name.editTextChanged.connect(self._suggest)
        self.now.committed.connect(self._show_list)
        self._suggest()

    def _lay_out(self) -> None:
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(4)
        for row, (title, field) in enumerate([(label("Now"), self.now), (label("What"), self.kind)]):
            grid.addWidget(title, row, 0)
            grid.addWidget(field, row, 1, 1, 2)
        grid.addWidget(self._name_label, 2, 0)
        grid.addWidget(self.name, 2, 1, 1, 2)
        for column, widget in enumerate((self._detail_label, self.detail, self.add_button)):
            grid.addWidget(widget, 3, column)
        grid.addWidget(self.list, 4, 0, 1, 2)
        grid.addWidget(self.remove_button, 4, 2, Qt.AlignmentFlag.AlignTop)
        grid.setColumnStretch(1, 1)
        grid.setColumnMinimumWidth(0, max(self.fontMetrics().horizontalAdvance(kind.detail) for kind in _KINDS) + 4)

    def _show_kind(self) -> None:
        kind, project, typed = _KINDS[self.kind.currentIndex()], self._project, self.name.currentText()
        trains = {arrival.train for arrival in project.timetable.arrivals} | project.timetable.departure.keys()
        names = sorted((track.name for track in project.station.tracks) if kind.of_track else trains, key=natural)
        self.name.clear()
        self.name.addItems(names)
        self.name.setEditText(typed if typed in names else "")
        self._name_label.setText("Track" if kind.of_track else "Train")
        self._detail_label.setText(kind.detail)
        self.detail.setEnabled(bool(kind.detail))
        self.detail.clear()
        self._suggest()

    def _suggest(self) -> None:
        """What the timetable says now shows how to write the change."""
        timetable, name, kind = self._project.timetable, self.name.currentText(), _KINDS[self.kind.currentIndex()]
        arrival = next((arrival for arrival in timetable.arrivals if arrival.train == name), None)
        departure = timetable.departure.get(name)
        event, units = arrival or departure, [unit.subtype for unit in arrival.units] if arrival else []
        examples = {
            "Minutes": f"due at {self._project.show_time(event.time)}" if event else "",
            "Units": "+".join(departure.subtypes if departure and "leaves" in kind.title else units),
            "Platform": f"now {event.track}" if event else "",
            "When": f"{self._project.show_time(self._cursor)} – {self._project.show_time(self._cursor + 3600)}",
        }
        self.detail.setPlaceholderText(examples.get(kind.detail, ""))

    @property
    def has_entry(self) -> bool:
        return bool((self.detail.text() if self.detail.isEnabled() else self.name.currentText()).strip())

    def add(self) -> None:
        kind, name, detail = _KINDS[self.kind.currentIndex()], self.name.currentText().strip(), self.detail.text()
        try:
            if not name or (kind.detail and not detail.strip()):
                raise InputError(f"Fill in “{kind.detail if name else self._name_label.text()}” first")
            entry = partial(kind.make, name, detail.strip())
            disrupted_timetable(self._project, self._read([*self._entries, entry]))
        except InputError as error:
            self.refused.emit(str(error))
            return
        self._entries.append(entry)
        self.detail.clear()
        self.name.setEditText("")
        self._show_list()

    def remove(self) -> None:
        if self._entries:
            row = self.list.currentRow()
            del self._entries[row], self.disruptions[row]
            self._show_list()

    def _read(self, entries: list[Callable[[int, Calendar], Disruption]]) -> list[Disruption]:
        since = disruption_texts.counted_from(self._project.timetable, self.now.time())
        return [entry(since, self._project.calendar) for entry in entries]

    def _show_list(self) -> None:
        past: dict[Disruption, str] = {}
        # The dialog tells what is wrong, such as a Now that is no time. Until then the days stay as they were.
        with suppress(InputError):
            self.disruptions = self._read(self._entries)
            past = in_the_past(self._project, self.disruptions, self.now.time())
        self.list.clear()
        for disruption in self.disruptions:
            # No line may end between a time and its day.
            words = described(self._project, disruption).replace(" +", "\N{NO-BREAK SPACE}+")
            item = QListWidgetItem(f"Past: {words}" if disruption in past else words, self.list)
            item.setToolTip(past.get(disruption, described(self._project, disruption)))
        self.list.setCurrentRow(len(self.disruptions) - 1)
        self.remove_button.setEnabled(bool(self.disruptions))
        self.changed.emit()
