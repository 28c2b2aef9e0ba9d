"""Makes actions, with the trains that they leave behind. Whether they fit is not asked here."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from math import exp
from operator import attrgetter

from shuntbench.model.clock import FOREVER
from shuntbench.model.crew import Role
from shuntbench.model.plan import Units
from shuntbench.model.station import Side
from shuntbench.model.timing import Entry, least_stay, turn_time
from shuntbench.model.track_row import Rank, ranks_on_entering
from shuntbench.model.trains import Arrival, Stock
from shuntbench.solvers.plan_all.costs import Costs
from shuntbench.solvers.plan_all.instance import Instance
from shuntbench.solvers.plan_all.records import Due, Operation, OperationKind, Target, TimedRoute, YardTrain
from shuntbench.solvers.plan_all.tracks import Occupation, TrackState
from shuntbench.solvers.plan_all.traffic import MEAN_DELAY, Drive

_TIME = attrgetter("time")


def absorbed(late: float, slack: int) -> float:
    """How likely a train is still to be late after so many seconds of slack."""
    return late * exp(-slack / MEAN_DELAY) if slack > 0 else late


class Builder:
    """Only the `roles` that are given get a person."""

    def __init__(self, instance: Instance, costs: Costs, roles: frozenset[str]) -> None:
        self._instance, self._project, self._rules = instance, instance.project, instance.project.rules
        self.costs, self.roles = costs, roles
        self._driver, self._shunter = (role.value * (role in roles) for role in (Role.DRIVER, Role.SHUNTER))

    def source(self, source: Arrival | Stock, place: int) -> YardTrain:
        """Of a train as it comes. `place` is that of a standing train in the stock."""
        track, units = self._instance.tracks[source.track], tuple(unit.id for unit in source.units)
        ranks: Sequence[Rank] = [(0, place * 1000 + i) for i in range(len(units))]
        ready, entry, alighted = self._project.timetable.start, Entry(None, -FOREVER, False), -FOREVER
        if isinstance(source, Arrival):
            entry = Entry(self._instance.runs.arrivals[source.train].side, ready := source.time, False)
            ranks, alighted = ranks_on_entering(entry.side, ready, len(units)), ready + track.local.alighting_time
        due = [Due(unit.id, need) for unit in source.units for need in unit.needs]
        due += [Due(unit.id, need, True) for unit in source.units for need in unit.optional]
        subtypes = tuple(unit.subtype for unit in source.units)
        places = self._places(units, subtypes, ranks, entry.time - 1, ready)
        consist, entries = self._instance.routes.consist(subtypes), (entry,) * len(units)
        times, late = (ready, ready, alighted, -FOREVER), float(isinstance(source, Arrival))
        return YardTrain(
            units, frozenset(units), subtypes, consist, track, places, entries, entry, *times, tuple(due), False, late
        )

    def _places(
        self, units: Units, subtypes: tuple[str, ...], ranks: Sequence[Rank], since: int, ready: int
    ) -> tuple[Occupation, ...]:
        fleet = self._project.subtypes
        triples = zip(units, subtypes, ranks, strict=True)
        return tuple([Occupation(since, ready - 1, fleet[s].length, rank, None, fleet[s], u) for u, s, rank in triples])

    def earliest_exit(self, train: YardTrain, side: Side | None, *, shunted: bool) -> int:
        entry, profile, rules = train.entry, train.consist.profile, self._rules
        wait = least_stay(rules, profile, entry, side, shunted)
        if shunted:
            return max(train.ready, train.alighted, entry.time + wait)
        # A short turn that the timetable itself asks for is only a warning.
        came = (unit for unit, own in zip(train.units, train.entries, strict=True) if own.time == entry.time)
        if not wait and self._project.timetable.fixed_units.keys().isdisjoint(came):
            wait = turn_time(rules, profile, entry, side)
        earliest = max(train.ready, entry.time + wait)
        if side and (preparation := train.track.local.preparation_time):
            pairs, name = zip(train.units, train.entries, strict=True), train.track.name
            times = [own.time for unit, own in pairs if not self._project.only_calls(unit, name, own)]
            earliest = max(earliest, max([train.idle_from, *times]) + preparation)
        return earliest

    def move(self, train: YardTrain, route: TimedRoute, start: int, track: TrackState) -> Operation:
        units, subtypes, end, joins = train.units, train.subtypes, start + route.duration, start + route.joins
        if route.turns_round:
            units, subtypes = units[::-1], subtypes[::-1]
        places = self._places(units, subtypes, ranks_on_entering(route.entry, joins, len(units)), joins, end)
        entry, members, late, risk = Entry(route.entry, end, True), train.members, 0.0, 0.0
        if self.costs.counts_delays:
            catch, pass_on, _ = self._instance.traffic.exposure(route.footprint, members, start)
            late = absorbed(train.late, start - self.earliest_exit(train, route.exit, shunted=True)) + catch
            risk = late * pass_on
        entries, times = (entry,) * len(units), (end, end, -FOREVER, end)
        moved = YardTrain(
            units, members, subtypes, train.consist, track, places, entries, entry, *times, train.due, False, late
        )
        where = train.track.name, track.name
        action = Operation(
            OperationKind.MOVE, (train,), (moved,), train.units, members, *where, start, end, self._driver
        )
        action.route, action.drive, action.risk = route, Drive(route.footprint, start, members, True), risk
        action.passing = tuple([(p.track, Occupation(start + p.start, start + p.end, p.room)) for p in route.passages])
        return self._costed(action)

    def _costed(self, action: Operation) -> Operation:
        for train in action.after:
            train.made_by = action
        action.cost = self.costs.of(action)
        return action

    def _work(
        self, kind: OperationKind, before: Sequence[YardTrain], sizes: Sequence[int], start: int, end: int
    ) -> Operation:
        """The trains stand in a row, and afterwards form trains of these sizes."""
        units, subtypes, places, entries, due = (
            sum([getattr(train, name) for train in before], ())
            for name in ("units", "subtypes", "places", "entries", "due")
        )
        track, first, after = before[0].track, 0, []
        late = max([absorbed(train.late, start - train.ready) for train in before])
        served = {unit for train in before if train.served_here for unit in train.units}
        for size in sizes:
            own = slice(first, first := first + size)
            members, entry = frozenset(units[own]), max(entries[own], key=_TIME)
            came = max(min(entries[own], key=_TIME).time, self._project.timetable.start if not entry.side else 0)
            times = came, end, max([train.alighted for train in before]), end
            left = tuple([one for one in due if one.unit in members])
            consist = self._instance.routes.consist(subtypes[own])
            row = track, places[own], entries[own], entry
            after.append(
                YardTrain(units[own], members, subtypes[own], consist, *row, *times, left, bool(served & members), late)
            )
        where = track.name, track.name
        return Operation(kind, tuple(before), tuple(after), units, frozenset(units), *where, start, end, self._shunter)

    def split(self, train: YardTrain, sizes: Sequence[int], start: int, end: int) -> Operation:
        return self._costed(self._work(OperationKind.SPLIT, (train,), sizes, start, end))

    def coupling(self, trains: Sequence[YardTrain], start: int, end: int) -> Operation:
        size = sum(len(train.units) for train in trains)
        return self._costed(self._work(OperationKind.COUPLING, trains, (size,), start, end))

    def service(self, train: YardTrain, name: str, units: Units, start: int, end: int) -> Operation:
        due = tuple([one for one in train.due if one.need.service != name or one.unit not in units])
        late, ready = absorbed(train.late, start - train.ready), max(end, train.ready)
        served = replace(train, ready=ready, idle_from=ready, due=due, served_here=True, late=late, next=None)
        where, role = (train.track.name,) * 2, name * (name in self.roles)
        action = Operation(
            OperationKind.SERVICE, (train,), (served,), units, frozenset(units), *where, start, end, role
        )
        action.service = name
        return self._costed(action)

    def departure(self, train: YardTrain, target: Target) -> Operation:
        time, where = target.departure.time, (train.track.name,) * 2
        action = Operation(OperationKind.DEPARTURE, (train,), (), train.units, train.members, *where, time, time)
        action.target = target
        if target.side and train.made_by:
            action.slack = time - self.earliest_exit(train, target.side, shunted=False)
            action.risk = absorbed(train.late, action.slack)
        return self._costed(action)

    def keeping(self, train: YardTrain) -> Operation:
        where = (train.track.name,) * 2
        return self._costed(
            Operation(OperationKind.KEEPING, (train,), (), train.units, train.members, *where, train.ready, train.ready)
        )
