"""The problem that a project's list of movements poses, and the plan that a schedule makes of it."""

from collections.abc import Collection
from dataclasses import replace

from shuntbench.checking.checker import check
from shuntbench.checking.listed import misfit
from shuntbench.model.errors import InputError
from shuntbench.model.plan import Activity, Move, Plan, Service
from shuntbench.model.project import Project
from shuntbench.model.station import Side
from shuntbench.model.timing import Entry, least_stay
from shuntbench.solvers.joint_routing.hops import Timer
from shuntbench.solvers.joint_routing.problem import BOTH, RoutingProblem, RowEvent, Schedule, Task, TrackStay
from shuntbench.solvers.joint_routing.surroundings import as_it_runs, fixed_stay, surroundings


class ListProblem:
    """A task for each row that is `chosen` or has a move. Those that are not chosen keep their moves."""

    def __init__(self, project: Project, chosen: Collection[int]) -> None:
        listed = self._listed = project.movements
        self._project, self._moves = project, listed.moves_in(project.plan)
        for row, movement in enumerate(listed.rows):
            if cause := misfit(project, movement):
                raise InputError(f"movement {row + 1} of the list does not fit: {cause}")
        wanted = {*chosen, *self._moves}
        self.rows = [row for row in range(len(listed.rows)) if not wanted.isdisjoint([row, *self._later(row)])]
        self._number = {row: i for i, row in enumerate(self.rows)}
        tasks = tuple(map(self._task, self.rows))
        self.fixed = {
            i: task.present
            for i, (row, task) in enumerate(zip(self.rows, tasks, strict=True))
            if task.present and (row not in chosen or task.units[0] in project.plan.pinned)
        }
        needed = {
            i for row, i in self._number.items() if any(self._number.get(r) in self.fixed for r in self._later(row))
        }
        tasks = tuple(replace(task, required=i in needed) for i, task in enumerate(tasks))
        self._others = [a for a in project.plan.activities if listed.by_unit.keys().isdisjoint(a.units)]
        report = check(project.with_plan(project.plan.with_activities(self._others)))
        stands = (s for s in report.occupancy.all_stands() if listed.by_unit.keys().isdisjoint(s.units))
        stays = (*map(self._stay, self.rows), *(fixed_stay(stand) for stand in stands if not stand.yields))
        moves = [move for move in self._others if isinstance(move, Move)]
        self.problem = RoutingProblem(surroundings(project, moves), tasks, stays, listed.reserved, is_list=True)

    def _later(self, row: int) -> list[int]:
        return [other for other in self._listed.by_unit[self._listed.rows[row].unit] if other > row]

    def _task(self, row: int) -> Task:
        project, movement = self._project, self._listed.rows[row]
        units, own = (movement.unit,), self._listed.by_unit[movement.unit]
        profile, earlier = project.profile(units), own[: own.index(row)]
        there = project.timetable.time_of(project.timetable.source_of[movement.unit])
        release, move = max(movement.release, there), self._moves.get(row)
        task = Task(
            units,
            profile,
            movement.origin,
            movement.destination,
            release,
            max(release, movement.deadline),
            (movement.exit_side,) if movement.exit_side else BOTH,
            (movement.entry_side,) if movement.entry_side else BOTH,
            tuple(self._number[before] for before in earlier[-1:]),
            None if earlier else there,
            turn=(movement.release, row) if self._listed.parking else None,
        )
        fits = move and move.start >= release and self._listed.reserved.isdisjoint(move.route[1:-1])
        timer = Timer(project.station, project.rules, profile)
        return replace(task, present=as_it_runs(project, timer, task, move)) if move and fits else task

    def _stay(self, row: int) -> TrackStay:
        project, movement, after = self._project, self._listed.rows[row], self._listed.following(row)
        profile, entry = project.profile((movement.unit,)), Entry(Side.A, 0, True)
        # A train cannot come in and leave within one second.
        least = (max(1, least_stay(project.rules, profile, entry, side, True)) for side in Side)
        comes = RowEvent(movement.release, task=self._number[row])
        goes = RowEvent(self._listed.stays_until(row), task=None if after is None else self._number.get(after))
        return TrackStay(movement.destination, profile.length, comes, goes, turning=next(least), passing=next(least))

    def plan(self, schedule: Schedule) -> Plan:
        activities: list[Activity] = list(self._others)
        for i, placed in schedule.items():
            row = self.rows[i]
            if any(
                self._number[r] not in schedule for r in self._listed.by_unit[self._listed.rows[row].unit] if r < row
            ):
                continue
            movement, old = self._listed.rows[row], self._moves.get(row)
            activities.append(old if old and old.steps == placed.steps else Move((movement.unit,), placed.steps))
            if movement.service:
                span = max(movement.deadline, placed.entry + 1), self._listed.stays_until(row)
                activities.append(Service(movement.service, movement.destination, *span, (movement.unit,)))
        return self._project.plan.with_activities(activities)
