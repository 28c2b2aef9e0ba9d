"""A line of text that takes the width it is given."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from shuntbench.gui.widgets.brushes import LEFT
from shuntbench.gui.widgets.fields import sized, tip


class ElidedLabel(QWidget):
    """What does not fit is left to the tooltip."""

    def __init__(self, text: str, *, bold: bool = False, scale: float = 1) -> None:
        super().__init__()
        self._text = text.replace("\n", "; ")
        self.setFont(sized(self.font(), scale, bold=bold))
        self.setToolTip(tip(text))
        self.setAccessibleName(text)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(self.fontMetrics().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            text = self.fontMetrics().elidedText(self._text, Qt.TextElideMode.ElideRight, self.width())
            painter.drawText(self.rect(), LEFT, text)
