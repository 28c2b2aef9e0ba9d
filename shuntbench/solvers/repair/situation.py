"""The plan under the disrupted timetable: what is frozen, and which troubles a repair must answer for."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property

from shuntbench.checking.checker import check
from shuntbench.checking.findings import Conflict, ConflictKind, OpenTask, not_among
from shuntbench.model.clock import FOREVER
from shuntbench.model.errors import InputError
from shuntbench.model.plan import Activity, Plan
from shuntbench.model.project import Project
from shuntbench.model.refitting import refitted
from shuntbench.model.timetable import Timetable
from shuntbench.model.wording import listing
from shuntbench.solvers.plan_all.pins import held_of
from shuntbench.solvers.repair.disruptions import Disruption, disrupted_timetable


class Situation:
    """`project` has the new timetable, and the old plan without what names a train that is gone.

    What began before `now` is `frozen`, unless it cannot have happened because its train had not come: that is `void`.
    The plan's own conflicts are to be repaired if there is no disruption: all of them, or `only` one.
    """

    def __init__(
        self, original: Project, disruptions: Sequence[Disruption], now: int | None, only: Conflict | None = None
    ) -> None:
        self.original, self.now = original, -FOREVER if now is None else now
        timetable = disrupted_timetable(original, disruptions)
        plan = _without_the_gone(original, timetable)
        _require_pins_kept(original, plan, timetable)
        whole = plan.adding(original.misfits.plan.activities, original.misfits.plan.matches, original.misfits.plan.kept)
        whole = whole.pinning(original.misfits.plan.pinned) if original.misfits else plan
        self.project = refitted(original, timetable=original.misfits.joined_to(timetable), plan=whole)
        self._sort_the_past(only)
        before = check(original)
        self._old_units = {unit for task in before.open_tasks for unit in task.units}
        self.skipped = frozenset(original.timetable.departure.keys() - before.departed)
        self._stands = check(self.project).occupancy.stands
        self._old_conflicts = [c for c in before.objections if c != only] if disruptions or only else []
        gone = {name for name in check(self.project).departed if timetable.departure[name].time < self.now}
        self.made = {match for match in self.project.plan.matches if match.departure in gone}

    def _sort_the_past(self, only: Conflict | None) -> None:
        timetable, pinned = self.project.timetable, set(self.project.plan.pinned)
        self.frozen: set[Activity] = set()
        self.void: list[Activity] = []
        absent: set[str] = set()
        for activity in self.project.plan.activities:
            units = set(activity.units)
            there = max(timetable.time_of(timetable.source_of[unit]) for unit in units)
            too_soon = activity.start < there and not (only and units.isdisjoint(only.units))
            if units.isdisjoint(pinned) and (too_soon or not units.isdisjoint(absent)):
                absent |= units
                self.void.append(activity)
            elif activity.start < self.now:
                self.frozen.add(activity)

    def has_begun(self, conflict: Conflict) -> bool:
        """Taking back a train's later steps would only hide such a conflict, by making the train an open task."""
        if conflict.kind not in (ConflictKind.CLOSURE, ConflictKind.OVERFULL) or conflict.start > self.now:
            return conflict.end < self.now
        stands = self._stands.get(conflict.element, ())
        there = {unit for s in stands if s.start < self.now and conflict.start < s.end for unit in s.units}
        return there.issuperset(conflict.units)

    def cut(self, plan: Plan, units: Iterable[str], time: int) -> Plan:
        """Without what these units do from `time` on and what builds on it, as far as that may be taken back."""
        safe, needed = set(self.frozen), set[str]()
        for activity in reversed(plan.activities if plan.pinned else ()):
            if not (needed.isdisjoint(activity.units) and set(plan.pinned).isdisjoint(activity.units)):
                needed.update(activity.units)
                safe.add(activity)
        affected, remaining = set(units), []
        for activity in plan.activities:
            due = activity.start >= time or activity.start < self.now
            if due and not affected.isdisjoint(activity.units) and activity not in safe:
                affected.update(activity.units)
            else:
                remaining.append(activity)
        return plan if len(remaining) == len(plan.activities) else plan.with_activities(remaining)

    def without_the_void(self) -> Project:
        plan, void = self.project.plan, set(self.void)
        return self._loosened(self.project, plan.with_activities(a for a in plan.activities if a not in void))

    def cleared(self, project: Project) -> Project:
        """With open tasks instead of conflicts. A train keeps its steps up to the conflict, unless that is too many."""
        while conflicts := self.conflicts(project):
            plan = project.plan
            for conflict in conflicts:
                since = conflict.start - project.headways.longest
                steps = [a.start for a in plan.of_units(conflict.units) if a.end >= since]
                plan = self.cut(plan, conflict.units, min(steps, default=FOREVER))
            if plan is project.plan:
                plan = self.cut(plan, conflicts[0].units, self.now)
            loosened = self._loosened(project, plan, (unit for conflict in conflicts for unit in conflict.units))
            if loosened is project:
                plan = self.cut(plan, (unit for conflict in conflicts for unit in conflict.units), self.now)
                if (loosened := self._loosened(project, plan)) is project:
                    break
            project = loosened
        return project

    def _loosened(self, project: Project, plan: Plan, more: Iterable[str] = ()) -> Project:
        """The units that `plan` has cut, and `more`, lose their matches. Else they would stay where they are."""
        units = {u for activity in set(project.plan.activities) - set(plan.activities) for u in activity.units}
        plan = plan.unmatched(units.union(more).difference(plan.pinned, (match.unit for match in self.made)))
        return project if plan == project.plan else project.with_plan(plan)

    def rematched(self, project: Project) -> Project:
        """A train that is left without a plan keeps its departure, if no other has taken its place."""
        plan, loose = project.plan, {unit for task in self.tasks(project) for unit in task.units}
        loose -= {match.unit for match in plan.matches}.union(plan.kept)
        old = (match for match in self.project.plan.matches if match.unit in loose)
        matches = [match for match in old if not project.matching[match.departure][match.place]]
        return project.with_plan(plan.adding(matches=matches)) if matches else project

    @property
    def held(self) -> Plan:
        """The pins and the past."""
        plan = self.project.plan
        pins = held_of(plan)
        matches = [match for match in plan.matches if match in self.made and match not in pins.matches]
        return pins.adding(self.frozen.difference(pins.activities), matches)

    def free_units(self, project: Project) -> frozenset[str]:
        """All but those that were still to be planned, and that the disruption has not touched."""
        touched = {unit for task in self.tasks(project) for unit in task.units}
        return frozenset(self.project.timetable.units.keys() - (self._old_units - touched))

    def spare_units(self, project: Project) -> frozenset[str]:
        """Those that were still to be planned, and that a departure could use which the repair has left open."""
        lacking = {name for task in self.tasks(project) if task.is_departure for name in task.composition}
        tasks = (task for task in check(project).open_tasks if not lacking.isdisjoint(task.composition))
        return frozenset(unit for task in tasks for unit in task.units)

    def allows(self, plan: Plan) -> bool:
        """Whether the past is as it was, and the pins are kept."""
        past = {activity for activity in plan.activities if activity.start < self.now}
        return past == self.frozen and self.made.issubset(plan.matches) and not self.project.plan.pins_broken_by(plan)

    def all_conflicts(self, project: Project) -> list[Conflict]:
        """Those that a repair must answer for, even if it can do nothing about them."""
        return [
            c for c in not_among(check(project).objections, self._old_conflicts) if c.kind is not ConflictKind.MISFIT
        ]

    @cached_property
    def _beyond_repair(self) -> tuple[Conflict, ...]:
        project, units = self.project, self.project.timetable.units
        return check(self._loosened(project, self.cut(project.plan, units, self.now), units)).train_conflicts

    def is_beyond_repair(self, conflict: Conflict) -> bool:
        """Whether it is there even with all that may be taken back gone."""
        return not not_among([conflict], self._beyond_repair)

    def conflicts(self, project: Project) -> list[Conflict]:
        return [c for c in self.all_conflicts(project) if not (self.is_beyond_repair(c) or self.has_begun(c))]

    def tasks(self, project: Project) -> list[OpenTask]:
        """Trains and departures that were still to be planned are not the repair's business."""
        return [
            task
            for task in check(project).open_tasks
            if (task.train not in self.skipped if task.is_departure else not self._old_units >= set(task.units))
        ]

    def crew_troubles(self, project: Project) -> list[Conflict | OpenTask]:
        """The new conflicts of the crew, and the tasks that are newly without a person."""
        if not self.original.plan.assignments:
            return []
        before, after = check(self.original), check(project)
        return [*after.crew_added_since(before), *(task for task in after.crew_tasks if task not in before.crew_tasks)]

    def people_spoilt(self, project: Project) -> set[str]:
        """A driver whose move is gone may now have too far to walk."""
        return {trouble.person for trouble in self.crew_troubles(project) if isinstance(trouble, Conflict)}


def _without_the_gone(original: Project, timetable: Timetable) -> Plan:
    old, plan = original.timetable, original.plan
    gone = old.units.keys() - timetable.units.keys()
    same = {
        name
        for name, new in timetable.departure.items()
        if (new.subtypes, timetable.fixed_places[name]) == (old.departure[name].subtypes, old.fixed_places[name])
    }
    matches = tuple(
        match
        for match in plan.matches
        if match.unit not in gone
        and match.unit not in timetable.fixed_units
        and (match.departure in same or _still_fits(timetable, match.unit, match.departure, match.place))
    )
    kept = tuple(unit for unit in plan.kept if unit not in gone and unit not in timetable.fixed_units)
    # A train with a unit more is not the train that its moves name.
    grown = {u.id for a in timetable.arrivals if any(u.id not in old.units for u in a.units) for u in a.units}
    return replace(plan.cut(gone | grown, -FOREVER).pinning(gone, pinned=False), matches=matches, kept=kept)


def _require_pins_kept(original: Project, plan: Plan, timetable: Timetable) -> None:
    lost = {unit for activity in set(original.plan.activities) - set(plan.activities) for unit in activity.units}
    if trains := {timetable.source_of[unit].train for unit in lost.intersection(plan.pinned)}:
        raise InputError(f"unpin {listing(sorted(trains))} first: the pinned steps are for units that do not come so")


def _still_fits(timetable: Timetable, unit: str, name: str, place: int) -> bool:
    departure = timetable.departure.get(name)
    if departure is None or place >= len(departure.subtypes):
        return False
    return not timetable.fixed_places[name][place] and departure.subtypes[place] == timetable.units[unit].subtype
