"""One alternative in the comparison: its diagram, and beside that its title and time strip."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from shuntbench.gui.plan.compare.alternative import Alternative
from shuntbench.gui.plan.compare.course import Course
from shuntbench.gui.plan.compare.small_diagram import SmallDiagram
from shuntbench.gui.plan.compare.time_strip import TimeStrip
from shuntbench.gui.views.viewport import Viewport
from shuntbench.gui.widgets.brushes import paint_badge, pen
from shuntbench.gui.widgets.elided_label import ElidedLabel
from shuntbench.gui.widgets.fields import sized
from shuntbench.gui.widgets.theme import colour, theme
from shuntbench.model.project import Project


class AlternativeRow(QWidget):
    pressed = Signal()

    def __init__(
        self, project: Project, number: int, alternative: Alternative, place: Viewport, time: Viewport
    ) -> None:
        super().__init__()
        self._number, self._chosen, card = number, False, alternative.card
        self.diagram = SmallDiagram(place, project, alternative.course)
        self.strip = TimeStrip(time, project, alternative)
        self.setAccessibleName(f"Alternative {number}: {card.title}")
        # Equal heights, so that all diagrams have one scale.
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        words = QVBoxLayout()
        words.setSpacing(1)
        words.addWidget(ElidedLabel(card.title, bold=True))
        words.addWidget(ElidedLabel(card.drawback or "".join(card.lines[:1]), bold=bool(card.drawback), scale=0.88))
        words.addWidget(self.strip, 1)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(28, 3, 6, 3)
        layout.addWidget(self.diagram, 11)
        layout.addLayout(words, 9)
        for pane in (self.diagram, self.strip):
            pane.pressed.connect(self.pressed)

    def compare_with(self, courses: Sequence[Course]) -> None:
        self.diagram.compare_with(courses)
        self.strip.compare_with(courses)

    def set_chosen(self, chosen: bool) -> None:
        self._chosen = chosen
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.pressed.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        look, chosen = theme(), self._chosen
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(pen(look.accent, 2) if chosen else pen(look.line))
            painter.setBrush(colour(look.paper))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(1, 1, -1, -1), 4, 4)
            painter.setFont(sized(self.font(), bold=True))
            inks = (look.accent, look.paper) if chosen else (look.platform, look.text)
            paint_badge(painter, QRectF(7, 7, 18, 17), str(self._number), *inks)
