"""A changed timetable under an existing plan: what has changed, and what of the plan still fits."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from shuntbench.checking.checker import check
from shuntbench.editing.renaming_trains import with_trains_renamed
from shuntbench.editing.unit_numbers import changed_demands, renamed_units, with_demands_following
from shuntbench.model.clock import FOREVER
from shuntbench.model.plan import Plan
from shuntbench.model.project import Project
from shuntbench.model.timetable import Timetable
from shuntbench.model.trains import Arrival, Departure, Passing, Stock
from shuntbench.model.wording import count, some

Part = Arrival | Departure | Passing | Stock


class TrainChanges(NamedTuple):
    """Train numbers. A train is `renumbered` if nothing else about it has changed."""

    added: tuple[str, ...]
    removed: tuple[str, ...]
    changed: tuple[str, ...]
    renumbered: dict[str, str]


class Effect(NamedTuple):
    """What an import has done to a project. `unplanned` are the trains that have lost their plan or part of it."""

    added: tuple[str, ...]
    removed: tuple[str, ...]
    changed: tuple[str, ...]
    renumbered: dict[str, str]
    unplanned: tuple[str, ...]
    moves_before: int
    moves_kept: int
    new_conflicts: int

    def __str__(self) -> str:
        groups = {"new": self.added, "gone": self.removed, "changed": self.changed, "renumbered": self.renumbered}
        told = [
            f"{count(len(trains), 'train')} {what} ({some(list(trains))})" for what, trains in groups.items() if trains
        ]
        parts = [", ".join(told) or "No train has changed"]
        parts += [f"{self.moves_kept} of {count(self.moves_before, 'move')} kept"] * bool(self.moves_before)
        parts += [f"to plan again: {some(self.unplanned)}"] * bool(self.unplanned)
        return "; ".join(parts + [count(self.new_conflicts, "new conflict")] * bool(self.new_conflicts))


def effect_of(before: Project, after: Project) -> Effect:
    changes = train_changes(before.whole_timetable, after.whole_timetable)
    lost = _decisions(before.plan) - _decisions(after.plan)
    unplanned = dict.fromkeys(source.train for unit, source in after.timetable.source_of.items() if unit in lost)
    moves = {move.steps for move in before.plan.moves}
    kept = sum(move.steps in moves for move in after.plan.moves)
    return Effect(
        *changes, tuple(unplanned), len(before.plan.moves), kept, len(check(after).added_since(check(before)))
    )


def _decisions(plan: Plan) -> Counter[str]:
    """How many each unit has."""
    units = [unit for activity in plan.activities for unit in activity.units]
    return Counter([*units, *plan.kept, *(match.unit for match in plan.matches)])


def _by_train(timetable: Timetable) -> dict[str, list[Part]]:
    trains: dict[str, list[Part]] = {}
    parts: tuple[Part, ...] = (*timetable.sources, *timetable.departures, *timetable.passing)
    for part in parts:
        trains.setdefault(part.train, []).append(part)
    return trains


def _nameless(parts: Iterable[Part]) -> tuple[Part, ...]:
    return tuple(map(_without_names, parts))


def _without_names(part: Part) -> Part:
    if isinstance(part, Passing):
        return replace(part, train="", number="")
    if isinstance(part, Departure):
        return replace(part, train="", number="", fixed=tuple(unit and "?" for unit in part.fixed))
    source = replace(part, train="", units=tuple(replace(unit, id="") for unit in part.units))
    return replace(source, number="") if isinstance(source, Arrival) else source


def train_changes(before: Timetable, after: Timetable) -> TrainChanges:
    old, new = _by_train(before), _by_train(after)
    fresh = {_nameless(parts): train for train, parts in new.items() if train not in old}
    renumbered = {}
    for train in (train for train in old if train not in new):
        if successor := fresh.pop(_nameless(old[train]), None):
            renumbered[train] = successor
    successors = set(renumbered.values())
    redirected = dict(changed_demands(before, after, renumbered))
    return TrainChanges(
        tuple(train for train in new if train not in old and train not in successors),
        tuple(train for train in old if train not in new and train not in renumbered),
        tuple(train for train in new if train in redirected or (train in old and old[train] != new[train])),
        renumbered,
    )


def with_known_units(before: Timetable, after: Timetable, unnamed: set[str]) -> Timetable:
    """`after`, in which the `unnamed` trains keep the unit numbers that they had, if their composition is the same."""
    old, names = {source.train: source.units for source in before.sources}, dict[str, str]()
    for source in after.sources:
        units = old.get(source.train, ())
        alike = [unit.subtype for unit in units] == [unit.subtype for unit in source.units]
        if source.train in unnamed and alike:
            pairs = zip(source.units, units, strict=True)
            names |= {new.id: known.id for new, known in pairs if known.id not in after.units}
    if not names:
        return after
    arrivals = (replace(a, units=tuple(replace(u, id=names.get(u.id, u.id)) for u in a.units)) for a in after.arrivals)
    stock = (replace(s, units=tuple(replace(u, id=names.get(u.id, u.id)) for u in s.units)) for s in after.stock)
    departures = (replace(d, fixed=tuple(u and names.get(u, u) for u in d.fixed)) for d in after.departures)
    return replace(after, arrivals=tuple(arrivals), stock=tuple(stock), departures=tuple(departures))


def with_timetable(project: Project, timetable: Timetable) -> Project:
    """The plan follows a train or a unit that has only got another number."""
    before = project.whole_timetable
    renumbered = train_changes(before, timetable).renumbered
    new = {source.train: source for source in timetable.sources}
    pairs = [(old, new[train]) for old in before.sources if (train := renumbered.get(old.train, old.train)) in new]
    alike = [(a, b) for a, b in pairs if [unit.subtype for unit in a.units] == [unit.subtype for unit in b.units]]
    units = renamed_units(alike, before, timetable)
    # Otherwise a departure asks for the unit that its table names, even if no train brings that any more.
    with_train = {old: new for old, new in units.items() if before.source_of[old].train in renumbered}
    return with_trains_renamed(project, with_demands_following(before, timetable, with_train), units, renumbered)


def keeping_what_fits(before: Project, after: Project) -> Project:
    """`after` without the plans that the change has spoilt, so that those trains are open tasks again.

    The plans of changed trains go first. Pinned units keep theirs, and with it their conflicts.
    """
    changed, earlier = set(train_changes(before.whole_timetable, after.whole_timetable).changed), check(before)
    after = _without_misfits(before, after)
    while True:
        plan = after.plan
        held = plan.partners(plan.pinned)
        planned = set(_decisions(plan))
        suspects = [units for c in check(after).added_since(earlier) if (units := planned.intersection(c.units) - held)]
        if not suspects:
            return after
        touched = {
            unit
            for units in suspects
            for unit in units
            if after.timetable.source_of[unit].train in changed or after.departure_of.get(unit) in changed
        }
        # One conflict at a time, since the later ones often follow from it.
        after = after.with_plan(_taken_back(plan, touched or suspects[0]))


def _taken_back(plan: Plan, units: set[str]) -> Plan:
    group = plan.partners(units)
    return plan.cut(group, -FOREVER).unmatched(group)


def _without_misfits(before: Project, after: Project) -> Project:
    """A train whose plan is cut short, or whose departure is gone, would be left standing in the way."""
    aside, old = after.misfits.plan, before.misfits.plan
    if aside == old:
        return after
    pinned = {*after.plan.pinned, *aside.pinned}
    held = after.plan.adding(aside.activities).partners(pinned)
    lost = {*_decisions(aside), *(unit for booking in aside.bookings for unit in booking.units)}
    lost -= held.union(_decisions(old))
    rest = replace(_taken_back(aside, lost), wishes=tuple(wish for wish in aside.wishes if wish in old.wishes))
    misfits = replace(after.misfits, plan=rest)
    plan = _taken_back(after.plan, (lost & after.timetable.units.keys()) - after.plan.partners(after.plan.pinned))
    return replace(after, misfits=misfits).with_plan(plan)
