"""Paints one frame of the crew's rows, on the chart's time axis."""

from itertools import pairwise
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QPainter

from shuntbench.checking.checker import Report
from shuntbench.checking.roster import Duty, roster_of
from shuntbench.gui.state.focus import Focus
from shuntbench.gui.views.projection import Projection
from shuntbench.gui.widgets.brushes import CENTRED, LEFT, lettering, paint_conflict, paint_tick, paint_train, pen
from shuntbench.gui.widgets.theme import colour, theme, type_colours
from shuntbench.model.assignments import Task
from shuntbench.model.crew import Person
from shuntbench.model.memo import by_identity
from shuntbench.model.plan import Move, Service
from shuntbench.model.project import Project
from shuntbench.model.walking import walks_of


class DutyLane(NamedTuple):
    """One person's duties. The first lane has none, and holds the tasks that nobody has."""

    duties: tuple[Duty, ...]
    tasks: tuple[Task, ...]

    @property
    def name(self) -> str | None:
        return self.duties[0].person.name if self.duties else None


class TaskMark(NamedTuple):
    area: QRectF
    task: Task


class Drag(NamedTuple):
    """A task on its way to the lane `target`. `free` names those who can take it without a clash."""

    task: Task
    target: int
    free: frozenset[str]


@by_identity(4)
def lanes_of(project: Project) -> list[DutyLane]:
    roster, by_name = roster_of(project), dict[str, list[Duty]]()
    for duty in roster.duties:
        by_name.setdefault(duty.person.name, []).append(duty)
    shifts = (sorted(duties, key=lambda duty: duty.person.start) for duties in by_name.values())
    lanes = [DutyLane(tuple(duties), tuple(task for duty in duties for task in duty.tasks)) for duties in shifts]
    return [DutyLane((), roster.unstaffed), *lanes] if lanes else []


class CrewPainting:
    def __init__(self, painter: QPainter, view: Projection, report: Report, focus: Focus, drag: Drag | None) -> None:
        self._painter, self._view, self._report, self._focus, self._drag = painter, view, report, focus, drag
        self._project, self._theme, self._colours = report.project, theme(), type_colours(report.project)
        self._marked = (focus.preview.units if focus.preview else frozenset()) | focus.marked
        self._text = lettering(painter, 10)
        self.marks: list[TaskMark] = []

    def paint(self, bands: list[tuple[int, DutyLane, QRectF]], whole: QRectF) -> None:
        painter, gutter = self._painter, self._view.area.left()
        painter.fillRect(whole, colour(self._theme.window))
        painter.setFont(self._text.font)
        for number, lane, band in bands:
            self._paint_name(number, lane, band)
        painter.fillRect(QRectF(gutter - 1, 0, 1, whole.height()), colour(self._theme.rail))
        painter.setClipRect(whole.adjusted(gutter, 0, 0, 0))
        for number, lane, band in bands:
            for duty in lane.duties:
                self._paint_shift(duty, band)
            for task, place in _stacked(lane.tasks, band):
                self._paint_task(task, place, undecided=not lane.duties)
            if self._drag and self._drag.target == number:
                painter.setPen(pen(self._theme.accent, 2, Qt.PenStyle.DashLine))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawRect(self._span(self._drag.task.start, self._drag.task.end, band).adjusted(-2, 0, 2, 0))
        painter.fillRect(QRectF(round(self._view.x(self._focus.time)), 0, 1, whole.height()), colour(self._theme.text))
        self._paint_conflicts({lane.name: band for _, lane, band in bands if lane.name})

    def _span(self, start: float, end: float, band: QRectF) -> QRectF:
        left, right = max(self._view.x(start), -8), min(self._view.x(end), band.right() + 8)
        width = max(right - left, 3) if right >= left else 0
        return QRectF(left, band.top() + 1, width, band.height() - 3)

    def _paint_name(self, number: int, lane: DutyLane, band: QRectF) -> None:
        painter, look, gutter, drag = self._painter, self._theme, self._view.area.left(), self._drag
        chosen = drag.target == number if drag else self._focus.step in lane.tasks
        painter.fillRect(band, colour(look.accent_wash if chosen else look.paper if lane.duties else look.stripe))
        painter.fillRect(QRectF(0, band.bottom() - 1, band.width(), 1), colour(look.line))
        if free := bool(drag and lane.name in drag.free):
            paint_tick(painter, QPointF(gutter - 8, band.center().y()), 3.5)
        area = QRectF(6, band.top(), gutter - 8 - 11 * free, band.height() - 1)
        painter.setPen(colour(look.text if lane.tasks else look.faint))
        name = lane.name or "Nobody" + f" ({len(lane.tasks)})" * bool(lane.tasks)
        painter.drawText(area, LEFT, self._text.shortened(name, area.width()))

    def _paint_shift(self, duty: Duty, band: QRectF) -> None:
        """The shift is a band, a break is hatched, and a walk is a line up to the task that it leads to."""
        painter, look, person = self._painter, self._theme, duty.person
        painter.fillRect(self._span(person.start, person.end, band), colour(look.platform, 110))
        for start, end in person.breaks:
            area = self._span(start, end, band)
            painter.fillRect(area, colour(look.paper))
            labelled = self._text.width("break") + 6 < area.width()
            painter.fillRect(area, QBrush(colour(look.faint, 70 if labelled else 220), Qt.BrushStyle.BDiagPattern))
            if labelled:
                painter.setPen(colour(look.text))
                painter.drawText(area, CENTRED, "break")
        walks, y = walks_of(self._project.station, self._project.rules), round(band.center().y()) - 1
        painter.setPen(pen(look.track))
        for one, two in pairwise(duty.tasks):
            for start, end in _walking(person, one.end, two.start, walks.between(one, two)):
                painter.drawLine(QLineF(self._view.x(start), y, self._view.x(end), y))

    def _paint_task(self, task: Task, band: QRectF, *, undecided: bool) -> None:
        """A split or coupling has a dark stroke and a service is hatched, as in the chart."""
        area, project, painter = self._span(task.start, task.end, band), self._project, self._painter
        if not area.width():
            return
        fill = self._colours[project.subtypes_of(task.units[:1])[0].type]
        paint_train(painter, area, fill, undecided=undecided, marked=not self._marked.isdisjoint(task.units))
        ink = colour(self._theme.text if undecided else self._theme.on_train)
        if isinstance(task, Service):
            painter.fillRect(area, QBrush(colour(ink.name(), 70), Qt.BrushStyle.BDiagPattern))
        elif not isinstance(task, Move):
            painter.fillRect(QRectF(area.left(), area.top(), 2, area.height()), ink)
        elif area.width() <= 3 and not undecided:
            painter.fillRect(QRectF(area.right() - 1, area.top(), 1, area.height()), fill.darker(150))
        if (
            area.width() > 20
            and area.height() >= 9
            and self._text.width(name := project.label(task.units)) + 5 <= area.width()
        ):
            painter.setPen(ink)
            painter.drawText(area, CENTRED, name)
        self.marks.append(TaskMark(area, task))

    def _paint_conflicts(self, bands: dict[str, QRectF]) -> None:
        for conflict in self._report.conflicts:
            if band := bands.get(conflict.person):
                centre = QPointF(self._view.x(conflict.start) - 7, band.center().y())
                paint_conflict(self._painter, centre, chosen=conflict == self._focus.conflict, size=6)


def _stacked(tasks: tuple[Task, ...], band: QRectF) -> list[tuple[Task, QRectF]]:
    """Tasks at the same time share the row's height, so that each can be seen and picked."""
    places, half = [band] * len(tasks), band.height() / 2 - 1
    upper, lower = band.adjusted(0, 0, 0, -half), band.adjusted(0, half, 0, 0)
    latest = 0
    for n, task in enumerate(tasks[1:], 1):
        if task.start < tasks[latest].end:
            places[latest], places[n] = (lower, upper) if places[latest] is lower else (upper, lower)
        latest = n if task.end >= tasks[latest].end else latest
    return list(zip(tasks, places, strict=True))


def _walking(person: Person, since: int, until: int, seconds: int) -> list[tuple[int, int]]:
    """As late as it can be, and not during a break."""
    spans = []
    for start, end in reversed(person.breaks):
        if since < end <= until < end + seconds:
            spans.append((end, until))
            seconds, until = seconds - (until - end), start
    return [*spans, (until - seconds, until)] if seconds else spans
