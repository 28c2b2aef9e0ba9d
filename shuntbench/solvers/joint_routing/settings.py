"""The methods by name. All but two are the exact model with other settings."""

from dataclasses import dataclass, replace
from enum import StrEnum

from shuntbench.model.errors import InputError, unknown
from shuntbench.model.settings import require_allowed, setting


class RoutingMethod(StrEnum):
    SEARCH = "search"
    EXACT = "exact"
    SUCCESSIVE = "successive"
    FIXED_ROUTES = "fixed-routes"
    SHIFTED = "shifted"
    DECOMPOSED = "decomposed"
    ROLLING = "rolling"


TITLES = {
    RoutingMethod.SEARCH: "Search",
    RoutingMethod.EXACT: "Exact model",
    RoutingMethod.SUCCESSIVE: "One at a time",
    RoutingMethod.FIXED_ROUTES: "Fixed routes",
    RoutingMethod.SHIFTED: "Shifted deadlines",
    RoutingMethod.DECOMPOSED: "In groups",
    RoutingMethod.ROLLING: "Rolling horizon",
}


class Sorting(StrEnum):
    """The order in which the moves are taken."""

    RELEASE = "release"
    RELEASE_BACKWARD = "release-backward"
    DEADLINE = "deadline"
    DEADLINE_BACKWARD = "deadline-backward"
    WINDOW = "window"
    LISTED = "listed"


class GroupSelection(StrEnum):
    """Which moves make up the next group."""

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
    GroupSelection.SIZE: "Size",
    GroupSelection.SPAN: "Span",
    GroupSelection.SPAN_AND_SIZE: "Span and size",
    GroupSelection.SPAN_OR_SIZE: "Span or size",
    GroupSelection.DESTINATION: "Same destination",
    GroupSelection.ORIGIN: "Same origin",
    GroupSelection.TIGHTEST: "Around the tightest",
}
SHIFTING, GROUPING, LOOKING_AHEAD, MODEL = "Shifted deadlines", "Groups", "Rolling horizon", "Exact model"
CONCERNED = {
    SHIFTING: {RoutingMethod.SHIFTED},
    GROUPING: {RoutingMethod.DECOMPOSED, RoutingMethod.ROLLING},
    LOOKING_AHEAD: {RoutingMethod.ROLLING},
    MODEL: set(RoutingMethod) - {RoutingMethod.SEARCH, RoutingMethod.SUCCESSIVE},
}
"""The methods that each group of settings is meant for."""
_MINUTES = {"unit": "min", "scale": 60, "most": 1_000_000}


@dataclass(frozen=True)
class RoutingSettings:
    """A method with its settings.

    Times are in seconds. Unless it is `warm`, the exact model starts without a schedule. With `least_change`, no
    planned move is given up for another, and as few as possible are changed.
    """

    method: RoutingMethod = RoutingMethod.SEARCH
    longest: int = setting(
        0, SHIFTING, "Longest window", "Shift deadlines, so that no window is longer.", least=1, zero="Any", **_MINUTES
    )
    sorting: Sorting = setting(
        Sorting.RELEASE_BACKWARD, GROUPING, "Sort by", "The order in which groups are formed.", labels=_SORTINGS
    )
    selection: GroupSelection = setting(
        GroupSelection.ALL, GROUPING, "Group by", "What makes a group.", labels=_SELECTIONS
    )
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
        return self.method is RoutingMethod.FIXED_ROUTES


def usual_seconds(method: RoutingMethod, moves: int) -> int:
    """The time limit if the planner sets none."""
    return min(60, 8 + max(0, moves - 50)) if method is RoutingMethod.SEARCH else 60


def settings_of(method: str) -> RoutingSettings:
    """The usual settings of a method that a user named."""
    if method not in (names := ["auto", *RoutingMethod]):
        raise InputError(f"{unknown('method', method, names)}; choose from {', '.join(RoutingMethod)}")
    usual = RoutingSettings(RoutingMethod.SEARCH if method == "auto" else RoutingMethod(method))
    return {
        RoutingMethod.SHIFTED: replace(usual, longest=15 * 60),
        RoutingMethod.DECOMPOSED: replace(usual, selection=GroupSelection.SIZE),
        RoutingMethod.ROLLING: replace(usual, selection=GroupSelection.SIZE, ahead=2),
    }.get(usual.method, usual)
