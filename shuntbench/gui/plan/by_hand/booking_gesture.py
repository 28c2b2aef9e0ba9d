"""The drag of a booking to another track."""

from dataclasses import dataclass
from functools import cached_property, partial

from shuntbench.editing.booking import booked_stand, booking_fits, rebook
from shuntbench.editing.fit import Fit
from shuntbench.gui.plan.by_hand.gesture import DropTarget, TrainGesture
from shuntbench.gui.plan.by_hand.ghost import Ghost
from shuntbench.gui.state.scene import StandBar
from shuntbench.model.intentions import Booking
from shuntbench.model.project import Project
from shuntbench.model.wording import sentence


@dataclass(frozen=True)
class BookingGhost(Ghost):
    @cached_property
    def bars(self) -> list[StandBar]:
        units = set(self.edit.units if self.edit else ())
        return [bar for bar, booking in self.scene.booked_stands(self.track or "") if units.intersection(booking.units)]

    def lines(self) -> list[tuple[str, bool]]:
        if (edit := self.edit) is None:
            return super().lines()
        return [(edit.title, False), (sentence(edit.note) or "It fits; Route makes its moves.", bool(edit.note))]


class BookingGesture(TrainGesture):
    def __init__(self, project: Project, booking: Booking) -> None:
        super().__init__(project, None, None, 0)
        self._booking, self.stand = booking, booked_stand(project, booking)
        self.marks: dict[str, Fit] = booking_fits(project, booking)

    def aim(self, track: str | None, time: float, departure: str | None, *, cut: bool) -> DropTarget | None:
        return None if track in (None, self._booking.track) else DropTarget(track)

    def ghost(self, aim: DropTarget) -> Ghost:
        assert aim.track
        if aim not in self._ghosts:
            plain = Ghost.of(self.project, partial(rebook, self.project, self._booking, aim.track))
            self._ghosts[aim] = BookingGhost(self.project, plain.edit, plain.refusal, aim.track)
        return self._ghosts[aim]

    def try_next_track(self) -> bool:
        return False
