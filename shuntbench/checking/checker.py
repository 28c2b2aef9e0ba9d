"""Checks a whole project. It shares no search code with the algorithms whose results it judges."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain

from shuntbench.checking import driving, listed, platforms, sharing, standing, unit_types
from shuntbench.checking.crew import crew_conflicts, crew_tasks
from shuntbench.checking.drives import drives_of
from shuntbench.checking.figures import figures_of
from shuntbench.checking.findings import Conflict, ConflictKind, Figures, OpenTask, not_among, parties_of
from shuntbench.checking.log import Log
from shuntbench.checking.numbered_units import check_numbered_units
from shuntbench.checking.occupancy import LooseTrain, Occupancy, Stand
from shuntbench.model.memo import by_identity
from shuntbench.model.project import Project
from shuntbench.model.refitting import misfits_of
from shuntbench.model.runs import Runs, runs_of


@dataclass(frozen=True, eq=False)
class Report:
    """What a replay of `project` finds. Trains still to be planned are open tasks, not conflicts."""

    project: Project = field(repr=False)
    train_conflicts: tuple[Conflict, ...]
    open_tasks: tuple[OpenTask, ...]
    occupancy: Occupancy = field(repr=False)
    # The very ones that the occupancy names. Asking for them again may give equal copies.
    runs: Runs = field(repr=False)
    loose: tuple[LooseTrain, ...] = field(repr=False)
    departed: frozenset[str] = field(repr=False)
    leaving: tuple[LooseTrain, ...] = field(repr=False)
    _standing_warnings: tuple[Conflict, ...] = field(repr=False)
    _short_turns: tuple[Conflict, ...] = field(repr=False)
    _halts: tuple[Stand, ...] = field(repr=False)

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
        """What leaves a plan valid: clashes between timetabled trains, short turns, and broken track wishes."""
        log = Log(self.project)
        drives_of(self.runs).check_timetabled(log)
        unit_types.warn_of_unknown_types(log)
        return _in_order([*self._standing_warnings, *self._wish_warnings, *log.warnings])

    @cached_property
    def _wish_warnings(self) -> list[Conflict]:
        if not self.project.plan.wishes:
            return []
        log = Log(self.project)
        shunted = {(unit, move.destination) for move in self.project.plan.moves for unit in move.units}
        brought = (s for s in self.occupancy.all_stands() if (s.units[0], s.track) in shunted)
        standing.check_wishes(log, dict.fromkeys([*_parked(self.occupancy, self.open_tasks), *brought, *self._halts]))
        return log.warnings

    @cached_property
    def objections(self) -> tuple[Conflict, ...]:
        """What no search may cause: conflicts of trains, and matches that leave a train too little time to turn."""
        return _in_order([*self.train_conflicts, *self._short_turns]) if self._short_turns else self.train_conflicts

    def task_of(self, units: Iterable[str]) -> OpenTask | None:
        """The first open task that concerns any of these units."""
        wanted = set(units)
        return next((task for task in self.open_tasks if not wanted.isdisjoint(task.units)), None)

    def added_since(self, earlier: "Report") -> tuple[Conflict, ...]:
        """The conflicts of trains that `earlier` does not have. The crew never stands in a search's way."""
        return not_among(self.train_conflicts, earlier.train_conflicts)

    def objections_since(self, earlier: "Report") -> tuple[Conflict, ...]:
        return not_among(self.objections, earlier.objections)

    def plan_warnings_since(self, earlier: "Report") -> tuple[Conflict, ...]:
        """The new warnings that come from the plan, not from the timetable."""
        return not_among([*self._short_turns, *self._wish_warnings], [*earlier._short_turns, *earlier._wish_warnings])

    def crew_added_since(self, earlier: "Report") -> tuple[Conflict, ...]:
        return not_among([conflict for conflict in self.conflicts if conflict.person], earlier.conflicts)


def _in_order(conflicts: list[Conflict]) -> tuple[Conflict, ...]:
    return tuple(sorted(conflicts, key=lambda conflict: (conflict.start, conflict.element)))


def _parked(occupancy: Occupancy, tasks: tuple[OpenTask, ...]) -> Iterator[Stand]:
    """The stands that the plan answers for: not those of calling trains, nor of trains still to be planned."""
    undecided = {task.units for task in tasks}
    return (s for s in occupancy.all_stands() if not s.calling and not (s.open and s.units in undecided))


def _misfits(project: Project) -> Iterator[Conflict]:
    for _, units, element, time, message in misfits_of(project):
        known = tuple(unit for unit in units if unit in project.timetable.units)
        trains = (project.train_name(known),) * bool(known)
        yield Conflict(ConflictKind.MISFIT, trains, known, element, time, time, message, parties=parties_of(units))


@by_identity(8)
def check(project: Project) -> Report:
    """Replay the plan, and report its conflicts, open tasks, occupancy and key figures."""
    log, runs = Log(project), runs_of(project)
    holds, halts = drives_of(runs).check(log)
    replay = listed.replay_for(log, runs, holds)
    replay.run()
    occupancy = Occupancy(dict(replay.rows.stands), holds)
    tasks = replay.finish(occupancy)
    sharing.check_simultaneous(log)
    platforms.check_halts(log, halts)
    driving.check_timetabled(log, runs)
    sharing.check_room(log, occupancy)
    sharing.check_closures(log, occupancy)
    sharing.check_facilities(log)
    sharing.check_through_routes(log, chain(_parked(occupancy, tasks), halts))
    unit_types.check_mixing(log, _parked(occupancy, tasks))
    check_numbered_units(log)
    log.conflicts += _misfits(project)
    ends = tuple(replay.rows.loose), frozenset(replay.departed), tuple(replay.departed.values())
    for_warnings = tuple(log.warnings), tuple(replay.short_turns), halts
    return Report(project, _in_order(log.conflicts), tasks, occupancy, runs, *ends, *for_warnings)
