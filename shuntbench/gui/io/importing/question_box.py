"""The questions about an import, whole and in a frame, since a note in a list is easily missed."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QVBoxLayout, QWidget

from shuntbench.gui.widgets.fields import label
from shuntbench.gui.widgets.theme import colour, theme
from shuntbench.model.wording import count

_LONGEST = 400


class QuestionBox(QWidget):
    MOST = 4
    """More would leave no room for the tables."""

    def __init__(self) -> None:
        super().__init__()
        self.title, self.text = label(bold=True), label(wrap=True)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        layout = QVBoxLayout(self)
        layout.addWidget(self.title)
        layout.addWidget(self.text)

    def ask(self, questions: Sequence[str]) -> None:
        more = len(questions) - self.MOST
        title = f"⚠ {count(len(questions), 'question')} to look at before importing"
        self.title.setText(title + f"; the list above has the last {more}" * (more > 0))
        lines = (text if len(text) <= _LONGEST else f"{text[:_LONGEST]}…" for text in questions[: self.MOST])
        self.text.setText("\n".join(f"• {line}" for line in lines))
        self.setVisible(bool(questions))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(colour(theme().accent), 2))
            painter.setBrush(colour(theme().accent_wash))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(1, 1, -1, -1), 4, 4)
