"""A line of help, or with a warning sign the cause of a fault."""

from PySide6.QtCore import QPointF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from shuntbench.gui.widgets.brushes import paint_conflict
from shuntbench.gui.widgets.fields import tip
from shuntbench.gui.widgets.theme import colour, theme


class FaultLine(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.text, self.is_fault = "", False
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def say(self, text: str, *, fault: bool) -> None:
        self.text, self.is_fault = text, fault
        self.setAccessibleName(text)
        self.setToolTip(tip(text))
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(0, self.fontMetrics().height() + 2).grownBy(self.contentsMargins())

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.contentsRect()
        with QPainter(self) as painter:
            if self.is_fault:
                paint_conflict(painter, QPointF(area.left() + 8, area.center().y() + 1), chosen=False)
                area.setLeft(area.left() + 20)
            painter.setPen(colour(theme().conflict if self.is_fault else theme().faint))
            text = self.fontMetrics().elidedText(" ".join(self.text.split()), Qt.TextElideMode.ElideRight, area.width())
            painter.drawText(area, Qt.AlignmentFlag.AlignVCenter, text)
