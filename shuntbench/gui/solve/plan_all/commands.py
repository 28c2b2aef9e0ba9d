"""Plan all in the menus and the toolbar."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QAction, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QMenu, QStyle, QStyleOptionToolButton, QToolButton

from shuntbench.gui.command import Command, CommandContext
from shuntbench.gui.solve.plan_all.aims_dialog import AimsDialog
from shuntbench.gui.solve.plan_all.planning import Planning
from shuntbench.gui.solve.plan_all.search_settings import SearchSettingsDialog
from shuntbench.gui.solve.plan_all.span_dialog import SpanDialog
from shuntbench.gui.solve.plan_all.titles import PRESETS, cost_title
from shuntbench.gui.solve.table_dialog import TableDialog
from shuntbench.gui.state.document import Document
from shuntbench.gui.widgets.fields import sized
from shuntbench.gui.widgets.theme import DARK, colour, theme
from shuntbench.solvers.methods import DEFAULT_METHOD, METHODS
from shuntbench.solvers.plan_all.breakdown import breakdown_of

_MENU = "&Steps"
_AIMS = "Aims of Plan all"
_OTHERS = {f"plan_{name}": name for name in METHODS if name != DEFAULT_METHOD}
_SPAN = 2 * 3600


def plan_all_commands(context: CommandContext, planning: Planning) -> list[Command]:
    focus = context.focus

    def improve_span() -> None:
        SpanDialog(context.window, context.document.project, focus.time, focus.time + _SPAN, planning.improve).open()

    def settings() -> None:
        SearchSettingsDialog(context.window, context.store).open()

    def aims() -> None:
        AimsDialog(context.window, context.document).open()

    def cost() -> None:
        project = context.document.project
        table = replace(breakdown_of(project).table(), title=cost_title(context.document.report))
        TableDialog(context.window, table, project.calendar).open()

    others = f"{_MENU}/Plan all by another meth&od"
    return [
        Command("plan_all", _MENU, "&Plan all", ("F9",), planning.run),
        Command("improve", _MENU, "&Improve the selected trains", ("Ctrl+F9",), planning.improve_selected),
        Command("improve_span", _MENU, "Improve a &time span…", ("Shift+F9",), improve_span),
        *(Command(key, others, METHODS[name].title, (), partial(planning.run, name)) for key, name in _OTHERS.items()),
        Command("aims", _MENU, _AIMS + "…", ("Shift+F7",), aims),
        Command("cost", _MENU, "Cost of the plan…", (), cost),
        Command("search_settings", _MENU, "Time limit and see&d…", (), settings),
    ]


class PlanAllButton(QToolButton):
    def __init__(self, document: Document, commands: Mapping[str, QAction]) -> None:
        super().__init__()
        self._document, self._aims = document, commands["aims"]
        self.setText("Plan all")
        self.setFont(sized(self.font(), bold=True))
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setPopupMode(QToolButton.ToolButtonPopupMode.MenuButtonPopup)
        self.setMenu(menu := QMenu(self))
        menu.setToolTipsVisible(True)
        parts = ("improve", "improve_span", "fewest_here")
        for group in (("aims", "cost"), parts, _OTHERS, ("search_settings", "fewest_settings")):
            menu.addSeparator()
            menu.addActions([commands[name] for name in group])
        for key, name in _OTHERS.items():
            commands[key].setToolTip(METHODS[name].explanation)
        self.clicked.connect(commands["plan_all"].trigger)
        document.changed.connect(self._name_the_aims)
        self._name_the_aims()
        self._paint_in_accent()

    def _name_the_aims(self) -> None:
        aims = self._document.project.aims
        named = PRESETS[aims.preset][0] + ", with likeness" * bool(aims.likeness)
        self._aims.setText(f"{_AIMS}: {named}…")
        lines = "Make a complete plan, keeping the pins (F9)", f"Aims: {named}"
        self.setToolTip("\n".join((*lines, "The arrow has the aims, Improve and other methods")))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() is QEvent.Type.PaletteChange:
            self._paint_in_accent()
        super().changeEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        """The style's own arrow ignores the button's colours."""
        super().paintEvent(event)
        option = QStyleOptionToolButton()
        self.initStyleOption(option)
        part = QStyle.ComplexControl.CC_ToolButton, option, QStyle.SubControl.SC_ToolButtonMenu
        middle = QRectF(self.style().subControlRect(*part, self)).center()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(self.palette().buttonText())
            painter.drawPolygon([middle + QPointF(x, y) for x, y in ((-4.5, -2.5), (4.5, -2.5), (0, 3))])

    def _paint_in_accent(self) -> None:
        palette, role, look = QPalette(), QPalette.ColorRole, theme()
        # The style lightens a dark button, which would leave too little contrast with its text.
        fill = colour(look.accent).darker(100 if look is DARK else 150)
        if self.palette().button().color() != fill:
            palette.setColor(role.Button, fill)
            for one in (role.ButtonText, role.WindowText):
                palette.setColor(one, colour(look.paper))
            self.setPalette(palette)
