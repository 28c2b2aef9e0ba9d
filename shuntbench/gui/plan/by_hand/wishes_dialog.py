"""The tracks on which the steps may and may not park the selected trains."""

from PySide6.QtWidgets import QGridLayout, QWidget

from shuntbench.editing.booking import set_wishes
from shuntbench.editing.edit import named
from shuntbench.gui.plan.by_hand.actions import HandEdits
from shuntbench.gui.widgets.fields import label
from shuntbench.gui.widgets.form_dialog import FormDialog
from shuntbench.gui.widgets.settings_form import TickList
from shuntbench.model.intentions import TrackWish


class WishesDialog(FormDialog):
    """Raises InputError if no train is selected."""

    def __init__(self, window: QWidget, hand: HandEdits) -> None:
        project, self._trains, self._hand = hand.project, hand.trains(), hand
        super().__init__(window, f"Tracks for {named(project, self._trains)}", "Apply")
        units = [unit for train in self._trains for unit in train]
        wish = next((wish for wish in project.plan.wishes if wish.unit in units), TrackWish(""))
        tracks = {track.name for track in project.station.tracks if project.allows_standing(track.name)}
        self.allowed, self.forbidden = (TickList({*tracks, *wish.allowed, *wish.forbidden}) for _ in range(2))
        self.allowed.setValue(wish.allowed)
        self.forbidden.setValue(wish.forbidden)
        self.rows.addRow(label(self.windowTitle(), bold=True))
        self.rows.addRow(layout := QGridLayout())
        for column, (title, own, other) in enumerate(
            (("Park only on", self.allowed, self.forbidden), ("Never park on", self.forbidden, self.allowed))
        ):
            own.setAccessibleName(title)
            own.itemChanged.connect(lambda _, own=own, other=other: other.untick(own.value()))
            layout.addWidget(label(title), 0, column)
            layout.addWidget(own, 1, column)
        self.rows.addRow(label("With no tick on the left, any track that is not forbidden will do.", faint=True))

    def apply(self) -> None:
        wishes = self.allowed.value(), self.forbidden.value()
        self._hand.do(lambda: set_wishes(self._hand.project, self._trains, *wishes))
