"""A field that finds a train or a track by typing."""

from typing import NamedTuple

from PySide6.QtCore import QStringListModel, Qt, Signal
from PySide6.QtWidgets import QCompleter, QLineEdit

from shuntbench.gui.state.document import Document
from shuntbench.gui.state.focus import Selection
from shuntbench.model.project import Project
from shuntbench.model.unit_visits import visits_of
from shuntbench.model.wording import metres, natural

_LISTED = 30


class SearchHit(NamedTuple):
    name: str
    what: str
    element: str
    time: int | None = None
    selection: Selection | None = None

    def __str__(self) -> str:
        return f"{self.name}  ·  {self.what}"


def _everything(project: Project) -> list[SearchHit]:
    timetable, numbers = project.timetable, visits_of(project.timetable).number
    found = [SearchHit(t.name, f"{t.use} track, {metres(t.length)}", t.name) for t in project.station.tracks]
    for source in timetable.sources:
        time, units = timetable.time_of(source), tuple(unit.id for unit in source.units)
        place, what = (source.track, time), f"on {source.track} from {project.show_time(time)}"
        found.append(SearchHit(source.train, f"train {what}", *place, Selection(units)))
        if len(units) > 1 or not units[0].startswith(source.train):
            found += [SearchHit(unit, f"unit of {source.train}, {what}", *place, Selection((unit,))) for unit in units]
        numbered = ((numbers[unit], unit) for unit in units if numbers.get(unit, unit) != unit)
        found += [SearchHit(n, f"unit of {source.train}, {what}", *place, Selection((unit,))) for n, unit in numbered]
    for p in timetable.passing:
        found.append(SearchHit(p.train, f"passes {p.track} at {project.show_time(p.time)}", p.track, p.time))
    for d in timetable.departures:
        places = project.matching[d.train]
        selection = Selection(tuple(filter(None, places))) if all(places) else Selection(departure=d.train)
        found.append(SearchHit(d.train, f"leaves {d.track} at {project.show_time(d.time)}", d.track, d.time, selection))
    others = (e for e in project.station.elements if not e.is_track and len(e.a_side + e.b_side) > 2)
    return found + [SearchHit(e.name, e.kind.replace("_", " "), e.name) for e in others]


def _rank(hit: SearchHit, text: str) -> tuple[bool, bool, list[tuple[int, str]], int, list[tuple[int, str]]]:
    """The days of one train are listed in order of time."""
    name = hit.name.casefold()
    return name != text, not name.startswith(text), natural(name.partition(" ")[0]), hit.time or 0, natural(name)


class Finder(QLineEdit):
    found = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__(placeholderText="Find a train or track", clearButtonEnabled=False)
        self.setAccessibleName("Find a train or track")
        self.setToolTip("Find a train or track (Ctrl+F)")
        self._document = document
        self._matches: list[SearchHit] = []
        self._names = QStringListModel(self)
        self.choices = QCompleter(self._names, self)
        self.choices.setWidget(self)
        self.choices.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self.choices.setMaxVisibleItems(12)
        self.choices.activated.connect(self.go)
        self.textEdited.connect(self._suggest)

    def begin(self) -> None:
        self.setFocus(Qt.FocusReason.ShortcutFocusReason)
        self.selectAll()

    def _search(self) -> None:
        """The exact name first, then those that start so, then those that contain it."""
        text = self.text().strip().casefold()
        matches = [f for f in _everything(self._document.project) if text and text in f.name.casefold()]
        matches.sort(key=lambda hit: _rank(hit, text))
        self._matches = matches[:_LISTED]

    def _suggest(self) -> None:
        self._search()
        self._names.setStringList(list(map(str, self._matches)))
        if popup := self.choices.popup():
            area = self.rect()
            area.setWidth(max(area.width(), popup.sizeHintForColumn(0) + 30))
            self.choices.complete(area)

    def go(self, line: str = "") -> None:
        """To the line chosen from the list, or else to the best match."""
        self._search()
        if popup := self.choices.popup():
            popup.hide()
        if self._matches:
            self.clear()
            self.found.emit(next((match for match in self._matches if str(match) == line), self._matches[0]))
        elif self.text().strip():
            self._document.said.emit(f"No train or track is called '{self.text().strip()}'.")
