"""The field in which a cell is typed, with a list of the names that fit."""

from collections.abc import Iterable

from PySide6.QtCore import QEvent, QStringListModel, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemView, QCompleter, QFrame, QLineEdit, QWidget

Key = Qt.Key
LEAVING_KEYS = (Key.Key_Tab, Key.Key_Backtab, Key.Key_Return, Key.Key_Enter)
_MODIFIERS = (Key.Key_Control, Key.Key_Shift, Key.Key_Alt, Key.Key_Meta)


class CellEditor(QLineEdit):
    """A name is only taken from the list when it is chosen there: track 1 must not turn into track 10.

    `finished` carries the key that ends the typing, or 0. `pasted` is sent for more than one cell on the clipboard.
    """

    finished = Signal(int)
    pasted = Signal()

    def __init__(self, parent: QWidget, choices: Iterable[str], separator: str) -> None:
        super().__init__(parent)
        self._choices, self._separator = list(choices), separator
        self._offered = QStringListModel(self)
        self._completer = QCompleter(self._offered, self)
        self._completer.setWidget(self)
        self._completer.setMaxVisibleItems(10)
        self.popup.setFrameStyle(QFrame.Shape.Box | QFrame.Shadow.Plain)
        self._completer.activated.connect(self._choose)
        self.setFrame(False)
        self.textEdited.connect(self.offer)

    @property
    def popup(self) -> QAbstractItemView:
        popup = self._completer.popup()
        assert popup
        return popup

    def _split(self) -> tuple[str, str]:
        """What comes before the name that is being typed, and that name."""
        last = (self.text().rpartition(self._separator)[2] if self._separator else self.text()).lstrip()
        return self.text().removesuffix(last), last

    def offer(self) -> None:
        self._show_choices(self._split()[1])

    def _show_choices(self, typed: str) -> None:
        wanted = typed.casefold()
        found = [name for name in self._choices if wanted in name.casefold()]
        found.sort(key=lambda name: not name.casefold().startswith(wanted))
        self._offered.setStringList(found)
        if found and found != [typed]:
            area = self.rect()
            area.setWidth(max(area.width(), self.popup.sizeHintForColumn(0) + 24))
            self._completer.complete(area)
        else:
            self.popup.hide()

    def _choose(self, name: str) -> None:
        # A service still needs its minutes.
        self.setText(self._split()[0] + name + " " * (self._separator == "|"))

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and self._handles(event):
            event.accept()
            return True
        handled = super().event(event)
        # While the list is open, the window's shortcuts are not.
        if _is_for_the_window(event):
            self._finish(0)
        return handled

    def _handles(self, event: QKeyEvent) -> bool:
        key, listing = event.key(), self.popup.isVisible()
        if key in LEAVING_KEYS:
            chosen = self.popup.selectionModel().selectedIndexes() if listing else []
            self.popup.hide()
            if chosen:
                self._choose(chosen[0].data())
            if not (chosen and self._separator == "|"):
                self._finish(key)
        elif key == Key.Key_Down and event.modifiers() & Qt.KeyboardModifier.AltModifier:
            self.list_all()
        elif event.matches(QKeySequence.StandardKey.Paste) and _holds_cells(QGuiApplication.clipboard().text()):
            self.popup.hide()
            self.pasted.emit()
        else:
            return False
        return True

    def list_all(self) -> None:
        self._show_choices("")

    def _finish(self, key: int) -> None:
        self.popup.hide()
        self.finished.emit(key)


def _is_for_the_window(event: QEvent) -> bool:
    """Whether this is a shortcut such as Ctrl+S, which the text field has seen and has no use for."""
    if event.type() != QEvent.Type.ShortcutOverride or event.isAccepted() or not isinstance(event, QKeyEvent):
        return False
    # Windows reports AltGr, which types letters, as Ctrl with Alt.
    held = event.modifiers() & (Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier)
    return held == Qt.KeyboardModifier.ControlModifier and event.key() not in _MODIFIERS


def _holds_cells(text: str) -> bool:
    return any(mark in text.rstrip("\r\n") for mark in "\t\r\n")
