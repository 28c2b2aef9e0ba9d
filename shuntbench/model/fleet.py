"""Rolling stock."""

from dataclasses import dataclass

from shuntbench.model.errors import InputError
from shuntbench.model.station import MAX_LENGTH


@dataclass(frozen=True)
class Subtype:
    """Units of one `type` couple; those of one subtype are interchangeable.

    The times, in seconds, replace the rules' where they are given. A reversal then takes the train's longest
    `reversal_time` plus every unit's `walk_time`.
    """

    name: str
    type: str
    carriages: int
    length: float
    electric: bool = True
    split_time: int | None = None
    couple_time: int | None = None
    reversal_time: int | None = None
    walk_time: int | None = None

    def __post_init__(self) -> None:
        subject = ("subtype", self.name)
        if not 0 < self.length <= MAX_LENGTH:
            raise InputError(f"subtype '{self.name}' cannot be {self.length:g} m long", subject)
        numbers = (self.carriages, self.split_time, self.couple_time, self.reversal_time, self.walk_time)
        if any(number is not None and number < 0 for number in numbers):
            raise InputError(f"subtype '{self.name}' has a negative time or number of carriages", subject)


@dataclass(frozen=True)
class Need:
    """A service that a unit must get before it leaves, and how many seconds it takes."""

    service: str
    duration: int

    def __post_init__(self) -> None:
        if self.duration < 0:
            raise InputError(f"service '{self.service}' has a negative duration")


@dataclass(frozen=True)
class Unit:
    id: str
    subtype: str
    needs: tuple[Need, ...] = ()
