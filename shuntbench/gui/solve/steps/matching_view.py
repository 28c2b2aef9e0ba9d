"""The matching: a row for each block, with its arrival joined to its departure."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from shuntbench.gui.plan.by_hand.actions import HandEdits
from shuntbench.gui.solve.steps.join_table import JoinTable
from shuntbench.gui.solve.steps.joins import Join, joins_of
from shuntbench.gui.widgets.fields import combo, label
from shuntbench.model.clock import FOREVER

_ORDERS = ("By type", "By arrival", "By departure")


class MatchingView(QWidget):
    def __init__(self, hand: HandEdits) -> None:
        super().__init__()
        self._hand = hand
        self.table, self.order, self.singly = JoinTable(hand), combo("Order of the rows"), QCheckBox("Single units")
        self.order.addItems(_ORDERS)
        self.order.setMinimumContentsLength(max(map(len, _ORDERS)) - 3)
        self.singly.setToolTip("A row for each unit, to give part of a block another departure")
        hint = label("Drag a row onto another to swap  ·  L pins", faint=True, scale=0.9)
        hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.top, layout = QHBoxLayout(), QVBoxLayout(self)
        self.top.setContentsMargins(6, 3, 3, 3)
        self.top.setSpacing(10)
        self.top.addWidget(label("Matching", bold=True))
        self.top.addWidget(hint, 1)
        self.top.addWidget(self.singly)
        self.top.addWidget(self.order)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(self.top)
        layout.addWidget(self.table)
        hand.document.changed.connect(self._fill)
        self.singly.toggled.connect(self._fill)
        self.order.activated.connect(self._fill)

    def showEvent(self, event: QShowEvent) -> None:
        self._fill()
        self.table.reveal()

    def _fill(self) -> None:
        project = self._hand.project
        types = list(dict.fromkeys(subtype.type for subtype in project.fleet))

        def order(join: Join) -> tuple[int, ...]:
            goes = join.departure.time if join.departure else FOREVER
            comes = project.timetable.time_of(join.source) if join.source else goes
            kind = types.index(project.subtypes[join.subtypes[0]].type)
            return ((kind, comes), (comes,), (goes, join.place))[self.order.currentIndex()]

        joins = joins_of(project, singly=self.singly.isChecked()) if self.isVisible() else []
        self.table.show_joins(sorted(joins, key=order))
