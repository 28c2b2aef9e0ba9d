"""What the planner is looking at, shared by all views."""

from dataclasses import dataclass

from PySide6.QtCore import QObject, Signal

from shuntbench.checking.findings import Conflict
from shuntbench.gui.scene import Preview
from shuntbench.model.plan import Units
from shuntbench.model.project import Project


@dataclass(frozen=True)
class Selection:
    """A train by its units, or a departure that lacks units."""

    units: Units = ()
    departure: str | None = None


class Focus(QObject):
    """`looked` is sent for every change, for the views to repaint; the other signals ask for a new search."""

    looked = Signal()
    selected = Signal()
    blocking_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.selection: Selection | None = None
        self.time = 0
        self.hovered_units: Units = ()
        self.hovered_track: str | None = None
        self.preview: Preview | None = None
        self.conflict: Conflict | None = None
        self.blocked: frozenset[str] = frozenset()

    def select(self, selection: Selection | None, time: int | None = None) -> None:
        self.selection, self.conflict = selection, None
        self.time = self.time if time is None else time
        self.selected.emit()
        self.looked.emit()

    def keep_to(self, project: Project) -> None:
        """Let go of the trains and tracks that an edit has removed."""
        timetable, selection = project.timetable, self.selection
        self.preview = self.conflict = self.hovered_track = None
        self.hovered_units = ()
        if selection and not (
            timetable.units.keys() >= set(selection.units) and selection.departure in (None, *timetable.departure)
        ):
            selection = None
        self.select(selection)
        self.block(self.blocked.intersection(project.station.by_name))

    def set_time(self, time: int) -> None:
        self.time = max(0, time)
        self.looked.emit()

    def hover(self, units: Units = (), track: str | None = None) -> None:
        if (units, track) != (self.hovered_units, self.hovered_track):
            self.hovered_units, self.hovered_track = units, track
            self.looked.emit()

    def show_preview(self, preview: Preview | None) -> None:
        self.preview = preview
        self.looked.emit()

    def show_conflict(self, conflict: Conflict | None) -> None:
        self.conflict = conflict
        self.set_time(conflict.start if conflict else self.time)

    def block(self, tracks: frozenset[str]) -> None:
        if tracks != self.blocked:
            self.blocked = tracks
            self.blocking_changed.emit()
            self.looked.emit()

    @property
    def selected_units(self) -> Units:
        return self.selection.units if self.selection else ()

    @property
    def marked(self) -> frozenset[str]:
        """The units that are selected or under the pointer."""
        return frozenset((*self.hovered_units, *self.selected_units))
