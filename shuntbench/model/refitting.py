"""Changing what is given under an existing plan. What no longer fits is put aside, with the reason, and kept."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple, TypeVar

from shuntbench.model.clock import FOREVER
from shuntbench.model.errors import InputError
from shuntbench.model.fleet import Subtype
from shuntbench.model.in_effect import as_listed, in_effect
from shuntbench.model.memo import by_identity
from shuntbench.model.misfits import Misfits
from shuntbench.model.plan import Activity, Match, Move, Plan, Units
from shuntbench.model.project import Project
from shuntbench.model.station import Station
from shuntbench.model.timetable import Closure, Timetable
from shuntbench.model.trains import Arrival, Departure, Passing, Stock
from shuntbench.model.validation import validate_departure, validate_passing, validate_source

Given = Arrival | Departure | Stock | Closure | Passing
G = TypeVar("G", bound=Given)


class Misfit(NamedTuple):
    """One thing that does not fit. Its `element` and `units` may be gone."""

    item: Given | Activity | Match
    units: Units
    element: str
    time: int
    message: str


def refitted(
    project: Project,
    *,
    station: Station | None = None,
    fleet: tuple[Subtype, ...] | None = None,
    timetable: Timetable | None = None,
    plan: Plan | None = None,
) -> Project:
    """The project with these parts replaced. A `timetable` or `plan` is the whole one, with what does not fit."""
    station = project.station if station is None else station
    fleet = project.fleet if fleet is None else fleet
    whole = project.whole_timetable if timetable is None else as_listed(timetable)
    causes = given_faults(station, fleet, whole)

    def sort(items: tuple[G, ...]) -> tuple[tuple[G, ...], tuple[G, ...]]:
        if not causes:
            return items, ()
        return tuple(i for i in items if i not in causes), tuple(i for i in items if i in causes)

    arrivals, departures = sort(whole.arrivals), sort(whole.departures)
    stock, closures, passing = sort(whole.stock), sort(whole.closures), sort(whole.passing)
    fitting = replace(whole, arrivals=arrivals[0], departures=departures[0], stock=stock[0], closures=closures[0])
    fitting = in_effect(replace(fitting, passing=passing[0]))
    # What is derived from a timetable is cached by its identity.
    fitting = project.timetable if fitting == project.timetable else fitting
    live, aside = _sort_plan(station, fitting, whole_plan(project) if plan is None else plan)
    misfits = Misfits(arrivals[1], departures[1], stock[1], closures[1], aside, passing[1])
    return replace(project, station=station, fleet=fleet, timetable=fitting, plan=live, misfits=misfits)


def whole_plan(project: Project) -> Plan:
    """With the parts that do not fit."""
    aside = project.misfits.plan
    if aside == Plan():
        return project.plan
    plan = project.plan.adding(aside.activities, aside.matches, aside.kept).pinning(aside.pinned)
    bookings = tuple(booking for booking in aside.bookings if not plan.bookings_of(booking.units))
    return replace(plan, bookings=plan.bookings + bookings, wishes=plan.wishes + aside.wishes)


def given_faults(station: Station, fleet: tuple[Subtype, ...], timetable: Timetable) -> dict[Given, str]:
    """The trains and closures that do not fit, each with the cause."""
    causes: dict[Given, str] = {}
    subtypes = {subtype.name for subtype in fleet}

    def attempt(items: Iterable[G], validate: Callable[[G], object]) -> None:
        for item in items:
            try:
                validate(item)
            except InputError as error:
                causes[item] = str(error)

    attempt(timetable.sources, lambda source: validate_source(station, subtypes, source))
    # The order of a track's stock is its order in the list, which only stays if the row is put aside as one.
    rows = {stock.track: stock.train for stock in timetable.stock if stock in causes}
    for stock in timetable.stock:
        if stock.track in rows:
            causes.setdefault(stock, f"it stands in one row with {rows[stock.track]}")
    units = {unit.id for source in timetable.sources if source not in causes for unit in source.units}
    attempt(timetable.departures, lambda departure: validate_departure(station, subtypes, units, departure))
    attempt(timetable.passing, lambda train: validate_passing(station, train))
    attempt(timetable.closures, lambda closure: station.element(closure.element))
    return causes


def _activity_fault(station: Station, timetable: Timetable, activity: Activity) -> str | None:
    route = activity.route if isinstance(activity, Move) else (activity.track,)
    if unit := next((unit for unit in activity.units if unit not in timetable.units), None):
        return f"unit {unit} is not in the timetable"
    if name := next((name for name in (route[0], route[-1], *route) if name not in station.by_name), None):
        return f"{name} is not in the station"
    return next((f"{name} is not a track" for name in (route[0], route[-1]) if not station[name].is_track), None)


def _match_fault(timetable: Timetable, match: Match) -> str | None:
    departure = timetable.departure.get(match.departure)
    if match.unit not in timetable.units:
        return f"unit {match.unit} is not in the timetable"
    if departure is None:
        return f"{match.departure} is not in the timetable"
    if match.unit in timetable.fixed_units:
        return f"it runs on as {timetable.fixed_units[match.unit]}"
    places = timetable.fixed_places[match.departure]
    return None if 0 <= match.place < len(places) and not places[match.place] else "that train has no place for it"


def _sort_plan(station: Station, timetable: Timetable, plan: Plan) -> tuple[Plan, Plan]:
    """What fits, and what does not. An activity that builds on one that does not fit goes with it."""
    stopped: set[str] = set()
    aside = []
    for activity in plan.activities:
        if not stopped.isdisjoint(activity.units) or _activity_fault(station, timetable, activity):
            stopped.update(activity.units)
            aside.append(activity)
    taken: set[object] = set()
    unmatched = []
    for match in plan.matches:
        keys = {match.unit, (match.departure, match.place)}
        if _match_fault(timetable, match) or keys & taken:
            unmatched.append(match)
        else:
            taken |= keys
    unkept = tuple(u for u in plan.kept if u not in timetable.units or u in timetable.fixed_units or u in taken)
    unpinned = tuple(unit for unit in plan.pinned if unit not in timetable.units)
    tracks, units = {track.name for track in station.tracks}, set(timetable.units)
    adrift = stopped.union(match.unit for match in unmatched)
    adrift.update(u for b in plan.bookings if b.track not in tracks or not units.issuperset(b.units) for u in b.units)
    unbooked = tuple(booking for booking in plan.bookings if not adrift.isdisjoint(booking.units))
    live = replace(
        plan.with_activities(a for a in plan.activities if a not in aside) if aside else plan,
        matches=tuple(match for match in plan.matches if match not in unmatched),
        kept=tuple(unit for unit in plan.kept if unit not in unkept),
        pinned=tuple(unit for unit in plan.pinned if unit not in unpinned),
        bookings=tuple(booking for booking in plan.bookings if booking not in unbooked),
        wishes=tuple(wish for wish in plan.wishes if wish.unit in units),
        hindrances=tuple(
            h
            for h in plan.hindrances
            if units.issuperset(h.units) and (not h.departure or h.departure in timetable.departure)
        ),
    )
    wishes = tuple(wish for wish in plan.wishes if wish.unit not in units)
    return live, Plan(pinned=unpinned, bookings=unbooked, wishes=wishes).adding(aside, unmatched, unkept)


def misfits_of(project: Project) -> tuple[Misfit, ...]:
    """One entry for each cause: the plan of a train that does not fit itself is not listed as well."""
    return _described(project.station, project.fleet, project.timetable, project.misfits) if project.misfits else ()


@by_identity(4)
def _described(
    station: Station, fleet: tuple[Subtype, ...], timetable: Timetable, misfits: Misfits
) -> tuple[Misfit, ...]:
    whole, found = misfits.joined_to(as_listed(timetable)), []
    told = set(whole.units) - set(timetable.units)
    for item, cause in given_faults(station, fleet, whole).items():
        if isinstance(item, Closure):
            found.append(Misfit(item, (), item.element, item.start, f"the closure no longer fits: {cause}"))
        elif not isinstance(item, Departure) or told.isdisjoint(filter(None, item.fixed)):
            time = whole.start if isinstance(item, Stock) else item.time
            found.append(Misfit(item, (), item.track, time, f"{item.train} no longer fits: {cause}"))
    for activity in misfits.plan.activities:
        if told.isdisjoint(activity.units):
            fault = _activity_fault(station, timetable, activity) or "the plan has changed before it"
            text = (
                f"the plan of {'+'.join(activity.units)} from "
                f"{timetable.calendar.show(activity.start)} no longer fits: {fault}"
            )
            found.append(Misfit(activity, activity.units, activity.track, activity.start, text))
        told.update(activity.units)
    for match in misfits.plan.matches:
        departure = timetable.departure.get(match.departure) or whole.departure.get(match.departure)
        if match.unit not in told and departure not in misfits.departures:
            fault = _match_fault(timetable, match) or "another unit has its place"
            place = (departure.track, departure.time) if departure else ("", timetable.start)
            text = f"{match.unit} can no longer leave as {match.departure}: {fault}"
            found.append(Misfit(match, (match.unit,), *place, text))
    return tuple(found)


def dropping(project: Project, misfit: Misfit) -> Project:
    """Without this misfit and whatever depends on it."""
    old, item = project.misfits, misfit.item
    units = {unit.id for unit in item.units} if isinstance(item, Arrival | Stock) else set(misfit.units)
    gone = {d.train for d in old.departures if d == item or not units.isdisjoint(filter(None, d.fixed))}
    plan = old.plan if isinstance(item, Match) else old.plan.cut(units, -FOREVER).pinning(units, pinned=False)
    plan = replace(plan, wishes=tuple(wish for wish in plan.wishes if wish.unit not in units))
    misfits = Misfits(
        tuple(arrival for arrival in old.arrivals if arrival != item),
        tuple(departure for departure in old.departures if departure.train not in gone),
        tuple(stock for stock in old.stock if stock != item),
        tuple(closure for closure in old.closures if closure != item),
        plan.unmatched(units.union(match.unit for match in plan.matches if match.departure in gone)),
        tuple(train for train in old.passing if train != item),
    )
    return refitted(replace(project, misfits=misfits))
