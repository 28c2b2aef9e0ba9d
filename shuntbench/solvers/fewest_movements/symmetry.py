"""Tracks that can stand in for each other, so that states which only swap their rows count as one."""

from collections.abc import Callable
from itertools import product

from shuntbench.solvers.fewest_movements.kinds import A, B, State
from shuntbench.solvers.fewest_movements.state_space import StateSpace


def twins(space: StateSpace) -> list[list[int]]:
    """Groups of tracks without events that are alike, and from which the same hops lead."""
    used = {event.track for event in space.events}
    trains = list({space.unfit_for((kind,)) for kind in range(len(space.kinds.all))})
    groups: dict[object, list[int]] = {}
    for i, track in enumerate(space.tracks):
        hops = tuple(
            frozenset((hop.track, hop.entry) for hop in space.ways.hops(i, side, unfit))
            for side, unfit in product((A, B), trains)
        )
        if i not in used:
            looks = track.length, track.use, track.reverse, track.catenary, space.offers[i], space.chosen[i]
            groups.setdefault((looks, space.project.local_rules[track.name], track.barred_types, hops), []).append(i)
    return [group for group in groups.values() if len(group) > 1]


def folding(space: StateSpace) -> Callable[[State], State]:
    """Gives all states that differ only by twins the same key."""
    groups = twins(space) if space.settings.symmetry and not space.has_wishes else []

    def fold(state: State) -> State:
        rows = list(state)
        for group in groups:
            for track, row in zip(group, sorted([state[track] for track in group]), strict=True):
                rows[track] = row
        return tuple(rows)

    return fold if groups else lambda state: state
