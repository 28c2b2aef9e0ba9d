"""Offers the work that earlier windows left unsaved."""

from datetime import date, datetime

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QHeaderView, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from shuntbench.formats.files import fingerprint
from shuntbench.gui.app.autosave_slots import Leftover
from shuntbench.gui.widgets.fields import label, tip
from shuntbench.gui.widgets.questions import ask
from shuntbench.gui.widgets.screen_fit import ScreenFit

_Role = QDialogButtonBox.ButtonRole


class RecoveryDialog(QDialog):
    """Accepting it asks for `chosen` to be recovered. Only Discard removes anything."""

    def __init__(self, parent: QWidget, leftovers: list[Leftover]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Recover unsaved work")
        ScreenFit(self)
        self.leftovers = list(leftovers)
        self.table = QTreeWidget()
        self.table.setRootIsDecorated(False)
        self.table.setAllColumnsShowFocus(True)
        self.table.setAccessibleName("Unsaved work")
        self.table.setHeaderLabels(["Project", "Last change", "File"])
        self.table.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.table.header().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        for leftover in leftovers:
            file = str(leftover.origin.path) if leftover.origin else "Never saved"
            name = leftover.name if leftover.project else f"{leftover.name} (unreadable)"
            row = QTreeWidgetItem(self.table, [name, _show_moment(leftover.time), file])
            row.setToolTip(0, tip(name))
            row.setToolTip(2, tip(file))
        em, line = self.fontMetrics().horizontalAdvance("0"), self.fontMetrics().lineSpacing()
        self.table.setColumnWidth(0, 26 * em)
        self.remark = label(wrap=True)
        self.remark.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.remark.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.remark.setMinimumHeight(3 * line)
        buttons = QDialogButtonBox()
        self.recover = buttons.addButton("Recover", _Role.AcceptRole)
        self.discard = buttons.addButton("Discard…", _Role.DestructiveRole)
        self.later = buttons.addButton("Later", _Role.RejectRole)
        self.discard.setAutoDefault(False)
        layout = QVBoxLayout(self)
        layout.addWidget(label("shuntbench ended before this work was saved.", bold=True))
        layout.addWidget(label("What you leave for later stays under File > Recover unsaved work.", faint=True))
        layout.addWidget(self.table, 1)
        layout.addWidget(self.remark)
        layout.addWidget(buttons)
        self.resize(92 * em, 20 * line)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.discard.clicked.connect(self._discard)
        self.table.itemDoubleClicked.connect(lambda: self.recover.click())
        self.table.itemSelectionChanged.connect(self._show_chosen)
        self.table.setCurrentIndex(self.table.model().index(0, 0))

    @property
    def chosen(self) -> Leftover:
        return self.leftovers[self.table.currentIndex().row()]

    def _show_chosen(self) -> None:
        self.remark.setText(_remark(self.chosen))
        self.recover.setEnabled(self.chosen.project is not None)
        (self.recover if self.recover.isEnabled() else self.later).setDefault(True)

    def _discard(self) -> None:
        leftover, row = self.chosen, self.table.currentIndex().row()
        text = f"Discard the unsaved work on {leftover.name}?"
        more = f"It was last changed {_show_moment(leftover.time)}, and cannot be brought back."
        if ask(self, text, more, "Discard", "Keep", careful=True) != "Discard":
            return
        leftover.slot.remove()
        self.table.blockSignals(True)
        self.table.takeTopLevelItem(row)
        self.table.blockSignals(False)
        del self.leftovers[row]
        if self.leftovers:
            self._show_chosen()
        else:
            self.reject()


def _show_moment(time: datetime) -> str:
    day = {0: "today", 1: "yesterday"}.get((date.today() - time.date()).days, f"{time:%Y-%m-%d}")
    return f"{day} at {time:%H:%M:%S}"


def _remark(leftover: Leftover) -> str:
    if leftover.problem:
        return f"This cannot be recovered, and is kept until you discard it.\n{leftover.problem}"
    if not (origin := leftover.origin):
        return "It opens as an unsaved project, without a file."
    if fingerprint(origin.path) != origin.fingerprint:
        return f"{origin.path.name} has been changed or removed since. Saving will ask before it overwrites anything."
    return f"It opens as unsaved changes to {origin.path.name}. That file stays as it is until you save."
