"""The plan that the search is to resemble."""

from __future__ import annotations

from collections import Counter, defaultdict
from typing import NamedTuple

from shuntbench.model.assignments import ends_on, key_of
from shuntbench.model.plan import Activity, Coupling, Move, Plan, Service, Split, Units
from shuntbench.solvers.plan_all.records import Operation, OperationKind, YardTrain

_KINDS = {Move: OperationKind.MOVE, Split: OperationKind.SPLIT, Coupling: OperationKind.COUPLING}
_WORK = 0.2
"""What a changed split, coupling or service counts, and a changed match, against a changed move."""
_NEW_TRACKS = 0.2
"""What a move counts on top if it goes between other tracks."""
_AVOIDED = 4


class Way(NamedTuple):
    """A move without its time and its route."""

    units: frozenset[str]
    origin: str
    destination: str


class Likeness:
    """An action that the `plan` has gains as much as one costs that it lacks. A move that is dropped counts once more,
    since it also saves the cost of a move.

    The plan is `shunned` where the search is for an alternative to it. Then only its tracks count. A changed move
    that is `avoided` counts as several, which leads to another plan that is still alike.
    """

    def __init__(self, plan: Plan, *, shunned: bool = False, avoided: frozenset[Way] = frozenset()) -> None:
        self.plan, self.shunned, self._avoided = plan, shunned, avoided
        self._avoided_tracks = {(unit, way.destination) for way in avoided for unit in way.units}
        self.departure_of = {match.unit: match.departure for match in plan.matches}
        self.unit_at = {(match.departure, match.place): match.unit for match in plan.matches}
        self.kept = frozenset(plan.kept)
        self._steps: dict[Units, list[Activity]] = {}
        self._moves = Counter(unit for move in plan.moves for unit in move.units)
        self._people = {assignment.key: assignment.person for assignment in plan.assignments}
        self._activities: dict[frozenset[str], list[Activity]] = defaultdict(list)
        self._tracks: dict[str, set[str]] = defaultdict(set)
        for activity in plan.activities:
            self._activities[frozenset(activity.units)].append(activity)
            for unit in activity.units:
                self._tracks[unit].add(ends_on(activity))

    def activities(self, members: frozenset[str], origin: str) -> list[Activity]:
        return [] if self.shunned else [a for a in self._activities.get(members, ()) if a.track == origin]

    def steps_towards(self, units: Units) -> list[Activity]:
        """What these units do in the plan, and what others do to lead up to that."""
        if units not in self._steps:
            needed, steps = set(units), []
            for activity in reversed(self.plan.activities):
                if not needed.isdisjoint(activity.units):
                    needed.update(activity.units)
                    steps.append(activity)
            self._steps[units] = steps[::-1]
        return self._steps[units]

    def avoids(self, move: Operation) -> bool:
        return bool(self._avoided) and self.change(move) == _AVOIDED

    def dropped(self, ending: Operation) -> int:
        """The moves that a train makes fewer than in the plan, up to its departure or its keeping."""
        return max(0, *(self._moves[unit] - _moves_made(ending.before[0], unit) for unit in ending.units))

    def counterpart(self, action: Operation) -> Activity | None:
        """The same work in the plan, though perhaps at another time or with one end on another track."""
        alike = [a for a in self._activities.get(action.members, ()) if _is_same_work(a, action)]
        alike = [a for a in alike if a.track == action.origin or ends_on(a) == action.destination]
        return min(alike, key=lambda activity: abs(activity.start - action.start), default=None)

    def person_of(self, activity: Activity) -> str | None:
        return self._people.get(key_of(activity))

    def of_track(self, unit: str, track: str) -> float:
        """About the change in bringing a unit to a track and on from there."""
        if (unit, track) in self._avoided_tracks:
            return 1
        is_same = track in self._tracks.get(unit, ())
        return is_same if self.shunned else -0.5 * is_same

    def of_match(self, unit: str, departure: str) -> float:
        return 0 if self.shunned else -2 * (self.departure_of.get(unit) == departure)

    def change(self, action: Operation) -> float:
        if self.shunned:
            return bool(action.route) and self.of_track(action.units[0], action.destination)
        if action.kind is OperationKind.KEEPING:
            return _WORK * sum(unit in self.departure_of for unit in action.units) + self.dropped(action)
        if target := action.target:
            name = target.departure.train
            matches = sum(u not in target.bound and self.departure_of.get(u) != name for u in action.units)
            return _WORK * matches + self.dropped(action)
        like = [a for a in self.activities(action.members, action.origin) if ends_on(a) == action.destination]
        if not action.route:
            return _WORK * (-0.5 if any(a.start == action.start and not isinstance(a, Move) for a in like) else 0.5)
        moves = [a for a in like if isinstance(a, Move)]
        if any(move.start == action.start and move.route == action.route.route for move in moves):
            return -0.5
        if self._avoided and (action.members, action.origin, action.destination) in self._avoided:
            return _AVOIDED
        # Of two changed times, the nearer is the lesser change.
        return 0.5 + min((min(abs(move.start - action.start) / 36_000, 0.1) for move in moves), default=_NEW_TRACKS)


def _moves_made(train: YardTrain, unit: str) -> int:
    moves = 0
    while action := train.made_by:
        moves += bool(action.route)
        train = next(earlier for earlier in action.before if unit in earlier.members)
    return moves


def _is_same_work(activity: Activity, action: Operation) -> bool:
    if isinstance(activity, Service):
        return activity.service == action.service
    return _KINDS[type(activity)] is action.kind
