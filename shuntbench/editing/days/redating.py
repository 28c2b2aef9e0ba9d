"""Giving a project other dates."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from datetime import timedelta
from typing import Any

from shuntbench.editing.days.counterparts import Counterparts, DayShift
from shuntbench.editing.renaming_trains import plan_renamed, with_numbered_units_renamed
from shuntbench.model.assignments import key_of
from shuntbench.model.calendar import WEEK, Calendar
from shuntbench.model.clock import DAY, FOREVER
from shuntbench.model.crew import Person
from shuntbench.model.days import Days
from shuntbench.model.errors import InputError
from shuntbench.model.fleet import NumberedUnit
from shuntbench.model.in_effect import in_effect
from shuntbench.model.misfits import Misfits
from shuntbench.model.plan import Plan
from shuntbench.model.project import Project
from shuntbench.model.refitting import refitted, whole_plan
from shuntbench.model.repeating import (
    Row,
    Span,
    call_rows,
    calls_of,
    closure_rows,
    span_rows,
    spans_of,
    with_calls,
    with_closures,
)
from shuntbench.model.timetable import Closure, Timetable, default_start
from shuntbench.model.trains import Call


def rows_of(project: Project) -> tuple[list[Call], list[Closure], list[Person]]:
    """As the tables have them."""
    repeating, others = call_rows(project.whole_timetable)
    shifts = span_rows(project.calendar, project.crew, project.repeating_shifts)
    return [*repeating, *calls_of(others)], closure_rows(project.whole_timetable), shifts


def has_weekdays(rows: Iterable[Call | Closure | Person]) -> bool:
    return any(row.days and row.days.weekdays for row in rows)


def moved(row: Row, shift: DayShift, dates_by: int = 0) -> Row:
    """A row without days goes by the `shift`. One with days has its dates put off."""
    if days := row.days:
        dates, exceptions = (tuple(d + timedelta(dates_by) for d in some) for some in (days.dates, days.exceptions))
        return replace(row, days=Days(days.weekdays, dates, exceptions))
    return replace(row, **_later(row, shift))


def _later(row: Call | Closure | Person, shift: DayShift) -> dict[str, Any]:
    """The fields that change with its times."""
    if isinstance(row, Call):
        trains = {"arrival": row.arrival, "departure": row.departure, "passing": row.passing}
        return {key: replace(train, time=shift.time(train.time)) for key, train in trains.items() if train}
    if isinstance(row, Person):
        return {key: getattr(shift.shift(row), key) for key in ("start", "end", "breaks")}
    return {"start": shift.time(row.start), "end": max(shift.time(row.end), shift.time(row.start) + 1)}


def with_calendar(project: Project, calendar: Calendar) -> Project:
    """Where rows repeat by weekdays, all keeps its weekday, and its date if it can. Otherwise all moves along.

    The plan of a day that is no longer in the calendar is dropped, as are the orders for its trains.
    """
    old, timetable = project.calendar, project.whole_timetable
    if calendar == old:
        return project
    calls, closures, shifts = rows_of(project)
    rows: list[Call | Closure | Person] = [*calls, *closures, *shifts]
    if not calendar and any(row.days for row in rows):
        raise InputError("some rows have days, so the project needs its dates")
    later = old.day_of(calendar.date_of(0)) if old and calendar else 0
    days, dates_by = (_days_on(old, calendar, later), 0) if has_weekdays(rows) else (0, later)
    shift = DayShift(old, calendar, days)
    if early := [call.first for call in calls if not call.days and shift.time(call.first.time) < 0]:
        raise InputError(f"train {early[0].train} at {old.show(early[0].time)} would come before the first day")
    numbered = (
        replace(unit, last_done=tuple(replace(done, time=shift.time(done.time)) for done in unit.last_done))
        for unit in timetable.numbered_units
    )
    dated = Timetable(stock=timetable.stock, calendar=calendar)
    dated = replace(dated, numbered_units=tuple(numbered), service_rules=timetable.service_rules)
    calls = [moved(call, shift, dates_by) for call in calls]
    dated = with_calls(dated, calls)
    dated = with_closures(dated, [_moved_span(old, closure, shift, dates_by) for closure in closures])
    dated = replace(dated, start=_start(timetable, dated, shift))
    shifts = [_moved_span(old, row, shift, dates_by) for row in shifts]
    counterparts = Counterparts(in_effect(timetable), in_effect(dated), days)
    units = {unit: other for unit in timetable.units if (other := counterparts.unit(unit))}
    departures = {name: other for name in in_effect(timetable).departure if (other := counterparts.departure(name))}

    def follow(plan: Plan) -> Plan:
        gone = (plan.units.keys() & timetable.units.keys()) - units.keys()
        gone |= {match.unit for match in plan.matches if match.departure not in departures}
        plan = plan.cut(gone, -FOREVER).unmatched(gone).pinning(gone, pinned=False)
        plan = replace(plan, wishes=tuple(wish for wish in plan.wishes if wish.unit not in gone))
        keys = {key_of(activity) for activity in plan.activities}
        plan = replace(plan, assignments=tuple(a for a in plan.assignments if a.key in keys))
        return plan_renamed(shift.plan(plan), units, departures)

    emptied = replace(
        project,
        timetable=Timetable(calendar=calendar),
        plan=Plan(),
        misfits=Misfits(),
        crew=spans_of(calendar, shifts),
        repeating_shifts=tuple(row for row in shifts if row.days),
        variants=tuple(replace(variant, plan=follow(variant.plan)) for variant in project.variants),
    )
    # An order can name a portion, which only the rows have.
    as_listed = Counterparts(timetable, dated, days)
    listed = {name: other for name in timetable.departure if (other := as_listed.departure(name))}
    dated = with_calls(dated, [_naming(call, units) for call in calls])
    gone = (timetable.units.keys() - units.keys()) | (timetable.departure.keys() - listed.keys())
    dated = replace(dated, numbered_units=tuple(_without_trains(unit, gone) for unit in dated.numbered_units))
    dated = with_numbered_units_renamed(dated, units, departures | listed)
    return refitted(emptied, timetable=dated, plan=follow(whole_plan(project)))


def _moved_span(old: Calendar, row: Span, shift: DayShift, dates_by: int) -> Span:
    """One that would be over before the first day gets its date as its days, which a table can hold."""
    if row.days or shift.time(row.end) > 0:
        return moved(row, shift, dates_by)
    day = old.on_the_clock(row.start) // DAY
    return replace(moved(row, DayShift(old, Calendar(), -day)), days=Days(dates=(old.date_of(day),)))


def _start(old: Timetable, new: Timetable, shift: DayShift) -> int:
    """It stays ahead of the trains on the days that are added."""
    start, first = shift.time(old.start), min(new.train_times, default=FOREVER)
    has_earlier_trains = first < shift.time(min(old.train_times, default=FOREVER))
    if start < 0:
        return default_start(new.train_times)
    return min(start, default_start(new.train_times)) if has_earlier_trains else start


def _without_trains(unit: NumberedUnit, gone: Collection[str]) -> NumberedUnit:
    """In other weeks their names would mean other trains."""
    visits = tuple(visit for visit in unit.visits if visit not in gone)
    return replace(unit, visits=visits, departures=tuple(name for name in unit.departures if name not in gone))


def _naming(call: Call, units: Mapping[str, str]) -> Call:
    """A row without days names a unit of a repeating train with its day."""
    if call.days or not (departure := call.departure):
        return call
    return replace(call, departure=replace(departure, fixed=tuple(u and units.get(u, u) for u in departure.fixed)))


def _days_on(old: Calendar, new: Calendar, later: int) -> int:
    """By how many days the number of a day goes up, if the first day is so many days `later`."""
    shares_dates = -new.days < later < old.days
    return -later if shares_dates else min((-later % WEEK, -later % WEEK - WEEK), key=abs)
