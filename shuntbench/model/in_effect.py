"""A timetable as its rows list it, and as it is in effect.

In effect, portions are one train, units are fixed to the departures that they are ordered for, and the services that
fall due are among the needs. A project holds that form. Its tables show the other.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any, TypeVar

from shuntbench.model.clock import FOREVER
from shuntbench.model.fleet import Need, NumberedUnit, Unit
from shuntbench.model.intentions import PARKING_TIME
from shuntbench.model.memo import by_identity
from shuntbench.model.timetable import Timetable
from shuntbench.model.trains import Arrival, Departure, Portion, Stock, number_of
from shuntbench.model.unit_visits import visit_before, visits_of

T = TypeVar("T", Arrival, Departure)
S = TypeVar("S", Arrival, Stock)


def in_effect(listed: Timetable) -> Timetable:
    timetable = listed
    if any(train.coupled_to for train in listed.calling):
        timetable = replace(listed, arrivals=_joined(listed.arrivals), departures=_joined(listed.departures))
    if any(unit.departures for unit in listed.numbered_units):
        timetable = _with_orders(timetable)
    return _with_needs(timetable) if listed.service_rules else timetable


@by_identity(4)
def as_listed(timetable: Timetable) -> Timetable:
    changed = any(unit.listed_needs is not None for unit in timetable.units.values())
    changed = changed or any(arrival.portions for arrival in timetable.arrivals)
    if not (changed or any(d.portions or d.ordered for d in timetable.departures)):
        return timetable
    return replace(
        timetable,
        arrivals=tuple(_with_listed_needs(part) for arrival in timetable.arrivals for part in _apart(arrival)),
        departures=tuple(part for departure in timetable.departures for part in _apart(_unordered(departure))),
        stock=tuple(map(_with_listed_needs, timetable.stock)),
    )


def running_coupled(trains: Iterable[T]) -> list[list[T]]:
    """The trains that use the same line and track in the same second, and so can only be portions of one train."""
    groups: dict[object, list[T]] = defaultdict(list)
    for train in trains:
        groups[train.track, train.time, train.line, train.side].append(train)
    return [group for group in groups.values() if len(group) > 1 and (group[0].line or group[0].side)]


def _joined(trains: tuple[T, ...]) -> tuple[T, ...]:
    successors: dict[str, T | None] = {}
    for group in running_coupled(trains):
        numbers, named = {n for train in group for n in _numbers(train)}, {train.coupled_to for train in group}
        portions = [train for train in group if train.coupled_to in numbers or named & _numbers(train)]
        if len(portions) > 1:
            successors |= {train.train: None for train in portions} | {portions[0].train: _one_train(portions)}
    return tuple(filter(None, (successors.get(train.train, train) for train in trains)))


def _numbers(train: Arrival | Departure) -> set[str]:
    """A row names another by the number under which that arrives."""
    day = train.train.removeprefix(number_of(train))
    came_as = train.came_as.removesuffix(day) if isinstance(train, Departure) else ""
    return {number_of(train), came_as or number_of(train)}


def _one_train(trains: Sequence[T]) -> T:
    first, number = trains[0], "+".join(map(number_of, trains))
    day = first.train.removeprefix(number_of(first))
    whole = replace(first, train=number + day, number=number * bool(day), coupled_to="")
    return replace(whole, portions=tuple(map(_portion, trains)), **_composition([_composition_of(t) for t in trains]))


def _composition_of(train: Arrival | Departure) -> dict[str, tuple[Any, ...]]:
    """The fields that have an entry for each unit."""
    if isinstance(train, Arrival):
        return {"units": train.units}
    return {"subtypes": train.subtypes, "fixed": train.fixed or (None,) * len(train.subtypes)}


def _composition(parts: Sequence[dict[str, tuple[Any, ...]]], cut: slice = slice(None)) -> dict[str, Any]:
    """Those fields for a `cut` of these parts in a row. A departure that fixes no unit has an empty `fixed`."""
    joined = {key: tuple(entry for part in parts for entry in part[key])[cut] for key in parts[0]}
    return {key: entries * any(entries) for key, entries in joined.items()}


def _portion(train: Arrival | Departure) -> Portion:
    size, came_as = (len(train.units), "") if isinstance(train, Arrival) else (len(train.subtypes), train.came_as)
    return Portion(train.train, size, train.number, train.day, train.route, train.coupled_to, came_as)


def _apart(train: T) -> Iterator[T]:
    ends = list(accumulate(portion.size for portion in train.portions))
    if ends[-1:] != [len(train.units if isinstance(train, Arrival) else train.subtypes)]:
        # A disruption may have changed its units, and then nothing tells which portion has which.
        yield replace(train, portions=()) if train.portions else train
        return
    for p, end in zip(train.portions, ends, strict=True):
        own = _composition([_composition_of(train)], slice(end - p.size, end))
        own |= {"came_as": p.came_as} if isinstance(train, Departure) else {}
        own["route"] = p.route if train.route == train.portions[0].route else train.route
        yield replace(train, train=p.train, number=p.number, day=p.day, coupled_to=p.coupled_to, portions=(), **own)


def departure_called(timetable: Timetable, name: str) -> Departure | None:
    """Also by the name of one of its portions."""
    coupled = (d for d in timetable.departures if d.portions and any(p.train == name for p in d.portions))
    return timetable.departure.get(name) or next(coupled, None)


def _with_orders(timetable: Timetable) -> Timetable:
    """An order that cannot be carried out is left out here, and reported by the checker."""
    ordered: dict[str, Departure] = {}
    taken = set(timetable.fixed_units)
    for numbered in timetable.numbered_units:
        for departure in filter(None, (departure_called(timetable, name) for name in numbered.departures)):
            d, unit = ordered.get(departure.train, departure), visit_before(timetable, numbered.number, departure.time)
            if unit is None or unit in taken:
                continue
            fixed, subtype = list(d.fixed or (None,) * len(d.subtypes)), timetable.units[unit].subtype
            if free := [i for i, other in enumerate(fixed) if other is None and d.subtypes[i] == subtype]:
                fixed[free[0]] = unit
                ordered[d.train] = replace(d, fixed=tuple(fixed), ordered=(*d.ordered, free[0]))
                taken.add(unit)
    return replace(timetable, departures=tuple(ordered.get(d.train, d) for d in timetable.departures))


def _unordered(departure: Departure) -> Departure:
    if not departure.ordered:
        return departure
    fixed = tuple(None if place in departure.ordered else unit for place, unit in enumerate(departure.fixed))
    return replace(departure, fixed=fixed * any(fixed), ordered=())


def _with_needs(timetable: Timetable) -> Timetable:
    rules = {rule.service: rule for rule in timetable.service_rules}
    due: dict[str, list[Need]] = defaultdict(list)
    for numbered in timetable.numbered_units:
        for unit, need in _falling_due(timetable, numbered):
            due[unit].append(need)

    def ruled(unit: Unit) -> Unit:
        if unit.id not in due and not any(need.service in rules for need in unit.needs):
            return unit
        every = [replace(n, order=rules[n.service].order) if n.service in rules else n for n in unit.needs]
        every = sorted(every + due.get(unit.id, []), key=lambda need: need.order)
        optional = tuple(need for need in every if need.service in rules and rules[need.service].optional)
        needs = tuple(need for need in every if need not in optional)
        return replace(unit, needs=needs, optional=optional, listed_needs=unit.needs)

    def source(train: S) -> S:
        units = tuple(map(ruled, train.units))
        return train if units == train.units else replace(train, units=units)

    arrivals, stock = tuple(source(a) for a in timetable.arrivals), tuple(source(s) for s in timetable.stock)
    return replace(timetable, arrivals=arrivals, stock=stock)


def _falling_due(timetable: Timetable, numbered: NumberedUnit) -> Iterator[tuple[str, Need]]:
    """Each stay that begins once a service is due gets it, and it then counts as done at the start of that stay.

    So the needs do not depend on the plan. An optional service may not have been done, and stays due.
    """
    done = {one.service: one.time for one in numbered.last_done}
    for id_ in visits_of(timetable).ids.get(numbered.number, ()):
        time, listed = timetable.time_of(timetable.source_of[id_]), {n.service for n in timetable.units[id_].needs}
        for rule in timetable.service_rules if not runs_on(timetable, id_) else ():
            is_due = rule.interval and done.get(rule.service, -FOREVER) + rule.interval <= time
            if is_due and rule.service not in listed:
                yield id_, Need(rule.service, rule.duration or 0, rule.order)
            if (is_due or rule.service in listed) and not rule.optional:
                done[rule.service] = time


def runs_on(timetable: Timetable, unit: str) -> bool:
    """Whether a unit only calls, for too short a time to be shunted away and back."""
    departure, source = timetable.departure.get(timetable.fixed_units.get(unit, "")), timetable.source_of[unit]
    return departure is not None and isinstance(source, Arrival) and departure.time - source.time <= PARKING_TIME


def _with_listed_needs(train: S) -> S:
    if all(unit.listed_needs is None for unit in train.units):
        return train
    units = (
        unit if unit.listed_needs is None else Unit(unit.id, unit.subtype, unit.listed_needs, unit.number)
        for unit in train.units
    )
    return replace(train, units=tuple(units))
