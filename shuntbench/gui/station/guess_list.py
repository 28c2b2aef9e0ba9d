"""What an import has guessed, to look at and confirm. Picking a guess selects what it is about."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QListView, QListWidget, QWidget

from shuntbench.gui.station.edited_station import EditedStation
from shuntbench.gui.widgets.fields import button, label, tip
from shuntbench.model.station import Guess
from shuntbench.model.wording import count

_ROWS = 5


class GuessList(QWidget):
    """`names` has the elements of the guess that is picked in `guesses`. It is hidden when all is confirmed."""

    picked = Signal(tuple)

    def __init__(self, draft: EditedStation) -> None:
        super().__init__()
        self._draft = draft
        self._shown: tuple[Guess, ...] = ()
        self.heading, self.guesses, self.names = label(bold=True), QListWidget(), QListWidget()
        self.guesses.setAccessibleName("Guesses to confirm")
        self.names.setAccessibleName("What the guess is about")
        self.names.setFlow(QListView.Flow.LeftToRight)
        self.names.setWrapping(True)
        self.names.setResizeMode(QListView.ResizeMode.Adjust)
        self.names.setSpacing(3)
        self.names.setSelectionMode(QListWidget.SelectionMode.ExtendedSelection)
        self.confirm_button = button("Confirm", "Take the picked guess, or its picked names, off the list (Ctrl+Enter)")
        self.all_button = button("Confirm all", "Take every guess off the list")
        top, layout = QHBoxLayout(), QGridLayout(self)
        top.addWidget(self.heading)
        top.addWidget(label("Pick one, mend what is wrong, then confirm it.", faint=True), 1)
        top.addWidget(self.confirm_button)
        top.addWidget(self.all_button)
        layout.setContentsMargins(8, 4, 4, 4)
        layout.setSpacing(4)
        layout.addLayout(top, 0, 0, 1, 2)
        for column, (view, stretch) in enumerate(((self.guesses, 5), (self.names, 3))):
            view.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
            view.itemClicked.connect(self._pick)
            layout.addWidget(view, 1, column)
            layout.setColumnStretch(column, stretch)
        self.setTabOrder(self.guesses, self.names)
        self.setTabOrder(self.names, self.confirm_button)
        self.setTabOrder(self.confirm_button, self.all_button)
        self.guesses.itemClicked.connect(self.names.clearSelection)
        self.guesses.itemSelectionChanged.connect(self._list_names)
        self.guesses.itemSelectionChanged.connect(self._pick)
        self.names.itemSelectionChanged.connect(self._pick)
        self.confirm_button.clicked.connect(self.confirm)
        self.all_button.clicked.connect(self.confirm_all)
        self.hide()

    def fill(self, guesses: tuple[Guess, ...]) -> None:
        """Another edit, or an undo, leaves the selection in the drawing alone."""
        self.setVisible(bool(guesses))
        if guesses != self._shown:
            before, self._shown = self._guess(), guesses
            self.blockSignals(True)
            self.guesses.clear()
            for row, guess in enumerate(guesses):
                self.guesses.addItem(f"{guess.text} ({len(guess.elements)})")
                self.guesses.item(row).setToolTip(tip(guess.text))
                if before and guess.text == before.text:
                    self.guesses.setCurrentRow(row)
            self._list_names()
            self.blockSignals(False)
            for view in (self.guesses, self.names) if guesses else ():
                view.setFixedHeight(_ROWS * self.guesses.sizeHintForRow(0) + 2 * view.frameWidth())
            self.heading.setText(f"{len(guesses)} {'guess' if len(guesses) == 1 else 'guesses'} to confirm")

    def take_focus(self) -> None:
        if self._shown:
            self.guesses.setCurrentRow(max(self.guesses.currentRow(), 0))
            self.guesses.setFocus()

    def confirm(self) -> None:
        """And go on to the next."""
        if guess := self._guess():
            names, row = self._names(), self.guesses.currentRow()
            place = guess.elements.index(names[0])
            what = names[0] if len(names) == 1 else count(len(names), "element")
            self._draft.confirm({(guess.text, name) for name in names}, f"Confirm the guess about {what}")
            if len(names) < len(guess.elements):
                self.names.setCurrentRow(min(place, self.names.count() - 1))
            else:
                self.guesses.setCurrentRow(min(row, len(self._shown) - 1))

    def confirm_all(self) -> None:
        self._draft.confirm({(g.text, name) for g in self._shown for name in g.elements}, "Confirm all guesses")

    def _guess(self) -> Guess | None:
        rows = [index.row() for index in self.guesses.selectedIndexes()]
        return self._shown[rows[0]] if rows and rows[0] < len(self._shown) else None

    def _names(self) -> tuple[str, ...]:
        names = guess.elements if (guess := self._guess()) else ()
        rows = {index.row() for index in self.names.selectedIndexes()}
        return tuple(name for row, name in enumerate(names) if row in rows) or names

    def _list_names(self) -> None:
        guess = self._guess()
        self.names.clear()
        self.names.addItems(guess.elements if guess else ())
        self.confirm_button.setEnabled(guess is not None)

    def _pick(self) -> None:
        if names := self._names():
            self.picked.emit(names)
