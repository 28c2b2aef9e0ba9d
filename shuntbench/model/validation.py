"""Checks that every name in a project refers to something. Whether the plan works is the checker's question."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from shuntbench.model.clock import show_time
from shuntbench.model.errors import InputError, refuse_repeats, unknown
from shuntbench.model.fleet import Subtype
from shuntbench.model.line_routes import line_route
from shuntbench.model.memo import by_identity
from shuntbench.model.plan import Move, Plan
from shuntbench.model.station import Station
from shuntbench.model.timetable import Arrival, Departure, Stock, Timetable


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
    if isinstance(source, Arrival) and source.line is not None:
        line_route(station, source.line, source.track)


def validate_departure(station: Station, subtypes: set[str], units: set[str], departure: Departure) -> None:
    station.track(departure.track)
    _require("subtype", departure.subtypes, subtypes)
    _require("unit", filter(None, departure.fixed), units)
    if departure.line is not None:
        line_route(station, departure.track, departure.line)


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
    for closure in timetable.closures:
        with _about("closure", closure.element):
            station.element(closure.element)


def validate_plan(station: Station, timetable: Timetable, plan: Plan) -> None:
    units = set(timetable.units)
    elements = set(station.by_name)
    for activity in plan.activities:
        names = activity.route if isinstance(activity, Move) else (activity.track,)
        if not (units.issuperset(activity.units) and elements.issuperset(names)):
            with _about(f"the {type(activity).__name__.lower()} at", show_time(activity.start)):
                _require("unit", activity.units, units)
                _require("track", names, elements)
    _require("unit", [*plan.kept, *plan.pinned, *(match.unit for match in plan.matches)], units)
    _require("departure", (match.departure for match in plan.matches), set(timetable.departure))
    for booking in plan.bookings:
        with _about("the booking at", show_time(booking.start)):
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
