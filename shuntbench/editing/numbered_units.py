"""Giving a visit of a unit its number, and ordering that unit for a departure."""

from dataclasses import replace

from shuntbench.checking.numbered_units import faults_of_unit
from shuntbench.editing.new_timetable import keeping_what_fits
from shuntbench.model.errors import InputError
from shuntbench.model.fleet import NumberedUnit
from shuntbench.model.project import Project
from shuntbench.model.refitting import refitted
from shuntbench.model.trains import Departure
from shuntbench.model.unit_visits import visits_of


def ordered_departure(project: Project, unit: str) -> str:
    """The departure that the table of units orders this visit for; empty if there is none."""
    departure = project.timetable.departure.get(project.timetable.fixed_units.get(unit, ""))
    return departure.train if departure and departure.fixed.index(unit) in departure.ordered else ""


def possible_departures(project: Project, unit: str) -> list[Departure]:
    """Those with a place that the timetable leaves open for this visit, in order of time."""
    timetable = project.timetable
    if unit in timetable.fixed_units and not ordered_departure(project, unit):
        return []
    subtype, since = timetable.units[unit].subtype, timetable.time_of(timetable.source_of[unit])
    later = (d for d in timetable.departures if d.time > since and project.may_leave_at(unit, d.time))
    found = (d for d in later if (subtype, None) in _open_places(project, d, unit))
    return sorted(found, key=lambda departure: departure.time)


def _open_places(project: Project, departure: Departure, unit: str) -> list[tuple[str, str | None]]:
    fixed = (None if other == unit else other for other in project.timetable.fixed_places[departure.train])
    return list(zip(departure.subtypes, fixed, strict=True))


def has_own_number(project: Project, unit: str) -> bool:
    """Whether its train's row gives the number, so that the table of units cannot change it."""
    listed = (visit for numbered in project.timetable.numbered_units for visit in numbered.visits)
    return unit in visits_of(project.timetable).number and unit not in listed


def with_number(project: Project, unit: str, number: str, departure: str = "") -> Project:
    """An empty `number` or `departure` takes the old one away. Plans that no longer fit are taken back."""
    timetable, subtype = project.whole_timetable, project.timetable.units[unit].subtype
    if departure and not number:
        raise InputError("only a unit with a number can be ordered for a departure")
    old_number, old_order = visits_of(project.timetable).number.get(unit), ordered_departure(project, unit)
    rows = {row.number: row for row in timetable.numbered_units}
    if old := rows.get(old_number or ""):
        portions = project.timetable.departure[old_order].portions if old_order else ()
        gone = {unit, old_order, *(portion.train for portion in portions)}
        visits, departures = (tuple(name for name in own if name not in gone) for own in (old.visits, old.departures))
        rows[old.number] = replace(old, visits=visits, departures=departures)
    if number:
        row = rows.get(number, NumberedUnit(number, subtype))
        if row.subtype != subtype:
            raise InputError(f"unit {number} is a {row.subtype}, and this one is a {subtype}")
        visits = row.visits + (unit,) * (not has_own_number(project, unit))
        rows[number] = replace(row, visits=visits, departures=row.departures + (departure,) * bool(departure))
    after = refitted(project, timetable=replace(timetable, numbered_units=tuple(rows.values())))
    for fault in faults_of_unit(after, rows[number]) if number else ():
        raise InputError(fault.text)
    return keeping_what_fits(project, after)
