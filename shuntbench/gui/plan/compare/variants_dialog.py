"""The list of variants, with their figures."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QHeaderView, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from shuntbench.checking.checker import check
from shuntbench.editing.variants import is_present
from shuntbench.gui.plan.compare import variant_actions as actions
from shuntbench.gui.plan.compare.figures import plan_figures
from shuntbench.gui.state.document import Document
from shuntbench.gui.widgets.fields import label, sized, tip
from shuntbench.gui.widgets.overlay_dialog import OverlayDialog, action_button
from shuntbench.gui.widgets.padded_delegate import PaddedDelegate

_FIGURES = 6
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_HINT = "Select one variant to compare it with the present plan, or two to compare them with each other."


class VariantsDialog(OverlayDialog):
    """The first line is the present plan."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, "Variants")
        self._document = document
        self.list, self.note = QTreeWidget(), label(_HINT, faint=True, wrap=True, scale=0.9)
        self.list.setAccessibleName("Variants")
        self.list.setItemDelegate(PaddedDelegate(self))
        self.list.setRootIsDecorated(False)
        self.list.setSelectionMode(QTreeWidget.SelectionMode.ExtendedSelection)
        rename = partial(self._with_variant, partial(actions.rename, self, document))
        delete = partial(self._with_variant, partial(actions.delete, document))
        switch = partial(self._with_variant, partial(actions.switch, self, document))
        update = partial(self._with_variant, partial(actions.update, document))
        self.buttons = {
            "save": action_button("&Save present plan…", "As a new variant", partial(actions.save, self, document)),
            "compare": action_button("&Compare", "Side by side (Enter)", self._compare),
            "switch": action_button("S&witch to", "Plan on from this variant; the present plan is kept", switch),
            "update": action_button("&Update", "Put the present plan into this variant", update),
            "rename": action_button("&Rename…", "Give it another name (F2)", rename),
            "delete": action_button("&Delete", "Undo brings it back (Del)", delete),
        }
        self._lay_out()
        self.on_keys(("F2",), rename)
        self.on_keys(("Del",), delete)
        self.on_keys(("Ctrl+Z",), document.undo)
        self.on_keys(("Ctrl+Y", "Ctrl+Shift+Z"), document.redo)
        self.buttons["compare"].setDefault(True)
        self.list.itemSelectionChanged.connect(self._enable)
        self.list.itemDoubleClicked.connect(self._compare)
        document.changed.connect(self._fill)
        document.said.connect(self.note.setText)
        self._fill()
        self.list.setFocus()

    def _lay_out(self) -> None:
        layout, body, side = QVBoxLayout(self), QHBoxLayout(), QVBoxLayout()
        for button in self.buttons.values():
            side.addWidget(button)
        side.addStretch()
        side.addWidget(action_button("Close", "Back to the plan (Esc)", self.reject))
        body.addWidget(self.list, 1)
        body.addLayout(side)
        layout.addLayout(body, 1)
        layout.addWidget(self.note)
        self.resize(116 * self.fontMetrics().horizontalAdvance("0"), 22 * self.fontMetrics().height())

    def _fill(self) -> None:
        document, plans = self._document, actions.named_plans(self._document)
        rows = self._selected() if len(plans) == self.list.topLevelItemCount() else []
        self.list.clear()
        self.note.setText(_HINT)
        for i, (name, project) in enumerate(plans):
            figures = plan_figures(check(project))[:_FIGURES]
            same = "= present plan" * (i > 0 and is_present(document.project, name))
            item = QTreeWidgetItem(self.list, [name, same, *(figure.text for figure in figures)])
            item.setToolTip(0, tip(name))
            item.setFont(0, sized(self.font(), bold=not i))
            self.list.setHeaderLabels(["Name", "", *(figure.name for figure in figures)])
            for column in range(2, item.columnCount()):
                item.setTextAlignment(column, _RIGHT)
            if i == (rows[0] if rows else len(plans) - 1):
                self.list.setCurrentItem(item)
        header = self.list.header()
        header.setDefaultAlignment(_RIGHT)
        self.list.headerItem().setTextAlignment(0, Qt.AlignmentFlag.AlignLeft)
        header.setStretchLastSection(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)

    def _selected(self) -> list[int]:
        return sorted(map(self.list.indexOfTopLevelItem, self.list.selectedItems()))

    def _variant(self) -> str | None:
        """The name of the variant, if just one is selected."""
        names = [None, *(variant.name for variant in self._document.project.variants)]
        rows = self._selected()
        return names[rows[0]] if len(rows) == 1 and 0 <= rows[0] < len(names) else None

    def _pair(self) -> list[int] | None:
        rows = self._selected()
        pair = [*rows, 0] if len(rows) == 1 and rows[0] else rows
        return pair if len(pair) == 2 else None

    def _enable(self) -> None:
        name = self._variant()
        self.buttons["compare"].setEnabled(self._pair() is not None)
        for key in ("rename", "delete"):
            self.buttons[key].setEnabled(name is not None)
        for key in ("switch", "update"):
            self.buttons[key].setEnabled(name is not None and not is_present(self._document.project, name))

    def _with_variant(self, action: Callable[[str], None]) -> None:
        if (name := self._variant()) is not None:
            action(name)

    def _compare(self) -> None:
        if (pair := self._pair()) and (window := self.parentWidget()):
            self.accept()
            actions.compare(window, self._document, *pair)
