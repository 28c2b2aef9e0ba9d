"""Asks for the time span and the tracks in which to look for the fewest movements."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from shuntbench.gui.widgets.form_dialog import FormDialog, span_in
from shuntbench.gui.widgets.settings_form import TickList
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project
from shuntbench.model.wording import count
from shuntbench.solvers.fewest_movements.scope import units_in
from shuntbench.solvers.fewest_movements.settings import Area, FewestSettings

_SMALL = 6


def tracks_to_choose(project: Project) -> set[str]:
    timetable = project.timetable
    used = {train.track for train in (*timetable.sources, *timetable.departures)}
    return used | {track.name for track in project.station.tracks if project.allows_standing(track.name)}


class AreaDialog(FormDialog):
    def __init__(self, window: QWidget, project: Project, area: Area, use: Callable[[Area], object]) -> None:
        super().__init__(window, "Fewest movements here", "Search")
        self._project, self._use = project, use
        self.start, self.end = self.span_fields(project, area.start, area.end)
        self.tracks = TickList(tracks_to_choose(project))
        self.tracks.setValue(area.tracks)
        self.tracks.setFixedHeight(9 * self.fontMetrics().height())
        for title, field in (("&From", self.start), ("&Until", self.end), ("&Tracks", self.tracks)):
            self.rows.addRow(title, field)
        self.tracks.itemChanged.connect(self.sum_up)
        self.start.selectAll()
        self.sum_up()

    def _area(self) -> Area:
        timetable = self._project.timetable
        area = Area(*span_in(self.start, self.end, (timetable.start, timetable.end)), self.tracks.value())
        FewestSettings(area).validate(self._project)
        return area

    def described(self) -> str:
        if not (units := units_in(self._project, self._area())):
            raise InputError("no train that may be moved stands on these tracks in this span")
        trains = len({self._project.timetable.source_of[unit].train for unit in units})
        text = f"Plans {count(trains, 'train')} anew, for this span only. All else stays as it is."
        return text + " A proof needs fewer." * (trains > _SMALL)

    def apply(self) -> Callable[[], object]:
        return partial(self._use, self._area())
