"""The to-do list: the trains that need a decision, and below them those that have had one."""

from typing import NamedTuple

from PySide6.QtCore import (
    QEvent,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    QPoint,
    QPointF,
    QRectF,
    QSize,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor, QContextMenuEvent, QFocusEvent, QFont, QFontMetrics, QPainter
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from shuntbench.checking.findings import OpenTask
from shuntbench.gui.state.document import Document
from shuntbench.gui.state.focus import Focus, Selection
from shuntbench.gui.views.descriptions import describe_future
from shuntbench.gui.widgets.brushes import LEFT, paint_pin
from shuntbench.gui.widgets.fields import sized, tip
from shuntbench.gui.widgets.theme import colour, theme, type_colours
from shuntbench.model.trains import number_of

_Index = QModelIndex | QPersistentModelIndex


class ToDoEntry(NamedTuple):
    """A heading has no selection."""

    title: str
    selection: Selection | None = None
    time: int = 0
    composition: str = ""
    message: str = ""
    shade: QColor | None = None
    pinned: bool = False


def selection_of(task: OpenTask) -> Selection:
    return Selection(departure=task.train) if task.is_departure else Selection(task.units)


class ToDo(QListWidget):
    train_menu_asked = Signal(str, QPoint)

    def __init__(self, document: Document, focus: Focus) -> None:
        super().__init__()
        self.document, self._focus = document, focus
        self.entries: list[ToDoEntry] = []
        self.setAccessibleName("To do")
        self.setItemDelegate(_EntryPainter(self))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setMouseTracking(True)
        self.setSelectionMode(QListWidget.SelectionMode.ExtendedSelection)
        self.itemSelectionChanged.connect(self._select)
        self.entered.connect(lambda index: focus.hover((self.entries[index.row()].selection or Selection()).units))
        document.changed.connect(self._fill)
        focus.selected.connect(self._follow)

    def leaveEvent(self, event: QEvent) -> None:
        self._focus.hover()
        super().leaveEvent(event)

    def _groups(self) -> dict[str, list[ToDoEntry]]:
        project, tasks = self.document.project, self.document.report.open_tasks
        colours, timetable = type_colours(project), project.timetable

        def entry(name: str, selection: Selection, time: int, subtypes: tuple[str, ...], message: str) -> ToDoEntry:
            shade, pinned = colours[project.subtypes[subtypes[0]].type], set(selection.units) & set(project.plan.pinned)
            # The time beside it tells the day.
            name = project.label(selection.units) if selection.units and project.calendar else name
            name = number_of(timetable.departure[name]) if selection.departure else name
            return ToDoEntry(name, selection, time, "+".join(subtypes), message, shade, bool(pinned))

        waiting = [entry(t.train, selection_of(t), t.time, t.composition, f"on {t.track}, {t.message}") for t in tasks]
        undecided = {unit for task in tasks for unit in task.units}
        running_on = set(timetable.fixed_units)
        moved = {unit for activity in project.plan.activities for unit in activity.units}
        planned = []
        for source in timetable.sources:
            units = tuple(unit.id for unit in source.units)
            if undecided.isdisjoint(units) and not (running_on.issuperset(units) and moved.isdisjoint(units)):
                time, future = timetable.time_of(source), describe_future(project, units)
                planned.append(entry(source.train, Selection(units), time, project.composition(units), future))
        trains = sum(not task.is_departure for task in tasks)
        return {
            "Trains to plan": waiting[:trains],
            "Departures to fill": waiting[trains:],
            "Tasks without a person": [
                entry(t.train, Selection(t.units), t.time, t.composition, t.message)
                for t in self.document.report.crew_tasks
            ],
            "Planned": sorted(planned, key=lambda e: e.time),
        }

    def _fill(self) -> None:
        place = self.verticalScrollBar().value()
        self.blockSignals(True)
        self.clear()
        self.entries = []
        for i, (title, entries) in enumerate(self._groups().items()):
            self.entries += [ToDoEntry(f"{title}  ({len(entries)})"), *entries] if entries or not i else []
        for entry in self.entries:
            item = QListWidgetItem(self)
            item.setData(Qt.ItemDataRole.AccessibleTextRole, f"{entry.title} {entry.composition} {entry.message}")
            if entry.selection:
                item.setToolTip(tip(f"{entry.title}, {entry.composition}\n{entry.message}"))
            else:
                item.setFlags(Qt.ItemFlag.NoItemFlags)
        self.blockSignals(False)
        self._follow()
        self.doItemsLayout()
        self.verticalScrollBar().setValue(place)

    def _row_of(self, chosen: Selection) -> int:
        # A train is listed once more for each of its tasks that lacks a person.
        alike = ((i, e) for i, e in enumerate(self.entries) if _overlap(e.selection, chosen))
        rows = ((e.selection != chosen, e.time != self._focus.time, i) for i, e in alike)
        return min(rows, default=(True, True, -1))[2]

    def _follow(self) -> None:
        rows = [self._row_of(s) for s in (self._focus.selection or Selection(), *map(Selection, self._focus.others))]
        if set(rows) != {index.row() for index in self.selectedIndexes()}:
            self.blockSignals(True)
            self.clearSelection()
            self.setCurrentRow(rows[0], QItemSelectionModel.SelectionFlag.NoUpdate)
            for row in rows:
                if row >= 0:
                    self.item(row).setSelected(True)
            self.blockSignals(False)
        self.viewport().update()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self._focus.trains:
            self.train_menu_asked.emit("", event.globalPos())

    def focusInEvent(self, event: QFocusEvent) -> None:
        # Qt would make the first row current, and so select a train that the planner did not ask for.
        QWidget.focusInEvent(self, event)

    def _select(self) -> None:
        """The train that was chosen first stays the first."""
        entries = [self.entries[index.row()] for index in self.selectedIndexes()]
        entries.sort(key=lambda entry: entry.selection != self._focus.selection)
        trains = [entry.selection.units for entry in entries if entry.selection and entry.selection.units]
        if len(trains) > 1:
            self._focus.select_trains(trains)
        elif entries:
            self._focus.select(entries[-1].selection, entries[-1].time)


def _overlap(one: Selection | None, two: Selection) -> bool:
    return one is not None and (one == two or not set(one.units).isdisjoint(two.units))


class _EntryPainter(QStyledItemDelegate):
    def __init__(self, view: ToDo) -> None:
        super().__init__(view)
        self._view = view

    def sizeHint(self, option: QStyleOptionViewItem, index: _Index) -> QSize:
        return QSize(
            10, self._view.fontMetrics().height() * (2 if self._view.entries[index.row()].selection else 1) + 8
        )

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        look, entry, area, font = theme(), self._view.entries[index.row()], QRectF(option.rect), self._view.font()
        bold, small = sized(font, bold=True), sized(font, 0.9)

        def write(place: QRectF, text: str, its_font: QFont, ink: str) -> float:
            metrics = QFontMetrics(its_font)
            painter.setFont(its_font)
            painter.setPen(colour(ink))
            painter.drawText(place, LEFT, metrics.elidedText(text, Qt.TextElideMode.ElideRight, int(place.width())))
            return metrics.horizontalAdvance(text)

        painter.save()
        if entry.shade is None:
            painter.fillRect(area, colour(look.window))
            write(area.adjusted(8, 0, 0, 0), entry.title, sized(font, 0.9, bold=True), look.faint)
        else:
            if self._view.item(index.row()).isSelected():
                painter.fillRect(area, colour(look.accent_wash))
                painter.fillRect(QRectF(area.left(), area.top(), 2, area.height()), colour(look.accent))
            painter.fillRect(QRectF(area.left() + 7, area.top() + 6, 4, area.height() - 12), entry.shade)
            top = QRectF(area.left() + 17, area.top() + 4, area.width() - 21, area.height() / 2 - 4)
            if entry.pinned:
                paint_pin(painter, top.bottomLeft() + QPointF(4, -2), look.text)
                top.setLeft(top.left() + 12)
            time = self._view.document.project.show_time(entry.time)
            room = QFontMetrics(small).horizontalAdvance(time) + 2
            write(top.adjusted(top.width() - room, 0, 0, 0), time, small, look.faint)
            used = write(top.adjusted(0, 0, -room, 0), entry.title, bold, look.text)
            write(top.adjusted(used + 6, 0, -room - 4, 0), entry.composition, small, look.text)
            write(top.translated(0, top.height()), entry.message, small, look.faint)
        painter.restore()
