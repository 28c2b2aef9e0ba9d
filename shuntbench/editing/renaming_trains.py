"""New names for units, departures and subtypes, wherever a project mentions them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TypeVar

from shuntbench.model.plan import Match, Plan, Units
from shuntbench.model.project import Project
from shuntbench.model.refitting import refitted, whole_plan
from shuntbench.model.repeating import with_each_train
from shuntbench.model.timetable import Timetable
from shuntbench.model.trains import Arrival, Departure, Stock

Names = Mapping[str, str]
S = TypeVar("S", Arrival, Stock)


def with_trains_renamed(project: Project, timetable: Timetable, units: Names, departures: Names) -> Project:
    """The project with a whole `timetable` in which these units and departures already have their new names."""
    if not units and not departures:
        return refitted(project, timetable=timetable)
    variants = tuple(replace(v, plan=plan_renamed(v.plan, units, departures)) for v in project.variants)
    plan = plan_renamed(whole_plan(project), units, departures)
    listed = _without_merging(units, {movement.unit for movement in project.movements.rows})
    project = replace(project, movements=project.movements.renamed(unit=lambda unit: listed.get(unit, unit)))
    timetable = with_numbered_units_renamed(timetable, units, departures)
    return refitted(replace(project, variants=variants), timetable=timetable, plan=plan)


def with_numbered_units_renamed(timetable: Timetable, units: Names, departures: Names) -> Timetable:
    numbered = (
        replace(
            unit,
            visits=tuple(units.get(visit, visit) for visit in unit.visits),
            departures=tuple(departures.get(name, name) for name in unit.departures),
        )
        for unit in timetable.numbered_units
    )
    return replace(timetable, numbered_units=tuple(numbered))


def with_subtypes_renamed(timetable: Timetable, names: Names) -> Timetable:
    def source(train: S) -> S:
        return replace(train, units=tuple(replace(u, subtype=names.get(u.subtype, u.subtype)) for u in train.units))

    def departure(train: Departure) -> Departure:
        return replace(train, subtypes=tuple(names.get(subtype, subtype) for subtype in train.subtypes))

    return replace(
        with_each_train(timetable, source, departure, lambda passing: passing),
        stock=tuple(source(stock) for stock in timetable.stock),
        numbered_units=tuple(replace(u, subtype=names.get(u.subtype, u.subtype)) for u in timetable.numbered_units),
    )


def _without_merging(names: Names, mentioned: set[str]) -> Names:
    """What is left of a deleted train's plan may still use a new name. It takes the old one in exchange."""
    exchanged, earlier = dict(names), {new: old for old, new in names.items()}
    for new in earlier.keys() - names.keys():
        # Where names move on from one train to the next, only the first of them has become free.
        chain = [earlier[new]]
        while chain[-1] in earlier:
            chain.append(earlier[chain[-1]])
        if not mentioned.isdisjoint(chain):
            exchanged[new] = chain[-1]
    return exchanged


def plan_renamed(plan: Plan, units: Names, departures: Names) -> Plan:
    units = _without_merging(units, set(plan.units))
    departures = _without_merging(departures, {match.departure for match in plan.matches})

    def named(ids: Units) -> Units:
        return tuple(units.get(unit, unit) for unit in ids)

    return replace(
        plan,
        matches=tuple(
            Match(units.get(m.unit, m.unit), departures.get(m.departure, m.departure), m.place) for m in plan.matches
        ),
        kept=named(plan.kept),
        bookings=tuple(replace(booking, units=named(booking.units)) for booking in plan.bookings),
        wishes=tuple(replace(wish, unit=units.get(wish.unit, wish.unit)) for wish in plan.wishes),
        hindrances=tuple(
            replace(h, units=named(h.units), departure=h.departure and departures.get(h.departure, h.departure))
            for h in plan.hindrances
        ),
        assignments=tuple(replace(a, units=tuple(sorted(named(a.units)))) for a in plan.assignments),
        pinned=tuple(sorted(named(plan.pinned))),
        moves=tuple(replace(move, units=named(move.units)) for move in plan.moves),
        services=tuple(replace(service, units=named(service.units)) for service in plan.services),
        splits=tuple(replace(split, parts=tuple(map(named, split.parts))) for split in plan.splits),
        couplings=tuple(replace(coupling, parts=tuple(map(named, coupling.parts))) for coupling in plan.couplings),
    )
