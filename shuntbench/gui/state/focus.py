"""What the planner is looking at, shared by all views."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QObject, Signal

from shuntbench.checking.findings import Conflict
from shuntbench.gui.state.scene import ScenePreview
from shuntbench.model.plan import Activity, Move, Units
from shuntbench.model.project import Project


@dataclass(frozen=True)
class Selection:
    """A train by its units, or a departure that lacks units."""

    units: Units = ()
    departure: str | None = None


class Focus(QObject):
    """`looked` is sent for every change, for the views to repaint; the other signals ask for a new search.

    `others` are the trains selected besides the first. `step` is the move, service, split or coupling picked.
    """

    looked = Signal()
    selected = Signal()
    blocking_changed = Signal()
    conflict_shown = Signal()
    fixes_asked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.selection: Selection | None = None
        self.others: tuple[Units, ...] = ()
        self.step: Activity | None = None
        self.tight_moves: tuple[Move, ...] = ()
        self.dragging = False
        self.time = 0
        self.hovered_units: Units = ()
        self.hovered_track: str | None = None
        self._preview: ScenePreview | None = None
        self.conflict: Conflict | None = None
        self.blocked: frozenset[str] = frozenset()

    def select(self, selection: Selection | None, time: int | None = None, others: Sequence[Units] = ()) -> None:
        self.selection, self.others, self.conflict, self.step = selection, tuple(others), None, None
        self.time = self.time if time is None else time
        self.selected.emit()
        self.looked.emit()

    def select_trains(self, trains: Sequence[Units]) -> None:
        self.select(Selection(trains[0]) if trains else None, None, trains[1:])

    def toggle(self, units: Units) -> None:
        """Add a train to the selection, or take it out."""
        rest = [train for train in self.trains if set(train).isdisjoint(units)]
        self.select_trains(rest if len(rest) < len(self.trains) else [*rest, units])

    def pick_step(self, step: Activity | None) -> None:
        self.step = step
        self.looked.emit()

    def set_dragging(self, dragging: bool) -> None:
        self.dragging = dragging
        self.looked.emit()

    def keep_to(self, project: Project) -> None:
        """Let go of the trains and tracks that an edit has removed."""
        timetable, selection = project.timetable, self.selection
        self._preview = self.conflict = self.hovered_track = None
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

    def show_preview(self, preview: ScenePreview | None) -> None:
        self._preview = preview
        if not self.dragging:
            self.looked.emit()

    @property
    def preview(self) -> ScenePreview | None:
        """A drag changes the plan as it is, so that is what the views show meanwhile."""
        return None if self.dragging else self._preview

    def show_conflict(self, conflict: Conflict | None) -> None:
        self.conflict = conflict
        self.set_time(conflict.start if conflict else self.time)
        self.conflict_shown.emit()

    def block(self, tracks: frozenset[str]) -> None:
        if tracks != self.blocked:
            self.blocked = tracks
            self.blocking_changed.emit()
            self.looked.emit()

    @property
    def selected_units(self) -> Units:
        return self.selection.units if self.selection else ()

    @property
    def trains(self) -> list[Units]:
        return [units for units in (self.selected_units, *self.others) if units]

    @property
    def marked(self) -> frozenset[str]:
        """The units that are selected, under the pointer, or in the conflict shown."""
        return frozenset(self.hovered_units).union(*self.trains, self.conflict.units if self.conflict else ())
