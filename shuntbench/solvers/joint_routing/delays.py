"""The smallest delay that would let an unplanned move run, while all planned ones stay as they are."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from shuntbench.model.clock import FOREVER
from shuntbench.solvers.joint_routing.bits import each
from shuntbench.solvers.joint_routing.hops import Placement
from shuntbench.solvers.joint_routing.placing import lightest
from shuntbench.solvers.joint_routing.problem import RoutingProblem, RowEvent, Schedule, Task
from shuntbench.solvers.joint_routing.reservation_table import FreeTime, ReservationTable
from shuntbench.solvers.joint_routing.surroundings import MARGIN
from shuntbench.solvers.joint_routing.ways import TaskWays


class NeededDelay(NamedTuple):
    """The move can run as `placed` if its release and deadline may each be up to `seconds` later.

    If it is `out_of_turn`, that takes another order of parking too.
    """

    seconds: int
    placed: Placement
    out_of_turn: bool = False


def smallest_delay(problem: RoutingProblem, schedule: Schedule, ways: TaskWays, i: int) -> NeededDelay | None:
    """None if no delay up to `MARGIN` helps. What the train is to do afterwards is not looked at."""
    task = problem.tasks[i]
    if delay := _smallest(problem, schedule, ways, i, task):
        return delay
    delay = _smallest(problem, schedule, ways, i, replace(task, turn=None)) if task.turn else None
    return delay and delay._replace(out_of_turn=True)


def _smallest(problem: RoutingProblem, schedule: Schedule, ways: TaskWays, i: int, task: Task) -> NeededDelay | None:
    stays = tuple(
        replace(stay, goes=RowEvent(stay.goes.time), tight=False) if stay.comes.task == i else stay
        for stay in problem.stays
    )

    def free_time(release: int, deadline: int, appears: int | None) -> FreeTime:
        late = replace(task, release=release, deadline=deadline, appears=appears)
        tasks = (*problem.tasks[:i], late, *problem.tasks[i + 1 :])
        return FreeTime(ReservationTable(replace(problem, tasks=tasks, stays=stays), schedule), i)

    comings = [task.release]
    if task.appears is not None:
        # A train that comes later holds its track from later on, so each free spell of that track is a new chance.
        free = free_time(task.release, task.deadline + MARGIN, task.appears)
        busy = free.busy(task.origin, 0)
        comings += [time for bit in each(busy << 1 & ~busy & free.all) if (time := free.time(bit)) > task.release]
    best = None
    for release in comings:
        most = min(MARGIN, best.seconds if best else FOREVER)
        if release - task.release >= most:
            break
        appears = task.appears if release == task.release else release
        if placed := lightest(free_time(release, task.deadline + most, appears), ways.graph(task), weighed=False):
            seconds = max(release - task.release, placed.end - task.deadline)
            best = best if best and best.seconds <= seconds else NeededDelay(seconds, placed)
    return best
