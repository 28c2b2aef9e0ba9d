"""The jobs of a day, and a set of them that has been routed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from shuntbench.checking.checker import check
from shuntbench.checking.holds import Holds, holds_of
from shuntbench.checking.occupancy import LooseTrain, Stand
from shuntbench.model.plan import Activity, Move, Service, units_of
from shuntbench.model.project import Project
from shuntbench.model.station import Side, Use
from shuntbench.routing.availability import Availability
from shuntbench.solvers.steps.blocks import Block, by_departure, by_train
from shuntbench.solvers.steps.booking_calendar import BookingCalendar
from shuntbench.solvers.steps.routing.inbound import Inbound
from shuntbench.solvers.steps.routing.outbound import Outbound
from shuntbench.stays.drafts import Draft


@dataclass(frozen=True)
class RoutingJob:
    """All that a train does until its blocks are parked, or all that brings a `departure` together.

    `requests` is the number of moves that the bookings ask of it.
    """

    blocks: tuple[Block, ...]
    departure: str | None
    time: int
    requests: int


def needs_a_place(calendar: BookingCalendar, block: Block) -> bool:
    """Whether the block has no booking, and cannot do without one."""
    project, part = calendar.project, block.part
    settled = project.station[part.track].use is Use.SIDING or (
        project.is_for_parking(part.track) and not part.leave_by
    )
    return not (calendar.stays[block] or block.direct or (settled and project.plan.may_stand(part.units, part.track)))


def jobs_of(calendar: BookingCalendar, blocks: Sequence[Block]) -> list[RoutingJob]:
    """In order of time, and each departure after the trains that bring its units."""
    jobs = []
    for group in by_train(blocks):
        tracks = [[stay.track for stay in calendar.stays[block] if stay.entry] for block in group]
        legs = {tuple(own[: i + 1]) for own in tracks for i in range(len(own))}
        jobs.append(
            RoutingJob(
                tuple(group), None, group[0].train.ready, len(legs) + any(needs_a_place(calendar, b) for b in group)
            )
        )
    for group in by_departure(blocks):
        departure = group[0].departure
        assert departure
        lasts = [calendar.booked_stands(block)[-1] for block in group]
        homeless = any(needs_a_place(calendar, block) for block in group)
        requests = max(len({stand.track for stand in lasts} - {departure.track}), homeless)
        time = max(min(departure.time, *(stand.end for stand in lasts)), *(block.train.ready + 1 for block in group))
        jobs.append(RoutingJob(tuple(group), departure.train, time, requests))
    return sorted(jobs, key=lambda job: job.time)


@dataclass(frozen=True)
class JobResult:
    """What one job adds to the plan.

    `parked` is where a train's job leaves its blocks, and `left` when and how a departure's job takes them.
    """

    activities: tuple[Activity, ...]
    stands: tuple[Stand, ...]
    parked: dict[Block, LooseTrain]
    left: dict[Block, tuple[int, Side | None]]
    cost: float

    @cached_property
    def moves(self) -> list[Move]:
        return [activity for activity in self.activities if isinstance(activity, Move)]


@dataclass(frozen=True, eq=False)
class RoutedJobs:
    """The jobs that are routed so far."""

    calendar: BookingCalendar
    booked_stands: dict[Block, list[Stand]]
    holds: Holds
    done: dict[RoutingJob, JobResult] = field(default_factory=dict)

    @classmethod
    def empty(cls, calendar: BookingCalendar) -> RoutedJobs:
        return cls(calendar, {block: calendar.booked_stands(block) for block in calendar.blocks}, calendar.bare.holds)

    @cached_property
    def parked(self) -> dict[Block, LooseTrain]:
        return {block: train for done in self.done.values() for block, train in done.parked.items()}

    @cached_property
    def _left(self) -> dict[Block, tuple[int, Side | None]]:
        return {block: end for done in self.done.values() for block, end in done.left.items()}

    @cached_property
    def moves(self) -> list[Move]:
        return [move for done in self.done.values() for move in done.moves]

    @cached_property
    def simultaneous(self) -> int:
        """The pairs of moves that need two drivers."""
        walk = self.calendar.project.preferences.walking_allowance * 60
        spans, pairs = sorted((move.start - walk, move.end) for move in self.moves), 0
        for i, (_, end) in enumerate(spans, 1):
            while i < len(spans) and spans[i][0] < end:
                pairs, i = pairs + 1, i + 1
        return pairs

    @cached_property
    def cost(self) -> float:
        weight = self.calendar.project.preferences.simultaneous_weight
        return sum(done.cost for done in self.done.values()) + weight * self.simultaneous

    @cached_property
    def project(self) -> Project:
        project = self.calendar.project
        return project.with_plan(project.plan.adding(a for done in self.done.values() for a in done.activities))

    def is_sound(self) -> bool:
        """Whether the checker finds no new conflict, and every departure made that should be."""
        before, after = check(self.calendar.project), check(self.project)
        made = before.departed.union(job.departure for job in self.done if job.departure)
        return not after.objections_since(before) and after.departed >= made

    def without(self, job: RoutingJob) -> RoutedJobs:
        if job not in self.done:
            return self
        done = {other: result for other, result in self.done.items() if other is not job}
        return replace(self, holds=self.holds.without(self.done[job].moves), done=done)

    def having(self, job: RoutingJob, done: JobResult) -> RoutedJobs:
        holds = self.holds.plus(hold for move in done.moves for hold in holds_of(self.calendar.project, move))
        return replace(self, holds=holds, done=self.done | {job: done})

    def _end(self, block: Block) -> tuple[int, Side | None]:
        last = self.booked_stands[block][-1]
        return self._left.get(block) or (last.end, last.exit)

    def _stands(self, *, with_bookings: bool) -> Iterator[Stand]:
        for done in self.done.values():
            yield from done.stands
        for block, stands in self.booked_stands.items():
            if block in self.parked:
                yield self.calendar.stand(self.parked[block], *self._end(block))
            elif block in self._left:
                yield from stands[:-1]
                yield stands[-1]._replace(end=self._left[block][0], exit=self._left[block][1])
            else:
                yield from stands if with_bookings else stands[:1]

    def availability(self, job: RoutingJob, *, with_bookings: bool) -> Availability:
        """`with_bookings` it keeps room for the bookings, platforms and services of the jobs still to come."""
        calendar, made = self.calendar, {other.departure for other in self.done if other.departure}
        routed = set(units_of((*job.blocks, *(block for block in self.parked if self._has_moved_on(block)))))
        claims = [c for c in calendar.optional_claims if with_bookings and routed.isdisjoint(c.units)]
        served = set(units_of((*job.blocks, *self.parked)))
        availability = calendar.availability_with(
            self._stands(with_bookings=with_bookings),
            claims,
            (b for b in calendar.services if with_bookings and served.isdisjoint(b.units)),
        )
        services = [a for done in self.done.values() for a in done.activities if isinstance(a, Service)]
        left = {track: [c for c in row if c.departure not in made] for track, row in availability.claims.items()}
        availability = replace(
            availability, holds=self.holds, claims=left, services=(*availability.services, *services)
        )
        return calendar.beside_running_on(availability, job.blocks)

    def _has_moved_on(self, block: Block) -> bool:
        return not block.direct or block in self._left

    def attempt(self, job: RoutingJob, *, with_bookings: bool = True, stops: int = 0) -> RoutedJobs | None:
        """With this job routed as well; None if it cannot be. The checker has not seen the result yet."""
        if not self.is_ready_for(job):
            return None
        draft, busy = (
            Draft(self.availability(job, with_bookings=with_bookings)),
            [(move.start, move.end) for move in self.moves],
        )
        if job.departure is None:
            ends = {block: self._end(block) for block in job.blocks}
            if not (result := Inbound(self.calendar, job.blocks, ends, busy).plan(draft, stops)):
                return None
            parked = {b: train for b in job.blocks for train in result.parked if b.units[0] in train.units}
            return self.having(job, JobResult(result.activities, result.stands, parked, {}, result.cost))
        trains = {block: self.parked[block] for block in job.blocks}
        if not (result := Outbound(self.calendar.project, trains, busy).plan(draft, stops)):
            return None
        starts = {(train.units, train.track, train.since): block for block, train in trains.items()}
        left = {starts[key]: (s.end, s.exit) for s in result.stands if (key := (s.units, s.track, s.start)) in starts}
        stands = tuple(stand for stand in result.stands if (stand.units, stand.track, stand.start) not in starts)
        return self.having(job, JobResult(result.activities, stands, {}, left, result.cost))

    def is_ready_for(self, job: RoutingJob) -> bool:
        if job.departure is None:
            return not any(needs_a_place(self.calendar, block) for block in job.blocks)
        complete = len(units_of(job.blocks)) == len(self.calendar.project.matching[job.departure])
        return complete and all(block in self.parked for block in job.blocks)
