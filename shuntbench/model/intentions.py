"""What is meant or wished for a train before it has moves. None of it is replayed by the checker."""

from dataclasses import dataclass

from shuntbench.model.errors import InputError
from shuntbench.model.station import Side


@dataclass(frozen=True)
class Booking:
    """A stay that is pencilled in and still to be routed, for parking or for a `service`.

    The train comes in by `entry` at about `start`, and leaves by `exit` at about `end`.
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


@dataclass(frozen=True)
class TrackWish:
    """The planning steps park `unit` only on the `allowed` tracks, if any are named, and never on a `forbidden` one."""

    unit: str
    allowed: tuple[str, ...] = ()
    forbidden: tuple[str, ...] = ()


@dataclass(frozen=True)
class Hindrance:
    """Why a planning step left these units, or this departure, as an open task."""

    units: tuple[str, ...]
    departure: str | None
    reason: str
