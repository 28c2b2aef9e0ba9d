"""Makes the manual's screenshots and its page of keys from the real window. Run `python -m tests.manual`."""

import os
import tempfile
from contextlib import closing
from itertools import groupby
from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from shuntbench.gui.app.macos import MAC_KEYS
from shuntbench.gui.app.main_window import MainWindow
from shuntbench.gui.plan.searches import Searches

DOCS = Path(__file__).parents[1] / "docs"
KEYS = """\
# Keys

Every action is in the menus; these have keys too. On macOS, Ctrl is Cmd, and [a few differ](#on-macos).
[The window](guides/window.md#keys-and-mouse) and [By hand](guides/by-hand.md) describe the mouse.
"""
ON_MACOS = """
## On macOS

The system has its own use for these keys, so others take their place. Ctrl is Cmd, and Alt is Option.

| Key | On macOS |
|---|---|
"""


def keys_page(window):
    places = {None: "Everywhere"} | {page: f"In the {title} workspace" for title, page in window.workspaces.items()}
    menus = [action.text() for action in window.menuBar().actions()]
    keyed = [command for command in window.declared if command.keys]
    keyed.sort(key=lambda command: (list(places).index(command.workspace), menus.index(command.menu.split("/")[0])))
    text = KEYS
    for workspace, own in groupby(keyed, lambda command: command.workspace):
        text += f"\n## {places[workspace]}\n\n| Key | Action |\n|---|---|\n"
        for command in own:
            keys = ", ".join(f"`{key}`" for key in command.keys if "Return" not in key or len(command.keys) == 1)
            action = f"{command.menu.replace('/', ' > ')} > {command.title}".replace("&", "").removesuffix("…")
            text += f"| {keys} | {action} |\n"
    return text + ON_MACOS + "".join(f"| `{usual}` | `{own}` |\n" for usual, own in MAC_KEYS.items())


def settle(window):
    QTest.qWait(300)
    while window.bench.panel.searching or window.bench.runner.job:
        QTest.qWait(100)
    QTest.qWait(300)


def take(window, name):
    settle(window)
    (QApplication.activeModalWidget() or window).grab().save(str(DOCS / f"guides/{name}.png"))


def screenshots(window):
    window.commands["terminus"].trigger()
    take(window, "window")
    window.commands["plan_all"].trigger()
    take(window, "plan-all")
    window.commands["aims"].trigger()
    take(window, "aims")
    QApplication.activeModalWidget().reject()
    window.commands["reject_result"].trigger()


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    app = QApplication([])
    with tempfile.TemporaryDirectory() as folder, closing(Searches()) as searches:
        window = MainWindow(QSettings(str(Path(folder) / "settings.ini"), QSettings.IniFormat), searches)
        window.set_theme("light")
        window.resize(1366, 768)
        window.show()
        (DOCS / "keys.md").write_text(keys_page(window), encoding="utf-8")
        screenshots(window)
        window.document.history.setClean()
        window.close()
