"""One alternative of the stays search, with its consequences."""

from __future__ import annotations

from dataclasses import dataclass

from shuntbench.checking.checker import Report, check
from shuntbench.checking.figures import figures_of
from shuntbench.checking.findings import Figures
from shuntbench.model.plan import Activity, Move, Plan, Units
from shuntbench.model.project import Project
from shuntbench.stays.drafts import Draft
from shuntbench.stays.matching import MatchOption
from shuntbench.stays.subject import Subject


@dataclass(frozen=True)
class Stay:
    """`units` stand on `tracks` in turn, and then leave as `departure` or stay in the yard.

    `activities` and `figures` cover all that accepting `plan` adds, also for the trains that these units are split
    from or coupled to; `departures` are all that it makes. If it `strands`, some other departure is left without a
    unit. `replans` names the trains whose plans it changes to make room; their activities are in `plan` only.
    """

    units: Units
    tracks: tuple[str, ...]
    departure: str | None
    departures: tuple[str, ...]
    activities: tuple[Activity, ...]
    figures: Figures
    first_distance: float
    strands: bool
    has_returning_units: bool
    shared_platforms: tuple[str, ...]
    plan: Plan
    replans: tuple[str, ...] = ()

    def rank(self) -> tuple[int, float, int]:
        return self.figures.moves, round(self.figures.distance, 3), self.figures.splits + self.figures.couplings

    @property
    def choice(self) -> object:
        """What the planner sees of it at a glance; two stays that are alike in this are no real choice."""
        return self.units, self.tracks, self.departure

    @property
    def own_moves(self) -> tuple[Move, ...]:
        return tuple(a for a in self.activities if isinstance(a, Move) and self.units[0] in a.units)

    def next_move_only(self, project: Project) -> Plan:
        """The plan with this stay up to the end of its first move; the train stays an open task."""
        moves = self.own_moves or tuple(a for a in self.activities if isinstance(a, Move))
        if not moves:
            return self.plan
        first, added = moves[0], set(self.activities)
        steps: set[Activity] = {first}
        units = set(first.units)
        for activity in reversed(self.activities):
            if activity.start < first.start and not units.isdisjoint(activity.units):
                steps.add(activity)
                units.update(activity.units)
        # The move may count on other parts having made way, and then those moves come too.
        for chosen in (steps, {activity for activity in added if activity.start <= first.start}):
            part = self.plan.with_activities(a for a in self.plan.activities if a in chosen or a not in added)
            involved = [unit for activity in self.activities for unit in activity.units]
            for plan in (part, part.unmatched(involved)):
                if not check(project.with_plan(plan)).objections_since(check(project)):
                    return plan
        return self.plan


def _shared_platforms(report: Report, unit: str, tracks: tuple[str, ...], since: int) -> tuple[str, ...]:
    """Where the unit stands while timetabled trains call at the same track."""
    stands = report.occupancy.stands
    own = (s for track in dict.fromkeys(tracks) for s in stands[track] if unit in s.units and s.start >= since)
    return tuple(
        dict.fromkeys(
            stand.track
            for stand in own
            if any(o.calling and stand.start < o.start < stand.end and unit not in o.units for o in stands[stand.track])
        )
    )


def stay_of(project: Project, subject: Subject, draft: Draft, option: MatchOption | None) -> Stay | None:
    """The draft as a stay; None unless the checker finds that it works and undoes no other train's plan."""
    plan, before = draft.plan(), subject.report
    after = check(project.with_plan(plan))
    bumped = {unit for task in after.open_tasks for unit in task.units if task.leave_by is not None}
    if (
        after.objections_since(check(project))
        or not after.departed >= before.departed | set(draft.made)
        or not bumped.isdisjoint(draft.settled)
    ):
        return None
    activities = tuple(sorted(draft.activities, key=lambda activity: (activity.start, activity.end)))
    units = subject.units(option)
    moves = [activity for activity in activities if isinstance(activity, Move) and units[0] in activity.units]
    origin = next(train for train in before.loose if units[0] in train.units)
    tracks = origin.track, *(move.destination for move in moves)
    return Stay(
        units=units,
        tracks=tracks,
        departure=option.departure.train if option else None,
        departures=draft.made,
        activities=activities,
        figures=figures_of(project, activities),
        first_distance=figures_of(project, moves[:1]).distance,
        has_returning_units=bool(project.returns),
        strands=draft.strands or bool(option and option.strands),
        shared_platforms=_shared_platforms(after, units[0], tracks, origin.since),
        plan=plan,
    )
