"""The people who drive, split, couple and serve the trains."""

from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise

from shuntbench.model.calendar import Calendar
from shuntbench.model.days import Days
from shuntbench.model.errors import InputError

Span = tuple[int, int]


class Role(StrEnum):
    DRIVER = "driver"
    SHUNTER = "shunter"


def one_who_is(role: str) -> str:
    """`driver`, or `person for 'clean'`."""
    return role if role in tuple(Role) else f"person for '{role}'"


@dataclass(frozen=True)
class Person:
    """One person on one shift, from `start` until `end`. The `breaks` are in order of time.

    A role is a `Role` or the name of a service. With `days` the shift repeats, and its times count from 00:00 of each.
    """

    name: str
    roles: tuple[str, ...]
    start: int
    end: int
    breaks: tuple[Span, ...] = ()
    days: Days | None = None

    def __post_init__(self) -> None:
        if problem := self._problem():
            raise InputError(problem, ("person", self.name))

    def _problem(self) -> str | None:
        if not self.name or not self.roles:
            return "a person needs a name and a role"
        if self.end <= self.start:
            return f"the shift of {self.name} must end after it starts; write 06:00+1 for the next day"
        for start, end in self.breaks:
            if not self.start <= start < end <= self.end:
                return f"the break {Calendar().show_span((start, end))} does not lie within the shift of {self.name}"
        if any(later[0] < earlier[1] for earlier, later in pairwise(self.breaks)):
            return f"the breaks of {self.name} overlap, or are not in order of time"
        return None


@dataclass(frozen=True)
class Assignment:
    """A task that is given to a person.

    `person` does the task of these `units`, in sorted order, that lasts from `start` to `end`. It means nothing while
    the plan lacks that task or the crew lacks that person.
    """

    person: str
    units: tuple[str, ...]
    start: int
    end: int

    @property
    def key(self) -> tuple[tuple[str, ...], int, int]:
        return self.units, self.start, self.end
