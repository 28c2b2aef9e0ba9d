"""An action of the window, and what the commands of the Plan workspace get to work with."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QWidget

from shuntbench.gui.state.document import Document
from shuntbench.gui.state.focus import Focus


class Command(NamedTuple):
    """`menu` may name a submenu after a slash. A command that is `apart` has a line above it.

    One with a `workspace` only works while that is shown, so workspaces may use the same keys.
    """

    name: str
    menu: str
    title: str
    keys: tuple[str, ...]
    run: Callable[[], object]
    apart: bool = False
    workspace: QWidget | None = None


class CommandContext(NamedTuple):
    """The project, the selection, what the window remembers, and a widget in the window."""

    document: Document
    focus: Focus
    store: QSettings
    widget: QWidget

    @property
    def window(self) -> QWidget:
        """The parent for dialogs."""
        return self.widget.window()
