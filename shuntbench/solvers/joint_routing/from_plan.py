"""The problem that some moves of an ordinary plan pose, and the plan that a schedule makes of it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from itertools import combinations

from shuntbench.checking.checker import check
from shuntbench.model.clock import DAY, FOREVER
from shuntbench.model.plan import Activity, Move, Plan, Service
from shuntbench.model.project import Project
from shuntbench.model.reservations import entry_after
from shuntbench.model.runs import runs_of
from shuntbench.model.station import Side
from shuntbench.model.timing import Entry, least_stay
from shuntbench.solvers.joint_routing.hops import Timer
from shuntbench.solvers.joint_routing.problem import RoutingProblem, RowEvent, Schedule, Task, TrackStay
from shuntbench.solvers.joint_routing.reservation_table import FreeTime, ReservationTable
from shuntbench.solvers.joint_routing.surroundings import MARGIN, as_it_runs, surroundings
from shuntbench.solvers.joint_routing.visits import Visit, slid, sliding_work, visits_of

SLACK = 3600
"""How much earlier or later a move may run, if its train's other activities allow."""
_NEVER = 30 * DAY
"""A least stay that no schedule can keep, and that is still small enough for the solver's rows."""


class PlanProblem:
    """A task for each of these moves that is not pinned. Work on a train slides with its moves, where it can.

    `fixed` has the moves that the checker accepts but the stricter rules here do not.
    """

    def __init__(self, project: Project, moves: Collection[Move], *, services_slide: bool = True) -> None:
        self._project, self._report = project, check(project)
        chosen, pinned = set(moves), set(project.plan.pinned)
        self.moves = [
            a for a in project.plan.activities if isinstance(a, Move) and a in chosen and pinned.isdisjoint(a.units)
        ]
        self._number = {move: i for i, move in enumerate(self.moves)}
        self._visits = visits_of(self._report)
        self._sliding = sliding_work(self._visits, pinned, services=services_slide)
        tasks = self._tasks()
        others = [move for move in project.plan.moves if move not in self._number]
        self.problem = RoutingProblem(surroundings(project, others), tasks, self._stays(tasks))
        self.fixed: Schedule = {}
        self._sort_out()

    def _slides(self, visit: Visit) -> bool:
        return self._sliding.issuperset(visit.work)

    def _tasks(self) -> tuple[Task, ...]:
        project = self._project
        spans = [[max(project.timetable.start, move.start - SLACK), move.end + SLACK] for move in self.moves]
        for visit in self._visits:
            longest = project.local_rules[visit.stands[0].track].longest_stand
            fixed_work = [] if self._slides(visit) else visit.work
            if visit.taken in self._number:
                ready = [] if visit.brought in self._number else [self._entry(visit).time]
                span = spans[self._number[visit.taken]]
                span[0] = max([span[0], *ready, *(activity.end for activity in fixed_work)])
                if ready and visit.taken and longest < FOREVER:
                    span[1] = min(span[1], _latest_end(visit.taken, ready[0] + longest))
            if visit.brought in self._number:
                due = [] if visit.taken in self._number else [max(visit.stands[-1].end, visit.brought.end)]
                span = spans[self._number[visit.brought]]
                span[1] = min([span[1], *due, *(activity.start for activity in fixed_work)])
                if due and visit.brought and max(longest, due[0]) < FOREVER:
                    span[0] = max(span[0], _earliest_start(visit.brought, due[0] - longest))
        tasks = []
        latest: dict[str, frozenset[int]] = {}
        for activity in project.plan.activities:
            after = frozenset(i for unit in activity.units for i in latest.get(unit, ()))
            if isinstance(activity, Move) and activity in self._number:
                release, deadline = spans[self._number[activity]]
                tasks.append(self._task(activity, release, deadline, tuple(sorted(after))))
                after = frozenset([self._number[activity]])
            latest.update(dict.fromkeys(activity.units, after))
        return tuple(tasks)

    def _task(self, move: Move, release: int, deadline: int, after: tuple[int, ...]) -> Task:
        project, profile = self._project, self._project.profile(move.units)
        turned = project.station.turns_round(move.route) if len(move.units) > 1 else None
        task = Task(move.units, profile, move.track, move.destination, release, max(release, deadline), after=after)
        present = as_it_runs(project, Timer(project.station, project.rules, profile), task, move)
        return replace(task, turned=turned, present=present if move.start >= release else None)

    def _entry(self, visit: Visit) -> Entry:
        project, move, start = self._project, visit.brought, visit.stands[0].start
        if move:
            return entry_after(project.station, move)
        run = runs_of(project).arrivals.get(project.timetable.source_of[visit.units[0]].train)
        return Entry(run.side if run else None, start, False)

    def _stays(self, tasks: tuple[Task, ...]) -> tuple[TrackStay, ...]:
        """Without those that are over before any task could meet them, or begin after that."""
        first, last = min((t.release for t in tasks), default=0), max((t.deadline for t in tasks), default=0) + MARGIN
        spans: dict[str, tuple[int, int]] = defaultdict(lambda: (first, last))
        for visit in self._visits:
            if visit.brought in self._number or visit.taken in self._number:
                since, until = spans[track := visit.stands[0].track]
                spans[track] = min(since, visit.stands[0].start), max(until, visit.stands[-1].end)
        visits = [v for v in self._visits if v.stands[-1].end >= spans[v.stands[0].track][0]]
        visits = [v for v in visits if v.stands[0].start <= spans[v.stands[0].track][1]]
        coupled: dict[int, set[int]] = defaultdict(set)
        for (n, one), (m, two) in combinations([(n, v) for n, v in enumerate(visits) if len(v.stands) > 1], 2):
            if not set(one.stands).isdisjoint(two.stands):
                coupled[n].add(m)
                coupled[m].add(n)
        return tuple(self._stay(visit, tasks, frozenset(coupled[n])) for n, visit in enumerate(visits))

    def _stay(self, visit: Visit, tasks: tuple[Task, ...], coupled: frozenset[int]) -> TrackStay:
        project, first, last = self._project, visit.stands[0], visit.stands[-1]
        entry, shunted = self._entry(visit), visit.taken is not None
        comes = RowEvent(first.start, entry.side, self._number.get(visit.brought) if visit.brought else None)
        goes = RowEvent(last.end, None if last.yields else last.exit)
        if visit.taken in self._number:
            goes = RowEvent(tasks[self._number[visit.taken]].release, None, self._number[visit.taken])
        sided = entry._replace(side=entry.side and Side.A)
        turning, passing = (least_stay(project.rules, project.profile(last.units), sided, s, shunted) for s in Side)
        served = [activity for activity in visit.work if isinstance(activity, Service)]
        needed = visit.alighting + visit.preparation + (visit.working_time if self._slides(visit) else 0)
        tight = bool(entry.side and not served and not project.allows_standing(first.track))
        rank, length = first.ranks[first.units.index(visit.units[0])], project.length(visit.units)
        # A train cannot come in and leave within one second.
        turning, passing = (max(least, needed, entry.shunted and shunted) for least in (turning, passing))
        if shunted and not project.lets_leave(first.track, sided, Side.A):
            turning = _NEVER
        return TrackStay(first.track, length, comes, goes, rank, entry.time, turning, passing, tight, coupled)

    def _sort_out(self) -> None:
        """Moves that are sound now must not be lost."""
        tasks = list(self.problem.tasks)
        table = ReservationTable(self.problem, {i: task.present for i, task in enumerate(tasks) if task.present})
        troubled = {unit for conflict in self._report.conflicts for unit in conflict.units}
        for i in list(table.schedule):
            placed, marks = table.take(i)
            is_sound = troubled.isdisjoint(tasks[i].units)
            if is_sound and not FreeTime(table, i).allows(placed):
                self.fixed[i] = placed
            tasks[i] = replace(tasks[i], required=is_sound)
            table.put(i, placed, marks)
        self.problem = replace(self.problem, tasks=tuple(tasks))

    def plan(self, schedule: Schedule) -> Plan:
        """A move that is unplanned is taken out, with all that builds on it."""
        plan = self._project.plan
        changed: dict[Activity, Activity] = {}
        for i, move in enumerate(self.moves):
            if i not in schedule:
                plan = plan.cut(move.units, move.start)
                # They were to be left on another track, not where they now stay behind.
                plan = replace(plan, kept=tuple(unit for unit in plan.kept if unit not in move.units))
            elif schedule[i].steps != move.steps:
                changed[move] = Move(move.units, schedule[i].steps)
        changed |= slid([visit for visit in self._visits if self._slides(visit)], changed)
        return plan.with_activities(changed.get(a, a) for a in plan.activities) if changed else plan


def _latest_end(move: Move, leave_by: int) -> int:
    """A window bounds the end, and the longest stand the start. A move that keeps the rule stays in its window."""
    return max(leave_by, move.end) if move.start <= leave_by else leave_by + move.end - move.start


def _earliest_start(move: Move, come_from: int) -> int:
    return min(come_from, move.start) if move.end >= come_from else come_from - (move.end - move.start)
