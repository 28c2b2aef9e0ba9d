"""Runs the search of Plan all around a trouble: until the plan is complete, then for less change, then for others."""

import gc
from collections.abc import Iterator
from dataclasses import replace
from random import Random

from shuntbench.analysis.impossible import impossibilities
from shuntbench.model.assignments import assigning
from shuntbench.model.project import Project
from shuntbench.routing.proposals import Stop
from shuntbench.solvers.plan_all.costs import Costs
from shuntbench.solvers.plan_all.likeness import Likeness, Way
from shuntbench.solvers.plan_all.loading import SearchScope, load
from shuntbench.solvers.plan_all.pins import without_bookings
from shuntbench.solvers.plan_all.schedule import Snapshot
from shuntbench.solvers.plan_all.search import RuinAndRecreate
from shuntbench.solvers.plan_all.writing import plan_of, with_found
from shuntbench.solvers.repair.duties import give_back, leave_unstaffed
from shuntbench.solvers.repair.situation import Situation

_TEMPERATURE = 0.05
_ONLY_BETTER = -0.3
"""Below zero a plan must be cheaper than the present one, so an insertion does not stop at the way that it had."""
_PER_TRAIN, _LEAST, _MOST = 40, 100, 2000
"""The iterations without a gain after which something is left undone."""
_BEFORE_A_LOOK = 25
"""The iterations without a gain after which an incomplete plan is shown, and it is asked whether any can do better."""
_PER_CHANGE, _MOST_CHANGES = 8, 8
"""The iterations without a gain, for each changed move beyond the first, after which a repair is taken as it is."""
_RESTARTS, _FEW, _FOR_A_RESTART = 3, 2, 40
"""The search starts again so often if more than a few moves change, and has so many iterations to do as much."""
_FOR_ANOTHER = 4
"""The iterations in which another repair must be found."""
_SPARE = 5
"""So many more moves than the best may another repair change."""
_COLLECTING = 200


class Replanner:
    """`start` has open tasks instead of conflicts. The plan to resemble is the one from before the disruption."""

    def __init__(self, situation: Situation, start: Project, scope: SearchScope, stop: Stop) -> None:
        self._situation, self._start, self._scope, self._stop = situation, start, scope, stop
        self._loaded = load(start.with_plan(without_bookings(start.plan)), scope, Random(0))
        self._schedule = schedule = self._loaded.schedule
        leave_unstaffed(schedule, scope.like)
        spoilt = situation.people_spoilt(start)
        self._loaded.dispatcher.staffing.mend(s for s in schedule.people.shifts if s.person and s.person.name in spoilt)
        self._search = RuinAndRecreate(self._loaded)

    def repairs(self, number: int) -> Iterator[Project]:
        """Ever better ones, and then others until there are so many."""
        if not self._loaded.sources:
            return
        beginning = self._schedule.snapshot()
        self._search.construct(self._stop)
        yield from self._complete(min(max(_PER_TRAIN * len(self._loaded.sources), _LEAST), _MOST))
        if self._size() > _FEW:
            # To reduce it takes a while, in which the job may be ended.
            yield self._written()
        self._reduce(_PER_CHANGE, 1)
        yield self._written()
        for _ in range(_RESTARTS):
            if self._size() > _FEW and not self._stop():
                yield from self._again(beginning)
        yield from self._others(number - 1)

    def _again(self, beginning: Snapshot) -> Iterator[Project]:
        """The trains that gave way first may have been the wrong ones, and small steps do not undo that."""
        best = self._search
        best.go_back(beginning)
        self._search = search = RuinAndRecreate(self._loaded)
        search.construct(self._stop)
        while search.best_score[:2] > best.best_score[:2] and search.iterations < _FOR_A_RESTART and not self._stop():
            self._iterate(self._changed_units())
        self._settle()
        if search.best_score[:2] <= best.best_score[:2]:
            self._reduce(_PER_CHANGE // 2, 1)
            yield self._written()
        self._search = min(best, search, key=lambda one: one.best_score)

    def _complete(self, patience: int) -> Iterator[Project]:
        search = self._search
        undone, gained_at = search.best_score[:2], 0
        while any(undone) and search.iterations - gained_at < patience and not self._stop():
            if search.iterations - gained_at == _BEFORE_A_LOOK:
                self._settle()
                yield (project := self._written())
                if not search.best_score.unstaffed and self._is_all_that_can_be_done(project):
                    return
            self._iterate(self._changed_units())
            if search.best_score[:2] < undone:
                undone, gained_at = search.best_score[:2], search.iterations
        self._settle()

    def _settle(self) -> None:
        """Parks the trains that the best plan holds back for a departure in vain. The search goes on without that."""
        if self._search.best_score.unplanned and not self._stop():
            present = self._schedule.snapshot()
            self._search.settle()
            self._search.go_back(present)

    def _is_all_that_can_be_done(self, project: Project) -> bool:
        """Each proved impossibility excuses one open task that it concerns."""
        tasks, proved = self._situation.tasks(project), impossibilities(self._situation.project)
        return len(tasks) <= len(proved) and all(
            any(task.train in found.departures or set(task.units) & set(found.units) for found in proved)
            for task in tasks
        )

    def _reduce(self, per_change: int, enough: int) -> None:
        """A repair of `enough` changed moves is taken at once."""
        search, first = self._search, self._search.iterations
        search.go_back()
        while not self._stop():
            surplus = min(self._size() - enough, _MOST_CHANGES)
            if search.iterations - max(search.gained_at, first) >= per_change * surplus:
                return
            self._iterate(self._changed_units(), _ONLY_BETTER if search.iterations % 3 else _TEMPERATURE)

    def _others(self, number: int) -> Iterator[Project]:
        """Each avoids one more changed move of the one before it."""
        search, avoided, least = self._search, set[Way](), self._size()
        for _ in range(number):
            way = next((way for way in self._changed_ways() if way not in avoided), None)
            if way is None or self._stop():
                return
            avoided.add(way)
            search.go_back()
            search.aim_at(Costs(self._start, self._scope.aims, Likeness(self._scope.like, avoided=frozenset(avoided))))
            for _ in range(_FOR_ANOTHER):
                if way in self._changed_ways() and not self._stop():
                    self._iterate([min(way.units)])
            if way not in self._changed_ways():
                self._reduce(_PER_CHANGE // 4, least + 1)
                if self._size() > least + _SPARE:
                    return
                yield self._written()

    def _changed_units(self) -> list[str]:
        """In the present plan, with those that have no plan."""
        schedule, change = self._schedule, self._schedule.costs.likeness.change
        changed = [action for action in schedule.actions if not action.held and change(action) > 0]
        return [one.units[0] for one in changed] + [train.units[0] for train in schedule.loose]

    def _changed_ways(self) -> list[Way]:
        """In the best plan, in order of time."""
        change = self._schedule.costs.likeness.change
        moves = [action for action, _ in self._search.best if action.route and not action.held and change(action) > 0]
        return [Way(move.members, move.origin, move.destination) for move in sorted(moves, key=lambda m: m.start)]

    def _size(self) -> int:
        """About the changed moves of the best plan."""
        dropped = self._schedule.costs.likeness.dropped
        endings = (action for action, _ in self._search.best if not (action.after or action.held))
        return len(self._changed_ways()) + sum(map(dropped, endings))

    def _iterate(self, focus: list[str], temperature: float = _TEMPERATURE) -> None:
        self._search.iterate(temperature, focus)
        if not self._search.iterations % _COLLECTING:
            # Only the youngest objects, since the caches are large and hold no cycles.
            gc.collect(0)

    def _written(self) -> Project:
        """The best plan. The search goes on from where it was."""
        schedule, start, present = self._schedule, self._start, self._schedule.snapshot()
        self._search.go_back()
        give_back(schedule)
        plan = plan_of(self._loaded, self._scope, schedule.snapshot())
        people = {task: schedule.costs.likeness.person_of(task) for task in self._situation.frozen}
        self._search.go_back(present)
        project = with_found(start, replace(plan, bookings=start.plan.bookings, wishes=start.plan.wishes), self._scope)
        return self._situation.cleared(replace(project, plan=assigning(project.plan, people)))
