"""The availability as the planning steps see it: what is planned, and what is booked."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace

from shuntbench.checking.checker import check
from shuntbench.checking.occupancy import LooseTrain, Stand
from shuntbench.model.clock import FOREVER
from shuntbench.model.intentions import Booking, Hindrance
from shuntbench.model.plan import Service, units_of
from shuntbench.model.project import Project
from shuntbench.model.station import Side, Use
from shuntbench.model.timing import Entry
from shuntbench.model.track_row import ranks_on_entering
from shuntbench.routing.availability import Availability, Claim
from shuntbench.solvers.steps.blocks import Block, blocks_of
from shuntbench.stays.goals import departing
from shuntbench.stays.reserving import availability_of, gateway_claims

GRACE = 10 * 60
"""How long a platform is kept for a block without moves after it arrives, and before it departs."""


class BookingCalendar:
    """`stays` and `services` start as the plan's bookings, and a step changes them. `bare` has no block in it."""

    def __init__(self, project: Project) -> None:
        self.project, self.blocks = project, blocks_of(project)
        self.stays = {b: [s for s in project.plan.bookings_of(b.units) if not s.service] for b in self.blocks}
        self.services = [b for b in project.plan.bookings_of(units_of(self.blocks)) if b.service]
        report = check(project)
        self.bare = availability_of(report, False).releasing(units_of(self.blocks))
        self.optional_claims = [*gateway_claims(report), *self._platform_claims(report.departed)]

    def _platform_claims(self, departed: Collection[str]) -> Iterator[Claim]:
        project = self.project
        for train in (block.part for block in self.blocks):
            if project.station[train.track].use is Use.PLATFORM:
                why = f"is kept for {project.train_name(train.units)}, which comes at {project.show_time(train.since)}"
                yield Claim(train.track, train.since - GRACE // 3, train.ready + GRACE, why, train.units, None, True)
        for d in project.timetable.departures:
            if d.train not in departed and d.leaves and project.allows_standing(d.track):
                why = f"is kept for {d.train}, which leaves at {project.show_time(d.time)}"
                yield Claim(d.track, d.time - GRACE, d.time, why, (), d.train, True)

    def is_pinned(self, block: Block) -> bool:
        return not set(self.project.plan.pinned).isdisjoint(block.units)

    def unserved(self, block: Block) -> list[str]:
        booked = {booking.service for booking in self.services if not set(booking.units).isdisjoint(block.units)}
        return [service for service in block.part.services_due if service not in booked]

    def unbook(self, block: Block) -> None:
        self.stays[block] = []
        self.services = [booking for booking in self.services if set(booking.units).isdisjoint(block.units)]

    def train_in(self, block: Block, stay: Booking) -> LooseTrain:
        """The block as it would stand in a booked stay, ready to leave at its end."""
        if stay.entry is None:
            return replace(block.part, ready=stay.end)
        ranks = ranks_on_entering(stay.entry, stay.start, len(block.units))
        entry = Entry(stay.entry, stay.start, True)
        return LooseTrain(block.units, stay.track, ranks, stay.start, stay.end, entry, block.part.needs)

    def origin(self, block: Block) -> LooseTrain:
        """The block where its bookings end."""
        return self.train_in(block, self.stays[block][-1]) if self.stays[block] else block.part

    def stand(self, train: LooseTrain, end: int, side: Side | None = None) -> Stand:
        length = self.project.length(train.units)
        return Stand(train.track, train.units, length, train.ranks, train.since, max(end, train.since), side, True)

    def booked_stands(self, block: Block) -> list[Stand]:
        """Where the block is expected to stand, in order of time."""
        stays = self.stays[block]
        stands = [self.stand(self.train_in(block, stay), stay.end, stay.exit) for stay in stays]
        if not stays:
            return [self.stand(block.part, *self._unbooked_end(block))]
        if stays[0].entry is None:
            return stands
        return [self.stand(block.part, min(stays[0].start, block.part.ready + GRACE)), *stands]

    def _unbooked_end(self, block: Block) -> tuple[int, Side | None]:
        part, departure = block.part, block.departure
        if departure and block.runs_on:
            return departure.time, departing(self.project, departure).side
        if departure and departure.track == part.track and block.direct:
            return min(departure.time, part.leave_by or FOREVER), None
        if self.project.station[part.track].use is Use.SIDING:
            return max(part.ready, departure.time - GRACE) if departure else FOREVER, None
        return part.ready + GRACE * self.project.allows_standing(part.track), None

    def availability_with(
        self, stands: Iterable[Stand], claims: Iterable[Claim], services: Iterable[Booking]
    ) -> Availability:
        merged = {track: list(row) for track, row in self.bare.claims.items()}
        for claim in claims:
            merged.setdefault(claim.track, []).append(claim)
        booked = [Service(b.service, b.track, b.start, b.end, b.units) for b in services if b.service]
        return replace(self.bare.adding(booked, stands), claims=merged)

    def availability(self) -> Availability:
        return self.availability_with(
            [s for b in self.blocks for s in self.booked_stands(b)], self.optional_claims, self.services
        )

    @staticmethod
    def beside_running_on(availability: Availability, blocks: Iterable[Block]) -> Availability:
        """Units that a calling train drops may stand beside it until it leaves."""
        for block in blocks:
            if block.departure and block.runs_on:
                availability = availability.releasing(departure=block.departure.train)
        return availability

    def written(self, changed: Iterable[Block], hindrances: Iterable[Hindrance]) -> Project:
        """The project with the booking calendar's bookings, and with new hindrances for the `changed` blocks."""
        plan = self.project.plan
        others = plan.unbooked(units_of(self.blocks)).bookings
        mine = [*(stay for stays in self.stays.values() for stay in stays), *self.services]
        bookings = sorted(dict.fromkeys((*others, *mine)), key=lambda b: (b.start, b.units, b.service or ""))
        left = plan.unbooked(units_of(changed)).hindrances
        return self.project.with_plan(replace(plan, bookings=tuple(bookings), hindrances=(*left, *hindrances)))
