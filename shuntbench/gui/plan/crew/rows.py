"""A row for each person under the chart, in which tasks are picked and dragged from one person to another."""

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea, QApplication, QFrame, QSplitter, QToolTip

from shuntbench.checking.checker import Report
from shuntbench.checking.roster import roster_of
from shuntbench.editing.crewing import free_for, give
from shuntbench.gui.plan.by_hand.actions import HandEdits
from shuntbench.gui.plan.crew.actions import CrewActions
from shuntbench.gui.plan.crew.painting import CrewPainting, Drag, DutyLane, TaskMark, lanes_of
from shuntbench.gui.state.focus import Selection
from shuntbench.gui.views.chart import Chart
from shuntbench.gui.views.viewport import ARROWS, ZOOM_STEP
from shuntbench.gui.widgets.fields import tip
from shuntbench.model.assignments import Task
from shuntbench.model.errors import InputError
from shuntbench.model.wording import count, listing, sentence
from shuntbench.stays.report import tell_activity

_LOWEST, _HIGHEST = 13, 22
_REACH = 4
"""Pixels by which a task may be missed."""


class CrewRows(QAbstractScrollArea):
    """It is only there while the project has people, and no edit of a train changes its rows."""

    menu_asked = Signal(QPoint)

    def __init__(self, chart: Chart, hand: HandEdits) -> None:
        super().__init__()
        self._chart, self._document, self._focus, self.do = chart, hand.document, hand.focus, CrewActions(hand)
        self.lanes: list[DutyLane] = []
        self.marks: list[TaskMark] = []
        self._pressed: tuple[QPointF, Task] | None = None
        self._drag: Drag | None = None
        self.setAccessibleName("Crew duties")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.viewport().setMouseTracking(True)
        self.hide()
        self._document.changed.connect(self._cancel)
        self._document.changed.connect(self._refresh)
        self._focus.looked.connect(self._refresh)
        self._focus.conflict_shown.connect(self._show_conflict)
        chart.port.sigRangeChanged.connect(self._refresh)

    def under_chart(self) -> QSplitter:
        """Both share the chart's place, so that no other view moves when the rows appear."""
        pair = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        pair.addWidget(self._chart)
        pair.addWidget(self)
        pair.setSizes([220, 120])
        return pair

    def sizeHint(self) -> QSize:
        return QSize(240, min(len(self.lanes), 9) * (_LOWEST + 1))

    def minimumSizeHint(self) -> QSize:
        return QSize(240, 3 * _LOWEST)

    @property
    def _report(self) -> Report:
        preview = self._focus.preview
        return preview.scene.report if preview and preview.scene else self._document.report

    def _refresh(self, *_: object) -> None:
        self.lanes = lanes_of(self._report.project)
        if self.isHidden() == bool(self.lanes):
            self.setVisible(bool(self.lanes))
        bar, height = self.verticalScrollBar(), self.viewport().height()
        bar.setRange(0, max(0, len(self.lanes) * self._row_height - height))
        bar.setPageStep(height)
        bar.setSingleStep(self._row_height)
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._refresh()

    @property
    def _row_height(self) -> int:
        return min(max(self.viewport().height() // max(len(self.lanes), 1), _LOWEST), _HIGHEST)

    def band(self, number: int) -> QRectF:
        top = number * self._row_height - self.verticalScrollBar().value()
        return QRectF(0, top, self.viewport().width(), self._row_height)

    def _lane_at(self, point: QPointF) -> int:
        return int((point.y() + self.verticalScrollBar().value()) // self._row_height)

    def _task_at(self, point: QPointF) -> Task | None:
        near = [mark for mark in self.marks if mark.area.adjusted(-_REACH, -1, _REACH, 2).contains(point)]
        near.sort(key=lambda mark: (not mark.area.contains(point), abs(mark.area.center().x() - point.x())))
        return near[0].task if near and point.x() >= self._chart.plot_area().left() else None

    def paintEvent(self, event: QPaintEvent) -> None:
        whole = QRectF(self.viewport().rect())
        bands = [(n, lane, band) for n, lane in enumerate(self.lanes) if (band := self.band(n)).intersects(whole)]
        with QPainter(self.viewport()) as painter:
            painting = CrewPainting(painter, self._chart.projection(), self._report, self._focus, self._drag)
            painting.paint(bands, whole)
        self.marks = painting.marks

    def _reveal(self, number: int) -> None:
        band, bar = self.band(number), self.verticalScrollBar()
        bar.setValue(bar.value() + int(min(band.top(), 0) + max(band.bottom() - self.viewport().height(), 0)))

    def _show_conflict(self) -> None:
        names = [lane.name for lane in self.lanes]
        if (conflict := self._focus.conflict) and conflict.person in names:
            self._reveal(names.index(conflict.person))

    def _pick(self, task: Task) -> None:
        self._focus.select(Selection(task.units), task.start)
        self._focus.pick_step(task)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._cancel()
        if event.button() == Qt.MouseButton.LeftButton:
            if task := self._task_at(event.position()):
                self._pressed = event.position(), task
            else:
                self._chart.clicked(event.position())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point, project = event.position(), self._document.project
        if self._drag:
            self._aim(self._drag, point)
        elif self._pressed:
            start, task = self._pressed
            # A task that is only previewed has nobody to be taken from.
            if abs(point.y() - start.y()) >= QApplication.startDragDistance() / 2 and task in project.plan.activities:
                free = frozenset(duty.person.name for duty in free_for(project, roster_of(project).duties, task))
                self._focus.set_dragging(True)
                self._aim(Drag(task, -1, free), point)
        elif not event.buttons():
            under = self._task_at(point)
            self._focus.hover(under.units if under else ())

    def _aim(self, drag: Drag, point: QPointF) -> None:
        target = min(max(self._lane_at(point), 0), len(self.lanes) - 1)
        self._drag = drag._replace(target=target)
        self._reveal(target)
        self.viewport().update()
        if target != drag.target:
            try:
                edit = give(self._document.project, drag.task, self.lanes[target].name)
                self._document.said.emit(sentence(edit.conflicts[0].message if edit.conflicts else edit.title))
            except InputError as error:
                self._document.said.emit(sentence(str(error)))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, drag = self._pressed, self._drag
        name = self.lanes[drag.target].name if drag else None
        self._cancel()
        if pressed:
            self._pick(pressed[1])
        if drag and QRectF(self.viewport().rect()).adjusted(0, -_HIGHEST, 0, _HIGHEST).contains(event.position()):
            self.do.give(drag.task, name)

    def _cancel(self) -> None:
        dragging, self._pressed, self._drag = self._drag is not None, None, None
        if dragging:
            self._focus.set_dragging(False)

    def event(self, event: QEvent) -> bool:
        # During a drag Esc belongs to the drag, and not to the window's shortcut.
        if event.type() == QEvent.Type.ShortcutOverride and self._drag:
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self._drag:
            if event.key() == Qt.Key.Key_Escape:
                self._cancel()
        elif arrow := ARROWS.get(Qt.Key(event.key())):
            self._step(*arrow)
        else:
            event.ignore()

    def _step(self, along: int, down: int) -> None:
        """To the next task of the same person, or to the nearest one of the next person who has any."""
        picked, time = self._focus.step, self._focus.time
        at = next((n for n, lane in enumerate(self.lanes) if picked in lane.tasks), None)
        if at is None:
            choices = [(n, task) for n, lane in enumerate(self.lanes) for task in lane.tasks]
        elif along:
            tasks = self.lanes[at].tasks
            choices = [(at, task) for i, task in enumerate(tasks) if i - along == tasks.index(picked)]
        else:
            beyond = range(at + down, len(self.lanes) if down > 0 else -1, down)
            number = next((n for n in beyond if self.lanes[n].tasks), None)
            choices = [] if number is None else [(number, task) for task in self.lanes[number].tasks]
        if choices:
            number, task = min(choices, key=lambda choice: abs(choice[1].start - time))
            self._pick(task)
            self._reveal(number)
            self._chart.scroll_to(task.start)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """As in the chart: it zooms time, and scrolls over the names or with Shift."""
        delta, area = event.angleDelta(), self._chart.plot_area()
        notches = (delta.y() or delta.x()) / 120
        if event.position().x() < area.left() or event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.verticalScrollBar().setValue(self.verticalScrollBar().value() - round(2 * self._row_height * notches))
        elif not delta.y():
            self._chart.pan(-50 * notches, 0)
        else:
            self._chart.zoom(ZOOM_STEP**notches, 1, QPointF(event.position().x(), area.center().y()))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        by_key = event.reason() is QContextMenuEvent.Reason.Keyboard
        if not by_key and (task := self._task_at(QPointF(event.pos()))):
            self._pick(task)
        elif not by_key:
            return
        self.menu_asked.emit(event.globalPos())

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), tip(self.describe(QPointF(event.pos()))), self)
            return True
        if event.type() == QEvent.Type.Leave:
            self._focus.hover()
        return super().viewportEvent(event)

    def describe(self, point: QPointF) -> str:
        if not 0 <= (number := self._lane_at(point)) < len(self.lanes):
            return ""
        (duties, tasks), time = self.lanes[number], self._chart.time_at(point)
        nearest = min(duties, key=lambda duty: max(duty.person.start - time, time - duty.person.end), default=None)
        person, tasks = nearest or (None, tasks)
        if task := self._task_at(point):
            conflicts = (
                c for c in self._report.conflicts if person and (c.person, c.start) == (person.name, task.start)
            )
            return "\n".join([tell_activity(self._report.project, task), *(sentence(c.message) for c in conflicts)])
        if person is None:
            return f"{count(len(tasks), 'task')} without a person"
        lines = [f"{person.name}, {listing(person.roles)}: {count(len(tasks), 'task')}"]
        show_span = self._report.project.calendar.show_span
        lines += [f"Shift {show_span((person.start, person.end))}", *(f"Break {show_span(b)}" for b in person.breaks)]
        return "\n".join(lines)
