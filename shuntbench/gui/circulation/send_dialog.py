"""Asks what Send to station cannot know: which station this is, and the lines and platforms towards each neighbour."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QGridLayout, QLineEdit, QWidget

from shuntbench.circulation.sending import send_to_station
from shuntbench.circulation.ways import Approach, calls_at, lines_of, suggested_ways
from shuntbench.formats.tables.table import joined, separated
from shuntbench.gui.circulation.station_axis import station_places
from shuntbench.gui.state.document import Document
from shuntbench.gui.widgets.fields import combo, label
from shuntbench.gui.widgets.form_dialog import FormDialog
from shuntbench.model.errors import InputError
from shuntbench.model.station import Side
from shuntbench.model.wording import count


class _Fields(NamedTuple):
    line_in: QComboBox
    line_out: QComboBox
    platforms: QLineEdit


class SendDialog(FormDialog):
    """`sent` carries the notes, once the project has its new timetable."""

    sent = Signal(list)

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, "Send to station", "Send")
        self._document, project = document, document.project
        self._lines = lines_of(project.station)
        self.fields: dict[str, _Fields] = {}
        self.station = combo("The station")
        self.station.addItems([name for name in station_places(project.line) if calls_at(project.line, name)])
        self.station.setCurrentIndex(max(0, self.station.findText(project.name)))
        self._ways = QWidget()
        self.rows.addRow("The project's tracks are those of", self.station)
        self.rows.addRow(self._ways)
        self.setMinimumWidth(600)
        self.station.currentIndexChanged.connect(self._suggest)
        self._suggest()

    def _suggest(self) -> None:
        project, name = self._document.project, self.station.currentText()
        grid, self.fields = QGridLayout(ways := QWidget()), {}
        grid.setContentsMargins(0, 8, 0, 8)
        grid.setHorizontalSpacing(14)
        for column, title in enumerate(("Trains from and to", "Come in by", "Leave by", "May use platforms")):
            grid.addWidget(label(title, faint=True), 0, column)
        for row, (other, way) in enumerate(suggested_ways(project.station, project.line, name).items(), 1):
            boxes = combo(f"The line from {other}"), combo(f"The line to {other}")
            for box, line in zip(boxes, way[:2], strict=True):
                box.addItems([f"side {one}" if isinstance(one, Side) else one for one in self._lines])
                box.setCurrentIndex(self._lines.index(line))
                box.setMinimumContentsLength(10)
            platforms = QLineEdit(joined(",", way.platforms))
            platforms.setToolTip("With commas between them. Each train takes one that is free")
            platforms.setAccessibleName(f"The platforms for {other}, with commas between them")
            self.fields[other] = _Fields(*boxes, platforms)
            for column, widget in enumerate((label(other), *self.fields[other])):
                grid.addWidget(widget, row, column)
        self.rows.replaceWidget(self._ways, ways)
        self._ways.hide()
        self._ways.deleteLater()
        self._ways = ways
        previous: QWidget = self.station
        for widget in (widget for fields in self.fields.values() for widget in fields):
            self.setTabOrder(previous, widget)
            previous = widget
        self.sum_up()
        self.problem.clear()

    def described(self) -> str:
        project, name = self._document.project, self.station.currentText()
        calls, found, old = calls_at(project.line, name), project.line.circulation, project.whole_timetable
        arrivals, departures = (sum(call[end] is not None for call in calls) for end in (0, 1))
        stock = sum(unit.station == name for unit in found.units) if found else 0
        text = (
            f"{count(arrivals, 'arrival')}, {count(departures, 'departure')} and {count(stock, 'unit')} on the sidings"
        )
        replaced = " They replace the present timetable and its plan; Undo brings those back."
        return f"{text} at the start.{replaced * bool(old.sources or old.departures)}"

    def _way(self, other: str) -> Approach:
        line_in, line_out, platforms = self.fields[other]
        if not platforms.text().strip():
            raise InputError(f"choose a platform for the trains from and to {other}")
        names = tuple(self._document.project.station.track(name).name for name in separated(",")(platforms.text()))
        return Approach(self._lines[line_in.currentIndex()], self._lines[line_out.currentIndex()], names)

    def apply(self) -> Callable[[], object]:
        name = self.station.currentText()
        project, notes = send_to_station(self._document.project, name, {n: self._way(n) for n in self.fields})
        self._document.edit(project, f"Send to station {name}")
        return partial(self.sent.emit, list(notes))
