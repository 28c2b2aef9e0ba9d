"""One drag, from the grab to the drop: what it would do wherever it ends."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

from shuntbench.checking.occupancy import Stand
from shuntbench.editing.fit import Fit, fits
from shuntbench.editing.relocating import relocate, send_on
from shuntbench.editing.rematching import rematch
from shuntbench.editing.shifting import shift, snapped
from shuntbench.gui.plan.by_hand.ghost import Ghost
from shuntbench.model.plan import Activity, Move
from shuntbench.model.project import Project
from shuntbench.routing.proposals import without_collecting


class DropTarget(NamedTuple):
    """What the pointer is over.

    A `track`, from `time` on if the stay is cut; a `departure`; or a new `time` for the step that is held.
    """

    track: str | None = None
    time: int | None = None
    departure: str | None = None


class TrainGesture:
    """The drag of a train.

    It holds a `stand`, a `step`, or a service with its stand. A train that is `sent_on` keeps its plan so far.
    """

    def __init__(
        self, project: Project, stand: Stand | None, step: Activity | None, grabbed: float, *, sent_on: bool = False
    ) -> None:
        self.project, self.stand, self.step = project, stand, step
        self._grabbed, self._sent_on = grabbed, sent_on
        self._ghosts: dict[DropTarget, Ghost] = {}
        self._fits = fits(project, stand) if stand and not isinstance(step, Move) else {}
        self.marks = {track: fit for track, (fit, _) in self._fits.items()}

    def aim(self, track: str | None, time: float, departure: str | None, *, cut: bool) -> DropTarget | None:
        """What the planner means by holding it over this track and time; None for leaving things as they are."""
        stand, step = self.stand, self.step
        if step and (stand is None or track == stand.track):
            start = snapped(self.project, step, step.start + time - self._grabbed)
            return None if start == step.start else DropTarget(time=start)
        if stand and departure:
            return DropTarget(departure=departure)
        if stand is None or track in (None, stand.track):
            return None
        return DropTarget(track, max(stand.start, round(time / 60) * 60) if cut else None)

    def ghost(self, aim: DropTarget) -> Ghost:
        if aim not in self._ghosts:
            self._ghosts[aim] = ghost = replace(self._work_out(aim), track=aim.track)
            if aim.track and aim.time is None and self.marks[aim.track] is not Fit.NEVER:
                self.marks[aim.track] = Fit.NEVER if not ghost.edit else Fit.CLASH if ghost.edit.conflicts else Fit.FREE
        return self._ghosts[aim]

    @without_collecting()
    def _work_out(self, aim: DropTarget) -> Ghost:
        project, stand = self.project, self.stand
        if stand and aim.departure:
            return Ghost.of(project, partial(rematch, project, [stand.units], aim.departure))
        if stand and aim.track:
            if self._sent_on and aim.time is None:
                return Ghost.of(project, partial(send_on, project, stand, aim.track))
            return Ghost.of(project, partial(relocate, project, stand, aim.track, aim.time))
        assert self.step and aim.time is not None
        return Ghost.of(project, partial(shift, project, self.step, aim.time))

    def try_next_track(self) -> bool:
        """The first marks leave out the traffic, so each is put to the test in a spare moment. False when all are."""
        waiting = [
            track for track, fit in self.marks.items() if fit is not Fit.NEVER and DropTarget(track) not in self._ghosts
        ]
        if waiting:
            self.ghost(DropTarget(min(waiting, key=lambda track: self.marks[track] is not Fit.FREE)))
        return bool(waiting)
