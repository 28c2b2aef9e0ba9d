"""The headings and row numbers of a table, in line with its cells."""

from PySide6.QtCore import QPointF, QRect, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QHeaderView

from shuntbench.gui.tables.cell_painter import LEFT, MARGIN, RIGHT, SIGN
from shuntbench.gui.tables.sheet_model import SheetModel
from shuntbench.gui.widgets.brushes import paint_conflict
from shuntbench.gui.widgets.theme import colour, theme


class _Header(QHeaderView):
    def __init__(self, orientation: Qt.Orientation, model: SheetModel) -> None:
        super().__init__(orientation)
        self._model = model
        self.setSectionsClickable(True)

    def _paint(self, painter: QPainter, rect: QRect, text: str, side: Qt.AlignmentFlag, ink: str) -> None:
        painter.fillRect(rect, colour(theme().window))
        painter.setPen(colour(theme().line))
        painter.drawPolyline([rect.bottomLeft(), rect.bottomRight(), rect.topRight()])
        painter.setPen(colour(ink))
        painter.drawText(rect.adjusted(MARGIN, 0, -MARGIN, 0), side, text)


class Headings(_Header):
    def __init__(self, model: SheetModel) -> None:
        super().__init__(Qt.Orientation.Horizontal, model)
        self.setStretchLastSection(True)
        self.setFixedHeight(self.fontMetrics().height() + 10)
        self.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setSortIndicatorClearable(True)

    def paintSection(self, painter: QPainter, rect: QRect, logicalIndex: int) -> None:
        columns, text = self._model.columns, self._model.headerData(logicalIndex, self.orientation())
        if self.isSortIndicatorShown() and logicalIndex == self.sortIndicatorSection():
            text += " ↑" if self.sortIndicatorOrder() is Qt.SortOrder.AscendingOrder else " ↓"
        is_numeric = logicalIndex < len(columns) and columns[logicalIndex].numeric
        self._paint(painter, rect, text, RIGHT if is_numeric else LEFT, theme().text)
        painter.setPen(colour(theme().line))
        painter.drawLine(rect.topLeft(), rect.topRight())


class RowNumbers(_Header):
    """With a sign beside the rows that have a remark, since the remark itself may be scrolled out of sight."""

    def __init__(self, model: SheetModel) -> None:
        super().__init__(Qt.Orientation.Vertical, model)
        self.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0000") + SIGN + MARGIN)

    def paintSection(self, painter: QPainter, rect: QRect, logicalIndex: int) -> None:
        self._paint(painter, rect, self._model.headerData(logicalIndex, self.orientation()), RIGHT, theme().faint)
        if self._model.remark(self._model.row(logicalIndex)).state:
            paint_conflict(painter, QPointF(rect.left() + SIGN / 2 + 2, rect.center().y() + 1), chosen=False)
