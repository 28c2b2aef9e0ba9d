"""An action of the window, and a workspace that brings its own."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtWidgets import QWidget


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
