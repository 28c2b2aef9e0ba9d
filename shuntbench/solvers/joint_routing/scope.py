"""Which moves are routed together."""

from dataclasses import dataclass

from shuntbench.checking.checker import check
from shuntbench.model.plan import Move, Units
from shuntbench.model.project import Project


@dataclass(frozen=True)
class RoutingScope:
    """The moves of these `units` that can run within this `span` of time. Without either, all."""

    units: Units = ()
    span: tuple[int, int] | None = None

    def _has(self, units: Units, start: int, end: int) -> bool:
        in_span = self.span is None or (start <= self.span[1] and end >= self.span[0])
        return in_span and (not self.units or not set(self.units).isdisjoint(units))

    def rows(self, project: Project) -> list[int]:
        """In the list of movements. One that is planned counts by its move, any other by its time window."""
        listed = project.movements
        moves = listed.moves_in(project.plan)
        spans = [
            (moves[i].start, moves[i].end) if i in moves else (m.release, m.deadline) for i, m in enumerate(listed.rows)
        ]
        return [i for i, movement in enumerate(listed.rows) if self._has((movement.unit,), *spans[i])]

    def moves(self, project: Project) -> list[Move]:
        return [move for move in project.plan.moves if self._has(move.units, move.start, move.end)]

    def size(self, project: Project) -> int:
        """Roughly the number of moves."""
        if project.movements.rows:
            return len(self.rows(project))
        return len(self.moves(project)) + 2 * len({*self.booked(project), *self.left_over(project)})

    def booked(self, project: Project) -> Units:
        """The units that are booked to come or go, and so still lack their moves."""
        stays = (booking for booking in project.plan.bookings if not booking.service)
        found = (b for b in stays if self._has(b.units, b.start, b.start) or self._has(b.units, b.end, b.end))
        return tuple(dict.fromkeys(unit for booking in found for unit in booking.units))

    def left_over(self, project: Project) -> Units:
        """The units that a planning step has given up on; those asked for by name too."""
        timetable = project.timetable
        hindered = (unit for hindrance in project.plan.hindrances for unit in hindrance.units)

        def times(unit: str) -> list[int]:
            return [timetable.time_of(timetable.source_of[unit]), *(d.time for d in project.departures_of((unit,)))]

        waiting = {unit for task in check(project).open_tasks for unit in task.units}
        return tuple(
            u for u in self.units or hindered if u in waiting and any(self._has((u,), time, time) for time in times(u))
        )
