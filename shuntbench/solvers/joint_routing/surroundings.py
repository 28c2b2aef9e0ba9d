"""What is fixed around the moves that are routed together."""

from collections.abc import Sequence

from shuntbench.checking.drives import drives_of
from shuntbench.checking.driving import check_move
from shuntbench.checking.log import Log
from shuntbench.checking.occupancy import Stand
from shuntbench.model.plan import Move
from shuntbench.model.project import Project
from shuntbench.model.runs import runs_of
from shuntbench.routing.availability import Availability
from shuntbench.solvers.joint_routing.hops import Placement, Timer
from shuntbench.solvers.joint_routing.problem import RowEvent, Task, TrackStay

MARGIN = 4 * 3600
"""The longest delay that is looked for, and so how far beyond the last deadline the standing trains count."""


def surroundings(project: Project, fixed: Sequence[Move]) -> Availability:
    """The timetabled trains, the closures and these moves."""
    return Availability.of(project, drives_of(runs_of(project)).timetabled).adding(fixed, ())


def fixed_stay(stand: Stand) -> TrackStay:
    return TrackStay(stand.track, stand.length, RowEvent(stand.start), RowEvent(stand.end, stand.exit), stand.ranks[0])


def as_it_runs(project: Project, timer: Timer, task: Task, move: Move) -> Placement | None:
    """None for a move that is at fault by itself."""
    check_move(log := Log(project), move)
    sound = not log.conflicts and (move.track, move.destination) == (task.origin, task.destination)
    return timer.as_driven(move.steps, task.release) if sound else None
