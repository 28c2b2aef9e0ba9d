"""When what is being typed must be applied before a shortcut takes effect."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent

_MODIFIERS = (Qt.Key.Key_Control, Qt.Key.Key_Shift, Qt.Key.Key_Alt, Qt.Key.Key_Meta)


def is_for_the_window(event: QEvent) -> bool:
    """Whether this is a shortcut such as Ctrl+S, which the text field has seen and has no use for."""
    if event.type() != QEvent.Type.ShortcutOverride or event.isAccepted() or not isinstance(event, QKeyEvent):
        return False
    # Windows reports AltGr, which types letters, as Ctrl with Alt.
    held = event.modifiers() & (Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier)
    return held == Qt.KeyboardModifier.ControlModifier and event.key() not in _MODIFIERS
