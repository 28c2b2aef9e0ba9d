"""Routes the jobs one by one, and then tries pairs of them in the other order (2-opt)."""

from collections.abc import Callable, Sequence

from shuntbench.jobs.control import Control
from shuntbench.solvers.steps.routing.routing_jobs import RoutedJobs, RoutingJob

_NEAR = 15 * 60
"""Jobs whose moves are further apart in time than this cannot hinder each other's choice."""
_NEAR_UNROUTED = 30 * 60


def routed(routing: RoutedJobs, job: RoutingJob) -> RoutedJobs | None:
    """As booked if possible; else with a stop on the way; else without regard for the jobs still to come."""
    for with_bookings, stops in ((True, 0), (True, 1), (False, 0), (False, 1)):
        if (result := routing.attempt(job, with_bookings=with_bookings, stops=stops)) and result.is_sound():
            return result
    return None


def in_order(
    routing: RoutedJobs, jobs: Sequence[RoutingJob], control: Control, progress: Callable[[float], None]
) -> RoutedJobs:
    for i, job in enumerate(jobs):
        if control.is_over():
            break
        progress(i / len(jobs))
        routing = routed(routing, job) or routing
    return routing


def two_opt(
    routing: RoutedJobs,
    jobs: Sequence[RoutingJob],
    control: Control,
    progress: Callable[[float], None],
    *,
    unrouted_only: bool = False,
) -> RoutedJobs:
    """One pass. A swap is kept if it routes more, or as much for less."""
    for i, later in enumerate(jobs):
        progress(i / len(jobs))
        for earlier in jobs[:i] if later in routing.done else jobs:
            if unrouted_only and later in routing.done:
                break
            if control.is_over():
                return routing
            if (
                earlier in routing.done
                and _compete(routing, earlier, later)
                and (better := _swapped(routing, earlier, later))
            ):
                for job in jobs:
                    # A departure may have been waiting for a train that is routed now.
                    if job not in better.done and better.is_ready_for(job) and not routing.is_ready_for(job):
                        better = routed(better, job) or better
                routing = better
    return routing


def _compete(routing: RoutedJobs, earlier: RoutingJob, later: RoutingJob) -> bool:
    if not set(earlier.blocks).isdisjoint(later.blocks):
        return False
    first, second = routing.done[earlier].moves, routing.done.get(later)
    if second is None:
        return routing.is_ready_for(later) and any(abs(move.start - later.time) < _NEAR_UNROUTED for move in first)
    return any(a.start - _NEAR < b.end and b.start - _NEAR < a.end for a in first for b in second.moves)


def _swapped(routing: RoutedJobs, earlier: RoutingJob, later: RoutingJob) -> RoutedJobs | None:
    was, freed = routing.done.get(later), routing.without(earlier).without(later)
    first = freed.attempt(later) or (None if was else freed.attempt(later, stops=1))
    if first is None or (was and first.done[later].cost >= was.cost - 1):
        return None
    both = first.attempt(earlier) or (None if was else first.attempt(earlier, stops=1))
    return both if both and (not was or both.cost < routing.cost - 1) and both.is_sound() else None
