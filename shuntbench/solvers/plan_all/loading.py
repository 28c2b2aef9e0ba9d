"""Puts a project's plan into the search's form."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from random import Random
from typing import NamedTuple

from shuntbench.checking.checker import check
from shuntbench.checking.plain_calls import LONGEST_CALL
from shuntbench.checking.roster import roster_of
from shuntbench.model.aims import Aims
from shuntbench.model.clock import FOREVER
from shuntbench.model.plan import Activity, Coupling, Move, Plan, Service, Split, trains_before
from shuntbench.model.project import Project
from shuntbench.model.trains import Arrival, Departure
from shuntbench.solvers.plan_all.building import Builder
from shuntbench.solvers.plan_all.costs import Costs
from shuntbench.solvers.plan_all.dispatching import Dispatcher
from shuntbench.solvers.plan_all.instance import Instance
from shuntbench.solvers.plan_all.likeness import Likeness
from shuntbench.solvers.plan_all.people import People
from shuntbench.solvers.plan_all.records import Operation, Shift, Target, YardTrain
from shuntbench.solvers.plan_all.schedule import Schedule
from shuntbench.solvers.plan_all.tracks import Occupation
from shuntbench.solvers.plan_all.traffic import Drive


@dataclass(frozen=True)
class SearchScope:
    """Only the plans of the `free` units may change, and of those not what is `held`, nor anything before `now`.

    The `skipped` departures stay open. With `people`, every task gets its person. The plan is to resemble `like`.
    No unit that has come before one of the `fresh_days` leaves on that day or later.
    """

    free: frozenset[str]
    held: Plan
    aims: Aims
    like: Plan
    people: bool
    skipped: frozenset[str] = frozenset()
    now: int = -FOREVER
    fresh_days: tuple[int, ...] = ()


class Loaded(NamedTuple):
    """The `sources` and `targets` are the trains and departures within the scope.

    `bound_to` has the departure of each unit that has no choice, and None for one that must stay in the yard. The
    activities `aside` could not be replayed, and stay as they are.
    """

    schedule: Schedule
    dispatcher: Dispatcher
    sources: list[YardTrain]
    targets: list[Target]
    bound_to: dict[str, Target | None]
    aside: list[Activity]
    fresh_days: tuple[int, ...] = ()


def load(project: Project, scope: SearchScope, rng: Random) -> Loaded:
    """The plan is taken as it is, so its conflicts must have been cleared as far as they can be."""
    return _Loader(project, scope, rng).loaded()


class _Loader:
    def __init__(self, project: Project, scope: SearchScope, rng: Random) -> None:
        self._project, self._scope, self._instance = project, scope, Instance(project)
        costs, people = Costs(project, scope.aims, Likeness(scope.like)), People(project)
        self._schedule = Schedule(self._instance, costs, people)
        self._builder = Builder(self._instance, costs, people.roles if scope.people else frozenset())
        self._dispatcher = Dispatcher(self._schedule, self._builder, rng, scope.now)
        self._held, self._lost = set(scope.held.activities), set[str]()
        self._given = {match.unit for match in scope.held.matches}.union(scope.held.kept)
        self._aside: list[Activity] = []
        self._shift_of: dict[int, Shift] = {}
        for duty, shift in zip(roster_of(project).duties, people.shifts, strict=True):
            self._shift_of |= {id(task): shift for task in duty.tasks}

    def loaded(self) -> Loaded:
        project, schedule, timetable = self._project, self._schedule, self._project.timetable
        sources = [
            self._builder.source(source, place)
            for place, source in enumerate(timetable.sources)
            if source.train not in self._instance.calls
        ]
        for train in sources:
            schedule.admit(train)
        calling = {departure.train for departure in self._instance.calls.values()}
        targets = [self._target(departure) for departure in timetable.departures if departure.train not in calling]
        made = [target for target in targets if target.departure.train in check(project).departed]
        for target in made:
            schedule.expect(target, filter(None, project.matching[target.departure.train]))
        for activity in project.plan.activities:
            self._replay(activity)
        for target in made:
            self._depart(target)
        self._keep()
        bound_to: dict[str, Target | None] = dict.fromkeys(self._scope.held.kept)
        bound_to |= {unit: target for target in targets for unit in target.bound if unit}
        self._leave_out(targets)
        schedule.log.clear()
        within = [train for train in sources if self._is_free(train.units)]
        targets = [t for t in targets if t in schedule.open or self._is_free(tuple(t.drive.units))]
        return Loaded(schedule, self._dispatcher, within, targets, bound_to, self._aside, self._scope.fresh_days)

    def _is_free(self, units: tuple[str, ...]) -> bool:
        return bool(units) and self._scope.free.issuperset(units) and self._lost.isdisjoint(units)

    def _target(self, departure: Departure) -> Target:
        instance, places, time = self._instance, self._project.matching[departure.train], departure.time
        fixed, free = self._project.timetable.fixed_units, self._scope.free
        bound = tuple(u if u and (u in fixed or u in self._given or u not in free) else None for u in places)
        run, track = instance.runs.departures[departure.train], instance.tracks[departure.track]
        # A train that calls takes its room for the whole of its stop, whatever is added to it or dropped.
        sources = (self._project.timetable.source_of[unit] for unit in bound if unit)
        stops = (s.time for s in sources if isinstance(s, Arrival) and s.track == track.name)
        since = min((came for came in stops if time - LONGEST_CALL <= came < time - 2), default=time - 2)
        track.planned.append(placeholder := Occupation(since, time - 1, 0))
        consist = instance.routes.consist(departure.subtypes)
        target = Target(departure, track, run.side, consist, bound, instance.drives[id(run)], placeholder)
        self._schedule.open[target] = None
        self._schedule.release(target)
        return target

    def _replay(self, activity: Activity) -> None:
        if action := self._action(activity):
            action.activity, action.held = activity, activity in self._held or not self._is_free(activity.units)
            self._schedule.add(action, self._shift_of.get(id(activity)) if action.role else None)
            return
        self._aside.append(activity)
        self._lost.update(self._project.plan.partners(activity.units))
        if isinstance(activity, Move) and self._is_a_route(activity):
            consist = self._instance.routes.consist(self._project.composition(activity.units))
            footprint = self._instance.routes.as_given(activity, consist).footprint
            self._instance.traffic.add(Drive(footprint, activity.start, frozenset(activity.units)))

    def _is_a_route(self, move: Move) -> bool:
        station = self._project.station
        return all(station[one].side_of(two) for one, two in zip(move.route, move.route[1:], strict=False))

    def _action(self, activity: Activity) -> Operation | None:
        schedule, builder, times = self._schedule, self._builder, (activity.start, activity.end)
        trains = [schedule.train_of.get(units[0]) for units in trains_before(activity)]
        found = [train for train in trains if train and train in schedule.loose and train.track.name == activity.track]
        if len(found) < len(trains) or not self._lost.isdisjoint(activity.units):
            return None
        train = found[0]
        if isinstance(activity, Service):
            is_whole = train.members.issuperset(activity.units)
            return builder.service(train, activity.service, activity.units, *times) if is_whole else None
        if tuple(train.units for train in found) != trains_before(activity):
            return None
        if isinstance(activity, Split):
            return builder.split(train, [len(part) for part in activity.parts], *times)
        if isinstance(activity, Coupling):
            return builder.coupling(found, *times)
        if not self._is_a_route(activity):
            return None
        route = self._instance.routes.as_given(activity, train.consist)
        return builder.move(train, route, activity.start, self._instance.tracks[activity.destination])

    def _depart(self, target: Target) -> None:
        schedule, units = self._schedule, tuple(target.drive.units)
        train = schedule.train_of.get(units[0])
        if train and train in schedule.loose and train.members == target.drive.units and train.track is target.track:
            action = self._builder.departure(train, target)
            action.held = not self._is_free(units) or target.departure.time < self._scope.now
            schedule.add(action)
        else:
            self._lost.update(units)

    def _keep(self) -> None:
        kept, waiting = set(self._project.plan.kept), {task.units for task in check(self._project).open_tasks}
        for train in list(self._schedule.loose):
            if kept.issuperset(train.units) and train.units not in waiting and self._lost.isdisjoint(train.units):
                action = self._builder.keeping(train)
                action.held = not self._is_free(train.units)
                self._schedule.add(action)

    def _leave_out(self, targets: list[Target]) -> None:
        """The loose trains and open departures that are not the search's to plan."""
        schedule, scope = self._schedule, self._scope
        for action in schedule.actions:
            action.held = action.held or not self._lost.isdisjoint(action.units)
        for train in [train for train in schedule.loose if not self._is_free(train.units)]:
            del schedule.loose[train]
        have: dict[str, int] = defaultdict(lambda: FOREVER)
        timetable = self._project.timetable
        for unit in scope.free:
            subtype = timetable.units[unit].subtype
            have[subtype] = min(have[subtype], timetable.time_of(timetable.source_of[unit]))
        for target in [target for target in targets if target in schedule.open]:
            departure, bound = target.departure, tuple(filter(None, target.bound))
            has_units = all(have[name] <= departure.time for name in departure.subtypes)
            is_ours = has_units and (not bound or self._is_free(bound)) and departure.time >= scope.now
            if not is_ours or departure.train in scope.skipped:
                del schedule.open[target]
        for task in [task for task in schedule.unstaffed if task.held and not self._is_free(task.units)]:
            del schedule.unstaffed[task]
            task.role = ""
