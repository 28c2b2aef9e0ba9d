"""What makes a plan good. A weight is a cost in points, and one move costs 100."""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

from shuntbench.model.settings import require_allowed, setting

MOVE = 100
WORK, STANDING, MARGIN, PEOPLE, LIKENESS = "Work", "Standing", "Margin", "People", "Likeness"


def _points(default: int, group: str, title: str, explanation: str) -> Any:
    return setting(default, group, title, explanation, unit="points", most=10_000)


class Preset(StrEnum):
    BALANCED = "balanced"
    MOVES = "moves"
    MARGIN = "margin"
    PEOPLE = "people"


@dataclass(frozen=True)
class Aims:
    """The defaults are the balanced preset. `like` may name a variant that is gone, since it may come back."""

    regrouping: int = _points(10, WORK, "Split or coupling", "For each one.")
    reversal: int = _points(3, WORK, "Reversal", "For each one within a move.")
    distance: int = _points(2, WORK, "Kilometre", "For each one driven.")
    skipped_service: int = _points(50, WORK, "Optional service left out", "For each unit that leaves without it.")

    platform: int = _points(
        300,
        STANDING,
        "Hour on a platform",
        "On one that other trains use meanwhile. A stand of up to an hour counts much less.",
    )
    service_track: int = _points(
        3, STANDING, "Hour on a service track", "Beyond its own service, while other trains come that need the track."
    )
    tidiness: int = setting(
        12,
        STANDING,
        "Tidy sidings",
        "How much the steps' weights for mixed subtypes and broken departures count, against their weight of a move.",
        unit="%",
        most=1000,
    )

    margin: int = setting(5, MARGIN, "Margin wanted", "Before a departure, on top of the rules.", unit="min", most=120)
    short_margin: int = _points(25, MARGIN, "Departure without margin", "Less for one that has part of the margin.")
    lateness: int = _points(
        150, MARGIN, "Departure made late", "For each that ordinary delays are expected to reach through a move."
    )

    person: int = _points(25, PEOPLE, "Person", "For each shift that has a task.")
    walking: int = _points(10, PEOPLE, "Hour of walking", "Between the tasks of all people.")

    likeness: int = _points(0, LIKENESS, "Changed move", "For each move that the plan to resemble does not have.")
    like: str = setting("", LIKENESS, "Plan to resemble", "A variant, or else the plan from before the search.")

    def __post_init__(self) -> None:
        require_allowed(self)

    def for_preset(self, preset: Preset) -> Aims:
        """The likeness stays."""
        return replace(_PRESETS[preset], likeness=self.likeness, like=self.like)

    @property
    def preset(self) -> Preset | None:
        """None if the weights are the planner's own."""
        return next((preset for preset in Preset if self.for_preset(preset) == self), None)


_PRESETS = {
    Preset.BALANCED: Aims(),
    Preset.MOVES: Aims(2, 1, 1, 5, 0, 0, 0, short_margin=0, lateness=0, person=0, walking=0),
    Preset.MARGIN: Aims(margin=10, short_margin=100, lateness=1000, person=10, walking=5),
    Preset.PEOPLE: Aims(platform=100, short_margin=10, lateness=50, person=400, walking=30),
}
