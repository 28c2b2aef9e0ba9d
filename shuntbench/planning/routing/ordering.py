"""Routes the jobs one by one, and then tries pairs of them in the other order (2-opt)."""

from collections.abc import Callable, Sequence

from shuntbench.planning.control import Control
from shuntbench.planning.routing.board import Board, Job

_NEAR = 15 * 60
"""Jobs whose moves are further apart in time than this cannot hinder each other's choice."""
_NEAR_UNROUTED = 30 * 60


def routed(board: Board, job: Job) -> Board | None:
    """As booked if possible; else with a stop on the way; else without regard for the jobs still to come."""
    for pencil, stops in ((True, 0), (True, 1), (False, 0), (False, 1)):
        if (result := board.attempt(job, pencil=pencil, stops=stops)) and result.is_sound():
            return result
    return None


def in_order(board: Board, jobs: Sequence[Job], control: Control, progress: Callable[[float], None]) -> Board:
    for i, job in enumerate(jobs):
        if control.is_over():
            break
        progress(i / len(jobs))
        board = routed(board, job) or board
    return board


def two_opt(
    board: Board,
    jobs: Sequence[Job],
    control: Control,
    progress: Callable[[float], None],
    *,
    unrouted_only: bool = False,
) -> Board:
    """One pass. A swap is kept if it routes more, or as much for less."""
    for i, later in enumerate(jobs):
        progress(i / len(jobs))
        for earlier in jobs[:i] if later in board.done else jobs:
            if unrouted_only and later in board.done:
                break
            if control.is_over():
                return board
            if (
                earlier in board.done
                and _compete(board, earlier, later)
                and (better := _swapped(board, earlier, later))
            ):
                for job in jobs:
                    # A departure may have been waiting for a train that is routed now.
                    if job not in better.done and better.is_ready_for(job) and not board.is_ready_for(job):
                        better = routed(better, job) or better
                board = better
    return board


def _compete(board: Board, earlier: Job, later: Job) -> bool:
    if not set(earlier.blocks).isdisjoint(later.blocks):
        return False
    first, second = board.done[earlier].moves, board.done.get(later)
    if second is None:
        return board.is_ready_for(later) and any(abs(move.start - later.time) < _NEAR_UNROUTED for move in first)
    return any(a.start - _NEAR < b.end and b.start - _NEAR < a.end for a in first for b in second.moves)


def _swapped(board: Board, earlier: Job, later: Job) -> Board | None:
    was, freed = board.done.get(later), board.without(earlier).without(later)
    first = freed.attempt(later) or (None if was else freed.attempt(later, stops=1))
    if first is None or (was and first.done[later].cost >= was.cost - 1):
        return None
    both = first.attempt(earlier) or (None if was else first.attempt(earlier, stops=1))
    return both if both and (not was or both.cost < board.cost - 1) and both.is_sound() else None
