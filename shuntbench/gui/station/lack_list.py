"""What the station still lacks before trains can use it. Picking a line selects what it is about."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from shuntbench.editing.station.lacks import Lack, lacks_of
from shuntbench.gui.widgets.fields import label
from shuntbench.model.project import Project


class LackList(QWidget):
    picked = Signal(tuple)

    def __init__(self) -> None:
        super().__init__()
        self._lacks: list[Lack] = []
        self.heading, self.list = label(bold=True, wrap=True), QListWidget()
        self.heading.setContentsMargins(9, 4, 9, 4)
        self.list.setAccessibleName("What the station lacks")
        self.list.setWordWrap(True)
        self.list.setSpacing(2)
        self.list.setFrameShape(QFrame.Shape.NoFrame)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.itemClicked.connect(self._pick)
        self.list.itemActivated.connect(self._pick)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.heading)
        layout.addWidget(self.list)

    def fill(self, project: Project) -> None:
        self._lacks = lacks_of(project)
        self.list.clear()
        self.list.addItems([lack.message for lack in self._lacks])
        self.list.setVisible(bool(self._lacks))
        self.list.setFixedHeight(min(len(self._lacks), 3) * (2 * self.fontMetrics().height() + 8))
        ready = "Ready for trains" + ("" if project.whole_timetable.sources else ": add them in Tables")
        self.heading.setText("What the station lacks" if self._lacks else ready if project.station.elements else "")

    def _pick(self, item: QListWidgetItem) -> None:
        self.picked.emit(self._lacks[self.list.row(item)].elements)
