"""The Delays tab: how the plan stands up to late arrivals. While it is shown, it follows every edit."""

from collections.abc import Iterable, Sequence
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import (
    QFormLayout,
    QFrame,
    QHeaderView,
    QSpinBox,
    QToolButton,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from shuntbench.analysis.robustness.simulation import Lateness, Robustness, robustness_search
from shuntbench.gui.plan.navigation import Navigation
from shuntbench.gui.plan.searches import Searches
from shuntbench.gui.state.document import Document
from shuntbench.gui.state.focus import Focus, Selection
from shuntbench.gui.widgets.fields import label, sized, tip
from shuntbench.model.clock import show_duration
from shuntbench.model.wording import natural, sentence
from shuntbench.routing.proposals import Proposals

_Cell = tuple[str, Any]
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_USUAL = Lateness()
_SETTINGS = {
    "share": ("Arrivals that are late", " %", 0, 100, round(100 * _USUAL.share)),
    "mean": ("Their mean delay", " min", 0, 240, round(_USUAL.mean / 60)),
    "tolerance": ("A departure is late after", " s", 0, 3600, _USUAL.tolerance),
    "days": ("Days to simulate", "", 1, 100_000, _USUAL.days),
    "seed": ("Seed", "", 0, 999_999, _USUAL.seed),
}


class _Row(QTreeWidgetItem):
    """`place` is its place in the answer, and `keys` are what its columns are sorted by."""

    def __init__(self, place: int, cells: Sequence[_Cell]) -> None:
        super().__init__([text for text, _ in cells])
        self.place, self.keys = place, [key for _, key in cells]

    def __lt__(self, other: QTreeWidgetItem) -> bool:
        assert isinstance(other, _Row)
        column = self.treeWidget().sortColumn()
        return (self.keys[column], -self.place) < (other.keys[column], -other.place)


class _List(QTreeWidget):
    """The first column takes the room; the last `figures` columns are set to the right."""

    def __init__(self, headings: Sequence[str], figures: int) -> None:
        super().__init__()
        self._figures = range(len(headings) - figures, len(headings))
        self.setAccessibleName(headings[0])
        self.setHeaderLabels(headings)
        for column in self._figures:
            self.headerItem().setTextAlignment(column, _RIGHT)
        self.setFont(sized(self.font(), 0.92))
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)

    def fill(self, rows: Iterable[tuple[Sequence[_Cell], str]]) -> None:
        """Each row has its cells and a tooltip."""
        self.clear()
        for place, (cells, explanation) in enumerate(rows):
            self.addTopLevelItem(item := _Row(place, cells))
            for column in range(len(cells)):
                item.setToolTip(column, tip(explanation))
            for column in self._figures:
                item.setTextAlignment(column, _RIGHT)

    def chosen(self) -> list[int]:
        return [item.place for item in self.selectedItems() if isinstance(item, _Row)]


def _percentage(chance: float) -> _Cell:
    return f"{chance:.1%}", chance


class DelaysPage(QWidget):
    def __init__(self, document: Document, focus: Focus, searches: Searches, navigation: Navigation) -> None:
        super().__init__()
        self._document, self._focus, self._searches, self._navigation = document, focus, searches, navigation
        self.found: Robustness | None = None
        self.summary = label(wrap=True, scale=0.9)
        self.departures = _List(("Departure", "Time", "Late", "By shunting"), 2)
        self.departures.setSortingEnabled(True)
        self.departures.sortByColumn(2, Qt.SortOrder.DescendingOrder)
        self.departures.headerItem().setToolTip(3, "The part of that chance which the plan adds to the timetable's own")
        self.moves = _List(("Tightest move", "Slack", "Risk"), 2)
        self.moves.headerItem().setToolTip(2, "How often it is so late that a departure is too")
        self.settings = {key: QSpinBox() for key in _SETTINGS}
        self.settings_button = QToolButton(autoRaise=True)
        self.settings_button.setText("Settings")
        self.settings_button.setCheckable(True)
        self._lay_out()
        # The panel that is left cancels its search, which must come first.
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._ask)
        self.departures.itemSelectionChanged.connect(self._show_departure)
        self.moves.itemSelectionChanged.connect(self._show_move)
        document.changed.connect(self._refresh)

    def _lay_out(self) -> None:
        settings, layout = QWidget(), QVBoxLayout(self)
        form = QFormLayout(settings)
        form.setContentsMargins(0, 0, 0, 0)
        form.setVerticalSpacing(3)
        for key, (title, unit, least, most, usual) in _SETTINGS.items():
            box = self.settings[key]
            box.setKeyboardTracking(False)
            box.setRange(least, most)
            box.setSuffix(unit)
            box.setValue(usual)
            box.valueChanged.connect(self._refresh)
            form.addRow(title, box)
        self.settings_button.toggled.connect(settings.setVisible)
        layout.setContentsMargins(8, 6, 8, 6)
        for widget, stretch in ((self.summary, 0), (self.moves, 3), (self.departures, 5), (settings, 0)):
            layout.addWidget(widget, stretch)
        layout.addWidget(self.settings_button)
        settings.hide()

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        self._show(None, "")

    def _refresh(self) -> None:
        if self.isVisible():
            self._searches.cancel()
            self._show(None, "Simulating…")
            self._soon.start()

    def _ask(self) -> None:
        if self.isVisible():
            share, mean, tolerance, days, seed = (box.value() for box in self.settings.values())
            lateness = Lateness(share / 100, 60 * mean, tolerance, days, seed)
            self._searches.ask(robustness_search, self._document.project, lateness, self._answer)

    def _answer(self, answer: Proposals[Robustness]) -> None:
        if self.isVisible():
            found = next(iter(answer.alternatives), None)
            self._show(found, sentence(found.summary if found else answer.reason or ""))

    def _show(self, found: Robustness | None, text: str) -> None:
        self.found, name = None, self._document.project.train_name
        self.summary.setText(text)
        self.departures.fill(
            (
                [
                    (r.departure.train, natural(r.departure.train)),
                    (self._document.project.show_time(r.departure.time), r.departure.time),
                    *map(_percentage, (r.chance, max(r.chance - r.without_shunting, 0))),
                ],
                f"From {r.departure.track}; {show_duration(round(r.mean_delay))} late on average",
            )
            for r in (found.risks if found else ())
        )
        tightest = found.tightest if found else ()
        self.moves.fill(
            (
                [
                    (f"{n}  {name(t.move.units)}  {t.move.track} → {t.move.destination}", n),
                    (show_duration(t.slack), t.slack),
                    _percentage(t.chance),
                ],
                f"At {self._document.project.show_time(t.move.start)}. If it is more "
                f"than {show_duration(t.slack)} late, so is {t.departure}",
            )
            for n, t in enumerate(tightest, 1)
        )
        self.found, self._focus.tight_moves = found, tuple(tight.move for tight in tightest)
        self._focus.looked.emit()

    def _show_departure(self) -> None:
        for row in self.departures.chosen() if self.found else ():
            assert self.found
            departure = self.found.risks[row].departure
            units = tuple(filter(None, self._document.project.matching[departure.train]))
            self._focus.select(Selection(units), departure.time)
            self._navigation.reveal(departure.track, departure.time)

    def _show_move(self) -> None:
        # The answer has come from another process, and the views know a step by its identity.
        moves = self._document.project.plan.moves
        for row in self.moves.chosen() if self.found else ():
            move = moves[moves.index(self._focus.tight_moves[row])]
            self._focus.select(Selection(move.units), move.start)
            self._focus.pick_step(move)
            self._navigation.reveal(move.track, move.start)
