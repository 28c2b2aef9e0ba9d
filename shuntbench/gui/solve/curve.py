"""The best plan over the time of a search."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from shuntbench.gui.widgets.brushes import pen
from shuntbench.gui.widgets.fields import sized
from shuntbench.gui.widgets.theme import colour, theme
from shuntbench.model.wording import count
from shuntbench.solvers.plan_all.result import Point

_ALIGN = Qt.AlignmentFlag
_PAD = 6


class Curve(QWidget):
    """The moves, dotted while something is left to do, above the lower bound."""

    def __init__(self) -> None:
        super().__init__()
        self.points: Sequence[Point] = ()
        self.bound, self._now = 0, 0.0
        self.setAccessibleName("The best plan so far")
        self.setToolTip(
            "The moves of the best plan so far; dotted while it has open tasks or conflicts.\n"
            "No valid plan has fewer moves than the lower bound, but there may be none with so few."
        )
        self.setFont(sized(self.font(), 0.85))
        self.setFixedHeight(10 * self.fontMetrics().height())

    def show_points(self, points: Sequence[Point], bound: int, now: float, *, ended: bool) -> None:
        # A plan that is hardly begun has few moves, and says nothing.
        begun = [point for point in points if point.moves or not point.undone] or [*points[-1:]] * ended
        self.points, self.bound, self._now = begun, bound, max([now, 0.1, *(point.seconds for point in begun)])
        self.setAccessibleDescription(self._headline())
        self.update()

    def _headline(self) -> str:
        if not self.points:
            return "Making a first plan"
        _, undone, moves = self.points[-1]
        return count(moves, "move") + f", {undone} to do" * bool(undone)

    def paintEvent(self, event: QPaintEvent) -> None:
        look, line = theme(), self.fontMetrics().height()
        values = [self.bound, *(point.moves for point in self.points)]
        low, high = min(values), max(*values, self.bound + 1)
        left = self.fontMetrics().horizontalAdvance(str(high)) + 2 * _PAD
        plot = QRectF(self.rect()).adjusted(left, line + 2 * _PAD, -2 * _PAD, -line - _PAD)

        def place(seconds: float, moves: int) -> QPointF:
            x, y = seconds / self._now, (moves - low) / (high - low)
            return QPointF(plot.left() + x * plot.width(), plot.bottom() - y * plot.height())

        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(pen(look.line))
            painter.setBrush(colour(look.paper))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 4, 4)
            painter.setPen(pen(look.rail, 1, Qt.PenStyle.DashLine))
            painter.drawLine(QLineF(place(0, self.bound), place(self._now, self.bound)))
            painter.setPen(colour(look.faint))
            for moves in {low, high} if self.points else ():
                beside = QRectF(0, place(0, moves).y() - line / 2, left - _PAD, line)
                painter.drawText(beside, _ALIGN.AlignRight | _ALIGN.AlignVCenter, str(moves))
            foot = QRectF(left, plot.bottom() + 2, plot.width(), line)
            painter.drawText(foot, _ALIGN.AlignLeft, "0")
            painter.drawText(foot, _ALIGN.AlignRight, f"{math.ceil(self._now)} s")
            head = QRectF(_PAD, _PAD / 2, plot.right() - _PAD, line)
            painter.drawText(head, _ALIGN.AlignRight, f"– – lower bound {self.bound}" * bool(self.bound))
            painter.setPen(colour(look.text))
            painter.setFont(sized(self.font(), bold=True))
            painter.drawText(head, _ALIGN.AlignLeft, self._headline())
            ends = [*self.points[1:], *(point._replace(seconds=self._now) for point in self.points[-1:])]
            for point, after in zip(self.points, ends, strict=True):
                style = Qt.PenStyle.DotLine if point.undone else Qt.PenStyle.SolidLine
                painter.setPen(pen(look.faint if point.undone else look.accent, 1.8, style))
                corner = place(after.seconds, point.moves)
                painter.drawPolyline([place(point.seconds, point.moves), corner, place(after.seconds, after.moves)])
