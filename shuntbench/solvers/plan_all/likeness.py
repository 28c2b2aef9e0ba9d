"""The plan that the search is to resemble."""

from __future__ import annotations

from collections import defaultdict

from shuntbench.model.assignments import ends_on, key_of
from shuntbench.model.plan import Activity, Move, Plan
from shuntbench.solvers.plan_all.records import Operation, OperationKind

_WORK = 0.2
"""What a changed split, coupling or service counts, and a changed match, against a changed move."""
_NEW_TRACKS = 0.2
"""What a move counts on top if it goes between other tracks."""


class Likeness:
    """An action that the `plan` has gains as much as one costs that it lacks. So dropping it is a change too.

    The plan is `shunned` where the search is for an alternative to it. Then only its tracks count.
    """

    def __init__(self, plan: Plan, *, shunned: bool = False) -> None:
        self.plan, self.shunned = plan, shunned
        self.departure_of = {match.unit: match.departure for match in plan.matches}
        self._people = {assignment.key: assignment.person for assignment in plan.assignments}
        self._activities: dict[frozenset[str], list[Activity]] = defaultdict(list)
        self._tracks: dict[str, set[str]] = defaultdict(set)
        for activity in plan.activities:
            self._activities[frozenset(activity.units)].append(activity)
            for unit in activity.units:
                self._tracks[unit].add(ends_on(activity))

    def activities(self, members: frozenset[str], origin: str) -> list[Activity]:
        return [] if self.shunned else [a for a in self._activities.get(members, ()) if a.track == origin]

    def person_of(self, activity: Activity) -> str | None:
        return self._people.get(key_of(activity))

    def of_track(self, unit: str, track: str) -> float:
        """About the change in bringing a unit to a track and on from there."""
        is_same = track in self._tracks.get(unit, ())
        return is_same if self.shunned else -2 * is_same

    def of_match(self, unit: str, departure: str) -> float:
        return 0 if self.shunned else -2 * (self.departure_of.get(unit) == departure)

    def change(self, action: Operation) -> float:
        if self.shunned:
            return bool(action.route) and self.of_track(action.units[0], action.destination)
        if action.kind is OperationKind.KEEPING:
            return _WORK * sum(unit in self.departure_of for unit in action.units)
        if target := action.target:
            name = target.departure.train
            return _WORK * sum(u not in target.bound and self.departure_of.get(u) != name for u in action.units)
        like = [a for a in self.activities(action.members, action.origin) if ends_on(a) == action.destination]
        if not action.route:
            return _WORK * (-0.5 if any(a.start == action.start and not isinstance(a, Move) for a in like) else 0.5)
        moves = [a for a in like if isinstance(a, Move)]
        if any(move.start == action.start and move.route == action.route.route for move in moves):
            return -0.5
        # Of two changed times, the nearer is the lesser change.
        return 0.5 + min((min(abs(move.start - action.start) / 36_000, 0.1) for move in moves), default=_NEW_TRACKS)
