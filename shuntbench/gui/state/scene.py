"""A checked plan as things to draw. Both views use these places, for painting and for finding what is clicked."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from shuntbench.checking.checker import Report
from shuntbench.checking.occupancy import Stand
from shuntbench.editing.booking import booked_row, booked_stand
from shuntbench.model.intentions import Booking
from shuntbench.model.plan import Move, Step, Units
from shuntbench.model.runs import runs_of
from shuntbench.model.station import BUFFER, Element, Use
from shuntbench.model.track_row import periods
from shuntbench.model.trains import number_of
from shuntbench.stays.reserving import PLATFORM_TIME


class StandBar(NamedTuple):
    """A train on a track for a time, `offset` metres from side A. It is `undecided` while it is an open task."""

    stand: Stand
    start: int
    end: int
    offset: float
    name: str
    type: str
    undecided: bool


class DrawnMove(NamedTuple):
    """A shunt move or a timetabled train on its way. A passing train has no units and no type."""

    name: str
    units: Units
    type: str
    steps: tuple[Step, ...]


class Scene:
    def __init__(self, report: Report) -> None:
        self.report, self.project = report, report.project
        self._undecided = {task.units: task for task in report.open_tasks}
        self._bars: dict[str, list[StandBar]] = {}
        self._with_bookings: dict[str, list[tuple[StandBar, Booking]]] = {}
        self._nearest: dict[tuple[str, str, int], StandBar | None] = {}

    def bars(self, track: str) -> list[StandBar]:
        if track not in self._bars:
            self._bars[track] = self._stack(self.project.station[track], self.report.occupancy.stands.get(track, []))
        return self._bars[track]

    def booked_stands(self, track: str) -> list[tuple[StandBar, Booking]]:
        """The bookings on a track, in the places that they would have among the trains there."""
        if track not in self._with_bookings:
            bookings = [booking for booking in self.project.plan.bookings if booking.track == track]
            booked = {(b.units, b.start): b for b in bookings if not b.service}
            row = [stand._replace(open=False) for stand in booked_row(self.project, track)] if booked else []
            bars = self._stack(self.project.station[track], row)
            found = [(bar, stay) for bar in bars if (stay := booked.get((bar.stand.units, bar.stand.start)))]
            for service in (booking for booking in bookings if booking.service):
                stand = booked_stand(self.project, service)._replace(end=service.end + 1, open=False)
                (bar,) = self._stack(self.project.station[track], [stand])
                under = (b.offset for b, _ in found if service.units[0] in b.stand.units and b.end > service.start)
                found.append((bar._replace(offset=next(under, bar.offset)), service))
            self._with_bookings[track] = found
        return self._with_bookings[track]

    def bars_of(self, units: frozenset[str]) -> list[StandBar]:
        stands = self.report.occupancy.stands
        tracks = (track for track in stands if any(not units.isdisjoint(stand.units) for stand in stands[track]))
        return [bar for track in tracks for bar in self.bars(track) if not units.isdisjoint(bar.stand.units)]

    def _shown(self, stand: Stand) -> Stand:
        """A train that must go on is shown for a while after it comes, and not until it would be in the way."""
        task = self._undecided.get(stand.units) if stand.open else None
        if task and task.leave_by and self.project.listed_movements(task.units):
            return stand._replace(end=max(task.leave_by, stand.start + 60))
        if task and self.project.station[stand.track].use is not Use.SIDING:
            return stand._replace(end=max(min(stand.end, task.time + PLATFORM_TIME), stand.start + 60))
        # A train that leaves in the second that it comes still gets a mark.
        return stand._replace(end=stand.start + 1) if stand.end == stand.start and stand.exit else stand

    def _stack(self, track: Element, stands: list[Stand]) -> list[StandBar]:
        bars: list[StandBar] = []
        latest: dict[int, int] = {}
        offsets: dict[str, float] = {}
        stands = [self._shown(stand) for stand in stands]
        for start, end, there in periods(stands):
            row = sorted(there, key=lambda stand: stand.ranks)
            if not bars or all(bar.end < start for bar in map(bars.__getitem__, latest.values())):
                offsets = {}
            places = _close_up(track, row, offsets)
            offsets, previous, latest = {}, latest, {}
            for stand, offset in zip(row, places, strict=True):
                for i, unit in enumerate(stand.units):
                    offsets[unit] = offset + self.project.length(stand.units[:i])
                at = previous.get(id(stand))
                if at is not None and abs(bars[at].offset - offset) < 0.01:
                    bars[at] = bars[at]._replace(end=end)
                else:
                    at, kind = len(bars), self.project.subtypes_of(stand.units[:1])[0].type
                    undecided = stand.open and stand.units in self._undecided
                    bars.append(StandBar(stand, start, end, offset, self.project.label(stand.units), kind, undecided))
                latest[id(stand)] = at
        return bars

    @cached_property
    def drives(self) -> list[DrawnMove]:
        project, drives = self.project, []
        for move in project.plan.moves:
            drives.append(
                DrawnMove(project.label(move.units), move.units, project.subtypes_of(move.units)[0].type, move.steps)
            )
        for run in runs_of(project).all():
            if run.steps and (units := run.units(project)):
                drives.append(DrawnMove(number_of(run.event), units, project.subtypes_of(units)[0].type, run.steps))
        return drives + [DrawnMove(number_of(run.event), (), "", run.steps) for run in runs_of(project).passing]

    def bar_at(self, units: Units, track: str, time: int) -> StandBar | None:
        """The bar of these units that is nearest in time."""
        if (key := (units[0], track, time)) not in self._nearest:
            bars = (bar for bar in self.bars(track) if units[0] in bar.stand.units)
            self._nearest[key] = min(bars, key=lambda bar: max(bar.start - time, time - bar.end, 0), default=None)
        return self._nearest[key]


def _close_up(track: Element, row: list[Stand], before: dict[str, float]) -> list[float]:
    """Trains keep their places, and make way only when they must. The first one goes to the buffer stop."""
    total = sum(stand.length for stand in row)
    known = [before.get(stand.units[0]) for stand in row]
    places: list[float] = []
    for i, stand in enumerate(row):
        following = next((j for j in range(i, len(row)) if known[j] is not None), None)
        if (place := known[i]) is None and following is not None and not places:
            place = (known[following] or 0) - sum(other.length for other in row[i:following])
        elif place is None and not places:
            dead_a, dead_b = track.a_side == (BUFFER,), track.b_side == (BUFFER,)
            at_b = dead_b if dead_a != dead_b else stand.ranks[0][0] < 0
            place = track.length - total if at_b else 0
        earliest = places[-1] + row[i - 1].length if places else 0
        latest = track.length - sum(other.length for other in row[i:])
        places.append(max(earliest, min(earliest if place is None else place, latest)))
    return places


@dataclass(frozen=True)
class ScenePreview:
    """A proposal as it would be: `scene` with the trains that it changes, and its routes. A bare route has no scene."""

    routes: tuple[tuple[Step, ...], ...]
    scene: Scene | None = None
    units: frozenset[str] = frozenset()
    timed: bool = True

    @classmethod
    def of_plan(cls, now: Report, then: Report, units: Units) -> ScenePreview:
        known = set(now.project.plan.activities)
        new = [activity for activity in then.project.plan.activities if activity not in known]
        routes = tuple(activity.steps for activity in new if isinstance(activity, Move))
        return cls(routes, Scene(then), frozenset(units).union(*(activity.units for activity in new)))
