"""One table in the import dialog: its file, which column is which, and its rows as they are read."""

import os
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QPushButton,
    QScrollArea,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from shuntbench.formats.import_preview import TableView
from shuntbench.formats.tables.reading.headings import Layout
from shuntbench.formats.tables.reading.rows import RowProblem
from shuntbench.formats.tables.reading.source import Source
from shuntbench.formats.tables.sheets.book import SHEETS
from shuntbench.gui.io.importing.rows_model import RowsView
from shuntbench.gui.widgets.fields import Field, combo, label, sized

_ENCODINGS = {
    "Automatic": None,
    "UTF-8": "utf-8",
    "Western (1252)": "cp1252",
    "Central European (1250)": "cp1250",
    "Cyrillic (1251)": "cp1251",
    "Greek (1253)": "cp1253",
    "Turkish (1254)": "cp1254",
    "Baltic (1257)": "cp1257",
    "MS-DOS (850)": "cp850",
    "Mac Roman": "mac_roman",
    "Japanese (932)": "cp932",
    "Chinese (GBK)": "gbk",
    "Korean (949)": "cp949",
}
_ABOUT = {
    "station": "A row for each track, link and switch; or a workbook with a sheet for each table;\n"
    "or an OpenStreetMap extract, or a Robust-Rail location.",
    "timetable": "A row for each train that calls; or a Robust-Rail scenario.",
    "fleet": "A row for each kind of unit. A Robust-Rail scenario has its own.",
    "stock": "Optional: the trains that stand in the yard at the start.",
    "closures": "Optional: the tracks and switches that are closed for a time.",
    "crew": "Optional: a row for each shift of a driver or shunter.",
    "units": "Optional: the units that you follow by number, and when each service was last done.",
    "services": "Optional: how often a service is due, in which order, and whether it may be left out.",
    "plan": "Optional: a plan that was exported as a table; or a Robust-Rail plan.",
    "settings": "Optional: the name and the rules, as they were exported.",
}
_TITLES = {
    **{column.key: column.heading for sheet in SHEETS for column in sheet.columns},
    **{"a_side": "Side A", "b_side": "Side B", "x_m": "x (m)", "y_m": "y (m)", "traverse_s": "Traverse (s)"},
    **{"longest_stand_s": "Longest stand (s)", "alight_s": "Alight (s)", "prepare_s": "Prepare (s)"},
    "units": "Units",
}
_NOT_READ, _CHOOSE = "–", "Choose…"


def title_of(key: str) -> str:
    return _TITLES.get(key) or key.replace("_", " ").capitalize()


class TablePage(QWidget):
    """`changed` is sent for every choice, and `chosen` for a new file."""

    changed = Signal()
    chosen = Signal()

    def __init__(self, table: Layout) -> None:
        super().__init__()
        self._table, self._lines, self._keys = table, list[int](), list[str]()
        self._path, self._sheet, self._columns = "", "", dict[str, str]()
        self.field = Field("CSV, TSV, xlsx, ods or JSON", f"The file with the {table.what}")
        self.browse = QPushButton("Browse…", autoDefault=False)
        self.sheets, self.encodings = combo("Sheet"), combo("Encoding")
        self.encodings.addItems(list(_ENCODINGS))
        self._titles = {self.sheets: label("Sheet"), self.encodings: label("Encoding")}
        top = QHBoxLayout()
        for widget, stretch in ((label("File"), 0), (self.field, 1), (self.browse, 0)):
            top.addWidget(widget, stretch)
        for choice, title in self._titles.items():
            choice.setMinimumContentsLength(16)
            top.addWidget(title)
            top.addWidget(choice)
        self.view, self._about = RowsView(f"The {table.what} as it is read"), label(faint=True, wrap=True)
        self._about.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.choices = {key: combo(f"The heading of {title_of(key)}") for key in table.keys}
        self._body = QStackedWidget()
        self._body.addWidget(self._about)
        self._body.addWidget(self._mapping())
        layout = QVBoxLayout(self)
        layout.addLayout(top)
        layout.addWidget(self._body, 1)
        self.field.committed.connect(self.chosen)
        self.sheets.textActivated.connect(self._choose_sheet)
        self.encodings.activated.connect(self.changed)
        self.show_view(None, ())

    def _mapping(self) -> QWidget:
        form = QFormLayout(inner := QWidget())
        form.setContentsMargins(0, 0, 8, 0)
        form.setVerticalSpacing(3)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        form.addRow(label("Column", faint=True), label("Heading in the file", faint=True))
        for key, choice in self.choices.items():
            form.addRow(label(title_of(key), faint=key not in self._table.required), choice)
            choice.activated.connect(partial(self._choose_column, key))
            # The wheel scrolls the list, rather than changing whatever passes under the pointer.
            choice.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
            choice.wheelEvent = lambda e: e.ignore()  # type: ignore[method-assign]
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setWidget(inner)
        inner.setAutoFillBackground(False)
        scroll.viewport().setAutoFillBackground(False)
        scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroll.setFixedWidth(19 * self.fontMetrics().height())
        row = QHBoxLayout(both := QWidget())
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(scroll)
        row.addWidget(self.view, 1)
        return both

    def source(self) -> Source | None:
        if (path := os.path.expanduser(self.field.text().strip().strip('"'))) != self._path:  # noqa: PTH111
            self._path, self._sheet, self._columns = path, "", {}
        encoding = _ENCODINGS[self.encodings.currentText()]
        return Source(Path(path), self._sheet or None, dict(self._columns), encoding) if path else None

    def take(self, path: Path, sheet: str | None = None) -> None:
        self.field.setText(str(path))
        self._path, self._sheet, self._columns = str(path), sheet or "", {}

    def _choose_sheet(self, sheet: str) -> None:
        self._sheet, self._columns = sheet, {}
        self.changed.emit()

    def _choose_column(self, key: str, index: int) -> None:
        heading = self.choices[key].itemText(index) if index else ""
        self._columns = {other: text for other, text in self._columns.items() if not text or text != heading}
        self._columns[key] = heading
        self.changed.emit()

    def show_view(self, view: TableView | None, problems: Sequence[RowProblem]) -> None:
        has_file, sheets = bool(self.field.text().strip()), view.sheets if view else []
        self._offer(self.sheets, bool(sheets))
        self._offer(self.encodings, has_file and not sheets and bool(view or problems))
        self.sheets.clear()
        self.sheets.addItems(sheets)
        self.sheets.setCurrentIndex(sheets.index(view.sheet) if view and view.sheet in sheets else -1)
        self._body.setCurrentIndex(bool(view and view.headings))
        if view and view.headings:
            self._show_rows(view, problems)
        elif has_file:
            self._about.setText(str(problems[0]) if problems else "This file has no columns to choose.")
        else:
            columns = ", ".join(map(title_of, self._table.required))
            self._about.setText(
                f"{_ABOUT[self._table.what]}\n\nColumns: {columns}.\n"
                "Headings can be in English, Dutch or German, in any order.\n\nDrop files here, or browse."
            )

    def _offer(self, choice: QComboBox, offered: bool) -> None:
        choice.setVisible(offered)
        self._titles[choice].setVisible(offered)

    def _show_rows(self, view: TableView, problems: Sequence[RowProblem]) -> None:
        for key, choice in self.choices.items():
            lacking = key in self._table.required and key not in view.columns
            choice.clear()
            choice.addItems([_CHOOSE if lacking else _NOT_READ, *view.headings])
            choice.setCurrentIndex(view.columns.get(key, -1) + 1)
            choice.setFont(sized(self.font(), bold=lacking))
        self._keys = [key for key in self._table.keys if key in view.columns or key in self._table.required]
        self._lines = [line for line, _ in view.rows]
        faults = {place: problem.cause for problem in reversed(problems) if (place := self._place(problem))}
        rows = [[cells.get(key, "") for key in self._keys] for _, cells in view.rows]
        self.view.rows.show(list(map(title_of, self._keys)), rows, list(map(str, self._lines)), faults)
        self.view.fit_columns()

    def _place(self, problem: RowProblem) -> tuple[int, int] | None:
        if problem.row is None or problem.row not in self._lines:
            return None
        return self._lines.index(problem.row), self._keys.index(problem.column) if problem.column in self._keys else 0

    def point_at(self, problem: RowProblem) -> None:
        if place := self._place(problem):
            self.view.setCurrentIndex(index := self.view.rows.index(*place))
            self.view.scrollTo(index, RowsView.ScrollHint.PositionAtCenter)
