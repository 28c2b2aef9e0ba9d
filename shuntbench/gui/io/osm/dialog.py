"""Lets the planner pick the area of a map, and says what station that gives."""

from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QHBoxLayout, QProgressBar, QVBoxLayout, QWidget

from shuntbench.formats.osm.area import MapArea, parse_area, stations_of
from shuntbench.formats.osm.extract import Extract
from shuntbench.formats.osm.station import Mapped
from shuntbench.gui.io.osm import jobs
from shuntbench.gui.io.osm.map_view import MapView
from shuntbench.gui.widgets.fields import Field, combo, dialog_buttons, label
from shuntbench.gui.widgets.screen_fit import ScreenFit
from shuntbench.jobs.runner import Job, Worker
from shuntbench.model.errors import InputError
from shuntbench.model.station import Kind, Station, Use
from shuntbench.model.wording import count

_HINT = "Drag a box or its edges  ·  wheel zooms  ·  right-drag pans  ·  Space takes the view  ·  sidings are blue"
_WHOLE, _OWN = "The whole map", "Your own box"


class MapDialog(QDialog):
    """Once it is accepted, `mapped` is the station of `area`, with its drawing."""

    _finished = Signal(object)

    def __init__(self, parent: QWidget, path: Path) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import a station from {path.name}")
        ScreenFit(self)
        self.resize((parent.window().size() * 0.85).expandedTo(self.minimumSizeHint()))
        self.area: MapArea | None = None
        self.mapped: Mapped | None = None
        self._extract = Extract()
        self._stations: dict[str, MapArea] = {}
        self._wanted = False
        self._worker = Worker()
        self._job: Job[Any] | None = None
        self._then: Callable[[Any], None] = self._show_map
        self._finished.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self.finished.connect(self._stop)
        self._build()
        self._run("Reading the map…", self._show_map, jobs.read, path)

    def _build(self) -> None:
        self.view, self.places = MapView(), combo("Area")
        self.edges = Field("west,south,east,north", "The area's edges in degrees: west, south, east, north")
        self.summary, self.remarks = label(bold=True, wrap=True), label(faint=True, wrap=True)
        self.summary.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        # The map must not jump under the pointer when the remarks change.
        self.remarks.setFixedHeight(2 * self.fontMetrics().lineSpacing())
        self.remarks.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._progress = QProgressBar(maximum=0, textVisible=False)
        self._progress.setFixedSize(120, 8)
        buttons = dialog_buttons(self, "Import")
        self.import_button = buttons.buttons()[0]
        top, bottom, layout = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        for widget, stretch in ((label("Area"), 0), (self.places, 1), (label("Edges"), 0), (self.edges, 1)):
            top.addWidget(widget, stretch)
        bottom.addWidget(self._progress)
        bottom.addWidget(buttons, 1)
        layout.addLayout(top)
        layout.addWidget(self.view, 1)
        for text in (label(_HINT, faint=True, scale=0.9), self.summary, self.remarks):
            layout.addWidget(text)
        layout.addLayout(bottom)
        for control in (self.places, self.edges, self.import_button):
            control.setEnabled(False)
        buttons.accepted.connect(self._import)
        self.view.picked.connect(self._take_own)
        self.places.activated.connect(self._take_place)
        self.edges.committed.connect(self._take_typed)

    @property
    def busy(self) -> bool:
        return self._job is not None

    def _run(self, doing: str, then: Callable[[Any], None], function: Callable[..., Any], *arguments: object) -> None:
        self.summary.setText(doing)
        self.remarks.clear()
        self._progress.show()
        self._then, self._job = then, self._worker.start(function, *arguments, on_end=self._finished.emit)

    def _deliver(self, job: Job[Any]) -> None:
        if job is self._job and job.ending:
            self._job = None
            self._progress.hide()
            if job.ending.result is None:
                self._refuse(job.ending.error or "")
            else:
                self._then(job.ending.result)

    def _refuse(self, cause: str) -> None:
        self._job, self.mapped, self._wanted = None, None, False
        self._progress.hide()
        self.import_button.setEnabled(False)
        self.summary.setText(cause.replace("The map: ", "The map ", 1))
        self.remarks.clear()

    def _stop(self) -> None:
        self._job = None
        self._worker.close()

    def _show_map(self, extract: Extract) -> None:
        self._extract, self._stations = extract, stations_of(extract)
        self.view.show_extract(extract)
        self.places.addItems([_WHOLE, *self._stations, _OWN])
        self.places.setEnabled(True)
        self.edges.setEnabled(True)
        self.places.setFocus()
        self._take(None)

    def _take_place(self, index: int) -> None:
        areas = [None, *self._stations.values()]
        if index < len(areas):
            self.view.show_area(areas[index])
            self._take(areas[index])
        else:
            self.view.setFocus()

    def _take_typed(self) -> None:
        try:
            area = parse_area(self.edges.text(), self._extract) if self.edges.text().strip() else None
        except InputError as error:
            self._refuse(str(error)[:1].upper() + str(error)[1:])
        else:
            self.view.show_area(area)
            self._take_own(area)

    def _take_own(self, area: MapArea | None) -> None:
        self.places.setCurrentIndex(self.places.count() - 1 if area else 0)
        self._take(area)

    def _take(self, area: MapArea | None) -> None:
        self.area, self.mapped, self._wanted = area, None, False
        self.edges.setText(str(area or ""))
        self.import_button.setEnabled(True)
        self._run("Working out the station…", self._show_station, jobs.work_out, self._extract, area)

    def _show_station(self, mapped: Mapped) -> None:
        self.mapped = mapped
        self.summary.setText(f"{mapped.name}: " * bool(mapped.name) + _contents(mapped.station))
        guesses = f"{count(len(mapped.station.guesses), 'kind')} of guess will be listed for you to confirm"
        notes = [*mapped.notes[::-1], *[guesses] * bool(mapped.station.guesses)]
        self.remarks.setText(" ".join(f"{note[0].upper()}{note[1:]}." for note in notes))
        if self._wanted:
            self._import()

    def _import(self) -> None:
        """Asked while the station is being worked out, it waits for that."""
        self._wanted = True
        if self.mapped and not self.busy:
            self._run("Drawing the diagram…", self._accept, jobs.draw, self.mapped)

    def _accept(self, mapped: Mapped) -> None:
        self.mapped = mapped
        self.accept()


def _contents(station: Station) -> str:
    uses = Counter(track.use for track in station.tracks)
    junctions = sum(element.kind not in (Kind.TRACK, Kind.LINK) for element in station.elements)
    tracks = ", ".join(count(uses[use], use.value) for use in (Use.PLATFORM, Use.SIDING, Use.LINE))
    return f"{tracks}, {junctions} {'switch or crossing' if junctions == 1 else 'switches and crossings'}"
