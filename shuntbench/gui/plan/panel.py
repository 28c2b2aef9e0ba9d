"""What the two panels share: a question, its alternatives as cards, their preview, and accepting one."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from shuntbench.checking.checker import check
from shuntbench.gui.plan.searches import Searches
from shuntbench.gui.state.document import Document
from shuntbench.gui.state.focus import Focus
from shuntbench.gui.state.scene import ScenePreview
from shuntbench.gui.widgets.cards import Card, Cards
from shuntbench.gui.widgets.fields import Field, button, label, sized
from shuntbench.model.errors import InputError
from shuntbench.model.plan import Plan, Units
from shuntbench.model.project import Project
from shuntbench.model.wording import natural, sentence
from shuntbench.routing.proposals import Proposals, Stop

Search = Callable[[Project, Any, Stop], Proposals[Any]]


class Panel(QWidget):
    """Only the `active` panel searches. Any change clears its cards at once, so that a stale one is never accepted."""

    accepted = Signal()
    answered = Signal()
    cards_replaced = Signal()

    def __init__(self, document: Document, focus: Focus, searches: Searches, search: Search) -> None:
        super().__init__()
        self.document, self.focus, self._searches, self._search = document, focus, searches, search
        self.alternatives: tuple[Any, ...] = ()
        self.active = self.searching = False
        self._previews: dict[int, ScenePreview] = {}
        self.cards, self.note = Cards(), label(wrap=True)
        self.note.setFont(sized(self.note.font(), 0.9))
        self.blocked = Field("none", "Tracks to keep off, with commas between them; or right-click a track")
        self.accept_button = button("Accept", "Accept the chosen alternative (Enter)")
        self.compare_button = button("Compare", "Show the alternatives side by side (C)")
        self.stop_button = button("Stop", "Stop searching and show the best so far (Esc)")
        self.form, self.buttons = QGridLayout(), QHBoxLayout()
        self.form.setSpacing(4)
        self.buttons.addWidget(self.accept_button)
        self.buttons.addWidget(self.compare_button)
        self.buttons.addWidget(self.stop_button)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 6, 8, 6)
        layout.setSpacing(6)
        layout.addLayout(self.form)
        layout.addWidget(self.note)
        layout.addWidget(self.cards, 1)
        layout.addLayout(self.buttons)
        self.stop_button.hide()
        # Accepting changes the project and then the selection; only the last state is worth a search.
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._ask)
        self._slow = QTimer(self, singleShot=True, interval=600)
        self._slow.timeout.connect(lambda: self._offer_stop(True))
        self.cards.looked_at.connect(self._preview)
        self.cards.itemDoubleClicked.connect(lambda _: self.accept())
        self.accept_button.clicked.connect(lambda: self.accept())
        self.stop_button.clicked.connect(searches.stop)
        self.blocked.committed.connect(self._block)
        focus.blocking_changed.connect(self._show_blocked)
        focus.selected.connect(self.take_selection)
        document.opened.connect(self._show_blocked)
        document.changed.connect(self.refresh)

    def take_selection(self) -> None:
        raise NotImplementedError

    def request(self) -> object:
        """Raises InputError with what the planner must do first."""
        raise NotImplementedError

    def card(self, alternative: Any) -> Card:
        raise NotImplementedError

    def preview(self, alternative: Any) -> ScenePreview:
        return self.plan_preview(alternative.plan, alternative.units)

    def accept(self) -> None:
        raise NotImplementedError

    def enable_buttons(self) -> None:
        self.accept_button.setEnabled(self.chosen() is not None and self.chosen().plan is not None)
        self.compare_button.setEnabled(self.can_compare)

    @property
    def can_compare(self) -> bool:
        return len(self.alternatives) > 1

    def add_button(self, text: str, explanation: str, action: Callable[[], None]) -> QPushButton:
        result = button(text, explanation)
        result.clicked.connect(lambda: action())
        self.buttons.insertWidget(self.buttons.indexOf(self.compare_button), result)
        return result

    def chosen(self) -> Any:
        row = self.cards.currentRow()
        return self.alternatives[row] if 0 <= row < len(self.alternatives) else None

    def choose(self, row: int) -> None:
        if row < len(self.alternatives):
            self.cards.setCurrentRow(row)
            self._preview(row)

    def apply(self, plan: Plan, text: str) -> None:
        if elsewhere := self.document.decide(self.document.project.with_plan(plan), text):
            self.document.said.emit(f"{text}; {elsewhere}.")
        self.accepted.emit()

    def plan_preview(self, plan: Plan, units: Units) -> ScenePreview:
        return ScenePreview.of_plan(self.document.report, check(self.document.project.with_plan(plan)), units)

    def set_active(self, active: bool) -> None:
        if self.active and not active:
            # A late answer could be about a train that has since been edited away.
            self._searches.cancel()
        self.active = active
        self.refresh()

    def refresh(self, *_: object) -> None:
        self._show(Proposals((), None, 0))
        if self.active:
            self._searches.cancel()
            self.searching = True
            self._soon.start()

    def _ask(self) -> None:
        if not self.active:
            return
        try:
            self._typed_blocked()
            self._searches.ask(self._search, self.document.project, self.request(), self._answer)
        except InputError as error:
            self._answer(Proposals((), str(error), 0))
        else:
            self._say("Searching…")
            self._slow.start()

    def _answer(self, found: Proposals[Any]) -> None:
        self._show(found)
        self.answered.emit()

    def _show(self, found: Proposals[Any]) -> None:
        self.searching = False
        self._slow.stop()
        self._offer_stop(False)
        self.alternatives, self._previews = found.alternatives, {}
        self.cards.show_cards([self.card(alternative) for alternative in found.alternatives])
        lead = f"only {len(found.alternatives)}: " if found.alternatives else ""
        self._say(sentence(lead + found.reason) if found.reason else "")
        self._preview(self.cards.currentRow())
        self.cards_replaced.emit()

    def _offer_stop(self, offered: bool) -> None:
        # They share a place, since the row has no room for both and there is nothing to compare during a search.
        self.compare_button.hide()
        self.stop_button.setVisible(offered)
        self.compare_button.setVisible(not offered)

    def _say(self, text: str) -> None:
        self.note.setText(text)
        self.note.setVisible(bool(text))

    def _preview(self, row: int) -> None:
        self.enable_buttons()
        if 0 <= row < len(self.alternatives) and row not in self._previews:
            self._previews[row] = self.preview(self.alternatives[row])
        if self.active:
            self.focus.show_preview(self._previews.get(row))

    def _typed_blocked(self) -> frozenset[str]:
        station, names = self.document.project.station, self.blocked.text().split(",")
        return frozenset(station.element(name.strip()).name for name in names if name.strip())

    def _block(self) -> None:
        # A name that does not exist is reported by the search that follows.
        with suppress(InputError):
            self.focus.block(self._typed_blocked())
        self.refresh()

    def _show_blocked(self) -> None:
        self.blocked.setText(", ".join(sorted(self.focus.blocked, key=natural)))
        self.refresh()
