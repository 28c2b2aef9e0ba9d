"""What is meant or wished for a train before it has moves. None of it is replayed by the checker."""

from dataclasses import dataclass

from shuntbench.model.errors import InputError, refuse_repeats
from shuntbench.model.station import Side

PARKING_TIME = 3600
"""A train that waits no longer than this where it arrives or departs is not parked there."""


@dataclass(frozen=True)
class Booking:
    """A stay that is booked and still to be routed, for parking or for a `service`.

    The train comes in by `entry` at about `start`, and leaves by `exit` at about `end`. Without `entry` it is
    there already, and without `exit` it stays for good. The booking of a service lies within that of a stay.
    """

    units: tuple[str, ...]
    track: str
    start: int
    end: int
    entry: Side | None = None
    exit: Side | None = None
    service: str | None = None

    def __post_init__(self) -> None:
        if not self.units or self.end < self.start:
            raise InputError(f"the booking on '{self.track}' needs units, and cannot end before it starts")
        refuse_repeats("booked unit", self.units)


@dataclass(frozen=True)
class TrackWish:
    """Steps and searches park `unit` only on the `allowed` tracks, if any are named, and never on a `forbidden` one."""

    unit: str
    allowed: tuple[str, ...] = ()
    forbidden: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if both := [track for track in self.allowed if track in self.forbidden]:
            raise InputError(f"'{both[0]}' cannot be both allowed and forbidden for unit {self.unit}")


@dataclass(frozen=True)
class Hindrance:
    """Why a planning step left these units, or this departure, as an open task."""

    units: tuple[str, ...]
    departure: str | None
    reason: str
