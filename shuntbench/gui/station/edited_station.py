"""The station as it is being edited: its sketch, what is selected in it, and the way into the undo history."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from shuntbench.editing.station.carrying import renamed, with_station
from shuntbench.editing.station.conversion import sketch_of, station_of
from shuntbench.editing.station.guesses import confirmed
from shuntbench.editing.station.sketch import Piece, Port, Sketch
from shuntbench.gui.state.document import Document
from shuntbench.schematic.freezing import with_drawing


class StationEdit(NamedTuple):
    """What an edit is called in the Edit menu, and the part to select after it."""

    text: str
    select: str | None = None


Edit = Callable[[Sketch], StationEdit]


class EditedStation(QObject):
    """It follows the document only when told to `catch_up`, so that a hidden editor does no work."""

    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.sketch = Sketch()
        self.selection: frozenset[Piece] = frozenset()
        self._station: object = None

    def catch_up(self) -> None:
        if (station := self.document.project.station) is not self._station:
            self._station, self.sketch = station, sketch_of(with_drawing(station))
        self.select(self.selection)

    def select(self, pieces: Iterable[Piece]) -> None:
        present = filter(self.sketch.has, pieces)
        self.selection = frozenset(self.sketch.key(p) if isinstance(p, Port) else p for p in present)
        self.changed.emit()

    def select_named(self, names: Iterable[str]) -> None:
        self.select(filter(None, map(self.sketch.piece_of, names)))

    @property
    def parts(self) -> list[str]:
        """The selected tracks and junctions."""
        return [name for name in self.sketch.parts if name in self.selection]

    def apply(self, edit: Edit) -> None:
        """As one undo step. Raises InputError, and then changes nothing."""
        sketch = self.sketch.copy()
        outcome = edit(sketch)
        if sketch != self.sketch:
            project = with_station(self.document.project, station_of(sketch))
            if outcome.select:
                self.selection = frozenset([outcome.select])
            self.document.edit(project, outcome.text)

    def rename(self, old: str, new: str) -> None:
        if new != old:
            # The automatic layout goes by names, and would otherwise change.
            project = self.document.project
            project = renamed(replace(project, station=with_drawing(project.station)), old, new)
            self.selection = frozenset(new if piece == old else piece for piece in self.selection)
            self.document.edit(project, f"Rename {old} to {new}")

    def confirm(self, settled: set[tuple[str, str]], text: str) -> None:
        """Pairs of a guess's text and an element."""
        if settled:
            # With its drawing, the station is not laid out again for each guess.
            project = self.document.project
            self.document.edit(confirmed(replace(project, station=with_drawing(project.station)), settled), text)

    def drop_drawing(self) -> None:
        project = self.document.project
        self.document.edit(replace(project, station=replace(project.station, drawing=())), "Lay out automatically")
