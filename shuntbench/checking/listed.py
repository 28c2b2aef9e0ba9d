"""The rules of a list of movements."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from shuntbench.checking.findings import ConflictKind, OpenTask
from shuntbench.checking.holds import Holds
from shuntbench.checking.log import Log
from shuntbench.checking.occupancy import Occupancy
from shuntbench.checking.replay import Replay
from shuntbench.checking.replayed_days import ReplayedDays
from shuntbench.checking.rows import Train
from shuntbench.checking.tasks import open_tasks
from shuntbench.model.clock import FOREVER
from shuntbench.model.movements import Movement
from shuntbench.model.plan import Move
from shuntbench.model.project import Project
from shuntbench.model.runs import Runs
from shuntbench.model.station import Side
from shuntbench.model.wording import count

_BEFORE_ALL, _AFTER_ALL = -1, 9


def misfit(project: Project, movement: Movement) -> str | None:
    """What an edit has removed that this movement names."""
    if movement.unit not in project.timetable.units:
        return f"unit {movement.unit} is not in the timetable"
    tracks = {track.name for track in project.station.tracks}
    return next(
        (f"{name} is not a track" for name in (movement.origin, movement.destination) if name not in tracks), None
    )


class ListReplay(Replay):
    """A listed train appears beside the row of its first track, may stand on any track, and in the end is gone."""

    def run(self) -> None:
        listed = self._project.movements
        moves = listed.moves_in(self._project.plan)
        for rows in listed.by_unit.values():
            if done := [row for row in rows if row in moves]:
                time, entered = listed.stays_until(done[-1]), moves[done[-1]].steps[-1].enter
                if time < FOREVER:
                    self._schedule(max(time, entered), _BEFORE_ALL if time > entered else _AFTER_ALL, "_end", rows)
            if len(done) < len(rows):
                deadline = max([listed.rows[rows[len(done)]].deadline, *(moves[row].end for row in done)])
                self._schedule(deadline, _AFTER_ALL, "_drop", rows)
        super().run()

    def _memory(self) -> ReplayedDays:
        return ReplayedDays(())

    def finish(self, occupancy: Occupancy) -> tuple[OpenTask, ...]:
        _check_movements(self._log)
        return _with_unplanned(self._project, open_tasks(self._project, self.rows.loose, set(self.departed)))

    def _train(self, rows: list[int]) -> Train | None:
        train = self.rows.train_of.get(self._project.movements.rows[rows[0]].unit)
        return train if train and not self._state[train.units[0]].activities_left else None

    def _end(self, rows: list[int]) -> None:
        if train := self._train(rows):
            self.rows.remove(train, self._now)
            if rows[-1] not in self._project.movements.moves_in(self._project.plan):
                # It is still shown while its next movement could be made, but is in nobody's way.
                self.rows.let_yield(self._stand(train.units, train.track))

    def _drop(self, rows: list[int]) -> None:
        if train := self._train(rows):
            self.rows.set_aside(train, self._now)

    def _settle(self, train: Train) -> None:
        unit = train.units[0]
        if unit not in self._project.movements.by_unit or not self._state[unit].entry.shunted:
            super()._settle(train)

    def _check_stop(self, train: Train, move: Move, side: Side) -> None:
        if train.units[0] not in self._project.movements.by_unit:
            super()._check_stop(train, move, side)

    def _go_out(self, train: Train, side: Side | None, *, shunted: bool) -> None:
        unit = train.units[0]
        if unit in self._project.movements.by_unit:
            if not self._state[unit].entry.shunted:
                self.rows.remove(train, self._now, side)
                return
            self._state[unit].served_here = True
        super()._go_out(train, side, shunted=shunted)


def replay_for(log: Log, runs: Runs, holds: Holds) -> Replay:
    return (ListReplay if log.project.movements.rows else Replay)(log, runs, holds)


def _with_unplanned(project: Project, tasks: tuple[OpenTask, ...]) -> tuple[OpenTask, ...]:
    """A listed train is an open task for its first movement that has no move, and for nothing else."""
    listed, moves = project.movements, project.movements.moves_in(project.plan)
    found = [task for task in tasks if listed.by_unit.keys().isdisjoint(task.units)]
    for unit, rows in listed.by_unit.items():
        left = [listed.rows[row] for row in rows if row not in moves]
        if left and not misfit(project, first := left[0]):
            text = f"for {first.destination} by {project.show_time(first.deadline)}"
            text += f", and {count(len(left) - 1, 'more movement')}" * (len(left) > 1)
            name, composition = project.train_name((unit,)), project.composition((unit,))
            found.append(OpenTask(name, (unit,), first.origin, first.release, composition, text, first.deadline))
    return tuple(sorted(found, key=lambda task: (task.is_departure, task.time)))


def _check_movements(log: Log) -> None:
    project, listed = log.project, log.project.movements
    moves = listed.moves_in(project.plan)
    queues: dict[tuple[str, Side], list[tuple[int, int]]] = defaultdict(list)
    for row, wanted in enumerate(listed.rows):
        if cause := misfit(project, wanted):
            span = wanted.release, wanted.deadline
            log.add(
                ConflictKind.MISFIT, [], wanted.origin, span, f"movement {row + 1} of the list does not fit: {cause}"
            )
        elif move := moves.get(row):
            for kind, text in _faults(project, wanted, move):
                message = f"{log.name(move)}, moving at {project.show_time(move.start)}, {text}"
                log.add(kind, [move], move.destination, (move.start, move.end), message)
            queues[move.destination, project.station.side(move.destination, move.route[-2])].append(
                (wanted.release, row)
            )
    for (track, _), queue in queues.items() if listed.parking else ():
        for first, second in pairwise(moves[row] for _, row in sorted(queue)):
            if second.steps[-1].enter < first.steps[-1].enter:
                message = f"{log.name(second)} enters {track} before {log.name(first)}, which is to be parked first"
                log.add(ConflictKind.BLOCKED, [second, first], track, (second.end, first.end), message)


def _faults(project: Project, wanted: Movement, move: Move) -> Iterator[tuple[ConflictKind, str]]:
    station, route = project.station, move.route
    if (move.track, move.destination) != (wanted.origin, wanted.destination):
        yield ConflictKind.ROUTE, f"is listed to go from {wanted.origin} to {wanted.destination}"
    elif wanted.entry_side not in (None, station.side(route[-1], route[-2])):
        yield ConflictKind.ROUTE, f"must enter {route[-1]} by side {wanted.entry_side}"
    elif wanted.exit_side not in (None, station.side(route[0], route[1])):
        yield ConflictKind.ROUTE, f"must leave {route[0]} by side {wanted.exit_side}"
    if passed := next((name for name in route[1:-1] if name in project.movements.reserved), None):
        yield ConflictKind.BLOCKED, f"passes {passed}, which is kept for parking"
    if move.start < wanted.release or move.end > wanted.deadline:
        yield (
            ConflictKind.TIME,
            f"must run between {project.show_time(wanted.release)} and {project.show_time(wanted.deadline)}",
        )
