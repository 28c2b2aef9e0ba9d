"""The Station workspace: tools, the editing diagram, the conflicts and the properties."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QActionGroup, QHideEvent, QShowEvent
from PySide6.QtWidgets import QSizePolicy, QSplitter, QToolBar, QVBoxLayout, QWidget

from shuntbench.gui.command import Command
from shuntbench.gui.plan.conflict_list import ConflictList
from shuntbench.gui.state.document import Document
from shuntbench.gui.state.focus import Focus
from shuntbench.gui.station.actions import Actions
from shuntbench.gui.station.edited_station import EditedStation
from shuntbench.gui.station.editing_view import EditingView
from shuntbench.gui.station.form import Form
from shuntbench.gui.station.guess_list import GuessList
from shuntbench.gui.station.lack_list import LackList
from shuntbench.gui.station.tools import TOOLS
from shuntbench.gui.views.viewport import ZOOM_STEP
from shuntbench.gui.widgets.fields import label


class _Conflicts(ConflictList):
    def fill(self) -> None:
        if self.isVisible():
            super().fill()


def _column(*widgets: QWidget, stretching: QWidget) -> QWidget:
    column = QWidget()
    layout = QVBoxLayout(column)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(2)
    for widget in widgets:
        layout.addWidget(widget, widget is stretching)
    return column


class StationEditor(QSplitter):
    hint = "Wheel zooms  ·  drag the paper to pan  ·  Esc cancels  ·  right-click for more"

    def __init__(self, document: Document, focus: Focus) -> None:
        super().__init__()
        self._document, self._focus, self._framed = document, focus, False
        self.draft = EditedStation(document)
        self.view, self.form, self.lacks = EditingView(self.draft, focus), Form(self.draft), LackList()
        self.conflicts, self.do = _Conflicts(document, focus), Actions(self.draft, self.view)
        self.guesses = GuessList(self.draft)
        self._help = label(faint=True, scale=0.9)
        self._help.setContentsMargins(8, 0, 8, 2)
        self._help.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._build_toolbar()
        self.addWidget(_column(self.toolbar, self._help, self.view, self.guesses, self.conflicts, stretching=self.view))
        self.addWidget(_column(self.form, self.lacks, stretching=self.form))
        em = self.fontMetrics().horizontalAdvance("0")
        self.form.setMinimumWidth(38 * em)
        self.setStretchFactor(0, 1)
        self.setSizes([125 * em, 42 * em])
        self.setChildrenCollapsible(False)
        document.opened.connect(self._forget)
        # A longer list of conflicts takes room from the drawing, which must not move for that.
        document.inputs_changed.connect(self.view.hold_still)
        document.changed.connect(self._catch_up)
        self.view.tool_changed.connect(self._show_tool)
        self.lacks.picked.connect(self._show_named)
        self.guesses.picked.connect(self._show_named)
        self.conflicts.itemClicked.connect(self._show_conflict)
        self.conflicts.itemSelectionChanged.connect(self._show_conflict)
        self._show_tool()

    def _build_toolbar(self) -> None:
        self.toolbar, group = QToolBar("Drawing tools"), QActionGroup(self)
        self.tools = {tool: self.toolbar.addAction(tool.title, partial(self.view.set_tool, tool)) for tool in TOOLS}
        for tool, action in self.tools.items():
            group.addAction(action).setCheckable(True)
            action.setToolTip(f"{tool.title} ({tool.key})")
        for first_of_group in (TOOLS[1], TOOLS[5]):
            self.toolbar.insertSeparator(self.tools[first_of_group])
        self.toolbar.addSeparator()
        self._automatic = self.toolbar.addAction("Lay out automatically", self.do.lay_out)
        self._automatic.setToolTip("Forget where things were drawn. The station itself stays as it is.")

    def _show_tool(self) -> None:
        self.tools[self.view.tool].setChecked(True)
        self._help.setText(self.view.tool.help)

    def _show_named(self, names: tuple[str, ...]) -> None:
        self.draft.select_named(names)
        if names and (piece := self.draft.sketch.piece_of(names[0])):
            self.view.reveal(self.draft.sketch.course_of(piece)[0])

    def _show_conflict(self) -> None:
        sketch, conflict = self.draft.sketch, self._focus.conflict
        if conflict and self.conflicts.selectedItems() and (piece := sketch.piece_of(conflict.element)):
            self.view.reveal(sketch.course_of(piece)[0])

    def _forget(self) -> None:
        self._framed, self.draft.selection = False, frozenset()

    def _catch_up(self) -> None:
        if self.isVisible():
            project = self._document.project
            self.draft.catch_up()
            self.lacks.fill(project)
            self.guesses.fill(project.station.guesses)
            self._automatic.setEnabled(bool(project.station.drawing))
            if not self._framed:
                self._framed = True
                self.do.show_all()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.conflicts.fill()
        self._catch_up()
        self.view.setFocus(Qt.FocusReason.OtherFocusReason)

    def hideEvent(self, event: QHideEvent) -> None:
        self.view.cancel()

    def _escape(self) -> None:
        if self.form.isAncestorOf(self.window().focusWidget() or self):
            # Showing the selection again puts the old value back in the field.
            self.draft.select(self.draft.selection)
            self.view.setFocus()
        else:
            self.view.escape()

    def commands(self) -> list[Command]:
        do, view, draft = self.do, self.view, self.draft

        def command(
            name: str, menu: str, title: str, keys: str, run: Callable[[], object], apart: bool = False
        ) -> Command:
            return Command(f"station_{name}", menu, title, tuple(keys.split()), run, apart, workspace=self)

        station, view_menu = "Stati&on", "&View"
        return [
            command("escape", station, "Cancel, or select nothing", "Esc", self._escape),
            *(command(f"tool_{t.key}", f"{station}/&Tool", t.title, t.key, partial(view.set_tool, t)) for t in TOOLS),
            command("next", station, "&Next element or free end", "N", partial(do.go_on, 1), apart=True),
            command("previous", station, "Previous element or free end", "Shift+N", partial(do.go_on, -1)),
            command("select_all", station, "Select &all", "Ctrl+A", lambda: draft.select(draft.sketch.parts)),
            command("properties", station, "Edit &properties", "F2", self.form.edit_name),
            command("connect", station, "&Connect a free end", "C", do.connect, apart=True),
            command("disconnect", station, "&Disconnect", "Shift+C", do.disconnect),
            command("longer", station, "Draw longer", "Shift+Right", partial(do.resize, 1)),
            command("shorter", station, "Draw shorter", "Shift+Left", partial(do.resize, -1)),
            command("flip", station, "&Flip", "F", do.flip),
            command("turn", station, "T&urn round", "T", do.turn_round),
            command("remove", station, "&Remove", "Del Backspace", do.remove),
            command("lay_out", station, "&Lay out automatically", "", do.lay_out, apart=True),
            command("guesses", station, "Go to the &guesses", "Shift+G", self.guesses.take_focus, apart=True),
            command("confirm", station, "Confir&m the picked guess", "Ctrl+Return Ctrl+Enter", self.guesses.confirm),
            command("confirm_all", station, "Confirm all guesses", "", self.guesses.confirm_all),
            command("zoom_in", view_menu, "Zoom &in", "+ =", partial(view.zoom, ZOOM_STEP), apart=True),
            command("zoom_out", view_menu, "Zoom &out", "-", partial(view.zoom, 1 / ZOOM_STEP)),
            command("zoom_selection", view_menu, "&Zoom to selection", "Z", do.show_selection),
            command("show_all", view_menu, "Show &all", "A", do.show_all),
        ]
