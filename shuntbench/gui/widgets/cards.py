"""A list of alternatives as cards."""

from typing import NamedTuple

from PySide6.QtCore import QEvent, QModelIndex, QPersistentModelIndex, QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QFont, QFontMetrics, QHelpEvent, QPainter
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from shuntbench.gui.widgets.brushes import paint_badge, pen
from shuntbench.gui.widgets.fields import sized, tip
from shuntbench.gui.widgets.theme import colour, theme

_Index = QModelIndex | QPersistentModelIndex
_PAD, _INDENT, _GAP = 5, 32, 4
_CREW_SHOWN = 15
"""Letters that tell enough; the tooltip has the rest."""
_WRAP = Qt.TextFlag.TextWordWrap


class Card(NamedTuple):
    """`figure` is what the cards are ranked by. A `drawback` is printed in bold; `details` are the tooltip.

    What it means for the `crew` goes where there is room, so that it never makes the list scroll.
    """

    title: str
    figure: str
    lines: tuple[str, ...]
    drawback: str = ""
    details: str = ""
    crew: str = ""


class Cards(QListWidget):
    """`looked_at` gives the card under the pointer or else the chosen one, and -1 for none."""

    looked_at = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.cards: list[Card] = []
        self.setAccessibleName("Alternatives")
        self.setItemDelegate(_Painter(self))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setMouseTracking(True)
        self.viewport().setAutoFillBackground(False)
        self.entered.connect(lambda index: self.looked_at.emit(index.row()))
        self.viewportEntered.connect(self._look_back)
        self.currentRowChanged.connect(self.looked_at)

    def show_cards(self, cards: list[Card]) -> None:
        self.setCurrentRow(-1)
        self.clear()
        self.cards = cards
        for card in cards:
            item = QListWidgetItem(self)
            item.setToolTip(tip("\n".join(filter(None, (card.details, card.crew and f"Crew: {card.crew}")))))
            item.setData(
                Qt.ItemDataRole.AccessibleTextRole,
                ". ".join(filter(None, (card.title, card.figure, *card.lines, card.crew))),
            )
        self.setCurrentRow(0 if cards else -1)

    def _look_back(self) -> None:
        self.looked_at.emit(self.currentRow())

    def viewportEvent(self, event: QEvent) -> bool:
        # The details only show on a card's figure, or they would cover the next card whenever the planner compares.
        if isinstance(event, QHelpEvent) and event.pos().x() < self.viewport().width() * 0.75:
            return True
        return super().viewportEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        self._look_back()
        super().leaveEvent(event)


class _Painter(QStyledItemDelegate):
    def __init__(self, view: Cards) -> None:
        super().__init__(view)
        self._view = view

    def _texts(self, card: Card, area: QRect) -> list[tuple[QRect, QFont, str, str]]:
        """Each text with its place, font and colour, from top to bottom."""
        look, font = theme(), self._view.font()
        bold, small = sized(font, bold=True), sized(font, 0.9)
        width, top, placed = area.width() - _INDENT - _PAD - 2, area.top() + _PAD, []
        beside_figure = QFontMetrics(bold).horizontalAdvance(card.figure) + 8
        texts = [(card.title, bold, look.text, beside_figure)]
        texts += [(line, small, look.faint if i else look.text, 0) for i, line in enumerate(card.lines)]
        for text, its_font, ink, less in [*texts, (card.drawback, sized(font, 0.9, bold=True), look.text, 0)]:
            if text:
                height = QFontMetrics(its_font).boundingRect(QRect(0, 0, width - less, 0), _WRAP, text).height()
                placed.append((QRect(area.left() + _INDENT, top, width - less, height), its_font, ink, text))
                top += height + 1
        return placed

    def _height(self, card: Card) -> int:
        return self._texts(card, QRect(0, 0, self._view.viewport().width(), 0))[-1][0].bottom() + _PAD + _GAP + 1

    def _shown(self, row: int) -> Card:
        """The crew gets a line of its own if every card can have one."""
        cards = self._view.cards
        longer = [card._replace(lines=(*card.lines, card.crew), crew="") for card in cards]
        roomy = cards[row].crew and sum(map(self._height, longer)) <= self._view.viewport().height()
        return longer[row] if roomy else cards[row]

    def _paint_crew(self, painter: QPainter, card: Card, area: QRect) -> None:
        """Beside the title, or else beside the line that leaves the most room."""
        font = sized(self._view.font(), 0.9)
        metrics = QFontMetrics(font)
        gaps = [
            place.adjusted(QFontMetrics(its_font).horizontalAdvance(text) + 8, 0, 0, 0)
            for place, its_font, _, text in self._texts(card, area)
        ]
        gap = max(gaps, key=lambda gap: min(gap.width(), metrics.horizontalAdvance(card.crew[:_CREW_SHOWN])))
        painter.setFont(font)
        painter.setPen(colour(theme().faint))
        text = metrics.elidedText(card.crew, Qt.TextElideMode.ElideRight, gap.width())
        painter.drawText(gap, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, text)

    def sizeHint(self, option: QStyleOptionViewItem, index: _Index) -> QSize:
        return QSize(self._view.viewport().width(), self._height(self._shown(index.row())))

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        look, card, area = theme(), self._shown(index.row()), option.rect
        chosen, hovered = index.row() == self._view.currentRow(), bool(option.state & QStyle.StateFlag.State_MouseOver)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(pen(look.accent if chosen or hovered else look.line))
        painter.setBrush(colour(look.accent_wash if chosen else look.paper))
        painter.drawRoundedRect(QRectF(area).adjusted(0.5, 0.5, -0.5, -_GAP - 0.5), 4, 4)
        painter.setFont(sized(self._view.font(), bold=True))
        badge, number = QRectF(area.left() + 7, area.top() + _PAD, 18, 17), str(index.row() + 1)
        paint_badge(
            painter, badge, number, look.accent if chosen else look.platform, look.paper if chosen else look.text
        )
        painter.setPen(colour(look.text))
        painter.drawText(area.adjusted(0, _PAD, -_PAD - 2, 0), Qt.AlignmentFlag.AlignRight, card.figure)
        for place, font, ink, text in self._texts(card, area):
            painter.setFont(font)
            painter.setPen(colour(ink))
            painter.drawText(place, _WRAP, text)
        if card.crew:
            self._paint_crew(painter, card, area)
        painter.restore()
