"""The methods by name. All but two are the exact model with other settings."""

from dataclasses import dataclass, replace
from enum import StrEnum

from shuntbench.model.errors import InputError, unknown


class Method(StrEnum):
    SEARCH = "search"
    EXACT = "exact"
    SUCCESSIVE = "successive"
    FIXED_ROUTES = "fixed-routes"
    SHIFTED = "shifted"
    DECOMPOSED = "decomposed"
    ROLLING = "rolling"


TITLES = {
    Method.SEARCH: "Search",
    Method.EXACT: "Exact model",
    Method.SUCCESSIVE: "One at a time",
    Method.FIXED_ROUTES: "Fixed routes",
    Method.SHIFTED: "Shifted deadlines",
    Method.DECOMPOSED: "In groups",
    Method.ROLLING: "Rolling horizon",
}


class Sorting(StrEnum):
    RELEASE = "release"
    RELEASE_BACKWARD = "release-backward"
    DEADLINE = "deadline"
    DEADLINE_BACKWARD = "deadline-backward"
    WINDOW = "window"
    LISTED = "listed"


class Selection(StrEnum):
    ALL = "all"
    SPAN = "span"
    SIZE = "size"
    SPAN_AND_SIZE = "span-and-size"
    SPAN_OR_SIZE = "span-or-size"
    DESTINATION = "destination"
    ORIGIN = "origin"
    TIGHTEST = "tightest"


@dataclass(frozen=True)
class Settings:
    """Times are in seconds, and `memory` is in MB.

    No time window is longer than `longest`. The moves are taken in groups, by `sorting` and `selection` with its
    `size` or `span`, and each is solved with the next `ahead` moves in view. `grid` is the exact model's step of time.
    With `least_change`, no planned move is given up for another, and as few as possible are changed.
    """

    method: Method = Method.SEARCH
    longest: int | None = None
    sorting: Sorting = Sorting.RELEASE_BACKWARD
    selection: Selection = Selection.ALL
    size: int = 4
    span: int = 300
    ahead: int = 0
    grid: int | None = None
    memory: int = 1000
    warm: bool = True
    least_change: bool = False

    def __post_init__(self) -> None:
        least = {"longest": 1, "size": 1, "span": 0, "ahead": 0, "grid": 1, "memory": 1}
        for name, bound in least.items():
            if (value := getattr(self, name)) is not None and value < bound:
                raise InputError(f"the setting '{name}' must be at least {bound}, not {value}")

    @property
    def fixed_routes(self) -> bool:
        return self.method is Method.FIXED_ROUTES


def usual_seconds(method: Method, moves: int) -> int:
    """The time limit if the planner sets none."""
    return min(60, 8 + max(0, moves - 50)) if method is Method.SEARCH else 60


def settings_of(method: str) -> Settings:
    """The usual settings of a method that a user named."""
    if method not in (names := ["auto", *Method]):
        raise InputError(f"{unknown('method', method, names)}; choose from {', '.join(Method)}")
    usual = Settings(Method.SEARCH if method == "auto" else Method(method))
    return {
        Method.SHIFTED: replace(usual, longest=15 * 60),
        Method.DECOMPOSED: replace(usual, selection=Selection.SIZE),
        Method.ROLLING: replace(usual, selection=Selection.SIZE, ahead=2),
    }.get(usual.method, usual)
