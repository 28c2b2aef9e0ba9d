"""Asks for the time span and the tracks in which to look for the fewest movements."""

from collections.abc import Callable

from PySide6.QtWidgets import QFormLayout, QWidget

from shuntbench.gui.widgets.fields import TimeField, dialog_buttons, label
from shuntbench.gui.widgets.overlay_dialog import OverlayDialog
from shuntbench.gui.widgets.settings_form import TrackList
from shuntbench.model.clock import show_time
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project
from shuntbench.model.wording import count, sentence
from shuntbench.solvers.fewest_movements.scope import units_in
from shuntbench.solvers.fewest_movements.settings import Area, FewestSettings

_SMALL = 6


def tracks_to_choose(project: Project) -> set[str]:
    timetable = project.timetable
    used = {train.track for train in (*timetable.sources, *timetable.departures)}
    return used | {track.name for track in project.station.tracks if project.allows_standing(track.name)}


class AreaDialog(OverlayDialog):
    def __init__(self, window: QWidget, project: Project, area: Area, use: Callable[[Area], object]) -> None:
        super().__init__(window, "Fewest movements here")
        self._project, self._use = project, use
        self.start, self.end = TimeField("the start", "From"), TimeField("the end", "Until")
        self.tracks, self.summary = TrackList(tracks_to_choose(project)), label(wrap=True)
        self.buttons = dialog_buttons(self, "Search")
        line = self.fontMetrics().height()
        self.tracks.setValue(area.tracks)
        self.tracks.setFixedHeight(9 * line)
        self.summary.setMinimumSize(56 * self.fontMetrics().averageCharWidth(), 3 * line)
        form = QFormLayout(self)
        for title, field, time in (("&From", self.start, area.start), ("&Until", self.end, area.end)):
            field.setText(show_time(time))
            field.textChanged.connect(self._sum_up)
            form.addRow(title, field)
        form.addRow("&Tracks", self.tracks)
        form.addRow(self.summary)
        form.addRow(self.buttons)
        self.tracks.itemChanged.connect(self._sum_up)
        self.buttons.accepted.connect(self._go)
        self.start.selectAll()
        self._sum_up()

    def _area(self) -> Area:
        start, end, timetable = self.start.time(), self.end.time(), self._project.timetable
        area = Area(
            timetable.start if start is None else start, timetable.end if end is None else end, self.tracks.value()
        )
        FewestSettings(area).validate(self._project)
        return area

    def _sum_up(self) -> None:
        try:
            units = units_in(self._project, self._area())
        except InputError as error:
            units, text = set(), sentence(str(error))
        else:
            trains = len({self._project.timetable.source_of[unit].train for unit in units})
            text = f"Plans {count(trains, 'train')} anew, for this span only. All else stays as it is."
            text += " A proof needs fewer." * (trains > _SMALL)
            text = text if units else "No train that may be moved stands on these tracks in this span."
        self.summary.setText(text)
        self.buttons.buttons()[0].setEnabled(bool(units))

    def _go(self) -> None:
        area = self._area()
        self.accept()
        self._use(area)
