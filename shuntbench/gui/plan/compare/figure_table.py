"""Figures in aligned rows, a column for each thing compared, with the best of each row ticked."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QFrame, QHeaderView, QTableWidget, QTableWidgetItem

from shuntbench.gui.plan.compare.figures import ComparedFigure, best_of
from shuntbench.gui.widgets.fields import sized, tip
from shuntbench.gui.widgets.theme import colour, theme

BEST = "✓"
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class FigureTable(QTableWidget):
    def __init__(self) -> None:
        super().__init__()
        self._chosen = -1
        self.setAccessibleName("Figures")
        self.setFont(sized(self.font(), 0.92))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setAlternatingRowColors(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(0)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.horizontalHeader().setDefaultAlignment(_RIGHT)
        self.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideRight)

    def show_figures(
        self, titles: Sequence[str], columns: Sequence[Sequence[ComparedFigure]], chosen: int = -1
    ) -> None:
        """Every column has the same figures in the same order."""
        rows, header = list(zip(*columns, strict=True)), self.horizontalHeader()
        self.setRowCount(len(rows))
        self.setColumnCount(len(titles) + 1)
        self.setHorizontalHeaderLabels(["", *titles])
        for y, row in enumerate(rows):
            name = QTableWidgetItem(row[0].name)
            self.setItem(y, 0, name)
            for x, (figure, best) in enumerate(zip(row, best_of(row), strict=True)):
                item = QTableWidgetItem(f"{BEST} {figure.text}" if best else figure.text)
                item.setTextAlignment(_RIGHT)
                item.setToolTip(tip(f"{figure.name}: {figure.text}" + ", the best" * best))
                item.setFont(sized(self.font(), bold=best))
                self.setItem(y, x + 1, item)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.ResizeToContents)
        self.setFixedHeight(header.sizeHint().height() + self.verticalHeader().length())
        self._chosen = chosen
        self._colour_cells()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._colour_cells()

    def _colour_cells(self) -> None:
        for y in range(self.rowCount()):
            if name := self.item(y, 0):
                name.setForeground(colour(theme().faint))
            if self._chosen >= 0 and (item := self.item(y, self._chosen + 1)):
                item.setBackground(colour(theme().accent_wash))

    def width_for(self, columns: int) -> int:
        """Enough for the names, and for each of so many columns to show its longest figure in full."""
        widest = max(map(self.sizeHintForColumn, range(1, self.columnCount())))
        return self.sizeHintForColumn(0) + columns * (widest + 4)
