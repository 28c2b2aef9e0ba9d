"""The properties form. A bad value stays in its field, with the cause below it."""

from functools import partial
from typing import Any

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QPalette, QWheelEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QFrame, QLabel, QScrollArea, QWidget

from shuntbench.gui.station.edited_station import EditedStation
from shuntbench.gui.station.property_rows import PropertyRow, rows_of
from shuntbench.gui.widgets.fields import Field, label
from shuntbench.gui.widgets.theme import colour, theme
from shuntbench.model.errors import InputError
from shuntbench.model.wording import sentence

_NOTHING = "Select a track, a switch or a rail to see and change its properties.\n\nShift+drag selects several."


class _Choice(QComboBox):
    """Scrolling the form must not rewire the station, and a long name must not widen it."""

    def __init__(self) -> None:
        super().__init__()
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class Form(QScrollArea):
    def __init__(self, draft: EditedStation) -> None:
        super().__init__()
        self._draft = draft
        self.rows: list[PropertyRow] = []
        self.editors: list[QWidget] = []
        self._titles: list[QLabel | None] = []
        self.faults: list[QLabel] = []
        self.setAccessibleName("Properties")
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._build()
        draft.changed.connect(self._fill)

    def editor(self, title: str) -> QWidget:
        return next(
            editor for row, editor in zip(self.rows, self.editors, strict=True) if row.set and row.title == title
        )

    def edit_name(self) -> None:
        if field := next((editor for editor in self.editors if isinstance(editor, Field)), None):
            field.setFocus()
            field.selectAll()

    def _fill(self) -> None:
        def kinds(rows: list[PropertyRow]) -> list[tuple[bool, bool, bool, type]]:
            return [(row.set is None, row.remark, row.choices is None, type(row.value)) for row in rows]

        before, self.rows = self.rows, rows_of(self._draft)
        # The same widgets are kept where possible, so that Tab goes on to the next field after an edit.
        if kinds(before) != kinds(self.rows):
            self._build()
        for row, editor, title, fault in zip(self.rows, self.editors, self._titles, self.faults, strict=True):
            fault.hide()
            editor.setAccessibleName(row.title)
            if title:
                title.setText(row.title)
            if isinstance(editor, Field):
                editor.setText(str(row.value))
                editor.setPlaceholderText(row.blank)
            elif isinstance(editor, QComboBox):
                editor.clear()
                editor.addItems(list(dict.fromkeys([*(row.choices or ()), str(row.value)])))
                editor.setCurrentText(str(row.value))
            elif isinstance(editor, QCheckBox | QLabel):
                editor.setText(row.title)
                if isinstance(editor, QCheckBox):
                    editor.setChecked(bool(row.value))

    def _build(self) -> None:
        page, typing_in = QWidget(), next((i for i, editor in enumerate(self.editors) if editor.hasFocus()), None)
        layout = QFormLayout(page)
        layout.setVerticalSpacing(4)
        layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for editor in self.editors:
            editor.blockSignals(True)
        self.editors, self._titles, self.faults = [], [], []
        for number, row in enumerate(self.rows):
            editor = self._editor(number, row)
            title = label() if isinstance(editor, Field | QComboBox) else None
            layout.addRow(title, editor) if title else layout.addRow(editor)
            layout.addRow(fault := label(wrap=True))
            self.editors.append(editor)
            self._titles.append(title)
            self.faults.append(fault)
        if not self.rows:
            layout.addRow(label(_NOTHING, faint=True, wrap=True))
        # The old page may hold the field whose signal is being handled.
        if old := self.takeWidget():
            old.setParent(self)
            old.deleteLater()
        self.setWidget(page)
        if typing_in is not None and typing_in < len(self.editors):
            self.editors[typing_in].setFocus()

    def _editor(self, number: int, row: PropertyRow) -> QWidget:
        if row.set is None:
            heading = label(bold=not row.remark, faint=row.remark, wrap=True)
            heading.setContentsMargins(0, 8 * bool(number), 0, 2)
            return heading
        if isinstance(row.value, bool):
            box = QCheckBox()
            box.clicked.connect(lambda ticked: self._set(number, ticked))
            return box
        if row.choices is not None:
            choice = _Choice()
            choice.textActivated.connect(partial(self._choose, number))
            return choice
        field = Field("", "")
        field.committed.connect(lambda: self._set(number, field.text()))
        return field

    def _choose(self, number: int, text: str) -> None:
        row = self.rows[number]
        if text != row.value and row.choices:
            self._set(number, row.choices[text])

    def _set(self, number: int, value: Any) -> None:
        fault, row = self.faults[number], self.rows[number]
        fault.hide()
        try:
            if row.set:
                row.set(value)
        except InputError as error:
            fault.setText(f"⚠ {sentence(str(error))}")
            self._colour_faults()
            fault.show()
            # A click elsewhere ends the typing and replaces the form, and the cause with it.
            self._draft.document.said.emit(sentence(str(error)))

    def _colour_faults(self) -> None:
        for fault in self.faults:
            palette = fault.palette()
            palette.setColor(QPalette.ColorRole.WindowText, colour(theme().conflict))
            fault.setPalette(palette)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._colour_faults()
