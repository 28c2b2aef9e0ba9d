"""What the planner decides: the matching and the activities.

Units are listed from side A to side B of the activity's (first) track.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Protocol

from shuntbench.model.clock import FOREVER
from shuntbench.model.crew import Assignment, Person
from shuntbench.model.errors import InputError, refuse_repeats
from shuntbench.model.intentions import Booking, Hindrance, TrackWish

Units = tuple[str, ...]


class Step(NamedTuple):
    """One element of a route: the head enters it at `enter`, and the tail has left it at `leave`."""

    element: str
    enter: int
    leave: int


@dataclass(frozen=True)
class Move:
    """A drive from one track to another. A reversal on Y reads X, Y, X."""

    units: Units
    steps: tuple[Step, ...]

    def __post_init__(self) -> None:
        if len(self.steps) < 2:
            raise InputError("a move needs at least two elements")
        _validate(self)

    @cached_property
    def start(self) -> int:
        return self.steps[0].enter

    @cached_property
    def end(self) -> int:
        return self.steps[-1].leave

    @cached_property
    def track(self) -> str:
        """Where it starts, as for every activity."""
        return self.steps[0].element

    @cached_property
    def destination(self) -> str:
        return self.steps[-1].element

    @cached_property
    def route(self) -> tuple[str, ...]:
        return tuple(step.element for step in self.steps)

    def put_off(self, seconds: int) -> Move:
        return Move(
            self.units, tuple(Step(name, enter + seconds, leave + seconds) for name, enter, leave in self.steps)
        )


@dataclass(frozen=True)
class _Regrouping:
    track: str
    start: int
    end: int
    parts: tuple[Units, ...]

    @property
    def units(self) -> Units:
        return tuple(unit for part in self.parts for unit in part)

    def __post_init__(self) -> None:
        if len(self.parts) < 2 or not all(self.parts):
            raise InputError("a split or coupling needs at least two parts")
        _validate(self)


@dataclass(frozen=True)
class Split(_Regrouping):
    """One train becomes `parts`."""


@dataclass(frozen=True)
class Coupling(_Regrouping):
    """The joining of trains. `parts` become one train."""


@dataclass(frozen=True)
class Service:
    service: str
    track: str
    start: int
    end: int
    units: Units

    def __post_init__(self) -> None:
        _validate(self)


Work = Split | Coupling | Service
"""What is done to a train while it stands."""
Activity = Move | Work


class HasUnits(Protocol):
    @property
    def units(self) -> Units: ...


def units_of(parts: Iterable[HasUnits]) -> Units:
    return tuple(unit for part in parts for unit in part.units)


def trains_after(activity: Activity) -> tuple[Units, ...]:
    return activity.parts if isinstance(activity, Split) else (activity.units,)


def trains_before(activity: Activity) -> tuple[Units, ...]:
    return activity.parts if isinstance(activity, Coupling) else (activity.units,)


def _validate(activity: Move | _Regrouping | Service) -> None:
    if not activity.units:
        raise InputError("an activity needs at least one unit")
    refuse_repeats("unit", activity.units)
    if activity.end < activity.start:
        raise InputError("an activity cannot end before it starts")


@dataclass(frozen=True)
class Match:
    """A unit's place in a departure. `unit` leaves with `departure`, in `place` counted from side A."""

    unit: str
    departure: str
    place: int


@dataclass(frozen=True)
class Plan:
    """`kept` lists the units that the planner leaves in the yard at the end.

    What has been decided for a `pinned` unit may be added to, but not changed or taken back.
    """

    matches: tuple[Match, ...] = ()
    kept: Units = ()
    moves: tuple[Move, ...] = ()
    splits: tuple[Split, ...] = ()
    couplings: tuple[Coupling, ...] = ()
    services: tuple[Service, ...] = ()
    pinned: Units = ()
    bookings: tuple[Booking, ...] = ()
    wishes: tuple[TrackWish, ...] = ()
    hindrances: tuple[Hindrance, ...] = ()
    assignments: tuple[Assignment, ...] = ()
    # The people whom the crew step found to be needed. They only count in a project without a crew list.
    called_in: tuple[Person, ...] = ()

    @cached_property
    def activities(self) -> tuple[Activity, ...]:
        every: tuple[Activity, ...] = (*self.services, *self.splits, *self.couplings, *self.moves)
        return tuple(sorted(every, key=lambda activity: (activity.start, activity.end)))

    @cached_property
    def units(self) -> dict[str, None]:
        """Those about which anything is decided or wished, in a fixed order."""
        busy = (unit for item in (*self.activities, *self.bookings) for unit in item.units)
        named = (*(match.unit for match in self.matches), *(wish.unit for wish in self.wishes))
        return dict.fromkeys((*busy, *named, *self.kept, *self.pinned))

    def with_activities(self, activities: Iterable[Activity]) -> Plan:
        """The same matching with these activities instead of the present ones."""
        ordered = sorted(activities, key=lambda activity: activity.start)
        return replace(
            self,
            moves=tuple(a for a in ordered if isinstance(a, Move)),
            splits=tuple(a for a in ordered if isinstance(a, Split)),
            couplings=tuple(a for a in ordered if isinstance(a, Coupling)),
            services=tuple(a for a in ordered if isinstance(a, Service)),
        )

    def adding(self, activities: Iterable[Activity] = (), matches: Iterable[Match] = (), kept: Units = ()) -> Plan:
        matched = replace(self, matches=(*self.matches, *matches), kept=self.kept + kept)
        return matched.with_activities((*self.activities, *activities))

    def of_units(self, units: Iterable[str]) -> list[Activity]:
        wanted = set(units)
        return [activity for activity in self.activities if not wanted.isdisjoint(activity.units)]

    def partners(self, units: Iterable[str]) -> set[str]:
        """These units, and all that are ever in one activity with them or with each other."""
        group, size = set(units), -1
        while size < len(group):
            size = len(group)
            group.update(unit for activity in self.of_units(group) for unit in activity.units)
        return group

    def pinning(self, units: Iterable[str], *, pinned: bool = True) -> Plan:
        chosen, now = set(units), set(self.pinned)
        return replace(self, pinned=tuple(sorted(now | chosen if pinned else now - chosen)))

    def pins_broken_by(self, other: Plan) -> Units:
        """The pinned units of which `other` changes or drops something."""
        if not self.pinned or other is self:
            return ()
        lost = {unit for activity in set(self.activities) - set(other.activities) for unit in activity.units}
        lost |= {match.unit for match in set(self.matches) - set(other.matches)} | set(self.kept) - set(other.kept)
        lost |= {u for b in set(self.bookings) - set(other.bookings) if not other.fulfils(b) for u in b.units}
        return tuple(unit for unit in self.pinned if unit in lost)

    def bookings_of(self, units: Iterable[str]) -> list[Booking]:
        """In order of time, a stay before its services."""
        wanted = set(units)
        found = [booking for booking in self.bookings if not wanted.isdisjoint(booking.units)]
        return sorted(found, key=lambda booking: (booking.start, booking.service is not None))

    def fulfils(self, booking: Booking) -> bool:
        """Whether the activities do what was booked, at whatever time."""
        activities = self.of_units(booking.units)
        if booking.service:
            return any(
                isinstance(a, Service) and (a.service, a.track) == (booking.service, booking.track) for a in activities
            )
        return any(booking.track in (a.track, a.destination if isinstance(a, Move) else None) for a in activities)

    def may_stand(self, units: Iterable[str], track: str, *, for_service: bool = False) -> bool:
        """Whether the wishes, and the bookings of pinned units, let these units be parked or served on a track."""
        for unit in units if self.wishes or self.bookings else ():
            wish = next((wish for wish in self.wishes if wish.unit == unit), TrackWish(unit))
            booked = [booking.track for booking in self.bookings_of([unit])] if unit in self.pinned else []
            only = booked or wish.allowed
            if track in wish.forbidden or (only and track not in only and not for_service):
                return False
        return True

    def unbooked(self, units: Iterable[str], time: int = -FOREVER) -> Plan:
        """Without the hindrances of these units, and their bookings from `time` on."""
        gone = set(units)
        bookings = tuple(b for b in self.bookings if b.start < time or gone.isdisjoint(b.units))
        hindrances = tuple(hindrance for hindrance in self.hindrances if gone.isdisjoint(hindrance.units))
        same = (bookings, hindrances) == (self.bookings, self.hindrances)
        return self if same else replace(self, bookings=bookings, hindrances=hindrances)

    def succeeding(self, before: Plan) -> Plan:
        """Without the bookings and hindrances taken over from `before` whose units were planned or matched anew."""
        if not (self.bookings or self.hindrances):
            return self
        matches = set(self.matches) ^ set(before.matches)
        changed = {unit for activity in set(self.activities) ^ set(before.activities) for unit in activity.units}
        changed |= {match.unit for match in matches} | set(self.kept) ^ set(before.kept)
        departures, earlier = {match.departure for match in matches}, set(before.bookings)

        def is_stale(booking: Booking) -> bool:
            outdated = not changed.isdisjoint(booking.units) and booking in earlier
            return outdated and (set(self.pinned).isdisjoint(booking.units) or self.fulfils(booking))

        bookings = tuple(booking for booking in self.bookings if not is_stale(booking))
        hindrances = tuple(
            h
            for h in self.hindrances
            if h not in before.hindrances or (changed.isdisjoint(h.units) and h.departure not in departures)
        )
        same = (bookings, hindrances) == (self.bookings, self.hindrances)
        return self if same else replace(self, bookings=bookings, hindrances=hindrances)

    def unmatched(self, units: Iterable[str]) -> Plan:
        gone = set(units)
        return replace(
            self,
            matches=tuple(match for match in self.matches if match.unit not in gone),
            kept=tuple(unit for unit in self.kept if unit not in gone),
        )

    def cut(self, units: Iterable[str], time: int) -> Plan:
        """Without what these units do from `time` on, and without whatever builds on that."""
        affected = set(units)
        remaining = []
        for activity in self.activities:
            if activity.start >= time and not affected.isdisjoint(activity.units):
                affected.update(activity.units)
            else:
                remaining.append(activity)
        plan = self if len(remaining) == len(self.activities) else self.with_activities(remaining)
        return plan.unbooked(affected, time)


@dataclass(frozen=True)
class Variant:
    """A plan put by under a name. It is not checked until it is used, since the inputs may have changed."""

    name: str
    plan: Plan
