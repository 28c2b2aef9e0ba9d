"""A schedule in the making: who holds each element when, and the time that this leaves to one more task."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property, reduce
from operator import or_

from shuntbench.model.clock import FOREVER
from shuntbench.model.crew import Role
from shuntbench.model.reservations import WHOLE_TRACK, Reservation, staff_of
from shuntbench.model.station import Side
from shuntbench.model.through_routes import through_routes
from shuntbench.model.timing import LONGEST_HALT
from shuntbench.model.track_row import merged
from shuntbench.routing.availability import when_full
from shuntbench.routing.traffic import Traffic
from shuntbench.solvers.joint_routing import rows
from shuntbench.solvers.joint_routing.bits import lowest, ones, reaching
from shuntbench.solvers.joint_routing.hops import DRIVERS, Hop, Placement
from shuntbench.solvers.joint_routing.problem import RoutingProblem, Schedule
from shuntbench.solvers.joint_routing.rows import Pass, Span, Standing


class ReservationTable:
    def __init__(self, problem: RoutingProblem, schedule: Schedule | None = None) -> None:
        self.problem, self.tick, self.headway = problem, problem.tick, problem.project.headways.longest
        self.schedule: Schedule = {}
        self.held: dict[str, dict[int, int]] = defaultdict(dict)
        self.held_by_any: dict[str, int] = {}
        self.fixed: list[dict[str, int]] = [{} for _ in problem.tasks]
        self.hop_ticks: dict[Hop, list[tuple[tuple[str, float, int], int]]] = {}
        self._passes: dict[str, dict[int, list[Pass]]] = defaultdict(dict)
        self._earliest = min([problem.zero, *(s.comes.time for s in problem.stays if s.goes.task is not None)])
        self.drivers = staff_of(problem.project.rules, Role.DRIVER)
        self._fixed_passes = {track: self._fixed_on(track) for track in problem.stays_on}
        self._standing: dict[str, list[Standing]] = {}
        self._marks: dict[int, dict[str, int]] = {}
        for i, placed in (schedule or {}).items():
            self.put(i, placed)

    def _fixed_on(self, track: str) -> list[Pass]:
        availability = self.problem.availability
        closed = [(claim.start, claim.end, WHOLE_TRACK) for claim in availability.claims.get(track, ())]
        holds = availability.holds.between(track, self._earliest - 1, FOREVER)
        return closed + [(hold.start, hold.end, hold.room) for hold in holds if hold.room]

    def uses(self, i: int, placed: Placement) -> list[Reservation]:
        task = self.problem.tasks[i]
        if task.appears is None or task.appears == placed.start:
            return placed.uses
        return [Reservation(task.origin, 0, task.appears, placed.start), *placed.uses]

    def put(self, i: int, placed: Placement, marks: dict[str, int] | None = None) -> None:
        """`marks` are those that `take` gave for the same placement."""
        zero, tick, uses = self.problem.zero, self.tick, self.uses(i, placed)
        if marks is None:
            marks = {}
            for name, _, start, end, _ in uses:
                span = (1 << -((zero - end) // tick)) - (1 << (start - zero) // tick)
                marks[name] = marks.get(name, 0) | span
        for name, bits in marks.items():
            self.held[name][i] = bits
            if name in self.held_by_any:
                self.held_by_any[name] |= bits
        for name, room, start, end, _ in uses:
            if room and name in self._fixed_passes:
                self._passes[name].setdefault(i, []).append((start, end - self.headway, room))
        self.schedule[i], self._marks[i] = placed, marks
        self._forget(i)

    def take(self, i: int) -> tuple[Placement, dict[str, int]]:
        marks = self._marks.pop(i)
        for name in marks:
            del self.held[name][i]
            self.held_by_any.pop(name, None)
        for passes in self._passes.values():
            passes.pop(i, None)
        self._forget(i)
        return self.schedule.pop(i), marks

    def _forget(self, i: int) -> None:
        self._standing.pop(self.problem.tasks[i].origin, None)
        self._standing.pop(self.problem.tasks[i].destination, None)

    def standing(self, track: str) -> list[Standing]:
        if track not in self._standing:
            stays = self.problem.stays
            found = (rows.standing(n, stays[n], self.schedule) for n in self.problem.stays_on.get(track, ()))
            self._standing[track] = [there for there in found if there]
        return self._standing[track]

    def passes(self, track: str) -> list[Pass]:
        return self._fixed_passes[track] + [one for own in self._passes[track].values() for one in own]

    def running(self) -> list[Span]:
        return [*self.problem.availability.taken(self.drivers), *((p.start, p.end) for p in self.schedule.values())]

    def is_ready(self, i: int) -> bool:
        return all(before in self.schedule for before in self.problem.tasks[i].after)

    def offer(self, schedule: Schedule) -> bool:
        """Put in those that fit, and say whether all did."""
        for i, placed in sorted(schedule.items()):
            if self.is_ready(i) and FreeTime(self, i).allows(placed):
                self.put(i, placed)
        return self.schedule.keys() >= schedule.keys()


class FreeTime:
    """When one task can run.

    For a task that is not in the table, and only until that changes. Bit 0 is the tick at `zero`.
    """

    def __init__(self, table: ReservationTable, i: int) -> None:
        self.table, self.i, self.task, self.tick = table, i, table.problem.tasks[i], table.tick
        self.zero = self.task.release if self.task.appears is None else self.task.appears
        self._shift = (self.zero - table.problem.zero) // self.tick
        self.all = ones(0, self.bit(self.task.deadline) + 1)
        self._width = self.bit(self.task.deadline + table.headway) + 2
        self._seen = ones(0, self._width)
        self._relatives, self._known_fixed = table.problem.relatives[i], table.fixed[i]
        self._busy: dict[tuple[str, float], int] = {}
        self._hit: dict[tuple[str, float, int], int] = {}
        self._free: dict[Hop, int] = {}
        self._starts: dict[Side, int] = {}
        self._gates: dict[Side, tuple[int, int]] = {}

    def bit(self, time: int) -> int:
        return (time - self.zero) // self.tick

    def time(self, bit: int) -> int:
        return self.zero + bit * self.tick

    def moments(self, spans: Iterable[Span]) -> int:
        """The ticks that begin within any of these spans."""
        bits, zero, tick = 0, self.zero, self.tick
        for start, end in spans:
            if end > zero:
                bits |= ones(-((zero - start) // tick), min(-((zero - end) // tick), self._width))
        return bits

    def busy(self, name: str, room: float) -> int:
        if (bits := self._busy.get((name, room))) is not None:
            return bits
        table, bits = self.table, 0
        if name == DRIVERS:
            bits = self.moments(when_full(table.drivers, table.running())) if table.drivers.capacity else 0
        elif room:
            bits = self.busy(name, 0)
            if there := table.standing(name):
                # A use lasts a headway longer than the train is there, which a standing train need not keep.
                full = rows.too_full(table.problem.project.station[name], there, room)
                bits |= self.moments((start + table.headway, end) for start, end in merged(full))
        else:
            relatives, holders = self._relatives, table.held[name]
            if relatives and not relatives.isdisjoint(holders):
                bits = reduce(or_, [held for other, held in holders.items() if other not in relatives], 0)
            elif (bits := table.held_by_any.get(name)) is None:
                bits = table.held_by_any[name] = reduce(or_, holders.values(), 0)
            if (fixed := self._known_fixed.get(name)) is None:
                fixed = self._known_fixed[name] = self._fixed(name)
            bits = bits >> self._shift & self._seen | fixed
        self._busy[name, room] = bits
        return bits

    @cached_property
    def _traffic(self) -> Traffic:
        return Traffic(self.table.problem.availability, self.task.units)

    def _fixed(self, name: str) -> int:
        """An obstacle has the headway on both sides. Here each use brings its own, so the one in front comes off."""
        headway, tick = self.table.headway, self.tick
        obstacles = self._traffic.obstacles(name, 0, self.zero - headway - 1, self.time(self._width), None)
        return self.moments(
            (min(start + headway, end - tick), end) if start < end else (start, start + 1)
            for start, end, _ in obstacles
        )

    def may_stand(self, track: str) -> bool:
        """Whether the rules let the train wait on this track on its way. A listed train may wait on any."""
        project, task = self.table.problem.project, self.task
        if self.table.problem.is_list:
            return True
        if project.rules.free_through_routes and track in through_routes(project.station).tracks:
            return False
        if project.local_rules[track].limits_stands:
            return False
        return project.allows_standing(track) and project.plan.may_stand(task.units, track)

    def can_wait(self, hop: Hop) -> int:
        """The ticks in which the train can stand on the first track of a hop that is not its first."""
        return self.can_halt(hop) if self.may_stand(hop.route[0]) else 0

    def can_halt(self, hop: Hop) -> int:
        """The same for a halt that is too short to count as standing."""
        return self.all & ~(self.busy(hop.route[0], hop.room) | self.busy(DRIVERS, 0))

    def free(self, hop: Hop) -> int:
        """When the train can start on this hop."""
        if (bits := self._free.get(hop)) is not None:
            return bits
        bits, tick, hits = self.starts(hop.left_by) if hop.first else self.all, self.tick, self._hit
        if hop.last and bits:
            entries, ends = self._gate(hop.entered_by)
            bits &= entries >> hop.entry // tick & ends >> hop.duration // tick
        for key, offset in self._ticks(hop) if bits else ():
            if (hit := hits.get(key)) is None:
                hit = hits[key] = (busy := self.busy(key[0], key[1])) and reaching(busy, key[2])
            if hit and not (bits := bits & ~(hit >> offset)):
                break
        self._free[hop] = bits
        return bits

    def _ticks(self, hop: Hop) -> list[tuple[tuple[str, float, int], int]]:
        known, tick = self.table.hop_ticks, self.tick
        if hop not in known:
            limited = self.table.drivers.capacity and hop.duration
            uses = (*hop.uses, *[Reservation(DRIVERS, 0, 0, hop.duration)] * bool(limited))
            known[hop] = [((name, room, -((start - end) // tick)), start // tick) for name, room, start, end, _ in uses]
        return known[hop]

    def starts(self, side: Side) -> int:
        if side not in self._starts:
            spans = self._not_leaving(side) if side in self.task.exits else [(-FOREVER, FOREVER)]
            self._starts[side] = self._may_start & ~self.moments(spans)
        return self._starts[side]

    @cached_property
    def _on_origin(self) -> tuple[list[Standing], list[Standing]]:
        """The train's own stays, and the others."""
        if not (mine := self.table.problem.ended_by[self.i]):
            return [], []
        there = self.table.standing(self.task.origin)
        return [one for one in there if one.number in mine], [one for one in there if one.number not in mine]

    @cached_property
    def _may_start(self) -> int:
        table, task, (own, others) = self.table, self.task, self._on_origin
        bits = self.all & ~ones(0, self.bit(task.release))
        if task.appears is not None and (busy := self.busy(task.origin, 0)):
            bits &= ones(0, lowest(busy))
        if own:
            track, since = table.problem.project.station[task.origin], max(one.start for one in own)
            full = rows.no_room(track, others, table.passes(task.origin), sum(one.stay.length for one in own))
            bits &= ~self.moments((start + 1, FOREVER) for start, end in full if end > since and end > start)
        return bits

    def _not_leaving(self, side: Side) -> list[Span]:
        (own, others), spans = self._on_origin, []
        for one in own:
            stay, settled, entered_by = one.stay, one.stay.settled, one.stay.comes.side
            if stay.comes.task is not None:
                placed = self.table.schedule[stay.comes.task]
                settled, entered_by = placed.end, placed.hops[-1].entered_by
            ready = settled + stay.least(entered_by, side)
            spans += [(-FOREVER, ready), *rows.cannot_leave(one, side, others), *[(ready + 1, FOREVER)] * stay.tight]
        return spans

    def _gate(self, side: Side) -> tuple[int, int]:
        """When the train may take its place on its destination by this side, and when its move may end."""
        if side in self._gates:
            return self._gates[side]
        table, task, problem = self.table, self.task, self.table.problem
        no_entry: list[Span] = [] if side in task.entries else [(-FOREVER, FOREVER)]
        no_end: list[Span] = []
        own = [problem.stays[number] for number in problem.begun_by[self.i]]
        others, ends = table.standing(task.destination), [rows.leaving(stay, table.schedule) for stay in own]
        for stay, (end, left_by) in zip(own, ends, strict=True):
            no_entry += rows.cannot_enter(stay, side, end, left_by, others)
            metres = sum(one.length for one, (until, _) in zip(own, ends, strict=True) if until >= end)
            full = rows.no_room(problem.project.station[stay.track], others, table.passes(stay.track), metres)
            no_entry += [(-FOREVER if start < end else start, until) for start, until in full if until > start]
            if left_by:
                latest = end - stay.least(side, left_by)
                no_end += [(latest + 1, FOREVER), *[(-FOREVER, latest)] * stay.tight]
        for other in others if task.turn else ():
            before = other.stay.comes.task
            if before is not None and other.entered_by is side and (turn := problem.tasks[before].turn) and task.turn:
                no_entry.append((-FOREVER, other.start + 1) if turn < task.turn else (other.start, FOREVER))
        self._gates[side] = gate = self.all & ~self.moments(no_entry), self.all & ~self.moments(no_end)
        return gate

    def allows(self, placed: Placement) -> bool:
        there, halted = None, 0
        for hop, time in zip(placed.hops, placed.times, strict=True):
            bit = self.bit(time)
            if bit < 0 or not self.free(hop) >> bit & 1:
                return False
            if there is not None and bit != there:
                if bit < there or ones(there, bit) & ~self.can_halt(hop):
                    return False
                halted += 0 if self.may_stand(hop.route[0]) else (bit - there) * self.tick
            there = self.bit(time + hop.drive)
        return halted <= LONGEST_HALT
