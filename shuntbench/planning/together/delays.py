"""The smallest delay that would let an unplanned move run, while all planned ones stay as they are."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from shuntbench.model.clock import FOREVER
from shuntbench.planning.together.bits import each
from shuntbench.planning.together.board import Board, FreeTime
from shuntbench.planning.together.hops import Placement
from shuntbench.planning.together.placing import lightest
from shuntbench.planning.together.problem import Event, Problem, Schedule, Task
from shuntbench.planning.together.surroundings import MARGIN
from shuntbench.planning.together.ways import Ways


class Delay(NamedTuple):
    """The move can run as `placed` if its release and deadline may each be up to `seconds` later.

    If it is `out_of_turn`, that takes another order of parking too.
    """

    seconds: int
    placed: Placement
    out_of_turn: bool = False


def smallest_delay(problem: Problem, schedule: Schedule, ways: Ways, i: int) -> Delay | None:
    """None if no delay up to `MARGIN` helps. What the train is to do afterwards is not looked at."""
    task = problem.tasks[i]
    if delay := _smallest(problem, schedule, ways, i, task):
        return delay
    delay = _smallest(problem, schedule, ways, i, replace(task, turn=None)) if task.turn else None
    return delay and delay._replace(out_of_turn=True)


def _smallest(problem: Problem, schedule: Schedule, ways: Ways, i: int, task: Task) -> Delay | None:
    stays = tuple(
        replace(stay, goes=Event(stay.goes.time), tight=False) if stay.comes.task == i else stay
        for stay in problem.stays
    )

    def free_time(release: int, deadline: int, appears: int | None) -> FreeTime:
        late = replace(task, release=release, deadline=deadline, appears=appears)
        tasks = (*problem.tasks[:i], late, *problem.tasks[i + 1 :])
        return FreeTime(Board(replace(problem, tasks=tasks, stays=stays), schedule), i)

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
            best = best if best and best.seconds <= seconds else Delay(seconds, placed)
    return best
