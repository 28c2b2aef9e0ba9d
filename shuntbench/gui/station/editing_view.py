"""The editing diagram: it turns the pointer and the arrow keys into gestures, and shows what they would do."""

from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication

from shuntbench.editing.station.sketch import Piece, Port, Sketch
from shuntbench.editing.station.strokes import StrokeEnd
from shuntbench.gui.state.focus import Focus
from shuntbench.gui.station import gestures
from shuntbench.gui.station.drawing_area import DrawingArea
from shuntbench.gui.station.edited_station import Edit, EditedStation
from shuntbench.gui.station.gestures import EditingGesture
from shuntbench.gui.station.painting import SketchPainting
from shuntbench.gui.station.snapping import COLUMN_STEP, aim_at, end_mark, handles, level_step, parts_within
from shuntbench.gui.station.tools import SELECT, Tool
from shuntbench.gui.views.viewport import ARROWS
from shuntbench.gui.widgets.brushes import paint_attribution, pen
from shuntbench.gui.widgets.fields import tip
from shuntbench.gui.widgets.theme import colour, theme
from shuntbench.model.errors import InputError

_ADDING = Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.ControlModifier
_EMPTY = "Pick Line above and drag here to draw it.\nThen go on from its end with a platform, and branch off sidings."


class EditingView(DrawingArea):
    """`nudged` carries an arrow key's direction while there is a selection and nothing to aim with."""

    tool_changed = Signal()
    nudged = Signal(int, int)

    def __init__(self, draft: EditedStation, focus: Focus) -> None:
        super().__init__()
        self._draft, self._focus = draft, focus
        self.tool = SELECT
        self.gesture: EditingGesture | None = None
        self.preview: Sketch | None = None
        self.note, self.refused = "", False
        self._pointer: QPointF | None = None
        self._pressed: QPointF | None = None
        self._dragging = self._boxing = self._adding = False
        self._hovered: Piece | None = None
        self.setAccessibleName("Station drawing")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMouseTracking(True)
        self.setMinimumSize(300, 160)
        draft.changed.connect(self.update)
        draft.document.changed.connect(self.cancel)
        focus.looked.connect(self.update)

    def set_tool(self, tool: Tool) -> None:
        self.cancel()
        self.tool = tool
        self.setFocus()
        self.tool_changed.emit()
        self._look()

    def cancel(self) -> None:
        self.gesture = self.preview = self._pressed = self._hovered = None
        self._dragging = self._boxing = self.refused = False
        self.note = ""
        self.update()

    def escape(self) -> None:
        if self.gesture or self._pressed is not None:
            self.cancel()
        elif self.tool is not SELECT:
            self.set_tool(SELECT)
        else:
            self._draft.select(())

    def attempt(self, edit: Edit) -> None:
        """Make the edit, or say in place why it cannot be made."""
        self.cancel()
        try:
            self._draft.apply(edit)
        except InputError as error:
            self.refuse(str(error))

    def refuse(self, cause: str) -> None:
        self.note, self.refused = cause, True
        self._draft.document.said.emit(cause)
        self.update()

    def pull(self, port: Port) -> None:
        """Pick a free end up without holding a button. A click or Enter drops it."""
        self.set_tool(SELECT)
        self.gesture = gestures.pulling(port)
        self.point_to(port)

    def point_to(self, port: Port) -> None:
        self.reveal(self._draft.sketch.tip(port))
        self._pointer = end_mark(self._draft.sketch, self.projection(), port)
        self._look()

    def aim(self, pixel: QPointF | None = None) -> StrokeEnd:
        ignoring = self.gesture.ignoring if self.gesture else ()
        return aim_at(self._draft.sketch, self.projection(), self._place() if pixel is None else pixel, ignoring)

    def _place(self) -> QPointF:
        return QPointF(self.rect().center()) if self._pointer is None else self._pointer

    @property
    def is_aiming(self) -> bool:
        return self.gesture is not None or self.tool is not SELECT

    def _pending(self) -> Edit:
        gesture, aim = self.gesture or gestures.placing_with(self.tool), self.aim()
        point = self.projection().to_world(self._place())
        return lambda sketch: gesture.edit(sketch, aim, (point.x(), point.y()))

    def _look(self) -> None:
        self.preview, self.note, self.refused, self._hovered = None, "", False, None
        shape = Qt.CursorShape.CrossCursor if self.is_aiming else Qt.CursorShape.ArrowCursor
        if self._pointer is not None and self.is_aiming:
            sketch = self._draft.sketch.copy()
            try:
                self.note, self._hovered = self._pending()(sketch)
                self.note += gestures.side_effects(self._draft.sketch, sketch)
                self.preview = sketch
            except InputError as error:
                self.note, self.refused = str(error), True
        elif self._pointer is not None and not self._dragging:
            aim = self.aim()
            self._hovered = aim.end or aim.piece
            if aim.end or self._handle_at(self._pointer):
                shape = Qt.CursorShape.CrossCursor if aim.end else Qt.CursorShape.SizeHorCursor
        self.setCursor(shape)
        self.setToolTip(tip(self._draft.sketch.title(self._hovered) if self._hovered and not self.is_aiming else ""))
        self.update()

    def _handle_at(self, pixel: QPointF) -> Port | None:
        view, found = self.projection(), handles(self._draft.sketch, self._draft.selection)
        return next((port for port, point in found.items() if QLineF(view.point(point), pixel).length() < 7), None)

    def _drag_from(self, pixel: QPointF) -> EditingGesture | None:
        """None on empty paper, where a drag pans."""
        aim, draft, grip = self.aim(pixel), self._draft, self.projection().to_world(pixel)
        if self.tool is not SELECT:
            return gestures.stroke(self.tool, aim)
        if port := self._handle_at(pixel):
            return gestures.resizing(port)
        if aim.end or aim.piece is None:
            return gestures.pulling(aim.end) if aim.end else None
        if aim.piece not in draft.selection:
            draft.select([aim.piece])
        if not isinstance(aim.piece, Port):
            return gestures.moving(draft.parts, aim.piece, (grip.x(), grip.y()))
        return gestures.levelling(aim.piece) if draft.sketch.rails[aim.piece].end else gestures.pulling(aim.piece)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pointer = event.position()
        if event.button() == Qt.MouseButton.LeftButton:
            self._pressed, self._adding = event.position(), bool(event.modifiers() & _ADDING)
        elif event.button() == Qt.MouseButton.RightButton:
            self.cancel()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        before, self._pointer, pressed = self._place(), event.position(), self._pressed
        if pressed is not None and not self._dragging:
            if (self._pointer - pressed).manhattanLength() < QApplication.startDragDistance():
                return
            self._dragging, before = True, pressed
            self._boxing = self._adding and not self.is_aiming
            self.gesture = None if self._boxing else self.gesture or self._drag_from(pressed)
        if event.buttons() & Qt.MouseButton.MiddleButton or (self._dragging and not (self.gesture or self._boxing)):
            self.pan(before - self._pointer)
        elif pressed is not None or not event.buttons():
            self._look()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton or self._pressed is None:
            return
        self._pointer, draft = event.position(), self._draft
        if self.is_aiming:
            self.attempt(self._pending())
            return
        if self._boxing:
            box = QRectF(self._pressed, self._pointer).normalized()
            draft.select(draft.selection.union(parts_within(draft.sketch, self.projection(), box)))
        elif not self._dragging:
            picked = self.picked(self._pointer)
            draft.select(draft.selection ^ picked if self._adding else picked)
        self.cancel()

    def picked(self, pixel: QPointF) -> frozenset[Piece]:
        """A free end or leg stands for its part, unless it has links to edit."""
        aim = self.aim(pixel)
        piece = aim.end or aim.piece
        if isinstance(piece, Port) and not ((rail := self._draft.sketch.rails[piece]).end or rail.links):
            piece = piece.name
        return frozenset([piece] if piece else [])

    def leaveEvent(self, event: QEvent) -> None:
        if not self.gesture and self._pressed is None:
            self._pointer = None
            self._look()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key()) if event.key() in (*ARROWS, Qt.Key.Key_Return, Qt.Key.Key_Enter) else None
        if key and key in ARROWS:
            self._arrow(*ARROWS[key], panning=bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier))
        elif key and self.is_aiming:
            self.attempt(self._pending())
        elif event.key() == Qt.Key.Key_Space and self.tool is not SELECT:
            self.gesture = gestures.stroke(self.tool, self.aim())
        else:
            event.ignore()

    def _arrow(self, dx: int, dy: int, *, panning: bool) -> None:
        if self.is_aiming and not panning:
            step, here = level_step(self._draft.sketch), self.projection().to_world(self._place())
            point = round(here.x()) + 2 * COLUMN_STEP * dx, (round(here.y() / step) + dy) * step
            self.reveal(point)
            self._pointer = self.projection().point(point)
            self._look()
        elif self._draft.selection and not panning:
            self.nudged.emit(dx, dy)
        else:
            self.pan(QPointF(60 * dx, 60 * dy))

    def paintEvent(self, event: QPaintEvent) -> None:
        sketch, look = self.preview or self._draft.sketch, theme()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), colour(look.paper))
            painting = SketchPainting(painter, self.projection(), sketch)
            painting.paint(self._draft.selection, self._hovered)
            chosen = self._focus.conflict
            for name in {conflict.element for conflict in (*self._draft.document.report.conflicts, chosen) if conflict}:
                if piece := sketch.piece_of(name):
                    painting.paint_conflict(piece, chosen=chosen is not None and name == chosen.element)
            paint_attribution(painter, QRectF(self.rect()), sketch.attribution)
            if not sketch.parts:
                painter.setFont(self.font())
                painter.setPen(colour(look.faint))
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, _EMPTY)
            painter.setPen(pen(look.accent, 1, Qt.PenStyle.DashLine))
            painter.setBrush(colour(look.accent, 25))
            if self._boxing and self._pressed is not None:
                painter.drawRect(QRectF(self._pressed, self._place()).normalized())
            elif self.is_aiming and self._pointer is not None:
                painter.drawEllipse(self._pointer, 8, 8)
            if self.note:
                painting.paint_note(self.note, self._place(), refused=self.refused)
