"""The trains and times that correspond on another day, or in another week."""

from collections.abc import Hashable
from dataclasses import replace

from shuntbench.editing.renaming_trains import plan_renamed
from shuntbench.model.calendar import Calendar
from shuntbench.model.clock import DAY, FOREVER
from shuntbench.model.crew import Person
from shuntbench.model.memo import by_identity
from shuntbench.model.plan import Activity, Move, Plan
from shuntbench.model.timetable import Timetable
from shuntbench.model.trains import Arrival, Departure, Stock, Train, number_of


class DayShift:
    """Takes a time of one calendar to the same clock time so many `days` further into another."""

    def __init__(self, old: Calendar, new: Calendar, days: int) -> None:
        self._old, self._new, self.days = old, new, days

    def time(self, time: int) -> int:
        if abs(time) >= FOREVER or (self._old == self._new and not self.days):
            return time
        clock = self._old.on_the_clock(time)
        return self._new.time_of(clock + self.days * DAY, second=self._old.time_of(clock) != time)

    def span(self, start: int, end: int) -> tuple[int, int]:
        """It keeps its length, also if the clocks change meanwhile."""
        return (moved := self.time(start)), end if end >= FOREVER else moved + end - start

    def activity(self, activity: Activity) -> Activity:
        start, end = self.span(activity.start, activity.end)
        if start == activity.start:
            return activity
        return (
            activity.put_off(start - activity.start)
            if isinstance(activity, Move)
            else replace(activity, start=start, end=end)
        )

    def shift(self, shift: Person) -> Person:
        by = self.time(shift.start) - shift.start
        breaks = tuple((start + by, end + by) for start, end in shift.breaks)
        return replace(shift, start=shift.start + by, end=shift.end + by, breaks=breaks)

    def plan(self, plan: Plan) -> Plan:
        return replace(
            plan.with_activities(map(self.activity, plan.activities)),
            bookings=tuple(
                replace(b, start=self.time(b.start), end=self.span(b.start, b.end)[1]) for b in plan.bookings
            ),
            assignments=tuple(
                replace(a, start=self.time(a.start), end=self.span(a.start, a.end)[1]) for a in plan.assignments
            ),
            called_in=tuple(map(self.shift, plan.called_in)),
        )


class Counterparts(DayShift):
    """A train's counterpart has its number, or else its track and time. Standing trains go by their track."""

    def __init__(self, old: Timetable, new: Timetable, days: int) -> None:
        super().__init__(old.calendar, new.calendar, days)
        self._from, self._to = old, new

    def train(self, train: Train) -> Train | None:
        found = (_index(self._to).get(key) for key in _keys(self._from, train, self.days))
        return next(filter(None, found), None)

    def departure(self, name: str) -> str | None:
        other = self.train(self._from.departure[name]) if name in self._from.departure else None
        return other.train if other else None

    def unit(self, unit: str) -> str | None:
        """In the same place of a train of the same composition."""
        source = self._from.source_of.get(unit)
        other = self._stock(source) if isinstance(source, Stock) else source and self.train(source)
        if not source or not isinstance(other, Arrival | Stock) or _subtypes(other) != _subtypes(source):
            return None
        return other.units[[one.id for one in source.units].index(unit)].id

    def _stock(self, stock: Stock) -> Stock | None:
        if self._from is self._to:
            return None
        old, new = (
            [s for s in timetable.stock if (s.track, _subtypes(s)) == (stock.track, _subtypes(stock))]
            for timetable in (self._from, self._to)
        )
        return dict(zip(old, new, strict=False)).get(stock)

    def whole(self, plan: Plan) -> Plan | None:
        """The same plan for the counterparts; None if one of its units or departures has none."""
        units = {unit: self.unit(unit) or "" for unit in plan.units}
        departures = {match.departure: self.departure(match.departure) or "" for match in plan.matches}
        if not all((*units.values(), *departures.values())):
            return None
        return plan_renamed(self.plan(plan), units, departures)


def _subtypes(source: Arrival | Stock) -> list[str]:
    return [unit.subtype for unit in source.units]


def _keys(timetable: Timetable, train: Train, days: int) -> tuple[Hashable, Hashable]:
    clock, kind = timetable.calendar.on_the_clock(train.time), type(train).__name__
    line = train.line if isinstance(train, Arrival | Departure) else train.origin
    return (kind, number_of(train), timetable.day_of(train) + days), (kind, train.track, line, clock + days * DAY)


@by_identity(4)
def _index(timetable: Timetable) -> dict[Hashable, Train]:
    return {key: train for train in timetable.trains for key in _keys(timetable, train, 0)}
