"""The main window: menus and toolbar around the workbench."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSettings, QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QCloseEvent, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QSizePolicy, QStackedWidget, QWidget

from shuntbench.formats.examples import EXAMPLES
from shuntbench.gui.commands import Command, commands
from shuntbench.gui.document import Document
from shuntbench.gui.files import Files
from shuntbench.gui.focus import Focus
from shuntbench.gui.key_figures import KeyFigures
from shuntbench.gui.rules_dialog import RulesDialog
from shuntbench.gui.searches import Searches
from shuntbench.gui.theme import CHOICES, apply_theme
from shuntbench.gui.welcome import Welcome
from shuntbench.gui.widgets import TimeField, label, menu_text, tell, tip
from shuntbench.gui.workbench import Workbench
from shuntbench.model.errors import InputError

_TOOLBAR = (("open", "import", "save"), ("undo", "redo"), ("zoom_selection", "show_all"))
_HINT = (
    "1–5 choose  ·  Enter accepts  ·  N next task  ·  wheel zooms, drag pans  ·  right-click a track to route or block"
)
_HELP = """\
1. Pick a train in the to-do list, the diagram or the chart.
2. Point at a card, or press 1 to 5, to see it in both views.
3. Press Enter to accept it, or Shift+Enter for its next move only.

A card is one departure with its best stay; P shows other places for that departure.
Point at a card's number of moves to read all its steps.
In the chart the wheel zooms time, Ctrl+wheel zooms the rows and Shift+wheel scrolls them.
Click the chart, or drag along its ruler, to move the time cursor.

A pale train with a dotted edge is still to be planned, and a hollow arrow is a departure without units.
Hatching is a service; a dark stroke is a split or coupling. The menus show all other keys."""


class MainWindow(QMainWindow):
    def __init__(self, settings: QSettings, searches: Searches) -> None:
        super().__init__()
        self._settings, self._searches = settings, searches
        apply_theme(choice := str(settings.value("theme", CHOICES[0])))
        self.document, self.focus = Document(), Focus()
        self.files = Files(self, self.document, settings)
        self.bench = Workbench(self.document, self.focus, searches)
        self._menus: dict[str, QMenu] = {}
        self.commands = {command.name: self._add(command) for command in commands(self)}
        self.recent_menu = QMenu("Open &recent", self)
        self._menus["&File"].insertMenu(self.commands["import"], self.recent_menu)
        self._menus["&File"].aboutToShow.connect(self._list_recent)
        themes = QActionGroup(self)
        for name in CHOICES:
            themes.addAction(self.commands[name]).setCheckable(True)
            self.commands[name].setChecked(name == choice)
        starts = {"import": "Your own tables, or Robust-Rail files", "open": "A project that you saved", **EXAMPLES}
        self.welcome = Welcome([(self.commands[name], text) for name, text in starts.items()])
        self._pages = QStackedWidget()
        self._pages.addWidget(self.welcome)
        self._pages.addWidget(self.bench)
        self.setCentralWidget(self._pages)
        self.figures, self.clock = KeyFigures(self.document), TimeField("", "The time cursor")
        self._build_toolbar()
        self._hint = label(_HINT, faint=True, scale=0.9)
        self.statusBar().addWidget(self._hint)
        self._connect()
        self.resize(self.screen().availableSize().boundedTo(QSize(1920, 1080)))
        self.files.adopt(self.document.project)

    def _connect(self) -> None:
        self.document.opened.connect(self._open)
        self.document.changed.connect(self._show_state)
        self.files.done.connect(self._report)
        self.focus.looked.connect(self._show_time)
        self.clock.committed.connect(self._set_time)

    def _menu(self, path: str) -> QMenu:
        if path not in self._menus:
            parent, _, title = path.rpartition("/")
            self._menus[path] = (self._menu(parent) if parent else self.menuBar()).addMenu(title)
        return self._menus[path]

    def _add(self, command: Command) -> QAction:
        action = QAction(command.title, self)
        action.setIconText(action.iconText().removesuffix("…"))
        action.setShortcuts([QKeySequence(key) for key in command.keys])
        action.triggered.connect(lambda: command.run())
        if command.apart:
            self._menu(command.menu).addSeparator()
        self._menu(command.menu).addAction(action)
        return action

    def _build_toolbar(self) -> None:
        bar = self.addToolBar("Toolbar")
        bar.setMovable(False)
        bar.toggleViewAction().setVisible(False)
        for group in _TOOLBAR:
            bar.addActions([self.commands[name] for name in group])
            bar.addSeparator()
        self.clock.setFixedWidth(self.fontMetrics().horizontalAdvance("00:00:00 +1") + 14)
        self.clock.setAlignment(Qt.AlignmentFlag.AlignCenter)
        space = QWidget()
        space.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self._plan_tools = [
            bar.addWidget(widget) for widget in (label(" Time ", faint=True), self.clock, space, self.figures)
        ]

    def _open(self) -> None:
        has_station = bool(self.document.project.station.elements)
        self._pages.setCurrentWidget(self.bench if has_station else self.welcome)
        for action in self._plan_tools:
            action.setVisible(has_station)
        self._hint.setText(_HINT if has_station else "")
        for path in ("&Plan", "&View"):
            for action in self._menus[path].actions():
                action.setEnabled(has_station or action.text() == "&Theme")

    def _show_state(self) -> None:
        document, history = self.document, self.document.history
        name = document.path.name if document.path else document.project.name or "Untitled"
        self.setWindowTitle(f"{name}{'' if history.isClean() else ' (not saved)'} – shuntbench")
        for action, can, text in (
            ("undo", history.canUndo(), history.undoText()),
            ("redo", history.canRedo(), history.redoText()),
        ):
            self.commands[action].setEnabled(can)
            self.commands[action].setText(f"&{action.title()} {menu_text(text)}".strip())
            self.commands[action].setToolTip(tip(f"{action.title()} {text}"))

    def _report(self, text: str) -> None:
        self._show_state()
        self.statusBar().showMessage(text, 5000)

    def _show_time(self) -> None:
        if not self.clock.isModified():
            self.clock.set_time(self.focus.time)

    def _set_time(self) -> None:
        try:
            time = self.clock.time()
        except InputError as error:
            time = None
            self._report(str(error))
        self.focus.set_time(self.focus.time if time is None else time)

    def _list_recent(self) -> None:
        self.recent_menu.clear()
        for path in self.files.recent():
            self.recent_menu.addAction(menu_text(str(path)), partial(self.files.open, path))
        self.recent_menu.setEnabled(not self.recent_menu.isEmpty())

    def set_theme(self, choice: str) -> None:
        self._settings.setValue("theme", choice)
        apply_theme(choice)
        self.bench.conflicts.fill()
        self.focus.looked.emit()

    def edit_rules(self) -> None:
        dialog = RulesDialog(self, self.document.project.rules)
        dialog.accepted.connect(
            lambda: self.document.edit(replace(self.document.project, rules=dialog.rules()), "Change the rules")
        )
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def show_help(self) -> None:
        tell(self, "How to plan", _HELP)

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.files.may_discard():
            self._searches.cancel()
            event.accept()
        else:
            event.ignore()
