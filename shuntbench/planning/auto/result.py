"""What Plan all gives."""

from dataclasses import dataclass
from typing import NamedTuple

from shuntbench.model.project import Project
from shuntbench.planning.auto.score import Score
from shuntbench.planning.control import Outcome


class Bound(NamedTuple):
    """No valid plan has fewer moves."""

    moves: int


class Point(NamedTuple):
    """The best plan from this moment on. `undone` counts its open tasks and conflicts."""

    seconds: float
    undone: int
    moves: int


class Summary(NamedTuple):
    """Of one plan. `undone` counts its open tasks and conflicts, with those of the crew.

    So many `differing` trains stand elsewhere than in the best plan, or leave with another departure.
    """

    undone: int
    score: Score
    differing: int


@dataclass(frozen=True)
class Planned(Outcome):
    """`alternatives` are up to five plans that really differ; the first is `project`.

    No valid plan has fewer moves than `bound`. The plan is `optimal` in its moves if it is valid and meets it.
    """

    alternatives: tuple[Project, ...] = ()
    summaries: tuple[Summary, ...] = ()
    bound: int = 0
    optimal: bool = False
    iterations: int = 0
