"""Checks a whole project. It shares no search code with the algorithms whose results it judges."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

from shuntbench.checking import driving, listed, sharing
from shuntbench.checking.crew import crew_conflicts, crew_tasks
from shuntbench.checking.drives import drives_of
from shuntbench.checking.figures import figures_of
from shuntbench.checking.findings import Conflict, Figures, OpenTask, Problem
from shuntbench.checking.log import Log
from shuntbench.checking.occupancy import LooseTrain, Occupancy, Stand
from shuntbench.checking.replay import Replay
from shuntbench.checking.tasks import open_tasks
from shuntbench.model.memo import by_identity
from shuntbench.model.project import Project
from shuntbench.model.refitting import misfits_of
from shuntbench.model.runs import runs_of


@dataclass(frozen=True, eq=False)
class Report:
    """What a replay of `project` finds. Trains still to be planned are open tasks, not conflicts."""

    project: Project = field(repr=False)
    train_conflicts: tuple[Conflict, ...]
    open_tasks: tuple[OpenTask, ...]
    occupancy: Occupancy = field(repr=False)
    loose: tuple[LooseTrain, ...] = field(repr=False)
    departed: frozenset[str] = field(repr=False)
    leaving: tuple[LooseTrain, ...] = field(repr=False)
    _standing_warnings: tuple[Conflict, ...] = field(repr=False)

    @property
    def valid(self) -> bool:
        """Complete and free of conflicts."""
        return not self.conflicts and not self.open_tasks and not self.crew_tasks

    @cached_property
    def crew_tasks(self) -> tuple[OpenTask, ...]:
        """What the crew list leaves without a person. Their trains are planned, so `open_tasks` lacks them."""
        return crew_tasks(self.project)

    @cached_property
    def conflicts(self) -> tuple[Conflict, ...]:
        """Of the trains and of the crew. A search only asks for the first, and so never pays for the crew."""
        return _in_order([*self.train_conflicts, *crew_conflicts(self.project)])

    @cached_property
    def figures(self) -> Figures:
        return figures_of(self.project, self.project.plan.activities)

    @cached_property
    def warnings(self) -> tuple[Conflict, ...]:
        """Clashes between timetabled trains, which shunting cannot cure."""
        log = Log(self.project)
        drives_of(runs_of(self.project)).check_timetabled(log)
        return _in_order([*self._standing_warnings, *log.warnings])

    def task_of(self, units: Iterable[str]) -> OpenTask | None:
        """The first open task that concerns any of these units."""
        wanted = set(units)
        return next((task for task in self.open_tasks if not wanted.isdisjoint(task.units)), None)

    def added_since(self, earlier: "Report") -> tuple[Conflict, ...]:
        """The conflicts of trains that `earlier` does not have. The crew never stands in a search's way."""
        known = {conflict.identity for conflict in earlier.train_conflicts}
        return tuple(conflict for conflict in self.train_conflicts if conflict.identity not in known)

    def crew_added_since(self, earlier: "Report") -> tuple[Conflict, ...]:
        known = {(conflict.person, conflict.identity) for conflict in earlier.conflicts}
        return tuple(c for c in self.conflicts if c.person and (c.person, c.identity) not in known)


def _in_order(conflicts: list[Conflict]) -> tuple[Conflict, ...]:
    return tuple(sorted(conflicts, key=lambda conflict: (conflict.start, conflict.element)))


def _parked(occupancy: Occupancy, tasks: tuple[OpenTask, ...]) -> Iterator[Stand]:
    """The stands that the plan answers for: not those of calling trains, nor of trains still to be planned."""
    undecided = {task.units for task in tasks}
    return (s for s in occupancy.all_stands() if not s.calling and not (s.open and s.units in undecided))


def _misfits(project: Project) -> Iterator[Conflict]:
    for _, units, element, time, message in misfits_of(project):
        known = tuple(unit for unit in units if unit in project.timetable.units)
        yield Conflict(Problem.MISFIT, (project.train_name(known),) * bool(known), known, element, time, time, message)


@by_identity(8)
def check(project: Project) -> Report:
    """Replay the plan, and report its conflicts, open tasks, occupancy and key figures."""
    log, runs = Log(project), runs_of(project)
    holds = drives_of(runs).check(log)
    replay = (listed.ListReplay if project.movements.rows else Replay)(log, runs, holds)
    replay.run()
    occupancy = Occupancy(dict(replay.rows.stands), holds)
    tasks = open_tasks(project, replay.rows.loose, set(replay.departed))
    if project.movements.rows:
        tasks = listed.with_unplanned(project, tasks)
        listed.check_movements(log)
    listed.check_simultaneous(log)
    driving.check_timetabled_catenary(log, runs)
    sharing.check_room(log, occupancy)
    sharing.check_closures(log, occupancy)
    sharing.check_facilities(log)
    sharing.check_through_routes(log, _parked(occupancy, tasks))
    log.conflicts += _misfits(project)
    ends = tuple(replay.rows.loose), frozenset(replay.departed), tuple(replay.departed.values())
    return Report(project, _in_order(log.conflicts), tasks, occupancy, *ends, tuple(log.warnings))
