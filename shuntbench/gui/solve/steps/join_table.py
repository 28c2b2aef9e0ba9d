"""The table of the matching. A row can be dragged onto another, to take its departure."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QItemSelectionModel, QModelIndex, QPersistentModelIndex, QPoint, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import (
    QApplication,
    QHeaderView,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableWidget,
    QTableWidgetItem,
)

from shuntbench.editing.edit import Edit
from shuntbench.editing.matching_only import reseat
from shuntbench.gui.plan.by_hand.actions import HandEdits
from shuntbench.gui.solve.steps.join_painting import JoinPainting
from shuntbench.gui.solve.steps.joins import Join
from shuntbench.gui.state.focus import Selection
from shuntbench.gui.widgets.brushes import LEFT, pen
from shuntbench.gui.widgets.theme import colour, theme
from shuntbench.model.errors import InputError
from shuntbench.model.project import Project
from shuntbench.model.trains import Arrival

_HEADER = ("Units", "Comes as", "At", "Track", "", "Leaves as", "At", "Track")
_LINE = _HEADER.index("")
_FAINT = (0, 3, 7)


def _cells(project: Project, join: Join) -> tuple[str, ...]:
    source, departure = join.source, join.departure
    coming, going = ("lacking", "", ""), ("stays", "", "")
    if source:
        time = project.show_time(source.time) if isinstance(source, Arrival) else "stock"
        coming = project.train_name(join.units), time, source.track
    if departure:
        places = "+".join(str(join.place + i + 1) for i in range(len(join.subtypes)))
        part = f" ({places} of {len(departure.subtypes)})" * (len(join.subtypes) < len(departure.subtypes))
        going = departure.train + part, project.show_time(departure.time), departure.track
    return "+".join(join.subtypes), *coming, "", *going


class JoinTable(QTableWidget):
    menu_asked = Signal(QPoint)

    def __init__(self, hand: HandEdits) -> None:
        super().__init__(0, len(_HEADER))
        self._hand, self._focus = hand, hand.focus
        self.joins: list[Join] = []
        self.painting = JoinPainting(hand.project, [])
        self._pressed: QPoint | None = None
        self._held: Join | None = None
        self._over = -1
        self.setAccessibleName("Matching")
        self.setHorizontalHeader(header := _JoinHeader(self))
        self.setHorizontalHeaderLabels(_HEADER)
        self.setItemDelegate(_Delegate(self))
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.setVerticalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(8)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 3)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setMinimumSectionSize(20)
        header.setSectionResizeMode(_LINE, QHeaderView.ResizeMode.Stretch)
        self._focus.looked.connect(self.viewport().update)
        self._focus.selected.connect(self.reveal)

    def show_joins(self, joins: list[Join]) -> None:
        project, width = self._hand.project, self.fontMetrics().horizontalAdvance
        self.joins, self.painting, self._held, self._pressed = joins, JoinPainting(project, joins), None, None
        rows = [_cells(project, join) for join in joins]
        self.setRowCount(len(rows))
        for column, texts in enumerate(zip(_HEADER, *rows, strict=True)):
            self.setColumnWidth(column, min(max(map(width, texts)) + 11, 150))
            for row, text in enumerate(texts[1:]):
                self.setItem(row, column, QTableWidgetItem(text))
        self.horizontalHeader().viewport().update()

    def is_selected(self, join: Join) -> bool:
        if join.units:
            return any(not set(join.units).isdisjoint(train) for train in self._focus.trains)
        return join.departure is not None and self._focus.selection == Selection((), join.departure.train)

    def reveal(self) -> None:
        rows = [row for row, join in enumerate(self.joins) if self.is_selected(join)]
        if rows and self.currentRow() not in rows:
            self.setCurrentCell(rows[0], 0, QItemSelectionModel.SelectionFlag.NoUpdate)

    def _select(self, row: int, modifiers: Qt.KeyboardModifier = Qt.KeyboardModifier.NoModifier) -> None:
        join = self.joins[row]
        self.setCurrentCell(row, 0, QItemSelectionModel.SelectionFlag.NoUpdate)
        if join.units and modifiers & Qt.KeyboardModifier.ControlModifier:
            self._focus.toggle(join.units)
        elif join.source:
            self._focus.select(Selection(join.units), self._hand.project.timetable.time_of(join.source))
        elif join.departure:
            self._focus.select(Selection((), join.departure.train), join.departure.time)

    def _exchange(self, held: Join, target: Join) -> Callable[[], Edit]:
        """The one with units goes to the other's departure."""
        train, seat = (held, target) if held.units and target.departure else (target, held)

        def refuse() -> Edit:
            raise InputError("drag a train onto a row with a departure")

        if not (train.units and seat.departure):
            return refuse
        return partial(reseat, self._hand.project, [train.units], seat.departure.train, seat.place)

    def may_take(self, target: Join) -> bool:
        """While a row is held: a quick look at whether it could be dropped on this one."""
        if (held := self._held) is None or held is target:
            return True
        train, seat = (held, target) if held.units and target.departure else (target, held)
        if not (train.source and seat.departure) or set(train.subtypes).isdisjoint(seat.subtypes):
            return False
        wanted, size = seat.departure.subtypes, len(train.subtypes)
        fits = any(wanted[i : i + size] in (train.subtypes, train.subtypes[::-1]) for i in range(len(wanted)))
        return fits and self._hand.project.timetable.time_of(train.source) <= seat.departure.time

    def is_aimed_at(self, row: int) -> bool:
        return self._held is not None and row == self._over and self.may_take(self.joins[row])

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        if event.button() == Qt.MouseButton.LeftButton and (row := self.rowAt(point.y())) >= 0:
            self._select(row, event.modifiers())
            self._pressed, self._over = point, row

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point, bar = event.position().toPoint(), self.verticalScrollBar()
        if self._pressed and (point - self._pressed).manhattanLength() >= QApplication.startDragDistance():
            self._held, self._pressed = self.joins[self._over], None
        if self._held:
            bar.setValue(bar.value() + min(point.y(), 0) + max(point.y() - self.viewport().height(), 0))
            self._over = self.rowAt(point.y()) if self.viewport().rect().contains(point) else -1
            self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        held, self._held, self._pressed = self._held, None, None
        self.viewport().update()
        if held and self._over >= 0 and self.joins[self._over] is not held:
            self._hand.do(self._exchange(held, self.joins[self._over]))

    def let_go(self) -> bool:
        """Cancel a drag, if there is one."""
        held, self._held = self._held, None
        self.viewport().update()
        return held is not None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        row = self.currentRow()
        super().keyPressEvent(event)
        if self.currentRow() not in (row, -1):
            self._select(self.currentRow())

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        row = self.rowAt(event.pos().y()) if event.reason() is QContextMenuEvent.Reason.Mouse else self.currentRow()
        if row >= 0:
            if not self.is_selected(self.joins[row]):
                self._select(row)
            self.menu_asked.emit(event.globalPos())


class _JoinHeader(QHeaderView):
    def __init__(self, table: JoinTable) -> None:
        super().__init__(Qt.Orientation.Horizontal, table)
        self._table = table

    def paintSection(self, painter: QPainter, rect: QRect, column: int) -> None:
        painter.save()
        super().paintSection(painter, rect, column)
        painter.restore()
        if column == _LINE:
            self._table.painting.paint_ruler(painter, QRectF(rect))


class _Delegate(QStyledItemDelegate):
    def __init__(self, table: JoinTable) -> None:
        super().__init__(table)
        self._table = table

    def paint(
        self, painter: QPainter, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        table, look, row, area = self._table, theme(), index.row(), QRectF(option.rect)
        join = table.joins[row]
        selected = table.is_selected(join)
        painter.save()
        painter.setClipRect(area)
        if selected or table.is_aimed_at(row):
            painter.fillRect(area, colour(look.accent_wash))
        elif row % 2:
            painter.fillRect(area, colour(look.stripe))
        if table.is_aimed_at(row):
            painter.setPen(pen(look.accent))
            painter.drawRect(area.adjusted(-2, 0, 2, -1))
        painter.setOpacity(1 if table.may_take(join) else 0.25)
        if index.column() == _LINE:
            table.painting.paint_join(painter, area, join, marked=selected)
        else:
            absent = not (join.source if index.column() < _LINE else join.departure)
            painter.setPen(colour(look.faint if absent or index.column() in _FAINT else look.text))
            text = option.fontMetrics.elidedText(index.data() or "", Qt.TextElideMode.ElideRight, int(area.width()) - 6)
            painter.drawText(area.adjusted(4, 0, 0, 0), LEFT, text)
        painter.restore()
