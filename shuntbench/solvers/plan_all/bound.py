"""A lower bound on the moves of any valid plan."""

from collections.abc import Sequence

from shuntbench.model.project import Project
from shuntbench.solvers.plan_all.demands import ForcedMove, demands
from shuntbench.solvers.plan_all.service_demands import service_demands


def least_moves(project: Project) -> int:
    """No plan that the checker calls valid has fewer moves. The present plan and its pins play no part.

    A move meets at most one demand to leave a track and one to come onto a track, so each demand takes a move of its
    own, but for the largest set of pairs that could share one.
    """
    services, longest = service_demands(project), project.longest_move
    return max(
        _moves_for(_together(found.off, services.off), _together(found.onto, services.onto), longest)
        for found in demands(project)
    )


def _moves_for(off: list[ForcedMove], onto: list[ForcedMove], longest: int) -> int:
    partners = [
        [
            j
            for j, into in enumerate(onto)
            if out.first < into.last and into.first <= out.last + longest and not out.types.isdisjoint(into.types)
        ]
        for out in off
    ]
    return len(off) + len(onto) - _most_pairs(partners)


def _together(timetabled: list[ForcedMove], for_services: list[ForcedMove]) -> list[ForcedMove]:
    """Where the timetable forces moves as well, they may be the same ones."""
    used = {track for demand in timetabled for track in demand.tracks}
    return timetabled + [demand for demand in for_services if used.isdisjoint(demand.tracks)]


def _most_pairs(partners: Sequence[Sequence[int]]) -> int:
    """The size of a largest bipartite matching, by shortest augmenting paths."""
    left_of: dict[int, int] = {}
    right_of: dict[int, int] = {}
    for start in range(len(partners)):
        came_from: dict[int, int] = {}
        queue, end = [start], None
        for left in queue:
            fresh = [right for right in partners[left] if right not in came_from]
            came_from |= dict.fromkeys(fresh, left)
            if (end := next((right for right in fresh if right not in left_of), None)) is not None:
                break
            queue += [left_of[right] for right in fresh]
        while end is not None:
            left = left_of[end] = came_from[end]
            right_of[left], end = end, right_of.get(left)
    return len(left_of)
