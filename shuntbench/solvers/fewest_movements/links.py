"""For each pair of tracks a few ways that need different tracks to be free, so that a guess needs no route search."""

import math
from collections import defaultdict, deque
from itertools import count
from operator import itemgetter
from typing import NamedTuple

from shuntbench.model.path_search import cheapest_first
from shuntbench.solvers.fewest_movements.state_space import StateSpace
from shuntbench.solvers.fewest_movements.ways import TrackHop, Unfit

MOST_DRIVES = 4
_PER_END = 6
"""The ways that are kept to each end of a track."""
_Label = tuple[int, float, int, tuple[TrackHop, ...], int, tuple[int, ...], float]


class TrackLink(NamedTuple):
    """One way between two tracks.

    It `passes` these tracks, as bits, and `turns` back on those. No train over `longest` metres can take it.
    """

    cost: int
    exit: int
    entry: int
    turned: bool
    passes: int
    turns: tuple[int, ...]
    longest: float
    path: tuple[TrackHop, ...]


def links_from(space: StateSpace, origin: int, unfit: Unfit) -> dict[int, list[TrackLink]]:
    """By destination, the cheapest first. A way is left out if a cheaper one needs no more."""
    # Trains are gathered, so they get longer than those of the timetable. Beyond this, length tells no ways apart.
    longest = 2 * max((space.kinds.length(event.kinds) for event in space.events if event.free), default=0)
    found: dict[int, list[TrackLink]] = defaultdict(list)
    for side in space.sides[origin]:
        for track, link in _links(space, origin, side, unfit, longest):
            found[track].append(link)
    return {track: sorted(links, key=lambda link: link.cost) for track, links in found.items()}


def _links(space: StateSpace, origin: int, side: int, unfit: Unfit, longest: float) -> list[tuple[int, TrackLink]]:
    ways, order, found = space.ways, count(), []
    kept: dict[tuple[int, int, int], list[tuple[int, int, float]]] = defaultdict(list)

    def onward(label: _Label) -> list[_Label]:
        cost, weight, _, path, passes, turns, most = label
        track, entry = path[-1].track, path[-1].entry
        if len(here := kept[track, entry, cost % 2]) == _PER_END:
            return []
        uses = passes
        for turned_on in turns:
            uses |= 1 << turned_on
        enough = min(most, longest)
        for known_passes, known_uses, known_most in here:
            if known_most >= enough and not (known_passes & ~passes or known_uses & ~uses):
                return []
        here.append((passes, uses, most))
        if holds := track < space.size:
            found.append(
                (track, TrackLink(cost, side, entry, (side == entry) != (cost % 2 == 0), passes, turns, most, path))
            )
        exits = [(1 - entry, cost, passes | holds << track, turns, most)]
        if cost < MOST_DRIVES and (room := ways.turning_room(track)):
            exits.append((entry, cost + 1, passes, (*turns, track) if holds else turns, min(most, room)))
        weight += ways.weight(track)
        return [
            (more, weight + hop.weight, next(order), (*path, hop), passed, turned_on, limit)
            for out, more, passed, turned_on, limit in exits
            for hop in ways.hops(track, out, unfit)
            if len(kept[hop.track, hop.entry, more % 2]) < _PER_END
        ]

    starts: list[_Label] = [(1, h.weight, next(order), (h,), 0, (), math.inf) for h in ways.hops(origin, side, unfit)]
    # Every label is a state of its own, since `onward` drops those that others beat.
    deque(cheapest_first(starts, onward, itemgetter(2)), maxlen=0)
    return found
