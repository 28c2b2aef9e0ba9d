"""Cutting a long timetable into spans of about a day, so that the work on each does not grow with the whole."""

from collections.abc import Iterator
from dataclasses import replace
from random import Random
from typing import NamedTuple

from shuntbench.checking.checker import check
from shuntbench.model.clock import DAY, FOREVER
from shuntbench.model.plan import Plan, Units
from shuntbench.model.project import Project
from shuntbench.solvers.plan_all.ties import ties_of

_AROUND = 16 * 3600
"""Enough for a train that stands overnight."""
_MARGIN = 2 * 3600
_FEW_TRAINS = 200
"""So many trains are planned as a whole, however long they take."""


class Span(NamedTuple):
    first: int = -FOREVER
    last: int = FOREVER


def is_long(project: Project) -> bool:
    timetable = project.timetable
    return len(timetable.sources) > _FEW_TRAINS and timetable.end - _beginning(project) > DAY + _AROUND


def _beginning(project: Project) -> int:
    return min(map(project.timetable.time_of, project.timetable.sources))


def days(project: Project) -> Iterator[tuple[Span, int]]:
    """Each span with the time before which its trains come. The rest of it is there for their departures."""
    if not is_long(project):
        yield Span(), FOREVER
        return
    first = _beginning(project)
    while first + DAY + _AROUND < project.timetable.end:
        yield Span(first, first + DAY + _AROUND), first + DAY
        first += DAY
    yield Span(first), FOREVER


def span_to_improve(project: Project, free: frozenset[str], rng: Random, apart_from: Span | None) -> Span:
    """Around an open task or a conflict, or else around the whole stay of some train."""
    if not is_long(project):
        return Span()
    report, timetable = check(project), project.timetable
    troubles = [Span(task.time, task.time) for task in report.open_tasks if task.is_departure or task.units[0] in free]
    troubles += [Span(c.start, c.start) for c in report.objections if not free.isdisjoint(c.units)]
    stays = [
        Span(timetable.time_of(timetable.source_of[match.unit]), timetable.departure[match.departure].time)
        for match in project.plan.matches
        if match.unit in free
    ]
    spans = troubles if troubles and (rng.random() < 0.9 or not stays) else stays or [Span()]
    others = [s for s in spans if not (apart_from and apart_from.first < s.first < apart_from.last)]
    first, last = rng.choice(others or spans)
    middle = (first + last) // 2
    return Span(min(first, middle - _AROUND), max(last, middle + _AROUND))


def cropped(project: Project, span: Span) -> Project:
    """With only the trains that are there during the span, and those tied to them."""
    if span == Span():
        return project
    timetable, plan = project.timetable, project.plan
    first, last = span.first - _MARGIN, span.last + _MARGIN
    placed = {unit for activity in plan.activities for unit in activity.units}.union(plan.kept)
    placed.update(unit.id for stock in timetable.stock for unit in stock.units)

    def is_there(unit: str) -> bool:
        comes, name = timetable.time_of(timetable.source_of[unit]), project.departure_of.get(unit)
        if name and timetable.departure[name].leaves:
            return comes <= last and timetable.departure[name].time >= first
        return comes <= last and (comes >= first or unit in placed)

    there = set(filter(is_there, timetable.units))
    names = {d.train for d in timetable.departures if first <= d.time <= last}
    there.update(unit for name in names for unit in project.matching[name] if unit)
    links: list[Units] = [(unit,) for unit in timetable.units if unit in there]
    links += [fixed for places in timetable.fixed_places.values() if (fixed := tuple(filter(None, places)))]
    units = {unit for group in ties_of(project, links) if not there.isdisjoint(group) for unit in group}
    names.update(departure.train for departure in project.departures_of(units))
    part = replace(
        timetable,
        arrivals=tuple(arrival for arrival in timetable.arrivals if arrival.units[0].id in units),
        departures=tuple(departure for departure in timetable.departures if departure.train in names),
        stock=tuple(stock for stock in timetable.stock if stock.units[0].id in units),
    )
    return replace(project, timetable=part, plan=_plan_of(plan, units))


def _plan_of(plan: Plan, units: set[str]) -> Plan:
    return Plan(
        matches=tuple(match for match in plan.matches if match.unit in units),
        kept=tuple(unit for unit in plan.kept if unit in units),
        pinned=tuple(unit for unit in plan.pinned if unit in units),
        bookings=tuple(booking for booking in plan.bookings if units.issuperset(booking.units)),
        wishes=tuple(wish for wish in plan.wishes if wish.unit in units),
    ).with_activities(activity for activity in plan.activities if activity.units[0] in units)


def within(part: Project, span: Span, end: int) -> frozenset[str]:
    """The units that can be planned anew in a cropped project, since it has all the traffic that they could meet.

    One without a departure needs time left to find one in, unless the timetable's `end` is near. A spare one
    does not, since it may be just what an earlier departure lacks.
    """
    timetable, spare = part.timetable, set(part.plan.kept)

    def is_inside(unit: str, comes: int) -> bool:
        unmatched = comes if unit in spare else min(comes + _AROUND, end)
        leaves = min((departure.time for departure in part.departures_of([unit])), default=unmatched)
        return span.first <= comes and leaves <= span.last

    return frozenset(
        unit.id
        for source in timetable.sources
        if all(is_inside(unit.id, timetable.time_of(source)) for unit in source.units)
        for unit in source.units
    )
