"""Changing what is pencilled in or wished for a train, before it has moves."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import product

from shuntbench.checking.checker import check
from shuntbench.checking.occupancy import Stand, periods, ranks_on_entering
from shuntbench.editing.edit import Edit, edit_of, named
from shuntbench.editing.fit import Fit
from shuntbench.model.errors import InputError
from shuntbench.model.intentions import Booking, TrackWish
from shuntbench.model.plan import Units
from shuntbench.model.project import Project
from shuntbench.model.station import Side
from shuntbench.search import obstacles
from shuntbench.search.network import reach_of


def stand_for(project: Project, booking: Booking) -> Stand:
    """The booking as it would stand."""
    units, start = booking.units, booking.start
    ranks = ranks_on_entering(booking.entry, start, len(units))
    if booking.entry is None:
        there = (s for s in check(project).occupancy.stands.get(booking.track, ()) if units[0] in s.units)
        ranks = next((stand.ranks[stand.units.index(units[0]) :] for stand in there), ranks)
    return Stand(booking.track, units, project.length(units), ranks, start, max(booking.end, start + 1), booking.exit)


def booked_row(project: Project, track: str) -> list[Stand]:
    """What stands on a track by the plan, or will by the bookings. The booked ones come first, in their order."""
    stays = [b for b in project.plan.bookings if b.track == track and not b.service]
    booked = {unit for booking in project.plan.bookings for unit in booking.units}
    stands = check(project).occupancy.stands.get(track, ())
    planned = (s for s in stands if not (s.open and booked.intersection(s.units)))
    return [*(stand_for(project, booking) for booking in stays), *planned]


def fullest_shares(project: Project) -> dict[str, float]:
    """Of each track's length, at its fullest moment, with the bookings."""
    return {
        track.name: max((sum(s.length for s in row) for *_, row in periods(booked_row(project, track.name))), default=0)
        / track.length
        for track in project.station.tracks
    }


def clash_of(project: Project, booking: Booking) -> str:
    """What would keep this booking from being routed as it stands. Empty if nothing would."""
    name, track, own = project.train_name, booking.track, stand_for(project, booking)
    others = [
        stand
        for stand in booked_row(project, track)
        if set(stand.units).isdisjoint(own.units) and stand.start < own.end and own.start < stand.end
    ]
    if any(c.element == track and c.start < own.end and own.start < c.end for c in project.timetable.closures):
        return f"{track} is closed meanwhile"
    if not all(project.station[track].holds(sum(s.length for s in row)) for *_, row in periods([own, *others])):
        return f"{track} would be overfull"
    for other in others:
        first, second = (own, other) if own.end < other.end else (other, own)
        if first.exit and first.end < second.end and (second.ranks < first.ranks) == (first.exit is Side.A):
            return f"{name(second.units)} would be in the way of {name(first.units)}"
    return ""


def booking_at(project: Project, units: Units, time: int) -> Booking | None:
    """The train's booked stay that is nearest in time."""
    stays = (b for b in project.plan.bookings if not b.service and not set(units).isdisjoint(b.units))
    return min(stays, key=lambda booking: max(booking.start - time, time - booking.end, 0), default=None)


def moved_to(project: Project, booking: Booking, track: str) -> Booking:
    """By the sides that clash least. Raises InputError if the track can never take it."""
    station, build, name = project.station, project.build(booking.units), project.train_name(booking.units)
    reach = reach_of(station, build.length, build.electric, frozenset())
    sides = [side for side in Side if reach.way_out(track, side)]
    wishes = [wish for wish in project.plan.wishes if wish.unit in booking.units]
    if reason := obstacles.unfit(project, build, track):
        raise InputError(reason)
    if booking.service and not station.facility(track, booking.service):
        raise InputError(f"{track} does not offer '{booking.service}'")
    if not (booking.service or project.allows_standing(track)):
        raise InputError(f"trains may not stand on {track}")
    if not sides or reach.cost(track, booking.track) == math.inf:
        raise InputError(f"no way leads there from {booking.track}")
    if any(track in w.forbidden or (w.allowed and track not in w.allowed and not booking.service) for w in wishes):
        raise InputError(f"{track} is not among the tracks for {name}")
    exits = sides if booking.exit or project.departures_of(booking.units) else [None]
    options = (replace(booking, track=track, entry=entry, exit=out) for entry, out in product(sides, exits))
    return min(options, key=lambda option: not option.service and bool(clash_of(project, option)))


def booking_fits(project: Project, booking: Booking) -> dict[str, Fit]:
    """For every other track."""

    def fit(track: str) -> Fit:
        try:
            moved = moved_to(project, booking, track)
        except InputError:
            return Fit.NEVER
        return Fit.CLASH if not moved.service and clash_of(project, moved) else Fit.FREE

    return {track.name: fit(track.name) for track in project.station.tracks if track.name != booking.track}


def rebook(project: Project, booking: Booking, track: str) -> Edit:
    """A service on the old track comes along if the new one offers it. The note tells of any clash."""
    name, new = project.train_name(booking.units), moved_to(project, booking, track)
    if not set(project.plan.pinned).isdisjoint(booking.units):
        raise InputError(f"{name} is pinned; unpin it first")

    def follows(other: Booking) -> bool:
        along = other.service and other.track == booking.track and set(other.units) <= set(booking.units)
        return bool(along and other.service and project.station.facility(track, other.service))

    bookings = (new if b == booking else replace(b, track=track) if follows(b) else b for b in project.plan.bookings)
    plan, note = replace(project.plan, bookings=tuple(bookings)), "" if new.service else clash_of(project, new)
    what = f"{name} for '{new.service}'" if new.service else name
    return edit_of(project, plan, f"Book {what} on {track}", booking.units, note)


def wish(project: Project, trains: Sequence[Units], allowed: tuple[str, ...], forbidden: tuple[str, ...]) -> Edit:
    """Bookings that go against the wish are given up."""
    units, plan = [unit for train in trains for unit in train], project.plan
    wishes = [one for one in plan.wishes if one.unit not in units]
    wishes += [TrackWish(unit, allowed, forbidden) for unit in units if allowed or forbidden]

    def is_against(booking: Booking) -> bool:
        outside = bool(allowed) and booking.track not in allowed and not booking.service
        return not set(units).isdisjoint(booking.units) and (outside or booking.track in forbidden)

    freed = {unit for booking in plan.bookings if is_against(booking) for unit in booking.units}
    bookings = tuple(booking for booking in plan.bookings if freed.isdisjoint(booking.units))
    plan, note = replace(plan, wishes=tuple(wishes), bookings=bookings), "it is to be parked anew" * bool(freed)
    return edit_of(project, plan, f"Set the tracks for {named(project, trains)}", units, note)
