"""Plays the night: moves the time cursor on by itself."""

from collections.abc import Callable

from PySide6.QtCore import QElapsedTimer, QObject, QTimer, Signal

from shuntbench.gui.command import Command
from shuntbench.gui.state.document import Document
from shuntbench.gui.state.focus import Focus

SPEEDS = {
    "Skip to the moves": 0,
    "10 s a second": 10,
    "1 min a second": 60,
    "5 min a second": 300,
    "20 min a second": 1200,
}
_MOVING, _QUIET = 60, 1800
_FRAME = 33


class Player(QObject):
    """`speed` is plan time over real time; at 0 it is slow during shunt moves and fast between them."""

    toggled = Signal(bool)
    advanced = Signal()

    def __init__(self, document: Document, focus: Focus) -> None:
        super().__init__(document)
        self._document, self._focus = document, focus
        self.speed = 0
        self._fraction = 0.0
        self._watch, self._timer = QElapsedTimer(), QTimer(self, interval=_FRAME)
        self._timer.timeout.connect(lambda: self.advance(self._watch.restart() / 1000))
        document.opened.connect(self.pause)

    @property
    def playing(self) -> bool:
        return self._timer.isActive()

    def set_speed(self, speed: int) -> None:
        self.speed = speed

    def _span(self) -> tuple[int, int]:
        project = self._document.project
        return project.timetable.start, max([project.timetable.end, *(a.end for a in project.plan.activities)]) + 120

    def toggle(self) -> None:
        if self.playing:
            self.pause()
            return
        first, last = self._span()
        if not first <= self._focus.time < last:
            self._focus.set_time(first)
        self._watch.start()
        self._timer.start()
        self.toggled.emit(True)

    def pause(self) -> None:
        self._timer.stop()
        self.toggled.emit(False)

    def advance(self, seconds: float) -> None:
        now, last, moves = self._focus.time, self._span()[1], self._document.project.plan.moves
        speed = self.speed or (_MOVING if any(move.start <= now < move.end for move in moves) else _QUIET)
        step, self._fraction = divmod(self._fraction + speed * min(seconds, 0.25), 1)
        starts = [] if self.speed else [move.start for move in moves if move.start > now]
        self._focus.set_time(min(now + int(step), last, *starts))
        self.advanced.emit()
        if self._focus.time >= last:
            self.pause()

    def commands(self) -> list[Command]:
        def shift_cursor(minutes: int) -> Callable[[], None]:
            return lambda: self._focus.set_time((self._focus.time // 60 + minutes) * 60)

        return [
            Command("later", "&View", "Time cursor a minute later", (".",), shift_cursor(1)),
            Command("earlier", "&View", "Time cursor a minute earlier", (",",), shift_cursor(-1)),
            Command("much_later", "&View", "Time cursor 15 minutes later", ("Ctrl+.",), shift_cursor(15)),
            Command("much_earlier", "&View", "Time cursor 15 minutes earlier", ("Ctrl+,",), shift_cursor(-15)),
        ]
