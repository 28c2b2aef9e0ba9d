"""Turns mouse events on the chart, the diagram and the to-do list into one drag, which may cross between them."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QObject, QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QApplication, QWidget

from shuntbench.editing.edit import Edit
from shuntbench.editing.standing import last_stand, stand_at, stands_of
from shuntbench.gui.plan.by_hand.booking_gesture import BookingGesture
from shuntbench.gui.plan.by_hand.gesture import TrainGesture
from shuntbench.gui.plan.by_hand.ghost import Ghost
from shuntbench.gui.plan.by_hand.ghost_painting import ChartGhost, DiagramGhost, paint_tip
from shuntbench.gui.plan.todo import ToDo
from shuntbench.gui.views.canvas import Canvas
from shuntbench.gui.views.chart import Chart
from shuntbench.gui.views.diagram import Diagram
from shuntbench.gui.views.hit_areas import HitArea
from shuntbench.model.plan import Move
from shuntbench.model.wording import sentence

_REST = 40
"""Milliseconds that the pointer must rest before other tracks are tried, so that this never delays the ghost much."""
_SHIFT = Qt.KeyboardModifier.ShiftModifier


class Dragging(QObject):
    """Only the drop edits the plan, so a cancelled drag leaves nothing to undo."""

    def __init__(self, chart: Chart, diagram: Diagram, todo: ToDo, apply: Callable[[Edit], None]) -> None:
        super().__init__(chart)
        self._chart, self._diagram, self._todo, self._apply = chart, diagram, todo, apply
        self._document, self._focus = chart.document, chart.focus
        self._views: dict[QObject, Canvas] = {view.viewport(): view for view in (chart, diagram)}
        self._grab: Callable[[], TrainGesture] | None = None
        self._pressed = self._pointer = QPointF()
        self._held = False
        self.gesture: TrainGesture | None = None
        self.ghost: Ghost | None = None
        self._idle = QTimer(self, singleShot=True)
        self._idle.timeout.connect(self._refine)
        for viewport in (*self._views, todo.viewport()):
            viewport.installEventFilter(self)
        self._document.changed.connect(self.cancel)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent):
            return self._key(event)
        if not isinstance(event, QMouseEvent) or not (watched in self._views or watched is self._todo.viewport()):
            return False
        kind, left = event.type(), event.button() == Qt.MouseButton.LeftButton
        if kind in (QEvent.Type.MouseButtonPress, QEvent.Type.MouseButtonDblClick):
            if left:
                self.cancel()
                self._pressed, self._held = event.globalPosition(), False
                self._grab = self._grabbed(watched, event.position())
            return self._held
        if kind == QEvent.Type.MouseMove:
            return self._move(watched, event)
        if not left:
            return self._held
        held, self._held, self._grab = self._held, False, None
        if self.gesture:
            self._point(event.globalPosition(), cut=bool(event.modifiers() & _SHIFT))
            self._drop()
        if held and (view := self._views.get(watched)):
            view.forget_press()
        return False

    def _key(self, event: QKeyEvent) -> bool:
        """While something is held, Esc cancels, Shift cuts, and no other key does anything."""
        if self.gesture is None:
            return False
        if event.type() == QEvent.Type.KeyPress and event.key() == Qt.Key.Key_Escape:
            self.cancel()
        elif event.key() == Qt.Key.Key_Shift and event.type() != QEvent.Type.ShortcutOverride:
            self._point(self._pointer, cut=event.type() == QEvent.Type.KeyPress)
        event.accept()
        return True

    def _move(self, watched: QObject, event: QMouseEvent) -> bool:
        if not event.buttons() & Qt.MouseButton.LeftButton:
            self.cancel()
            self._grab, self._held = None, False
            if view := self._views.get(watched):
                view.viewport().setCursor(_cursor(view.spot_at(event.position())))
            return False
        if self._grab and (event.globalPosition() - self._pressed).manhattanLength() >= _threshold():
            self._begin(self._grab())
        if self.gesture:
            self._point(event.globalPosition(), cut=bool(event.modifiers() & _SHIFT))
        return self._held or self._grab is not None

    def _grabbed(self, source: QObject, point: QPointF) -> Callable[[], TrainGesture] | None:
        project = self._document.project
        if (view := self._views.get(source)) is None:
            row = self._todo.indexAt(point.toPoint()).row()
            selection = self._todo.entries[row].selection if row >= 0 else None
            if selection is None or not selection.units:
                return None
            if self._document.report.task_of(selection.units):
                return partial(TrainGesture, project, last_stand(project, selection.units), None, 0, sent_on=True)
            longest = max(stands_of(project, selection.units), key=lambda stand: stand.end - stand.start)
            return partial(TrainGesture, project, longest, None, 0)
        spot, time = view.spot_at(point), view.time_at(point)
        if spot is None or not _can_be_dragged(spot):
            return None
        if spot.booking and spot.booking in project.plan.bookings:
            return partial(BookingGesture, project, spot.booking)
        # What is shown may be a preview, and then the train is taken up where it really is.
        step = spot.step if spot.step in project.plan.activities else None
        stand = spot.bar.stand if spot.bar and spot.bar.stand in stands_of(project, spot.units) else None
        if stand is None and not isinstance(step, Move):
            stand = stand_at(project, spot.units, round(time))
        return partial(TrainGesture, project, stand, step, time)

    def _begin(self, gesture: TrainGesture) -> None:
        self.gesture, self._grab, self._held = gesture, None, True
        for view in self._views.values():
            view.overlay = partial(self._paint, view)
        self._focus.set_dragging(True)
        self._focus.hover(gesture.stand.units if gesture.stand else gesture.step.units if gesture.step else ())
        if app := QApplication.instance():
            app.installEventFilter(self)

    def _view_under(self) -> Canvas | None:
        return next((v for v in self._views.values() if v.viewport().rect().contains(self._within(v).toPoint())), None)

    def _within(self, view: Canvas) -> QPointF:
        viewport: QWidget = view.viewport()
        return viewport.mapFromGlobal(self._pointer)

    def _point(self, pointer: QPointF, *, cut: bool) -> None:
        assert self.gesture
        self._pointer, aim = pointer, None
        view = self._view_under()
        if view and (view is self._chart or self.gesture.stand):
            point = self._within(view)
            spot = view.spot_at(point)
            departure = spot.departure if spot else None
            aim = self.gesture.aim(view.track_at(point), view.time_at(point), departure, cut=cut)
        before = self.ghost
        self.ghost = self.gesture.ghost(aim) if aim and (view is self._chart or aim.track) else None
        if view and self.ghost and self.ghost is not before:
            # A new ghost takes most of a frame, so the other view follows with the next movement, or at rest.
            view.viewport().update()
        else:
            self._repaint()
        self._idle.start(_REST)

    def _refine(self) -> None:
        if self.gesture and self.gesture.try_next_track():
            self._idle.start(0)
        self._repaint()

    def _repaint(self) -> None:
        for view in self._views.values():
            view.viewport().update()

    def _paint(self, view: Canvas, painter: QPainter) -> None:
        assert self.gesture
        scene, marks, chart, diagram = self._document.scene, self.gesture.marks, self._chart, self._diagram
        if view is chart:
            ChartGhost(painter, chart.projection(), chart.rows, scene, self._focus).paint_drag(marks, self.ghost)
        else:
            painting = DiagramGhost(painter, diagram.projection(), diagram.schematic, scene, self._focus)
            painting.paint_drag(marks, self.ghost, diagram.names)
        if view is self._view_under():
            paint_tip(painter, self.tip(), self._within(view), QRectF(view.viewport().rect()))

    def tip(self) -> list[tuple[str, bool]]:
        if self.ghost:
            return self.ghost.lines()
        if self.gesture and self.gesture.step:
            return [("Drag left or right for another time", False), ("Esc cancels.", False)]
        if isinstance(self.gesture, BookingGesture):
            return [("Drop the booking on another track", False), ("Esc cancels.", False)]
        return [("Drop it on another track", False), ("With Shift it moves on from this time. Esc cancels.", False)]

    def _drop(self) -> None:
        ghost = self.ghost
        self.cancel()
        if ghost and ghost.edit:
            self._apply(ghost.edit)
        elif ghost:
            self._document.said.emit(sentence(ghost.refusal))

    def cancel(self) -> None:
        self._grab = None
        if self.gesture:
            self.gesture = self.ghost = None
            self._idle.stop()
            if app := QApplication.instance():
                app.removeEventFilter(self)
            for view in self._views.values():
                view.overlay = None
            self._focus.hover()
            self._focus.set_dragging(False)


def _threshold() -> int:
    # Smaller than usual, since in a dense chart the next row is only a few pixels away.
    return QApplication.startDragDistance() // 2


def _can_be_dragged(spot: HitArea) -> bool:
    """A train that merely calls is the timetable's business, and dragging there pans."""
    return spot.step is not None or (spot.bar is not None and not spot.bar.stand.calling)


def _cursor(spot: HitArea | None) -> Qt.CursorShape:
    if spot is None or not _can_be_dragged(spot):
        return Qt.CursorShape.ArrowCursor
    return Qt.CursorShape.SizeHorCursor if spot.step else Qt.CursorShape.OpenHandCursor
