"""The selected trip, and the pinning of its composition."""

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from shuntbench.circulation.compositions import Composition, carriages_of, every_composition, seats_short, usable_types
from shuntbench.gui.circulation.focus import LineFocus
from shuntbench.gui.circulation.solving import Solving
from shuntbench.gui.widgets.fields import combo, label
from shuntbench.gui.widgets.overlay_dialog import action_button
from shuntbench.model.circulation.line import Line, Trip

_MOST_LISTED = 300


def choices_for(line: Line, trip: Trip) -> dict[Composition, str]:
    """Each with its text. Those with enough seats come first, and of those the shortest."""
    every = every_composition(usable_types(line), line.longest(trip) or line.assumed_length, ordered=line.terms.ordered)
    ranked = sorted((seats_short(line, trip, c), carriages_of(line, c), c) for c in every or ())[:_MOST_LISTED]
    return {found: "+".join(found) + f"  ({short} seats short)" * bool(short) for short, _, found in ranked}


class TripBox(QWidget):
    def __init__(self, focus: LineFocus, solving: Solving) -> None:
        super().__init__()
        self._focus, self._solving = focus, solving
        self._choices: list[Composition] = []
        self.heading, self.details = label(bold=True, wrap=True), label(wrap=True, scale=0.9)
        self.composition = combo("The composition to pin, from front to rear")
        self.composition.setToolTip("From front to rear. Choosing one pins it (C)")
        self.pin_button = action_button("Pin", "Keep this composition when solving again (P)", self.toggle_pin)
        layout, row = QVBoxLayout(self), QHBoxLayout()
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addWidget(self.heading)
        layout.addWidget(self.details)
        layout.addLayout(row)
        row.addWidget(self.composition, 1)
        row.addWidget(self.pin_button)
        self.pin_button.setFixedWidth(self.fontMetrics().horizontalAdvance("Unpin") + 22)
        self.composition.activated.connect(lambda index: self.pin(self._choices[index]))
        focus.selected.connect(self.refresh)

    def refresh(self) -> None:
        focus, trip = self._focus, self._focus.trip
        self.heading.setText(f"Train {trip.train}{', pinned' * bool(trip.pinned)}" if trip else "No trip is selected")
        self.details.setText("\n".join(focus.describe(trip)) if trip else "Click one to see it, or to pin its units.")
        for widget in (self.composition, self.pin_button):
            widget.setVisible(trip is not None)
        if trip:
            now, choices = trip.pinned or focus.composition(trip), choices_for(focus.line, trip)
            if now not in choices:
                choices = {now: "+".join(now) or "Choose units to pin", **choices}
            self._choices = list(choices)
            self.composition.clear()
            self.composition.addItems(list(choices.values()))
            self.composition.view().setMinimumWidth(self.composition.view().sizeHintForColumn(0) + 24)
            self.composition.setCurrentIndex(self._choices.index(now))
            self.pin_button.setText("Unpin" if trip.pinned else "Pin")
            self.pin_button.setEnabled(bool(now))

    def pin(self, composition: Composition) -> None:
        if trip := self._focus.trip:
            line = self._focus.line.with_pins({trip.key: composition})
            self._solving.edit(line, f"{'Pin' if composition else 'Unpin'} {trip}")

    def toggle_pin(self) -> None:
        if trip := self._focus.trip:
            self.pin(() if trip.pinned else self._focus.composition(trip))

    def choose(self) -> None:
        if self._focus.trip:
            self.composition.showPopup()

    def unpin_all(self) -> None:
        line = self._focus.line
        self._solving.edit(line.with_pins({trip.key: () for trip in line.trips}), "Unpin all trips")
