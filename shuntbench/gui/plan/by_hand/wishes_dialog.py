"""The tracks on which the steps may and may not park the selected trains."""

from PySide6.QtWidgets import QGridLayout, QWidget

from shuntbench.editing.booking import set_wishes
from shuntbench.editing.edit import named
from shuntbench.gui.plan.by_hand.actions import Hand
from shuntbench.gui.widgets.fields import dialog_buttons, label
from shuntbench.gui.widgets.overlay_dialog import OverlayDialog
from shuntbench.gui.widgets.settings_form import TrackList
from shuntbench.model.intentions import TrackWish


class WishesDialog(OverlayDialog):
    """Raises InputError if no train is selected."""

    def __init__(self, window: QWidget, hand: Hand) -> None:
        project, self._trains, self._hand = hand.project, hand.trains(), hand
        super().__init__(window, f"Tracks for {named(project, self._trains)}")
        units = [unit for train in self._trains for unit in train]
        wish = next((wish for wish in project.plan.wishes if wish.unit in units), TrackWish(""))
        tracks = {track.name for track in project.station.tracks if project.allows_standing(track.name)}
        self.allowed, self.forbidden = (TrackList({*tracks, *wish.allowed, *wish.forbidden}) for _ in range(2))
        self.allowed.setValue(wish.allowed)
        self.forbidden.setValue(wish.forbidden)
        layout = QGridLayout(self)
        layout.addWidget(label(self.windowTitle(), bold=True), 0, 0, 1, 2)
        for column, (title, own, other) in enumerate(
            (("Park only on", self.allowed, self.forbidden), ("Never park on", self.forbidden, self.allowed))
        ):
            own.setAccessibleName(title)
            own.itemChanged.connect(lambda _, own=own, other=other: other.untick(own.value()))
            layout.addWidget(label(title), 1, column)
            layout.addWidget(own, 2, column)
        layout.addWidget(
            label("With no tick on the left, any track that is not forbidden will do.", faint=True), 3, 0, 1, 2
        )
        layout.addWidget(buttons := dialog_buttons(self, "Apply"), 4, 0, 1, 2)
        buttons.accepted.connect(self._apply)

    def _apply(self) -> None:
        self._hand.do(
            lambda: set_wishes(self._hand.project, self._trains, self.allowed.value(), self.forbidden.value())
        )
        self.accept()
