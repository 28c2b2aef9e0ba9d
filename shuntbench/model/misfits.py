"""What an edit of the station, fleet or timetable has left without a place."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from shuntbench.model.plan import Plan
from shuntbench.model.timetable import Closure, Timetable
from shuntbench.model.trains import Arrival, Departure, Passing, Stock


@dataclass(frozen=True)
class Misfits:
    """They name something that is gone, so they cannot be replayed. They come back as soon as they fit again."""

    arrivals: tuple[Arrival, ...] = ()
    departures: tuple[Departure, ...] = ()
    stock: tuple[Stock, ...] = ()
    closures: tuple[Closure, ...] = ()
    plan: Plan = field(default_factory=Plan)
    passing: tuple[Passing, ...] = ()

    def __bool__(self) -> bool:
        return self != _NONE

    def joined_to(self, timetable: Timetable) -> Timetable:
        if not (self.arrivals or self.departures or self.stock or self.closures or self.passing):
            return timetable
        return replace(
            timetable,
            arrivals=timetable.arrivals + self.arrivals,
            departures=timetable.departures + self.departures,
            stock=timetable.stock + self.stock,
            closures=timetable.closures + self.closures,
            passing=timetable.passing + self.passing,
        )

    def after_planning(self, before: Plan, after: Plan) -> Misfits:
        """Without the old plans of units that have been planned anew."""
        if self.plan == _NONE.plan:
            return self
        moved = {unit for activity in set(after.activities) - set(before.activities) for unit in activity.units}
        matched = {match.unit for match in after.matches}.union(after.kept)
        plan = self.plan.cut(moved, 0).unmatched(matched)
        return self if plan == self.plan else replace(self, plan=plan)


_NONE = Misfits()
