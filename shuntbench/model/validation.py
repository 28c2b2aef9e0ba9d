"""Checks that every name in a project refers to something. Whether the plan works is the checker's question."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import pairwise

from shuntbench.model.calendar import Calendar
from shuntbench.model.crew import Person
from shuntbench.model.errors import InputError, refuse_repeats, unknown
from shuntbench.model.fleet import Subtype
from shuntbench.model.line_routes import route_of
from shuntbench.model.memo import by_identity
from shuntbench.model.plan import Move, Plan
from shuntbench.model.station import Station
from shuntbench.model.timetable import Timetable
from shuntbench.model.trains import Arrival, Departure, Passing, Stock


@contextmanager
def _about(what: str, name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{what} {name}: {error}", (what, name)) from None


def _require(what: str, names: Iterable[str], known: set[str]) -> None:
    for name in names:
        if name not in known:
            raise InputError(unknown(what, name, known))


def validate_source(station: Station, subtypes: set[str], source: Stock | Arrival) -> None:
    station.track(source.track)
    _require("subtype", (unit.subtype for unit in source.units), subtypes)
    if isinstance(source, Arrival):
        route_of(station, source)


def validate_departure(station: Station, subtypes: set[str], units: set[str], departure: Departure) -> None:
    station.track(departure.track)
    _require("subtype", departure.subtypes, subtypes)
    _require("unit", filter(None, departure.fixed), units)
    route_of(station, departure)


def validate_passing(station: Station, train: Passing) -> None:
    station.track(train.track)
    route_of(station, train)


@by_identity(4)
def validate_inputs(station: Station, fleet: tuple[Subtype, ...], timetable: Timetable) -> None:
    refuse_repeats("subtype", (subtype.name for subtype in fleet))
    subtypes, units = {subtype.name for subtype in fleet}, set(timetable.units)
    for source in timetable.sources:
        with _about("train", source.train):
            validate_source(station, subtypes, source)
    for departure in timetable.departures:
        with _about("departure", departure.train):
            validate_departure(station, subtypes, units, departure)
    for train in timetable.passing:
        with _about("passing train", train.train):
            validate_passing(station, train)
    for closure in timetable.closures:
        with _about("closure", closure.element):
            station.element(closure.element)


@by_identity(4)
def validate_shifts(calendar: Calendar, shifts: tuple[Person, ...], repeating: tuple[Person, ...]) -> None:
    if any(shift.days for shift in shifts) or not all(row.days and calendar for row in repeating):
        raise InputError("a shift has days if it repeats, and only then; that needs a calendar")
    for one, other in overlapping_shifts(shifts):
        raise InputError(overlap_text(calendar, one, other), ("person", one.name))


def overlapping_shifts(shifts: Iterable[Person]) -> Iterator[tuple[Person, Person]]:
    ordered = sorted(shifts, key=lambda shift: (shift.name, shift.start))
    return ((one, other) for one, other in pairwise(ordered) if one.name == other.name and other.start < one.end)


def overlap_text(calendar: Calendar, one: Person, other: Person) -> str:
    return f"person '{one.name}' is listed twice for {calendar.show(max(one.start, other.start))}"


@by_identity(4)
def _names(timetable: Timetable) -> tuple[set[str], set[str]]:
    return set(timetable.units), set(timetable.departure)


def validate_plan(station: Station, timetable: Timetable, plan: Plan) -> None:
    units, departures = _names(timetable)
    elements = set(station.by_name)
    for activity in plan.activities:
        names = activity.route if isinstance(activity, Move) else (activity.track,)
        if not (units.issuperset(activity.units) and elements.issuperset(names)):
            with _about(f"the {type(activity).__name__.lower()} at", timetable.calendar.show(activity.start)):
                _require("unit", activity.units, units)
                _require("track", names, elements)
    _require("unit", [*plan.kept, *plan.pinned, *(match.unit for match in plan.matches)], units)
    _require("departure", (match.departure for match in plan.matches), departures)
    for booking in plan.bookings:
        with _about("the booking at", timetable.calendar.show(booking.start)):
            _require("unit", booking.units, units)
            station.track(booking.track)
    # A wish may name a track that is gone, since dropping it would allow every track.
    _require("unit", [*(wish.unit for wish in plan.wishes), *(u for h in plan.hindrances for u in h.units)], units)
    refuse_repeats("track wish for unit", (wish.unit for wish in plan.wishes))
    _require("departure", (h.departure for h in plan.hindrances if h.departure), set(timetable.departure))
    matched = [*plan.kept, *(match.unit for match in plan.matches)]
    refuse_repeats("matched unit", [*matched, *(timetable.fixed_units.keys() & matched)])
    refuse_repeats("matched place", (f"{match.place} of {match.departure}" for match in plan.matches))
    for match in plan.matches:
        departure = timetable.departure[match.departure]
        if not 0 <= match.place < len(departure.subtypes) or (departure.fixed and departure.fixed[match.place]):
            raise InputError(f"departure {departure.train} has no free place {match.place} for unit {match.unit}")
