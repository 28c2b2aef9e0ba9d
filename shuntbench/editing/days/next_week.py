"""Next week's project, made from this week's."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import timedelta
from itertools import count
from typing import NamedTuple

from shuntbench.checking.checker import check
from shuntbench.checking.occupancy import Stand
from shuntbench.editing.days.copying import copied
from shuntbench.editing.days.counterparts import Counterparts, DayShift
from shuntbench.editing.days.redating import has_weekdays, moved, rows_of
from shuntbench.model.calendar import WEEK, Calendar
from shuntbench.model.clock import FOREVER
from shuntbench.model.crew import Person
from shuntbench.model.errors import InputError
from shuntbench.model.fleet import LastDone, NumberedUnit, Unit
from shuntbench.model.misfits import Misfits
from shuntbench.model.plan import Plan, Service
from shuntbench.model.project import Project
from shuntbench.model.refitting import refitted
from shuntbench.model.repeating import Row, spans_of, with_calls, with_closures
from shuntbench.model.timetable import Closure, Timetable
from shuntbench.model.trains import Arrival, Call, Departure, Passing, Stock, Train, number_of, unit_ids
from shuntbench.model.unit_visits import visits_of
from shuntbench.model.wording import count as counted
from shuntbench.model.wording import listing, metres, some


class WeekChange(NamedTuple):
    """One way in which next week differs from this one."""

    kind: str
    subject: str
    detail: str


class NextWeek(NamedTuple):
    project: Project
    changes: tuple[WeekChange, ...]


def next_week(project: Project) -> NextWeek:
    """With the rows that repeat, the units that stand in the yard at the end, and the plan wherever it fits."""
    if not (old := project.calendar):
        raise InputError("the project has no dates, so it has no next week; give it a first day")
    days = -(-old.days // WEEK) * WEEK
    holidays = tuple(holiday for holiday in old.holidays if old.day_of(holiday.day) >= days)
    calendar = replace(old, first_day=old.date_of(days), last_day=old.date_of(old.days - 1) + timedelta(days))
    calendar = replace(calendar, holidays=holidays)
    same_date, same_weekday = DayShift(old, calendar, -days), DayShift(old, calendar, 0)
    whole, (calls, closures, shifts) = project.whole_timetable, rows_of(project)
    begins = whole.span_of(days)[0]

    def carried(rows: Sequence[Row], *, repeats: bool) -> list[Row]:
        """A table that has only dates `repeats` as a whole. Otherwise a row stays on its date."""
        if repeats and not has_weekdays(rows):
            return [moved(row, same_weekday, days) for row in rows]
        ahead = (row for row in rows if row.days or (row.first.time if isinstance(row, Call) else row.end) > begins)
        return [moved(row, same_date) for row in ahead if not _is_over(row, calendar)]

    standing = _standing_at_the_end(project)
    stock = _as_stock(project, standing)
    idle = (a.end for stand in standing for a in project.plan.of_units(stand.units))
    start = max([whole.start, *map(same_date.time, (*idle, *(stand.start for stand in standing)))])
    timetable = Timetable(stock=stock, start=start, calendar=calendar, service_rules=whole.service_rules)
    timetable = replace(timetable, numbered_units=tuple(_as_served(project, same_date)))
    timetable = with_closures(with_calls(timetable, carried(calls, repeats=True)), carried(closures, repeats=False))
    shifts = carried(shifts, repeats=True)
    empty = replace(project, timetable=Timetable(calendar=calendar), plan=Plan(), misfits=Misfits(), variants=())
    empty = replace(empty, crew=spans_of(calendar, shifts), repeating_shifts=tuple(row for row in shifts if row.days))
    unplanned = refitted(empty, timetable=timetable)
    counterparts = Counterparts(project.timetable, unplanned.timetable, 0)
    planned, opened = copied(project, list(project.timetable.units), unplanned, counterparts)
    changes = (
        *_stock_changes(project, standing, stock),
        *_train_changes(project, planned, counterparts),
        *_closure_changes(project, planned, counterparts),
        *(
            WeekChange("To plan again", train, "this week's plan does not fit")
            for train in dict.fromkeys(planned.timetable.source_of[unit].train for unit in opened)
        ),
    )
    return NextWeek(planned, changes)


def _is_over(row: Call | Closure | Person, calendar: Calendar) -> bool:
    return bool(row.days and not row.days.weekdays and all(calendar.day_of(when) < 0 for when in row.days.dates))


def _standing_at_the_end(project: Project) -> list[Stand]:
    """From side A to side B of each track. A train that is still to be planned has no place yet."""
    report = check(project)
    undecided = {task.units for task in report.open_tasks}
    stands = (s for s in report.occupancy.all_stands() if s.end >= FOREVER and s.units not in undecided)
    return sorted(stands, key=lambda stand: (stand.track, stand.ranks))


def _as_stock(project: Project, standing: Sequence[Stand]) -> tuple[Stock, ...]:
    numbers, stock = visits_of(project.timetable).number, []
    taken = {number_of(train) for train in project.whole_timetable.trains}
    for stand, name in zip(standing, (f"S{n}" for n in count(1) if f"S{n}" not in taken), strict=False):
        ids = (
            numbers.get(unit, usual) for unit, usual in zip(stand.units, unit_ids(name, len(stand.units)), strict=True)
        )
        stock.append(Stock(name, stand.track, tuple(map(Unit, ids, project.composition(stand.units)))))
    return tuple(stock)


def _as_served(project: Project, same_date: DayShift) -> Iterator[NumberedUnit]:
    """Which trains bring a unit or take it away held for this week only."""
    ids = visits_of(project.timetable).ids
    for unit in project.timetable.numbered_units:
        done = {one.service: one.time for one in unit.last_done}
        services = (s for s in project.plan.of_units(ids.get(unit.number, ())) if isinstance(s, Service))
        done |= {service.service: service.end for service in services}
        yield NumberedUnit(unit.number, unit.subtype, tuple(LastDone(s, same_date.time(t)) for s, t in done.items()))


def _stock_changes(project: Project, standing: Sequence[Stand], stock: Sequence[Stock]) -> Iterator[WeekChange]:
    for stand, train in zip(standing, stock, strict=True):
        what = f"{'+'.join(project.composition(stand.units))} on {stand.track}"
        yield WeekChange("In the yard", train.train, f"{what}, from {project.train_name(stand.units)}")
    if trains := [task.train for task in check(project).open_tasks if not task.is_departure]:
        yield WeekChange(
            "Not carried over", counted(len(trains), "train"), f"still to be planned this week: {some(trains)}"
        )


def _train_changes(before: Project, after: Project, counterparts: Counterparts) -> Iterator[WeekChange]:
    successors = set()
    for train in before.timetable.trains:
        if not (other := counterparts.train(train)):
            yield WeekChange("Gone", train.train, _told(before, train))
            continue
        successors.add(id(other))
        if _essence(before, train) != _essence(after, other):
            yield WeekChange("Changed", other.train, f"{_told(after, other)}; this week {_told(before, train)}")
    fresh = (train for train in after.timetable.trains if id(train) not in successors)
    yield from (WeekChange("New", train.train, _told(after, train)) for train in fresh)


def _essence(project: Project, train: Train) -> object:
    needs = [unit.needs for unit in train.units] if isinstance(train, Arrival) else None
    return train.track, project.calendar.on_the_clock(train.time), _composition(train), needs


def _composition(train: Train) -> str:
    if isinstance(train, Passing):
        return metres(train.length)
    return "+".join(train.subtypes if isinstance(train, Departure) else (unit.subtype for unit in train.units))


def _told(project: Project, train: Train) -> str:
    verb = {Arrival: "arrives on", Departure: "leaves", Passing: "passes"}[type(train)]
    needs = [need.service for unit in train.units for need in unit.needs] if isinstance(train, Arrival) else []
    due = f", {listing(needs)} due" * bool(needs)
    return f"{verb} {train.track} at {project.show_time(train.time)} as {_composition(train)}{due}"


def _closure_changes(before: Project, after: Project, shift: DayShift) -> Iterator[WeekChange]:
    old = {(c.element, shift.time(c.start), shift.time(c.end)) for c in before.timetable.closures}
    new = {(c.element, c.start, c.end) for c in after.timetable.closures}
    for kind, closures in (("Open again", old - new), ("Closed", new - old)):
        for element, start, end in sorted(closures):
            yield WeekChange(kind, element, after.calendar.show_span((start, end)))
