"""What Plan all tells while it runs."""

from typing import NamedTuple


class MoveBound(NamedTuple):
    """No valid plan has fewer moves."""

    moves: int


class Point(NamedTuple):
    """The best plan from this moment on. `undone` counts its open tasks and conflicts."""

    seconds: float
    undone: int
    moves: int
