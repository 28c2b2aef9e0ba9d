"""Changing by hand what is booked or wished for."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import product

from shuntbench.checking.checker import check
from shuntbench.checking.occupancy import Stand
from shuntbench.editing.edit import Edit, edit_of, named
from shuntbench.editing.fit import Fit
from shuntbench.model.clock import FOREVER
from shuntbench.model.errors import InputError
from shuntbench.model.intentions import Booking, TrackWish
from shuntbench.model.memo import by_identity
from shuntbench.model.plan import Plan, Units
from shuntbench.model.project import Project
from shuntbench.model.station import Side, Use
from shuntbench.model.track_row import periods, ranks_on_entering
from shuntbench.model.wording import listing, metres
from shuntbench.routing.availability import Availability, Load
from shuntbench.routing.berths import berth_at
from shuntbench.routing.network import network_of
from shuntbench.routing.obstacles import describe, unfit
from shuntbench.stays.reserving import availability_of


def booked_stand(project: Project, booking: Booking) -> Stand:
    """A stay as it would be in its track's row."""
    ranks = ranks_on_entering(booking.entry, booking.start, len(booking.units))
    for train in check(project).loose if booking.entry is None else ():
        if train.track == booking.track and set(train.units).issuperset(booking.units):
            ranks = tuple(sorted(train.ranks[train.units.index(unit)] for unit in booking.units))
    length = project.length(booking.units)
    return Stand(booking.track, booking.units, length, ranks, booking.start, booking.end, booking.exit, open=True)


@by_identity(4)
def _with_bookings(project: Project, but: Units = ()) -> Availability:
    stays = [booking for booking in project.plan.bookings if not booking.service]
    availability = availability_of(check(project), False).releasing(
        [*but, *(unit for stay in stays for unit in stay.units)]
    )
    return availability.adding((), [booked_stand(project, stay) for stay in stays if set(but).isdisjoint(stay.units)])


def booked_row(project: Project, track: str) -> list[Stand]:
    """What stands on a track by the plan, or will by the bookings."""
    return list(_with_bookings(project).stands.get(track, ()))


def fullest_shares(project: Project) -> dict[str, float]:
    """For each siding, and each other track with a booking, the largest share of its length that is ever taken."""
    stands, booked = _with_bookings(project).stands, {booking.track for booking in project.plan.bookings}
    return {
        track.name: max((sum(s.length for s in there) for *_, there in periods(stands.get(track.name, ()))), default=0)
        / track.length
        for track in project.station.tracks
        if track.use is Use.SIDING or track.name in booked
    }


def booking_faults(project: Project, booking: Booking) -> list[str]:
    """Why a stay cannot be as it is booked, beside the plan and the other blocks' bookings."""
    stand, track = booked_stand(project, booking), booking.track
    if fault := unfit(project, project.profile(booking.units), track):
        return [fault]
    departure = project.departure_of.get(booking.units[0])
    availability = _with_bookings(project, booking.units).releasing(departure=departure)
    berth, faults = berth_at(availability, track, stand.ranks[0], project.profile(stand.units), stand.start), []
    # Blocks that leave as one train are booked a few seconds apart.
    if berth.cause and berth.deadline < min(booking.end - 10, FOREVER):
        if isinstance(load := berth.cause, Load):
            total, room = metres(load.metres + stand.length), metres(project.station[track].length)
            faults.append(
                f"{track} is overfull at {project.show_time(max(load.start, stand.start))}: {total} on {room}"
            )
        else:
            faults.append(describe(project, track, berth.cause))
    if blockers := [s for s in (berth.beside(booking.exit) if booking.exit else ()) if s.start < booking.end < s.end]:
        names = listing(project.train_name(other.units) for other in blockers)
        faults.append(f"it cannot leave {track} at {project.show_time(booking.end)} past {names}")
    return faults


def booking_at(project: Project, units: Units, time: int) -> Booking | None:
    """The train's booked stay that is nearest in time."""
    stays = (booking for booking in project.plan.bookings_of(units) if not booking.service)
    return min(stays, key=lambda booking: max(booking.start - time, time - booking.end, 0), default=None)


def booking_fits(project: Project, booking: Booking) -> dict[str, Fit]:
    """For every other track."""

    def fit(track: str) -> Fit:
        try:
            return Fit.CLASH if _rebooked(project, booking, track)[2] else Fit.FREE
        except InputError:
            return Fit.NEVER

    return {track.name: fit(track.name) for track in project.station.tracks if track.name != booking.track}


def rebook(project: Project, booking: Booking, track: str) -> Edit:
    """Book a stay on another track, by the sides that suit best. The note says what it then crosses or overfills."""
    plan, units, faults = _rebooked(project, booking, track)
    return edit_of(project, plan, f"Book {project.train_name(booking.units)} on {track}", units, "; ".join(faults))


def _rebooked(project: Project, booking: Booking, track: str) -> tuple[Plan, Units, list[str]]:
    project.station.track(track)
    plan, name = project.plan, project.train_name(booking.units)
    if booking not in plan.bookings:
        raise InputError(f"{name} has no such booking on {booking.track}")
    own = plan.bookings_of(booking.units)
    stay = (
        next((b for b in reversed(own) if not b.service and b.start <= booking.start), booking)
        if booking.service
        else booking
    )
    inside = [b for b in own if b.service and b.track == stay.track and stay.start <= b.start <= stay.end]
    served = [replace(b, track=track) for b in inside if b.service in project.station.services_on(track)]
    if fault := unfit(project, project.profile(stay.units), track):
        raise InputError(fault)
    if not (served or project.allows_standing(track)):
        raise InputError(f"trains may not stand on {track}")
    if not replace(plan, pinned=()).may_stand(stay.units, track, for_service=bool(served)):
        raise InputError(f"{track} is not among the tracks allowed for {name}")
    sides = [side for side in Side if network_of(project.station).way_out(track, side)]
    there = stay == own[0] and any(t.track == track and stay.units[0] in t.units for t in check(project).loose)
    entries: list[Side | None] = [None] if there else [*sides]
    exits: list[Side | None] = [None] if stay.end == FOREVER else [*sides]
    if not entries or not exits:
        raise InputError(f"no way leads to {track}")
    choices = [replace(stay, track=track, entry=entry, exit=out) for entry, out in product(entries, exits)]
    new, faults = min(((b, booking_faults(project, b)) for b in choices), key=lambda pair: len(pair[1]))
    faults += [f"'{b.service}' is no longer booked" for b in inside if replace(b, track=track) not in served]
    others = (b for b in plan.bookings if b != stay and b not in inside)
    bookings = tuple(sorted((*others, new, *served), key=lambda b: b.start))
    changed = replace(plan.unbooked(stay.units, FOREVER), bookings=bookings)
    return changed, stay.units, faults


def set_wishes(project: Project, trains: list[Units], allowed: Iterable[str], forbidden: Iterable[str]) -> Edit:
    """With no tracks at all, the wishes are taken back. Bookings that go against the new ones are dropped."""
    units, plan = [unit for train in trains for unit in train], project.plan
    lists = [tuple(dict.fromkeys(project.station.track(name).name for name in names)) for names in (allowed, forbidden)]
    wishes = [wish for wish in plan.wishes if wish.unit not in units]
    wishes += [TrackWish(unit, *lists) for unit in dict.fromkeys(units) if any(lists)]
    plan = replace(plan, wishes=tuple(wishes))
    unpinned, own = replace(plan, pinned=()), plan.bookings_of(units)
    served = {booking.track for booking in own if booking.service}
    against = [b for b in own if not unpinned.may_stand(b.units, b.track, for_service=b.track in served)]
    plan = plan.unbooked(units, FOREVER).unbooked(unit for booking in against for unit in booking.units)
    note = f"the booking on {listing(booking.track for booking in against)} is dropped" if against else ""
    return edit_of(project, plan, f"Set the tracks for {named(project, trains)}", units, note)
