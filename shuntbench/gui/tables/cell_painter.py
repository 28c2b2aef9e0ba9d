"""How cells look. A fault has a sign as well as a colour."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QPainter, QPen
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from shuntbench.gui.tables.sheet_model import Index, SheetModel
from shuntbench.gui.widgets.brushes import paint_conflict
from shuntbench.gui.widgets.theme import colour, theme

MARGIN = 6
SIGN = 16
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class CellPainter(QStyledItemDelegate):
    def __init__(self, model: SheetModel) -> None:
        super().__init__(model)
        self._model = model

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        model, look, area = self._model, theme(), option.rect
        row = model.row(index.row())
        column = model.columns[index.column()] if index.column() < len(model.columns) else None
        cause, inner = model.cause(index), area.adjusted(MARGIN, 0, -MARGIN, 0)
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(area, colour(look.accent_wash))
        elif row.typed:
            painter.fillRect(area, colour(look.window))
        if column is None:
            text, ink = cause, look.conflict
        elif text := row[column.key]:
            ink = look.text
        else:
            text, ink = self._ghost(index), look.rail
        if column and cause:
            painter.fillRect(area, colour(look.conflict, 30))
            paint_conflict(painter, QPointF(area.right() - SIGN / 2 - 1, area.center().y() + 1), chosen=False)
            inner.setRight(area.right() - SIGN - 1)
        painter.setPen(colour(look.line))
        painter.drawPolyline([area.bottomLeft(), area.bottomRight(), area.topRight()])
        font = QFont(option.font)
        font.setItalic(bool(row.typed) and column is not None)
        painter.setFont(font)
        painter.setPen(colour(ink))
        text = painter.fontMetrics().elidedText(" ".join(text.splitlines()), Qt.TextElideMode.ElideRight, inner.width())
        painter.drawText(inner, RIGHT if column and column.numeric else LEFT, text)
        if option.state & QStyle.StateFlag.State_HasFocus or self._is_open(option, index):
            painter.setPen(QPen(colour(look.accent), 2, j=Qt.PenJoinStyle.MiterJoin))
            painter.drawRect(QRectF(area).adjusted(1, 1, -1, -1))
        painter.restore()

    @staticmethod
    def _is_open(option: QStyleOptionViewItem, index: Index) -> bool:
        return isinstance(option.widget, QTableView) and option.widget.indexWidget(index) is not None

    def _ghost(self, index: Index) -> str:
        """What an empty cell stands for, or in an empty table an example."""
        model = self._model
        row, column = model.row(index.row()), model.columns[index.column()]
        if row.item:
            return "" if row.typed else model.sheet.implied(row.item).get(column.key, "")
        if model.all_rows or column.extra:
            return ""
        # The project's own names make better examples than invented ones.
        return next(iter(column.choices(model.project)), column.example)
