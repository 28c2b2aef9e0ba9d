"""The main window: menus and toolbar around the workbench."""

from functools import partial
from importlib.metadata import version

from PySide6.QtCore import QSettings, Qt
from PySide6.QtGui import QAction, QActionGroup, QCloseEvent, QGuiApplication, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QSizePolicy, QStackedWidget, QWidget

from shuntbench.formats.examples import EXAMPLES
from shuntbench.formats.export.print_order import LINE_VIEWS, USUAL_VIEWS
from shuntbench.gui.app.file_commands import file_commands
from shuntbench.gui.app.files import Files
from shuntbench.gui.app.importer import Importer
from shuntbench.gui.app.layout_memory import LayoutMemory
from shuntbench.gui.app.macos import keys_of, menu_role
from shuntbench.gui.app.manual import Manual
from shuntbench.gui.app.next_week import start_next_week
from shuntbench.gui.app.welcome import Welcome
from shuntbench.gui.app.workbench import Workbench
from shuntbench.gui.circulation.commands import circulation_commands
from shuntbench.gui.circulation.workspace import CirculationWorkspace
from shuntbench.gui.command import Command
from shuntbench.gui.plan.conflict_list import ConflictList
from shuntbench.gui.plan.days.commands import DAYS_MENU
from shuntbench.gui.plan.key_figures import KeyFigures
from shuntbench.gui.plan.searches import Searches
from shuntbench.gui.plan.time_tools import TimeTools
from shuntbench.gui.solve.steps.bar import StepBar
from shuntbench.gui.state.document import Document
from shuntbench.gui.state.focus import Focus
from shuntbench.gui.station.workspace import StationEditor
from shuntbench.gui.tables.workspace import Tables
from shuntbench.gui.widgets.fields import label, menu_text, tell, tip
from shuntbench.gui.widgets.theme import CHOICES, apply_theme

_MENUS = ("&File", "&Edit", "&Plan", "&View", "&Help")
_TOOLBAR = (
    ("open", "import", "save"),
    ("undo", "redo"),
    ("show_plan", "show_tables", "show_station", "show_circulation"),
)
_ABOUT = """\
A workbench for railway shunt planners, under the MIT licence.

It uses Qt and PySide6 under the LGPL 3, and CBC and python-mip under the EPL 2.0. The manual names the other \
libraries, and the papers behind the methods."""


class MainWindow(QMainWindow):
    def __init__(self, settings: QSettings, searches: Searches) -> None:
        super().__init__()
        self._settings, self._searches = settings, searches
        self._theme = str(settings.value("theme", CHOICES[0]))
        apply_theme(self._theme)
        self.document, self.focus = Document(), Focus()
        self.files = Files(self, self.document, settings)
        self.importer = Importer(self, self.document, self.files)
        self.layout_memory = LayoutMemory(self, settings)
        self.bench = Workbench(self.document, self.focus, searches, settings)
        self.tables, self.station_editor = Tables(self.document, self.focus), StationEditor(self.document, self.focus)
        self.circulation = CirculationWorkspace(self.document, self.bench.runner, settings)
        self.files.unapplied_rows = lambda: self.tables.unapplied_rows() + self.circulation.unapplied_rows()
        self.workspaces = {"Plan": self.bench, "Tables": self.tables, "Station": self.station_editor}
        self.workspaces["Circulation"] = self.circulation
        self.workspace: QWidget = self.bench
        self._menus = {title: self.menuBar().addMenu(title) for title in _MENUS}
        self.declared = self._declare()
        self.commands = {command.name: self._add(command) for command in self.declared}
        pages = QActionGroup(self)
        for title in self.workspaces:
            pages.addAction(self.commands[f"show_{title.lower()}"]).setCheckable(True)
        self.recent_menu = QMenu("Open &recent", self)
        self._menus["&File"].insertMenu(self.commands["import"], self.recent_menu)
        for menu in (*self._menus.values(), self.recent_menu):
            menu.menuAction().setMenuRole(QAction.MenuRole.NoRole)
        self._menus["&File"].aboutToShow.connect(self._list_recent)
        themes = QActionGroup(self)
        for name in CHOICES:
            themes.addAction(self.commands[name]).setCheckable(True)
            self.commands[name].setChecked(name == self._theme)
        starts = {
            "import": "Your own spreadsheets, or Robust-Rail files",
            "open": "A project that you saved",
            **EXAMPLES,
        }
        starts["import_map"] = "A real station, from a map file"
        starts["show_station"] = "Draw a small yard yourself"
        self.welcome = Welcome([(self.commands[name], text) for name, text in starts.items()])
        self._pages = QStackedWidget()
        for page in (self.welcome, *self.workspaces.values()):
            self._pages.addWidget(page)
        self.setCentralWidget(self._pages)
        self.figures = KeyFigures(self.document)
        self.time_tools = TimeTools(self.document, self.focus, self.bench.player, self.bench.finder)
        self.clock = self.time_tools.clock
        self.step_bar = StepBar(self.document, self.bench.stepping, self.bench.runner, self.commands)
        self._build_toolbar()
        self._hint = label(faint=True, scale=0.9)
        self._hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.statusBar().addWidget(self._hint, 1)
        self.statusBar().addPermanentWidget(self.figures)
        self.statusBar().setSizeGripEnabled(False)
        self._connect()
        self.layout_memory.restore()
        self.files.adopt(self.document.project)

    def _declare(self) -> list[Command]:
        """Every action of the window, with its menu, title and keys."""
        return [
            *file_commands(self, self.files, self.importer, self._print_pages),
            Command("undo", "&Edit", "&Undo", ("Ctrl+Z",), self.document.undo),
            Command("redo", "&Edit", "&Redo", ("Ctrl+Shift+Z", "Ctrl+Y"), self.document.redo),
            Command("rules", "&Edit", "Ru&les", (), self.edit_rules, apart=True),
            *(
                Command(f"show_{title.lower()}", "&View", title, (f"Ctrl+{n}",), partial(self.show_workspace, page))
                for n, (title, page) in enumerate(self.workspaces.items(), 1)
            ),
            *self.tables.commands(),
            *circulation_commands(self.circulation),
            *self.station_editor.commands(),
            *self.bench.commands(),
            Command(
                "next_week",
                DAYS_MENU,
                "Next &week",
                (),
                partial(start_next_week, self.bench.context, self.files),
                True,
                self.bench,
            ),
            *(Command(name, "&View/&Theme", name.title(), (), partial(self.set_theme, name)) for name in CHOICES),
            Command("reset_layout", "&View", "&Reset the layout", (), self.layout_memory.reset),
            Command("help", "&Help", "&Manual", ("F1",), self.show_help),
            Command("first_plan", "&Help", "A &first plan", (), partial(self.show_help, "first-plan.md")),
            Command("keys", "&Help", "&Keys", (), partial(self.show_help, "keys.md")),
            Command("about", "&Help", "&About shuntbench", (), self.show_about, apart=True),
        ]

    def _print_pages(self) -> None:
        # Qt's print support is slow to load, and most starts never print.
        from shuntbench.gui.app.print_dialog import PrintDialog

        bench, of_line = self.bench, self.workspace is self.circulation and self.document.project.line.trips
        PrintDialog(
            bench.context, bench.runner, bench.stepping, self.files, LINE_VIEWS if of_line else USUAL_VIEWS
        ).open()

    def _connect(self) -> None:
        self.document.opened.connect(self._show_first_workspace)
        self.circulation.sent.connect(partial(self.show_workspace, self.bench))
        self.document.changed.connect(self._show_workspace)
        self.document.said.connect(self._report)
        self.document.changed.connect(self._show_state)
        self.files.map_imported.connect(partial(self.show_workspace, self.station_editor))
        self.files.done.connect(self._report)
        self.focus.fixes_asked.connect(partial(self.show_workspace, self.bench))
        # Queued, since Qt sets the system's palettes after this signal.
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._apply_theme, Qt.ConnectionType.QueuedConnection)

    def _menu(self, path: str) -> QMenu:
        if path not in self._menus:
            parent, _, title = path.rpartition("/")
            if parent:
                self._menus[path] = self._menu(parent).addMenu(title)
            else:
                self._menus[path] = QMenu(title, self)
                self.menuBar().insertMenu(self._menus["&View"].menuAction(), self._menus[path])
        return self._menus[path]

    def _add(self, command: Command) -> QAction:
        action = QAction(command.title, self)
        action.setIconText(action.iconText().removesuffix("…"))
        action.setShortcuts([QKeySequence(key) for key in keys_of(command)])
        action.setMenuRole(menu_role(command))
        # Menus and the toolbar take no focus, so a cell that is being typed would miss being saved.
        action.triggered.connect(self._finish_typing)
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
        self._plan_tools = [bar.addWidget(self.time_tools), bar.addWidget(self.step_bar)]

    def show_workspace(self, workspace: QWidget) -> None:
        self.workspace = workspace
        self._show_workspace()

    def _show_first_workspace(self) -> None:
        project = self.document.project
        self.show_workspace(self.circulation if project.line.trips and not project.timetable.sources else self.bench)

    def _finish_typing(self) -> None:
        self.tables.finish_typing()
        self.circulation.finish_typing()

    def _show_workspace(self) -> None:
        has_station = bool(self.document.project.station.elements)
        page = self.workspace if has_station or self.workspace is not self.bench else self.welcome
        self._pages.setCurrentWidget(page)
        self.figures.setVisible(has_station and page is not self.circulation)
        for action in self._plan_tools:
            action.setVisible(page is self.bench)
        for title, workspace in self.workspaces.items():
            self.commands[f"show_{title.lower()}"].setChecked(workspace is self.workspace)
        self._hint.setText(getattr(page, "hint", ""))
        for command in self.declared:
            if command.workspace is not None:
                self.commands[command.name].setVisible(command.workspace is self.workspace)
                self.commands[command.name].setEnabled(command.workspace is page)
        for menu in reversed(self._menus.values()):
            menu.menuAction().setVisible(any(a.isVisible() and not a.isSeparator() for a in menu.actions()))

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

    def _list_recent(self) -> None:
        self.recent_menu.clear()
        for path in self.files.recent():
            action = self.recent_menu.addAction(menu_text(str(path)), partial(self.files.open, path))
            action.setMenuRole(QAction.MenuRole.NoRole)
        self.recent_menu.setEnabled(not self.recent_menu.isEmpty())

    def set_theme(self, choice: str) -> None:
        self._settings.setValue("theme", choice)
        self._theme = choice
        self._apply_theme()

    def _apply_theme(self) -> None:
        apply_theme(self._theme)
        for conflicts in self.findChildren(ConflictList):
            conflicts.fill()
        self.step_bar.refresh()
        self.focus.looked.emit()

    def edit_rules(self) -> None:
        self.show_workspace(self.tables)
        self.tables.show_rules()

    def show_help(self, page: str = "") -> None:
        """By default, the page about the workspace."""
        manual = self.findChild(Manual) or Manual(self)
        title = next(title for title, workspace in self.workspaces.items() if workspace is self.workspace)
        manual.open_at(page or ("window.md" if self.workspace is self.bench else f"{title.lower()}.md"))

    def show_about(self) -> None:
        tell(self, f"shuntbench {version('shuntbench')}", _ABOUT)

    def closeEvent(self, event: QCloseEvent) -> None:
        self._finish_typing()
        if self.files.may_close():
            self._searches.cancel()
            self.bench.runner.cancel()
            event.accept()
        else:
            event.ignore()
