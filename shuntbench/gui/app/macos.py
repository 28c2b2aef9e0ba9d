"""What the menus and keys must do differently on macOS, where Qt's Ctrl is Cmd and Alt is Option."""

import sys

from PySide6.QtGui import QAction

from shuntbench.gui.command import Command

MAC_KEYS = {
    # VoiceOver.
    "Ctrl+F5": "Ctrl+Shift+F5",
    # Settings and Cancel, in every program.
    "Ctrl+,": "<",
    "Ctrl+.": ">",
    # Option with a digit types a character, such as [ on a German keyboard.
    **{f"Alt+{digit}": f"Ctrl+Alt+{digit}" for digit in range(1, 7)},
}
_ROLES = {"about": QAction.MenuRole.AboutRole, "quit": QAction.MenuRole.QuitRole}
_EDITING = ("Cut", "Copy", "Paste", "Select all")


def keys_of(command: Command, platform: str = sys.platform) -> list[str]:
    return [MAC_KEYS.get(key, key) if platform == "darwin" else key for key in command.keys]


def menu_role(command: Command) -> QAction.MenuRole:
    """Left to guess, Qt moves any entry that starts with Options, Settings or the like to the application's menu."""
    if command.title.replace("&", "") in _EDITING:
        # Only by their text can Qt lend these to the fields of the system's file dialogs.
        return QAction.MenuRole.TextHeuristicRole
    return _ROLES.get(command.name, QAction.MenuRole.NoRole)
