"""What is fixed around the moves that are routed together."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from shuntbench.checking.drives import drives_of
from shuntbench.checking.driving import check_move
from shuntbench.checking.holds import holder_units, holds_of
from shuntbench.checking.log import Log
from shuntbench.checking.occupancy import Stand
from shuntbench.model.plan import Move
from shuntbench.model.project import Project
from shuntbench.model.runs import runs_of
from shuntbench.planning.together.hops import Placement, Timer, Use
from shuntbench.planning.together.problem import Event, Problem, Reservation, Stay, Task

MARGIN = 4 * 3600
"""How far beyond the last deadline the surroundings are kept, and so the longest delay that is looked for."""


def surroundings(problem: Problem, fixed: Sequence[Move]) -> Problem:
    """With the timetabled trains, the closures and these moves."""
    project, headway = problem.project, problem.project.rules.headway
    first = min([problem.zero, *(stay.comes.time for stay in problem.stays if stay.goes.task is not None)])
    holds = drives_of(runs_of(project)).timetabled.plus(hold for move in fixed for hold in holds_of(project, move))
    last = max((task.deadline for task in problem.tasks), default=0) + MARGIN
    reservations: dict[str, list[Reservation]] = defaultdict(list)
    units: dict[int, frozenset[str]] = {}
    for name, row in holds.by_element.items():
        for start, end, by, room in row:
            if end + headway >= first and (start <= last or name in problem.stays_on):
                if id(by) not in units:
                    units[id(by)] = frozenset(holder_units(project, by))
                use = Use(name, room, start, max(end + headway, start + 1))
                reservations[name].append(Reservation(use, units[id(by)]))
    closed: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for closure in project.timetable.closures:
        closed[closure.element].append((closure.start, closure.end))
    running = tuple((move.start, move.end) for move in fixed)
    return replace(problem, reservations=dict(reservations), closed=dict(closed), running=running)


def fixed_stay(stand: Stand) -> Stay:
    return Stay(stand.track, stand.length, Event(stand.start), Event(stand.end, stand.exit), stand.ranks[0])


def as_it_runs(project: Project, timer: Timer, task: Task, move: Move) -> Placement | None:
    """None for a move that is at fault by itself."""
    check_move(log := Log(project), move)
    sound = not log.conflicts and (move.track, move.destination) == (task.origin, task.destination)
    return timer.as_driven(move.steps, task.release) if sound else None
