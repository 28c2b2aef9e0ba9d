"""Gives a list of moves their times, and makes a plan of them. What does not fit is left open."""

from dataclasses import replace
from typing import NamedTuple

from shuntbench.checking.checker import Report, check
from shuntbench.checking.findings import Conflict, not_among
from shuntbench.model.clock import FOREVER
from shuntbench.model.intentions import Hindrance
from shuntbench.model.plan import Match, Move, Plan, Units
from shuntbench.model.wording import listing
from shuntbench.solvers.fewest_movements.events import Act
from shuntbench.solvers.fewest_movements.kinds import A, joined, with_row
from shuntbench.solvers.fewest_movements.move_timing import MoveTiming, Progress, TimedMove
from shuntbench.solvers.fewest_movements.state_space import Shunt
from shuntbench.solvers.fewest_movements.ways import CostedWay

OUT_OF_TIME = "the scan was cut short before it had found a way"


class UntimedMove(NamedTuple):
    """A move of `size` units in a gap. Its `units` and its `start` may be left open."""

    gap: int
    way: CostedWay
    size: int
    units: Units | None = None
    start: int | None = None


def lines_of(runs: tuple[TimedMove, ...]) -> list[UntimedMove]:
    return [UntimedMove(run.gap, run.way, len(run.units), run.units, run.start) for run in runs]


class Scheduling:
    """`end` is the state after the last event, and `hindrances` says what failed on the way.

    `before` has the state at the start of each gap. It `is_intact` unless its report has had to take moves back.
    From the event `stopped_at` on, moves are lacking because the time was over.
    """

    def __init__(self, timing: MoveTiming, lines: list[UntimedMove], stopped_at: int = FOREVER) -> None:
        self._timing, self._space, self._project = timing, timing.space, timing.space.project
        self.hindrances: list[Hindrance] = []
        self.is_intact, self._stopped_at = True, stopped_at
        now, ahead = timing.start, lines[::-1]
        self.before: list[Progress] = []
        for index in range(len(self._space.events)):
            self.before.append(now)
            while ahead and ahead[-1].gap <= index:
                now = self._move(now, ahead.pop()._replace(gap=index))
            now = timing.happen(now, index) or self._miss(now, index)
        self.end = now

    def _move(self, now: Progress, line: UntimedMove) -> Progress:
        space, timing, way = self._space, self._timing, line.way
        row = [unit for train in now.trains[way.origin] for unit in train.units]
        end = row[: line.size] if way.exit == A else row[-line.size :]
        if not (units := tuple(unit for unit in row if unit in (line.units or end))):
            return now
        cuts = {len(train): (train, rest) for train, rest in space.cuts(now.state[way.origin], way.exit)}
        origin, target = way.route[0], way.route[-1]
        why = "other trains are in the way"
        if len(units) in cuts and list(units) == (row[: len(units)] if way.exit == A else row[-len(units) :]):
            train, rest = cuts[len(units)]
            lifted, after = with_row(now.state, way.origin, rest), space.served(train, way.destination)
            there = joined(lifted[way.destination], way.entry, after[::-1] if way.turned else after)
            allowed = space.allows(there, way.destination) and space.is_wished(train, line.gap, way.destination)
            if allowed and (free := space.free_way(lifted, way, train)):
                shunt, state = Shunt(free, train, after), with_row(lifted, way.destination, there)
                if moved := timing.move_somehow(now, line.gap, shunt, state, wish=line.start):
                    return moved
                event = space.events[min(space.next_on[line.gap][t] for t in (way.origin, way.destination))]
                why = "no route is free in time" + f" for {event.name} at {self._project.show_time(event.time)}" * (
                    event.track >= 0 and bool(event.name)
                )
        name = self._project.train_name(units)
        self.hindrances.append(Hindrance(units, None, f"{name} cannot go from {origin} to {target}: {why}"))
        return timing.without(now, way.origin, units)

    def _miss(self, now: Progress, index: int) -> Progress:
        space, event = self._space, self._space.events[index]
        if index >= self._stopped_at:
            lost = (train.units for train in now.trains[event.track] if event.act is not Act.END)
            self.hindrances += [Hindrance((), event.departure, OUT_OF_TIME)] * bool(event.departure)
            self.hindrances += [Hindrance(units, None, OUT_OF_TIME) for units in lost]
        elif event.act is not Act.END:
            track, at = space.tracks[event.track].name, self._project.show_time(event.time)
            if event.departure:
                reason = f"no moves were found that make {event.name} ready on {track} by {at}"
                self.hindrances.append(Hindrance((), event.departure, reason))
            for train in now.trains[event.track]:
                name = self._project.train_name(train.units)
                reason = f"no place was found that {name} can reach in time from {track}"
                self.hindrances.append(
                    Hindrance(train.units, None, reason + f", before {event.name} at {at}" * bool(event.name))
                )
        return self._timing.miss(now, index)

    def plan(self) -> Plan:
        space, fixed = self._space, self._space.scope.fixed
        moves = [Move(run.units, run.drive.steps).put_off(run.start) for run in self.end.runs]
        settled = self._project.with_plan(fixed).departure_of
        matches = [
            Match(unit, departure, place)
            for index, units in self.end.gone
            if (departure := space.events[index].departure)
            for place, unit in enumerate(units)
            if unit not in settled
        ]
        free = space.free_units
        staying = {unit for trains in self.end.trains for train in trains for unit in train.units}
        kept = tuple(unit for unit in self._project.plan.kept if unit in staying or unit not in free)
        plan = fixed.adding([*self.end.work, *moves], matches)
        bookings = tuple(b for b in plan.bookings if free.isdisjoint(b.units) or set(b.units) & set(plan.pinned))
        return replace(plan, kept=kept, bookings=bookings)

    def report(self) -> Report:
        """The checked plan. Should the checker find a new conflict, the trains in it are left open from there."""
        project, scope = self._project, self._space.scope
        plan, hindrances, given = self.plan(), list(self.hindrances), scope.fixed
        known = scope.around.objections
        if scope.tracks is not None:
            before = check(project)
            known = before.objections + check(project.with_plan(given)).objections_since(before)
        while new := not_among(check(project.with_plan(plan)).objections, known):
            self.is_intact = False
            if (less := _without(plan, given, new[0])) == plan:
                plan = given if scope.tracks is None else project.plan
                hindrances += [Hindrance(train.units, None, new[0].message) for train in scope.trains]
                break
            plan = less
            hindrances.append(Hindrance(new[0].units, None, f"its moves were taken back, since {new[0].message}"))
        report = check(project.with_plan(replace(plan, hindrances=self._reasons(plan, hindrances))))
        if not report.crew_added_since(check(project)):
            return report
        # People who were carried over to the new moves no longer get there in time.
        return check(replace(report.project, plan=replace(report.project.plan, assignments=())))

    def _reasons(self, plan: Plan, found: list[Hindrance]) -> tuple[Hindrance, ...]:
        """One for each open task that was to be planned."""
        space, reasons = self._space, []
        free, asked = space.free_units, space.departures
        report = check(self._project.with_plan(plan))
        for task in report.open_tasks:
            departure = task.train if task.is_departure else None
            if free.isdisjoint(task.units) and not (departure and departure in asked):
                continue
            mine = (
                h.reason for h in found if (departure and h.departure == departure) or set(h.units) & set(task.units)
            )
            due = [s for train in report.loose if train.units == task.units for s in train.services_due]
            if departure in space.short:
                reason = (
                    f"no {listing(space.short[task.train])} has come and is "
                    f"free by {self._project.show_time(task.time)}"
                )
            elif missing := [service for service in due if service not in space.offered]:
                reason = f"no track offers {listing(missing)}"
            elif self._stopped_at < FOREVER:
                reason = next(mine, OUT_OF_TIME)
            elif due:
                reason = next(mine, f"no time and track were found for {listing(due)}")
            else:
                reason = next(mine, "it depends on a train that could not be planned")
            reasons.append(Hindrance(task.units, departure, reason))
        others = (h for h in space.scope.fixed.hindrances if free.isdisjoint(h.units) and h.departure not in asked)
        return (*others, *reasons)


def _without(plan: Plan, given: Plan, conflict: Conflict) -> Plan:
    """Without the last new activity of a conflict's trains before it, what builds on that, and their new matches."""
    fixed, units = set(given.activities), set(conflict.units)
    new = [a for a in plan.of_units(units) if a not in fixed]
    before = [a for a in new if a.start <= max(conflict.start, min(conflict.end, FOREVER - 1))] or new[:1]
    less = plan.cut(before[-1].units, before[-1].start) if before else plan
    units = {unit for a in set(plan.activities) - set(less.activities) for unit in a.units} or units
    matches = tuple(match for match in plan.matches if match.unit not in units or match in given.matches)
    return replace(less, matches=matches).with_activities(dict.fromkeys((*less.activities, *given.activities)))
