from collections import Counter

from PySide6.QtGui import QAction, QKeySequence, QShortcut

from shuntbench.gui.app import main_window
from shuntbench.gui.app.macos import MAC_KEYS, keys_of

# In Qt's words: Ctrl is Cmd, Alt is Option, and Meta is Control.
RESERVED = {
    QKeySequence(key).toString()
    for keys in (
        "Ctrl+Space Ctrl+Alt+Space Ctrl+Meta+Space Meta+Space Ctrl+Tab Ctrl+Shift+Tab Ctrl+` Ctrl+Shift+`",
        "Ctrl+H Ctrl+Alt+H Ctrl+M Ctrl+Alt+M Ctrl+W Ctrl+, Ctrl+. Ctrl+? Ctrl+Shift+/ Ctrl+Alt+D Ctrl+Meta+D",
        "Ctrl+Alt+Esc Ctrl+Shift+Q Ctrl+Meta+Q Ctrl+Meta+F Ctrl+Shift+3 Ctrl+Shift+4 Ctrl+Shift+5 Ctrl+Shift+6",
        "Ctrl+F1 Ctrl+F2 Ctrl+F3 Ctrl+F5 Ctrl+Alt+F5 F11 F12 Ctrl+Alt+8 Ctrl+Alt+= Ctrl+Alt+- Ctrl+Alt+\\",
        "Meta+Up Meta+Down Meta+Left Meta+Right",
        " ".join(f"Meta+F{n}" for n in range(1, 9)),
        # These type characters.
        " ".join(f"Alt+{letter}" for letter in "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"),
    )
    for key in keys.split()
}


def test_no_key_is_one_that_macos_reserves_or_has_two_meanings(request, monkeypatch):
    monkeypatch.setattr(main_window, "keys_of", lambda command: keys_of(command, "darwin"))
    window = request.getfixturevalue("desk").window
    declared = window.declared
    assert set(MAC_KEYS) <= {key for command in declared for key in command.keys}
    for workspace in window.workspaces.values():
        actions = [window.commands[one.name] for one in declared if one.workspace in (None, workspace)]
        keys = Counter(key.toString() for action in actions for key in action.shortcuts())
        assert [key for key, uses in keys.items() if key in RESERVED or uses > 1] == []
    assert not {shortcut.key().toString() for shortcut in window.findChildren(QShortcut)} & RESERVED


def test_only_about_and_quit_go_to_the_menu_of_the_application(desk):
    def entries(menu):
        for action in menu.actions():
            yield action
            yield from entries(action.menu()) if action.menu() else ()

    roles = {
        action.text().replace("&", ""): action.menuRole()
        for action in entries(desk.window.menuBar())
        if not action.isSeparator() and action.menuRole() != QAction.NoRole
    }
    guessed = dict.fromkeys(("Cut", "Copy", "Paste", "Select all"), QAction.TextHeuristicRole)
    assert roles == {"About shuntbench": QAction.AboutRole, "Quit": QAction.QuitRole, **guessed}
