"""Service: books each service that is due within its facility's capacity and hours, with the stays that it needs."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import product

from shuntbench.jobs.control import Control
from shuntbench.model.clock import FOREVER, show_duration
from shuntbench.model.fleet import must_precede
from shuntbench.model.intentions import Booking, Hindrance
from shuntbench.model.plan import Units, units_of
from shuntbench.model.project import Project
from shuntbench.model.station import Side
from shuntbench.model.timing import service_time
from shuntbench.model.track_row import rank_on_entering
from shuntbench.model.wording import listing
from shuntbench.routing.berths import berth_at
from shuntbench.routing.obstacles import unfit
from shuntbench.routing.proposals import Stop
from shuntbench.solvers.outcome import Figure, Outcome, Table
from shuntbench.solvers.steps.blocks import Block, by_train, tied_to
from shuntbench.solvers.steps.booking_calendar import GRACE, BookingCalendar
from shuntbench.solvers.steps.driving import free_cost

_RUN = 5 * 60
"""What is allowed for a move, and for coming to rest after it."""
_TRY_EVERY = 15 * 60
_LONGEST_SEARCH = 24 * 3600


def service(project: Project, units: Units, control: Control) -> Outcome:
    """Serve a block where it is parked if possible, and else book a visit before, after or during its stay."""
    calendar = BookingCalendar(project)
    blocks = [block for block in tied_to(calendar.blocks, units) if block.part.services_due]
    # Those with the least time to spare choose first.
    trains, hindrances = sorted(by_train(blocks), key=lambda group: min(map(_last_moment, group))), []
    for in_place in (True, False):
        for i, group in enumerate(trains):
            if control.is_over():
                break
            control.progress(f"Serving {project.train_name(units_of(group))}", (i / len(trains) + (not in_place)) / 2)
            for name in group[0].train.services_due:
                for some in (group, *([block] for block in group if len(group) > 1)):
                    if all(name in calendar.unserved(block) and calendar.stays[block] for block in some):
                        visit = _Visit(calendar, some, name)
                        # One that had to wait for another service may fit in place by now.
                        if not ((in_place or visit.has_order) and visit.in_place()) and not in_place:
                            visit.elsewhere()
    cut_short = control.is_over()
    for block in blocks:
        reasons = (_why_not(calendar, block, name, cut_short) for name in calendar.unserved(block))
        hindrances += [Hindrance(block.units, None, reason) for reason in reasons]
    parked = [block for block in blocks if calendar.stays[block]]
    result = calendar.written(parked, [h for h in hindrances if h.units in {block.units for block in parked}])
    booked = [booking for booking in result.plan.bookings_of(units_of(blocks)) if booking.service]
    visits = {(stay.track, stay.start // 60) for block in blocks for stay in calendar.stays[block][:-1]}
    counts = (
        ("services", "Services booked", len(booked)),
        ("unserved", "Not booked", len(hindrances)),
        ("extra_moves", "Extra moves", len(visits)),
    )
    rows = (
        (project.train_name(b.units), b.service or "", b.track, project.show_time(b.start), project.show_time(b.end))
        for b in booked
    )
    return Outcome(
        result,
        tuple(Figure(key, title, value, str(value)) for key, title, value in counts),
        tuple(f"{project.train_name(h.units)} is not served: {h.reason}." for h in hindrances),
        (Table("Services", ("Block", "Service", "Track", "From", "Until"), tuple(rows)),),
    )


def book_scarce_services(calendar: BookingCalendar, blocks: Sequence[Block], stop: Stop) -> None:
    """Book a visit on arrival for each service whose tracks cannot hold all its trains until they leave."""
    project = calendar.project
    order = {rule.service: rule.order for rule in project.timetable.service_rules}
    for name in sorted(project.station.services, key=lambda name: order.get(name, 0)):
        needy = [block for block in blocks if name in block.part.services_due]
        room = sum(project.station[track].length for track in _hosts(project, name) if project.is_for_parking(track))
        peaks = (
            sum(project.length(b.units) for b in needy if b.part.ready <= one.part.ready < _last_moment(b))
            for one in needy
        )
        if max(peaks, default=0) > room:
            for group in by_train(blocks):
                if stop():
                    return
                if not set(group).isdisjoint(needy) and not any(map(calendar.is_pinned, group)):
                    _Visit(calendar, group, name).on_arrival()


def _hosts(project: Project, name: str) -> list[str]:
    return [track.name for track in project.station.tracks if name in project.station.services_on(track.name)]


def _last_moment(block: Block) -> int:
    return block.departure.time if block.departure else FOREVER


def _why_not(calendar: BookingCalendar, block: Block, name: str, cut_short: bool) -> str:
    project = calendar.project
    faults = [unfit(project, project.profile(block.units), track) for track in _hosts(project, name)]
    if not faults:
        return f"no track offers '{name}'"
    if all(faults):
        return f"it cannot get '{name}', since {faults[0]}"
    if not calendar.stays[block]:
        return "it is not parked"
    if cut_short:
        return f"Service was cut short before it had found a time for '{name}'"
    if calendar.is_pinned(block):
        return f"it is pinned to a place where it cannot get '{name}'"
    needs = [need for own in block.part.needs for need in own]
    if first := [f"'{other}'" for other in calendar.unserved(block) if other in must_precede(needs, name)]:
        return f"'{name}' must wait for {listing(first)}"
    duration = show_duration(service_time(project.rules, name, block.part.needs))
    return f"no track for '{name}' is open and has room for {duration} before it leaves"


class _Visit:
    """One service for a block, or for the blocks of one train while they are still together."""

    def __init__(self, calendar: BookingCalendar, group: Sequence[Block], name: str) -> None:
        self._calendar, self._project, self._group, self._name = calendar, calendar.project, group, name
        self._units = units_of(group)
        self._availability = calendar.availability().releasing(self._units)
        self._duration = service_time(calendar.project.rules, name, [n for block in group for n in block.part.needs])
        hosts = _hosts(calendar.project, name)
        self._hosts = [
            track for track in hosts if calendar.project.plan.may_stand(self._units, track, for_service=True)
        ]
        self._earlier = [b for b in calendar.services if not set(b.units).isdisjoint(self._units)]
        needs = [need for block in group for own in block.part.needs for need in own]
        first = must_precede(needs, name)
        self.has_order = bool(first)
        self._must_wait = any(other in calendar.unserved(block) for block in group for other in first)
        self._not_before = max((b.end for b in self._earlier if b.service in first), default=-FOREVER)
        later = (b.start for b in self._earlier if b.service and name in must_precede(needs, b.service))
        self._not_after = min(later, default=FOREVER)

    def _slot(self, track: str, earliest: int, latest: int) -> Booking | None:
        if self._must_wait:
            return None
        facility = self._project.station.facility(track, self._name)
        earliest, latest = max(earliest, self._not_before), min(latest, self._not_after)
        earliest = max([earliest, *(booking.end for booking in self._earlier if booking.track == track)])
        start = self._availability.service_start(facility, earliest, self._duration) if facility else None
        if start is None or start + self._duration > latest:
            return None
        return Booking(self._units, track, start, start + self._duration, service=self._name)

    def in_place(self) -> bool:
        for stays in zip(*(self._calendar.stays[block] for block in self._group), strict=False):
            if len({(stay.track, stay.entry) for stay in stays}) > 1:
                break
            first = max(self._group[0].part.ready, stays[0].start + _RUN * bool(stays[0].entry))
            if slot := self._slot(stays[0].track, first, min(stay.end for stay in stays) - _RUN):
                self._calendar.services.append(slot)
                return True
        return False

    def _stays(self, tracks: Iterable[str], origin: str, start: int, end: int, goal: str | None) -> list[Booking]:
        """The ways to stand on one of these tracks for a time, the cheapest to reach and to leave first."""
        project, units, found = self._project, self._units, []
        for track, entry in product(tracks, Side):
            if (
                track in (origin, goal)
                or end < start
                or (there := free_cost(project, units, track, [entry], origin)) == math.inf
            ):
                continue
            berth = berth_at(self._availability, track, rank_on_entering(entry, start), project.profile(units), start)
            for side in (entry, entry.other) if berth.deadline >= min(end + _RUN, FOREVER) else ():
                back = 0 if end == FOREVER else free_cost(project, units, track, [side], goal or origin)
                if end == FOREVER or (back < math.inf and not any(s.start < end < s.end for s in berth.beside(side))):
                    found.append(
                        (there + back, Booking(units, track, start, end, entry, None if end == FOREVER else side))
                    )
        return [booking for _, booking in sorted(found, key=lambda pair: pair[0])]

    def _visits(
        self, origin: str, start: int, latest: int, until: int | None = None
    ) -> Iterator[tuple[Booking, Booking]]:
        """A stay on a service track from `start`, as short as can be or `until` a time, with its service."""
        for track in self._hosts:
            slot = self._slot(track, start + _RUN, latest - GRACE)
            waits = self._project.is_for_parking(track)
            if slot and (waits or (until is None and slot.start <= start + _RUN)):
                for stay in self._stays([track], origin, start, until or slot.end + _RUN, None)[:1]:
                    yield stay, slot

    def _sidings(self) -> list[str]:
        project = self._project
        tracks = (track.name for track in project.station.tracks if project.is_for_parking(track.name))
        free = [track for track in tracks if project.plan.may_stand(self._units, track)]
        return [track for track in free if track not in project.preferences.unwanted_tracks]

    def _book(self, slot: Booking, shared: Sequence[Booking], *, instead_of: int) -> bool:
        """Put these stays in the place of each block's last few."""
        for i, block in enumerate(self._group):
            own = self._calendar.stays[block]
            # A second apart, in the order in which the blocks come to stand if the train is not turned round.
            new = [
                replace(s, units=block.units, start=s.start + (i if s.entry is Side.B else -i if s.entry else 0))
                for s in shared
            ]
            self._calendar.stays[block] = [*own[: len(own) - instead_of], *new]
        self._calendar.services.append(slot)
        return True

    def on_arrival(self) -> bool:
        """For blocks that are not parked yet. They wait on a siding if the facility is not free at once."""
        origin, latest = self._calendar.origin(self._group[0]), min(map(_last_moment, self._group)) - 3 * GRACE
        first = origin.ready + _RUN
        if origin.track in self._hosts:
            return False
        for start in range(first, min(latest, first + _LONGEST_SEARCH), _TRY_EVERY):
            if not any(self._visits(origin.track, start, latest)):
                continue
            tracks = [track for track in self._sidings() if track not in self._hosts]
            waits = self._stays(tracks, origin.track, first, start - _RUN, self._hosts[0])[:1] if start > first else []
            if waits or start == first:
                for visit, slot in self._visits(waits[0].track if waits else origin.track, start, latest):
                    return self._book(slot, [*waits, visit], instead_of=0)
        return False

    def elsewhere(self) -> bool:
        if any(map(self._calendar.is_pinned, self._group)):
            return False
        return self._before() or (len(self._group) == 1 and self._later())

    def _before(self) -> bool:
        """Between the arrival and the parking, which then starts later."""
        calendar = self._calendar
        parked = {block: calendar.stays[block][-1] for block in self._group}
        visited = {tuple((s.track, s.start // 60) for s in calendar.stays[block][:-1]) for block in self._group}
        start, own = min(stay.start for stay in parked.values()), calendar.stays[self._group[0]]
        if len(visited) > 1 or not all(s.entry and not self._is_served_in(s) for s in parked.values()):
            return False
        origin = own[-2].track if own[:-1] else self._group[0].part.track
        for visit, slot in self._visits(origin, start, min(stay.end for stay in parked.values()) - GRACE):
            later = {
                b: replace(stay, start=min(stay.end, stay.start + visit.end + _RUN - start))
                for b, stay in parked.items()
            }
            if all(stay.track != visit.track and self._still_fits(stay) for stay in later.values()):
                self._book(slot, [visit], instead_of=1)
                for block, stay in later.items():
                    calendar.stays[block].append(stay)
                return True
            if len(parked) == 1 and (rest := self._parked_again(visit, own[-1])):
                return self._book(slot, [visit, rest], instead_of=1)
        return False

    def _is_served_in(self, stay: Booking) -> bool:
        return any(b.track == stay.track and b.start >= stay.start for b in self._earlier)

    def _still_fits(self, stay: Booking) -> bool:
        rank = rank_on_entering(stay.entry, stay.start)
        profile = self._project.profile(
            units_of(b for b in self._group if self._calendar.stays[b][-1].track == stay.track)
        )
        berth = berth_at(self._availability, stay.track, rank, profile, stay.start)
        blocked = stay.exit and any(other.start < stay.end < other.end for other in berth.beside(stay.exit))
        departure = self._project.departure_of.get(stay.units[0])
        leaves_here = departure and self._project.timetable.departure[departure].track == stay.track
        return berth.deadline >= stay.end - (GRACE + 10 if leaves_here else 0) and not blocked

    def _parked_again(self, visit: Booking, parked: Booking) -> Booking | None:
        departure = self._group[0].departure
        start, goal = visit.end + _RUN, departure.track if departure else None
        end = min(parked.end, _last_moment(self._group[0]) - GRACE) if departure else FOREVER
        if (
            parked.entry
            and parked.track != visit.track
            and start < parked.end
            and self._still_fits(same := replace(parked, start=start))
        ):
            return same
        return next(iter(self._stays(self._sidings(), visit.track, start, end, goal)), None)

    def _later(self) -> bool:
        """On the way to the departure, which takes one more move, or else in the middle, which takes two."""
        block = self._group[0]
        parked, departure = self._calendar.stays[block][-1], block.departure
        first = max([parked.start, block.part.ready, *(booking.end for booking in self._earlier)]) + GRACE
        last = min(parked.end, departure.time - GRACE) if departure else FOREVER
        rank = self._calendar.train_in(block, parked).ranks[0]
        berth = berth_at(
            self._availability, parked.track, rank, self._project.profile(block.units), parked.start, given=True
        )
        ways_out = [
            s
            for s in Side
            if any(free_cost(self._project, self._units, parked.track, [s], h) < math.inf for h in self._hosts)
        ]
        times = []
        for time in range(first, min(last, first + _LONGEST_SEARCH), _TRY_EVERY):
            if sides := [s for s in ways_out if not any(o.start - _RUN < time < o.end + _RUN for o in berth.beside(s))]:
                times.append(replace(parked, end=time, exit=sides[0]))
        for short in reversed(times):
            for visit, slot in self._visits(parked.track, short.end + _RUN, last, last):
                if self._project.plan.may_stand(self._units, visit.track):
                    return self._book(slot, [short, visit], instead_of=1)
        for short in times:
            for visit, slot in self._visits(parked.track, short.end + _RUN, last - GRACE):
                if rest := self._parked_again(visit, parked):
                    return self._book(slot, [short, visit, rest], instead_of=1)
        return False
