"""What the planner may set for the greedy and for the exact method."""

from dataclasses import dataclass
from enum import StrEnum
from typing import ClassVar

from shuntbench.model.errors import InputError, unknown
from shuntbench.model.project import Project
from shuntbench.model.settings import require_allowed, setting

USUAL_STATES = 24
"""The states that a rolling horizon keeps at each event, unless that is set."""
GREEDY, EXACT, LOSSY, RULES = "Greedy", "Exact search", "Quicker, but no proof", "Rules for both; no proof"


class SidingChoice(StrEnum):
    """Which of several equally good sidings the greedy gives a departure."""

    NEAREST = "nearest"
    ROOMIEST = "roomiest"
    ROUND_ROBIN = "round-robin"


class Matching(StrEnum):
    """Which of several equally good units on the sidings the greedy matches to an arrival."""

    NEAREST = "nearest"
    EMPTIEST = "emptiest"
    FULLEST = "fullest"


@dataclass(frozen=True)
class Area:
    """A time span and a few tracks: only the trains that stand there then are planned, and only for that span."""

    start: int
    end: int
    tracks: tuple[str, ...]


@dataclass(frozen=True)
class FewestSettings:
    """A limit of 0 is none."""

    SAVED_AS: ClassVar[str] = "fewest/"

    area: Area | None = None

    shortcuts: bool = setting(
        True, GREEDY, "Platform shortcuts", "Units may stay on a platform, or go straight to another."
    )
    delay: bool = setting(
        True, GREEDY, "Delayed shunting", "A train may wait on its platform while others are shunted."
    )
    look_back: int = setting(40, GREEDY, "Look back", "How many earlier events each decision takes into account.")
    assignment: SidingChoice = setting(
        SidingChoice.NEAREST, GREEDY, "Siding for a departure", "The rule that decides between equally good sidings."
    )
    matching: Matching = setting(
        Matching.NEAREST, GREEDY, "Siding for an arrival", "The rule that decides between equally good matches."
    )

    symmetry: bool = setting(True, EXACT, "Use symmetry", "Tracks that are alike are searched only once.")
    upper_bound: bool = setting(
        True, EXACT, "Use an upper bound", "Drop the states that cannot beat the greedy, or a better plan."
    )
    lower_bound: bool = setting(
        True, EXACT, "Use a lower bound", "Guide the search by the movements that are sure to come."
    )
    memory: int = setting(
        300,
        EXACT,
        "Memory",
        "The search ends with its best so far once its states take so much.",
        unit="MB",
        zero="Any",
    )
    keep_states: int = setting(
        0, LOSSY, "States kept at an event", "Drop the costly states beyond this number.", zero="All"
    )
    horizon: int = setting(
        0, LOSSY, "Rolling horizon, events", "Settle each decision so many events later.", zero="None"
    )

    most_between: int = setting(
        0, RULES, "Movements between events", "The most movements between two events.", zero="Any"
    )
    most_subtypes: int = setting(
        0, RULES, "Subtypes on a siding", "The most subtypes on one siding at a time.", zero="Any"
    )
    apart: tuple[tuple[str, ...], ...] = setting(
        (), RULES, "Keep apart", "Groups of subtypes that never share a siding, as in A+B, C+D."
    )

    @property
    def limits_mixing(self) -> bool:
        return bool(self.most_subtypes or self.apart)

    @property
    def has_rules(self) -> bool:
        """Whether some valid plans are forbidden, and not just left out of the search."""
        return bool(self.most_between or self.limits_mixing)

    @property
    def lossy(self) -> tuple[str, ...]:
        """The reductions in use that may cut off the best plan."""
        used = {
            "the limit on movements between events": self.most_between,
            "dropping costly states": self.keep_states,
            "the rolling horizon": self.horizon,
            "the rules on mixing": self.limits_mixing,
        }
        return tuple(name for name, value in used.items() if value)

    def validate(self, project: Project) -> None:
        require_allowed(self)
        named = [name for group in self.apart for name in set(group)]
        for name in sorted(named):
            if name not in project.subtypes:
                raise InputError(f"the groups to keep apart have an {unknown('subtype', name, project.subtypes)}")
            if named.count(name) > 1:
                raise InputError(f"the subtype '{name}' is in two groups that are to be kept apart")
        if len(self.apart) == 1:
            raise InputError("choose at least two groups to keep apart, with a comma between them, as in A+B, C+D")
        if self.area:
            if self.area.end <= self.area.start:
                raise InputError("the span must end after its start; a time on the next day reads like 05:30 +1")
            if not self.area.tracks:
                raise InputError("choose at least one track")
            for track in self.area.tracks:
                project.station.track(track)
