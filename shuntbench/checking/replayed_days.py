"""What earlier replays found for each day, so that only the days that an edit touches are replayed again."""

from __future__ import annotations

from bisect import bisect_right
from collections import deque
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, TypeVar

from shuntbench.checking.findings import Conflict
from shuntbench.checking.occupancy import LooseTrain, Stand
from shuntbench.checking.plain_calls import LONGEST_CALL
from shuntbench.checking.rows import LookAhead, UnitState
from shuntbench.model.clock import DAY
from shuntbench.model.memo import by_identity
from shuntbench.model.plan import Move, Plan
from shuntbench.model.project import Project
from shuntbench.model.runs import Run, Runs

T = TypeVar("T")

_REMEMBERED = 4
_MARGIN = LONGEST_CALL + 3600
"""How long before a move a call may begin on which its holds bear."""


class Findings(NamedTuple):
    """All that a replay adds to as it goes."""

    stands: dict[str, list[Stand]]
    loose: list[LooseTrain]
    departed: dict[str, LooseTrain]
    conflicts: list[Conflict]
    warnings: list[Conflict]
    short_turns: list[Conflict]


class Yard(NamedTuple):
    """The trains that stand between two days, and the departures of those that call just then."""

    trains: tuple[tuple[Any, ...], ...]
    calling: tuple[Run, ...]


class ReplayedDay(NamedTuple):
    """The yard `before` and `after` it, the `states` in which it leaves the units that it looked at, and the rest."""

    before: Yard
    after: Yard
    states: dict[str, UnitState]
    looked_ahead: list[LookAhead]
    findings: Findings


class ReplayedDays:
    """Serves every plan of one station, timetable and set of rules. `starts` are those of all days but the first."""

    def __init__(self, starts: Sequence[int]) -> None:
        self.starts = starts
        self._recent: deque[tuple[Plan, set[int], list[ReplayedDay]]] = deque(maxlen=_REMEMBERED)

    def day_at(self, time: int) -> int:
        return bisect_right(self.starts, time)

    def remember(self, plan: Plan, days: list[ReplayedDay]) -> None:
        self._recent.append((plan, _ids(plan), days))

    def nearest(self, project: Project) -> Reuse:
        ids = _ids(project.plan)
        if not self._recent:
            return Reuse(self, project, project.plan, [])
        place = min(reversed(range(len(self._recent))), key=lambda i: len(self._recent[i][1] ^ ids))
        # A search tries many changes of one plan, which must not push that plan out.
        known = self._recent[place]
        del self._recent[place]
        self._recent.append(known)
        return Reuse(self, project, known[0], known[2])


def _ids(plan: Plan) -> set[int]:
    return {*map(id, plan.activities), *map(id, plan.matches)}


@by_identity(4)
def replayed_days(runs: Runs) -> ReplayedDays:
    times = [run.event.time for run in runs.all()]
    first, last = min(times, default=0) // 3600 * 3600, max(times, default=0)
    return ReplayedDays(range(first + DAY, last - DAY // 2, DAY))


class Reuse:
    """Tells for one plan, day after day, whether what was found for another plan still holds."""

    def __init__(self, memory: ReplayedDays, project: Project, old: Plan, days: list[ReplayedDay]) -> None:
        self._days, new, timetable = days, project.plan, project.timetable
        activities, matches = _in_one(old.activities, new.activities), _in_one(old.matches, new.matches)
        self._moves = [activity for activity in activities if isinstance(activity, Move)]
        self._units = {unit for activity in activities for unit in activity.units} | {match.unit for match in matches}
        self._units |= set(old.kept) ^ set(new.kept) | set(old.pinned) ^ set(new.pinned)
        self._units |= {wish.unit for wish in _in_one(old.wishes, new.wishes)}
        self._units |= {unit for booking in _in_one(old.bookings, new.bookings) for unit in booking.units}
        times = [timetable.time_of(timetable.source_of[unit]) for unit in self._units]
        times += [timetable.departure[match.departure].time for match in matches]
        self._touched = set(map(memory.day_at, times))
        for activity in activities:
            times = (
                [time for step in activity.steps for time in step[1:]]
                if isinstance(activity, Move)
                else [activity.start]
            )
            self._touched.update(range(memory.day_at(min(times) - _MARGIN), memory.day_at(max(times) + 1) + 1))

    def day(self, number: int, before: Yard) -> ReplayedDay | None:
        if not self._days or number in self._touched:
            return None
        known = self._days[number]
        if known.before != before or not known.states.keys().isdisjoint(self._units):
            return None
        for track, since, until in known.looked_ahead:
            if any(track in move.route and move.end > since and move.start - _MARGIN <= until for move in self._moves):
                return None
        return known

    def note(self, number: int, replayed: ReplayedDay) -> None:
        """A unit that a day leaves in another state than it did may make the later days differ too."""
        if self._days:
            old, new = self._days[number].states, replayed.states
            self._units.update(unit for unit in old.keys() | new.keys() if old.get(unit) != new.get(unit))


def _in_one(old: Iterable[T], new: Iterable[T]) -> list[T]:
    """By identity, since an edit keeps the very values that it does not change."""
    if old is new:
        return []
    one, other = ({id(item): item for item in items} for items in (old, new))
    return [one.get(key) or other[key] for key in one.keys() ^ other.keys()]
