"""A table of a result, in a window of its own that can stay open beside the plan."""

from PySide6.QtWidgets import QApplication, QHBoxLayout, QVBoxLayout, QWidget

from shuntbench.formats.tables.cell_blocks import block_text
from shuntbench.gui.solve.table_view import TableView
from shuntbench.gui.widgets.overlay_dialog import OverlayDialog, action_button
from shuntbench.model.calendar import Calendar
from shuntbench.solvers.outcome import Table


class TableDialog(OverlayDialog):
    def __init__(self, parent: QWidget, table: Table, calendar: Calendar) -> None:
        super().__init__(parent, table.title)
        self.view = view = TableView(calendar)
        window = parent.window()
        self.cells, header = view.cells, view.horizontalHeader()
        view.show_table(table)
        view.setSortingEnabled(True)
        view.resizeColumnsToContents()
        width, height = header.length() + 60, view.verticalHeader().length() + 100
        if table.has_total:
            view.fit_columns()
        else:
            header.setStretchLastSection(True)
        buttons, layout = QHBoxLayout(), QVBoxLayout(self)
        buttons.addWidget(action_button("Copy", "Copy the table, for a spreadsheet (Ctrl+C)", self.copy))
        buttons.addStretch()
        buttons.addWidget(action_button("Close", "Close (Esc)", self.reject))
        layout.addWidget(view)
        layout.addLayout(buttons)
        self.on_keys(("Ctrl+C",), self.copy)
        self.resize(min(max(width, 320), window.width() - 80), min(height, window.height() - 120))

    def copy(self) -> None:
        QApplication.clipboard().setText(block_text([self.cells.header, *self.cells.rows]))
