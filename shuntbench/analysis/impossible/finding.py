"""One thing that no plan can achieve."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

from shuntbench.model.plan import Units
from shuntbench.model.project import Project
from shuntbench.model.wording import listing


class Cause(StrEnum):
    TOO_LONG = "too_long"
    CATENARY = "catenary"
    CLOSURE = "closure"
    TYPES = "types"
    UNITS = "units"
    ROUTE = "route"
    TIME = "time"
    SERVICE = "service"
    HOURS = "hours"
    ROOM = "room"
    THROAT = "throat"


@dataclass(frozen=True)
class Impossibility:
    """Not all of these arriving or standing `trains` and `departures` can be planned; some of them may be.

    `units` are those of the trains that it concerns. `place` is an element, or empty for the whole station.
    """

    cause: Cause
    message: str
    time: int
    place: str
    trains: tuple[str, ...] = ()
    departures: tuple[str, ...] = ()
    units: Units = ()


def about(
    project: Project,
    cause: Cause,
    message: str,
    time: int,
    place: str,
    units: Iterable[str] = (),
    departures: Iterable[str] = (),
) -> Impossibility:
    ids = tuple(dict.fromkeys(units))
    trains = tuple(dict.fromkeys(project.timetable.source_of[unit].train for unit in ids))
    return Impossibility(cause, message, time, place, trains, tuple(dict.fromkeys(departures)), ids)


def some(names: Iterable[str]) -> str:
    """`a, b, c and 4 more`."""
    every = list(dict.fromkeys(names))
    return listing(every if len(every) <= 4 else [*every[:3], f"{len(every) - 3} more"])
