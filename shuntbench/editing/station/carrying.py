"""Taking the rest of a project along when its station changes."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from shuntbench.model.assignments import carried_over
from shuntbench.model.errors import InputError
from shuntbench.model.plan import Move, Plan
from shuntbench.model.project import Project
from shuntbench.model.refitting import refitted, whole_plan
from shuntbench.model.repeating import with_each_train
from shuntbench.model.station import ENDS, Station
from shuntbench.model.timing import Pace, profile_of
from shuntbench.model.trains import Arrival, Departure, Passing

T = TypeVar("T", Arrival, Departure)


def with_station(project: Project, station: Station) -> Project:
    """Moves go on running where a switch was put into their way or taken out of it, or a rail was laid anew."""
    old = project.station
    if station.elements == old.elements:
        # Only the drawing or the facilities differ, and nothing stops fitting for those.
        return replace(project, station=replace(station, elements=old.elements))
    routes: dict[tuple[str, ...], tuple[str, ...]] = {}
    # Also of the trains that are put aside, since this may be the edit that brings them back.
    units = project.whole_timetable.units.values()
    subtypes = {unit.id: project.subtypes[unit.subtype] for unit in units if unit.subtype in project.subtypes}

    def mended(move: Move) -> Move:
        if move.route not in routes:
            routes[move.route] = _mended_route(old, station, move.route) or move.route
        if (route := routes[move.route]) == move.route or not subtypes.keys() >= set(move.units):
            return move
        pace = Pace.shunting(project.rules, profile_of(project.rules, [subtypes[unit] for unit in move.units]))
        return Move(move.units, pace.steps(station, route, move.start))

    def mend(plan: Plan) -> Plan:
        return carried_over(plan, replace(plan, moves=tuple(map(mended, plan.moves))))

    return refitted(_with_variants(project, mend), station=station, plan=mend(whole_plan(project)))


def _with_variants(project: Project, change: Callable[[Plan], Plan]) -> Project:
    return replace(project, variants=tuple(replace(v, plan=change(v.plan)) for v in project.variants))


def _mended_route(old: Station, new: Station, route: tuple[str, ...]) -> tuple[str, ...] | None:
    if route[0] not in new.by_name or route[-1] not in new.by_name:
        return None
    kept = [name for name in route if name in new.by_name]
    mended = kept[:1]
    for name in kept[1:]:
        if (bridge := _bridge(old, new, mended[-1], name)) is None:
            return None
        mended += bridge
    return tuple(mended)


def _bridge(old: Station, new: Station, start: str, goal: str) -> list[str] | None:
    """The way on from `start` to `goal`, over nothing but new elements."""
    ways = [[start, name] for name in new[start].a_side + new[start].b_side if name not in ENDS]
    for way in ways:
        if way[-1] == goal:
            return way[1:]
        if way[-1] not in old.by_name:
            ways += [[*way, name] for name in new[way[-1]].ways_on(way[-2]) if name not in way]
    return None


def renamed(project: Project, old: str, new: str) -> Project:
    """With an element's new name wherever the old one stood."""
    station, timetable = project.station, project.whole_timetable
    if new != old and new in station.by_name:
        raise InputError(f"there is already a {station[new].kind.replace('_', ' ')} '{new}'")
    if not new or new in ENDS:
        raise InputError(f"'{old}' needs a name other than 'buffer' or 'open'" if new else f"'{old}' needs a name")
    if not new.isprintable() or "|" in new:
        raise InputError("a name cannot have a '|' or a line break in it, since tables use those between names")

    def name(one: str) -> str:
        return new if one == old else one

    def names(several: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(map(name, several))

    def listed(tracks: tuple[str, ...]) -> tuple[str, ...]:
        """Such a list may still have the new name, for a track that is gone."""
        return names(tuple(track for track in tracks if track != new or new == old))

    def in_plan(plan: Plan) -> Plan:
        return replace(
            plan,
            moves=tuple(
                replace(m, steps=tuple(s._replace(element=name(s.element)) for s in m.steps)) for m in plan.moves
            ),
            splits=tuple(replace(split, track=name(split.track)) for split in plan.splits),
            couplings=tuple(replace(coupling, track=name(coupling.track)) for coupling in plan.couplings),
            services=tuple(replace(service, track=name(service.track)) for service in plan.services),
            bookings=tuple(replace(booking, track=name(booking.track)) for booking in plan.bookings),
            wishes=tuple(replace(w, allowed=listed(w.allowed), forbidden=listed(w.forbidden)) for w in plan.wishes),
        )

    station = Station(
        tuple(replace(e, name=name(e.name), a_side=names(e.a_side), b_side=names(e.b_side)) for e in station.elements),
        tuple(replace(f, name=name(f.name), tracks=names(f.tracks)) for f in station.facilities),
        tuple(replace(shape, name=name(shape.name)) for shape in station.drawing),
        station.attribution,
        tuple(replace(guess, elements=names(guess.elements)) for guess in station.guesses),
    )

    def call(train: T) -> T:
        return replace(train, track=name(train.track), line=train.line and name(train.line), route=names(train.route))

    def passing(train: Passing) -> Passing:
        lines = replace(train, origin=name(train.origin), destination=name(train.destination))
        return replace(lines, track=name(train.track), route=names(train.route))

    timetable = replace(
        with_each_train(timetable, call, call, passing),
        stock=tuple(replace(stock, track=name(stock.track)) for stock in timetable.stock),
        closures=tuple(replace(closure, element=name(closure.element)) for closure in timetable.closures),
        repeating_closures=tuple(replace(row, element=name(row.element)) for row in timetable.repeating_closures),
    )
    plan = in_plan(whole_plan(project))
    project = replace(project, movements=project.movements.renamed(track=name))
    preferences = replace(project.preferences, unwanted_tracks=listed(project.preferences.unwanted_tracks))
    project = replace(project, preferences=preferences)
    return refitted(_with_variants(project, in_plan), station=station, timetable=timetable, plan=plan)
