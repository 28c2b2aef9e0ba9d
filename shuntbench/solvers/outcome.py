"""The one result of every method and step."""

from dataclasses import dataclass
from typing import NamedTuple

from shuntbench.model.plan import Units
from shuntbench.model.project import Project


@dataclass(frozen=True)
class Figure:
    """One figure of a result. `key` is for programs; `title` and `text` are for the planner."""

    key: str
    title: str
    value: float
    text: str


@dataclass(frozen=True)
class Table:
    """One that `has_total` has it in its last row, and has numbers in all columns but the first."""

    title: str
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    has_total: bool = False


class Appraisal(NamedTuple):
    """One of several plans in the planner's words: what it is good at, its main figures, and its cost."""

    title: str
    figures: tuple[str, ...]
    costs: Table


class Unplanned(NamedTuple):
    """A move that could not be routed. `delay` is the fewest seconds that would let it run, if any do.

    `row` is its place in a list of movements, counted from 1.
    """

    units: Units
    row: int | None
    origin: str
    destination: str
    release: int
    deadline: int
    delay: int | None
    reason: str


@dataclass(frozen=True)
class Outcome:
    """What every method and step gives: the whole `project` as it is if the planner accepts.

    `notes` say in sentences what could not be done, and why. `alternatives` are other plans that really differ; the
    first is `project`. No valid plan beats the `bound` in what the method counts: moves for Plan all, movements for
    the exact search, and unplanned moves for routing together. A result is only `optimal` if that is proved.
    """

    project: Project
    figures: tuple[Figure, ...] = ()
    notes: tuple[str, ...] = ()
    tables: tuple[Table, ...] = ()
    alternatives: tuple[Project, ...] = ()
    bound: int = 0
    optimal: bool = False
    unplanned: tuple[Unplanned, ...] = ()
    appraisals: tuple[Appraisal, ...] = ()
    """One for each alternative, or none in a result that is offered on the way."""

    def figure(self, key: str) -> float:
        return next(figure.value for figure in self.figures if figure.key == key)
