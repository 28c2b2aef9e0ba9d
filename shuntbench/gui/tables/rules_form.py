"""A form for the project's name, its start and its rules. Each field applies when it is left."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QShowEvent
from PySide6.QtWidgets import QCheckBox, QFrame, QGridLayout, QHBoxLayout, QScrollArea, QWidget

from shuntbench.gui.state.document import Document
from shuntbench.gui.tables.fault_line import FaultLine
from shuntbench.gui.tables.settings import GROUPS, SWITCHES, ProjectValue, with_rule
from shuntbench.gui.widgets.fields import Field, button, label
from shuntbench.model.errors import InputError
from shuntbench.model.rules import ROBUST_RAIL_RULES, Rules

_PRESETS = {"Default rules": Rules(), "Robust-Rail rules": ROBUST_RAIL_RULES}


class ValueField(Field):
    """Text that will not do stays in the field, with the cause beside it, until it is corrected or Esc is pressed."""

    judged = Signal()

    def __init__(self, setting: ProjectValue, document: Document) -> None:
        super().__init__(setting.hint, setting.title)
        self._setting, self._document = setting, document
        self._shown: str | None = None
        self.fault = FaultLine()
        self.committed.connect(self._apply)

    def refresh(self, *, anyway: bool = False) -> None:
        text = self._setting.text(self._document.project)
        if anyway or text != self._shown:
            self._shown = text
            # This also empties the field's own history, so that Ctrl+Z goes to the project's.
            self.setText(text)
            self._judge("")

    def _judge(self, cause: str) -> None:
        self.fault.say(cause and f"Not applied: {cause}", fault=bool(cause))
        self.judged.emit()

    def _apply(self) -> None:
        try:
            project = self._setting.changed(self._document.project, self.text().strip())
        except InputError as error:
            self._judge(str(error))
        else:
            self._document.edit(project, f"Change “{self._setting.title}”")
            self.refresh(anyway=True)

    def event(self, event: QEvent) -> bool:
        handled = super().event(event)
        if event.type() == QEvent.Type.ShortcutOverride and not self.isUndoAvailable() and _is_undo_or_redo(event):
            event.ignore()
        return handled

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.refresh(anyway=True)
        else:
            super().keyPressEvent(event)


def _is_undo_or_redo(event: QEvent) -> bool:
    keys = QKeySequence.StandardKey
    return isinstance(event, QKeyEvent) and (event.matches(keys.Undo) or event.matches(keys.Redo))


class RulesForm(QScrollArea):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.fields: dict[str, ValueField] = {}
        self.switches: dict[str, QCheckBox] = {}
        self.presets = {title: button(title, "Replace all rules by these") for title in _PRESETS}
        self._is_fresh = True
        form = QWidget()
        self._layout = layout = QGridLayout(form)
        layout.setContentsMargins(20, 4, 20, 10)
        layout.setVerticalSpacing(4)
        layout.setHorizontalSpacing(10)
        for group, settings in GROUPS.items():
            self._add_group(group, settings)
        buttons = QHBoxLayout()
        buttons.setContentsMargins(0, 10, 0, 0)
        buttons.setSpacing(8)
        for title, preset in self.presets.items():
            preset.clicked.connect(partial(self._use, title))
            buttons.addWidget(preset)
        buttons.addStretch()
        layout.addLayout(buttons, layout.rowCount(), 0, 1, 4)
        layout.setRowStretch(layout.rowCount(), 1)
        layout.setColumnStretch(3, 1)
        self.setWidget(form)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusProxy(self.fields["name"])
        document.opened.connect(self._start_afresh)

    def _add_group(self, group: str, settings: tuple[ProjectValue, ...]) -> None:
        layout, heading = self._layout, label(group, bold=True)
        heading.setContentsMargins(0, 8, 0, 0)
        layout.addWidget(heading, layout.rowCount(), 0)
        for setting in settings:
            row, field = layout.rowCount(), ValueField(setting, self._document)
            self.fields[setting.name] = field
            layout.addWidget(label(setting.title), row, 0)
            if setting.name == "name" or setting.hint:
                field.setFixedWidth(320)
                layout.addLayout(line := QHBoxLayout(), row, 1, 1, 3)
                line.addWidget(field)
                line.addWidget(field.fault, 1)
                continue
            field.setFixedWidth(self.fontMetrics().horizontalAdvance("Wed 10 Mar 00:00") + 14)
            field.setAlignment(Qt.AlignmentFlag.AlignRight)
            for column, widget in enumerate((field, label(setting.unit, faint=True), field.fault), 1):
                layout.addWidget(widget, row, column)
        for name, rule in SWITCHES.items():
            if rule.group == group:
                self.switches[name] = QCheckBox(rule.title)
                self.switches[name].setToolTip(rule.explanation)
                self.switches[name].clicked.connect(partial(self._switch, name))
                layout.addWidget(self.switches[name], layout.rowCount(), 0, 1, 3)

    def _switch(self, name: str, *_: object) -> None:
        project = with_rule(self._document.project, name, self.switches[name].isChecked())
        self._document.edit(project, f"Change “{SWITCHES[name].title}”")

    def _use(self, title: str, *_: object) -> None:
        self._document.edit(replace(self._document.project, rules=_PRESETS[title]), f"Use “{title}”")
        self._is_fresh = True
        self.refresh()

    def _start_afresh(self) -> None:
        self._is_fresh = True
        for field in self.fields.values():
            field.setModified(False)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        for field in self.fields.values():
            field.refresh(anyway=self._is_fresh)
        for name, switch in self.switches.items():
            switch.setChecked(getattr(self._document.project.rules, name))
        self._is_fresh = False
