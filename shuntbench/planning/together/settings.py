"""The methods by name. All but two are the exact model with other settings."""

from dataclasses import dataclass, replace
from enum import StrEnum

from shuntbench.model.errors import InputError, unknown
from shuntbench.model.settings import require_allowed, setting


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


_SORTINGS = {
    Sorting.RELEASE: "Release",
    Sorting.RELEASE_BACKWARD: "Release, last first",
    Sorting.DEADLINE: "Deadline",
    Sorting.DEADLINE_BACKWARD: "Deadline, last first",
    Sorting.WINDOW: "Shortest window",
    Sorting.LISTED: "As listed",
}
_SELECTIONS = {
    Selection.SIZE: "Size",
    Selection.SPAN: "Span",
    Selection.SPAN_AND_SIZE: "Span and size",
    Selection.SPAN_OR_SIZE: "Span or size",
    Selection.DESTINATION: "Same destination",
    Selection.ORIGIN: "Same origin",
    Selection.TIGHTEST: "Around the tightest",
}
SHIFTING, GROUPING, LOOKING_AHEAD, MODEL = "Shifted deadlines", "Groups", "Rolling horizon", "Exact model"
CONCERNED = {
    SHIFTING: {Method.SHIFTED},
    GROUPING: {Method.DECOMPOSED, Method.ROLLING},
    LOOKING_AHEAD: {Method.ROLLING},
    MODEL: set(Method) - {Method.SEARCH, Method.SUCCESSIVE},
}
"""The methods that each group of settings is meant for."""
_MINUTES = {"unit": "min", "scale": 60, "most": 1_000_000}


@dataclass(frozen=True)
class Settings:
    """Times are in seconds. Unless it is `warm`, the exact model starts without a schedule.

    With `least_change`, no planned move is given up for another, and as few as possible are changed.
    """

    method: Method = Method.SEARCH
    longest: int = setting(
        0, SHIFTING, "Longest window", "Shift deadlines, so that no window is longer.", least=1, zero="Any", **_MINUTES
    )
    sorting: Sorting = setting(
        Sorting.RELEASE_BACKWARD, GROUPING, "Sort by", "The order in which groups are formed.", labels=_SORTINGS
    )
    selection: Selection = setting(Selection.ALL, GROUPING, "Group by", "What makes a group.", labels=_SELECTIONS)
    size: int = setting(4, GROUPING, "Size", "The movements in a group.", unit="moves", least=1)
    span: int = setting(300, GROUPING, "Span", "The time between the releases in a group.", **_MINUTES)
    ahead: int = setting(0, LOOKING_AHEAD, "Look ahead", "Further movements that a group is solved with.", unit="moves")
    grid: int = setting(0, MODEL, "Step of time", "The exact model's step of time.", unit="s", least=1, zero="Usual")
    memory: int = setting(1000, MODEL, "Memory", "Refuse a model that needs more.", unit="MB", least=1)
    warm: bool = True
    least_change: bool = False

    def __post_init__(self) -> None:
        require_allowed(self)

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
