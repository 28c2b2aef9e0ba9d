"""The toolbar's part for the plan: play, the time cursor, and finding."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QMenu, QToolButton, QWidget

from shuntbench.gui.plan.finder import Finder
from shuntbench.gui.plan.player import SPEEDS, Player
from shuntbench.gui.state.document import Document
from shuntbench.gui.state.focus import Focus
from shuntbench.gui.widgets.fields import TimeField
from shuntbench.model.clock import DAY
from shuntbench.model.errors import InputError


class TimeTools(QWidget):
    def __init__(self, document: Document, focus: Focus, player: Player, finder: Finder) -> None:
        super().__init__()
        self._document, self._focus, self._player = document, focus, player
        width = self.fontMetrics().horizontalAdvance
        self.clock = TimeField("", "The time cursor; or drag along the chart's ruler", lambda: document.project)
        self.clock.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.play = QToolButton(autoRaise=True)
        self.play.setText("Play")
        self.play.setToolTip("Play or pause (Space); the arrow sets the speed")
        self.play.setFixedWidth(width("Pause") + 34)
        self.play.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.play.setPopupMode(QToolButton.ToolButtonPopupMode.MenuButtonPopup)
        self.play.setMenu(speeds := QMenu(self))
        speeds.aboutToShow.connect(lambda: self._list_speeds(speeds))
        # It gives way first, since a toolbar that lacks room hides the steps and Plan all.
        finder.setMaximumWidth(width(finder.placeholderText()) + 16)
        finder.setMinimumWidth(width("Find…") + 16)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(2, 0, 4, 0)
        layout.setSpacing(4)
        for widget in (self.play, self.clock, finder):
            layout.addWidget(widget)
        layout.addStretch()
        self.play.clicked.connect(self._player.toggle)
        self._player.toggled.connect(lambda playing: self.play.setText("Pause" if playing else "Play"))
        self._focus.looked.connect(self._show_time)
        self.clock.committed.connect(self._set_time)

    def _list_speeds(self, menu: QMenu) -> None:
        menu.clear()
        for title, speed in SPEEDS.items():
            action = menu.addAction(title, partial(self._player.set_speed, speed))
            action.setCheckable(True)
            action.setChecked(speed == self._player.speed)

    def _show_time(self) -> None:
        calendar = self._document.project.calendar
        widest = calendar.show(max(calendar.days, 1) * DAY + 1, seconds=not calendar)
        self.clock.setFixedWidth(self.fontMetrics().horizontalAdvance(widest) + 14)
        if not self.clock.isModified():
            self.clock.set_time(self._focus.time)

    def _set_time(self) -> None:
        try:
            time = self.clock.time()
        except InputError as error:
            time = None
            self._document.said.emit(str(error))
        self._focus.set_time(self._focus.time if time is None else time)
